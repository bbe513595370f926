#include "engine/measure/affine.h"

#include "base/numbers/linear_system.h"
#include "base/numbers/rationals.h"

typedef struct {
    const weight_t *coefficient;
    size_t unknown; /* may occur in several linear terms */
} linear_term_t;

typedef struct {
    const weight_t *constant;
    size_t count;
    linear_term_t linear_terms[];
} affine_form_t;

static const affine_form_t *as_form(const weight_t *weight)
{
    return (const affine_form_t *)weight;
}

const series_t *affine_get_constant(const weight_t *weight)
{
    return weight ? (const series_t *)as_form(weight)->constant : NULL;
}

/* Allocates a form. Returns NULL if `constant` is NULL, which means that the coefficient measure
 * has stopped. */
static affine_form_t *form_new(affine_measure_t *self, const weight_t *constant, size_t capacity)
{
    if (!constant) {
        measure_stop(&self->base, self->coefficients->base.state);
        return NULL;
    }
    affine_form_t *form =
        arena_alloc(self->base.arena, sizeof *form + capacity * sizeof(linear_term_t));
    if (form)
        *form = (affine_form_t){constant, 0};
    return form;
}

static const weight_t *sum_series(affine_measure_t *self, const term_t *terms, size_t count)
{
    measure_t *measure = &self->coefficients->base;
    return measure->sum(
        measure, &(term_sum_t){.terms = terms, .count = count, .factors = self->factors.items});
}

/* Copies the terms to `self->terms`, replacing each factor by its constant, and sets
 * `*linear_term_count`. */
static bool copy_constant_terms(size_t *linear_term_count, affine_measure_t *self,
                                const term_sum_t *term_sum)
{
    arena_t *arena = self->base.arena;
    if (!VECTOR_RESERVE(arena, self->terms, term_sum->count))
        return false;
    self->factors.count = *linear_term_count = 0;
    for (size_t i = 0; i < term_sum->count; i++) {
        const term_t *term = &term_sum->terms[i];
        self->terms.items[i] = *term;
        self->terms.items[i].first_factor = (uint32_t)self->factors.count;
        for (size_t k = 0, previous_count = *linear_term_count; k < term->factor_count; k++) {
            const affine_form_t *call = as_form(term_sum->factors[term->first_factor + k].call);
            if (call->count && *linear_term_count > previous_count)
                return measure_stop(&self->base, MEASURE_UNSUPPORTED);
            factor_t *new_factor = VECTOR_PUSH(arena, self->factors);
            if (!new_factor)
                return false;
            new_factor->call = call->constant;
            *linear_term_count += call->count;
        }
    }
    return true;
}

/* Appends the linear terms of one term to `sum`. `factors` are its original factors, and `copy` is
 * its copy from copy_constant_terms. */
static void add_linear_terms(affine_form_t *sum, affine_measure_t *self, const term_t *copy,
                             const factor_t *factors)
{
    for (uint32_t k = 0; k < copy->factor_count; k++) {
        const affine_form_t *call = as_form(factors[k].call);
        for (const linear_term_t *linear_term = call->linear_terms;
             linear_term < call->linear_terms + call->count; linear_term++) {
            self->factors.items[copy->first_factor + k].call = linear_term->coefficient;
            sum->linear_terms[sum->count++] =
                (linear_term_t){sum_series(self, copy, 1), linear_term->unknown};
        }
    }
}

static const weight_t *sum_forms(measure_t *base, const term_sum_t *term_sum)
{
    affine_measure_t *self = (affine_measure_t *)base;
    size_t linear_term_count;
    if (!copy_constant_terms(&linear_term_count, self, term_sum))
        return NULL;
    affine_form_t *sum =
        form_new(self, sum_series(self, self->terms.items, term_sum->count), linear_term_count);
    for (size_t i = 0; sum && sum->count < linear_term_count; i++)
        if (term_sum->terms[i].factor_count)
            add_linear_terms(sum, self, &self->terms.items[i],
                             term_sum->factors + term_sum->terms[i].first_factor);
    measure_stop(base, self->coefficients->base.state);
    return measure_is_stopped(base) ? NULL : (const weight_t *)sum;
}

static const weight_t *repeat_form(measure_t *base, const weight_t *round)
{
    affine_measure_t *self = (affine_measure_t *)base;
    measure_t *measure = &self->coefficients->base;
    if (as_form(round)->count)
        return measure_stop(base, MEASURE_UNSUPPORTED);
    return (const weight_t *)form_new(self, measure->repeat(measure, as_form(round)->constant), 0);
}

static const weight_t *create_unknown_form(measure_t *base, size_t unknown_index,
                                           const weight_t *partial_weight)
{
    (void)partial_weight;
    affine_measure_t *self = (affine_measure_t *)base;
    affine_form_t *form = form_new(self, self->zero, 1);
    if (form)
        form->linear_terms[form->count++] = (linear_term_t){self->one, unknown_index};
    return (const weight_t *)form;
}

/* Unknown `first_unknown + i` equals `forms[i]`. For key k this is w_k = b_k + C_0 w_k + C_1
 * w_(k-1) + ..., so the keys are solved in ascending order, all with the matrix C_0. */
typedef struct {
    const weight_t **forms;
    size_t first_unknown;
    uint32_t count;
    uint32_t key_count;
    mpq_t *values; /* Indexed by key, then by unknown; the last element is a temporary. */
    linear_system_t system;
} equations_t;

static mpq_t *get_key_values(const equations_t *equations, uint32_t key)
{
    return equations->values + (size_t)key * equations->count;
}

static bool factor_matrix(equations_t *equations)
{
    mpq_ptr entry = *get_key_values(equations, equations->key_count);
    for (uint32_t i = 0; i < equations->count; i++) {
        const affine_form_t *form = as_form(equations->forms[i]);
        for (const linear_term_t *linear_term = form->linear_terms;
             linear_term < form->linear_terms + form->count; linear_term++) {
            series_lookup_key(entry, (const series_t *)linear_term->coefficient, 0);
            if (!linear_system_add_entry(
                    &equations->system, i,
                    (uint32_t)(linear_term->unknown - equations->first_unknown), entry))
                return false;
        }
    }
    return linear_system_factor(&equations->system);
}

static bool solve_key(equations_t *equations, uint32_t key)
{
    mpq_ptr product = *get_key_values(equations, equations->key_count);
    for (uint32_t i = 0; i < equations->count && context_poll(equations->system.arena.context, 64);
         i++) {
        const affine_form_t *form = as_form(equations->forms[i]);
        mpq_ptr right_side = get_key_values(equations, key)[i];
        series_lookup_key(right_side, (const series_t *)form->constant, key);
        for (const linear_term_t *linear_term = form->linear_terms;
             linear_term < form->linear_terms + form->count; linear_term++) {
            for (uint32_t lower_key = 0; lower_key < key; lower_key++) {
                series_lookup_key(product, (const series_t *)linear_term->coefficient,
                                  key - lower_key);
                mpq_mul(product, product,
                        get_key_values(equations,
                                       lower_key)[linear_term->unknown - equations->first_unknown]);
                mpq_add(right_side, right_side, product);
            }
        }
    }
    return linear_system_solve(&equations->system, get_key_values(equations, key));
}

static void store_solution(affine_measure_t *self, equations_t *equations)
{
    for (uint32_t i = 0; i < equations->count && !measure_is_stopped(&self->base); i++) {
        series_begin_sum(self->coefficients);
        for (uint32_t key = 0; key < equations->key_count; key++)
            series_add_term(self->coefficients, key, get_key_values(equations, key)[i]);
        equations->forms[i] = (const weight_t *)form_new(
            self, (const weight_t *)series_finish_sum(self->coefficients), 0);
    }
}

static void solve_forms(measure_t *base, const weight_t **forms, size_t first_unknown, size_t count)
{
    affine_measure_t *self = (affine_measure_t *)base;
    context_t *context = base->arena->context;
    equations_t equations = {.forms = forms,
                             .first_unknown = first_unknown,
                             .count = (uint32_t)count,
                             .key_count = self->coefficients->algebra->is_truncated ? 3 : 1};
    bool ok =
        linear_system_init(&equations.system, context, equations.count) &&
        (equations.values = rationals_new(equations.key_count * count + 1, &context->error)) &&
        factor_matrix(&equations);
    for (uint32_t key = 0; ok && key < equations.key_count; key++)
        ok = solve_key(&equations, key);
    if (ok)
        store_solution(self, &equations);
    rationals_free(equations.values, equations.key_count * count + 1);
    linear_system_clear(&equations.system);
}

void affine_init(affine_measure_t *self, series_measure_t *coefficients)
{
    *self = (affine_measure_t){.base = {.sum = sum_forms,
                                        .repeat = repeat_form,
                                        .create_unknown = create_unknown_form,
                                        .solve = solve_forms,
                                        .arena = coefficients->base.arena},
                               .coefficients = coefficients};
    self->zero = sum_series(self, NULL, 0);
    self->one = sum_series(self, &(term_t){.numerator = 1, .denominator = 1}, 1);
}
