/* Sign source: the interface through which the graph queries a basis, for every kind of input.
 *
 * A source owns its state, such as a cache, and returns no pointers into it. It is allocated in the
 * graph's arena and reports errors to the context of that arena. */
#ifndef ENGINE_GRAPH_SOURCE_H
#define ENGINE_GRAPH_SOURCE_H

#include "base/set.h"
#include "lp/program.h"

/* A subprogram created by pdist_subprogram or pdist_stage. It is interned, so it must have no
 * padding. */
typedef struct {
    uint64_t enforced; /* set word of the enforced rows */
    /* Set word of the basis at which the perturbation was reset; empty if never reset. */
    uint64_t perturbed_basis;
    pdist_var goal;
    uint32_t goal_wins_ties;
} subprogram_t;

/* Identifies the basis of a query. */
typedef struct {
    pdist_set nonbasis;
    const subprogram_t *subprogram; /* NULL for the full program */
    uint32_t vertex;                /* Index in the graph; usable as a cache key. */
    uint32_t parent;                /* vertex from which it was first reached */
} basis_query_t;

typedef struct {
    pdist_var entering;
    pdist_var leaving; /* PDIST_NO_VAR if the column is unbounded */
    bool is_tied;      /* another row ties in the ratio test */
} source_edge_t;

enum {
    NO_SUCH_ENTRY = 2 /* sentinel returned instead of a sign */
};

typedef struct sign_source sign_source_t;

/* Methods that require a higher oracle level than the source provides are NULL. */
typedef struct {
    /* Stores the edge of each improving column in `edges` and returns the edge count. */
    size_t (*list_improving_edges)(source_edge_t *edges, sign_source_t *self,
                                   const basis_query_t *query);
    /* Returns the edge of `entering` in the full program. The column need not be improving. */
    source_edge_t (*get_edge)(sign_source_t *self, const basis_query_t *query, pdist_var entering);

    /* Returns the index of the vertex in the input. Only for sources that provide only edges. */
    uint32_t (*get_input_index)(sign_source_t *self, const basis_query_t *query);

    /* Returns the sign of an entry. `row` may be PDIST_OBJECTIVE and `column` PDIST_CONSTANT. This
     * and the next three methods require signs or numbers. */
    int (*get_entry_sign)(sign_source_t *self, const basis_query_t *query, pdist_var row,
                          pdist_var column);
    bool (*has_zero_cost)(sign_source_t *self, const basis_query_t *query);
    /* Returns true if the basic variable `row` is negative under the perturbation. */
    bool (*is_violated)(sign_source_t *self, const basis_query_t *query, pdist_var row);
    /* Stores the rows that tie with `step.leaving` in `rows` and returns the row count. */
    size_t (*list_tied_rows)(pdist_var *rows, sign_source_t *self, const basis_query_t *query,
                             pdist_step step);
    /* Returns a new dictionary with unspecified row and column order. If the source has no numbers,
     * its entries are signs. */
    dictionary_t *(*build_dictionary)(sign_source_t *self, const basis_query_t *query);

    /* Sets `entry`, or returns false if it does not exist. Requires numbers. */
    bool (*get_entry)(mpq_t entry, sign_source_t *self, const basis_query_t *query, pdist_var row,
                      pdist_var column);

    /* Frees resources outside the graph's arena. NULL if there are none. */
    void (*clear)(sign_source_t *self);
} source_methods_t;

struct sign_source {
    const source_methods_t *methods;
    program_kind_t kind;
    pdist_var last_variable;
    pdist_set columns;          /* nonbasis of the start vertex */
    pdist_set variables;        /* excludes contracted variables */
    bool allows_filter;         /* see graph_enable_sign_filter */
    struct sign_filter *filter; /* NULL unless the source has started to use one */
};

/* Initial state of a source. */
typedef struct {
    const pdist_program *program;
    /* Contracted start dictionary; NULL if the program provides only edges. */
    const dictionary_t *dictionary;
    const pdist_var *contracted;
    size_t contracted_count;
    bool is_dual; /* true if `dictionary` belongs to the dual program */
} source_start_t;

/* Creates a source for one kind of program. Returns NULL on failure. `start->dictionary` need not
 * outlive the call. */
typedef sign_source_t *source_constructor_t(arena_t *arena, const source_start_t *start);
source_constructor_t dictionary_source_new, cube_source_new, polytope_source_new,
    chirotope_source_new;

#endif
