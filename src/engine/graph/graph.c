#include "engine/graph/graph.h"

#include <string.h>

static const subprogram_t *get_subprogram(const graph_t *graph, uint32_t vertex)
{
    uint32_t view = graph_get_vertex(graph, vertex)->view;
    if (view < VIEW_FIRST_SUBPROGRAM)
        return NULL;
    return (const subprogram_t *)intern_get_key(&graph->subprograms, view - VIEW_FIRST_SUBPROGRAM)
        ->words;
}

pdist_var graph_get_goal(const graph_t *graph, uint32_t vertex)
{
    const subprogram_t *subprogram = get_subprogram(graph, vertex);
    return subprogram ? subprogram->goal : PDIST_OBJECTIVE;
}

static uint64_t get_perturbed_basis(const graph_t *graph, uint32_t vertex)
{
    const subprogram_t *subprogram = get_subprogram(graph, vertex);
    return subprogram ? subprogram->perturbed_basis : 0;
}

static basis_query_t make_query(const graph_t *graph, uint32_t vertex)
{
    const graph_vertex_t *record = graph_get_vertex(graph, vertex);
    return (basis_query_t){graph_make_set(graph, record->nonbasis), get_subprogram(graph, vertex),
                           vertex, record->parent};
}

uint32_t graph_get_input_index(const graph_t *graph, uint32_t vertex)
{
    const basis_query_t query = make_query(graph, vertex);
    return graph->source->methods->get_input_index
               ? graph->source->methods->get_input_index(graph->source, &query)
               : 0;
}

int graph_get_entry_sign(graph_t *graph, uint32_t vertex, pdist_var row, pdist_var column)
{
    const basis_query_t query = make_query(graph, vertex);
    spinlock_acquire(&graph->lock);
    const int sign = graph->source->methods->get_entry_sign(graph->source, &query, row, column);
    spinlock_release(&graph->lock);
    return sign;
}

bool graph_is_violated(graph_t *graph, uint32_t vertex, pdist_var row)
{
    const basis_query_t query = make_query(graph, vertex);
    spinlock_acquire(&graph->lock);
    const bool is_violated = graph->source->methods->is_violated(graph->source, &query, row);
    spinlock_release(&graph->lock);
    return is_violated;
}

dictionary_t *graph_build_dictionary(graph_t *graph, uint32_t vertex)
{
    const basis_query_t query = make_query(graph, vertex);
    return graph->source->methods->build_dictionary(graph->source, &query);
}

bool graph_get_entry(mpq_t entry, graph_t *graph, uint32_t vertex, pdist_var row, pdist_var column)
{
    const basis_query_t query = make_query(graph, vertex);
    spinlock_acquire(&graph->lock);
    const bool exists =
        graph->source->methods->get_entry(entry, graph->source, &query, row, column);
    spinlock_release(&graph->lock);
    return exists;
}

bool graph_has_zero_cost(graph_t *graph, uint32_t vertex)
{
    const basis_query_t query = make_query(graph, vertex);
    return graph->source->methods->has_zero_cost(graph->source, &query);
}

const source_edge_t *graph_list_edges(graph_t *graph, uint32_t vertex, size_t *count)
{
    const basis_query_t query = make_query(graph, vertex);
    *count = graph->source->methods->list_improving_edges(graph->edge_list, graph->source, &query);
    return graph->edge_list;
}

static bool add_edges(graph_t *graph, uint32_t vertex)
{
    size_t count, unbounded_count = 0;
    const source_edge_t *source_edges = graph_list_edges(graph, vertex, &count);
    for (size_t k = 0; k < count; k++)
        graph->variable_list[k] = source_edges[k].entering;
    graph_vertex_t *record = atomic_load(&graph->vertices.items) + vertex;
    record->improving = set_create_from_members(graph->empty_set, graph->variable_list, count).word;
    graph_edge_t *edge = record->edges = arena_alloc(&graph->arena, count * sizeof *edge);
    for (size_t k = 0; edge && k < count; k++) {
        if (source_edges[k].leaving == PDIST_NO_VAR)
            graph->variable_list[unbounded_count++] = source_edges[k].entering;
        else
            *edge++ = (graph_edge_t){(uint16_t)source_edges[k].entering,
                                     (uint16_t)source_edges[k].leaving, source_edges[k].is_tied};
    }
    record->unbounded =
        unbounded_count
            ? set_create_from_members(graph->empty_set, graph->variable_list, unbounded_count).word
            : 0;
    return !context_has_error(graph->context);
}

static bool reserve_vertex(graph_t *graph)
{
    const size_t capacity = graph->vertices.capacity, new_capacity = capacity ? 2 * capacity : 8;
    if (graph->vertices.count < capacity)
        return true;
    if (capacity > INT32_MAX)
        /* the vertex index would overflow an edge's `link` */
        context_set_memory_error(graph->context);
    graph_vertex_t *old_items = graph->vertices.items;
    graph_vertex_t *items = context_has_error(graph->context)
                                ? NULL
                                : arena_alloc_array(&graph->arena, new_capacity * sizeof *items);
    if (!items)
        return false;
    graph->vertices.items = old_items ? memcpy(items, old_items, capacity * sizeof *items) : items;
    graph->vertices.capacity = new_capacity;
    if (!graph->is_shared)
        arena_release_array(&graph->arena, old_items, capacity * sizeof *items);
    return true;
}

/* Hashed as raw bytes, so it must have no padding. */
typedef struct {
    uint64_t nonbasis;
    uint64_t view;
} vertex_key_t;

/* Adds a vertex, and publishes it to other threads only after it is fully initialized. */
static uint32_t add_vertex(graph_t *graph, const vertex_key_t *key, uint32_t parent)
{
    if (!reserve_vertex(graph))
        return NO_VERTEX;
    const uint32_t vertex = (uint32_t)graph->vertices.count;
    atomic_load(&graph->vertices.items)[vertex] =
        (graph_vertex_t){.nonbasis = key->nonbasis, .view = (uint32_t)key->view, .parent = parent};
    graph->vertices.count++;
    graph->context->basis_count++;
    if (key->view != VIEW_NO_EDGES && !add_edges(graph, vertex))
        return NO_VERTEX;
    spinlock_acquire(&graph->ids_lock);
    const bool ok = intern_add_key(&graph->vertex_ids, key, sizeof *key) == vertex;
    spinlock_release(&graph->ids_lock);
    return ok ? vertex : NO_VERTEX;
}

/* Looks up `key` under `ids_lock` only. Most edges lead to existing vertices, so they do not block
 * while another thread adds one. */
static uint32_t find_shared_vertex(graph_t *graph, const vertex_key_t *key)
{
    spinlock_acquire(&graph->ids_lock);
    const uint32_t vertex = intern_find_key(&graph->vertex_ids, key, sizeof *key);
    spinlock_release(&graph->ids_lock);
    return vertex;
}

static uint32_t find_or_add_vertex(graph_t *graph, pdist_set nonbasis, uint32_t view,
                                   uint32_t parent)
{
    const vertex_key_t key = {nonbasis.word, view};
    uint32_t vertex = graph->is_shared ? find_shared_vertex(graph, &key) : INTERN_NONE;
    if (vertex != INTERN_NONE)
        return vertex;
    spinlock_acquire(&graph->lock);
    if (context_has_error(graph->context))
        vertex = NO_VERTEX;
    else if ((vertex = intern_find_key(&graph->vertex_ids, &key, sizeof key)) == INTERN_NONE)
        vertex = add_vertex(graph, &key, parent);
    spinlock_release(&graph->lock);
    return vertex;
}

uint32_t graph_find_or_add_vertex(graph_t *graph, pdist_set nonbasis)
{
    return find_or_add_vertex(graph, nonbasis, VIEW_FULL_PROGRAM, 0);
}

uint32_t graph_add_bare_vertex(graph_t *graph, pdist_set nonbasis, uint32_t parent)
{
    return find_or_add_vertex(graph, nonbasis, VIEW_NO_EDGES, parent);
}

static uint32_t find_or_add_neighbor(graph_t *graph, uint32_t vertex, pdist_step step,
                                     uint32_t view)
{
    pdist_set nonbasis = graph_get_nonbasis(graph, vertex);
    nonbasis = pdist_set_with(pdist_set_without(nonbasis, step.entering), step.leaving);
    return find_or_add_vertex(graph, nonbasis, view, vertex);
}

pdist_set graph_get_tied_rows(graph_t *graph, uint32_t vertex, pdist_var entering)
{
    const uint32_t key[] = {vertex, entering};
    const uint32_t edge_id = intern_add_key(&graph->tied_edges, key, sizeof key);
    if (edge_id < graph->tied_rows.count)
        return graph_make_set(graph, graph->tied_rows.items[edge_id]);
    const basis_query_t query = make_query(graph, vertex);
    const pdist_step step = {graph_get_edge(graph, vertex, entering)->leaving, entering};
    const size_t count =
        graph->source->methods->list_tied_rows(graph->variable_list, graph->source, &query, step);
    const pdist_set rows = set_create_from_members(graph->empty_set, graph->variable_list, count);
    uint64_t *cached_rows = VECTOR_PUSH(&graph->arena, graph->tied_rows);
    if (cached_rows)
        *cached_rows = rows.word;
    return rows;
}

uint32_t graph_apply_pivot(graph_t *graph, uint32_t vertex, pdist_step step)
{
    return find_or_add_neighbor(graph, vertex, step, graph_get_vertex(graph, vertex)->view);
}

uint32_t graph_resolve_edge(graph_t *graph, uint32_t vertex, graph_edge_t *edge)
{
    const uint32_t target =
        graph_apply_pivot(graph, vertex, (pdist_step){edge->leaving, edge->entering});
    if (target != NO_VERTEX)
        atomic_store_explicit(&edge->link, target << 1 | edge_is_tied(edge), memory_order_release);
    return target;
}

uint32_t graph_apply_exchange(graph_t *graph, uint32_t vertex, pdist_step step)
{
    return find_or_add_neighbor(graph, vertex, step, VIEW_NO_EDGES);
}

static uint32_t enter_subprogram(graph_t *graph, uint32_t vertex, subprogram_t subprogram)
{
    uint32_t view =
        VIEW_FIRST_SUBPROGRAM + intern_add_key(&graph->subprograms, &subprogram, sizeof subprogram);
    return find_or_add_vertex(graph, graph_get_nonbasis(graph, vertex), view, vertex);
}

uint32_t graph_enter_subprogram(graph_t *graph, uint32_t vertex, pdist_var goal, pdist_set enforced)
{
    return enter_subprogram(
        graph, vertex,
        (subprogram_t){enforced.word, get_perturbed_basis(graph, vertex), goal, false});
}

/* The lexicographic ratio test prevents cycling only from a basis that is feasible under the
 * perturbation. A row with constant 0 may be infeasible; resetting the perturbation at this basis
 * makes every row feasible. */
uint32_t graph_enter_stage(graph_t *graph, uint32_t vertex, pdist_var goal, pdist_set enforced)
{
    subprogram_t subprogram = {enforced.word, get_perturbed_basis(graph, vertex), goal, true};
    pdist_set basis = graph_get_basis(graph, vertex),
              rows = pdist_set_intersection(basis, enforced);
    PDIST_FOR_EACH (row, rows)
        if (graph_is_violated(graph, vertex, row))
            subprogram.perturbed_basis = basis.word;
    return enter_subprogram(graph, vertex, subprogram);
}

pdist_var graph_get_leaving(graph_t *graph, uint32_t vertex, pdist_var entering)
{
    const basis_query_t query = make_query(graph, vertex);
    return graph->source->methods->get_edge(graph->source, &query, entering).leaving;
}

bool graph_enumerate_bases_up_to(graph_t *graph, size_t max_vertex_count, bool *has_tie)
{
    *has_tie = false;
    for (uint32_t vertex = 0;
         vertex < graph->vertices.count && graph->vertices.count <= max_vertex_count &&
         context_poll(graph->context, graph->last_variable);
         vertex++) {
        const basis_query_t query = make_query(graph, vertex);
        PDIST_FOR_EACH (entering, query.nonbasis) {
            const source_edge_t edge =
                graph->source->methods->get_edge(graph->source, &query, entering);
            *has_tie |= edge.is_tied;
            if (edge.leaving != PDIST_NO_VAR)
                find_or_add_neighbor(graph, vertex, (pdist_step){edge.leaving, entering},
                                     VIEW_FULL_PROGRAM);
        }
    }
    return !context_has_error(graph->context);
}

bool graph_enumerate_bases(graph_t *graph, bool *has_tie)
{
    return graph_enumerate_bases_up_to(graph, SIZE_MAX, has_tie);
}

/* Adds vertex 0. Returns false if `source` is NULL or on failure. */
static bool add_start_vertex(graph_t *graph, sign_source_t *source, uint32_t view)
{
    if (!source)
        return false;
    graph->source = source;
    graph->last_variable = source->last_variable;
    graph->column_count = pdist_set_size(source->columns);
    graph->empty_set = (pdist_set){0, source->variables.pool};
    graph->variables = source->variables;
    graph->variable_list =
        arena_alloc(&graph->arena, (graph->last_variable + 1) * sizeof(pdist_var));
    graph->edge_list = arena_alloc(&graph->arena, graph->column_count * sizeof(source_edge_t));
    return find_or_add_vertex(graph, source->columns, view, 0) != NO_VERTEX;
}

bool graph_init_from_start(graph_t *graph, context_t *context, const source_start_t *start,
                           uint32_t view)
{
    static source_constructor_t *const constructors[] = {[KIND_DICTIONARY] = dictionary_source_new,
                                                         [KIND_CUBE] = cube_source_new,
                                                         [KIND_POLYTOPE] = polytope_source_new,
                                                         [KIND_CHIROTOPE] = chirotope_source_new};
    *graph = (graph_t){.context = context, .program = start->program};
    arena_init(&graph->arena, context);
    intern_init(&graph->vertex_ids, &graph->arena);
    intern_init(&graph->subprograms, &graph->arena);
    intern_init(&graph->tied_edges, &graph->arena);
    const program_kind_t kind = start->program ? program_get_kind(start->program) : KIND_DICTIONARY;
    return add_start_vertex(graph, constructors[kind](&graph->arena, start), view);
}

bool graph_init(graph_t *graph, context_t *context, const dictionary_t *start, uint32_t view)
{
    return graph_init_from_start(graph, context, &(source_start_t){.dictionary = start}, view);
}

void graph_clear(graph_t *graph)
{
    if (graph->source && graph->source->methods->clear)
        graph->source->methods->clear(graph->source);
    graph->source = NULL;
    arena_clear(&graph->arena);
}
