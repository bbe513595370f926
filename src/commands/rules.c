#include "analysis/analysis.h"
#include "commands/command.h"

static const char *get_input_description(const pdist_rule *rule)
{
    if (rule->flags & PDIST_RULE_ANY_BASIS)
        return "any dictionary";
    if (rule->flags & PDIST_RULE_JUMPS)
        return rule->flags & PDIST_RULE_NEEDS_NUMBERS ? "process" : "process or cube";
    return rule->flags & PDIST_RULE_NEEDS_NUMBERS ? "feasible dictionary" : "feasible or cube";
}

void rules_build_report(report_t *report)
{
    static const char *const oracle_level_names[] = {
        [ORACLE_EDGES] = "edges", [ORACLE_SIGNS] = "signs", [ORACLE_NUMBERS] = "numbers"};
    report_item_t *table = report_add_table(&report->root, "rules", "", NULL, NULL);
    const pdist_rule *rule;
    for (size_t i = 0; (rule = pdist_any_rule_at(i)); i++) {
        report_item_t *row = report_add_row(table);
        report_add_text(row, "rule", "rule", rule->name);
        report_add_text(row, "input", "starts from", get_input_description(rule));
        report_add_text(row, "reads", NULL,
                        oracle_level_names[rule_get_required_oracle_level(rule)]);
        report_add_text(row, "summary", "summary", rule->summary);
    }
}
