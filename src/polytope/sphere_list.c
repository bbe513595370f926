#include "polytope/sphere_list.h"

#include "polytope/symmetry.h"

#include <string.h>

void sphere_list_get_sphere(dual_sphere_t *sphere, const sphere_list_t *list, uint32_t index)
{
    const interned_key_t *form = intern_get_key(&list->canonical_forms, index);
    sphere->dimension = list->dimension;
    sphere->vertex_count = (uint32_t)(form->size / sizeof(facet_set_t));
    memcpy(sphere->facets, form->words, form->size);
    sphere_compute_neighbours(sphere);
}

/* Adds a flip of `sphere` to `list`. The vertices whose facets all belong to `support` are replaced
 * by one vertex for each facet of `new_face`: `support` without that facet. */
static void add_flipped_sphere(sphere_list_t *list, const dual_sphere_t *sphere,
                               facet_set_t support, facet_set_t new_face)
{
    dual_sphere_t flipped = {.dimension = sphere->dimension};
    for (uint32_t v = 0; v < sphere->vertex_count; v++)
        if (sphere->facets[v] & ~support)
            flipped.facets[flipped.vertex_count++] = sphere->facets[v];
    FOR_EACH_BIT (omitted_facet, new_face)
        flipped.facets[flipped.vertex_count++] = support ^ bits_make_mask(omitted_facet);
    sphere_compute_neighbours(&flipped);
    facet_set_t form[VERTEX_SET_SIZE];
    if (symmetry_compute_canonical_form(form, &flipped, list->canonical_forms.arena->context))
        intern_add_key(&list->canonical_forms, form, flipped.vertex_count * sizeof *form);
}

/* Applies the flip on the facets `support`, if `vertex` is the first vertex that it replaces. The
 * flip must neither remove a facet nor create an existing face. */
static void try_flip(sphere_list_t *list, const dual_sphere_t *sphere, uint32_t vertex,
                     facet_set_t support)
{
    facet_set_t old_face = 0;
    for (uint32_t v = 0; v < sphere->vertex_count; v++) {
        if (sphere->facets[v] & ~support)
            continue;
        if (v < vertex)
            return;
        old_face |= support & ~sphere->facets[v];
    }
    for (uint32_t v = 0; v < sphere->vertex_count; v++)
        if ((sphere->facets[v] & old_face) == old_face)
            return;
    if (bits_count_ones(support ^ old_face) >= 2)
        add_flipped_sphere(list, sphere, support, support ^ old_face);
}

static void add_flips(sphere_list_t *list, const dual_sphere_t *sphere, uint32_t max_facet_count)
{
    uint32_t facet_count = sphere_count_facets(sphere);
    for (uint32_t v = 0; v < sphere->vertex_count; v++) {
        /* a new facet truncates `v` */
        facet_set_t other_facets = facet_count < max_facet_count ? bits_make_mask(facet_count) : 0;
        for (uint32_t edge = 0; edge < sphere->dimension; edge++)
            other_facets |= sphere->facets[sphere->neighbours[v][edge]] & ~sphere->facets[v];
        FOR_EACH_BIT (other_facet, other_facets)
            try_flip(list, sphere, v, sphere->facets[v] | bits_make_mask(other_facet));
    }
}

bool sphere_list_generate(sphere_list_t *list, arena_t *arena, uint32_t dimension,
                          uint32_t max_facet_count)
{
    list->dimension = dimension;
    intern_init(&list->canonical_forms, arena);
    dual_sphere_t sphere = {.dimension = dimension};
    const facet_set_t simplex = bits_make_mask(dimension + 1) - 1;
    if (max_facet_count > dimension)
        add_flipped_sphere(list, &sphere, simplex, simplex);
    for (uint32_t i = 0; i < sphere_list_get_count(list) && !context_has_error(arena->context);
         i++) {
        sphere_list_get_sphere(&sphere, list, i);
        add_flips(list, &sphere, max_facet_count);
    }
    return !context_has_error(arena->context);
}
