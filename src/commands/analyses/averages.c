#include "commands/analyses/averages.h"

#include "analysis/analysis.h"
#include "bounds/recurrences/average_case.h"
#include "commands/analyses/outcome.h"
#include "commands/analyses/stats.h"

const char *const SIGN_MODEL_NAMES[] = {"rsi", "si", "esi", NULL};

typedef struct {
    const analysis_task_t *task;
    start_average_t average;
} start_average_context_t;

static const char *format_start(report_item_t *parent, const start_average_context_t *self,
                                size_t index)
{
    const pdist_program *program = self->task->program;
    const start_mean_t *start = &self->average.worst_starts[index];
    if (program_get_oracle_level(program) == ORACLE_EDGES)
        return format_basis(parent, program, NULL, 0, start->input_vertex);
    return format_string(
        parent, "nonbasis: %s",
        format_variables(parent, program->names, start->nonbasis, self->average.nonbasis_size));
}

/* Writes one row per start. In VIEW_DOCUMENT the rounded mean precedes the exact one, so that long
 * fractions do not displace it. */
static void write_starts(report_item_t *table, const void *user_data)
{
    const start_average_context_t *self = user_data;
    const size_t start_count = self->average.worst_count,
                 displayed_count =
                     task_get_displayed_row_count(self->task, table->owner->view, start_count);
    for (size_t i = 0;
         i < displayed_count + (displayed_count < start_count) && report_needs_rows(table); i++) {
        report_item_t *row = report_add_row(table);
        mpq_srcptr mean = i < displayed_count ? self->average.worst_starts[i].mean : NULL;
        report_add_text(
            row, "start", "start",
            mean ? format_start(row, self, i)
                 : format_string(row, "%zu more, left out", start_count - displayed_count));
        report_restrict_views(VIEW_DOCUMENT, report_add_rounded(row, NULL, "mean, rounded", mean));
        report_add_rational(row, "mean", "mean", mean);
    }
}

static void clear_start_average_context(void *resource)
{
    start_average_clear(&((start_average_context_t *)resource)->average);
}

bool stats_build_starts_report(report_t *report, const analysis_settings_t *settings,
                               bool should_list_starts, pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    start_average_context_t *self =
        task ? report_attach_resource(report, sizeof *self, clear_start_average_context, error)
             : NULL;
    if (!self || !task_set_result(task, compute_start_average(&self->average,
                                                              should_list_starts ? SIZE_MAX : 1,
                                                              task->analyses[0], error)))
        return false;
    self->task = task;
    task->has_multiple_starts = true;
    if (!outcome_has_statistics(task))
        return outcome_report_missing_statistics(task);
    stats_warn_if_zero_mean(task, self->average.worst_starts->mean);
    outcome_add_warnings(task);
    stats_add_rule_and_unit(task);
    report_add_count(task->root, "starts", "starting vertices", self->average.start_count);
    report_add_rational(task->root, "mean", "average mean", pdist_result_mean(task->results[0]));
    report_add_rational(task->root, "worst", "worst mean", self->average.worst_starts->mean);
    report_add_text(task->root, "worst_start", "a worst start", format_start(task->root, self, 0));
    outcome_add_data(task);
    if (should_list_starts)
        report_add_table(task->root, "vertices", "", write_starts, self);
    return true;
}

bool averages_add_cells(report_item_t *row, analysis_task_t *task, size_t rule_index)
{
    start_average_context_t self = {.task = task};
    const pdist_result *result = task->results[rule_index] = task->owned_results[rule_index] =
        compute_start_average(&self.average, 1, task->analyses[rule_index], task->error);
    if (result) {
        const start_mean_t *worst_start =
            pdist_result_mean(result) ? self.average.worst_starts : NULL;
        report_keep_value_if(worst_start, report_add_count(row, "starts", "starting vertices",
                                                           self.average.start_count));
        stats_add_mean_cell(row, task, rule_index, "average mean");
        report_add_rational(row, "worst", "worst mean", worst_start ? worst_start->mean : NULL);
        report_add_text(row, "worst_start", "a worst start",
                        worst_start ? format_start(row, &self, 0) : NULL);
    }
    start_average_clear(&self.average);
    return result != NULL;
}

static void add_sign_model(const analysis_task_t *task, const sign_average_t *average,
                           sign_model_t model)
{
    report_add_text(task->root, "model", "model", SIGN_MODEL_NAMES[model]);
    report_add_count(task->root, "instances", "instances", average->instance_count);
}

static void add_nonterminating_instance(const analysis_task_t *task, const sign_average_t *average,
                                        sign_model_t model)
{
    const dictionary_t *dictionary = task->program->dictionary;
    const char *flipped_names = "";
    for (uint32_t k = 0; k < dictionary->m + dictionary->n; k++) {
        const pdist_var *variable = k < dictionary->m
                                        ? &dictionary->basis[k + 1]
                                        : &dictionary->nonbasis[k - dictionary->m + 1];
        if (average->cycle_flips >> k & 1)
            flipped_names =
                format_join_strings(task->root, flipped_names, ", ",
                                    format_variables(task->root, task->names, variable, 1));
    }
    outcome_begin_nontermination_report(task, 0);
    add_sign_model(task, average, model);
    report_add_text(task->root, "flipped", "flipped for this cycle",
                    *flipped_names ? flipped_names : "none");
    outcome_end_nontermination_report(task);
}

/* Sets `regularity` for the dictionary that the rule runs on, which is the dual for a dual rule.
 * Returns false on failure. */
static bool compute_regularity(regularity_t *regularity, const analysis_task_t *task,
                               sign_model_t model)
{
    context_t context;
    context_init(&context, task->settings->common.budget);
    const dictionary_t *dictionary = task->program->dictionary;
    dictionary_t *dual =
        task->configs->is_dual ? dictionary_create_dual(dictionary, &context.error) : NULL;
    if (!context_has_error(&context))
        check_regularity(regularity, dual ? dual : dictionary, model, &context);
    dictionary_free(dual);
    return context_finish(&context, task->error);
}

static bool add_sign_average(const analysis_task_t *task, const sign_average_t *average,
                             sign_model_t model)
{
    report_item_t *root = task->root;
    regularity_t regularity = WEAKLY_REGULAR;
    if (!compute_regularity(&regularity, task, model))
        return false;
    mpq_t bound_value;
    mpq_init(bound_value);
    average_bound_t bound = {0};
    if (task->settings->counted_event == PDIST_EVENT_PIVOT)
        bound = average_case_compute_bound(bound_value, task->configs, model,
                                           task->program->dictionary);
    if (regularity != WEAKLY_REGULAR)
        report_add_warning(
            root, WARNING_ASSUMPTION,
            "the program violates Adler, Karp and Shamir's regularity condition (%s), so their "
            "bounds need not hold",
            regularity == NOT_VERTEX_DISTINCT ? "two bases have the same vertex"
                                              : "a parametric path is not unique");
    stats_warn_if_zero_mean(task, average->max_mean);
    if (bound.caveat)
        report_add_warning(root, WARNING_ASSUMPTION, "%s", bound.caveat);
    outcome_add_warnings(task);
    stats_add_rule_and_unit(task);
    add_sign_model(task, average, model);
    report_add_rational(root, "mean", "average mean", pdist_result_mean(task->results[0]));
    report_add_rational(root, "worst", "worst mean", average->max_mean);
    if (analysis_is_simplex(task->analyses[0]))
        report_add_count(root, "not_started", "instances with no feasible start, counted as 0",
                         average->no_start_count);
    if (bound.formula)
        report_set_formula(bound.formula,
                           report_add_text(root, "bound_formula", "bound of Adler, Karp and Shamir",
                                           bound.formula));
    if (bound.has_value)
        report_add_rational(root, "bound", "value of the bound", bound_value);
    mpq_clear(bound_value);
    report_add_bool(root, "regular", NULL, regularity == WEAKLY_REGULAR);
    outcome_add_data(task);
    return true;
}

bool stats_build_signs_report(report_t *report, const analysis_settings_t *settings,
                              sign_model_t model, pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    sign_average_t average;
    mpq_init(average.max_mean);
    bool ok = task && task_set_result(
                          task, compute_sign_average(&average, task->analyses[0], model, error));
    if (ok && pdist_result_cycle(task->results[0]))
        add_nonterminating_instance(task, &average, model);
    else
        ok = ok && add_sign_average(task, &average, model);
    mpq_clear(average.max_mean);
    return ok;
}
