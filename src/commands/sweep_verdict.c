#include "commands/sweep_verdict.h"

#include "bounds/sweep/reference.h"
#include "report/format.h"

static const char *const VERDICT_KEYS[] = {"equal", "upper-bound", "lower-bound", "neither",
                                           "undecided"};

/* Returns the name of the first line with `relation`, or NULL if there is none. */
static const char *get_first_line(const sweep_context_t *self, const sweep_comparison_t *comparison,
                                  sweep_relation_t relation)
{
    const size_t index = comparison->first_lines[relation];
    return index < self->grid.line_count ? self->line_names[index] : NULL;
}

static const char *format_verdict(const sweep_context_t *self, const sweep_comparison_t *comparison)
{
    const sweep_verdict_t verdict = comparison->verdict;
    static const char *const claims[] = {"equals", "is an upper bound on", "is a lower bound on"};
    static const char *const exceptions[] = {[SWEEP_MEAN_BELOW] = "the mean is first smaller",
                                             [SWEEP_MEAN_ABOVE] = "the mean is first larger",
                                             [SWEEP_UNDECIDED] = "the enclosures overlap"};
    if (comparison->compared_count == 0)
        return "there is no exact mean to compare with the formula";
    const bool has_files = self->grid.lines->path;
    buffer_t *out = format_begin_string(self->root);
    if (verdict >= SWEEP_VERDICT_NEITHER)
        buffer_add_text(out, verdict == SWEEP_VERDICT_NEITHER
                                 ? "the formula does not bound the mean"
                                 : "the comparison is undecided");
    else
        buffer_printf(out, "the formula %s the mean %s%s", claims[verdict],
                      has_files ? "on every file" : "at every size",
                      comparison->compared_count < self->grid.line_count ? " with an exact mean"
                                                                         : "");
    for (sweep_relation_t relation = SWEEP_MEAN_BELOW; relation <= SWEEP_UNDECIDED; relation++)
        if (exceptions[relation] && get_first_line(self, comparison, relation))
            buffer_printf(out, "; %s %s %s", exceptions[relation], has_files ? "on" : "at size",
                          get_first_line(self, comparison, relation));
    return format_end_string(self->root);
}

void sweep_verdict_add_to_report(const sweep_context_t *self)
{
    report_item_t *list = report_restrict_views(VIEW_DATA, report_add_list(self->root, "verdicts"));
    bool is_exceeded = false, is_incomplete = false;
    for (size_t i = 0; i < self->grid.rule_count; i++) {
        const sweep_comparison_t comparison = sweep_reference_summarize_rule(&self->grid, i);
        const sweep_verdict_t verdict = comparison.verdict;
        const char *first_above = get_first_line(self, &comparison, SWEEP_MEAN_ABOVE);
        report_item_t *record = report_add_record(list, NULL);
        report_add_text(record, "rule", NULL, self->labels[i]);
        report_add_text(record, "verdict", NULL, VERDICT_KEYS[verdict]);
        report_add_count(record, "compared", NULL, comparison.compared_count);
        report_add_text(record, "first_below", NULL,
                        get_first_line(self, &comparison, SWEEP_MEAN_BELOW));
        report_add_text(record, "first_above", NULL, first_above);
        report_add_message(self->root, "%s: %s.", self->labels[i],
                           format_verdict(self, &comparison));
        is_exceeded |= first_above != NULL;
        is_incomplete |=
            verdict == SWEEP_VERDICT_UNDECIDED || comparison.compared_count < self->grid.line_count;
    }
    if (self->settings->requires_bound && (is_exceeded || is_incomplete))
        self->root->owner->status = is_exceeded ? REPORT_CHECK_FAILED : REPORT_UNDECIDED;
}
