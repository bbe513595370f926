/* The state that the stages of a comparison share. */
#ifndef ANALYSIS_COMPARE_COMPARISON_TASK_H
#define ANALYSIS_COMPARE_COMPARISON_TASK_H

#include "analysis/analysis_group.h"
#include "analysis/compare/comparison.h"

typedef struct {
    workspace_t workspace;
    bool has_start;
    /* the first rule that a corollary proves equivalent; may be this rule */
    size_t proof_representative;
    rule_fingerprint_t fingerprint;
    bool has_fingerprint;
} compared_rule_t;

typedef struct {
    workspace_t *items[2];
} workspace_pair_t;

/* The working state of comparison_compute(). */
typedef struct {
    pdist_comparison *comparison;
    analysis_group_t group;
    context_t context;
    compared_rule_t *rules;
    sequence_list_t *sequence_lists;
    comparison_plan_t plan;
    bool has_notified_verdict;
    size_t baseline_bytes;
    uint32_t thread_count;
    fingerprint_config_t fingerprint_config;
} comparison_task_t;

/* Returns the workspaces of the rules `a` and `b`. */
workspace_pair_t comparison_task_get_pair(const comparison_task_t *task, size_t a, size_t b);
/* Returns whether neither `task` nor any of its workspaces has an error. */
bool comparison_task_is_ok(const comparison_task_t *task);
/* Calls `callback` with `task` and each rule index, in parallel. Returns false on an error. */
bool comparison_task_visit_rules(comparison_task_t *task,
                                 void (*callback)(void *task, size_t index));
/* Calls `callback` for each pair `a` < `b` of rules that have a start. Stops and returns false on
 * an error. */
bool comparison_task_visit_pairs(comparison_task_t *task,
                                 void (*callback)(comparison_task_t *task, size_t a, size_t b));
/* Returns the number of rules that have a start. */
size_t comparison_task_count_starts(const comparison_task_t *task);
/* Returns whether the rules `a` and `b` both have a start. */
bool comparison_task_has_starts(const comparison_task_t *task, size_t a, size_t b);
/* Returns whether rule `rule_index` has a start and is the first rule of its equivalence class. */
bool comparison_task_is_representative(const comparison_task_t *task, size_t rule_index);
/* Calls result_complete() for each rule. If `may_skip_status` is true, a large program is not
 * solved only to determine its status. Returns false on an error. */
bool comparison_task_complete_results(comparison_task_t *task, bool may_skip_status);

#endif
