/* The formula is proved nondecreasing in the constant, so bisection with rigorous verdicts encloses
 * the minimum. */
#include "bounds/recurrences/free_constant.h"

#include "bounds/recurrences/monotonicity.h"

#include <stdlib.h>

enum {
    BISECTION_STEPS = 80,
    MAX_EXPONENT = 1024,    /* the search ends at 2^1024 */
    MAX_DESCENT_STEPS = 18, /* and at -2^16 or 2^-18: exp rejects a far lower argument */
    /* A prime above RECURRENCE_MAX_CELLS. Visiting the cells with this stride scatters them, so
     * that few of them raise the minimum. */
    CELL_STRIDE = 1000000007
};

typedef struct {
    free_constant_t *constant;
    enclosure_t *value; /* of the constant in `formula` */
    definition_table_t *definitions;
    const formula_t *formula;
    enclosure_t bound;
    mpq_t below; /* the bracket of the last bisection */
    mpq_t above;
} constant_search_t;

/* Returns whether the verdict at `cell` for the constant `value` is BOUND_SATISFIED, or also
 * BOUND_UNDECIDED if `accepts_undecided`. Returns false on failure. */
static bool is_sufficient(constant_search_t *self, const table_cell_t *cell, mpq_srcptr value,
                          bool accepts_undecided)
{
    bound_verdict_t verdict;
    mpq_set(self->value->low, value);
    return !context_has_error(self->definitions->context) &&
           formula_check_bound(&verdict, &self->bound, self->definitions, self->formula, cell) &&
           (verdict == BOUND_SATISFIED || (accepts_undecided && verdict == BOUND_UNDECIDED));
}

/* Sets `x` to the point `index` of the ascending sequence -2^MAX_EXPONENT, ..., -1, 0, 1, 2, 4,
 * ..., or of ..., 1/2, 1, 2, ... if the constant is nonnegative. The point 1 has the index 0. */
static void set_grid_point(mpq_t x, const constant_search_t *self, long index)
{
    mpq_set_si(x, index >= 0 || self->constant->is_nonnegative ? 1 : -(index < -1), 1);
    if (index >= 0)
        mpq_mul_2exp(x, x, (mp_bitcnt_t)index);
    else if (self->constant->is_nonnegative)
        mpq_div_2exp(x, x, (mp_bitcnt_t)-index);
    else if (index < -1)
        mpq_mul_2exp(x, x, (mp_bitcnt_t)(-index - 2));
}

/* Narrows the bracket from `below`, which is not sufficient at `cell`, to `above`, which is. */
static void bisect_bracket(constant_search_t *self, const table_cell_t *cell,
                           bool accepts_undecided)
{
    mpq_t middle;
    mpq_init(middle);
    for (int step = 0; step < BISECTION_STEPS; step++) {
        mpq_add(middle, self->below, self->above);
        mpq_div_2exp(middle, middle, 1);
        mpq_swap(is_sufficient(self, cell, middle, accepts_undecided) ? self->above : self->below,
                 middle);
    }
    mpq_clear(middle);
}

/* Sets `below` and `above` to close values, of which only `above` is sufficient at `cell`. Returns
 * false if the grid has no such pair; `above` is then its last point in the direction of the
 * search. */
static bool find_threshold(constant_search_t *self, const table_cell_t *cell,
                           bool accepts_undecided)
{
    mpq_set_ui(self->above, 1, 1);
    const bool is_descending = is_sufficient(self, cell, self->above, accepts_undecided);
    for (long i = 1; i <= MAX_EXPONENT; i++) {
        mpq_swap(self->below, self->above);
        set_grid_point(self->above, self, is_descending ? -i : i);
        if (is_sufficient(self, cell, self->above, accepts_undecided) == is_descending)
            continue;
        if (is_descending)
            mpq_swap(self->below, self->above);
        bisect_bracket(self, cell, accepts_undecided);
        return true;
    }
    return false;
}

/* Raises the endpoints of the minimum to what `cell` needs. Returns false on failure. */
static bool include_cell(constant_search_t *self, const table_cell_t *cell)
{
    free_constant_t *constant = self->constant;
    enclosure_t *minimum = &constant->minimum;
    context_t *context = self->definitions->context;
    if (is_sufficient(self, cell, minimum->high, false))
        return true;
    if (!find_threshold(self, cell, false) && !is_sufficient(self, cell, self->above, false)) {
        CONTEXT_FAIL(context, PDIST_ERROR_INPUT, "no %s up to 2^%d satisfies the bound at (%u,%u)",
                     constant->name, MAX_EXPONENT, cell->k, cell->l);
        return false;
    }
    if (mpq_cmp(self->above, minimum->high) > 0)
        mpq_set(minimum->high, self->above);
    const bool is_below_violated = !is_sufficient(self, cell, self->below, true);
    if ((is_below_violated || find_threshold(self, cell, true)) &&
        mpq_cmp(self->below, minimum->low) >= 0) {
        mpq_set(minimum->low, self->below);
        constant->critical_cell = cell;
    }
    return !context_has_error(context);
}

/* Sets `trends` to the trend at each cell of `table`. Returns the first cell at which the formula
 * may decrease, or NULL if there is none. */
static const table_cell_t *find_trends(uint8_t *trends, const constant_search_t *self,
                                       const value_table_t *table)
{
    for (size_t i = 0; i < table->count; i++) {
        trends[i] =
            (uint8_t)monotonicity_find_trend(self->definitions, self->formula->root,
                                             &table->cells[i], self->constant->is_nonnegative);
        if (trends[i] & TREND_DECREASING)
            return &table->cells[i];
    }
    return NULL;
}

/* Encloses the minimum over the values from `start` on. Returns false on failure. */
static bool search_from(constant_search_t *self, mpq_srcptr start, const value_table_t *table,
                        const uint8_t *trends)
{
    mpq_set(self->constant->minimum.low, start);
    mpq_set(self->constant->minimum.high, start);
    for (size_t i = 0; i < table->count; i++) {
        const size_t index = (table->count - 1 + i * CELL_STRIDE) % table->count;
        if (trends[index] == TREND_INCREASING && !include_cell(self, &table->cells[index]))
            return false;
    }
    return true;
}

/* Searches from 1, and then from ever lower points until some cell needs more. Returns false on
 * failure. */
static bool search_downward(constant_search_t *self, const value_table_t *table,
                            const uint8_t *trends)
{
    mpq_t start;
    mpq_init(start);
    bool ok = true;
    for (long i = 0; ok && !self->constant->critical_cell && i <= MAX_DESCENT_STEPS; i++) {
        set_grid_point(start, self, -i);
        ok = search_from(self, start, table, trends);
    }
    mpq_clear(start);
    return ok;
}

bool free_constant_find_minimum(free_constant_t *constant, enclosure_t *value,
                                definition_table_t *definitions, const formula_t *formula,
                                const value_table_t *table)
{
    context_t *context = definitions->context;
    snprintf(constant->name, sizeof constant->name, "%.*s", SPAN_ARGUMENTS(formula->constant_name));
    uint8_t *trends = allocate_zeroed(table->count, sizeof *trends, &context->error);
    if (!trends)
        return false;
    constant_search_t self = {constant, value, definitions, .formula = formula};
    enclosure_init(&self.bound);
    mpq_inits(self.below, self.above, NULL);
    constant->is_nonnegative = find_trends(trends, &self, table) != NULL;
    const table_cell_t *cell = constant->is_nonnegative ? find_trends(trends, &self, table) : NULL;
    if (cell && !context_has_error(context))
        source_set_error(&formula->source, formula->constant_name.begin, &context->error,
                         "cannot prove that the bound is nondecreasing in the free constant '%s', "
                         "at (%u,%u)",
                         constant->name, cell->k, cell->l);
    const bool ok = !cell && search_downward(&self, table, trends);
    enclosure_update_exactness(&constant->minimum);
    mpq_set(value->low, constant->minimum.high);
    mpq_clears(self.below, self.above, NULL);
    enclosure_clear(&self.bound);
    free(trends);
    return ok;
}
