#include "polytope/shellings.h"

#include "base/intern.h"

#include <string.h>

typedef struct {
    const dual_sphere_t *sphere;
    arena_t *arena;
    vertex_set_t all_vertices;
    vertex_set_t adjacent[VERTEX_SET_SIZE];
    vertex_set_t *faces; /* indexed by vertex and edge set; 0 until first used */
    intern_table_t prefix_states;
    VECTOR(const shelling_stage_t *) stages; /* indexed by ID in `prefix_states` */
} builder_t;

/* The summary of a prefix that determines the later steps. */
typedef struct {
    vertex_set_t added;
    /* Vertices that could have preceded a larger added vertex. To keep the order minimal, each is
     * deferred until one of its neighbours is added, which changes its outgoing edges. */
    vertex_set_t deferred;
} prefix_state_t;

static edge_set_t get_edges_to(const dual_sphere_t *sphere, uint32_t vertex, vertex_set_t targets)
{
    edge_set_t edges = 0;
    for (uint32_t edge = 0; edge < sphere->dimension; edge++)
        edges |= (edge_set_t)((targets >> sphere->neighbours[vertex][edge] & 1) << edge);
    return edges;
}

/* Returns whether the face spanned by the incoming edges of `vertex` is disjoint from `added`, so
 * that `vertex` becomes its only sink. */
static bool preserves_unique_sinks(builder_t *builder, uint32_t vertex, vertex_set_t added)
{
    edge_set_t incoming = get_edges_to(builder->sphere, vertex, ~added);
    vertex_set_t *face = &builder->faces[vertex << builder->sphere->dimension | incoming];
    if (!*face)
        *face = sphere_compute_face(builder->sphere, vertex, incoming);
    return !(*face & added);
}

static const shelling_stage_t *get_or_build_stage(builder_t *builder, prefix_state_t prefix);

static const shelling_stage_t *build_stage(builder_t *builder, prefix_state_t prefix)
{
    shelling_step_t steps[VERTEX_SET_SIZE];
    shelling_stage_t header = {.orientation_count = prefix.added == builder->all_vertices};
    vertex_set_t deferred = prefix.deferred;
    FOR_EACH_BIT (v, builder->all_vertices & ~prefix.added & ~prefix.deferred) {
        if (!preserves_unique_sinks(builder, v, prefix.added))
            continue;
        const shelling_stage_t *next =
            get_or_build_stage(builder, (prefix_state_t){prefix.added | bits_make_mask(v),
                                                         deferred & ~builder->adjacent[v]});
        if (!next)
            return NULL;
        deferred |= bits_make_mask(v);
        if (__builtin_add_overflow(header.orientation_count, next->orientation_count,
                                   &header.orientation_count))
            CONTEXT_FAIL(builder->arena->context, PDIST_ERROR_LIMIT,
                         "the orientation count exceeds 2^64");
        if (next->orientation_count)
            steps[header.step_count++] =
                (shelling_step_t){next, (uint8_t)v, get_edges_to(builder->sphere, v, prefix.added)};
    }
    shelling_stage_t *stage =
        arena_alloc(builder->arena, sizeof header + header.step_count * sizeof *steps);
    if (stage) {
        *stage = header;
        memcpy(stage->steps, steps, header.step_count * sizeof *steps);
    }
    return stage;
}

static const shelling_stage_t *get_or_build_stage(builder_t *builder, prefix_state_t prefix)
{
    uint32_t stage_index = intern_add_key(&builder->prefix_states, &prefix, sizeof prefix);
    if (!context_poll(builder->arena->context, builder->sphere->vertex_count) ||
        !VECTOR_RESERVE(builder->arena, builder->stages, (size_t)stage_index + 1))
        return NULL;
    if (!builder->stages.items[stage_index]) {
        const shelling_stage_t *stage = build_stage(builder, prefix);
        builder->stages.items[stage_index] = stage;
    }
    return builder->stages.items[stage_index];
}

const shelling_stage_t *shellings_build_graph(const dual_sphere_t *sphere, uint32_t optimum,
                                              arena_t *arena)
{
    builder_t builder = {.sphere = sphere, .arena = arena};
    intern_init(&builder.prefix_states, arena);
    builder.faces = arena_alloc_array(arena, (sphere->vertex_count * sizeof *builder.faces)
                                                 << sphere->dimension);
    for (uint32_t v = 0; v < sphere->vertex_count; v++) {
        builder.all_vertices |= bits_make_mask(v);
        for (uint32_t edge = 0; edge < sphere->dimension; edge++)
            builder.adjacent[v] |= bits_make_mask(sphere->neighbours[v][edge]);
    }
    return builder.faces
               ? get_or_build_stage(&builder, (prefix_state_t){bits_make_mask(optimum), 0})
               : NULL;
}
