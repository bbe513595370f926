/* BasisPivotLP from Finschi's thesis, section 3.3. The set argument contains the unmarked rows. */
#include "rules/basis_pivot.h"

#include "rules/rules.h"
#include "rules/score.h"
#include "rules/signs.h"

typedef struct {
    pdist_var row; /* the violated row */
    violation_t side;
    pdist_var scored_row;
} repair_query_t;

/* Sets `score` to the change of `scored_row`, up to a positive factor, if a pivot in `column`
 * repairs the violated row. */
static void score_row_change(mpq_t score, pdist_run *run, pdist_basis d, pdist_var column,
                             const void *user_data)
{
    const repair_query_t *query = user_data;
    mpq_t slope;
    mpq_init(slope);
    pdist_entry(score, run, d, query->scored_row, column);
    pdist_entry(slope, run, d, query->row, column);
    mpq_div(score, score, slope);
    if (query->side == ABOVE_BOX)
        mpq_neg(score, score);
    mpq_clear(slope);
}

pdist_var basis_pivot_find_column(pdist_run *run, pdist_basis d, pdist_var i, violation_t side,
                                  pdist_set fixed)
{
    pdist_set upper = box_get_upper(run, d), starting_columns = pdist_starting_columns(run),
              rows = pdist_rows(run, d);
    pdist_set candidates =
        pdist_set_union(pdist_set_minus(select_columns_by_sign(run, d, i, -side), upper),
                        pdist_set_intersection(select_columns_by_sign(run, d, i, side), upper));
    candidates = score_select_highest(run, d, pdist_set_minus(candidates, fixed), score_row_change,
                                      &(repair_query_t){i, side, PDIST_OBJECTIVE});
    PDIST_FOR_EACH (t, starting_columns) {
        if (pdist_set_size(candidates) <= 1)
            break;
        if (pdist_set_has(candidates, t) && !pdist_set_has(upper, t))
            return t;
        candidates = pdist_set_has(rows, t)
                         ? score_select_highest(run, d, candidates, score_row_change,
                                                &(repair_query_t){i, side, t})
                         : pdist_set_without(candidates, t);
    }
    return pdist_set_next(candidates, 0);
}

static pdist_status get_final_status(pdist_run *run, pdist_basis d)
{
    pdist_set upper = box_get_upper(run, d);
    PDIST_FOR_EACH (k, upper)
        if (pdist_entry_sign(run, d, PDIST_OBJECTIVE, k) != 0)
            return PDIST_UNBOUNDED;
    return PDIST_OPTIMAL;
}

static pdist_basis run_basis_pivot(pdist_run *run, pdist_basis d, pdist_set unmarked)
{
    if (!pdist_recall(run, d, &(pdist_set){0}, sizeof(pdist_set)))
        d = box_select_best_corner(run, d, pdist_empty_set(run)); /* outermost call only */
    pdist_set marked_rows = pdist_set_minus(pdist_rows(run, d), unmarked);
    if (pdist_set_is_empty(marked_rows))
        return pdist_conclude(d, get_final_status(run, d));
    pdist_var i = pdist_choose(run, marked_rows);
    d = pdist_call(run, d, pdist_set_with(unmarked, i));
    violation_t side =
        pdist_conclusion(d) == PDIST_INFEASIBLE ? WITHIN_BOUNDS : box_test_row(run, d, i);
    if (side == WITHIN_BOUNDS)
        return d;
    pdist_var j = basis_pivot_find_column(run, d, i, side, pdist_empty_set(run));
    if (j == PDIST_NO_VAR)
        return pdist_conclude(d, PDIST_INFEASIBLE);
    return pdist_call(run, box_exchange_row(run, d, i, j, side), unmarked);
}

const pdist_rule rule_basis_pivot = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_NEEDS_NUMBERS | PDIST_RULE_ANY_BASIS | PDIST_RULE_PLAIN_NOTES,
    .name = "basis-pivot",
    .summary = "BasisPivotLP: MSW on the constraints, in a lexicographic box",
    .body = run_basis_pivot,
};
