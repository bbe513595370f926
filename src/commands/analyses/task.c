#include "commands/analyses/task.h"

#include "analysis/analysis.h"
#include <pdist/binding.h>
#include <stdlib.h>

static bool set_shadow_costs(pdist_analysis *analysis, const rule_config_t *config,
                             pdist_error *error)
{
    if (!config->shadow)
        return true;
    mpq_srcptr *costs = allocate_zeroed(config->shadow_size, sizeof(mpq_srcptr), error);
    for (size_t k = 0; costs && k < config->shadow_size; k++)
        costs[k] = config->shadow[k];
    const bool ok = costs && pdist_analysis_set_shadow(analysis, costs, config->shadow_size, error);
    free(costs);
    return ok;
}

pdist_analysis *task_create_analysis(const analysis_settings_t *settings,
                                     const pdist_program *program, size_t rule_index,
                                     pdist_error *error)
{
    const rule_config_t *config = &settings->rules.configs[rule_index];
    pdist_analysis *analysis = pdist_analysis_new(program, config->rule, error);
    bool ok = analysis != NULL;
    for (size_t i = 0; ok && i < settings->contracted_count; i++)
        ok = pdist_analysis_contract(analysis, settings->contracted[i], error);
    if (ok && pdist_analysis_set_inner(analysis, config->inner, error) &&
        pdist_analysis_set_sample_size(analysis, config->sample_size, error) &&
        pdist_analysis_set_dual(analysis, config->is_dual, error) &&
        set_shadow_costs(analysis, config, error) &&
        pdist_analysis_set_engine(analysis, settings->engine, error) &&
        pdist_analysis_set_ties(analysis, rule_config_resolve_ties(config, settings->ties),
                                error) &&
        pdist_analysis_set_unit(analysis, settings->counted_event, error)) {
        pdist_analysis_set_context(analysis, config->user_data);
        return analysis;
    }
    pdist_analysis_free(analysis);
    return NULL;
}

static void clear_task(void *resource)
{
    analysis_task_t *task = resource;
    for (size_t k = 0; k < task->rule_count; k++) {
        pdist_result_free(task->owned_results[k]);
        pdist_analysis_free((pdist_analysis *)task->analyses[k]);
    }
}

analysis_task_t *task_create(report_t *report, const analysis_settings_t *settings,
                             pdist_error *error)
{
    analysis_task_t *task = report_attach_resource(report, sizeof *task, clear_task, error);
    if (!task)
        return NULL;
    *task = (analysis_task_t){.settings = settings,
                              .root = &report->root,
                              .error = error,
                              .view = settings->common.view,
                              .program = settings->program,
                              .names = settings->program->names,
                              .rule_count = settings->rules.count,
                              .configs = settings->rules.configs,
                              .labels = settings->rules.labels,
                              .unit_name = UNIT_NAMES[settings->counted_event]};
    for (size_t k = 0; k < task->rule_count; k++) {
        pdist_analysis *analysis = task_create_analysis(settings, task->program, k, error);
        if (!analysis)
            return NULL;
        pdist_analysis_set_seed(analysis, settings->common.seed);
        pdist_analysis_set_threads(analysis, settings->common.thread_count);
        pdist_analysis_set_budget(analysis, settings->common.budget);
        task->analyses[k] = analysis;
    }
    return task;
}

const analysis_task_t *task_find_in_report(const report_t *report)
{
    return report_find_resource(report, clear_task);
}

bool task_set_result(analysis_task_t *task, pdist_result *result)
{
    task->results[0] = task->owned_results[0] = result;
    return result != NULL;
}

bool task_complete_result(analysis_task_t *task, size_t rule_index,
                          pdist_result *(*analyse)(const pdist_analysis *analysis,
                                                   pdist_error *error))
{
    if (pdist_result_outcome(task->results[rule_index]) != PDIST_TOO_MANY)
        return true;
    pdist_error error;
    pdist_result *result = analyse(task->analyses[rule_index], &error);
    if (!result && (error.kind != PDIST_ERROR_LIMIT || error.cause == PDIST_CAUSE_CANCELLED)) {
        *task->error = error;
        return false;
    }
    if (result && pdist_result_outcome(result) == PDIST_FINISHED) {
        pdist_result_free(task->owned_results[rule_index]);
        task->results[rule_index] = task->owned_results[rule_index] = result;
    } else {
        pdist_result_free(result);
    }
    return true;
}

size_t task_get_displayed_row_count(const analysis_task_t *task, report_view_t view,
                                    size_t row_count)
{
    const analysis_settings_t *settings = task->settings;
    const uint64_t max_rows = settings->most_probable_count ? settings->most_probable_count
                              : view & HUMAN_READABLE_VIEWS ? settings->max_displayed_rows
                                                            : 0;
    return max_rows && max_rows < row_count ? max_rows : row_count;
}

bool task_add_length_chart(const analysis_task_t *task, const pdist_stats *const *stats)
{
    length_chart_t chart = {.unit = task->unit_name};
    for (size_t k = 0; k < task->rule_count; k++) {
        if (!stats[k])
            continue;
        if (!pdist_stats_size(stats[k]))
            return task->view != VIEW_GRAPHIC ||
                   fail_without_lengths(task->owned_results[k] ? task->owned_results[k]
                                                               : task->results[k],
                                        task->labels[k], task->error);
        chart.labels[chart.rule_count] = task->labels[k];
        chart.stats[chart.rule_count++] = stats[k];
    }
    report_add_length_chart(task->root, chart);
    return true;
}
