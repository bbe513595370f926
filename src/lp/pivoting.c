#include "lp/pivoting.h"

#include "base/numbers/rationals.h"
#include "lp/kinds/matroid_pivots.h"
#include "lp/tableau/ratio.h"
#include "lp/tableau/tableau.h"

/* Returns the first improving column with the largest reduced cost, or 0 if there is none. */
static uint32_t find_max_cost_column(const tableau_t *tableau)
{
    uint32_t best_column = 0;
    mpq_t cost, max_cost;
    mpq_inits(cost, max_cost, NULL);
    for (uint32_t j = 1; j <= tableau->shared->n; j++) {
        if (sign_table_get_sign(&tableau->signs, 0, j) <= 0)
            continue;
        tableau_get_entry(cost, tableau, 0, j);
        if (mpq_cmp(cost, max_cost) > 0) {
            mpq_swap(cost, max_cost);
            best_column = j;
        }
    }
    mpq_clears(cost, max_cost, NULL);
    return best_column;
}

typedef struct {
    dictionary_t *dictionary;
    uint64_t remaining_pivots;
    context_t *context;
} simplex_run_t;

static bool run_simplex_on_tableau(tableau_t *tableau, void *user_data, pdist_error *error)
{
    simplex_run_t *run = user_data;
    for (uint32_t column; run->remaining_pivots-- && (column = find_max_cost_column(tableau));) {
        const uint32_t row =
            ratio_find_leaving_row(&tableau->signs, column, &(ratio_scope_t){0}).row;
        if (!row)
            break;
        if (!tableau_pivot(tableau, tableau, row, column, error) ||
            !context_poll(run->context, (size_t)tableau->signs.m * tableau->signs.n))
            return false;
    }
    return tableau_store(run->dictionary, tableau) && !context_has_error(run->context);
}

/* Runs at most `max_pivots` pivots of the lexicographic simplex method on a feasible
 * `dictionary`. */
static bool run_simplex(dictionary_t *dictionary, uint64_t max_pivots, context_t *context)
{
    return tableau_run_task(dictionary, run_simplex_on_tableau,
                            &(simplex_run_t){dictionary, max_pivots, context}, context,
                            &context->error);
}

/* Sets row 0 of `dictionary` to the objective `original` (a dictionary without constraint rows),
 * expressed in the current columns. */
static void restore_objective(dictionary_t *dictionary, const dictionary_t *original,
                              context_t *context)
{
    mpq_t product;
    mpq_init(product);
    mpq_set(dictionary_get_entry(dictionary, 0, 0), dictionary_get_entry(original, 0, 0));
    for (uint32_t j = 1; j <= dictionary->n; j++)
        mpq_set_ui(dictionary_get_entry(dictionary, 0, j), 0, 1);
    for (uint32_t k = 1; k <= original->n; k++) {
        mpq_srcptr cost = dictionary_get_entry(original, 0, k);
        uint32_t column = dictionary_find_column(dictionary, original->nonbasis[k]);
        if (column)
            mpq_add(dictionary_get_entry(dictionary, 0, column),
                    dictionary_get_entry(dictionary, 0, column), cost);
        uint32_t row = dictionary_find_row(dictionary, original->nonbasis[k]);
        for (uint32_t j = 0;
             row && j <= dictionary->n &&
             context_poll(context, rational_count_limbs(dictionary_get_entry(dictionary, row, j)));
             j++) {
            mpq_mul(product, cost, dictionary_get_entry(dictionary, row, j));
            mpq_add(dictionary_get_entry(dictionary, 0, j), dictionary_get_entry(dictionary, 0, j),
                    product);
        }
    }
    mpq_clear(product);
}

bool pivoting_run_phase_one(dictionary_t *dictionary, context_t *context)
{
    if (dictionary_is_feasible(dictionary) || dictionary_find_inconsistent_row(dictionary))
        return true;
    const dictionary_t objective_row = {0,
                                        dictionary->n,
                                        dictionary->max_variable,
                                        dictionary->basis,
                                        dictionary->nonbasis,
                                        dictionary->entries};
    dictionary_t *objective = dictionary_copy(&objective_row, &context->error);
    for (uint32_t j = 1; objective && j <= dictionary->n; j++)
        mpq_set_si(dictionary_get_entry(dictionary, 0, j), -1,
                   1); /* Minimize the sum of the nonbasic variables. */
    const bool ok = objective && dictionary_dualize(dictionary, &context->error) &&
                    run_simplex(dictionary, UINT64_MAX, context) &&
                    dictionary_dualize(dictionary, &context->error);
    if (ok)
        restore_objective(dictionary, objective, context);
    dictionary_free(objective);
    return ok && !context_has_error(context);
}

/* Solves `dictionary`, but stops after `max_pivots` pivots in phase two. Returns false on
 * failure. */
static bool solve_with_pivot_limit(dictionary_t *dictionary, uint64_t max_pivots,
                                   context_t *context)
{
    if (!pivoting_run_phase_one(dictionary, context))
        return false;
    if (!dictionary_is_feasible(dictionary) || dictionary_is_dual_feasible(dictionary) ||
        dictionary_find_unbounded_column(dictionary))
        return true;
    return run_simplex(dictionary, max_pivots, context);
}

bool pivoting_solve_dictionary(dictionary_t *dictionary, context_t *context)
{
    return solve_with_pivot_limit(dictionary, UINT64_MAX, context);
}

bool pivoting_find_feasible_basis(dictionary_t *dictionary, const pdist_program *program,
                                  bool is_dual, context_t *context)
{
    return program->matroid ? matroid_run_phase_one(dictionary, program->matroid, is_dual, context)
                            : pivoting_run_phase_one(dictionary, context);
}

pdist_status pivoting_compute_status(dictionary_t *dictionary, const pdist_program *program,
                                     uint64_t max_pivots, context_t *context)
{
    if (program->matroid)
        return matroid_compute_status(dictionary, program->matroid, context);
    return solve_with_pivot_limit(dictionary, max_pivots, context)
               ? dictionary_get_status(dictionary)
               : PDIST_UNDECIDED;
}
