/* Computes the deciding calls of a list rule by splitting. */
#include "analysis/sequences/list_rule_splitting.h"

enum {
    TERMS_PER_VISIT = 32 /* the cost of listing and sorting one deciding call */
};

/* A forward pass over the calls that contain the last two pivots of the path. Its keys keep their
 * idle columns, and each stands for all sets with the same column count in every class. */
typedef struct {
    splitting_pass_t splitting;
    rational_map_t enclosing_calls; /* by path_call_t: the probability that the call is made */
    rational_map_t deciding_calls; /* by open columns: the probability of the path with this call */
    mpq_t term;
    deciding_call_visitor_t *visitor;
    void *user_data;
} deciding_pass_t;

static void add_term(deciding_pass_t *self, rational_map_t *map, const void *key, size_t size)
{
    const uint32_t index = mpq_sgn(self->term) ? find_or_add_key(map, key, size) : INTERN_NONE;
    if (index != INTERN_NONE)
        mpq_add(map->values.items[index], map->values.items[index], self->term);
}

static void multiply_term_by_call(deciding_pass_t *self, path_call_t call)
{
    mpq_mul(self->term, self->term, splitting_compute_call_probability(&self->splitting, call));
}

/* Passes on `self->term`, the probability that `call` is made with the last column `last_mask`. */
static void split_enclosing_call(deciding_pass_t *self, path_call_t call, uint64_t last_mask)
{
    const sign_path_t *path = self->splitting.path;
    path_call_t first_call, second_call;
    if (!splitting_find_call(&first_call, &self->splitting, call.start_time,
                             call.open_columns ^ last_mask))
        return;
    if (first_call.end_time == path->length) {
        call.open_columns ^= last_mask;
        add_term(self, &self->enclosing_calls, &call, sizeof call);
        return;
    }
    multiply_term_by_call(self, first_call);
    call.start_time = first_call.end_time + 1;
    /* The pivot between the two calls is part of Kalai's second call, but not of MSW's. */
    if (call.start_time + 2 <= path->length + path->is_kalai) {
        add_term(self, &self->enclosing_calls, &call, sizeof call);
    } else if (splitting_find_call(&second_call, &self->splitting, call.start_time,
                                   call.open_columns)) {
        multiply_term_by_call(self, second_call);
        add_term(self, &self->deciding_calls, &call.open_columns, sizeof call.open_columns);
    }
}

static void expand_enclosing_call(deciding_pass_t *self, path_call_t call, size_t index)
{
    splitting_pass_t *splitting = &self->splitting;
    const uint64_t last_candidates = splitting_get_last_candidates(splitting, call);
    for (uint64_t remaining = last_candidates, class_mask;
         remaining && consume_steps(splitting->remaining_steps, splitting->context, 2);
         remaining &= ~class_mask) {
        class_mask = remaining & splitting->class_masks[bits_select(remaining, 0)];
        mpq_set_ui(self->term, bits_count_ones(class_mask), bits_count_ones(last_candidates));
        mpq_canonicalize(self->term);
        mpq_mul(self->term, self->term, self->enclosing_calls.values.items[index]);
        split_enclosing_call(self, call, remaining & -remaining);
    }
}

/* A call is made only by calls that begin earlier or have more open columns, so these come first.
 */
static void expand_enclosing_calls(deciding_pass_t *self)
{
    const sign_path_t *path = self->splitting.path;
    for (uint32_t time = 0; time < path->length; time++) {
        for (uint32_t size = path->column_count; size > 0; size--) {
            for (uint32_t index = 0; index < self->enclosing_calls.values.count; index++) {
                const path_call_t *call =
                    (const path_call_t *)intern_get_key(&self->enclosing_calls.keys, index)->words;
                if (call->start_time == time && bits_count_ones(call->open_columns) == size)
                    expand_enclosing_call(self, *call, index);
            }
        }
    }
}

/* Sets `count` to the number of sets that `open_columns` stands for. */
static void count_equivalent_sets(mpz_t count, const splitting_pass_t *self, uint64_t open_columns)
{
    mpz_t binomial;
    mpz_init(binomial);
    mpz_set_ui(count, 1);
    for (uint64_t remaining = open_columns, class_mask; remaining; remaining &= ~class_mask) {
        class_mask = self->class_masks[bits_select(remaining, 0)];
        mpz_bin_uiui(binomial, bits_count_ones(class_mask),
                     bits_count_ones(remaining & class_mask));
        mpz_mul(count, count, binomial);
    }
    mpz_clear(binomial);
}

/* Visits each set that results from permuting `open_columns` within the classes of `movable`. */
static void visit_equivalent_sets(const deciding_pass_t *self, uint64_t open_columns,
                                  uint64_t movable)
{
    if (!movable) {
        self->visitor(open_columns, self->term, self->user_data);
        return;
    }
    const uint64_t column_mask = movable & -movable,
                   partners = movable & self->splitting.class_masks[bits_select(movable, 0)] &
                              (open_columns & column_mask ? ~open_columns : open_columns);
    visit_equivalent_sets(self, open_columns, movable ^ column_mask);
    if (partners)
        visit_equivalent_sets(self, open_columns ^ column_mask ^ (partners & -partners),
                              movable ^ column_mask);
}

static void visit_deciding_calls(deciding_pass_t *self, uint64_t all_columns)
{
    splitting_pass_t *splitting = &self->splitting;
    for (uint32_t index = 0; index < self->deciding_calls.values.count; index++) {
        const uint64_t open_columns = intern_get_key(&self->deciding_calls.keys, index)->words[0];
        mpq_set_ui(self->term, 1, 1);
        count_equivalent_sets(mpq_denref(self->term), splitting, open_columns);
        const uint64_t set_count = mpz_sizeinbase(mpq_denref(self->term), 2) < 32
                                       ? mpz_get_ui(mpq_denref(self->term))
                                       : UINT32_MAX;
        if (!consume_steps(splitting->remaining_steps, splitting->context,
                           TERMS_PER_VISIT * set_count))
            return;
        mpq_mul(self->term, self->term, self->deciding_calls.values.items[index]);
        visit_equivalent_sets(self, open_columns, all_columns);
    }
}

bool list_rule_visit_deciding_calls(const sign_path_t *path, deciding_call_visitor_t *visitor,
                                    void *user_data, arena_t *arena, uint64_t *remaining_steps)
{
    deciding_pass_t self = {.visitor = visitor, .user_data = user_data};
    intern_init(&self.enclosing_calls.keys, arena);
    intern_init(&self.deciding_calls.keys, arena);
    mpq_init(self.term);
    if (splitting_pass_init(&self.splitting, path, arena, remaining_steps)) {
        const path_call_t root_call = {UINT64_MAX >> (64 - path->column_count), 0, path->length};
        mpq_set_ui(self.term, 1, 1);
        add_term(&self, &self.enclosing_calls, &root_call, sizeof root_call);
        expand_enclosing_calls(&self);
        visit_deciding_calls(&self, root_call.open_columns);
    }
    splitting_pass_clear(&self.splitting);
    clear_values(&self.enclosing_calls);
    clear_values(&self.deciding_calls);
    mpq_clear(self.term);
    return *remaining_steps && !context_has_error(arena->context);
}
