#include "orientations.h"

void test_spheres_init(test_spheres_t *spheres, uint32_t dimension, uint32_t max_facet_count)
{
    arena_init(&spheres->arena, test_context_init(&spheres->test_context));
    REQUIRE(sphere_list_generate(&spheres->list, &spheres->arena, dimension, max_facet_count));
}

void orientation_list_init(orientation_list_t *list, test_spheres_t *spheres, uint32_t sphere_index)
{
    *list = (orientation_list_t){0};
    sphere_list_get_sphere(&list->sphere, &spheres->list, sphere_index);
    for (uint32_t v = 0; v < list->sphere.vertex_count; v++) {
        list->by_optimum[v] = shellings_build_graph(&list->sphere, v, &spheres->arena);
        REQUIRE(list->by_optimum[v]);
        list->count += list->by_optimum[v]->orientation_count;
    }
}

test_orientation_t orientation_list_get(const orientation_list_t *list, uint64_t index)
{
    REQUIRE_UINT(index, <, list->count);
    test_orientation_t orientation = {0};
    const shelling_stage_t *const *root = list->by_optimum;
    for (; index >= (*root)->orientation_count; root++)
        index -= (*root)->orientation_count;
    orientation.order[0] = (uint32_t)(root - list->by_optimum);
    const shelling_stage_t *stage = *root;
    for (uint32_t position = 1; stage->step_count > 0; position++) {
        const shelling_step_t *step = stage->steps;
        for (; index >= step->next->orientation_count; step++)
            index -= step->next->orientation_count;
        orientation.order[position] = step->vertex;
        orientation.outgoing[step->vertex] = step->outgoing;
        stage = step->next;
    }
    return orientation;
}
