#include "engine/rule/coordinates.h"

typedef struct {
    graph_t *graph;
    uint32_t vertex;
    pdist_var column;
} direction_t;

/* Sets `rate` for any variable of the graph. The rate of a contracted variable is 0. */
static void compute_variable_rate(mpq_t rate, const direction_t *direction, pdist_var variable)
{
    graph_t *graph = direction->graph;
    if (!pdist_set_has(graph->variables, variable) ||
        pdist_set_has(graph_get_nonbasis(graph, direction->vertex), variable) ||
        !graph_get_entry(rate, graph, direction->vertex, variable, direction->column))
        mpq_set_ui(rate, variable == direction->column, 1);
}

/* Sets `rate` for a slack that the reduction removed: 0 if it is nonbasic, otherwise the
 * combination of the rates of the retained columns in its row. */
static void compute_dropped_slack_rate(mpq_t rate, const direction_t *direction,
                                       const pdist_program *program, pdist_var variable)
{
    const dictionary_t *full = program->reduction->full_dictionary;
    const uint32_t row = dictionary_find_row(full, variable);
    mpq_t term;
    mpq_init(term);
    mpq_set_ui(rate, 0, 1);
    for (uint32_t j = 1; row && j <= full->n; j++) {
        if (full->nonbasis[j] > program->dictionary->max_variable ||
            !mpq_sgn(dictionary_get_entry(full, row, j)))
            continue;
        compute_variable_rate(term, direction, full->nonbasis[j]);
        mpq_mul(term, term, dictionary_get_entry(full, row, j));
        mpq_add(rate, rate, term);
    }
    mpq_clear(term);
}

/* Sets `rate` for model column `index` from one of its slacks, negated for an upper-bound slack. */
static void compute_model_column_rate(mpq_t rate, const direction_t *direction,
                                      const pdist_program *program, uint32_t index)
{
    const slack_t *slacks = program->reduction->slacks;
    pdist_var variable = 1;
    while (slacks[variable].is_row || slacks[variable].index != index)
        variable++;
    if (variable <= program->dictionary->max_variable)
        compute_variable_rate(rate, direction, variable);
    else
        compute_dropped_slack_rate(rate, direction, program, variable);
    if (slacks[variable].side == BOUND_UPPER)
        mpq_neg(rate, rate);
}

uint32_t coordinates_get_count(const pdist_program *program, bool is_dual)
{
    const dictionary_t *input = program->dictionary;
    if (!input || is_dual)
        return input ? input->m : 0;
    if (program->mdp)
        return input->max_variable;
    return program->reduction ? (uint32_t)program->reduction->model->columns.list.count : input->n;
}

static void compute_coordinate_rate(mpq_t rate, const direction_t *direction,
                                    const run_settings_t *settings, uint32_t index)
{
    const pdist_program *program = settings->program;
    if (settings->rule_config.is_dual)
        compute_variable_rate(rate, direction, program->dictionary->basis[index + 1]);
    else if (program->mdp)
        compute_variable_rate(rate, direction, index + 1);
    else if (program->reduction)
        compute_model_column_rate(rate, direction, program, index);
    else
        compute_variable_rate(rate, direction, program->dictionary->nonbasis[index + 1]);
}

void coordinates_compute_shadow_cost(mpq_t cost, graph_t *graph, const run_settings_t *settings,
                                     uint32_t vertex, pdist_var column)
{
    const direction_t direction = {graph, vertex, column};
    const rule_config_t *choice = &settings->rule_config;
    mpq_t rate;
    mpq_init(rate);
    mpq_set_ui(cost, 0, 1);
    if (choice->shadow) {
        for (uint32_t k = 0; k < choice->shadow_size; k++) {
            compute_coordinate_rate(rate, &direction, settings, k);
            mpq_mul(rate, rate, choice->shadow[k]);
            mpq_add(cost, cost, rate);
        }
    } else {
        const pdist_set start = graph_get_nonbasis(graph, 0);
        PDIST_FOR_EACH (variable, pdist_set_without(start, ARTIFICIAL_VARIABLE)) {
            compute_variable_rate(rate, &direction, variable);
            mpq_sub(cost, cost, rate);
        }
    }
    mpq_clear(rate);
}

/* Public rule interface */

/* Validates `column` by reading its reduced cost, which performs all checks that a rate
 * requires. */
static bool validate_edge_column(mpq_t scratch, pdist_run *run, pdist_basis d, pdist_var column)
{
    pdist_entry(scratch, run, d, PDIST_OBJECTIVE, column);
    if (!run_is_stopped(run) && column == PDIST_CONSTANT)
        run_report_error(run, "passes the constant column as the column of an edge");
    mpq_set_ui(scratch, 1, 1); /* nonzero, so that the rule can divide by it */
    return !run_is_stopped(run);
}

uint32_t pdist_coordinate_count(const pdist_run *run)
{
    return run->settings.program
               ? coordinates_get_count(run->settings.program, run->settings.rule_config.is_dual)
               : 0;
}

void pdist_coordinate_rate(mpq_t rate, pdist_run *run, pdist_basis d, uint32_t index,
                           pdist_var column)
{
    if (!validate_edge_column(rate, run, d, column))
        return;
    if (index < pdist_coordinate_count(run))
        compute_coordinate_rate(rate, &(direction_t){run->graph, d.vertex, column}, &run->settings,
                                index);
    else
        run_report_error(
            run, "queries invalid coordinate %u: expected 0 <= index < coordinate count (%u)",
            index, pdist_coordinate_count(run));
}

void pdist_shadow_cost(mpq_t cost, pdist_run *run, pdist_basis d, pdist_var column)
{
    if (!validate_edge_column(cost, run, d, column))
        return;
    if (rule_config_accepts_shadow(&run->settings.rule_config))
        coordinates_compute_shadow_cost(cost, run->graph, &run->settings, d.vertex, column);
    else
        RUN_REPORT_MISSING_FLAG(run, "reads the shadow objective without the flag ", TAKES_SHADOW,
                                takes_shadow);
}
