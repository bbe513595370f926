#include "commands/sweep_report.h"

#include "commands/analyses/outcome.h"
#include "commands/sweep_plot.h"
#include "commands/sweep_verdict.h"
#include "lp/kinds/matroid_pivots.h"

#include <inttypes.h>
#include <math.h>

enum {
    ERROR_DIGITS = 3
};

/* Indexed by sweep_outcome_t. */
static const struct {
    const char *key;
    const char *missing_mean_text; /* displayed instead of the mean */
    warning_cause_t cause;
} OUTCOME_DESCRIPTORS[] = {
    [SWEEP_EXACT] = {.key = "exact"},
    [SWEEP_SAMPLED] = {.key = "sampled"},
    [SWEEP_TIME_LIMIT] = {"time-limit", "time limit", WARNING_OMITTED},
    [SWEEP_MEMORY_LIMIT] = {"memory-limit", "memory limit", WARNING_OMITTED},
    [SWEEP_NO_START] = {"no-start", "no feasible start", WARNING_NO_START},
    [SWEEP_NONTERMINATING] = {"may-never-end", "may never end", WARNING_NONTERMINATING},
    [SWEEP_REJECTED] = {"refused", "refused", WARNING_OMITTED},
};

static const struct {
    const char *key;
    const char *message;
    warning_cause_t cause;
} WARNING_DESCRIPTORS[SWEEP_WARNING_COUNT] = {
    [SWEEP_WARNING_FIRST_PHASE] =
        {"first_phase", "the start comes from a first phase, whose pivots are not counted",
         WARNING_START},
    [SWEEP_WARNING_TERMINAL_START] = {"start_is_terminal", "the start is already terminal",
                                      WARNING_TERMINAL_START},
    [SWEEP_WARNING_TIES_BROKEN] = {"ties_broken", "ties in the ratio test were broken ",
                                   WARNING_TIES},
    [SWEEP_WARNING_UNBOUNDED] = {"unbounded", "the program is unbounded", WARNING_STATUS},
    [SWEEP_WARNING_INFEASIBLE] = {"infeasible", "the program is infeasible", WARNING_STATUS},
    [SWEEP_WARNING_MAY_BE_INFINITE] = {"mean_may_be_infinite", INFINITE_MEAN_WARNING,
                                       WARNING_NONTERMINATING},
};

static bool is_random_family(const sweep_context_t *self)
{
    return self->settings->family_config.family && family_is_random(&self->settings->family_config);
}

/* Returns whether each line is a size equal to both m and n. */
static bool has_square_sizes(const sweep_grid_t *grid)
{
    for (const sweep_line_t *line = grid->lines; line < grid->lines + grid->line_count; line++)
        if (line->path || line->m != line->n || line->size[0] != line->m ||
            line->size[1] != line->n)
            return false;
    return true;
}

static void add_line_columns(report_item_t *row, const sweep_context_t *self, size_t index)
{
    const sweep_line_t *line = &self->grid.lines[index];
    const char *column_name = line->path ? "file" : "size";
    report_add_text(row, column_name, column_name, self->line_names[index])->alignment =
        line->path ? ALIGN_LEFT : ALIGN_RIGHT;
    if (row->owner->view == VIEW_LATEX && has_square_sizes(&self->grid))
        return;
    report_set_formula("m", report_add_count(row, "m", "m", line->m));
    report_set_formula("n", report_add_count(row, "n", "n", line->n));
}

static void add_standard_error_cell(report_item_t *row, const sweep_cell_t *cell)
{
    mpq_t standard_error;
    mpq_init(standard_error);
    mpq_set_d(standard_error, cell->has_standard_error ? sweep_cell_get_standard_error(cell) : 0);
    report_add_numeral(row, NULL, "standard error",
                       cell->has_standard_error ? format_decimal(row, standard_error, ERROR_DIGITS)
                                                : NULL);
    mpq_clear(standard_error);
}

static void add_cell_values(report_item_t *row, const sweep_context_t *self,
                            const sweep_cell_t *cell)
{
    const bool is_sampled = cell->outcome == SWEEP_SAMPLED;
    const double standard_error = sweep_cell_get_standard_error(cell);
    mpq_srcptr exact_mean = cell->outcome == SWEEP_EXACT ? cell->mean : NULL;
    report_add_rational(row, "mean", "mean", exact_mean);
    report_add_rounded(row, "mean_rounded", "mean, rounded", exact_mean);
    report_add_text(row, "outcome", "outcome", OUTCOME_DESCRIPTORS[cell->outcome].key);
    report_add_bool(row, "sampled", NULL, is_sampled);
    if (is_sampled)
        report_add_count(row, "runs", NULL, self->settings->sample_run_count);
    report_add_rounded(row, is_sampled ? "sample_mean" : NULL, "sample mean",
                       is_sampled ? cell->mean : NULL);
    add_standard_error_cell(row, cell);
    if (is_sampled || cell->has_standard_error)
        report_add_numeral(row, "standard_error", NULL,
                           isfinite(standard_error) ? format_string(row, "%.6g", standard_error)
                                                    : NULL);
    if (!sweep_cell_has_mean(cell) && is_random_family(self))
        report_add_count(row, "seed", NULL, self->seed + cell->failed_program_index);
    if (cell->outcome == SWEEP_REJECTED)
        report_add_text(row, "reason", NULL, cell->rejection_error->message);
    for (int warning = 0; warning < SWEEP_WARNING_COUNT; warning++)
        if (cell->warning_counts[warning])
            report_add_bool(row, WARNING_DESCRIPTORS[warning].key, NULL, true);
}

/* Writes the machine-readable table: one row per cell. */
static void write_cells(report_item_t *table, const void *user_data)
{
    const sweep_context_t *self = user_data;
    const sweep_grid_t *grid = &self->grid;
    for (size_t i = 0; i < sweep_grid_count_cells(grid); i++) {
        report_item_t *row = report_add_row(table);
        report_add_text(row, "rule", "rule", self->labels[i % grid->rule_count]);
        add_line_columns(row, self, i / grid->rule_count);
        add_cell_values(row, self, sweep_grid_get_cell(grid, i));
        if (self->settings->reference_expression)
            report_add_rounded(row, "against", "against, rounded",
                               grid->lines[i / grid->rule_count].reference_bound.low);
        if (self->settings->averages_all_starts)
            report_add_text(row, NULL, "starts", "all");
    }
}

/* Adds `value`, which may be NULL, as a decimal. LaTeX marks each inexact decimal, and the other
 * views mark the header. `is_exact` is false if `value` is itself an approximation. */
static report_item_t *add_decimal_cell(report_item_t *row, const char *label, mpq_srcptr value,
                                       bool is_exact)
{
    if (row->owner->view != VIEW_LATEX)
        return report_add_rounded(row, NULL, format_string(row, "%s, rounded", label), value);
    if (!value)
        return report_add_none(row, NULL, label, NULL);
    is_exact &= buffer_add_decimal(format_begin_string(row), value, DISPLAY_DIGITS);
    const char *digits = format_end_string(row);
    return report_add_numeral(row, NULL, label,
                              format_string(row, "%s%s", is_exact ? "" : "~", digits));
}

static void add_mean_cell(report_item_t *row, const char *rule_label, const sweep_cell_t *cell,
                          bool is_rounded)
{
    mpq_srcptr exact_mean = cell->outcome == SWEEP_EXACT ? cell->mean : NULL;
    report_set_none_reason(
        cell->outcome == SWEEP_SAMPLED
            ? format_string(row, "sampled: %s", format_decimal(row, cell->mean, DISPLAY_DIGITS))
            : OUTCOME_DESCRIPTORS[cell->outcome].missing_mean_text,
        is_rounded ? add_decimal_cell(row, rule_label, exact_mean, true)
                   : report_add_rational(row, NULL, rule_label, exact_mean));
}

/* Writes the human-readable table: one column per rule, rounded if any of its fractions is long. */
static void write_lines(report_item_t *table, const void *user_data)
{
    const sweep_context_t *self = user_data;
    const sweep_grid_t *grid = &self->grid;
    const bool lacks_title = table->owner->view == VIEW_LATEX;
    const char *label_suffix =
        lacks_title && self->settings->averages_all_starts ? ", all starts" : "";
    bool is_rounded[MAX_RULES] = {0}, has_standard_errors[MAX_RULES] = {0};
    for (size_t i = 0; i < sweep_grid_count_cells(grid); i++) {
        const sweep_cell_t *cell = sweep_grid_get_cell(grid, i);
        is_rounded[i % grid->rule_count] |=
            cell->outcome == SWEEP_EXACT && is_long_fraction(cell->mean);
        has_standard_errors[i % grid->rule_count] |= cell->has_standard_error;
    }
    for (size_t i = 0; i < grid->line_count; i++) {
        const sweep_line_t *line = &grid->lines[i];
        report_item_t *row = report_add_row(table);
        add_line_columns(row, self, i);
        for (size_t k = 0; k < grid->rule_count; k++) {
            add_mean_cell(row, format_join_strings(row, self->labels[k], "", label_suffix),
                          &line->cells[k], is_rounded[k]);
            if (has_standard_errors[k])
                add_standard_error_cell(row, &line->cells[k]);
        }
        if (self->settings->reference_expression)
            report_set_formula(self->settings->reference_expression,
                               add_decimal_cell(row, self->settings->reference_expression,
                                                line->reference_bound.low,
                                                line->reference_bound.is_exact));
    }
}

typedef bool cell_predicate_t(const sweep_cell_t *cell, int expected);

static bool has_outcome(const sweep_cell_t *cell, int expected)
{
    return cell->outcome == (sweep_outcome_t)expected;
}

static bool has_warning(const sweep_cell_t *cell, int warning)
{
    return cell->warning_counts[warning] > 0;
}

/* Lists the lines whose cell for `rule_index` satisfies `predicate`. Consecutive sizes form a
 * range, as in "3, 5 to 9". */
static const char *format_matching_lines(const sweep_context_t *self, size_t rule_index,
                                         cell_predicate_t *predicate, int expected)
{
    const sweep_grid_t *grid = &self->grid;
    buffer_t *out = format_begin_string(self->root);
    for (size_t i = 0; i < grid->line_count; i++) {
        if (!predicate(&grid->lines[i].cells[rule_index], expected))
            continue;
        buffer_printf(out, "%s%s", out->size ? ", " : "", self->line_names[i]);
        size_t last_index = i;
        while (!grid->lines->path && last_index + 1 < grid->line_count &&
               predicate(&grid->lines[last_index + 1].cells[rule_index], expected))
            last_index++;
        if (last_index - i >= 2)
            buffer_printf(out, " to %s", self->line_names[i = last_index]);
    }
    return format_end_string(self->root);
}

static void add_inline_warning(const sweep_context_t *self, warning_cause_t cause, const char *text)
{
    report_set_warning_inline(VIEW_DOCUMENT | TABLE_VIEWS | VIEW_WARNINGS,
                              report_add_warning(self->root, cause, "%s", text));
}

/* Adds a warning such as "MESSAGE: msw at size 12 to 14; kalai at size 14" if any cell satisfies
 * `predicate`. */
static void warn_matching_cells(const sweep_context_t *self, warning_cause_t cause,
                                const char *message, cell_predicate_t *predicate, int expected)
{
    const sweep_grid_t *grid = &self->grid;
    bool is_same_for_all_rules = grid->rule_count > 1;
    for (size_t i = 0; i < sweep_grid_count_cells(grid); i++)
        is_same_for_all_rules &= predicate(sweep_grid_get_cell(grid, i), expected) ==
                                 predicate(grid->lines[i / grid->rule_count].cells, expected);
    const char *locations = "";
    for (size_t rule_index = 0; rule_index < (is_same_for_all_rules ? 1 : grid->rule_count);
         rule_index++) {
        const char *lines = format_matching_lines(self, rule_index, predicate, expected);
        if (*lines)
            locations =
                format_string(self->root, "%s%s%s %s %s", locations, *locations ? "; " : "",
                              is_same_for_all_rules ? "every rule" : self->labels[rule_index],
                              grid->lines->path ? "on" : "at size", lines);
    }
    if (*locations)
        add_inline_warning(self, cause, format_join_strings(self->root, message, ": ", locations));
}

static void warn_sign_phase_one(const sweep_context_t *self)
{
    const sweep_grid_t *grid = &self->grid;
    bool is_recorded = true;
    for (size_t i = 0; grid->lines->path && i < sweep_grid_count_cells(grid); i++) {
        const matroid_program_t *matroid = self->settings->programs[i / grid->rule_count]->matroid;
        const bool is_dual = self->settings->analysis.rules.configs[i % grid->rule_count].is_dual;
        is_recorded &= !matroid ||
                       !has_warning(sweep_grid_get_cell(grid, i), SWEEP_WARNING_FIRST_PHASE) ||
                       matroid_has_phase_one_result(matroid, is_dual, false);
    }
    if (!is_recorded)
        report_set_warning_inline(
            ALL_VIEWS, report_add_warning(self->root, WARNING_START, "%s", SIGN_PHASE_ONE_WARNING));
}

static void add_warnings(const sweep_context_t *self)
{
    report_item_t *root = self->root;
    const uint64_t sample_run_count = self->settings->sample_run_count;
    const bool has_multiple_programs = self->grid.program_count > 1;
    if (has_multiple_programs)
        add_inline_warning(self, WARNING_SAMPLED,
                           format_string(root,
                                         "each value is the average over %" PRIu64
                                         " programs, so it is an estimate for the family",
                                         self->grid.program_count));
    warn_matching_cells(self, WARNING_SAMPLED,
                        format_string(root, "sampled from %" PRIu64 " run%s%s, not exact",
                                      sample_run_count, sample_run_count > 1 ? "s" : "",
                                      has_multiple_programs ? " on each program" : ""),
                        has_outcome, SWEEP_SAMPLED);
    for (int outcome = SWEEP_TIME_LIMIT; outcome <= SWEEP_REJECTED; outcome++)
        warn_matching_cells(self, OUTCOME_DESCRIPTORS[outcome].cause,
                            format_string(root, "no mean (%s%s)",
                                          OUTCOME_DESCRIPTORS[outcome].missing_mean_text,
                                          has_multiple_programs ? ", for some seed" : ""),
                            has_outcome, outcome);
    const analysis_settings_t *analysis = &self->settings->analysis;
    const char *ties =
        rule_describe_ties(analysis->rules.configs, analysis->rules.count, analysis->ties);
    for (int warning = 0; warning < SWEEP_WARNING_COUNT; warning++)
        warn_matching_cells(self, WARNING_DESCRIPTORS[warning].cause,
                            format_string(root, "%s%s%s",
                                          has_multiple_programs ? "for some seed, " : "",
                                          WARNING_DESCRIPTORS[warning].message,
                                          warning == SWEEP_WARNING_TIES_BROKEN ? ties : ""),
                            has_warning, warning);
    warn_sign_phase_one(self);
}

static void warn_zero_columns(const sweep_context_t *self)
{
    const sweep_grid_t *grid = &self->grid;
    for (size_t rule_index = 0; rule_index < grid->rule_count; rule_index++) {
        bool has_mean = false, is_positive = false;
        for (size_t i = 0; i < grid->line_count; i++) {
            const sweep_cell_t *cell = &grid->lines[i].cells[rule_index];
            has_mean |= sweep_cell_has_mean(cell);
            is_positive |= sweep_cell_has_mean(cell) && mpq_sgn(cell->mean) > 0;
        }
        if (has_mean && !is_positive)
            rule_warn_nothing_counted(self->root, self->labels[rule_index],
                                      self->settings->analysis.counted_event);
    }
}

void sweep_report_add_tables(const sweep_context_t *self)
{
    report_item_t *root = self->root;
    const sweep_settings_t *settings = self->settings;
    const char *unit_name = UNIT_NAMES[settings->analysis.counted_event], *family_name = NULL;
    const char *title = format_string(root, "Mean number of %s", unit_name);
    if (settings->family_config.family) {
        family_name = format_join_strings(root, settings->family_config.family->name, "",
                                          family_format_options(root, &settings->family_config));
        title = format_join_strings(root, title, " on ", family_name);
    }
    if (is_random_family(self) && settings->seed_count == 1)
        title = format_string(root, "%s, seed %" PRIu64, title, self->seed);
    else if (is_random_family(self))
        title = format_string(root, "%s, seeds %" PRIu64 " to %" PRIu64, title, self->seed,
                              self->seed + settings->seed_count - 1);
    if (settings->averages_all_starts)
        title = format_join_strings(root, title, ", ", "averaged over all starts");
    warn_zero_columns(self);
    report_add_message(root, "%s", title);
    report_add_text(root, "family", NULL, family_name);
    report_add_text(root, "count", NULL, unit_name);
    report_add_count(root, "seed", NULL, self->seed);
    report_add_count(root, "seeds", NULL, settings->seed_count);
    report_add_text(root, "degenerate", NULL,
                    rule_get_ties_name(settings->analysis.rules.configs,
                                       settings->analysis.rules.count, settings->analysis.ties));
    report_add_text(root, "against", NULL, settings->reference_expression);
    if (settings->averages_all_starts)
        report_add_bool(root, "all_starts", NULL, true);
    report_restrict_views(HUMAN_READABLE_VIEWS, report_add_table(root, NULL, "", write_lines, self))
        ->has_custom_rounding = true;
    report_restrict_views(VIEW_CSV | VIEW_DATA,
                          report_add_table(root, "values", "", write_cells, self))
        ->has_custom_rounding = true;
    if (settings->reference_expression)
        sweep_verdict_add_to_report(self);
    add_warnings(self);
    sweep_plot_add_to_report(root, settings, &self->grid, title, self->line_names);
}
