/* The exact mean of `msw`, `kalai`, `basis-pivot` and `seidel`, in time polynomial in the number of
 * columns for a fixed number of rows. docs/few-rows.md has the method and its proof. For the last
 * two, exchange "rows" and "columns". */
#ifndef ANALYSIS_FEW_ROWS_FEW_ROWS_H
#define ANALYSIS_FEW_ROWS_FEW_ROWS_H

#include "analysis/workspace.h"

/* Selects the terms of the outermost call whose entering variable has a position congruent to
 * `index` modulo `count` among the columns of the start.  */
typedef struct {
    uint32_t index;
    uint32_t count;
} term_selection_t;

#define ALL_TERMS ((term_selection_t){0, 1})

/* Returns the number of rows of the start, which bounds the nesting depth of calls. */
uint32_t few_rows_get_rank(const workspace_t *workspace);
/* Returns the number of columns of the start. */
uint32_t few_rows_get_column_count(const workspace_t *workspace);
/* Whether the method is defined for the workspace's rule, counted event and kind of program. */
bool few_rows_is_applicable(const workspace_t *workspace);
/* Whether the method is applicable and, by the shape of the program, faster than the engine. */
bool few_rows_is_preferred(workspace_t *workspace);
/* Sets `mean` to the sum of the selected terms, for a workspace to which the method is applicable.
 * Returns false on failure, and also if a precondition is violated, in which case the context has
 * no error and the engine must compute the mean. */
bool few_rows_compute_mean(mpq_t mean, workspace_t *workspace, term_selection_t selection);

#endif
