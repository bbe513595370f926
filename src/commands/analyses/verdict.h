/* Reports the verdict of a comparison and its proofs, for the compare command. */
#ifndef COMMANDS_ANALYSES_VERDICT_H
#define COMMANDS_ANALYSES_VERDICT_H

#include "analysis/compare/verdict.h"
#include "commands/analyses/task.h"

/* Adds the first paragraph of VIEW_DOCUMENT. If the rules differ, `comparison` need not have
 * classes yet. */
void verdict_add_summary(const analysis_task_t *task, const pdist_comparison *comparison);
/* Adds a message that names the corollary `proof`, unless it is AGREEMENT_UNPROVED. */
void verdict_add_corollary(report_item_t *parent, agreement_proof_t proof);
/* Adds the equivalence classes and the witnesses that the summary omits. Does nothing for two
 * rules, or if all rules agree. */
void verdict_add_classes(const analysis_task_t *task, const pdist_comparison *comparison);
/* Adds the keys for the witnesses, the classes and the proof. */
void verdict_add_proofs(const analysis_task_t *task, const pdist_comparison *comparison);
/* Adds the verdict, the proof and the first witness for TABLE_VIEWS. */
void verdict_add_table_values(const analysis_task_t *task, const pdist_comparison *comparison);
/* Adds a warning for each rule without a start and each undecided pair, in all views except
 * VIEW_DOCUMENT. */
void verdict_warn_undecided(const analysis_task_t *task, const pdist_comparison *comparison);
/* Returns REPORT_UNDECIDED if a pair of rules is undecided. Otherwise returns REPORT_DONE, unless
 * `requires_agreement` is set and the rules differ (REPORT_CHECK_FAILED) or there is no verdict
 * (REPORT_UNDECIDED). */
report_status_t verdict_get_status(const analysis_task_t *task, const pdist_comparison *comparison,
                                   bool requires_agreement);

#endif
