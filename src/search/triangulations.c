/* A vertex of a simple 3-polytope is a triangle of a triangulated sphere whose corners are the
 * facets. Triangles are stored by decreasing objective value. */
#include "search/triangulations.h"

#include "polytope/holt_klee.h"
#include "polytope/vertex_bound.h"
#include "search/float_program.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    pdist_var corners[3]; /* in ascending order */
} triangle_t;

typedef struct {
    const annealing_plan_t *plan;
    context_t *context;
    evaluator_t evaluator;
    /* indexed by two corners: 1 + the index of the first half-edge visited between them */
    uint32_t *unmatched_edges;
    polytope_t *current;
    polytope_t *next;
    polytope_t *best;
    orientation_score_t best_score; /* score of `best` */
} annealer_t;

static triangle_t *get_triangles(const polytope_t *polytope)
{
    return (triangle_t *)polytope->facets;
}

static triangle_t create_triangle(pdist_var a, pdist_var b, pdist_var c)
{
    if (a > b || b > c)
        return a > b ? create_triangle(b, a, c) : create_triangle(a, c, b);
    return (triangle_t){{a, b, c}};
}

/* Computes the neighbours and directs each edge to its endpoint of lower index. Returns whether
 * each facet has exactly one sink: each has at least one, and a vertex with i incoming edges is the
 * sink of i (i - 1) / 2 facets. */
static bool link_and_orient(annealer_t *annealer, polytope_t *polytope)
{
    static const uint32_t sinks_by_outgoing[8] = {3, 1, 1, 0, 1, 0, 0, 0};
    uint32_t sink_count = 0;
    for (uint32_t v = 0; v < polytope->vertex_count; v++) {
        const pdist_var *corners = get_triangles(polytope)[v].corners;
        uint32_t outgoing = 0;
        for (uint32_t edge = 0; edge < 3; edge++) {
            uint32_t *unmatched_edge =
                &annealer->unmatched_edges[corners[edge == 0] * polytope->facet_count +
                                           corners[edge == 2 ? 1 : 2]];
            if (*unmatched_edge) {
                polytope->neighbours[3 * v + edge] = (*unmatched_edge - 1) / 3;
                polytope->neighbours[*unmatched_edge - 1] = v;
                outgoing |= 1U << edge;
            }
            *unmatched_edge = *unmatched_edge ? 0 : 3 * v + edge + 1;
        }
        polytope->outgoing[v] = outgoing;
        sink_count += sinks_by_outgoing[outgoing];
    }
    return sink_count == polytope->facet_count;
}

static bool has_edge(const polytope_t *polytope, pdist_var a, pdist_var b)
{
    for (uint32_t v = 0; v < polytope->vertex_count; v++)
        if (polytope_find_leaving_edge(polytope, v, a) < 3 &&
            polytope_find_leaving_edge(polytope, v, b) < 3)
            return true;
    return false;
}

/* Replaces two adjacent triangles abc and abd by acd and bcd. Returns false if cd is already an
 * edge. */
static bool flip_random_edge(triangle_t *triangles, const polytope_t *polytope,
                             random_state_t *random)
{
    const uint32_t v = (uint32_t)random_generate_below(random, polytope->vertex_count);
    const uint32_t edge = (uint32_t)random_generate_below(random, 3),
                   w = polytope_get_neighbour(polytope, v, edge);
    const pdist_var *corners = polytope_get_facets(polytope, v);
    const pdist_var c = corners[edge], d = polytope_get_reached_facet(polytope, v, edge);
    triangles[v] = create_triangle(corners[(edge + 1) % 3], c, d);
    triangles[w] = create_triangle(corners[(edge + 2) % 3], c, d);
    return !has_edge(polytope, c, d);
}

static bool move_random_triangle(triangle_t *triangles, uint32_t triangle_count,
                                 random_state_t *random)
{
    const int64_t max_distance = 6;
    const int64_t source_index = (int64_t)random_generate_below(random, triangle_count);
    const int64_t target_index =
        source_index + random_generate_in_range(random, -max_distance, max_distance);
    if (target_index < 0 || target_index >= triangle_count || target_index == source_index)
        return false;
    const triangle_t moved_triangle = triangles[source_index];
    for (int64_t i = source_index, step = target_index > source_index ? 1 : -1; i != target_index;
         i += step)
        triangles[i] = triangles[i + step];
    triangles[target_index] = moved_triangle;
    return true;
}

static void copy_triangles(polytope_t *copy, const polytope_t *polytope)
{
    copy->facet_count = polytope->facet_count;
    copy->vertex_count = polytope->vertex_count;
    memcpy(copy->facets, polytope->facets, polytope->vertex_count * sizeof(triangle_t));
}

static bool propose_move(annealer_t *annealer, random_state_t *random)
{
    triangle_t *triangles = get_triangles(annealer->next);
    copy_triangles(annealer->next, annealer->current);
    return (random_generate_below(random, 2)
                ? flip_random_edge(triangles, annealer->current, random)
                : move_random_triangle(triangles, annealer->next->vertex_count, random)) &&
           link_and_orient(annealer, annealer->next);
}

/* Stores `polytope` if it is the best so far and satisfies the Holt-Klee condition. At the final
 * size only `max_mean` is compared. */
static void update_best(annealer_t *annealer, const polytope_t *polytope,
                        orientation_score_t evaluation)
{
    const bool is_better = polytope->facet_count == annealer->plan->row_count + 3
                               ? evaluation.max_mean > annealer->best_score.max_mean
                               : evaluation.score > annealer->best_score.score;
    if (is_better && holt_klee_check_3_polytope(polytope)) {
        annealer->best_score = evaluation;
        copy_triangles(annealer->best, polytope);
    }
}

static void run_annealing(annealer_t *annealer, uint64_t step_count, random_state_t *random)
{
    const double initial_temperature = 0.25, final_temperature = 0.1;
    copy_triangles(annealer->current, annealer->best);
    link_and_orient(annealer, annealer->current);
    double score = annealer->best_score.score;
    for (uint64_t step = 0; step < step_count && context_poll(annealer->context, 16); step++) {
        if (!propose_move(annealer, random))
            continue;
        const orientation_score_t next =
            evaluator_score_polytope(&annealer->evaluator, annealer->next);
        const double temperature = initial_temperature + (final_temperature - initial_temperature) *
                                                             (double)step / (double)step_count;
        if (score - next.score > temperature * float_program_draw_exponential(random) ||
            !holt_klee_check_3_polytope(annealer->next))
            continue;
        polytope_t *accepted = annealer->next;
        annealer->next = annealer->current;
        annealer->current = accepted;
        score = next.score;
        update_best(annealer, accepted, next);
    }
}

/* Adds a facet to `annealer->best` by truncating the vertex that gives the highest score. The three
 * new vertices replace it in the vertex order, in one of six permutations. Truncating the source is
 * always valid. */
static void add_best_facet(annealer_t *annealer)
{
    const polytope_t *original = annealer->current;
    polytope_t *polytope = annealer->next;
    copy_triangles(annealer->current, annealer->best);
    annealer->best_score = (orientation_score_t){0, -1, -1};
    for (uint32_t variant = 0;
         variant < 6 * original->vertex_count && context_poll(annealer->context, 16); variant++) {
        const uint32_t v = variant / 6, side_step = 1 + variant % 2;
        const pdist_var *corners = polytope_get_facets(original, v);
        copy_triangles(polytope, original);
        memcpy(get_triangles(polytope) + v + 2, corners,
               (original->vertex_count - v) * sizeof(triangle_t));
        polytope->vertex_count += 2;
        polytope->facet_count++;
        for (uint32_t i = 0, side = variant / 2; i < 3; i++, side += side_step)
            get_triangles(polytope)[v + i] =
                create_triangle(corners[side % 3], corners[(side + 1) % 3], polytope->facet_count);
        if (link_and_orient(annealer, polytope))
            update_best(annealer, polytope,
                        evaluator_score_polytope(&annealer->evaluator, polytope));
    }
}

/* Starts from two coincident triangles and adds one facet at a time, with a step count proportional
 * to each size. Annealing a large polytope directly would leave defects between locally optimal
 * regions. */
static void anneal_incrementally(annealer_t *annealer, random_state_t *random)
{
    const uint64_t m = annealer->plan->row_count;
    polytope_t *best = annealer->best;
    best->facet_count = 3;
    best->vertex_count = 2;
    get_triangles(best)[0] = get_triangles(best)[1] = create_triangle(1, 2, 3);
    for (uint64_t row_count = 1; row_count <= m && !context_has_error(annealer->context);
         row_count++) {
        add_best_facet(annealer);
        run_annealing(annealer, 2 * annealer->plan->step_count * row_count / (m * (m + 1)), random);
    }
    link_and_orient(annealer, best);
    best->start = annealer->best_score.start;
}

polytope_t *triangulations_anneal_polytope(const annealing_plan_t *plan, random_state_t *random,
                                           context_t *context)
{
    const uint32_t facet_count = plan->row_count + 3,
                   vertex_count = vertex_bound_count_vertices(plan->row_count, 3);
    arena_t arena;
    arena_init(&arena, context);
    annealer_t annealer = {plan,
                           context,
                           .unmatched_edges = arena_alloc_array(
                               &arena, sizeof(uint32_t) * facet_count * (facet_count + 1)),
                           .current = polytope_new(3, facet_count, vertex_count, &context->error),
                           .next = polytope_new(3, facet_count, vertex_count, &context->error),
                           .best = polytope_new(3, facet_count, vertex_count, &context->error)};
    if (evaluator_init(&annealer.evaluator, plan, &arena))
        anneal_incrementally(&annealer, random);
    evaluator_clear(&annealer.evaluator);
    free(annealer.current);
    free(annealer.next);
    arena_clear(&arena);
    if (!context_has_error(context))
        return annealer.best;
    free(annealer.best);
    return NULL;
}
