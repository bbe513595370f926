/* A table of the most probable sequences of several rules, with one column per rule. */
#ifndef ANALYSIS_COMPARE_TOP_TABLE_H
#define ANALYSIS_COMPARE_TOP_TABLE_H

#include "analysis/compare/joint_table.h"
#include "analysis/sequences/most_probable.h"

/* The search state of one rule. */
typedef struct {
    workspace_t *workspace; /* NULL if the rule has no start */
    resource_limits_t limits;
    top_quality_t quality;
    candidate_list_t candidates;
} top_column_t;

/* Fills `table` with the `top_count` most probable sequences of each rule and their probabilities
 * under all rules. The caller sets `workspace` and `limits` of each column. Errors are stored in
 * `context` or in the context of a column's workspace. */
void top_table_build(joint_table_t *table, top_column_t *columns, size_t column_count,
                     size_t top_count, uint32_t thread_count, context_t *context);

#endif
