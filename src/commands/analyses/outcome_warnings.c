/* Adds the warnings about starts, ties, status and nontermination. */
#include "commands/analyses/outcome_internal.h"
#include "commands/analyses/solution.h"
#include "lp/kinds/matroid_pivots.h"

enum {
    MAX_START_NAMES = 30,
    TRUNCATED_START_NAMES = 5
};

/* Describes `start` by its basis, or by its nonbasis if only that is short. Otherwise truncates the
 * basis. */
static const char *format_start(const analysis_task_t *task, const pdist_start *start)
{
    report_item_t *root = task->root;
    if (start->rows <= MAX_START_NAMES)
        return format_string(root, "starts from the basis {%s}",
                             format_variables(root, task->names, start->basis, start->rows));
    if (start->columns <= MAX_START_NAMES)
        return format_string(root, "starts from the basis with the nonbasic variables {%s}",
                             format_variables(root, task->names, start->nonbasis, start->columns));
    return format_string(root, "starts from the basis {%s ...} (all %zu variables are in JSON)",
                         format_variables(root, task->names, start->basis, TRUNCATED_START_NAMES),
                         start->rows);
}

/* Adds a warning that is displayed inline, as a separate paragraph, in `views`. */
static void add_inline_warning(const analysis_task_t *task, warning_cause_t cause, view_set_t views,
                               const char *text)
{
    report_set_warning_inline(views, report_add_warning(task->root, cause, "%s", text));
    report_restrict_views(views, report_add_item(task->root, ITEM_PARAGRAPH_BREAK, NULL, NULL));
}

static void warn_sign_phase_one(const analysis_task_t *task)
{
    const matroid_program_t *matroid = task->program->matroid;
    bool is_recorded = true;
    for (size_t k = 0; matroid && k < task->rule_count; k++)
        is_recorded &= !outcome_has_phase_one_start(task->results[k]) ||
                       matroid_has_phase_one_result(matroid, task->configs[k].is_dual,
                                                    task->settings->contracted_count > 0);
    if (!is_recorded)
        add_inline_warning(task, WARNING_START, ALL_VIEWS, SIGN_PHASE_ONE_WARNING);
}

static void add_start_warnings(const analysis_task_t *task)
{
    pdist_start reported_start;
    if (!outcome_find_reported_start(&reported_start, task))
        return;
    const char *text = format_string(task->root, "%sthe analysis %s",
                                     reported_start.after_first_phase
                                         ? "after a first phase, whose pivots are not counted, "
                                         : "",
                                     format_start(task, &reported_start));
    for (size_t k = 0; k < task->rule_count; k++) {
        const pdist_start *rule_start = pdist_result_start(task->results[k]);
        if (rule_start && !outcome_matches_start(&reported_start, task->results[k]))
            text =
                format_string(task->root, "%s; but %s%s %s", text, task->labels[k],
                              rule_start->after_first_phase ? ", after its own first phase," : "",
                              format_start(task, rule_start));
    }
    add_inline_warning(task, WARNING_START,
                       reported_start.after_first_phase
                           ? NON_DATA_VIEWS
                           : NON_DATA_VIEWS & ~(view_set_t)VIEW_WARNINGS,
                       text);
    warn_sign_phase_one(task);
}

static void add_status_warnings(const analysis_task_t *task, view_set_t views)
{
    const bool has_common_status = outcome_get_common_status(task) != PDIST_UNDECIDED;
    for (size_t k = 0; k < (has_common_status ? 1 : task->rule_count); k++) {
        const pdist_status status = pdist_result_status(task->results[k]);
        if (status != PDIST_OPTIMAL && status != PDIST_UNDECIDED)
            add_inline_warning(
                task, WARNING_STATUS, views,
                format_string(task->root, "%sthe program is %s%s%s",
                              task->settings->contracted_count ? "with R contracted, " : "",
                              solution_get_status_name(status), has_common_status ? "" : " for ",
                              has_common_status ? "" : task->labels[k]));
    }
}

/* Returns a message suffix that explains why the start is terminal. The hints in parentheses cover
 * the two most common errors in handwritten dictionaries. */
static const char *explain_terminal_start(const analysis_task_t *task, const pdist_result *result)
{
    const bool is_input_dictionary = program_get_oracle_level(task->program) == ORACLE_NUMBERS &&
                                     program_has_explicit_start(task->program) &&
                                     !task->settings->contracted_count &&
                                     !outcome_has_phase_one_start(result);
    if (pdist_result_status(result) == PDIST_OPTIMAL)
        return is_input_dictionary ? ": it is optimal (a dictionary maximises)" : ": it is optimal";
    if (pdist_result_status(result) != PDIST_UNBOUNDED)
        return "";
    return format_string(task->root, ": no row bounds an improving column%s",
                         is_input_dictionary ? " (in a dictionary, x + 2 y <= 5 is the row 5 -1 -2)"
                                             : "");
}

static void warn_terminal_start(const analysis_task_t *task)
{
    const char *rule_names = "";
    size_t terminal_count = 0;
    for (size_t k = 0; k < task->rule_count; k++) {
        if (outcome_is_start_terminal(task->results[k])) {
            rule_names = format_string(task->root, "%s%s%s", rule_names,
                                       terminal_count ? ", " : " of ", task->labels[k]);
            terminal_count++;
        }
    }
    const pdist_result *first_result =
        task->results[outcome_find_first_rule(task, outcome_is_start_terminal)];
    add_inline_warning(task, WARNING_TERMINAL_START, NON_DATA_VIEWS,
                       format_string(task->root, "the start%s is already terminal%s",
                                     terminal_count < task->rule_count ? rule_names : "",
                                     explain_terminal_start(task, first_result)));
    for (size_t k = 0; task->settings->counted_event == PDIST_EVENT_PIVOT && k < task->rule_count;
         k++) {
        mpq_srcptr mean = pdist_result_mean(task->results[k]);
        if (outcome_is_start_terminal(task->results[k]) && mean && mpq_sgn(mean) > 0)
            add_inline_warning(
                task, WARNING_TERMINAL_START, NON_DATA_VIEWS,
                format_string(task->root,
                              "%s can pivot before it tests whether the dictionary is terminal",
                              task->labels[k]));
    }
}

const char *outcome_describe_nontermination(const analysis_task_t *task, size_t rule_index)
{
    mpq_srcptr probability = pdist_result_never_ends(task->results[rule_index]);
    return format_string(task->root, "%s may never end%s%s", task->labels[rule_index],
                         probability ? ": the probability of nontermination is " : "",
                         probability ? format_rational(task->root, probability) : "");
}

const char *outcome_describe_cycle(const analysis_task_t *task, size_t rule_index)
{
    report_item_t *root = task->root;
    const pdist_cycle *cycle = pdist_result_cycle(task->results[rule_index]);
    const char *lead_in = "";
    if (!task->has_multiple_starts && cycle->lead_in_length)
        lead_in = format_string(
            root, "after %s, ",
            format_sequence(root, task->names, cycle->lead_in, cycle->lead_in_length));
    return format_string(root, "%sat the %s %s, %s can repeat the cycle %s", lead_in,
                         outcome_get_position_kind(task),
                         outcome_format_cycle_position(root, task, cycle), task->labels[rule_index],
                         format_sequence(root, task->names, cycle->steps, cycle->length));
}

void outcome_add_warnings_in_views(const analysis_task_t *task, view_set_t cycle_views)
{
    add_start_warnings(task);
    if (outcome_has_matching_rule(task, pdist_result_ties_broken))
        add_inline_warning(
            task, WARNING_TIES, ALL_VIEWS,
            format_string(
                task->root, "the program is degenerate: ties in the ratio test were broken %s",
                rule_describe_ties(task->configs, task->rule_count, task->settings->ties)));
    for (size_t k = 0; k < task->rule_count; k++)
        if (outcome_has_no_start(task->results[k]))
            add_inline_warning(task, WARNING_NO_START,
                               task->rule_count > 1 ? NON_DATA_VIEWS : VIEW_WARNINGS,
                               format_string(task->root, "%s cannot start: %s", task->labels[k],
                                             outcome_get_no_start_reason(task, k)));
    /* A solution already includes the status. */
    add_status_warnings(task, task->rule_count > 1 || !outcome_has_solution(task->results[0])
                                  ? NON_DATA_VIEWS
                                  : VIEW_WARNINGS);
    if (outcome_has_terminal_start(task))
        warn_terminal_start(task);
    for (size_t k = 0; k < task->rule_count; k++) {
        if (outcome_is_nonterminating(task->results[k])) {
            add_inline_warning(task, WARNING_NONTERMINATING, cycle_views,
                               outcome_describe_nontermination(task, k));
            add_inline_warning(task, WARNING_NONTERMINATING, cycle_views,
                               outcome_describe_cycle(task, k));
        }
    }
}

void outcome_add_warnings(const analysis_task_t *task)
{
    outcome_add_warnings_in_views(task, NON_DATA_VIEWS);
}
