/* SeidelPivotLP from Finschi's thesis, section 3.2. The columns in the set argument are the fixed
 * columns (F), and its rows are the unmarked rows. Each base case counts as one round. */
#include "rules/seidel.h"

#include "rules/rules.h"

/* The value `coefficients[0]` * lambda + `coefficients[1]`. */
typedef struct {
    mpq_t coefficients[2];
} symbolic_t;

static void symbolic_init(symbolic_t *x, unsigned long lambda_coefficient)
{
    mpq_inits(x->coefficients[0], x->coefficients[1], NULL);
    mpq_set_ui(x->coefficients[0], lambda_coefficient, 1);
}

static void symbolic_clear(symbolic_t *x)
{
    mpq_clears(x->coefficients[0], x->coefficients[1], NULL);
}

static int symbolic_compare(const symbolic_t *a, const symbolic_t *b)
{
    int order = mpq_cmp(a->coefficients[0], b->coefficients[0]);
    return order ? order : mpq_cmp(a->coefficients[1], b->coefficients[1]);
}

static int symbolic_get_sign(const symbolic_t *x)
{
    return mpq_sgn(x->coefficients[0]) ? mpq_sgn(x->coefficients[0]) : mpq_sgn(x->coefficients[1]);
}

/* Sets `value` to the value of `row` minus its bound `side`. */
static void compute_excess(symbolic_t *value, pdist_run *run, pdist_basis d, pdist_var row,
                           violation_t side)
{
    mpq_set_si(value->coefficients[0], side == ABOVE_BOX ? -1 : 0, 1);
    pdist_set upper = box_get_upper(run, d);
    PDIST_FOR_EACH (k, upper) {
        pdist_entry(value->coefficients[1], run, d, row, k);
        mpq_add(value->coefficients[0], value->coefficients[0], value->coefficients[1]);
    }
    pdist_entry(value->coefficients[1], run, d, row, PDIST_CONSTANT);
}

static violation_t get_last_side(pdist_run *run, pdist_var row)
{
    return pdist_set_has(pdist_starting_columns(run), row) ? ABOVE_BOX : BELOW_ZERO;
}

static int get_excess_sign(pdist_run *run, pdist_basis d, pdist_var row, violation_t side)
{
    symbolic_t excess;
    symbolic_init(&excess, 0);
    compute_excess(&excess, run, d, row, side);
    const int sign = symbolic_get_sign(&excess);
    symbolic_clear(&excess);
    return sign;
}

violation_t seidel_test_row(pdist_run *run, pdist_basis d, pdist_var row)
{
    for (violation_t side = BELOW_ZERO; side <= get_last_side(run, row); side += 2)
        if (get_excess_sign(run, d, row, side) == side)
            return side;
    return WITHIN_BOUNDS;
}

bool seidel_is_row_tight(pdist_run *run, pdist_basis d, pdist_var row)
{
    return pdist_entry_sign(run, d, row, PDIST_CONSTANT) == 0 &&
           (get_excess_sign(run, d, row, BELOW_ZERO) == 0 ||
            get_excess_sign(run, d, row, get_last_side(run, row)) == 0);
}

pdist_var seidel_find_column(pdist_run *run, pdist_basis d, pdist_var row, pdist_set open)
{
    pdist_var column = PDIST_NO_VAR;
    PDIST_FOR_EACH (j, open)
        column = pdist_entry_sign(run, d, row, j) != 0 ? j : column;
    return column;
}

static pdist_basis set_final_status(pdist_run *run, pdist_basis d)
{
    symbolic_t z;
    symbolic_init(&z, 0);
    compute_excess(&z, run, d, PDIST_OBJECTIVE, BELOW_ZERO);
    bool depends_on_box = mpq_sgn(z.coefficients[0]) != 0;
    symbolic_clear(&z);
    return pdist_conclude(d, depends_on_box ? PDIST_UNBOUNDED : PDIST_OPTIMAL);
}

/* An endpoint of the feasible interval of the open column, and the constraint that determines
 * it. */
typedef struct {
    symbolic_t value;
    pdist_var row; /* PDIST_NO_VAR for the column's own bound */
    violation_t side;
} interval_end_t;

static void narrow_interval(interval_end_t ends[2], pdist_run *run, pdist_basis d, pdist_var row,
                            pdist_var column)
{
    mpq_t slope;
    mpq_init(slope);
    pdist_entry(slope, run, d, row, column);
    mpq_neg(slope, slope);
    symbolic_t limit;
    symbolic_init(&limit, 0);
    for (violation_t side = BELOW_ZERO; side <= get_last_side(run, row); side += 2) {
        compute_excess(&limit, run, d, row, side);
        for (int k = 0; k < 2; k++)
            mpq_div(limit.coefficients[k], limit.coefficients[k], slope);
        bool is_upper = mpq_sgn(slope) == -side;
        interval_end_t *end = &ends[is_upper];
        int order = symbolic_compare(&limit, &end->value);
        if (is_upper ? order >= 0 : order <= 0)
            continue;
        for (int k = 0; k < 2; k++)
            mpq_swap(limit.coefficients[k], end->value.coefficients[k]);
        end->row = row;
        end->side = side;
    }
    symbolic_clear(&limit);
    mpq_clear(slope);
}

static pdist_basis solve_on_line(pdist_run *run, pdist_basis d, pdist_set rows, pdist_var j)
{
    interval_end_t ends[2] = {{.row = PDIST_NO_VAR}, {.row = PDIST_NO_VAR}};
    symbolic_init(&ends[0].value, 0);
    symbolic_init(&ends[1].value, 1);
    bool is_feasible = true;
    pdist_count(run, PDIST_EVENT_VIOLATION_TEST, pdist_set_size(rows));
    PDIST_FOR_EACH (i, rows) {
        if (pdist_entry_sign(run, d, i, j) != 0)
            narrow_interval(ends, run, d, i, j);
        else
            is_feasible &= seidel_test_row(run, d, i) == WITHIN_BOUNDS;
    }
    is_feasible &= symbolic_compare(&ends[0].value, &ends[1].value) <= 0;
    symbolic_clear(&ends[0].value);
    symbolic_clear(&ends[1].value);
    if (!is_feasible)
        return pdist_conclude(d, PDIST_INFEASIBLE);
    bool is_ascending = box_is_column_ascending(run, d, j);
    if (ends[is_ascending].row != PDIST_NO_VAR)
        d = box_exchange_row(run, d, ends[is_ascending].row, j, ends[is_ascending].side);
    else if (is_ascending)
        d = box_set_upper(run, d, pdist_set_with(box_get_upper(run, d), j));
    return set_final_status(run, d);
}

static pdist_basis run_seidel(pdist_run *run, pdist_basis d, pdist_set set)
{
    pdist_set open = pdist_open_columns(run, d, set),
              rows = pdist_set_minus(pdist_rows(run, d), set);
    if (pdist_set_size(open) == 1 || pdist_set_is_empty(rows)) {
        pdist_count(run, PDIST_EVENT_ROUND, 1);
        return pdist_set_size(open) == 1
                   ? solve_on_line(run, d, rows, pdist_set_next(open, 0))
                   : set_final_status(run, box_select_best_corner(run, d, set));
    }
    pdist_var i = pdist_choose(run, rows);
    pdist_basis without_i = pdist_call(run, d, pdist_set_with(set, i));
    if (pdist_conclusion(without_i) == PDIST_INFEASIBLE)
        return without_i;
    pdist_count(run, PDIST_EVENT_VIOLATION_TEST, 1);
    violation_t side = seidel_test_row(run, without_i, i);
    if (side == WITHIN_BOUNDS)
        return without_i;
    pdist_var k = seidel_find_column(run, d, i, open);
    if (k == PDIST_NO_VAR)
        return pdist_conclude(d, PDIST_INFEASIBLE);
    return pdist_call(run, box_exchange_row(run, d, i, k, side), pdist_set_with(set, i));
}

const pdist_rule rule_seidel = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_NEEDS_NUMBERS | PDIST_RULE_ANY_BASIS | PDIST_RULE_PLAIN_NOTES,
    .name = "seidel",
    .summary = "Seidel's incremental algorithm in pivot form, in a lambda-box",
    .body = run_seidel,
};
