#include "bounds/beta/lower_bound.h"

#include "analysis/mean/mean.h"
#include "bounds/beta/products.h"
#include "lp/kinds/polytope_check.h"
#include "polytope/holt_klee.h"
#include "polytope/oriented_program.h"
#include "search/approximate_means.h"
#include "search/decimal_rounding.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* Limits the cost of analyzing one candidate. Memory use is deterministic, unlike time. */
    MAX_CANDIDATE_BYTES = 32 << 20
};

void beta_witness_init(beta_witness_t *witness)
{
    witness->program = NULL;
    mpq_init(witness->mean);
}

void beta_witness_clear(beta_witness_t *witness)
{
    pdist_program_free(witness->program);
    mpq_clear(witness->mean);
}

static bool has_mean_at_least(const beta_witness_t *witness, mpq_srcptr mean)
{
    return witness->program && mpq_cmp(witness->mean, mean) >= 0;
}

bool lower_bound_is_at_least(const lower_bound_t *bound, mpq_srcptr mean)
{
    return has_mean_at_least(bound->dictionary_witness, mean);
}

static bool has_zero_entry(graph_t *graph, uint32_t vertex, bool should_check_costs)
{
    const pdist_set columns = graph_get_nonbasis(graph, vertex),
                    rows = graph_get_basis(graph, vertex);
    bool is_zero = false;
    PDIST_FOR_EACH (row, rows)
        is_zero |= graph_get_entry_sign(graph, vertex, row, PDIST_CONSTANT) == 0;
    PDIST_FOR_EACH (column, columns)
        is_zero |=
            should_check_costs && graph_get_entry_sign(graph, vertex, PDIST_OBJECTIVE, column) == 0;
    return is_zero;
}

/* Returns whether the upper bounds of the cell cover `dictionary`. Only the enumeration requires
 * nonzero reduced costs. */
static bool is_covered_program(const beta_parameters_t *parameters, const dictionary_t *dictionary,
                               context_t *context)
{
    const bool may_have_enumeration = !oriented_program_get_unsupported_reason(&parameters->choice);
    graph_t graph;
    bool has_tie,
        ok = graph_init(&graph, context, dictionary, VIEW_FULL_PROGRAM) &&
             graph_enumerate_bases(&graph, &has_tie) &&
             beta_parameters_admits_start(
                 parameters, dictionary->m,
                 pdist_set_size(graph_make_set(&graph, graph_get_vertex(&graph, 0)->improving)));
    for (uint32_t v = 0; ok && v < graph.vertices.count; v++)
        ok = !graph_get_vertex(&graph, v)->unbounded &&
             !has_zero_entry(&graph, v, may_have_enumeration);
    graph_clear(&graph);
    return ok && !context_has_error(context);
}

/* Returns a copy of `dictionary` with the cell's size, or NULL on failure. Added rows never leave
 * the basis, and added columns never improve. Labels are preserved only if the rule may depend on
 * them. */
static dictionary_t *pad_dictionary(const dictionary_t *dictionary,
                                    const beta_parameters_t *parameters, pdist_error *error)
{
    dictionary_t *padded =
        dictionary_new(beta_parameters_get_row_count(parameters), parameters->l, error);
    if (!padded)
        return NULL;
    for (uint32_t i = 0; i <= dictionary->m; i++)
        for (uint32_t j = 0; j <= dictionary->n; j++)
            mpq_set(dictionary_get_entry(padded, i, j), dictionary_get_entry(dictionary, i, j));
    for (uint32_t i = dictionary->m + 1; i <= padded->m; i++)
        mpq_set_si(dictionary_get_entry(padded, i, 0), 1, 1);
    for (uint32_t j = dictionary->n + 1; j <= padded->n; j++)
        mpq_set_si(dictionary_get_entry(padded, 0, j), -1, 1);
    if (parameters->choice.rule->flags & PDIST_RULE_SYMMETRIC ||
        dictionary_has_default_labels(dictionary))
        return padded;
    pdist_var last_variable = dictionary->max_variable;
    for (uint32_t j = 1; j <= padded->n; j++)
        padded->nonbasis[j] = j <= dictionary->n ? dictionary->nonbasis[j] : ++last_variable;
    for (uint32_t i = 1; i <= padded->m; i++)
        padded->basis[i] = i <= dictionary->m ? dictionary->basis[i] : ++last_variable;
    return padded;
}

/* Initializes `candidate_budget` within the remaining limits of `parent_budget`. */
static void init_candidate_budget(budget_t *candidate_budget, const budget_t *parent_budget)
{
    const size_t capacity = parent_budget->max_bytes - atomic_load(&parent_budget->reserved_bytes);
    budget_init(candidate_budget,
                parent_budget->max_bytes && capacity < MAX_CANDIDATE_BYTES ? capacity + 1
                                                                           : MAX_CANDIDATE_BYTES,
                parent_budget->timeout_ms);
    candidate_budget->start_time_ms = parent_budget->start_time_ms;
    candidate_budget->parent = parent_budget;
}

static bool compute_mean(mpq_t *mean, const pdist_program *program, rule_config_t choice,
                         context_t *context)
{
    budget_t candidate_budget;
    init_candidate_budget(&candidate_budget, context->budget);
    const pdist_analysis analysis = {.program = program,
                                     .rule_config = choice,
                                     .thread_count = 1,
                                     .shared_budget = &candidate_budget};
    workspace_t workspace;
    pdist_error error;
    const bool has_mean =
        workspace_open(&workspace, &analysis) && mean_compute_from_starts(mean, 1, &workspace);
    if (workspace_close(&workspace, &error))
        return has_mean;
    if (pdist_error_cause(&error) != PDIST_CAUSE_MEMORY_LIMIT)
        context->error = error;
    else if (candidate_budget.max_bytes != MAX_CANDIDATE_BYTES)
        budget_report_memory_limit(context->budget, &context->error);
    return false;
}

/* Sets `witness` to `program`, and takes ownership of it. */
static void replace_witness(beta_witness_t *witness, pdist_program *program, mpq_srcptr mean,
                            witness_method_t method)
{
    pdist_program_free(witness->program);
    witness->program = program;
    witness->method = method;
    mpq_set(witness->mean, mean);
}

static void update_dictionary_witness(lower_bound_t *bound, const dictionary_t *dictionary,
                                      mpq_srcptr mean, witness_method_t method)
{
    pdist_error *error = &bound->context->error;
    if (!lower_bound_is_at_least(bound, mean))
        replace_witness(bound->dictionary_witness,
                        program_create_from_dictionary(
                            pad_dictionary(dictionary, bound->parameters, error), NULL, error),
                        mean, method);
}

/* Stores `program` as the polytope witness if it improves `bound`. Takes ownership of `program`,
 * which may be NULL. */
static void update_polytope_witness(lower_bound_t *bound, pdist_program *program)
{
    mpq_t mean;
    mpq_init(mean);
    if (program && compute_mean(&mean, program, bound->parameters->choice, bound->context) &&
        !lower_bound_is_at_least(bound, mean) && !has_mean_at_least(bound->polytope_witness, mean))
        replace_witness(bound->polytope_witness, program, mean, WITNESS_POLYTOPE);
    else
        pdist_program_free(program);
    mpq_clear(mean);
}

/* Sets `mean` to the mean of `dictionary`, padded to the cell's size. Returns false if
 * `lower_bound_submit_dictionary` must ignore `dictionary`. */
static bool analyze_dictionary(mpq_t *mean, const lower_bound_t *bound,
                               const dictionary_t *dictionary)
{
    const beta_parameters_t *parameters = bound->parameters;
    pdist_error *error = &bound->context->error;
    if (!dictionary || context_has_error(bound->context) ||
        dictionary->m > beta_parameters_get_row_count(parameters) ||
        dictionary->n > parameters->l || !dictionary_is_feasible(dictionary) ||
        !is_covered_program(parameters, dictionary, bound->context))
        return false;
    /* For a rule with products, padding does not change the mean. */
    pdist_program *program = program_create_from_dictionary(
        bound->products ? dictionary_copy(dictionary, error)
                        : pad_dictionary(dictionary, parameters, error),
        NULL, error);
    const bool has_mean =
        program && compute_mean(mean, program, parameters->choice, bound->context);
    pdist_program_free(program);
    return has_mean;
}

static bool has_integer_entries(const dictionary_t *dictionary)
{
    for (size_t i = 0; i < (size_t)(dictionary->m + 1) * (dictionary->n + 1); i++)
        if (mpz_cmp_ui(mpq_denref(dictionary->entries[i]), 1) != 0)
            return false;
    return true;
}

/* Returns the rounding of `dictionary` with the fewest significant digits that is covered and has
 * the same `mean`, or NULL if there is none. */
static dictionary_t *find_shortest_rounding(const lower_bound_t *bound,
                                            const dictionary_t *dictionary, mpq_srcptr mean)
{
    dictionary_t *rounded = NULL;
    mpq_t rounded_mean;
    mpq_init(rounded_mean);
    for (uint32_t digit_count = 1; !rounded && digit_count <= DBL_DIG; digit_count++) {
        rounded =
            decimal_rounding_create_dictionary(dictionary, digit_count, &bound->context->error);
        if (!analyze_dictionary(&rounded_mean, bound, rounded) || !mpq_equal(rounded_mean, mean)) {
            dictionary_free(rounded);
            rounded = NULL;
        }
    }
    mpq_clear(rounded_mean);
    return rounded;
}

void lower_bound_submit_dictionary(lower_bound_t *bound, const dictionary_t *dictionary,
                                   witness_method_t method)
{
    mpq_t mean;
    mpq_init(mean);
    if (analyze_dictionary(&mean, bound, dictionary)) {
        dictionary_t *rounded = method == WITNESS_ANNEALED && !has_integer_entries(dictionary)
                                    ? find_shortest_rounding(bound, dictionary, mean)
                                    : NULL;
        const dictionary_t *witness = rounded ? rounded : dictionary;
        if (bound->products)
            product_table_add_factor(bound->products, witness, mean, method);
        update_dictionary_witness(bound, witness, mean, method);
        dictionary_free(rounded);
    }
    mpq_clear(mean);
}

void lower_bound_submit_analyzed(lower_bound_t *bound, const dictionary_t *dictionary,
                                 mpq_srcptr mean, witness_method_t method)
{
    if (dictionary && !context_has_error(bound->context) &&
        dictionary->m <= beta_parameters_get_unrestricted_row_count(bound->parameters) &&
        dictionary->n <= bound->parameters->l)
        update_dictionary_witness(bound, dictionary, mean, method);
}

/* For the rules that `approximate_means_supports_rule` accepts, columns that never improve do not
 * change the mean. */
bool lower_bound_accepts_polytopes(const beta_parameters_t *parameters)
{
    return !oriented_program_get_unsupported_reason(&parameters->choice) &&
           (parameters->l == 3 ||
            (parameters->l > 3 && approximate_means_supports_rule(&parameters->choice)));
}

/* Links `polytope` and returns whether it is realizable. An acyclic orientation with one sink per
 * face implies a polytope; see docs/beta-proofs.md. */
static bool is_realizable(polytope_t *polytope, pdist_error *error)
{
    polytope_validation_error_t validation_error;
    uint32_t cycle_vertex;
    return polytope_link_vertices(&validation_error, polytope, error) &&
           validation_error.kind == POLYTOPE_VALID &&
           polytope_validate(&validation_error, &cycle_vertex, polytope, error) &&
           validation_error.kind == POLYTOPE_VALID && cycle_vertex == NO_CYCLE &&
           holt_klee_check_3_polytope(polytope);
}

void lower_bound_submit_polytope(lower_bound_t *bound, const polytope_t *polytope)
{
    const beta_parameters_t *parameters = bound->parameters;
    pdist_error *error = &bound->context->error;
    const uint32_t facet_count = beta_parameters_get_row_count(parameters) + 3;
    if (!polytope || context_has_error(bound->context) ||
        !lower_bound_accepts_polytopes(parameters) || polytope->facet_count > facet_count ||
        !beta_parameters_admits_start(parameters, polytope->facet_count - 3,
                                      bits_count_ones(polytope->outgoing[polytope->start])))
        return;
    polytope_t *padded = polytope_new(3, facet_count, polytope->vertex_count, error);
    if (!padded)
        return;
    memcpy(padded->facets, polytope->facets, sizeof *polytope->facets * 3 * polytope->vertex_count);
    memcpy(padded->outgoing, polytope->outgoing,
           sizeof *polytope->outgoing * polytope->vertex_count);
    padded->start = polytope->start;
    if (is_realizable(padded, error))
        update_polytope_witness(bound, program_create_from_polytope(padded, NULL, error));
    else
        free(padded);
}
