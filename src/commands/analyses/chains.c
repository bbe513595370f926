/* Checks one program against the chains of bounds for MSW and Kalai's rule. */
#include "bounds/recurrences/bound_chain.h"
#include "commands/analyses/outcome.h"
#include "commands/bound_items.h"
#include "commands/bounds.h"

static void add_chain_values(report_item_t *parent, const bound_chain_t *chain)
{
    mpq_srcptr recurrence = chain->recurrence.value.low;
    report_add_count(parent, "k", "k", chain->recurrence.k);
    report_add_count(parent, "l", "l", chain->recurrence.l);
    report_add_rational(parent, "mean", "exact mean", chain->mean);
    report_add_rational(parent, "recurrence", "recurrence", recurrence);
    report_add_rounded(parent, NULL, "exact mean, rounded", chain->mean);
    report_add_rounded(parent, NULL, "recurrence, rounded", recurrence);
    report_add_rounded(parent, NULL, "closed form, rounded", chain->closed_form.low);
    bound_items_add_enclosure(parent, "closed_form", &chain->closed_form);
    report_keep_value_if(chain->has_max_length,
                         report_add_count(parent, "max", "longest run", chain->max_length));
    report_add_rational(parent, "worst_case", "worst-case recurrence", chain->worst_case_bound);
    report_add_bool(parent, "mean_holds", "exact mean <= recurrence", chain->is_mean_bounded)
        ->begins_section = true;
    bound_items_add_verdict(parent, "closed_form_holds", "recurrence <= closed form",
                            chain->closed_form_verdict);
    report_keep_value_if(chain->has_max_length,
                         report_add_bool(parent, "max_holds",
                                         "longest run <= worst-case recurrence",
                                         chain->is_max_length_bounded));
}

/* Writes the transpose of the rule table `user_data` for human-readable views: one row per value
 * and one column per rule. */
static void write_transposed_table(report_item_t *table, const void *user_data)
{
    const report_item_t *rule_table = user_data;
    const report_item_t *items[] = {rule_table->first_child->first_child,
                                    rule_table->last_child->first_child};
    const char *const rule_names[] = {items[0]->text, items[1]->text};
    for (; items[0]; items[0] = items[0]->next, items[1] = items[1]->next) {
        if (!items[0]->label)
            continue;
        report_item_t *row = report_add_row(table);
        row->begins_section = items[0]->begins_section;
        const char *label = items[0]->label;
        report_set_formula(label[1] ? "<=" : label, report_add_text(row, NULL, "figure", label));
        for (size_t k = 0; k < 2; k++) {
            report_item_t *cell = report_add_item(row, ITEM_NONE, NULL, NULL);
            *cell = *items[k];
            cell->label = rule_names[k];
            cell->next = NULL;
        }
    }
}

static void add_chains(const analysis_task_t *task, const chain_pair_t *pair)
{
    report_item_t *root = task->root;
    const constraint_counts_t *counts = &pair->counts;
    outcome_add_warnings(task);
    if (pdist_result_ties_broken(pair->results[0]) || pdist_result_ties_broken(pair->results[1]) ||
        counts->is_degenerate)
        report_add_warning(root, WARNING_ASSUMPTION,
                           "these bounds assume a nondegenerate program, so they need not hold for "
                           "this degenerate one");
    if (!pair->chains[0].has_max_length || !pair->chains[1].has_max_length)
        report_add_warning(root, WARNING_OMITTED,
                           "the longest run was not computed within the step limit; use %s",
                           REPORT_COMMAND(root, "stats", "only", "moments"));
    outcome_add_data(task);
    report_add_count(root, "active", NULL, counts->active_count);
    report_add_count(root, "strongly_active", NULL, counts->strongly_active_count);
    report_add_message(root, "active constraints: %u, so msw has k = %u - n = %u",
                       counts->active_count, counts->active_count,
                       counts->active_count - counts->n);
    report_add_message(root, "strongly active constraints: %u, which is k for kalai",
                       counts->strongly_active_count);
    report_add_message(root, "The recurrences' solutions are upper bounds on the true beta.");
    report_item_t *rule_table = report_add_table(root, "rules", NULL, NULL, NULL);
    for (size_t k = 0; k < 2; k++) {
        report_item_t *row = report_add_row(rule_table);
        report_add_text(row, "rule", NULL, task->labels[k]);
        add_chain_values(row, &pair->chains[k]);
    }
    report_add_table(root, NULL, "", write_transposed_table, rule_table)->has_custom_rounding =
        true;
}

static void clear_chain_pair(void *pair)
{
    bound_chain_clear_pair(pair);
}

bool chains_build_report(report_t *report, const analysis_settings_t *settings, pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    chain_pair_t *pair =
        task ? report_attach_resource(report, sizeof *pair, clear_chain_pair, error) : NULL;
    if (!pair || !bound_chain_compute_pair(pair, task->analyses, error))
        return false;
    for (size_t k = 0; k < 2; k++)
        task->results[k] = pair->results[k];
    if (!outcome_has_statistics(task))
        return outcome_report_missing_statistics(task);
    add_chains(task, pair);
    return true;
}
