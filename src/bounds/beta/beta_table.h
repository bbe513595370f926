/* Tabulates the true beta(k,l) over a range: proved bounds, witnesses and the recurrence of the
 * paper. */
#ifndef BOUNDS_BETA_BETA_TABLE_H
#define BOUNDS_BETA_BETA_TABLE_H

#include "bounds/beta/beta_cell.h"
#include "bounds/beta/candidates.h"

enum {
    BETA_MAX_ARGUMENT = 200
};

typedef struct {
    rule_config_t choice;
    bool strongly_active;
    index_range_t k;
    index_range_t l;
    /* enumerate every cell that can be enumerated, regardless of running time */
    bool is_exhaustive;
    witness_search_settings_t search_settings;
    const char *reference_expression; /* an expression to compare beta with, or NULL */
    const char *reference_name;       /* its file name in error locations */
    uint32_t thread_count;            /* 0 means all cores */
    /* called before each cell; may be NULL */
    void (*progress_callback)(void *callback_data, uint32_t k, uint32_t l);
    void *callback_data;
} beta_plan_t;

/* The table of cells. It must not be moved. */
typedef struct {
    beta_plan_t plan;
    /* why the rule cannot be enumerated, as a phrase to follow its name; or NULL */
    const char *unsupported_reason;
    bool has_fast_path;
    bool has_vertex_bound; /* the vertex count bounds the run length, as for every simplex rule */
    definition_table_t definitions;
    formula_t reference_formula;
    size_t cell_count;
    beta_cell_t *cells; /* ordered by k, then by l */
} beta_table_t;

/* Initializes `table` with unfinished cells. `context` must outlive `table`. Returns false on
 * failure; call `beta_table_clear` in either case. */
bool beta_table_init(beta_table_t *table, const beta_plan_t *plan, context_t *context);
void beta_table_clear(beta_table_t *table);
/* Initializes `cell` as unfinished, with the vertex bound if it applies to the rule of `table`. */
void beta_table_init_cell(const beta_table_t *table, beta_cell_t *cell, uint32_t k, uint32_t l);

beta_parameters_t beta_table_get_cell_parameters(const beta_table_t *table,
                                                 const beta_cell_t *cell);
/* Returns the maximum number of rows that can affect a run in `cell`. */
uint32_t beta_table_get_row_count(const beta_table_t *table, const beta_cell_t *cell);
/* Returns the maximum vertex count of a program in `cell`. */
uint32_t beta_table_get_vertex_bound(const beta_table_t *table, const beta_cell_t *cell);
/* Returns whether the enumeration supports the rule and the size of `cell`. */
bool beta_table_can_enumerate(const beta_table_t *table, const beta_cell_t *cell);
/* Returns whether the plan of `table` selects `cell` for enumeration. */
bool beta_table_should_enumerate(const beta_table_t *table, const beta_cell_t *cell);

#endif
