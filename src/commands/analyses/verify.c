/* Reports the test of a log of runs against one rule. */
#include "analysis/verify/verification.h"
#include "commands/analyses/outcome.h"
#include "io/run_log.h"

#include <inttypes.h>

enum {
    SUMMARY_DIGITS = 3
};

/* Owned by the report. */
typedef struct {
    const analysis_task_t *task;
    context_t context;
    arena_t arena;
    run_trie_t trie;
    verification_t verification;
} verify_task_t;

static void clear_verify_task(void *resource)
{
    verify_task_t *self = resource;
    verification_clear(&self->verification);
    arena_clear(&self->arena);
}

static bool add_run(void *user_data, const pdist_step *steps, size_t length, uint32_t line)
{
    return run_trie_add_run(user_data, (pivot_prefix_t){steps, (uint32_t)length}, line);
}

static const char *format_step(const analysis_task_t *task, pdist_step step)
{
    return step_is_pivot(step) ? format_sequence(task->root, task->names, &step, 1)
                               : "the end of the run";
}

/* Adds `step` as a pivot, or as a missing value for the end of the run. */
static void add_step(report_item_t *parent, const char *key, const analysis_task_t *task,
                     pdist_step step)
{
    if (step_is_pivot(step))
        report_add_pivot(parent, key, NULL, task->names, step);
    else
        report_add_none(parent, key, NULL, NULL);
}

/* Adds the pivots of `node` as the key "after", and returns a phrase that locates the next step. */
static const char *add_prefix(report_item_t *record, const verify_task_t *self, uint32_t node)
{
    const uint32_t length = self->trie.nodes.items[node].length;
    pdist_step *steps = report_allocate_array(record, length + 1, sizeof *steps);
    if (!steps)
        return "";
    run_trie_get_prefix(steps, &self->trie, node);
    report_add_sequence(record, "after", NULL, self->task->names, steps, length);
    return length ? format_string(record, "after %s",
                                  format_sequence(record, self->task->names, steps, length))
                  : "at the start";
}

static void report_impossible_run(const verify_task_t *self)
{
    const analysis_task_t *task = self->task;
    const impossible_run_t *run = &self->verification.impossible_run;
    const trie_node_t *node = &self->trie.nodes.items[run->node];
    report_item_t *record = report_add_record(task->root, "impossible");
    report_add_count(record, "line", NULL, node->first_line);
    const char *location = add_prefix(record, self, node->parent), *possible_steps = "";
    add_step(record, "pivot", task, node->step);
    report_add_bool(record, "is_exact", NULL, run->is_exact);
    report_item_t *list = report_add_list(record, "possible");
    for (size_t i = 0; i < run->possible_steps.count; i++) {
        add_step(list, NULL, task, run->possible_steps.items[i]);
        possible_steps = format_join_strings(record, possible_steps, " or ",
                                             format_step(task, run->possible_steps.items[i]));
    }
    report_add_message(task->root, "Line %" PRIu64 " has probability 0: %s is impossible %s.",
                       node->first_line, format_step(task, node->step), location);
    report_add_message(task->root, "There, %s allows only %s.",
                       run->is_exact ? task->labels[0] : "the simplex method", possible_steps);
    report_add_none(task->root, "e_value", NULL, NULL);
    report_add_none(task->root, "best_fit", NULL, NULL);
    report_add_none(task->root, "deviation", NULL, NULL);
}

static void report_deviation(const verify_task_t *self)
{
    report_item_t *root = self->task->root;
    const deviation_t *deviation = &self->verification.deviation;
    if (!deviation->exists) {
        report_add_none(root, "deviation", NULL, NULL);
        return;
    }
    const trie_node_t *nodes = self->trie.nodes.items;
    report_item_t *record = report_add_record(root, "deviation");
    const char *location = add_prefix(record, self, deviation->node);
    add_step(record, "pivot", self->task, deviation->step);
    report_add_count(record, "runs", NULL, deviation->run_count);
    report_add_rational(record, "probability", NULL, deviation->probability);
    report_add_count(record, "conditional_runs", NULL, nodes[deviation->node].run_count);
    report_add_rational(record, "conditional_probability", NULL,
                        deviation->conditional_probability);
    report_add_message(root, "Largest deviation: %s %s.", format_step(self->task, deviation->step),
                       location);
    report_add_message(
        root, "  This prefix: %" PRIu64 " of %" PRIu64 " runs; exact probability %s.",
        deviation->run_count, nodes->run_count, format_rational(root, deviation->probability));
    if (nodes[deviation->node].run_count < nodes->run_count)
        report_add_message(root,
                           "  Its last step: %" PRIu64 " of %" PRIu64
                           " runs; exact conditional probability %s.",
                           deviation->run_count, nodes[deviation->node].run_count,
                           format_rational(root, deviation->conditional_probability));
}

static void report_statistics(const verify_task_t *self, mpq_srcptr alpha, bool is_rejected)
{
    const analysis_task_t *task = self->task;
    const verification_t *verification = &self->verification;
    report_item_t *root = task->root;
    const char *e_value =
        format_rounded_decimal(root, verification->e_value, SUMMARY_DIGITS, ROUND_DOWN);
    const char *best_fit = verification->best_rule == task->configs->rule
                               ? task->labels[0]
                               : verification->best_rule->name;
    report_add_none(root, "impossible", NULL, NULL);
    report_add_numeral(root, "e_value", NULL, e_value);
    report_add_text(root, "best_fit", NULL, best_fit);
    report_add_message(root, "Statistical result: the e-value %s is %s 1/alpha, for alpha = %s.",
                       e_value, is_rejected ? "at least" : "below",
                       format_decimal(root, alpha, DISPLAY_DIGITS));
    report_deviation(self);
    report_add_message(root, "Rule that fits best: %s.", best_fit);
    if (verification->tested_step_count < verification->step_count)
        report_add_warning(
            root, WARNING_OMITTED,
            "%" PRIu64 " of %" PRIu64 " pivots and run ends were %s, because their "
            "probabilities are too expensive; a smaller program is tested completely",
            verification->step_count - verification->tested_step_count, verification->step_count,
            verification->checks_simplex_steps ? "checked only against the simplex method"
                                               : "not checked");
}

/* Adds the list `key` of the rules that equal the tested rule if `is_equal`, or else have no
 * verdict. Returns their names, or NULL if there are none, and sets `*first_name`. */
static const char *add_rule_list(const char **first_name, const verify_task_t *self,
                                 const char *key, bool is_equal)
{
    const alternative_list_t *alternatives = &self->verification.alternatives;
    report_item_t *list = report_add_list(self->task->root, key);
    const char *names = "";
    for (size_t k = 0; k < alternatives->count; k++) {
        const pdist_verdict verdict = alternatives->items[k].verdict;
        const char *name = alternatives->items[k].analysis.rule_config.rule->name;
        if (verdict == PDIST_DIFFERENT || (verdict != PDIST_NO_VERDICT) != is_equal)
            continue;
        report_add_text(list, NULL, NULL, name);
        *first_name = *names ? *first_name : name;
        names = format_join_strings(list, names, ", ", name);
    }
    return *names ? names : NULL;
}

static void report_indistinguishable_rules(const verify_task_t *self)
{
    report_item_t *root = self->task->root;
    const char *label = self->task->labels[0], *first_name = NULL;
    const char *names = add_rule_list(&first_name, self, "indistinguishable", true);
    if (names)
        report_set_warning_inline(
            VIEW_DOCUMENT | VIEW_WARNINGS,
            report_add_warning(root, WARNING_HINT,
                               "this program cannot distinguish %s from %s; %s with the rules "
                               "%s,%s searches for one that can",
                               label, names, REPORT_COMMAND(root, "search", NULL, NULL), label,
                               first_name));
    names = add_rule_list(&first_name, self, "undecided", false);
    if (names)
        report_add_warning(root, WARNING_NOT_PROVED,
                           "it is undecided whether this program distinguishes %s from %s; see %s",
                           label, names, REPORT_COMMAND(root, "compare", NULL, NULL));
}

static void report_verification(report_t *report, const verify_task_t *self, mpq_srcptr alpha)
{
    const analysis_task_t *task = self->task;
    const verification_t *verification = &self->verification;
    report_item_t *root = task->root;
    const bool is_rejected = verification_is_rejected(verification, alpha),
               is_certain = verification->impossible_run.node != 0;
    const uint64_t run_count = self->trie.nodes.items->run_count;
    report->status = is_rejected ? REPORT_CHECK_FAILED : REPORT_DONE;
    outcome_add_warnings(task);
    report_add_test(root,
                    format_string(root, "%" PRIu64 " run%s against %s", run_count,
                                  run_count == 1 ? "" : "s", task->labels[0]),
                    is_rejected ? TEST_FAILED : TEST_PASSED, "");
    rule_add_data(root, task->configs);
    report_add_bool(root, "equivalent", NULL, !is_rejected);
    report_add_text(root, "method", NULL, is_certain ? "exact" : "statistical");
    report_add_count(root, "runs", NULL, run_count);
    report_add_rational(root, "alpha", NULL, alpha);
    report_add_count(root, "steps", NULL, verification->step_count);
    report_add_count(root, "tested_steps", NULL, verification->tested_step_count);
    if (is_certain)
        report_impossible_run(self);
    else
        report_statistics(self, alpha, is_rejected);
    report_indistinguishable_rules(self);
}

bool verify_build_report(report_t *report, const analysis_settings_t *settings,
                         const char *log_path, mpq_srcptr alpha, pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    verify_task_t *self =
        task ? report_attach_resource(report, sizeof *self, clear_verify_task, error) : NULL;
    if (!self)
        return false;
    self->task = task;
    context_init(&self->context, settings->common.budget);
    arena_init(&self->arena, &self->context);
    verification_init(&self->verification);
    if (run_trie_init(&self->trie, &self->arena))
        run_log_read_file(log_path, task->names, add_run, &self->trie, &self->context.error);
    if (!context_finish(&self->context, error) ||
        !task_set_result(task,
                         verification_test_runs(&self->verification, task->analyses[0], &self->trie,
                                                DEFAULT_VERIFICATION_STEP_LIMIT, error)))
        return false;
    if (!task_has_start(task, 0))
        return result_set_no_start_error(task->analyses[0], error);
    alternatives_compare_rules(&self->verification.alternatives, task->analyses[0]);
    report_verification(report, self, alpha);
    return budget_check_cancellation(settings->common.budget, error);
}
