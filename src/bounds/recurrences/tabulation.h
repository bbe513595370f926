/* Tabulates recurrences and checks their values against the requested bounds. */
#ifndef BOUNDS_RECURRENCES_TABULATION_H
#define BOUNDS_RECURRENCES_TABULATION_H

#include "base/spelling.h"
#include "bounds/recurrences/free_constant.h"

enum {
    MAX_TABULATIONS = 8
};

typedef struct {
    /* Comma-separated names of built-in or user-defined recurrences. NULL selects the first
     * definition, or msw if there is none. */
    const char *recurrence_names;
    const text_source_t *definitions; /* may be NULL */
    index_range_t k;
    index_range_t l;
    bool is_approximate;
    bool checks_closed_form;
    speller_t *speller;          /* for errors; may be NULL */
    const char *reference_bound; /* may be NULL */
    uint32_t thread_count;       /* 0 selects all cores */
} tabulation_request_t;

/* The value and the verdict of one bound at every cell of the table. */
typedef struct {
    const char *text; /* NULL if the bound was not requested */
    value_table_t *bounds;
    bound_verdict_t *verdicts;
    bound_verdict_t overall_verdict;
    /* the first cell with `overall_verdict`; unused for BOUND_SATISFIED */
    size_t first_exception_index;
} bound_column_t;

typedef struct {
    recurrence_kind_t kind; /* may be RECURRENCE_USER_DEFINED */
    char name[64];
    char parameters[2][32];
    const char *description;
    bool has_l; /* false for a definition with one parameter */
    bool is_approximate;
    value_table_t *values;
    bound_column_t closed_form;
    bound_column_t reference_bound;
    free_constant_t free_constant; /* of `reference_bound` */
    enclosure_t min_constant;
    /* the cell that determines `min_constant`; NULL if there is none to report */
    const table_cell_t *critical_cell;
} tabulation_t;

typedef struct {
    size_t count;
    tabulation_t items[MAX_TABULATIONS];
    /* Recurrences whose k counts different quantities are compared at the same k. */
    bool has_mixed_k_kinds;
} tabulation_list_t;

/* Fills `results` with one tabulation per recurrence in `request`. Returns false on failure;
 * tabulation_list_clear must be called in either case. */
bool tabulation_run_request(tabulation_list_t *results, const tabulation_request_t *request,
                            context_t *context);
void tabulation_list_clear(tabulation_list_t *results);

#endif
