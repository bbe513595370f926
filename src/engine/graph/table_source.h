/* Base type of the sources that have a sign table at each basis. Edges are computed by the ratio
 * test on that table. */
#ifndef ENGINE_GRAPH_TABLE_SOURCE_H
#define ENGINE_GRAPH_TABLE_SOURCE_H

#include "engine/graph/source.h"
#include "lp/tableau/ratio.h"

typedef struct table_source table_source_t;

struct table_source {
    sign_source_t base;
    /* Returns the sign table, valid until the next call, or NULL on failure. */
    const sign_table_t *(*get_table)(table_source_t *self, const basis_query_t *query);
    bool *is_enforced;         /* scratch buffer, indexed by variable */
    pdist_var *perturbed_rows; /* scratch buffer */
};

/* Initializes all fields except `base.methods`, `base.kind` and `get_table`. Returns false on
 * failure. */
bool table_source_init(table_source_t *self, arena_t *arena, const dictionary_t *start);

/* Stores the row and column index of an entry in `index`. `row` may be PDIST_OBJECTIVE and `column`
 * PDIST_CONSTANT. Returns false if the entry does not exist. */
bool table_source_locate_entry(uint32_t index[2], const sign_table_t *table, pdist_var row,
                               pdist_var column);

/* Sets `scope` to the rows of the ratio tests at `query`, reading only the labels of `table`.
 * Returns false if the goal of the subprogram is nonbasic, so that no column is improving. */
bool table_source_make_ratio_scope(ratio_scope_t *scope, table_source_t *self,
                                   const sign_table_t *table, const basis_query_t *query);

/* Shared implementations of source_methods_t. */
size_t table_source_list_improving_edges(source_edge_t *edges, sign_source_t *base,
                                         const basis_query_t *query);
source_edge_t table_source_get_edge(sign_source_t *base, const basis_query_t *query,
                                    pdist_var entering);
size_t table_source_list_tied_rows(pdist_var *rows, sign_source_t *base, const basis_query_t *query,
                                   pdist_step step);
int table_source_get_entry_sign(sign_source_t *base, const basis_query_t *query, pdist_var row,
                                pdist_var column);
bool table_source_has_zero_cost(sign_source_t *base, const basis_query_t *query);
bool table_source_is_violated(sign_source_t *base, const basis_query_t *query, pdist_var row);

#endif
