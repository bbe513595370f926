/* Clarkson's two algorithms, nested over BasisPivotLP (Finschi's thesis, section 1.4). H is the set
 * of starting rows; the box and the nonnegativity of the columns are always enforced. Each call is
 * one round, and each subproblem is solved from the starting dictionary. */
#include "rules/box.h"
#include "rules/rules.h"

enum {
    MAX_TABULATED_SAMPLE_SIZE = 32
};

/* Returns C(`n`, `k`), or 0 on overflow. */
static uint64_t compute_binomial(uint64_t n, uint64_t k)
{
    uint64_t value = k <= n;
    for (uint64_t i = 1; value && i <= k; i++)
        value = __builtin_mul_overflow(value, n - k + i, &value) ? 0 : value / i;
    return value;
}

/* Returns how many of a member's `copy_count` copies are in a sample of `size` out of
 * `remaining_count`. Uses one hypergeometric choice, which has far fewer branches, or one choice
 * per copy if its weights overflow. */
static uint64_t draw_copy_count(pdist_run *run, uint64_t copy_count, uint64_t remaining_count,
                                uint64_t size)
{
    if (copy_count > 1 && size <= MAX_TABULATED_SAMPLE_SIZE &&
        compute_binomial(remaining_count, size)) {
        uint64_t weights[MAX_TABULATED_SAMPLE_SIZE + 1], total = 0;
        for (uint64_t j = 0; j <= size; j++)
            total += weights[j] = compute_binomial(copy_count, j) *
                                  compute_binomial(remaining_count - copy_count, size - j);
        if (total == compute_binomial(remaining_count, size))
            return pdist_choose_weighted(run, weights, (uint32_t)size + 1);
    }
    uint64_t drawn_count = 0;
    for (; copy_count > 0 && drawn_count < size; copy_count--, remaining_count--)
        drawn_count += pdist_choose_weighted(
            run, (const uint64_t[]){remaining_count - size + drawn_count, size - drawn_count}, 2);
    return drawn_count;
}

/* Draws `size` copies from the multiset `population` and returns the distinct members. `weights`
 * gives the multiplicities; NULL means 1 each. */
static pdist_set draw_sample(pdist_run *run, pdist_set population, const uint64_t *weights,
                             uint64_t size)
{
    uint64_t remaining_count = 0;
    PDIST_FOR_EACH (h, population)
        remaining_count += weights ? weights[h] : 1;
    size = size < remaining_count ? size : remaining_count;
    pdist_set sample = pdist_empty_set(run);
    PDIST_FOR_EACH (h, population) {
        uint64_t copy_count = weights ? weights[h] : 1,
                 drawn_count = draw_copy_count(run, copy_count, remaining_count, size);
        sample = drawn_count ? pdist_set_with(sample, h) : sample;
        size -= drawn_count;
        remaining_count -= copy_count;
    }
    return sample;
}

/* Solves the program restricted to `sample`, and sets `*violated` to the members of `constraints`
 * that the solution violates. */
static pdist_basis solve_sample(pdist_set *violated, pdist_run *run, pdist_procedure *solver,
                                pdist_basis start, pdist_set sample, pdist_set constraints)
{
    pdist_basis solution = pdist_call_procedure(run, solver, pdist_remember(run, start, NULL, 0),
                                                pdist_set_minus(pdist_rows(run, start), sample));
    *violated = pdist_empty_set(run);
    if (pdist_conclusion(solution) == PDIST_INFEASIBLE)
        return solution;
    pdist_set basic = pdist_set_intersection(constraints, pdist_rows(run, solution));
    pdist_count(run, PDIST_EVENT_VIOLATION_TEST,
                pdist_set_size(constraints) - pdist_set_size(basic));
    PDIST_FOR_EACH (h, basic)
        if (box_test_row(run, solution, h) != WITHIN_BOUNDS)
            *violated = pdist_set_with(*violated, h);
    return solution;
}

static uint64_t get_dimension(pdist_run *run)
{
    uint32_t d = pdist_set_size(pdist_starting_columns(run));
    return d ? d : 1;
}

/* Returns the weights from the tag of `start` (1 each by default) in scratch memory, or NULL in an
 * abandoned replay. */
static uint64_t *recall_weights(pdist_run *run, pdist_basis start, size_t size)
{
    uint64_t *weights = pdist_scratch(run, size);
    if (weights && !pdist_recall(run, start, weights, size))
        for (size_t h = 0; h < size / sizeof *weights; h++)
            weights[h] = 1;
    return weights;
}

/* Runs one round of ClarksonSubLP on the rows that are not in `excluded`. */
static pdist_basis run_reweighting_round(pdist_run *run, pdist_basis start, pdist_set excluded,
                                         bool counts_round)
{
    pdist_set constraints = pdist_set_minus(pdist_rows(run, start), excluded), violated;
    uint64_t d = get_dimension(run),
             r = pdist_sample_size(run) ? pdist_sample_size(run) : 6 * d * d;
    if (pdist_set_size(constraints) <= r)
        return pdist_call_procedure(run, rule_basis_pivot.body, start, excluded);
    pdist_count(run, PDIST_EVENT_ROUND, counts_round);
    size_t size = (pdist_last_variable(run) + 1) * sizeof(uint64_t);
    pdist_set sample = draw_sample(run, constraints, recall_weights(run, start, size), r);
    pdist_basis solution =
        solve_sample(&violated, run, rule_basis_pivot.body, start, sample, constraints);
    uint64_t *weights = recall_weights(run, start, size), total = 0, violated_weight = 0;
    if (!weights || pdist_set_is_empty(violated))
        return solution;
    PDIST_FOR_EACH (h, constraints)
        total += weights[h];
    PDIST_FOR_EACH (h, violated) {
        violated_weight += weights[h];
        weights[h] *= 2;
    }
    if (3 * d * violated_weight > total)
        return pdist_repeat(run);
    return pdist_call(run, pdist_remember(run, start, weights, size), excluded);
}

static pdist_basis run_reweighting(pdist_run *run, pdist_basis start, pdist_set excluded)
{
    return run_reweighting_round(run, start, excluded, true);
}

/* Runs the reweighting loop without counting its rounds; only the outermost loop counts them. */
static pdist_basis run_nested_reweighting(pdist_run *run, pdist_basis start, pdist_set excluded)
{
    return run_reweighting_round(run, start, excluded, false);
}

/* Implements ClarksonLP; `g` is the set G. */
static pdist_basis run_clarkson(pdist_run *run, pdist_basis start, pdist_set g)
{
    pdist_set constraints = pdist_rows(run, start), violated;
    uint64_t n = pdist_set_size(constraints), d = get_dimension(run), r = pdist_sample_size(run);
    if (n <= (r ? r : 9 * d * d))
        return pdist_call_procedure(run, run_nested_reweighting, start, g);
    while (!pdist_sample_size(run) && (r + 1) * (r + 1) <= d * d * n)
        r++;
    pdist_count(run, PDIST_EVENT_ROUND, 1);
    pdist_set sample =
        pdist_set_union(g, draw_sample(run, pdist_set_minus(constraints, g), NULL, r));
    pdist_basis solution =
        solve_sample(&violated, run, run_nested_reweighting, start, sample, constraints);
    uint64_t count = pdist_set_size(violated);
    if (count == 0)
        return solution;
    return count * count > 4 * n ? pdist_repeat(run)
                                 : pdist_call(run, start, pdist_set_union(g, violated));
}

const pdist_rule rule_clarkson = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_NEEDS_NUMBERS | PDIST_RULE_ANY_BASIS | PDIST_RULE_TAKES_SAMPLE_SIZE |
             PDIST_RULE_PLAIN_NOTES,
    .name = "clarkson",
    .summary = "Clarkson's sampling algorithm, with inner rule clarkson-reweight",
    .body = run_clarkson,
};

const pdist_rule rule_clarkson_reweight = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_NEEDS_NUMBERS | PDIST_RULE_ANY_BASIS | PDIST_RULE_TAKES_SAMPLE_SIZE |
             PDIST_RULE_PLAIN_NOTES,
    .name = "clarkson-reweight",
    .summary = "Clarkson's reweighting algorithm, with inner rule basis-pivot",
    .body = run_reweighting,
};
