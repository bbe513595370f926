#include "commands/analyses/verdict.h"

/* Returns true if rule `rule_index` has a start and is known to be the first rule of its class. */
static bool is_class_representative(const analysis_task_t *task, const pdist_comparison *comparison,
                                    size_t rule_index)
{
    return comparison->has_classes && task_has_start(task, rule_index) &&
           comparison->classes[rule_index] == rule_index;
}

static bool is_undecided(const analysis_task_t *task, const pdist_comparison *comparison, size_t a,
                         size_t b)
{
    return is_class_representative(task, comparison, a) &&
           is_class_representative(task, comparison, b) &&
           !witness_list_find(&comparison->witnesses, a, b) &&
           !witness_list_find(&comparison->prefix_witnesses, a, b);
}

static void add_undecided_messages(const analysis_task_t *task, const pdist_comparison *comparison,
                                   bool as_warnings)
{
    report_item_t *root = task->root;
    for (size_t b = 0; b < task->rule_count; b++) {
        for (size_t a = 0; a <= b; a++) {
            if (a < b ? !is_undecided(task, comparison, a, b) : task_has_start(task, b))
                continue;
            const char *message =
                a == b ? format_string(root, "%s was not compared: it has no feasible start",
                                       task->labels[b])
                : root->owner->is_partial
                    ? format_string(root, "a limit was reached before %s and %s were compared",
                                    task->labels[a], task->labels[b])
                    : format_string(root,
                                    "no verdict for %s and %s: there are infinitely many pivot "
                                    "sequences, and all tested ones have equal probabilities",
                                    task->labels[a], task->labels[b]);
            if (as_warnings)
                report_restrict_views(ALL_VIEWS & ~VIEW_DOCUMENT,
                                      report_add_warning(root, WARNING_OMITTED, "%s", message));
            else
                report_add_message(root, "%s.", message);
        }
    }
}

void verdict_warn_undecided(const analysis_task_t *task, const pdist_comparison *comparison)
{
    add_undecided_messages(task, comparison, true);
}

static void add_witness_message(const analysis_task_t *task, const pdist_witness *witness,
                                bool is_prefix)
{
    report_item_t *root = task->root;
    report_add_message(
        root, "  %s\n  %s probability %s under %s and %s under %s.",
        format_sequence(root, task->names, witness->steps, witness->length),
        is_prefix ? "begins a run with" : "has", format_fraction(root, witness->probabilities[0]),
        task->labels[witness->rules[0]], format_fraction(root, witness->probabilities[1]),
        task->labels[witness->rules[1]]);
}

/* Returns the witness shown in the summary, or NULL if the rules are not known to differ. */
static const pdist_witness *get_first_witness(const pdist_comparison *comparison)
{
    return comparison->prefix_witnesses.count ? &comparison->prefix_witnesses.items->public_view
                                              : pdist_comparison_witness_at(comparison, 0);
}

/* Returns the name of the proof, or NULL if the verdict is not certain. */
static const char *get_proof_name(const pdist_comparison *comparison)
{
    if (comparison->verdict != PDIST_EQUAL)
        return comparison->verdict == PDIST_DIFFERENT ? "witness" : NULL;
    return comparison->proof == AGREEMENT_ON_CUBE             ? "corollary-2"
           : comparison->proof == AGREEMENT_BY_IDLE_VARIABLES ? "corollary-1"
                                                              : "lists";
}

void verdict_add_corollary(report_item_t *parent, agreement_proof_t proof)
{
    if (proof != AGREEMENT_UNPROVED)
        report_add_message(
            parent, "For msw and kalai that is proved by %s.",
            proof == AGREEMENT_ON_CUBE
                ? "Corollary 2 of the list rule: this is an acyclic cube"
                : "Corollary 1 of the list rule: a variable that\nleaves is never improving "
                  "again within the call that follows");
}

static void add_agreement_messages(const analysis_task_t *task, const pdist_comparison *comparison)
{
    report_item_t *root = task->root;
    size_t rule_index = 0;
    while (rule_index < task->rule_count && comparison->classes[rule_index] == rule_index)
        rule_index++;
    if (rule_index == task->rule_count)
        return;
    verdict_add_corollary(root, comparison->proof);
    if (comparison->is_enumerated &&
        (comparison->proof == AGREEMENT_UNPROVED || task->rule_count > 2))
        report_add_message(root, "The agreement is proved by enumerating all sequences.");
    if (!comparison->is_certain) {
        const char *uncertainty_text = format_string(
            root, "by fingerprint is not certain: the error probability is below 2^-%u",
            comparison->error_bits);
        report_add_message(root, "Agreement %s.", uncertainty_text);
        report_restrict_views(VIEW_WARNINGS, report_add_warning(root, WARNING_NOT_PROVED,
                                                                "agreement %s", uncertainty_text));
    }
    report_add_message(root,
                       "Agreement holds for this input only; it does not prove rules equivalent.");
}

void verdict_add_summary(const analysis_task_t *task, const pdist_comparison *comparison)
{
    report_item_t *root = task->root;
    if (comparison->verdict == PDIST_DIFFERENT) {
        report_add_message(root, "The rules are not %sequivalent. This %s proves it:",
                           task->rule_count > 2 ? "all " : "",
                           comparison->prefix_witnesses.count ? "prefix" : "sequence");
        add_witness_message(task, get_first_witness(comparison),
                            comparison->prefix_witnesses.count > 0);
    } else if (comparison->verdict == PDIST_NO_VERDICT) {
        add_undecided_messages(task, comparison, false);
    } else {
        report_add_message(root, "The rules agree on this input: they have the same %s.",
                           comparison->is_certain ? "distribution of pivot sequences"
                                                  : "fingerprint");
        add_agreement_messages(task, comparison);
    }
    report_add_paragraph_break(root);
}

void verdict_add_classes(const analysis_task_t *task, const pdist_comparison *comparison)
{
    report_item_t *root = task->root;
    if (task->rule_count == 2 || !comparison->has_classes || comparison->verdict == PDIST_EQUAL ||
        comparison->verdict == PDIST_PROBABLY_EQUAL)
        return;
    const char *class_list_text = "Classes of rules that agree on this input:";
    for (size_t representative = 0; representative < task->rule_count; representative++)
        for (size_t k = representative;
             is_class_representative(task, comparison, representative) && k < task->rule_count; k++)
            if (comparison->classes[k] == representative)
                class_list_text = format_join_strings(
                    root, class_list_text, k == representative ? "\n  " : ", ", task->labels[k]);
    report_add_message(root, "%s", class_list_text);
    add_agreement_messages(task, comparison);
    report_add_paragraph_break(root);
    for (size_t b = 0, witness_count = 0; b < task->rule_count; b++) {
        for (size_t a = 0; a < b && is_class_representative(task, comparison, b); a++) {
            const pdist_witness *prefix = witness_list_find(&comparison->prefix_witnesses, a, b);
            const pdist_witness *witness =
                prefix ? prefix : witness_list_find(&comparison->witnesses, a, b);
            if (!witness || witness == get_first_witness(comparison) ||
                !is_class_representative(task, comparison, a))
                continue;
            if (!witness_count++)
                report_add_message(root, "Witnesses for the other pairs of classes:");
            add_witness_message(task, witness, prefix != NULL);
        }
    }
    if (comparison->verdict == PDIST_DIFFERENT)
        add_undecided_messages(task, comparison, false);
    report_add_paragraph_break(root);
}

static void add_witness_data(report_item_t *parent, const analysis_task_t *task,
                             const pdist_witness *witness)
{
    report_add_sequence(parent, "pivots", NULL, task->names, witness->steps, witness->length);
    report_item_t *probabilities = report_add_list(parent, "probabilities");
    report_item_t *rules = report_add_list(parent, task->rule_count > 2 ? "rules" : NULL);
    for (size_t k = 0; k < 2; k++) {
        report_add_rational(probabilities, NULL, NULL, witness->probabilities[k]);
        report_add_text(rules, NULL, NULL, task->labels[witness->rules[k]]);
    }
}

static void add_first_witness(const analysis_task_t *task, const char *key,
                              const witness_list_t *list)
{
    if (list->count)
        add_witness_data(report_add_record(task->root, key), task, &list->items->public_view);
    else
        report_add_none(task->root, key, NULL, NULL);
}

static void add_all_witnesses(const analysis_task_t *task, const pdist_comparison *comparison,
                              const char *key, const witness_list_t *list)
{
    report_item_t *table =
        report_add_table(task->root, task->rule_count > 2 ? key : NULL, NULL, NULL, NULL);
    for (const witness_t *entry = list->items; entry < list->items + list->count; entry++)
        if (!comparison->has_classes ||
            (is_class_representative(task, comparison, entry->public_view.rules[0]) &&
             is_class_representative(task, comparison, entry->public_view.rules[1])))
            add_witness_data(report_add_row(table), task, &entry->public_view);
}

void verdict_add_proofs(const analysis_task_t *task, const pdist_comparison *comparison)
{
    add_first_witness(task, "witness", &comparison->witnesses);
    report_item_t *classes = report_add_item(
        task->root, comparison->has_classes ? ITEM_LIST : ITEM_NONE, "classes", NULL);
    for (size_t representative = 0; representative < task->rule_count; representative++) {
        report_item_t *members = is_class_representative(task, comparison, representative)
                                     ? report_add_list(classes, NULL)
                                     : NULL;
        for (size_t k = representative; members && k < task->rule_count; k++)
            if (comparison->classes[k] == representative)
                report_add_text(members, NULL, NULL, task->labels[k]);
    }
    add_all_witnesses(task, comparison, "witnesses", &comparison->witnesses);
    add_first_witness(task, "witness_prefix", &comparison->prefix_witnesses);
    add_all_witnesses(task, comparison, "witness_prefixes", &comparison->prefix_witnesses);
    report_add_text(task->root, "proof", NULL, get_proof_name(comparison));
}

void verdict_add_table_values(const analysis_task_t *task, const pdist_comparison *comparison)
{
    static const char *const verdict_names[] = {[PDIST_DIFFERENT] = "different",
                                                [PDIST_EQUAL] = "equal",
                                                [PDIST_PROBABLY_EQUAL] = "equal, not certain",
                                                [PDIST_NO_VERDICT] = "none"};
    report_item_t *root = task->root;
    report_restrict_views(
        TABLE_VIEWS, report_add_text(root, NULL, "verdict", verdict_names[comparison->verdict]));
    report_restrict_views(TABLE_VIEWS,
                          report_add_text(root, NULL, "proof", get_proof_name(comparison)));
    const pdist_witness *witness = get_first_witness(comparison);
    if (!witness)
        return;
    report_restrict_views(
        TABLE_VIEWS,
        report_add_sequence(root, NULL,
                            comparison->prefix_witnesses.count ? "first pivots" : "pivot sequence",
                            task->names, witness->steps, witness->length));
    for (size_t k = 0; k < 2; k++)
        report_restrict_views(TABLE_VIEWS,
                              report_add_rational(root, NULL,
                                                  format_string(root, "probability under %s",
                                                                task->labels[witness->rules[k]]),
                                                  witness->probabilities[k]));
}

report_status_t verdict_get_status(const analysis_task_t *task, const pdist_comparison *comparison,
                                   bool requires_agreement)
{
    for (size_t b = 0; b < task->rule_count; b++)
        for (size_t a = 0; a < b; a++)
            if (is_undecided(task, comparison, a, b))
                return REPORT_UNDECIDED;
    return requires_agreement && comparison->verdict == PDIST_DIFFERENT    ? REPORT_CHECK_FAILED
           : requires_agreement && comparison->verdict == PDIST_NO_VERDICT ? REPORT_UNDECIDED
                                                                           : REPORT_DONE;
}
