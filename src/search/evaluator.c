#include "search/evaluator.h"

#include "base/numbers/rationals.h"
#include "polytope/oriented_program.h"

#include <stdlib.h>

bool evaluator_init(evaluator_t *self, const annealing_plan_t *plan, arena_t *arena)
{
    context_t *context = arena->context;
    const uint32_t capacity = SPHERE_MAX_VERTICES;
    *self = (evaluator_t){plan, context, arena_alloc_array(arena, capacity * sizeof(double)),
                          .polytope_buffer =
                              polytope_new(plan->column_count, plan->row_count + plan->column_count,
                                           capacity, &context->error)};
    if (!plan->is_approximate)
        self->exact_means = rationals_new(capacity, &context->error);
    else if (self->polytope_buffer)
        self->approximation = approximate_means_new(&plan->choice, self->polytope_buffer, arena);
    return !context_has_error(context);
}

void evaluator_clear(evaluator_t *self)
{
    rationals_free(self->exact_means, SPHERE_MAX_VERTICES);
    free(self->polytope_buffer);
}

static void compute_exact_means(evaluator_t *self, const dual_sphere_t *sphere,
                                const edge_set_t *outgoing)
{
    const annealing_plan_t *plan = self->plan;
    oriented_program_t oriented;
    if (oriented_program_init(&oriented, sphere, plan->row_count + plan->column_count, plan->choice,
                              &self->context->error) &&
        oriented_program_compute_all_means(self->exact_means, &oriented, outgoing, self->context))
        for (uint32_t v = 0; v < sphere->vertex_count; v++)
            self->means[v] = mpq_get_d(self->exact_means[v]);
    oriented_program_clear(&oriented);
}

/* Computes the score from `self->means`. The score includes the average over all starts, which
 * provides a gradient where the maximum mean is constant. */
static orientation_score_t compute_score(const evaluator_t *self, const polytope_t *polytope)
{
    const double average_weight = 0.25;
    orientation_score_t result = {0, -1, 0};
    for (uint32_t v = 0; v < polytope->vertex_count; v++) {
        const double mean = self->means[v];
        result.score += average_weight * mean / polytope->vertex_count;
        if (mean > result.max_mean &&
            bits_count_ones(polytope->outgoing[v]) <= self->plan->max_improving_count) {
            result.max_mean = mean;
            result.start = v;
        }
    }
    result.score += result.max_mean;
    return result;
}

orientation_score_t evaluator_score_sphere(evaluator_t *self, const dual_sphere_t *sphere,
                                           const edge_set_t *outgoing)
{
    polytope_t *polytope = self->polytope_buffer;
    polytope->vertex_count = sphere->vertex_count;
    for (uint32_t v = 0, edge_index = 0; v < sphere->vertex_count; v++) {
        polytope->outgoing[v] = outgoing[v];
        uint32_t edge = 0;
        FOR_EACH_BIT (facet, sphere->facets[v]) {
            polytope->facets[edge_index] = facet + 1;
            polytope->neighbours[edge_index++] = sphere->neighbours[v][edge++];
        }
    }
    if (self->approximation)
        approximate_means_compute(self->means, self->approximation, polytope);
    else
        compute_exact_means(self, sphere, outgoing);
    return compute_score(self, polytope);
}

orientation_score_t evaluator_score_polytope(evaluator_t *self, const polytope_t *polytope)
{
    if (self->approximation) {
        approximate_means_compute(self->means, self->approximation, polytope);
        return compute_score(self, polytope);
    }
    dual_sphere_t sphere = {.dimension = polytope->dimension,
                            .vertex_count = polytope->vertex_count};
    edge_set_t outgoing[SPHERE_MAX_VERTICES] = {0};
    for (uint32_t v = 0; v < polytope->vertex_count; v++) {
        outgoing[v] = (edge_set_t)polytope->outgoing[v];
        for (uint32_t edge = 0; edge < polytope->dimension; edge++)
            sphere.facets[v] |= bits_make_mask(polytope_get_facets(polytope, v)[edge] - 1);
    }
    sphere_compute_neighbours(&sphere);
    return evaluator_score_sphere(self, &sphere, outgoing);
}
