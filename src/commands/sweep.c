#include "commands/sweep.h"

#include "bounds/sweep/reference.h"
#include "bounds/sweep/runner.h"
#include "commands/analyses/task.h"
#include "commands/sweep_report.h"
#include "report/format.h"

#include <inttypes.h>

static pdist_program *get_line_program(const void *user_data, size_t line_index,
                                       uint64_t program_index, pdist_error *error)
{
    const sweep_context_t *self = user_data;
    const sweep_settings_t *settings = self->settings;
    if (settings->progress_callback)
        settings->progress_callback(settings->user_data);
    return settings->family_config.family
               ? family_generate_program(&settings->family_config, settings->sizes[line_index],
                                         self->seed + program_index, error)
               : settings->programs[line_index];
}

static pdist_analysis *create_analysis(const void *user_data, const pdist_program *program,
                                       size_t rule_index, pdist_error *error)
{
    return task_create_analysis(&((const sweep_context_t *)user_data)->settings->analysis, program,
                                rule_index, error);
}

/* Sets the size and name of line `index`. Generating one program here also rejects an invalid size
 * before the computation starts. */
static bool init_line(sweep_context_t *self, size_t index, pdist_error *error)
{
    const sweep_settings_t *settings = self->settings;
    sweep_line_t *line = &self->grid.lines[index];
    pdist_program *program = get_line_program(self, index, 0, error);
    if (!program)
        return false;
    line->m = pdist_program_rows(program);
    line->n = pdist_program_columns(program);
    family_size_t size = {line->m, line->n};
    buffer_t *name = format_begin_string(self->root);
    if (settings->family_config.family) {
        pdist_program_free(program);
        size = settings->sizes[index];
        buffer_printf(name, "%u", size.m);
        if (size.n != size.m)
            buffer_printf(name, "x%u", size.n);
    } else {
        text_add_printable(name, line->path = settings->paths[index]);
    }
    line->size[0] = size.m;
    line->size[1] = size.n;
    self->line_names[index] = format_end_string(self->root);
    return true;
}

/* Evaluates the reference formula, if there is one, and compares it with the current means. The
 * time limit does not include the time already spent on the cells. */
static bool evaluate_reference(sweep_context_t *self, pdist_error *error)
{
    const sweep_settings_t *settings = self->settings;
    const budget_t *total_budget = settings->analysis.common.budget;
    budget_t budget;
    budget_init(&budget, total_budget->max_bytes, total_budget->timeout_ms);
    budget.parent = total_budget;
    context_t context;
    context_init(&context, &budget);
    if (settings->reference_expression)
        sweep_reference_evaluate_bound(
            &self->grid, SPELL_OPTION(settings->analysis.common.speller, "against", NULL),
            settings->reference_expression, &context);
    return context_finish(&context, error);
}

static bool compute_grid(sweep_context_t *self, pdist_error *error)
{
    const sweep_settings_t *settings = self->settings;
    const common_settings_t *common = &settings->analysis.common;
    if (settings->seed_count - 1 > UINT64_MAX - self->seed)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "seed %" PRIu64 " with %" PRIu64 " seeds exceeds the maximum seed, 2^64 - 1",
                    self->seed, settings->seed_count);
    self->line_names = (const char **)report_allocate_array(self->root, settings->line_count,
                                                            sizeof *self->line_names);
    bool ok = report_check_error(self->root->owner, error) &&
              sweep_grid_init(&self->grid, settings->line_count, settings->analysis.rules.count,
                              settings->seed_count, error);
    for (size_t i = settings->line_count; ok && i-- > 0;)
        ok = init_line(self, i, error);
    const sweep_plan_t plan = {get_line_program,
                               settings->family_config.family ? pdist_program_free : NULL,
                               create_analysis,
                               self,
                               settings->sample_run_count,
                               self->seed,
                               common->thread_count,
                               settings->averages_all_starts};
    /* The first evaluation rejects an invalid formula before the computation starts. */
    return ok && evaluate_reference(self, error) &&
           sweep_runner_compute_cells(&self->grid, &plan, common->budget, error) &&
           evaluate_reference(self, error);
}

/* Returns false, with the reason for the first rejected cell, if any cell was rejected. */
static bool check_rejected_cells(const sweep_context_t *self, pdist_error *error)
{
    const sweep_grid_t *grid = &self->grid;
    for (size_t i = 0; i < sweep_grid_count_cells(grid); i++) {
        const sweep_cell_t *cell = sweep_grid_get_cell(grid, i);
        if (cell->outcome == SWEEP_REJECTED)
            return FAIL(error, PDIST_ERROR_INPUT, "%s%s%s: %s", grid->lines->path ? "" : "size ",
                        self->line_names[i / grid->rule_count],
                        grid->program_count > 1
                            ? format_string(self->root, ", seed %" PRIu64,
                                            self->seed + cell->failed_program_index)
                            : "",
                        cell->rejection_error->message);
    }
    return true;
}

static bool check_limits(const sweep_context_t *self, pdist_error *error)
{
    const size_t time_limit_count = sweep_grid_count_outcome(&self->grid, SWEEP_TIME_LIMIT),
                 memory_limit_count = sweep_grid_count_outcome(&self->grid, SWEEP_MEMORY_LIMIT);
    if (!time_limit_count && !memory_limit_count)
        return true;
    (time_limit_count ? budget_report_time_limit
                      : budget_report_memory_limit)(self->settings->analysis.common.budget, error);
    error_append_message(error, " in %zu of %zu cells",
                         time_limit_count ? time_limit_count : memory_limit_count,
                         sweep_grid_count_cells(&self->grid));
    return false;
}

static void clear_sweep_context(void *resource)
{
    sweep_grid_clear(&((sweep_context_t *)resource)->grid);
}

bool sweep_build_report(report_t *report, const sweep_settings_t *settings, pdist_error *error)
{
    sweep_context_t *self =
        report_attach_resource(report, sizeof *self, clear_sweep_context, error);
    if (!self)
        return false;
    *self = (sweep_context_t){settings, settings->analysis.rules.labels,
                              settings->analysis.common.seed, .root = &report->root};
    if (!compute_grid(self, error))
        return false;
    sweep_report_add_tables(self);
    const bool ok = check_rejected_cells(self, error) && check_limits(self, error);
    report->is_partial = !ok && sweep_grid_count_outcome(&self->grid, SWEEP_REJECTED) <
                                    sweep_grid_count_cells(&self->grid);
    return ok;
}
