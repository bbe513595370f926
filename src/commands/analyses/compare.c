#include "analysis/compare/comparison.h"
#include "commands/analyses/dist.h"
#include "commands/analyses/outcome.h"
#include "commands/analyses/solution.h"
#include "commands/analyses/verdict.h"
#include "commands/analyses/walks.h"

enum {
    SAMPLED_DIGITS = 3
};

typedef struct {
    analysis_task_t *task;
    pdist_compare_options options;
    pdist_comparison *comparison;
} compare_context_t;

static bool is_enumerated(const compare_context_t *self)
{
    return pdist_comparison_total_variation(self->comparison) != NULL;
}

static size_t count_started_rules(const analysis_task_t *task)
{
    size_t started_count = 0;
    for (size_t k = 0; k < task->rule_count; k++)
        started_count += task_has_start(task, k);
    return started_count;
}

/* Adds the cell of rule `rule_index`. A NULL `value` denotes the mean of a nonterminating rule. */
static void add_rule_cell(report_item_t *parent, const analysis_task_t *task, size_t rule_index,
                          report_number_adder_t *add_number, mpq_srcptr value)
{
    report_set_none_reason(task_get_missing_mean_reason(task, rule_index),
                           add_number(parent, NULL, task->labels[rule_index],
                                      task_has_start(task, rule_index) ? value : NULL));
}

/* Adds, for each rule, the total probability of the sequences after the first `displayed_count`. */
static void add_remaining_probabilities(report_item_t *parent, const compare_context_t *self,
                                        size_t displayed_count)
{
    mpq_t probability, remaining_probability;
    mpq_inits(probability, remaining_probability, NULL);
    for (size_t k = 0; k < self->task->rule_count; k++) {
        mpq_set_ui(remaining_probability, 1, 1);
        for (size_t row = 0; row < displayed_count; row++) {
            pdist_comparison_probability(probability, self->comparison, row, k);
            mpq_sub(remaining_probability, remaining_probability, probability);
        }
        add_rule_cell(parent, self->task, k, report_add_rational, remaining_probability);
    }
    mpq_clears(probability, remaining_probability, NULL);
}

static void add_sequences(report_item_t *table, const compare_context_t *self,
                          size_t displayed_count)
{
    const analysis_task_t *task = self->task;
    const size_t sequence_count = pdist_comparison_size(self->comparison);
    mpq_t probability;
    mpq_init(probability);
    for (size_t i = 0; i < displayed_count && report_needs_rows(table); i++) {
        report_item_t *row = report_add_row(table);
        const size_t length = pdist_comparison_steps(NULL, 0, self->comparison, i);
        pdist_step *steps = report_allocate_array(row, length, sizeof *steps);
        report_add_sequence(row, "pivots", "pivot sequence", task->names, steps,
                            steps ? pdist_comparison_steps(steps, length, self->comparison, i) : 0);
        report_item_t *cells = report_add_list(row, "probabilities");
        for (size_t k = 0; k < task->rule_count; k++) {
            pdist_comparison_probability(probability, self->comparison, i, k);
            add_rule_cell(cells, task, k, report_add_rational, probability);
        }
    }
    mpq_clear(probability);
    if ((is_enumerated(self) && displayed_count == sequence_count) ||
        !(table->owner->view & HUMAN_READABLE_VIEWS))
        return;
    report_item_t *row = report_add_row(table);
    report_add_text(row, NULL, "pivot sequence",
                    dist_format_remainder_label(
                        row, task, is_enumerated(self) ? sequence_count - displayed_count : 0,
                        pdist_comparison_top_is_proved(self->comparison)));
    add_remaining_probabilities(row, self, displayed_count);
}

/* Returns true if the table would round the means. VIEW_DOCUMENT then prints the exact means below
 * the table, because users cite them. */
static bool has_long_means(const analysis_task_t *task)
{
    enum {
        MAX_DIGITS_PER_ROW = 54
    };
    size_t digit_count = 0;
    bool has_long_fraction = false;
    for (size_t k = 0; k < task->rule_count; k++) {
        mpq_srcptr mean = pdist_result_mean(task->results[k]);
        has_long_fraction |= mean && is_long_fraction(mean);
        if (mean)
            digit_count +=
                mpz_sizeinbase(mpq_numref(mean), 10) + mpz_sizeinbase(mpq_denref(mean), 10);
    }
    return has_long_fraction && digit_count > MAX_DIGITS_PER_ROW;
}

/* Writes the displayed sequences and the means. VIEW_CSV has the means only if there are no
 * sequences. */
static void write_table(report_item_t *table, const void *user_data)
{
    const compare_context_t *self = user_data;
    const analysis_task_t *task = self->task;
    const size_t displayed_count = task_get_displayed_row_count(
        task, table->owner->view, pdist_comparison_size(self->comparison));
    if (displayed_count)
        add_sequences(table, self, displayed_count);
    const int first_pass = table->owner->view == VIEW_DOCUMENT && has_long_means(task);
    for (int is_rounded = first_pass; is_rounded <= 1; is_rounded++) {
        report_item_t *row = report_restrict_views(
            displayed_count ? HUMAN_READABLE_VIEWS : ALL_VIEWS, report_add_row(table));
        row->begins_section = displayed_count && is_rounded == first_pass;
        report_add_text(row, NULL, "figure",
                        is_rounded ? "mean, rounded" : "mean number of pivots");
        for (size_t k = 0; k < task->rule_count; k++)
            add_rule_cell(row, task, k, is_rounded ? report_add_rounded : report_add_rational,
                          pdist_result_mean(task->results[k]));
    }
}

/* Adds the length chart. The comparison includes the length distributions only if they are cheap to
 * compute; missing ones are computed only for VIEW_GRAPHIC. */
static bool add_length_chart(analysis_task_t *task)
{
    const pdist_stats *stats[MAX_RULES] = {0};
    for (size_t k = 0; k < task->rule_count; k++) {
        const pdist_result *result = task->results[k];
        if (!task_has_start(task, k))
            continue;
        if (!pdist_result_stats(result) && task->view != VIEW_GRAPHIC)
            return true;
        if (!pdist_result_stats(result))
            result = task->owned_results[k] = pdist_analyse_stats(task->analyses[k], task->error);
        if (!result)
            return false;
        stats[k] = pdist_result_stats(result);
    }
    return task_add_length_chart(task, stats);
}

static void add_rules(const analysis_task_t *task)
{
    report_item_t *rules = report_add_table(task->root, "rules", NULL, NULL, NULL);
    for (size_t k = 0; k < task->rule_count; k++) {
        report_item_t *row = report_add_row(rules);
        rule_add_data(row, &task->configs[k]);
        report_add_rational(row, "mean", NULL, pdist_result_mean(task->results[k]));
        outcome_add_rule_data(row, task, k);
    }
    const size_t no_start_index = outcome_find_rule_without_start(task);
    if (no_start_index < task->rule_count && pdist_result_answer(task->results[no_start_index]))
        solution_add_data(task->root, pdist_result_answer(task->results[no_start_index]));
}

static void add_not_enumerated_message(const compare_context_t *self)
{
    const analysis_task_t *task = self->task;
    bool can_cycle = false;
    for (size_t k = 0; k < task->rule_count; k++)
        can_cycle |= pdist_result_can_cycle(task->results[k]);
    report_add_message(task->root, can_cycle
                                       ? "Runs can cycle, so the sequences cannot be enumerated."
                                       : "There are too many sequences to enumerate.");
    if (pdist_comparison_size(self->comparison))
        report_add_message(task->root, "The table is selected from %s.",
                           pdist_comparison_top_is_proved(self->comparison)
                               ? "the most probable sequences of each rule"
                               : UNPROVED_TOP_MESSAGE);
    else if (!self->options.most_probable_count)
        report_add_message(task->root,
                           "Use %s for a table of the N most probable sequences of each rule.",
                           REPORT_OPTION(task->root, "most-probable", "N"));
}

static void add_sampled_distance(const compare_context_t *self)
{
    static const char *const keys[] = {"estimate", "lower", "upper", "confidence"};
    static const rounding_mode_t rounding_modes[] = {ROUND_NEAREST, ROUND_DOWN, ROUND_UP,
                                                     ROUND_DOWN};
    const analysis_task_t *task = self->task;
    const pdist_sampled_distance *distance = &self->comparison->sampled_distance;
    const size_t *rule_indices = distance->rules;
    const uint32_t numerators[] = {distance->estimate, distance->lower_bound, distance->upper_bound,
                                   PDIST_DISTANCE_UNIT / 100 * CONFIDENCE_PERCENT};
    report_item_t *root = task->root, *data = report_add_record(root, "total_variation_sampled");
    const char *formatted_values[4];
    mpq_t value;
    mpq_init(value);
    for (size_t k = 0; k < 4; k++) {
        mpq_set_ui(value, numerators[k], PDIST_DISTANCE_UNIT);
        mpq_canonicalize(value);
        report_add_rounded(data, keys[k], NULL, value);
        formatted_values[k] =
            format_rounded_decimal(root, value, SAMPLED_DIGITS, rounding_modes[k]);
    }
    mpq_clear(value);
    report_add_count(data, "runs", NULL, distance->run_count);
    report_item_t *pair = report_add_list(data, task->rule_count > 2 ? "rules" : NULL);
    for (size_t k = 0; k < 2; k++)
        report_add_text(pair, NULL, NULL, task->labels[rule_indices[k]]);
    report_add_message_to_views(
        TABLE_VIEWS | VIEW_GRAPHIC, root,
        "Total variation distance%s (sampled, not exact): %s\n"
        "  It is between %s and %s with %d%% confidence, from %u run%s of %s.",
        task->rule_count > 2 ? format_string(root, " of %s and %s", task->labels[rule_indices[0]],
                                             task->labels[rule_indices[1]])
                             : "",
        formatted_values[0], formatted_values[1], formatted_values[2], CONFIDENCE_PERCENT,
        distance->run_count, distance->run_count == 1 ? "" : "s", task->labels[rule_indices[0]]);
}

static void add_distance(const compare_context_t *self, bool is_full_report)
{
    const pdist_comparison *comparison = self->comparison;
    report_item_t *root = self->task->root;
    const size_t started_count = count_started_rules(self->task);
    const bool is_exact = comparison->verdict == PDIST_EQUAL ||
                          (comparison->is_enumerated && !root->owner->is_partial);
    const bool has_bound = is_full_report && !is_exact && comparison->verdict == PDIST_DIFFERENT;
    report_add_rational(root, "total_variation",
                        started_count > 2 ? "Largest total variation distance"
                                          : "Total variation distance",
                        is_exact ? comparison->total_variation : NULL);
    if (has_bound)
        report_add_rational(root, "total_variation_at_least", NULL, comparison->total_variation);
    if (comparison->sampled_distance.run_count) {
        add_sampled_distance(self);
    } else if (self->options.sample_count) {
        report_add_none(root, "total_variation_sampled", NULL, NULL);
        if (!root->owner->is_partial)
            report_add_warning(root, WARNING_OMITTED, "cannot sample the distance: %s",
                               started_count < 2 ? "fewer than 2 rules have a feasible start"
                                                 : "the first rule may not terminate");
    }
    if (has_bound)
        report_add_message(root, "Proved lower bound on the %stotal variation distance: %s.",
                           started_count > 2 ? "largest " : "",
                           format_rational(root, comparison->total_variation));
    if (is_full_report && !comparison->is_enumerated && started_count > 1)
        add_not_enumerated_message(self);
    report_add_paragraph_break(root);
}

static void add_verdict(const compare_context_t *self, bool is_full_report)
{
    const pdist_comparison *comparison = self->comparison;
    outcome_add_verdict(self->task->root, comparison->verdict, comparison->is_certain,
                        comparison->error_bits);
    add_distance(self, is_full_report);
    verdict_add_proofs(self->task, comparison);
}

/* Adds the report for --only verdict, or the partial report after a limit is reached. */
static void add_verdict_only_report(const compare_context_t *self)
{
    const analysis_task_t *task = self->task;
    verdict_add_classes(task, self->comparison);
    outcome_add_warnings(task);
    verdict_warn_undecided(task, self->comparison);
    verdict_add_table_values(task, self->comparison);
    add_rules(task);
    outcome_add_data(task);
    add_verdict(self, false);
    if (task->root->owner->is_partial)
        report_add_bool(task->root, "limit_reached", NULL, true);
}

static bool add_comparison(const compare_context_t *self)
{
    analysis_task_t *task = self->task;
    report_item_t *root = task->root;
    const size_t sequence_count = pdist_comparison_size(self->comparison);
    const bool is_top_proved = pdist_comparison_top_is_proved(self->comparison);
    verdict_add_classes(task, self->comparison);
    outcome_add_warnings(task);
    verdict_warn_undecided(task, self->comparison);
    if (!sequence_count)
        report_restrict_views(
            TABLE_VIEWS, report_add_warning(root, WARNING_OMITTED,
                                            "the sequences were not enumerated; use %s for the "
                                            "verdict, or %s for the most probable sequences",
                                            REPORT_OPTION(root, "only", "verdict"),
                                            REPORT_OPTION(root, "most-probable", "N")));
    if (!is_top_proved)
        report_restrict_views(
            VIEW_CSV | VIEW_WARNINGS,
            report_add_warning(root, WARNING_NOT_PROVED, "these are " UNPROVED_TOP_MESSAGE));
    report_add_table(root, NULL, "", write_table, self);
    for (size_t k = 0; has_long_means(task) && k < task->rule_count; k++)
        report_restrict_views(
            VIEW_DOCUMENT,
            report_add_rational(root, NULL,
                                format_string(root, "mean number of pivots of %s", task->labels[k]),
                                pdist_result_mean(task->results[k])));
    if (!add_length_chart(task))
        return false;
    add_rules(task);
    outcome_add_status(task);
    outcome_add_data(task);
    add_verdict(self, true);
    walks_add_polytope(task, ARROWS_OF_RULES);
    /* last key of VIEW_DATA */
    report_keep_value_if(sequence_count,
                         report_add_table(root, "sequences", NULL, write_table, self));
    if (sequence_count && self->options.most_probable_count) {
        report_add_bool(root, "sequences_certain", NULL, is_top_proved);
        add_remaining_probabilities(report_add_list(root, "left_out"), self,
                                    task_get_displayed_row_count(task, VIEW_DATA, sequence_count));
    }
    return true;
}

static void handle_verdict(const pdist_comparison *partial_comparison, void *user_data)
{
    compare_context_t *self = user_data;
    analysis_task_t *task = self->task;
    for (size_t k = 0; k < task->rule_count; k++)
        task->results[k] = partial_comparison->results[k];
    task->comparison = partial_comparison;
    if (count_started_rules(task) == 0)
        return;
    verdict_add_summary(task, partial_comparison);
    report_flush_items(task->root->owner);
}

static bool compute_comparison(compare_context_t *self)
{
    const analysis_task_t *task = self->task;
    self->options.verdict_callback = handle_verdict;
    self->options.user_data = self;
    return comparison_compute(&self->comparison, task->analyses, task->rule_count,
                              comparison_make_plan(self->options), task->error);
}

static void clear_compare_context(void *resource)
{
    pdist_comparison_free(((compare_context_t *)resource)->comparison);
}

bool compare_build_report(report_t *report, const analysis_settings_t *settings,
                          pdist_compare_options options, bool requires_agreement,
                          pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    compare_context_t *self =
        task ? report_attach_resource(report, sizeof *self, clear_compare_context, error) : NULL;
    if (!self)
        return false;
    self->task = task;
    self->options = options;
    if (!compute_comparison(self)) {
        report->is_partial = task->comparison && error->kind == PDIST_ERROR_LIMIT &&
                             (options.verdict_only || task->view & (VIEW_DOCUMENT | VIEW_DATA));
        if (report->is_partial)
            add_verdict_only_report(self);
        return false;
    }
    report->status = verdict_get_status(task, self->comparison, requires_agreement);
    if (count_started_rules(task) == 0 && task->view != VIEW_DATA)
        return outcome_report_no_start(task, 0);
    if (options.verdict_only) {
        add_verdict_only_report(self);
        return true;
    }
    for (size_t k = 0; task->view == VIEW_GRAPHIC && k < task->rule_count; k++) {
        if (pdist_result_cycle(task->results[k])) {
            outcome_begin_nontermination_report(task, k);
            outcome_end_nontermination_report(task);
            return true;
        }
    }
    return add_comparison(self);
}
