#include "commands/beta_report.h"

#include "bounds/beta/recurrence_bound.h"
#include "commands/beta_plot.h"
#include "commands/bound_items.h"
#include "commands/program_file.h"
#include "polytope/oriented_program.h"
#include "report/format.h"

#include <math.h>

enum {
    BAND_WIDTH = 16
};

static const char NONDEGENERATE_PROGRAMS[] = "nondegenerate programs";

static const char *const WITNESS_METHOD_NAMES[] = {
    [WITNESS_FAMILY] = "family",   [WITNESS_REALIZED] = "realized", [WITNESS_ANNEALED] = "annealed",
    [WITNESS_CLIMBED] = "climbed", [WITNESS_POLYTOPE] = "polytope", [WITNESS_PRODUCT] = "product",
};
static const char *const PROOF_NAMES[] = {
    [PROOF_ENUMERATION] = "listing",     [PROOF_VERTEX_COUNT] = "vertices",
    [PROOF_FIRST_PIVOT] = "first-pivot", [PROOF_LEMMA_6] = "lemma-6",
    [PROOF_LEMMA_9] = "lemma-9",
};

static const char *get_lower_bound_method(const beta_cell_t *cell)
{
    return beta_cell_get_lower_bound(cell)
               ? WITNESS_METHOD_NAMES[beta_cell_get_best_witness(cell)->method]
               : NULL;
}

/* Returns whether the intervals of `table` also cover programs with a zero reduced cost. The vertex
 * bound allows them, and so do the witnesses of a rule that reads numbers. */
static bool covers_zero_reduced_costs(const beta_table_t *table)
{
    return table->has_vertex_bound && oriented_program_get_unsupported_reason(&table->plan.choice);
}

/* Returns the class of programs whose maximum mean lies in the intervals of `table`, or NULL if the
 * rule has no upper bound. */
static const char *get_covered_programs(const beta_table_t *table)
{
    if (covers_zero_reduced_costs(table))
        return NONDEGENERATE_PROGRAMS;
    return table->has_vertex_bound ? COVERED_PROGRAMS : NULL;
}

static void add_interval(report_item_t *row, const beta_cell_t *cell)
{
    static const char *const status_names[] = {
        [CELL_UNFINISHED] = "unfinished",
        [CELL_LOWER_ONLY] = "lower bound only",
        [CELL_OPEN] = "open",
        [CELL_EXACT] = "exact",
    };
    report_add_rational(row, "at_least", "at_least", beta_cell_get_lower_bound(cell));
    report_add_rational(row, "at_most", "at_most", beta_cell_get_upper_bound(cell));
    report_add_bool(row, "exact", "exact", cell->status == CELL_EXACT)->text =
        cell->status == CELL_EXACT ? "true" : "false";
    report_add_text(row, "status", "status", status_names[cell->status]);
    report_add_text(row, "at_least_method", "at_least_method", get_lower_bound_method(cell));
    report_add_text(row, "at_most_method", "at_most_method", PROOF_NAMES[cell->proof]);
}

static void add_enumeration_values(report_item_t *row, const beta_cell_t *cell)
{
    report_add_rational(row, "holt_klee", "holt_klee", beta_cell_get_holt_klee_mean(cell));
    report_add_rational(row, "abstract", "abstract", beta_cell_get_abstract_mean(cell));
    report_keep_value_if(cell->worst_orientation,
                         report_add_count(row, "spheres", NULL, cell->sphere_count));
    report_keep_value_if(cell->worst_orientation,
                         report_add_count(row, "orientations", NULL, cell->orientation_count));
}

/* Adds the values of `cell` to `row`. If `rule_label` is not NULL, adds it as a column. */
static void add_cell_values(report_item_t *row, const beta_table_t *table, const beta_cell_t *cell,
                            const char *rule_label)
{
    report_add_count(row, "k", "k", cell->k);
    report_add_count(row, "l", "l", cell->l);
    add_interval(row, cell);
    add_enumeration_values(row, cell);
    report_add_rational(row, "recurrence", "recurrence", beta_cell_get_recurrence_value(cell));
    if (rule_label)
        report_add_text(row, NULL, "rule", rule_label);
    if (table->plan.reference_expression)
        bound_items_add_verdict(row, "holds", "holds", cell->verdict);
    report_add_text(row, "upper_covers", "upper_covers",
                    recurrence_bound_covers_all_nondegenerate(table, cell)
                        ? NONDEGENERATE_PROGRAMS
                        : get_covered_programs(table));
    if (table->plan.reference_expression && row->owner->view == VIEW_DATA)
        bound_items_add_enclosure(row, "bound", &cell->reference_value);
    program_file_add_data(row, FILE_DIC, cell->dictionary_witness.program);
    report_item_t *polytope_data = report_add_item(
        row, cell->polytope_witness.program ? ITEM_RECORD : ITEM_NONE, "polytope", NULL);
    if (cell->polytope_witness.program) {
        report_add_text(polytope_data, "rests_on", NULL, "Mihalisin and Klee's theorem");
        program_file_add_data(polytope_data, FILE_OSP, cell->polytope_witness.program);
    }
}

static void write_data(report_item_t *rows, const void *user_data)
{
    const beta_table_t *table = user_data;
    for (size_t i = 0; i < table->cell_count; i++)
        add_cell_values(report_add_row(rows), table, &table->cells[i], NULL);
}

static void write_csv_rows(report_item_t *rows, const void *user_data)
{
    const beta_context_t *self = user_data;
    for (size_t i = 0; i < self->tables->cell_count; i++)
        for (const beta_table_t *table = self->tables; table < self->tables + self->table_count;
             table++)
            add_cell_values(report_add_row(rows), table, &table->cells[i],
                            self->table_count > 1 ? beta_report_get_rule_label(self, table) : NULL);
}

/* Returns log10(1 + `value`), or 0 if `value` is NULL. */
static double compute_band_position(mpq_srcptr value)
{
    return value ? log10(1 + mpq_get_d(value)) : 0;
}

static const char *format_band(report_item_t *parent, const beta_cell_t *cell, double max_position)
{
    if (!beta_cell_get_lower_bound(cell) && !beta_cell_get_upper_bound(cell))
        return "";
    const double scale = max_position > 0 ? (BAND_WIDTH - 1) / max_position : 0;
    const size_t low =
        (size_t)lround(scale * compute_band_position(beta_cell_get_lower_bound(cell)));
    const size_t high = beta_cell_get_upper_bound(cell)
                            ? (size_t)lround(scale * compute_band_position(cell->upper_bound))
                            : low;
    buffer_t *band = format_begin_string(parent);
    buffer_add_repeated(band, '.', low);
    if (beta_cell_has_equal_bounds(cell) || !beta_cell_get_upper_bound(cell))
        buffer_add_char(band, beta_cell_get_upper_bound(cell) ? '*' : '>');
    else
        buffer_add_repeated(band, '=', high - low + 1);
    return format_end_string(parent);
}

static report_item_t *begin_row(report_item_t *rows, const beta_context_t *self,
                                const beta_table_t *table, const beta_cell_t *cell)
{
    report_item_t *row = report_add_row(rows);
    report_set_formula("k", report_add_count(row, NULL, "k", cell->k));
    report_set_formula("l", report_add_count(row, NULL, "l", cell->l));
    if (self->table_count > 1)
        report_add_text(row, NULL, "rule", beta_report_get_rule_label(self, table));
    return row;
}

static void add_band_and_methods(report_item_t *row, const beta_cell_t *cell, double max_position)
{
    const char *lower_method =
        cell->status == CELL_UNFINISHED ? "unfinished" : get_lower_bound_method(cell);
    report_add_text(row, NULL, "band", format_band(row, cell, max_position));
    report_add_text(row, NULL, "below", lower_method)->alignment = ALIGN_LEFT;
    report_add_text(row, NULL, "above", PROOF_NAMES[cell->proof])->alignment = ALIGN_LEFT;
}

static void add_enumerated_means(report_item_t *row, const beta_cell_t *cell)
{
    report_add_rational(row, NULL, "Holt-Klee", beta_cell_get_holt_klee_mean(cell));
    report_add_rational(row, NULL, "abstract", beta_cell_get_abstract_mean(cell));
}

static void write_intervals(report_item_t *rows, const void *user_data)
{
    const beta_context_t *self = user_data;
    const beta_table_t *end = self->tables + self->table_count;
    double max_position = 0;
    for (const beta_table_t *table = self->tables; table < end; table++)
        for (const beta_cell_t *cell = table->cells; cell < table->cells + table->cell_count;
             cell++)
            max_position =
                fmax(max_position, fmax(compute_band_position(beta_cell_get_lower_bound(cell)),
                                        compute_band_position(beta_cell_get_upper_bound(cell))));
    for (size_t i = 0; i < self->tables->cell_count; i++) {
        for (const beta_table_t *table = self->tables; table < end; table++) {
            const beta_cell_t *cell = &table->cells[i];
            report_item_t *row = begin_row(rows, self, table, cell);
            report_add_numeral(row, NULL, "at least",
                               format_rounded_decimal(row, beta_cell_get_lower_bound(cell),
                                                      DISPLAY_DIGITS, ROUND_DOWN));
            report_add_numeral(row, NULL, "at most",
                               format_rounded_decimal(row, beta_cell_get_upper_bound(cell),
                                                      DISPLAY_DIGITS, ROUND_UP));
            report_add_rational(row, NULL, "exact",
                                beta_cell_has_equal_bounds(cell) ? cell->upper_bound : NULL);
            if (rows->owner->view == VIEW_LATEX)
                add_enumerated_means(row, cell);
            else
                add_band_and_methods(row, cell, max_position);
            if (self->table_count == 1 && recurrence_bound_get_name(&table->plan))
                report_add_rounded(row, NULL, "recurrence", beta_cell_get_recurrence_value(cell));
            if (table->plan.reference_expression)
                bound_items_add_verdict(row, NULL, "holds", cell->verdict);
        }
    }
}

/* Returns true if an abstract (not necessarily realizable) orientation has a mean above the upper
 * bound of `cell`. */
static bool has_worse_orientation(const beta_cell_t *cell)
{
    return beta_cell_get_abstract_mean(cell) && !mpq_equal(cell->abstract_mean, cell->upper_bound);
}

static void write_enumerated_means(report_item_t *rows, const void *user_data)
{
    const beta_context_t *self = user_data;
    for (size_t i = 0; i < self->tables->cell_count; i++) {
        for (const beta_table_t *table = self->tables; table < self->tables + self->table_count;
             table++) {
            const beta_cell_t *cell = &table->cells[i];
            if (!has_worse_orientation(cell))
                continue;
            report_item_t *row = begin_row(rows, self, table, cell);
            report_add_rational(row, NULL, "at most", cell->upper_bound);
            add_enumerated_means(row, cell);
        }
    }
}

typedef bool cell_predicate_t(const beta_table_t *table, const beta_cell_t *cell);

static bool has_matching_cell(const beta_context_t *self, cell_predicate_t *predicate)
{
    for (const beta_table_t *table = self->tables; table < self->tables + self->table_count;
         table++)
        for (size_t i = 0; i < table->cell_count; i++)
            if (predicate(table, &table->cells[i]))
                return true;
    return false;
}

static bool has_enumeration_row(const beta_table_t *table, const beta_cell_t *cell)
{
    return !table->unsupported_reason && has_worse_orientation(cell);
}

static bool needs_exhaustive_option(const beta_table_t *table, const beta_cell_t *cell)
{
    return cell->status == CELL_OPEN && cell->proof != PROOF_ENUMERATION &&
           beta_table_can_enumerate(table, cell);
}

static bool has_polytope_witness(const beta_table_t *table, const beta_cell_t *cell)
{
    return table->has_vertex_bound && cell->polytope_witness.program;
}

/* Adds the legend. The LaTeX caption must also state which programs the exact values cover. */
static void add_legend(const beta_context_t *self)
{
    report_item_t *root = self->root;
    const view_set_t views = ALL_VIEWS & ~VIEW_DATA;
    report_add_message_to_views(VIEW_LATEX, root,
                                "at least: the mean of a witness program, which %s writes; rounded "
                                "down.\nat most: proved for %s; rounded up.",
                                REPORT_OPTION(root, "witnesses", "DIR"), COVERED_PROGRAMS);
    report_add_message(
        root, "band: the interval on a log scale; * is exact. below, above: the methods of "
              "the two bounds.");
    report_restrict_views(
        VIEW_LATEX,
        report_add_warning(
            root, WARNING_HINT,
            "Holt-Klee and abstract are the maximum means over the enumerated orientations, "
            "realizable or not, with and without the Holt-Klee condition"));
    if (has_matching_cell(self, has_polytope_witness))
        report_add_message_to_views(views, root,
                                    "polytope: an oriented 3-polytope, which is realizable by "
                                    "Mihalisin and Klee's theorem.");
    if (self->table_count == 1 && recurrence_bound_get_name(&self->tables->plan))
        report_add_message_to_views(
            VIEW_LATEX, root, "recurrence: Finschi, Fukuda and Luethi's bound, %s in %s; rounded.",
            recurrence_bound_get_name(&self->tables->plan),
            REPORT_COMMAND(root, "bounds", NULL, NULL));
    for (const beta_table_t *table = self->tables; table < self->tables + self->table_count;
         table++)
        if (table->unsupported_reason)
            report_add_message_to_views(
                views, root, "%s: %s %s.%s",
                table->has_vertex_bound ? "The only upper bound is the vertex count"
                                        : "There is no upper bound",
                beta_report_get_rule_label(self, table), table->unsupported_reason,
                covers_zero_reduced_costs(table)
                    ? "\nIts intervals include programs with a zero reduced cost."
                    : "");
    if (has_matching_cell(self, needs_exhaustive_option))
        report_add_message_to_views(
            views, root,
            "With %s pdist enumerates the orientations of more cells, regardless of running time.",
            REPORT_OPTION(root, "exhaustive", ""));
}

/* Adds the verdict on the reference bound. A counterexample takes precedence over an undecided
 * cell. */
static void add_verdict(report_item_t *parent, const beta_context_t *self,
                        const beta_table_t *table)
{
    const char *expression = table->plan.reference_expression;
    const beta_cell_t *worst_cell = table->cells;
    for (const beta_cell_t *cell = worst_cell; cell < table->cells + table->cell_count; cell++)
        if (worst_cell->verdict != BOUND_VIOLATED && cell->verdict != BOUND_SATISFIED &&
            cell->verdict != worst_cell->verdict)
            worst_cell = cell;
    report_item_t *data = report_add_record(parent, "against");
    report_add_text(data, "expression", NULL, expression);
    bound_items_add_verdict(data, "holds", NULL, worst_cell->verdict);
    const bool is_violated = worst_cell->verdict == BOUND_VIOLATED;
    report_item_t *counterexample =
        report_add_item(data, is_violated ? ITEM_RECORD : ITEM_NONE, "counterexample", NULL);
    if (is_violated) {
        report_add_count(counterexample, "k", NULL, worst_cell->k);
        report_add_count(counterexample, "l", NULL, worst_cell->l);
    }
    const char *verdict = worst_cell->verdict == BOUND_SATISFIED
                              ? "holds in the whole range"
                              : format_string(parent, "%s k = %u, l = %u",
                                              is_violated ? "fails. The first counterexample is"
                                                          : "is undecided, first at",
                                              worst_cell->k, worst_cell->l);
    report_add_message_to_views(ALL_VIEWS & ~VIEW_DATA, self->root, "For %s, beta <= %s %s.",
                                beta_report_get_rule_label(self, table), expression, verdict);
    if (worst_cell->verdict != BOUND_SATISFIED)
        parent->owner->status = REPORT_CHECK_FAILED;
}

static void add_rule(report_item_t *parent, const beta_context_t *self, const beta_table_t *table)
{
    rule_add_data(parent, &table->plan.choice);
    report_add_text(parent, "counting", NULL,
                    table->plan.strongly_active ? "strongly-active" : "rows");
    report_add_text(parent, "reason", NULL, table->unsupported_reason);
    report_add_text(parent, "upper_covers", NULL, get_covered_programs(table));
    if (table->plan.reference_expression)
        add_verdict(parent, self, table);
    report_restrict_views(VIEW_DATA, report_add_table(parent, "values", NULL, write_data, table));
}

void beta_report_add_tables(const beta_context_t *self)
{
    report_item_t *root = self->root;
    const beta_table_t *first_table = self->tables;
    report_add_message(
        root, "beta(k,l) is the largest mean number of pivots of %s with k %s and l columns.",
        self->table_count == 1 ? beta_report_get_rule_label(self, first_table) : "a rule",
        beta_get_k_unit(first_table->plan.strongly_active));
    report_restrict_views(HUMAN_READABLE_VIEWS,
                          report_add_table(root, NULL, "", write_intervals, self))
        ->has_custom_rounding = true;
    report_restrict_views(VIEW_CSV, report_add_table(root, NULL, "", write_csv_rows, self));
    add_legend(self);
    if (has_matching_cell(self, has_enumeration_row))
        report_restrict_views(VIEW_DOCUMENT,
                              report_add_table(root, NULL,
                                               "Maximum means over all orientations, realizable or "
                                               "not, with and without the Holt-Klee condition:",
                                               write_enumerated_means, self));
    report_item_t *list = self->table_count > 1
                              ? report_restrict_views(VIEW_DATA, report_add_list(root, "rules"))
                              : NULL;
    for (const beta_table_t *table = first_table; table < first_table + self->table_count; table++)
        add_rule(list ? report_add_record(list, NULL) : root, self, table);
    const k_kind_t k_kind =
        first_table->plan.strongly_active ? K_KIND_STRONGLY_ACTIVE : K_KIND_ROWS;
    if (first_table->plan.reference_expression &&
        formula_has_conflicting_k_kinds(formula_get_k_kinds(&first_table->reference_formula) |
                                        1U << k_kind))
        bound_items_warn_mixed_k_kinds(root);
    beta_plot_add_to_report(root, first_table, self->settings->rules.labels, self->table_count);
}
