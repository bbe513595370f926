#include "lp/model/solution.h"

#include "base/numbers/rationals.h"
#include "lp/kinds/policy_evaluation.h"
#include "lp/tableau/tableau.h"

#include <stdlib.h>

void solution_free(solution_t *solution)
{
    if (!solution)
        return;
    if (solution->reduction) {
        const dictionary_t *full_dictionary = solution->reduction->full_dictionary;
        rationals_free(solution->point,
                       2 * (size_t)full_dictionary->n + full_dictionary->max_variable + 1);
    }
    reduction_free(solution->owned_reduction);
    mpq_clear(solution->value);
    free(solution->is_contracted);
    free(solution);
}

/* The full dictionary at the terminal basis. If `tableau` is not NULL, it provides the entries. */
typedef struct {
    const dictionary_t *dictionary;
    const tableau_t *tableau;
} final_dictionary_t;

static void read_entry(mpq_t value, final_dictionary_t source, uint32_t row, uint32_t column)
{
    if (source.tableau)
        tableau_get_entry(value, source.tableau, row, column);
    else
        mpq_set(value, dictionary_get_entry(source.dictionary, row, column));
}

/* Sets `values` to the model's columns as given by one `column` of `source`: the current point for
 * column 0, otherwise an edge direction. */
static void read_model_columns(mpq_t *values, const reduction_t *reduction,
                               final_dictionary_t source, uint32_t column)
{
    const dictionary_t *dictionary = source.dictionary;
    mpq_t bound;
    mpq_init(bound);
    for (uint32_t k = 1; k <= dictionary->max_variable; k++) {
        slack_t slack =
            reduction->slacks[k <= dictionary->n ? dictionary->nonbasis[k]
                                                 : dictionary->basis[k - dictionary->n]];
        const quantity_t *quantity = slack_get_quantity(reduction->model, slack);
        if (slack.is_row || (slack.side == BOUND_UPPER && quantity->has_bound[BOUND_LOWER]))
            continue;
        mpq_ptr value = values[slack.index];
        if (k > dictionary->n)
            read_entry(value, source, k - dictionary->n, column);
        else
            mpq_set_ui(value, k == column, 1);
        if (slack.side == BOUND_UPPER)
            mpq_neg(value, value);
        slack_get_bound(bound, reduction->model, slack);
        if (column == 0)
            mpq_add(value, value, bound);
    }
    mpq_clear(bound);
}

static void extract_solution(solution_t *solution, final_dictionary_t source,
                             const dictionary_t *terminal)
{
    const dictionary_t *dictionary = source.dictionary;
    uint32_t row = dictionary_find_inconsistent_row(terminal),
             column = dictionary_find_unbounded_column(terminal);
    solution->status = row ? PDIST_INFEASIBLE : column ? PDIST_UNBOUNDED : PDIST_OPTIMAL;
    if (row) {
        solution->certificate_variable = terminal->basis[row];
        row = dictionary_find_row(dictionary, solution->certificate_variable);
        mpq_set_ui(solution->multipliers[solution->certificate_variable], 1, 1);
    } else {
        read_model_columns(solution->point, solution->reduction, source, 0);
        read_entry(solution->value, source, 0, 0);
        if (solution->reduction->model->is_minimization)
            mpq_neg(solution->value, solution->value);
    }
    if (solution->status == PDIST_UNBOUNDED)
        read_model_columns(solution->ray, solution->reduction, source,
                           dictionary_find_column(dictionary, terminal->nonbasis[column]));
    for (uint32_t j = 1; solution->status != PDIST_UNBOUNDED && j <= dictionary->n; j++) {
        read_entry(solution->multipliers[dictionary->nonbasis[j]], source, row, j);
        mpq_neg(solution->multipliers[dictionary->nonbasis[j]],
                solution->multipliers[dictionary->nonbasis[j]]);
    }
}

/* Pivots `tableau` to the basis of `terminal`. Variables absent from `terminal` keep their
 * positions. */
static bool move_to_basis(tableau_t *tableau, const dictionary_t *terminal, pdist_error *error)
{
    const sign_table_t *signs = &tableau->signs;
    for (uint32_t j = 1; j <= signs->n; j++) {
        if (!dictionary_find_row(terminal, signs->nonbasis[j]))
            continue;
        uint32_t i = 1;
        while (i <= signs->m &&
               (!sign_table_get_sign(signs, i, j) || signs->basis[i] > terminal->max_variable ||
                dictionary_find_row(terminal, signs->basis[i])))
            i++;
        if (i > signs->m)
            return FAIL(error, PDIST_ERROR_INTERNAL, "the final basis is singular");
        if (!tableau_pivot(tableau, tableau, i, j, error))
            return false;
    }
    return true;
}

typedef struct {
    solution_t *solution;
    const dictionary_t *terminal;
} extraction_task_t;

static bool move_and_extract_solution(tableau_t *tableau, void *user_data, pdist_error *error)
{
    const extraction_task_t *task = user_data;
    if (!move_to_basis(tableau, task->terminal, error))
        return false;
    const sign_table_t *signs = &tableau->signs;
    const dictionary_t labels = {signs->m,     signs->n,        signs->max_variable,
                                 signs->basis, signs->nonbasis, NULL};
    extract_solution(task->solution, (final_dictionary_t){&labels, tableau}, task->terminal);
    return true;
}

/* Extracts the solution from the full dictionary at the basis of `terminal`. */
static bool extract_from_full_dictionary(solution_t *solution, const dictionary_t *terminal,
                                         pdist_error *error)
{
    const dictionary_t *full_dictionary = solution->reduction->full_dictionary;
    if (terminal->m != full_dictionary->m || terminal->n != full_dictionary->n)
        return tableau_run_task(full_dictionary, move_and_extract_solution,
                                &(extraction_task_t){solution, terminal}, solution->context, error);
    extract_solution(solution, (final_dictionary_t){terminal, NULL}, terminal);
    return true;
}

static bool allocate_vectors(solution_t *solution, const pdist_program *program, pdist_error *error)
{
    if (!program->reduction)
        solution->owned_reduction =
            reduction_create_from_dictionary(program->dictionary, program->names, error);
    solution->reduction = program->reduction ? program->reduction : solution->owned_reduction;
    if (!solution->reduction)
        return false;
    const dictionary_t *full_dictionary = solution->reduction->full_dictionary;
    solution->point =
        rationals_new(2 * (size_t)full_dictionary->n + full_dictionary->max_variable + 1, error);
    solution->is_contracted =
        solution->point ? allocate_zeroed(full_dictionary->max_variable + 1, sizeof(bool), error)
                        : NULL;
    if (!solution->is_contracted)
        return false;
    solution->ray = solution->point + full_dictionary->n;
    solution->multipliers = solution->ray + full_dictionary->n;
    return true;
}

/* Returns a solution of `program` with all numbers zero, or NULL on failure. */
static solution_t *allocate_solution(const pdist_program *program, context_t *context,
                                     pdist_error *error)
{
    solution_t *solution = allocate_zeroed(1, sizeof *solution, error);
    if (!solution)
        return NULL;
    mpq_init(solution->value);
    solution->context = context;
    if (allocate_vectors(solution, program, error))
        return solution;
    solution_free(solution);
    return NULL;
}

/* Returns `solution` if `is_filled` and its certificate is valid. Otherwise frees it and returns
 * NULL. */
static solution_t *finish_solution(solution_t *solution, bool is_filled, pdist_error *error)
{
    if (is_filled && solution_verify(solution, error)) {
        solution->context = NULL;
        return solution;
    }
    solution_free(solution);
    return NULL;
}

solution_t *solution_new(const pdist_program *program, const dictionary_t *terminal,
                         context_t *context, pdist_error *error)
{
    solution_t *solution = allocate_solution(program, context, error);
    if (!solution)
        return NULL;
    for (pdist_var v = 1; v <= terminal->max_variable; v++)
        solution->is_contracted[v] =
            !dictionary_find_row(terminal, v) && !dictionary_find_column(terminal, v);
    return finish_solution(solution, extract_from_full_dictionary(solution, terminal, error),
                           error);
}

/* The multiplier of an action is its negated reduced cost, and that of a balance equation is the
 * negated value of its state. */
static void extract_from_policy(solution_t *solution, const policy_evaluation_t *evaluation,
                                pdist_set variables)
{
    const reduction_t *reduction = solution->reduction;
    solution->status = PDIST_OPTIMAL;
    policy_evaluation_compute_objective_entry(solution->value, evaluation, PDIST_CONSTANT);
    if (reduction->model->is_minimization)
        mpq_neg(solution->value, solution->value);
    for (pdist_var v = 1; v <= reduction->full_dictionary->max_variable &&
                          context_poll(solution->context, rational_count_limbs(solution->value));
         v++) {
        const slack_t slack = reduction->slacks[v];
        if (slack.is_row)
            mpq_set(solution->multipliers[v], evaluation->values[slack.index]);
        else
            policy_evaluation_compute_objective_entry(solution->multipliers[v], evaluation, v);
        mpq_neg(solution->multipliers[v], solution->multipliers[v]);
        solution->is_contracted[v] = !slack.is_row && !pdist_set_has(variables, v);
    }
}

solution_t *solution_create_from_policy(const pdist_program *program, pdist_set basis,
                                        pdist_set variables, context_t *context)
{
    solution_t *solution = allocate_solution(program, context, &context->error);
    if (!solution)
        return NULL;
    policy_evaluation_t evaluation;
    if (policy_evaluation_init(&evaluation, program, basis, context) &&
        policy_evaluation_compute_fluxes(solution->point, &evaluation, context))
        extract_from_policy(solution, &evaluation, variables);
    policy_evaluation_clear(&evaluation);
    return finish_solution(solution, !context_has_error(context), &context->error);
}

/* Variables absent from the initial dictionary keep their positions. */
bool coordinates_init(coordinates_t *coordinates, const pdist_program *program, pdist_error *error)
{
    const dictionary_t *initial = program->dictionary;
    *coordinates = (coordinates_t){program->reduction, .column_count = initial->n};
    if (!coordinates->reduction)
        coordinates->reduction = coordinates->owned_reduction =
            reduction_create_from_dictionary(initial, program->names, error);
    dictionary_t *dictionary = coordinates->reduction
                                   ? dictionary_copy(coordinates->reduction->full_dictionary, error)
                                   : NULL;
    bool *is_nonbasic =
        dictionary ? allocate_zeroed(dictionary->max_variable + 1, sizeof *is_nonbasic, error)
                   : NULL;
    coordinates->coordinate_count = dictionary ? dictionary->n : 0;
    coordinates->coefficients =
        is_nonbasic ? rationals_new((size_t)coordinates->coordinate_count * (initial->n + 1), error)
                    : NULL;
    for (pdist_var v = 1; coordinates->coefficients && v <= dictionary->max_variable; v++)
        is_nonbasic[v] =
            dictionary_find_column(v <= initial->max_variable ? initial : dictionary, v) != 0;
    const bool ok = coordinates->coefficients &&
                    (dictionary_move_to_basis(dictionary, is_nonbasic) ||
                     FAIL(error, PDIST_ERROR_INTERNAL, "the specified basis is singular"));
    for (uint32_t j = 0; ok && j <= initial->n; j++)
        read_model_columns(coordinates->coefficients + (size_t)j * coordinates->coordinate_count,
                           coordinates->reduction, (final_dictionary_t){dictionary, NULL},
                           j ? dictionary_find_column(dictionary, initial->nonbasis[j]) : 0);
    free(is_nonbasic);
    dictionary_free(dictionary);
    return ok;
}

void coordinates_clear(coordinates_t *coordinates)
{
    if (coordinates->coefficients)
        rationals_free(coordinates->coefficients,
                       (size_t)coordinates->coordinate_count * (coordinates->column_count + 1));
    reduction_free(coordinates->owned_reduction);
}

const char *coordinates_get_name(const coordinates_t *coordinates, uint32_t index)
{
    return coordinates->reduction->model->columns.list.items[index].name;
}

void coordinates_compute_value(mpq_t value, const coordinates_t *coordinates, uint32_t index,
                               mpq_srcptr column_values)
{
    mpq_t term;
    mpq_init(term);
    mpq_set(value, coordinates->coefficients[index]);
    for (size_t j = 0; j < coordinates->column_count; j++) {
        mpq_srcptr factor =
            coordinates->coefficients[(j + 1) * coordinates->coordinate_count + index];
        if (mpq_sgn(factor)) {
            mpq_mul(term, factor, column_values + j);
            mpq_add(value, value, term);
        }
    }
    mpq_clear(term);
}
