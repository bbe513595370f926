/* The constraint-by-constraint algorithms of Adler, Karp and Shamir, sections 3 and 9. The set
 * argument contains the starting rows whose stages are complete. */
#include "rules/rules.h"
#include "rules/score.h"

static pdist_basis run_stage(pdist_run *run, pdist_basis d, pdist_set completed_rows,
                             pdist_procedure *inner)
{
    pdist_set enforced = pdist_set_union(pdist_starting_columns(run), completed_rows),
              empty_set = pdist_empty_set(run);
    pdist_var k = pdist_set_next(pdist_set_minus(pdist_rows(run, d), enforced), 0);
    if (k == PDIST_NO_VAR) {
        d = pdist_call_procedure(run, inner, pdist_stage(run, d, PDIST_OBJECTIVE, enforced),
                                 empty_set);
        bool is_optimal = pdist_set_is_empty(pdist_improving_columns(run, d, empty_set));
        return pdist_conclude(d, is_optimal ? PDIST_OPTIMAL : PDIST_UNBOUNDED);
    }
    if (pdist_entry_sign(run, d, k, PDIST_CONSTANT) < 0) {
        d = pdist_call_procedure(run, inner, pdist_stage(run, d, k, enforced), empty_set);
        if (pdist_set_has(pdist_rows(run, d), k))
            return pdist_conclude(d, PDIST_INFEASIBLE);
    }
    return pdist_call(run, d, pdist_set_with(completed_rows, k));
}

static pdist_basis run_cbc(pdist_run *run, pdist_basis d, pdist_set completed_rows)
{
    return run_stage(run, d, completed_rows,
                     pdist_inner_rule(run) ? pdist_inner_rule(run) : rule_bland.body);
}

/* Sets `score` to -theta, where `column` becomes improving for theta * objective - sum of x. */
static void score_breakpoint(mpq_t score, pdist_run *run, pdist_basis d, pdist_var column,
                             const void *unused)
{
    (void)unused;
    pdist_set starting_columns = pdist_starting_columns(run),
              basic = pdist_set_intersection(starting_columns, pdist_rows(run, d));
    mpq_t entry;
    mpq_init(entry);
    mpq_set_si(score, pdist_set_has(starting_columns, column) ? -1 : 0, 1);
    PDIST_FOR_EACH (row, basic) {
        pdist_entry(entry, run, d, row, column);
        mpq_sub(score, score, entry);
    }
    pdist_entry(entry, run, d, PDIST_OBJECTIVE, column);
    mpq_div(score, score, entry);
    mpq_clear(entry);
}

/* Runs the parametric objective algorithm, which ends at an optimum or when its selected column is
 * unbounded. */
static pdist_basis run_parametric(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    pdist_set improving = pdist_improving_columns(run, d, fixed);
    pdist_var e =
        pdist_set_next(score_select_highest(run, d, improving, score_breakpoint, NULL), 0);
    if (e == PDIST_NO_VAR || pdist_leaving(run, d, e) == PDIST_NO_VAR)
        return d;
    return pdist_call(run, pdist_pivot(run, d, e), fixed);
}

static pdist_basis run_pcbc(pdist_run *run, pdist_basis d, pdist_set completed_rows)
{
    return run_stage(run, d, completed_rows, run_parametric);
}

const pdist_rule rule_pcbc = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_NEEDS_NUMBERS | PDIST_RULE_ANY_BASIS,
    .name = "pcbc",
    .summary = "constraint by constraint, on the parametric path",
    .body = run_pcbc,
};

const pdist_rule rule_cbc = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_ANY_BASIS | PDIST_RULE_TAKES_INNER | PDIST_RULE_PLAIN_NOTES,
    .name = "cbc",
    .summary = "constraint by constraint, with any inner simplex rule",
    .body = run_cbc,
};
