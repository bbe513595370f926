/* Reports the first prefix after which the rules diverge, each rule's next pivots there, and the
 * calls that determine them. */
#include "analysis/explain/explanation.h"
#include "analysis/sequences/sequence_list.h"
#include "commands/analyses/calls.h"
#include "commands/analyses/dictionary.h"
#include "commands/analyses/outcome.h"
#include "commands/analyses/verdict.h"

enum {
    MAX_PIVOTS_PER_ROW = 4
};

static void add_pivot(report_item_t *parent, const analysis_task_t *task, const char *label,
                      pdist_step pivot)
{
    if (step_is_pivot(pivot))
        report_add_pivot(parent, "pivot", label, task->names, pivot);
    else
        report_add_none(parent, "pivot", label, "the run ends")->alignment = ALIGN_LEFT;
}

static void add_error_bound_message(report_item_t *parent, const char *subject,
                                    const char *error_bound)
{
    if (error_bound)
        report_add_message(parent, "%s relies on fingerprints, with an error probability below %s.",
                           subject, error_bound);
}

static void add_prefix(const analysis_task_t *task, const explanation_t *explanation)
{
    report_item_t *root = task->root;
    const divergence_t *divergence = &explanation->divergence;
    const char *error_bound = outcome_add_verdict(root, divergence->verdict, divergence->is_certain,
                                                  divergence->error_bits);
    if (divergence->steps)
        report_add_sequence(root, "prefix", NULL, task->names, divergence->steps,
                            divergence->length);
    else
        report_add_none(root, "prefix", NULL, NULL);
    report_add_rational(root, "prefix_probability", NULL, explanation->probability);
    if (divergence->verdict == PDIST_NO_VERDICT) {
        report_add_message(root,
                           "No verdict: the rules agree in their first %u pivots, but there are "
                           "infinitely many\npivot sequences.",
                           divergence->length);
        add_error_bound_message(root, "That", error_bound);
    } else if (divergence->verdict != PDIST_DIFFERENT) {
        report_add_message(root,
                           "The rules agree on this input: after every prefix they give each next "
                           "pivot the same\nprobability.");
        verdict_add_corollary(root, divergence->proof);
        add_error_bound_message(root, "That", error_bound);
    } else if (divergence->length) {
        report_add_message(
            root,
            "The rules diverge after %u pivot%s, and no earlier:\n  %s\n"
            "Under each rule this prefix has probability %s.",
            divergence->length, divergence->length == 1 ? "" : "s",
            format_sequence(root, task->names, divergence->steps, divergence->length),
            format_rational(root, explanation->probability));
        add_error_bound_message(root, "The minimality of this prefix", error_bound);
    } else {
        report_add_message(root, "The rules diverge before the first pivot.");
    }
}

static bool have_same_dictionary(const analysis_task_t *task, const explanation_t *explanation,
                                 size_t a, size_t b)
{
    const explained_rule_t *first = &explanation->rules[a], *second = &explanation->rules[b];
    return task->configs[a].is_dual == task->configs[b].is_dual &&
           variable_list_compare(first->basis.variables, second->basis.variables) == 0 &&
           (!first->dictionary || (first->dictionary->n == second->dictionary->n &&
                                   first->dictionary->m == second->dictionary->m));
}

/* Adds the dictionary or vertex of rule `rule_index` at the divergence, unless an earlier rule has
 * the same one. Names the rules that share it, unless all do. */
static void add_divergence_dictionary(const analysis_task_t *task, const explanation_t *explanation,
                                      size_t rule_index)
{
    report_item_t *root = task->root;
    const explained_rule_t *rule = &explanation->rules[rule_index];
    const char *rule_names = "";
    size_t matching_count = 0;
    for (size_t k = 0; k < task->rule_count; k++) {
        if (!have_same_dictionary(task, explanation, rule_index, k))
            continue;
        if (k < rule_index)
            return;
        rule_names = format_string(root, "%s%s%s", rule_names, matching_count++ ? ", " : " for ",
                                   task->labels[k]);
    }
    const char *title = format_string(
        root, "The %s%s after the prefix%s%s:", task->configs[rule_index].is_dual ? "dual " : "",
        rule->dictionary ? "dictionary" : "vertex",
        matching_count < task->rule_count ? rule_names : "",
        rule->dictionary && program_get_oracle_level(task->program) != ORACLE_NUMBERS ? ", in signs"
                                                                                      : "");
    report_add_paragraph_break(root);
    pdist_var *preferred_variables = report_allocate_array(root, 2 * explanation->next_pivots.count,
                                                           sizeof *preferred_variables);
    for (size_t i = 0; preferred_variables && i < explanation->next_pivots.count; i++) {
        preferred_variables[2 * i] = explanation->next_pivots.items[i].pivot.leaving;
        preferred_variables[2 * i + 1] = explanation->next_pivots.items[i].pivot.entering;
    }
    if (rule->dictionary)
        dictionary_add_table(root, title, rule->dictionary, task->program,
                             task->configs[rule_index].is_dual,
                             task->settings->max_displayed_rows ? preferred_variables : NULL,
                             2 * explanation->next_pivots.count);
    else
        report_add_message(root, "%s %s", title,
                           calls_format_basis(root, task->program, &rule->basis));
    report_add_message(
        root, "Improving columns: %s",
        rule->improving.count
            ? format_variables(root, task->names, rule->improving.items, rule->improving.count)
            : "none");
}

static void add_next_pivots(const analysis_task_t *task, const explanation_t *explanation)
{
    report_item_t *table = report_add_table(task->root, "next",
                                            explanation->next_pivots.count ? "" : NULL, NULL, NULL);
    for (size_t i = 0; i < explanation->next_pivots.count; i++) {
        report_item_t *row = report_add_row(table);
        add_pivot(row, task, "next pivot", explanation->next_pivots.items[i].pivot);
        report_item_t *cells = report_add_list(row, "probabilities");
        for (size_t k = 0; k < task->rule_count; k++)
            report_add_rational(cells, NULL, task->labels[k],
                                explanation->next_pivots.items[i].probabilities[k]);
    }
}

static const char *format_next_pivots(const analysis_task_t *task, const deciding_call_t *call)
{
    report_item_t *root = task->root;
    const char *text = "";
    for (size_t i = 0; i < call->pivot_count; i++) {
        if (task->settings->max_displayed_rows && i == MAX_PIVOTS_PER_ROW)
            return format_string(root, "%s, and %zu more", text, call->pivot_count - i);
        const pdist_step *pivot = &call->next_pivots[i].pivot;
        text = format_join_strings(
            root, text, ", ",
            step_is_pivot(*pivot) ? format_sequence(root, task->names, pivot, 1) : "the run ends");
        if (call->pivot_count > 1)
            text = format_join_strings(root, text, " with ",
                                       format_fraction(root, call->next_pivots[i].probability));
    }
    return text;
}

static void add_call_row(report_item_t *table, const char *rule_label, const char *call_text,
                         mpq_srcptr probability, const char *next_pivots_text)
{
    report_item_t *row = report_add_row(table);
    report_add_text(row, NULL, "rule", rule_label);
    report_add_text(row, NULL, "deciding call", call_text);
    report_add_rational(row, NULL, "probability", probability);
    report_add_text(row, NULL, "its next pivot", next_pivots_text);
}

static void add_call_rows(report_item_t *table, const analysis_task_t *task,
                          const explained_rule_t *rule, const char *label)
{
    const size_t displayed_count =
        task_get_displayed_row_count(task, VIEW_DOCUMENT, rule->call_count);
    mpq_t remaining_probability;
    mpq_init(remaining_probability);
    for (size_t i = 0; i < rule->call_count; i++) {
        const deciding_call_t *call = &rule->calls[i];
        if (i < displayed_count)
            add_call_row(table, i ? "" : label,
                         step_is_pivot(call->next_pivots->pivot)
                             ? calls_format_call(table, task->program, &call->call)
                             : "none",
                         call->probability, format_next_pivots(task, call));
        else
            mpq_add(remaining_probability, remaining_probability, call->probability);
    }
    if (displayed_count < rule->call_count)
        add_call_row(table, "",
                     format_string(table, "%zu more", rule->call_count - displayed_count),
                     remaining_probability,
                     format_string(table, "(%s shows all)", REPORT_OPTION(table, "top", "0")));
    mpq_clear(remaining_probability);
}

static void add_deciding_calls(const analysis_task_t *task, const explanation_t *explanation)
{
    report_item_t *table = NULL;
    for (size_t k = 0; k < task->rule_count; k++) {
        if (explanation->rules[k].call_count && !table) {
            report_add_message(
                task->root,
                "The deciding call is the innermost pending call that pivots again, directly or "
                "through\na new call. Its distribution, conditional on the prefix:");
            table = report_add_table(task->root, NULL, "", NULL, NULL);
        }
        if (explanation->rules[k].call_count)
            add_call_rows(table, task, &explanation->rules[k], task->labels[k]);
    }
    for (size_t k = 0; k < task->rule_count; k++) {
        report_add_paragraph_break(task->root);
        if (!explanation->rules[k].call_count)
            report_add_message(task->root, "%s has too many possible pending calls to enumerate.",
                               task->labels[k]);
    }
}

static void add_rule_data(report_item_t *parent, const analysis_task_t *task,
                          const explained_rule_t *rule)
{
    calls_add_basis_data(parent, task->program, &rule->basis);
    report_add_variables(parent, "improving", NULL, task->names, rule->improving.items,
                         rule->improving.count);
    if (rule->dictionary)
        dictionary_add_data(parent, rule->dictionary, task->names);
    else
        report_add_none(parent, "dictionary", NULL, NULL);
    report_item_t *calls =
        report_add_item(parent, rule->call_count ? ITEM_LIST : ITEM_NONE, "calls", NULL);
    for (const deciding_call_t *call = rule->calls; call < rule->calls + rule->call_count; call++) {
        report_item_t *data = report_add_row(calls);
        if (step_is_pivot(call->next_pivots->pivot))
            calls_add_call_data(data, task->program, &call->call);
        else
            report_add_none(data, "R", NULL, NULL);
        report_add_rational(data, "probability", NULL, call->probability);
        report_item_t *next = report_add_list(data, "next");
        for (size_t i = 0; i < call->pivot_count; i++) {
            report_item_t *next_pivot_row = report_add_row(next);
            add_pivot(next_pivot_row, task, NULL, call->next_pivots[i].pivot);
            report_add_rational(next_pivot_row, "probability", NULL,
                                call->next_pivots[i].probability);
        }
    }
}

static void add_explanation(const analysis_task_t *task, const explanation_t *explanation)
{
    const bool rules_differ = explanation->divergence.verdict == PDIST_DIFFERENT;
    outcome_add_warnings(task);
    add_prefix(task, explanation);
    for (size_t k = 0; rules_differ && k < task->rule_count; k++)
        add_divergence_dictionary(task, explanation, k);
    add_next_pivots(task, explanation);
    if (rules_differ)
        add_deciding_calls(task, explanation);
    report_item_t *rules = report_add_table(task->root, "rules", NULL, NULL, NULL);
    for (size_t k = 0; k < task->rule_count; k++) {
        report_item_t *row = report_add_row(rules);
        rule_add_data(row, &task->configs[k]);
        if (rules_differ && task->view == VIEW_DATA) /* the call list can be very long */
            add_rule_data(row, task, &explanation->rules[k]);
    }
    outcome_add_data(task);
}

static void clear_explanation(void *explanation)
{
    explanation_clear(explanation);
}

bool explain_build_report(report_t *report, const analysis_settings_t *settings, pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    explanation_t *explanation =
        task ? report_attach_resource(report, sizeof *explanation, clear_explanation, error) : NULL;
    if (!explanation || !explanation_compute(explanation, task->analyses, task->rule_count,
                                             DEFAULT_ENUMERATION_STEP_LIMIT, error))
        return false;
    for (size_t k = 0; k < task->rule_count; k++)
        task->results[k] = explanation->rules[k].result;
    if (outcome_find_rule_without_start(task) < task->rule_count)
        return outcome_report_no_start(task, outcome_find_rule_without_start(task));
    if (explanation->divergence.verdict == PDIST_NO_VERDICT)
        report->status = REPORT_UNDECIDED;
    add_explanation(task, explanation);
    return true;
}
