#include "polytope/symmetry.h"

#include "base/numbers/bits.h"

#include <string.h>

/* The state for renumbering vertices and facets in breadth-first order. */
typedef struct {
    const dual_sphere_t *sphere;
    context_t *context;
    facet_set_t *min_form; /* the lexicographically smallest `renumbered` so far */
    automorphism_list_t
        *automorphisms; /* if non-NULL, receives the orders that produce `min_form` */
    arena_t *arena;
    uint8_t new_indices[SPHERE_MAX_FACETS]; /* the new index of each facet */
    uint8_t old_indices[SPHERE_MAX_FACETS]; /* the inverse of `new_indices` */
    uint8_t order[VERTEX_SET_SIZE];         /* vertex indices */
    /* the renumbered facet set of each vertex in `order` */
    facet_set_t renumbered[VERTEX_SET_SIZE];
} renumbering_t;

static void assign_facet_index(renumbering_t *state, uint32_t facet, uint32_t new_index)
{
    state->new_indices[facet] = (uint8_t)new_index;
    state->old_indices[new_index] = (uint8_t)facet;
}

/* Renumbers by breadth-first search, ordering the edges of each vertex by the new indices of the
 * facets that they leave. Returns the sign of the comparison with `state->min_form`, and stops
 * early once it is positive. */
static int renumber_sphere(renumbering_t *state)
{
    const dual_sphere_t *sphere = state->sphere;
    vertex_set_t visited = bits_make_mask(state->order[0]);
    facet_set_t numbered = sphere->facets[state->order[0]];
    uint32_t vertex_count = 1, facet_count = sphere->dimension;
    int sign = 0;
    for (uint32_t i = 0; i < vertex_count && sign <= 0; i++) {
        const facet_set_t facets = sphere->facets[state->order[i]];
        FOR_EACH_BIT (leaving_facet, state->renumbered[i]) {
            const uint8_t next =
                (uint8_t)sphere->neighbours[state->order[i]][sphere_get_leaving_edge(
                    facets, state->old_indices[leaving_facet])];
            if (visited & bits_make_mask(next))
                continue;
            uint32_t entering_facet = bits_find_lowest(sphere->facets[next] & ~facets);
            if (!(numbered & bits_make_mask(entering_facet)))
                assign_facet_index(state, entering_facet, facet_count++);
            numbered |= bits_make_mask(entering_facet);
            visited |= bits_make_mask(next);
            facet_set_t neighbour_facets = state->renumbered[i] ^ bits_make_mask(leaving_facet) ^
                                           bits_make_mask(state->new_indices[entering_facet]);
            sign = sign ? sign : compare_u64(neighbour_facets, state->min_form[vertex_count]);
            state->order[vertex_count] = next;
            state->renumbered[vertex_count++] = neighbour_facets;
        }
    }
    return sign;
}

static void evaluate_renumbering(renumbering_t *state)
{
    int sign = renumber_sphere(state);
    if (sign < 0)
        memcpy(state->min_form, state->renumbered,
               state->sphere->vertex_count * sizeof *state->min_form);
    automorphism_t *automorphism =
        sign == 0 && state->automorphisms ? VECTOR_PUSH(state->arena, *state->automorphisms) : NULL;
    if (automorphism)
        memcpy(automorphism->images, state->order, sizeof automorphism->images);
}

static void try_facet_orders(renumbering_t *state, facet_set_t unnumbered)
{
    if (!unnumbered && context_poll(state->context, state->sphere->vertex_count))
        evaluate_renumbering(state);
    FOR_EACH_BIT (facet, unnumbered) {
        assign_facet_index(state, facet, state->sphere->dimension - bits_count_ones(unnumbered));
        try_facet_orders(state, unnumbered ^ bits_make_mask(facet));
    }
}

static bool try_start_vertices(renumbering_t *state)
{
    state->renumbered[0] = bits_make_mask(state->sphere->dimension) - 1;
    for (uint32_t v = 0; v < state->sphere->vertex_count; v++) {
        state->order[0] = (uint8_t)v;
        try_facet_orders(state, state->sphere->facets[v]);
    }
    return !context_has_error(state->context);
}

bool symmetry_compute_canonical_form(facet_set_t *facets, const dual_sphere_t *sphere,
                                     context_t *context)
{
    memset(facets, UINT8_MAX, sphere->vertex_count * sizeof *facets);
    return try_start_vertices(
        &(renumbering_t){.sphere = sphere, .context = context, .min_form = facets});
}

bool symmetry_find_automorphisms(automorphism_list_t *automorphisms, const dual_sphere_t *sphere,
                                 arena_t *arena)
{
    facet_set_t canonical_form[VERTEX_SET_SIZE];
    memcpy(canonical_form, sphere->facets, sizeof canonical_form);
    return try_start_vertices(&(renumbering_t){.sphere = sphere,
                                               .context = arena->context,
                                               .min_form = canonical_form,
                                               .automorphisms = automorphisms,
                                               .arena = arena});
}
