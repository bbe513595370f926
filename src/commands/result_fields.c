#include "commands/result_fields.h"

#include "commands/analyses/outcome.h"
#include "commands/analyses/solution.h"
#include "commands/analyses/stats.h"
#include "report/indexed_table.h"

#include <pdist/binding.h>

static void add_status(report_item_t *parent, pdist_status status)
{
    const char *name = solution_get_status_name(status);
    report_add_text(parent, "status", NULL, name ? name : "undecided");
}

/* Adds the record `key` and returns it if `source` is not NULL. Otherwise adds an item without a
 * value and returns NULL. */
static report_item_t *add_optional_record(report_item_t *parent, const char *key,
                                          const void *source)
{
    report_item_t *item = report_add_item(parent, source ? ITEM_RECORD : ITEM_NONE, key, NULL);
    return source ? item : NULL;
}

static void add_vertex(report_item_t *parent, const char *key, const analysis_task_t *task,
                       uint32_t vertex)
{
    report_add_text(parent, key, NULL,
                    program_get_oracle_level(task->program) == ORACLE_EDGES
                        ? format_basis(parent, task->program, NULL, 0, vertex)
                        : NULL);
}

static void add_start(report_item_t *parent, const analysis_task_t *task, const pdist_start *start)
{
    report_item_t *record = add_optional_record(parent, "start", start);
    if (!record)
        return;
    report_add_variables(record, "basis", NULL, task->names, start->basis, start->rows);
    report_add_variables(record, "nonbasis", NULL, task->names, start->nonbasis, start->columns);
    report_add_bool(record, "after_first_phase", NULL, start->after_first_phase);
    report_add_bool(record, "is_terminal", NULL, start->is_terminal);
}

static void add_cycle(report_item_t *parent, const analysis_task_t *task, const pdist_cycle *cycle)
{
    report_item_t *record = add_optional_record(parent, "cycle", cycle);
    if (!record)
        return;
    report_add_sequence(record, "lead_in", NULL, task->names, cycle->lead_in,
                        cycle->lead_in_length);
    report_add_sequence(record, "pivots", NULL, task->names, cycle->steps, cycle->length);
    report_add_variables(record, "basis", NULL, task->names, cycle->basis, cycle->rows);
    add_vertex(record, "vertex", task, cycle->vertex);
}

static void write_lengths(report_item_t *table, const void *stats)
{
    for (size_t i = 0; i < pdist_stats_size(stats) && report_needs_rows(table); i++) {
        report_item_t *row = report_add_row(table);
        row->kind = ITEM_LIST;
        report_add_count(row, NULL, NULL, pdist_stats_length(stats, i));
        report_add_rational(row, NULL, NULL, pdist_stats_probability(stats, i));
    }
}

static void add_optional_count(report_item_t *parent, const char *key, bool is_known,
                               uint64_t count)
{
    report_keep_value_if(is_known, report_add_count(parent, key, NULL, count));
}

static void add_stats(report_item_t *parent, const pdist_stats *stats)
{
    uint64_t min_length = 0, max_length = 0;
    const bool has_min = stats && pdist_stats_min(&min_length, stats),
               has_max = stats && pdist_stats_max(&max_length, stats);
    report_add_rational(parent, "variance", NULL, stats ? pdist_stats_variance(stats) : NULL);
    add_optional_count(parent, "min", has_min, min_length);
    add_optional_count(parent, "max", has_max, max_length);
    report_add_table(parent, "lengths", NULL, stats ? write_lengths : NULL, stats);
}

static void add_distribution(report_item_t *parent, const pdist_distribution *distribution)
{
    report_item_t *record = add_optional_record(parent, "distribution", distribution);
    if (!record)
        return;
    mpq_t omitted_probability;
    mpq_init(omitted_probability);
    pdist_distribution_left_out(omitted_probability, distribution);
    report_add_rational(record, "left_out", NULL, omitted_probability);
    mpq_clear(omitted_probability);
    report_add_bool(record, "is_certain", NULL, pdist_distribution_is_certain(distribution));
}

static void add_run(report_item_t *parent, const analysis_task_t *task, const pdist_seeded_run *run)
{
    report_item_t *record = add_optional_record(parent, "run", run);
    if (!record)
        return;
    report_add_sequence(record, "pivots", NULL, task->names, run->steps, run->length);
    report_add_count(record, "length", NULL, run->events);
    report_add_bool(record, "is_endless", NULL, run->is_endless);
    if (run->is_endless)
        report_add_none(record, "sink", NULL, NULL);
    else
        add_vertex(record, "sink", task, run->sink);
}

static void add_estimate(report_item_t *parent, const pdist_estimate *estimate)
{
    report_item_t *record = add_optional_record(parent, "estimate", estimate);
    if (!record)
        return;
    const uint64_t finished_count = estimate->runs - estimate->endless;
    report_add_count(record, "runs", NULL, estimate->runs);
    report_add_count(record, "endless", NULL, estimate->endless);
    report_add_rational(record, "sample_mean", NULL, finished_count ? estimate->mean : NULL);
    report_add_rational(record, "squared_error", NULL,
                        finished_count > 1 ? estimate->squared_error : NULL);
    add_optional_count(record, "least", finished_count > 0, estimate->least);
    add_optional_count(record, "most", finished_count > 0, estimate->most);
}

static void add_coordinates(report_item_t *list, const pdist_answer *solution)
{
    const pdist_coordinate *coordinate;
    for (size_t i = 0; (coordinate = pdist_answer_coordinate(solution, i)); i++) {
        report_item_t *record = report_add_record(list, NULL);
        report_add_name(record, "name", coordinate->name);
        report_add_rational(record, "value", NULL, coordinate->value);
        report_add_rational(record, "ray", NULL, coordinate->ray);
    }
}

static void add_multipliers(report_item_t *list, const pdist_answer *solution)
{
    const pdist_multiplier *multiplier;
    for (size_t i = 0; (multiplier = pdist_answer_multiplier(solution, i)); i++) {
        report_item_t *record = report_add_record(list, NULL);
        report_add_name(record, "slack", multiplier->slack);
        report_add_bool(record, "is_upper", NULL, multiplier->is_upper);
        report_add_rational(record, "bound", NULL, multiplier->bound);
        report_add_rational(record, "value", NULL, multiplier->value);
    }
}

static void add_policy(report_item_t *list, const pdist_answer *solution)
{
    const pdist_decision *decision;
    for (size_t i = 0; (decision = pdist_answer_decision(solution, i)); i++) {
        report_item_t *record = report_add_record(list, NULL);
        report_add_text(record, "state", NULL, decision->state);
        report_add_text(record, "action", NULL, decision->action);
        report_add_rational(record, "flux", NULL, decision->flux);
        report_add_rational(record, "value", NULL, decision->value);
    }
}

static void add_solution(report_item_t *parent, const pdist_answer *solution)
{
    report_item_t *record = add_optional_record(parent, "answer", solution);
    if (!record)
        return;
    add_status(record, pdist_answer_status(solution));
    report_add_rational(record, "value", NULL, pdist_answer_value(solution));
    report_add_name(record, "proof_row", pdist_answer_proof_row(solution));
    add_coordinates(report_add_list(record, "coordinates"), solution);
    add_multipliers(report_add_list(record, "multipliers"), solution);
    add_policy(report_add_list(record, "policy"), solution);
}

static void add_result(report_item_t *record, const analysis_task_t *task,
                       const pdist_result *result)
{
    report_add_text(record, "outcome", NULL, OUTCOME_NAMES[pdist_result_outcome(result)]);
    add_status(record, pdist_result_status(result));
    report_add_text(record, "count", NULL, task->unit_name);
    report_add_count(record, "seed", NULL, task->settings->common.seed);
    report_add_bool(record, "ties_broken", NULL, pdist_result_ties_broken(result));
    report_add_bool(record, "can_cycle", NULL, pdist_result_can_cycle(result));
    report_add_rational(record, "never_ends", NULL, pdist_result_never_ends(result));
    report_add_rational(record, "mean", NULL, pdist_result_mean(result));
    report_add_rational(record, "probability", NULL, pdist_result_probability(result));
    add_start(record, task, pdist_result_start(result));
    add_cycle(record, task, pdist_result_cycle(result));
    add_stats(record, pdist_result_stats(result));
    add_distribution(record, pdist_result_distribution(result));
    add_run(record, task, pdist_result_run(result));
    add_estimate(record, pdist_result_estimate(result));
    add_solution(record, pdist_result_answer(result));
}

static void clear_subreport(void *subreport)
{
    report_clear(subreport);
}

static bool add_rule_report(report_item_t *record, const analysis_task_t *task, size_t rule_index,
                            pdist_error *error)
{
    report_t *subreport =
        report_attach_resource(record->owner, sizeof *subreport, clear_subreport, error);
    if (!subreport)
        return false;
    report_init(subreport);
    subreport->speller = record->owner->speller;
    report_add_item(record, ITEM_SUBREPORT, "report", NULL)->subreport = subreport;
    return stats_report_single_rule(subreport, task, rule_index, error);
}

static void add_comparison(report_item_t *record, const analysis_task_t *task)
{
    static const char *const verdict_names[] = {[PDIST_DIFFERENT] = "different",
                                                [PDIST_EQUAL] = "equal",
                                                [PDIST_PROBABLY_EQUAL] = "probably-equal",
                                                [PDIST_NO_VERDICT] = "no-verdict"};
    const pdist_comparison *comparison = task->comparison;
    uint32_t error_bits = 0;
    const bool is_certain = pdist_comparison_is_certain(comparison, &error_bits);
    report_add_text(record, "verdict", NULL, verdict_names[pdist_comparison_verdict(comparison)]);
    add_optional_count(record, "error_bits", !is_certain, error_bits);
    report_add_bool(record, "top_is_proved", NULL, pdist_comparison_top_is_proved(comparison));
    report_add_rational(record, "least_distance", NULL,
                        pdist_comparison_least_distance(comparison));
    report_item_t *witnesses = report_add_list(record, "witnesses");
    const pdist_witness *witness;
    for (size_t i = 0; (witness = pdist_comparison_witness_at(comparison, i)); i++) {
        report_item_t *row = report_add_record(witnesses, NULL),
                      *rules = report_add_list(row, "rules"),
                      *probabilities = report_add_list(row, "probabilities");
        report_add_sequence(row, "pivots", NULL, task->names, witness->steps, witness->length);
        for (size_t k = 0; k < 2; k++) {
            report_add_text(rules, NULL, NULL, task->labels[witness->rules[k]]);
            report_add_rational(probabilities, NULL, NULL, witness->probabilities[k]);
        }
    }
}

static size_t get_sequence_steps(pdist_step *steps, size_t capacity, const analysis_task_t *task,
                                 size_t index)
{
    return task->comparison
               ? pdist_comparison_steps(steps, capacity, task->comparison, index)
               : pdist_distribution_steps(steps, capacity,
                                          pdist_result_distribution(task->results[0]), index);
}

static void write_sequence_row(report_item_t *row, const void *user_data, size_t index)
{
    const analysis_task_t *task = user_data;
    const size_t length = get_sequence_steps(NULL, 0, task, index);
    pdist_step *steps = report_allocate_array(row, length, sizeof *steps);
    report_add_sequence(row, NULL, NULL, task->names, steps,
                        steps ? get_sequence_steps(steps, length, task, index) : 0);
    mpq_t probability;
    mpq_init(probability);
    for (size_t k = 0; k < task->rule_count; k++) {
        if (task->comparison)
            pdist_comparison_probability(probability, task->comparison, index, k);
        else
            pdist_distribution_probability(probability, pdist_result_distribution(task->results[0]),
                                           index);
        report_add_rational(row, NULL, NULL, task_has_start(task, k) ? probability : NULL);
    }
    mpq_clear(probability);
}

bool result_fields_add(report_t *report, pdist_error *error)
{
    const analysis_task_t *task = task_find_in_report(report);
    for (size_t k = 0; k == 0 || k < task->rule_count; k++)
        if (!task || !task->results[k])
            return FAIL(error, PDIST_ERROR_INTERNAL, "the command has no result for rule %zu", k);
    report_item_t *results = report_restrict_views(0, report_add_list(&report->root, "results"));
    for (size_t k = 0; k < task->rule_count; k++) {
        report_item_t *record = report_add_record(results, NULL);
        add_result(record, task, task->results[k]);
        if (task->comparison && !add_rule_report(record, task, k, error))
            return false;
    }
    if (task->comparison)
        add_comparison(report_restrict_views(0, report_add_record(&report->root, "comparison")),
                       task);
    const pdist_distribution *distribution = pdist_result_distribution(task->results[0]);
    if (task->comparison || distribution)
        indexed_table_add(&report->root, "sequence_rows",
                          (indexed_table_t){task->comparison
                                                ? pdist_comparison_size(task->comparison)
                                                : pdist_distribution_size(distribution),
                                            write_sequence_row, task});
    return report_check_error(report, error);
}
