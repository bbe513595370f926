/* Graph of the bases visited so far. Each vertex caches the data that a simplex rule can query, as
 * computed by the sign source: its sign sets and the target of each improving edge. Vertex 0 is the
 * start.
 *
 * Threads may share a graph whose sets need no pool if they only follow edges and read entries.
 * `context` must then be separate from the context of every thread.
 *
 * Functions that return a vertex return NO_VERTEX on failure. */
#ifndef ENGINE_GRAPH_GRAPH_H
#define ENGINE_GRAPH_GRAPH_H

#include "base/spinlock.h"
#include "engine/graph/source.h"
#include "engine/graph/vertex.h"

typedef struct {
    context_t *context;
    pdist_set empty_set;
    pdist_set variables; /* excludes contracted variables */
    pdist_var last_variable;
    uint32_t column_count; /* number of nonbasic variables */
    struct {
        _Atomic(graph_vertex_t *) items;
        atomic_size_t count;
        size_t capacity;
    } vertices;
    bool is_shared;  /* If set, old vertex arrays stay allocated after a reallocation. */
    arena_t arena;   /* Also separates the locks from the frequently read cache lines above. */
    spinlock_t lock; /* Protects `source`, `context` and all growable containers. */
    /* Reading `vertex_ids` requires either lock; writing it requires both. */
    spinlock_t ids_lock;
    intern_table_t vertex_ids;
    intern_table_t subprograms;
    intern_table_t tied_edges;
    VECTOR(uint64_t) tied_rows; /* Set word of the tied rows, indexed by ID in `tied_edges`. */
    sign_source_t *source;
    const pdist_program *program;       /* NULL if initialized by graph_init */
    pdist_var *variable_list;           /* scratch buffer */
    source_edge_t *edge_list;           /* scratch buffer */
    atomic_size_t checked_action_count; /* see engine/rule/determinism.c */
} graph_t;

/* Initializes `graph` with `start` as vertex 0. VIEW_FULL_PROGRAM requires a feasible start.
 * Returns false on failure; call graph_clear in either case. */
bool graph_init_from_start(graph_t *graph, context_t *context, const source_start_t *start,
                           uint32_t view);
/* Initializes `graph` from a numeric dictionary that belongs to no program. Returns false on
 * failure; call graph_clear in either case. */
bool graph_init(graph_t *graph, context_t *context, const dictionary_t *start, uint32_t view);
void graph_clear(graph_t *graph);

/* Lets the source derive signs from floating-point values with error bounds, which is faster if
 * few bases are visited twice, as in sampled runs. It changes only the order of a vertex's edges
 * and of the rows and columns of its dictionary. */
static inline void graph_enable_sign_filter(graph_t *graph)
{
    graph->source->allows_filter = true;
}

static inline bool graph_has_used_sign_filter(const graph_t *graph)
{
    return graph->source->filter != NULL;
}

/* Returns the record of `vertex`. The pointer is valid until the next vertex is added. */
static inline const graph_vertex_t *graph_get_vertex(const graph_t *graph, uint32_t vertex)
{
    /* Load explicitly: gcc emits a non-atomic load when an atomic pointer is subscripted. */
    return atomic_load_explicit(&graph->vertices.items, memory_order_acquire) + vertex;
}

static inline pdist_set graph_make_set(const graph_t *graph, uint64_t word)
{
    return (pdist_set){word, graph->empty_set.pool};
}

static inline pdist_set graph_get_nonbasis(const graph_t *graph, uint32_t vertex)
{
    return graph_make_set(graph, graph_get_vertex(graph, vertex)->nonbasis);
}

static inline pdist_set graph_get_basis(const graph_t *graph, uint32_t vertex)
{
    return pdist_set_minus(graph->variables, graph_get_nonbasis(graph, vertex));
}

/* Returns the basic variables of the primal program. `is_dual` is true if `graph` was built from
 * the dual. */
static inline pdist_set graph_get_primal_basis(const graph_t *graph, uint32_t vertex, bool is_dual)
{
    return is_dual ? graph_get_nonbasis(graph, vertex) : graph_get_basis(graph, vertex);
}

/* Returns the edge of column `entering`, which must be improving and bounded. The pointer is
 * stable. */
static inline graph_edge_t *graph_get_edge(const graph_t *graph, uint32_t vertex,
                                           pdist_var entering)
{
    graph_edge_t *edge = graph_get_vertex(graph, vertex)->edges;
    while (edge->entering != entering)
        edge++;
    return edge;
}

/* Returns the vertex of the feasible basis with `nonbasis`. The source must store its vertices
 * explicitly, so that no pivot path is needed. */
uint32_t graph_find_or_add_vertex(graph_t *graph, pdist_set nonbasis);
/* Computes and caches the target of `edge`. Slow path of graph_follow_edge. */
uint32_t graph_resolve_edge(graph_t *graph, uint32_t vertex, graph_edge_t *edge);

static inline uint32_t graph_follow_edge(graph_t *graph, uint32_t vertex, graph_edge_t *edge)
{
    const uint32_t target = edge->link >> 1;
    return target ? target : graph_resolve_edge(graph, vertex, edge);
}

/* Returns all rows that tie in the ratio test of column `entering`. */
pdist_set graph_get_tied_rows(graph_t *graph, uint32_t vertex, pdist_var entering);
/* Returns the vertex reached from `vertex` by `step`, in the same view. */
uint32_t graph_apply_pivot(graph_t *graph, uint32_t vertex, pdist_step step);
/* Returns the VIEW_NO_EDGES vertex reached by `step`, which must pivot on a nonzero entry. */
uint32_t graph_apply_exchange(graph_t *graph, uint32_t vertex, pdist_step step);
/* Returns the VIEW_BARE vertex of `nonbasis`. If it is new, `parent` is a vertex close to it. */
uint32_t graph_add_bare_vertex(graph_t *graph, pdist_set nonbasis, uint32_t parent);
/* Returns the `*count` improving edges of a feasible `vertex`, unbounded ones included, without
 * storing them. They are valid until the next call that takes the graph. */
const source_edge_t *graph_list_edges(graph_t *graph, uint32_t vertex, size_t *count);
/* Whether a reduced cost is zero at `vertex`. The source must have the signs of all entries. */
bool graph_has_zero_cost(graph_t *graph, uint32_t vertex);
/* Returns the vertex with the same basis in the subprogram (`goal`, `enforced`). See
 * pdist_subprogram. */
uint32_t graph_enter_subprogram(graph_t *graph, uint32_t vertex, pdist_var goal,
                                pdist_set enforced);
/* Returns the vertex with the same basis in the stage (`goal`, `enforced`). See pdist_stage. */
uint32_t graph_enter_stage(graph_t *graph, uint32_t vertex, pdist_var goal, pdist_set enforced);
/* Returns true if the basic variable `row` is negative under the perturbation of `vertex`. */
bool graph_is_violated(graph_t *graph, uint32_t vertex, pdist_var row);
/* Returns the row that the subprogram of `vertex` increases, or PDIST_OBJECTIVE. */
pdist_var graph_get_goal(const graph_t *graph, uint32_t vertex);

/* Returns the row that bounds `entering` in VIEW_FULL_PROGRAM, or PDIST_NO_VAR if it is unbounded.
 * The column need not be improving. */
pdist_var graph_get_leaving(graph_t *graph, uint32_t vertex, pdist_var entering);
/* Adds every feasible basis to a graph in VIEW_FULL_PROGRAM, and sets `*has_tie` if a ratio test
 * tied. Returns false on failure. */
bool graph_enumerate_bases(graph_t *graph, bool *has_tie);
/* Runs graph_enumerate_bases, but stops soon after the vertex count exceeds `max_vertex_count`. */
bool graph_enumerate_bases_up_to(graph_t *graph, size_t max_vertex_count, bool *has_tie);

static inline oracle_level_t graph_get_oracle_level(const graph_t *graph)
{
    return program_kind_get_oracle_level(graph->source->kind);
}

/* Returns the index of `vertex` in the input, or 0 unless the source provides only edges. */
uint32_t graph_get_input_index(const graph_t *graph, uint32_t vertex);
/* Returns the sign of an entry, or NO_SUCH_ENTRY if it does not exist or on failure. The source
 * must provide signs. */
int graph_get_entry_sign(graph_t *graph, uint32_t vertex, pdist_var row, pdist_var column);
/* Returns a new dictionary for `vertex`, or NULL on failure. The source must provide signs. */
dictionary_t *graph_build_dictionary(graph_t *graph, uint32_t vertex);
/* Sets `entry`. Returns false if it does not exist or on failure. The source must provide
 * numbers. */
bool graph_get_entry(mpq_t entry, graph_t *graph, uint32_t vertex, pdist_var row, pdist_var column);

#endif
