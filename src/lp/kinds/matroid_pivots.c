#include "lp/kinds/matroid_pivots.h"

#include <string.h>

static void pivot_signs(dictionary_t *dictionary, uint32_t row, uint32_t column,
                        const matroid_program_t *program, bool is_dual)
{
    pdist_var leaving = dictionary->basis[row];
    dictionary->basis[row] = dictionary->nonbasis[column];
    dictionary->nonbasis[column] = leaving;
    matroid_fill_dictionary(dictionary, program, is_dual);
}

static void pivot_primal(dictionary_t *dictionary, uint32_t row, uint32_t column,
                         const void *program)
{
    pivot_signs(dictionary, row, column, program, false);
}

bool matroid_move_to_basis(matroid_program_t *program, const bool *is_nonbasic)
{
    for (int is_dual = 0; is_dual < 2;
         is_dual++) { /* The stored results apply only to the old basis. */
        dictionary_free(program->phase_one_results[is_dual]);
        program->phase_one_results[is_dual] = NULL;
    }
    program->is_start_implied = true;
    return dictionary_move_to_basis_with(program->dictionary, is_nonbasic, pivot_primal, program);
}

/* Returns the row with the smallest label among those with a negative entry in `column`, or 0. */
static uint32_t find_min_negative_row(const dictionary_t *dictionary, uint32_t column)
{
    uint32_t row = 0;
    for (uint32_t i = 1; i <= dictionary->m; i++)
        if (mpq_sgn(dictionary_get_entry(dictionary, i, column)) < 0 &&
            (!row || dictionary->basis[i] < dictionary->basis[row]))
            row = i;
    return row;
}

/* Returns the column with the smallest label among those with a positive entry in `row`, or 0. */
static uint32_t find_min_positive_column(const dictionary_t *dictionary, uint32_t row)
{
    uint32_t column = 0;
    for (uint32_t j = 1; j <= dictionary->n; j++)
        if (mpq_sgn(dictionary_get_entry(dictionary, row, j)) > 0 &&
            (!column || dictionary->nonbasis[j] < dictionary->nonbasis[column]))
            column = j;
    return column;
}

/* Runs the least-index criss-cross method. If `uses_objective` is false, `PDIST_OPTIMAL` means
 * feasible. Returns `PDIST_UNDECIDED` if `context` has an error. */
static pdist_status run_criss_cross(dictionary_t *dictionary, const matroid_program_t *program,
                                    bool is_dual, bool uses_objective, context_t *context)
{
    while (context_poll(context, (size_t)dictionary->m * dictionary->n)) {
        uint32_t row = find_min_negative_row(dictionary, 0),
                 column = uses_objective ? find_min_positive_column(dictionary, 0) : 0;
        if (!row && !column)
            return PDIST_OPTIMAL;
        if (row && (!column || dictionary->basis[row] < dictionary->nonbasis[column]))
            column = find_min_positive_column(dictionary, row);
        else
            row = find_min_negative_row(dictionary, column);
        if (!row || !column)
            return row ? PDIST_INFEASIBLE : PDIST_DUAL_INFEASIBLE;
        pivot_signs(dictionary, row, column, program, is_dual);
    }
    return PDIST_UNDECIDED;
}

bool matroid_has_phase_one_result(const matroid_program_t *program, bool is_dual,
                                  bool is_contracted)
{
    return program->phase_one_results[is_dual] && !(is_dual && is_contracted);
}

bool matroid_run_phase_one(dictionary_t *dictionary, const matroid_program_t *program, bool is_dual,
                           context_t *context)
{
    const dictionary_t *phase_one_result = program->phase_one_results[is_dual];
    if (!matroid_has_phase_one_result(program, is_dual,
                                      dictionary->m + dictionary->n <
                                          program->dictionary->m + program->dictionary->n))
        return run_criss_cross(dictionary, program, is_dual, false, context) != PDIST_UNDECIDED;
    memcpy(dictionary->basis, phase_one_result->basis, (dictionary->m + 1) * sizeof(pdist_var));
    memcpy(dictionary->nonbasis, phase_one_result->nonbasis,
           (dictionary->n + 1) * sizeof(pdist_var));
    return matroid_fill_dictionary(dictionary, program, is_dual);
}

pdist_status matroid_compute_status(dictionary_t *dictionary, const matroid_program_t *program,
                                    context_t *context)
{
    pdist_status status = run_criss_cross(dictionary, program, false, true, context);
    if (status != PDIST_DUAL_INFEASIBLE)
        return status;
    status = run_criss_cross(dictionary, program, false, false, context);
    return status == PDIST_OPTIMAL ? PDIST_UNBOUNDED : status;
}
