#include "commands/beta.h"

#include "commands/beta_report.h"
#include "commands/witness_file.h"
#include "report/format.h"

#include <inttypes.h>

const shard_kind_t BETA_SHARD_KIND = {"beta", "table", SIZE_MAX};

static bool save_witnesses(const beta_context_t *self, const beta_table_t *table,
                           pdist_error *error)
{
    for (const beta_cell_t *cell = table->cells; cell < table->cells + table->cell_count; cell++) {
        const char *theorem_comment = format_string(
            self->root,
            "\nIt satisfies the Holt-Klee condition, so it is realizable by Mihalisin and Klee's "
            "theorem.%s",
            cell->l > 3 ? "\nThe realization is padded with columns that never improve." : "");
        const witness_file_t files[] = {
            {cell->dictionary_witness.program, cell->dictionary_witness.mean, "", "A witness", ""},
            {cell->polytope_witness.program, cell->polytope_witness.mean, "", "A witness",
             theorem_comment},
            {cell->worst_orientation, cell->abstract_mean, "-abstract",
             "The abstract orientation of maximum mean", ""}};
        for (size_t i = 0; i < sizeof files / sizeof *files; i++)
            if (!witness_file_save(self->root, self->settings, (size_t)(table - self->tables), cell,
                                   &files[i], error))
                return false;
    }
    return true;
}

/* Rewrites a time or memory limit error to state the number of finished cells, instead of the bases
 * visited across all small programs. */
static void rewrite_limit_error(beta_context_t *self)
{
    budget_t *budget = self->context.budget;
    pdist_error *error = &self->context.error;
    const pdist_cause cause = pdist_error_cause(error);
    if (cause != PDIST_CAUSE_TIME_LIMIT && cause != PDIST_CAUSE_MEMORY_LIMIT)
        return;
    atomic_store(&budget->basis_count, 0);
    atomic_store(&budget->state_count, 0);
    (cause == PDIST_CAUSE_TIME_LIMIT ? budget_report_time_limit
                                     : budget_report_memory_limit)(budget, error);
    size_t finished_count = 0;
    for (const beta_table_t *table = self->tables; table < self->tables + self->table_count;
         table++)
        for (size_t i = 0; i < table->cell_count; i++)
            finished_count += table->cells[i].status != CELL_UNFINISHED;
    error_append_message(error, " after %zu of %zu cells", finished_count,
                         self->table_count * self->tables->cell_count);
}

static void clear_beta_context(void *resource)
{
    beta_context_t *self = resource;
    for (size_t i = 0; i < self->table_count; i++)
        beta_table_clear(&self->tables[i]);
}

static beta_context_t *create_beta_context(report_t *report, const beta_settings_t *settings,
                                           pdist_error *error)
{
    beta_context_t *self = report_attach_resource(report, sizeof *self, clear_beta_context, error);
    if (!self)
        return NULL;
    self->settings = settings;
    self->root = &report->root;
    beta_plan_t plan = settings->plan;
    plan.search_settings.seed = settings->common.seed;
    plan.thread_count = settings->common.thread_count;
    context_init(&self->context, settings->common.budget);
    while (self->table_count < settings->rules.count && !context_has_error(&self->context)) {
        plan.choice = settings->rules.configs[self->table_count];
        beta_table_init(&self->tables[self->table_count++], &plan, &self->context);
    }
    return context_finish(&self->context, error) ? self : NULL;
}

bool beta_build_report(report_t *report, const beta_settings_t *settings, pdist_error *error)
{
    beta_context_t *self = create_beta_context(report, settings, error);
    if (!self)
        return false;
    bool ok = true;
    for (size_t i = 0; ok && i < self->table_count; i++)
        ok = beta_solver_prepare_cells(&self->tables[i], &self->context);
    for (size_t i = 0; ok && i < self->table_count; i++)
        ok = beta_solver_compute_cells(&self->tables[i], settings->shards, settings->shard_count,
                                       &self->context);
    if (!ok && self->context.error.kind != PDIST_ERROR_LIMIT)
        return context_finish(&self->context, error);
    rewrite_limit_error(self);
    beta_report_add_tables(self);
    bool is_saved = true;
    for (size_t i = 0; is_saved && settings->witness_directory && i < self->table_count; i++)
        is_saved = save_witnesses(self, &self->tables[i], error);
    report->is_partial = !is_saved || !context_finish(&self->context, error);
    return !report->is_partial;
}

static bool check_shardable_work(const beta_context_t *self, pdist_error *error)
{
    const beta_table_t *table = self->tables;
    if (table->unsupported_reason)
        return FAIL(error, PDIST_ERROR_INPUT, "--shard requires an enumeration, but %s %s",
                    beta_report_get_rule_label(self, table), table->unsupported_reason);
    bool has_enumerable_cell = false;
    for (size_t i = 0; i < table->cell_count; i++) {
        if (beta_table_should_enumerate(table, &table->cells[i]))
            return true;
        has_enumerable_cell |= beta_table_can_enumerate(table, &table->cells[i]);
    }
    return FAIL(error, PDIST_ERROR_INPUT,
                "--shard requires an enumeration, but no cell is enumerated%s",
                has_enumerable_cell ? " without --exhaustive" : "");
}

/* Formats `range` in the syntax of --k and --l. */
static const char *format_range(report_item_t *parent, index_range_t range)
{
    if (range.count == range.last - range.first + 1)
        return format_string(parent, "%u..%u", range.first, range.last);
    buffer_t *list = format_begin_string(parent);
    for (size_t i = 0; i < range.count; i++)
        buffer_printf(list, "%s%u", i ? "," : "", index_range_get_value(range, i));
    return format_end_string(parent);
}

bool beta_build_shard_report(report_t *report, const beta_settings_t *settings,
                             uint64_t shard_index, uint64_t shard_count, pdist_error *error)
{
    beta_context_t *self = create_beta_context(report, settings, error);
    if (!self || !check_shardable_work(self, error))
        return false;
    const beta_plan_t *plan = &self->tables->plan;
    const char *options = format_string(
        self->root, "--rule %s --k %s --l %s --tries %" PRIu64 " --seed %" PRIu64 "%s%s",
        beta_report_get_rule_label(self, self->tables), format_range(self->root, plan->k),
        format_range(self->root, plan->l), plan->search_settings.try_count,
        plan->search_settings.seed, plan->strongly_active ? " --strongly-active" : "",
        plan->is_exhaustive ? " --exhaustive" : "");
    buffer_t text = {0};
    shard_write_header(&text, &BETA_SHARD_KIND, options,
                       rule_list_format_built_in_names(self->root, &settings->rules), shard_index,
                       shard_count);
    beta_solver_write_shard(&text, self->tables, shard_index - 1, shard_count, &self->context);
    shard_write_footer(&text);
    report_add_verbatim(self->root, &text);
    return context_finish(&self->context, error);
}
