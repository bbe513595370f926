#include "analysis/compare/equivalence.h"

#include "analysis/compare/short_witness.h"
#include "analysis/compare/tabulation.h"
#include "analysis/result.h"
#include "analysis/sequences/path_probability.h"
#include "base/numbers/bits.h"

#include <stdlib.h>

static void check_cycles(void *user_data, size_t index)
{
    compared_rule_t *rule = &((const comparison_task_t *)user_data)->rules[index];
    if (rule->has_start)
        workspace_classify_runs(&rule->workspace);
}

static void notify_verdict(comparison_task_t *task)
{
    if (task->plan.options.verdict_callback && !task->has_notified_verdict &&
        comparison_task_complete_results(task, true))
        task->plan.options.verdict_callback(task->comparison, task->plan.options.user_data);
    task->has_notified_verdict = true;
}

static witness_t *begin_witness(witness_list_t *list, size_t a, size_t b)
{
    witness_init(&list->items[list->count], a, b);
    return &list->items[list->count];
}

static void end_witness(witness_list_t *list, bool is_found)
{
    if (is_found)
        list->count++;
    else
        witness_clear(&list->items[list->count]);
}

static void find_prefix_witness(comparison_task_t *task, size_t a, size_t b)
{
    const workspace_pair_t pair = comparison_task_get_pair(task, a, b);
    witness_list_t *prefixes = &task->comparison->prefix_witnesses;
    if (are_list_rules(&pair.items[0]->analysis, &pair.items[1]->analysis) &&
        agreement_check_two_rows(pair.items[0]))
        return;
    end_witness(prefixes, short_witness_find(begin_witness(prefixes, a, b), pair.items));
}

static void prove_agreement(comparison_task_t *task, size_t a, size_t b)
{
    compared_rule_t *first = &task->rules[a], *second = &task->rules[b];
    if (second->proof_representative != b ||
        witness_list_find(&task->comparison->prefix_witnesses, a, b) ||
        !are_list_rules(&first->workspace.analysis, &second->workspace.analysis))
        return;
    const agreement_proof_t proof = agreement_prove(&first->workspace);
    if (proof != AGREEMENT_UNPROVED) {
        second->proof_representative = first->proof_representative;
        task->comparison->proof = proof;
    }
}

static bool try_fast_paths(comparison_task_t *task)
{
    if (comparison_task_visit_pairs(task, find_prefix_witness) &&
        task->comparison->prefix_witnesses.count) {
        task->comparison->verdict = PDIST_DIFFERENT;
        notify_verdict(task);
    }
    /* Reset the graphs, so that the passes determine the vertex order regardless of the samples. */
    for (size_t i = 0; i < task->comparison->rule_count && comparison_task_is_ok(task); i++)
        if (task->rules[i].has_start)
            workspace_reset_graph(&task->rules[i].workspace);
    return comparison_task_visit_pairs(task, prove_agreement);
}

/* Returns whether the fast paths left the equivalence of rule `rule_index` with some other rule
 * undecided. */
static bool is_undecided(const comparison_task_t *task, size_t rule_index)
{
    for (size_t other_index = 0; other_index < task->comparison->rule_count; other_index++)
        if (comparison_task_has_starts(task, rule_index, other_index) &&
            task->rules[other_index].proof_representative !=
                task->rules[rule_index].proof_representative &&
            !witness_list_find(&task->comparison->prefix_witnesses,
                               min_u64(other_index, rule_index), max_u64(other_index, rule_index)))
            return true;
    return false;
}

static bool are_all_decided(const comparison_task_t *task)
{
    for (size_t i = 0; i < task->comparison->rule_count; i++)
        if (is_undecided(task, i))
            return false;
    return true;
}

/* Computes the fingerprint of rule `rule_index`, unless it is known. Returns false on an error, or
 * if the rule has infinitely many sequences, which then is its outcome. */
static bool ensure_fingerprint(const comparison_task_t *task, size_t rule_index)
{
    compared_rule_t *rule = &task->rules[rule_index];
    pdist_result *result = task->comparison->results[rule_index];
    if (rule->has_fingerprint || !rule->has_start || result->outcome == PDIST_INFINITELY_MANY)
        return rule->has_fingerprint;
    rule->has_fingerprint = rule_fingerprint_compute(&rule->fingerprint, &rule->workspace,
                                                     &task->fingerprint_config, (run_filter_t){0});
    if (!rule->has_fingerprint && !context_has_error(&rule->workspace.context) &&
        result->outcome == PDIST_TOO_MANY)
        result->outcome = PDIST_INFINITELY_MANY;
    return rule->has_fingerprint;
}

static void fingerprint_undecided_rule(void *task, size_t index)
{
    if (is_undecided(task, index))
        ensure_fingerprint(task, index);
}

static bool compute_fingerprints(comparison_task_t *task)
{
    fingerprint_config_init(&task->fingerprint_config, task->group.analyses,
                            task->comparison->rule_count);
    return comparison_task_visit_rules(task, fingerprint_undecided_rule);
}

static bool are_equal_in_table(comparison_task_t *task, size_t a, size_t b)
{
    return joint_table_find_first_difference(&task->comparison->table, a, b) ==
           task->comparison->table.row_count;
}

static bool are_equal_by_fingerprint(comparison_task_t *task, size_t a, size_t b)
{
    const rule_fingerprint_t *first = &task->rules[a].fingerprint,
                             *second = &task->rules[b].fingerprint;
    if (!task->rules[a].has_fingerprint || !task->rules[b].has_fingerprint ||
        !fingerprint_is_equal(&first->fingerprint, &second->fingerprint))
        return false;
    const uint32_t error_bits =
        rule_fingerprint_get_error_bits(&task->fingerprint_config, first, second);
    if (task->comparison->is_certain || error_bits < task->comparison->error_bits)
        task->comparison->error_bits = error_bits;
    task->comparison->is_certain = false;
    return true;
}

static bool are_rules_equivalent(comparison_task_t *task, size_t a, size_t b)
{
    const bool is_proved =
        task->rules[a].proof_representative == task->rules[b].proof_representative;
    const bool is_refuted = witness_list_find(&task->comparison->prefix_witnesses, a, b) != NULL;
    if (!task->comparison->is_enumerated)
        return is_proved || (!is_refuted && are_equal_by_fingerprint(task, a, b));
    const bool are_equal = are_equal_in_table(task, a, b);
    if (are_equal ? is_refuted : is_proved)
        CONTEXT_FAIL(&task->context, PDIST_ERROR_INTERNAL,
                     "the enumerated distributions of rules %zu and %zu contradict the verdict", a,
                     b);
    return are_equal;
}

static void build_equivalence_classes(comparison_task_t *task)
{
    pdist_comparison *comparison = task->comparison;
    for (size_t b = 0; b < comparison->rule_count; b++) {
        comparison->classes[b] = b;
        for (size_t a = 0; a < b && task->rules[b].has_start; a++)
            if (comparison_task_is_representative(task, a) && are_rules_equivalent(task, a, b))
                comparison->classes[b] = a;
    }
    comparison->has_classes = true;
}

static bool find_witness_in_table(witness_t *witness, comparison_task_t *task, size_t a, size_t b)
{
    const joint_table_t *table = &task->comparison->table;
    size_t row = joint_table_find_first_difference(table, a, b);
    if (!witness_resize(witness, joint_table_get_steps(NULL, 0, table, row), &task->context))
        return false;
    joint_table_get_steps(witness->steps, witness->public_view.length, table, row);
    joint_table_get_probability(witness->public_view.probabilities[0], table, row, a);
    joint_table_get_probability(witness->public_view.probabilities[1], table, row, b);
    return true;
}

static bool find_witness_without_table(witness_t *witness, comparison_task_t *task, size_t a,
                                       size_t b)
{
    const workspace_pair_t pair = comparison_task_get_pair(task, a, b);
    /* A complete witness is optional after a prefix, and would cost far more than the means. */
    if (witness_list_find(&task->comparison->prefix_witnesses, a, b) &&
        stats_is_engine_impractical(pair.items[0]))
        return false;
    return witness_find_by_sampling(witness, pair.items) ||
           (comparison_task_is_ok(task) && ensure_fingerprint(task, a) &&
            ensure_fingerprint(task, b) &&
            witness_find_by_descent(witness, pair.items, &task->fingerprint_config));
}

/* Searches for a complete sequence on which the rules `a` < `b` differ, if both represent classes.
 * Returns it, or NULL. */
static const pdist_witness *find_complete_witness(comparison_task_t *task, size_t a, size_t b)
{
    pdist_comparison *comparison = task->comparison;
    if (!comparison_task_is_representative(task, a) || !comparison_task_is_representative(task, b))
        return NULL;
    witness_t *witness = begin_witness(&comparison->witnesses, a, b);
    const bool is_found =
        (comparison->is_enumerated ? find_witness_in_table
                                   : find_witness_without_table)(witness, task, a, b);
    end_witness(&comparison->witnesses, is_found);
    return is_found ? &witness->public_view : NULL;
}

/* If the rules `a` < `b` have no prefix witness, searches for a complete witness and then among its
 * prefixes. */
static void find_missing_witness(comparison_task_t *task, size_t a, size_t b)
{
    witness_list_t *prefixes = &task->comparison->prefix_witnesses;
    const pdist_witness *witness =
        witness_list_find(prefixes, a, b) ? NULL : find_complete_witness(task, a, b);
    const workspace_pair_t pair = comparison_task_get_pair(task, a, b);
    if (witness && !task->plan.skips_fast_paths)
        end_witness(prefixes, short_witness_search_prefixes(begin_witness(prefixes, a, b),
                                                            pair.items, witness));
}

static void set_verdict(comparison_task_t *task)
{
    pdist_comparison *comparison = task->comparison;
    bool all_agree = true;
    for (size_t b = 0; b < comparison->rule_count; b++)
        all_agree &= comparison->classes[b] == 0;
    comparison->verdict = comparison->witnesses.count || comparison->prefix_witnesses.count
                              ? PDIST_DIFFERENT
                          : !all_agree             ? PDIST_NO_VERDICT
                          : comparison->is_certain ? PDIST_EQUAL
                                                   : PDIST_PROBABLY_EQUAL;
    notify_verdict(task);
}

bool equivalence_compute_verdict(comparison_task_t *task)
{
    if (!task->plan.skips_fast_paths && try_fast_paths(task) && are_all_decided(task)) {
        build_equivalence_classes(task);
        set_verdict(task);
        if (task->plan.options.verdict_only)
            return comparison_task_is_ok(task);
    }
    if (!comparison_task_is_ok(task) || !comparison_task_visit_rules(task, check_cycles) ||
        !tabulation_enumerate_sequences(task) ||
        !(task->comparison->is_enumerated || compute_fingerprints(task)))
        return false;
    build_equivalence_classes(task);
    if (comparison_task_visit_pairs(task, find_missing_witness))
        set_verdict(task);
    return comparison_task_is_ok(task);
}

/* An enumeration that stops at its step limit does not show whether a rule has infinitely many
 * sequences; a fingerprint does. A list rule has finitely many. */
static void check_finiteness(void *user_data, size_t index)
{
    const comparison_task_t *task = user_data;
    if (!is_list_rule(&task->rules[index].workspace.analysis))
        ensure_fingerprint(task, index);
}

static void complete_prefix_witness(comparison_task_t *task, size_t a, size_t b)
{
    if (witness_list_find(&task->comparison->prefix_witnesses, a, b) &&
        !witness_list_find(&task->comparison->witnesses, a, b))
        find_complete_witness(task, a, b);
}

/* Orders witnesses like the pairs of comparison_task_visit_pairs(). */
static int compare_witness_pairs(const void *left, const void *right)
{
    const size_t *a = ((const witness_t *)left)->public_view.rules,
                 *b = ((const witness_t *)right)->public_view.rules;
    return a[1] != b[1] ? compare_u64(a[1], b[1]) : compare_u64(a[0], b[0]);
}

bool equivalence_find_complete_witnesses(comparison_task_t *task)
{
    pdist_comparison *comparison = task->comparison;
    if (!comparison->prefix_witnesses.count)
        return true;
    const bool ok =
        (comparison->is_enumerated || comparison_task_visit_rules(task, check_finiteness)) &&
        comparison_task_visit_pairs(task, complete_prefix_witness);
    qsort(comparison->witnesses.items, comparison->witnesses.count, sizeof(witness_t),
          compare_witness_pairs);
    return ok;
}
