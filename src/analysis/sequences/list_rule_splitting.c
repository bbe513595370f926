#include "analysis/sequences/list_rule_splitting.h"

bool splitting_find_call(path_call_t *call, const splitting_pass_t *self, uint32_t start_time,
                         uint64_t open_columns)
{
    for (*call = (path_call_t){0, start_time, start_time};
         self->improving[call->end_time] & open_columns; call->end_time++) {
        if (!(open_columns >> self->path->entering[call->end_time] & 1))
            return false;
        call->open_columns |= self->improving[call->end_time] & open_columns;
    }
    return true;
}

uint64_t splitting_get_last_candidates(const splitting_pass_t *self, path_call_t call)
{
    return self->path->is_kalai && call.start_time
               ? call.open_columns & ~(UINT64_C(1) << self->path->entering[call.start_time - 1])
               : call.open_columns;
}

/* Adds `multiplicity` * `first` * `second` to `sum`, over the least common denominator. */
static void add_product(mpq_t sum, splitting_pass_t *self, mpq_srcptr first, mpq_srcptr second,
                        uint32_t multiplicity)
{
    mpq_ptr term = mpq_sgn(sum) ? self->product : sum;
    mpz_ptr numerator = mpq_numref(term), denominator = mpq_denref(term);
    mpz_mul(numerator, mpq_numref(first), mpq_numref(second));
    mpz_mul(denominator, mpq_denref(first), mpq_denref(second));
    if (multiplicity > 1)
        mpz_mul_ui(numerator, numerator, multiplicity);
    if (term == sum)
        return;
    mpz_gcd(self->scale, mpq_denref(sum), denominator);
    mpz_divexact(denominator, denominator, self->scale);
    mpz_divexact(self->scale, mpq_denref(sum), self->scale);
    mpz_mul(mpq_numref(sum), mpq_numref(sum), denominator);
    mpz_mul(mpq_denref(sum), mpq_denref(sum), denominator);
    mpz_addmul(mpq_numref(sum), numerator, self->scale);
}

/* Computes the probability of `call` and returns its index in `self->calls`. Returns index 0, whose
 * value is 1, if `call` makes no pivot or allocation fails. */
static uint32_t evaluate_call(splitting_pass_t *self, path_call_t call)
{
    const size_t cached_count = self->calls.values.count;
    const uint32_t index =
        call.open_columns ? find_or_add_key(&self->calls, &call, sizeof call) : 0;
    if (index < cached_count)
        return index;
    if (index == INTERN_NONE)
        return 0;
    const uint64_t last_candidates = splitting_get_last_candidates(self, call);
    for (uint64_t remaining = last_candidates, class_mask;
         remaining && consume_steps(self->remaining_steps, self->context, 1);
         remaining &= ~class_mask) {
        class_mask = remaining & self->class_masks[bits_select(remaining, 0)];
        path_call_t first_call, second_call = {0};
        if (!splitting_find_call(&first_call, self, call.start_time,
                                 call.open_columns ^ (remaining & -remaining)))
            continue;
        if (first_call.end_time < call.end_time)
            splitting_find_call(&second_call, self, first_call.end_time + 1, call.open_columns);
        const uint32_t first_index = evaluate_call(self, first_call);
        if (mpq_sgn(self->calls.values.items[first_index]) == 0)
            continue;
        const uint32_t second_index = evaluate_call(self, second_call);
        mpq_t *values = self->calls.values.items;
        if (mpq_sgn(values[second_index]))
            add_product(values[index], self, values[first_index], values[second_index],
                        bits_count_ones(class_mask));
    }
    mpz_ptr denominator = mpq_denref(self->calls.values.items[index]);
    mpz_mul_ui(denominator, denominator, bits_count_ones(last_candidates));
    return index;
}

mpq_srcptr splitting_compute_call_probability(splitting_pass_t *self, path_call_t call)
{
    const uint32_t index = evaluate_call(self, call);
    mpq_canonicalize(self->calls.values.items[index]);
    return self->calls.values.items[index];
}

bool splitting_pass_init(splitting_pass_t *self, const sign_path_t *path, arena_t *arena,
                         uint64_t *remaining_steps)
{
    *self = (splitting_pass_t){.path = path,
                               .improving =
                                   arena_alloc_array(arena, (path->length + 1) * sizeof(uint64_t)),
                               .remaining_steps = remaining_steps,
                               .context = arena->context};
    intern_init(&self->calls.keys, arena);
    mpq_init(self->product);
    mpz_init(self->scale);
    uint32_t *classes = list_rule_compute_column_classes(path, arena);
    if (!classes ||
        find_or_add_key(&self->calls, &(path_call_t){0}, sizeof(path_call_t)) == INTERN_NONE)
        return false;
    for (size_t k = 0; k < (size_t)path->length * path->column_count; k++)
        self->improving[k / path->column_count] |= (uint64_t)path->improving[k]
                                                   << k % path->column_count;
    for (uint32_t j = 0; j < path->column_count; j++)
        for (uint32_t k = 0; k < path->column_count; k++)
            self->class_masks[j] |= (uint64_t)(classes[j] == classes[k]) << k;
    mpq_set_ui(self->calls.values.items[0], 1, 1);
    return true;
}

void splitting_pass_clear(splitting_pass_t *self)
{
    mpq_clear(self->product);
    mpz_clear(self->scale);
    clear_values(&self->calls);
}

bool list_rule_compute_by_splitting(mpq_t probability, const sign_path_t *path, arena_t *arena,
                                    uint64_t *remaining_steps)
{
    splitting_pass_t self;
    if (splitting_pass_init(&self, path, arena, remaining_steps)) {
        path_call_t root_call;
        splitting_find_call(&root_call, &self, 0, UINT64_MAX);
        mpq_set(probability, splitting_compute_call_probability(&self, root_call));
    }
    splitting_pass_clear(&self);
    return *remaining_steps && !context_has_error(self.context);
}
