/* Descriptions of calls and bases for display, which remain valid after their graph is released. */
#ifndef ANALYSIS_EXPLAIN_DESCRIPTION_H
#define ANALYSIS_EXPLAIN_DESCRIPTION_H

#include "analysis/analysis.h"

typedef struct {
    const pdist_var *items; /* in ascending order */
    size_t count;
} variable_list_t;

typedef struct {
    variable_list_t variables; /* the basic variables of the primal dictionary */
    uint32_t input_index;      /* the vertex in the input, if the program has only edges */
    uint32_t tag_id;           /* the ID of the rule's tag, from 1; 0 if there is none */
} basis_description_t;

typedef struct {
    variable_list_t fixed;  /* R, plus the user's contraction set for a primal simplex rule */
    const char *rule_name;  /* the called rule, if it is another rule; otherwise NULL */
    uint32_t subroutine_id; /* from 1 if the procedure is not a rule's body; otherwise 0 */
} call_description_t;

/* Creates descriptions for one analysis. They are allocated from its arena, whose context stores
 * errors. */
typedef struct {
    const pdist_analysis *analysis;
    intern_table_t lists;
    intern_table_t subroutines;
    VECTOR(pdist_var) scratch;
} describer_t;

void describer_init(describer_t *self, arena_t *arena, const pdist_analysis *analysis);
variable_list_t describe_set(describer_t *self, pdist_set set);
basis_description_t describe_basis(describer_t *self, const graph_t *graph, pdist_basis call_basis);
call_description_t describe_call(describer_t *self, const graph_t *graph,
                                 const call_arguments_t *call);

/* Compares `a` and `b` by length, then by variable numbers. Returns -1, 0 or 1. */
int variable_list_compare(variable_list_t a, variable_list_t b);

#endif
