#include "bounds/enumeration/enumeration_worker.h"

#include "base/numbers/rationals.h"
#include "polytope/holt_klee.h"
#include "polytope/shellings.h"

bool enumeration_worker_init(enumeration_worker_t *self, const beta_parameters_t *parameters,
                             bool allow_fast_path, budget_t *budget)
{
    *self = (enumeration_worker_t){
        .parameters = parameters, .allow_fast_path = allow_fast_path, .sphere_index = UINT32_MAX};
    context_init(&self->context, budget);
    arena_init(&self->arena, &self->context);
    self->means = rationals_new(VERTEX_SET_SIZE, &self->context.error);
    return self->means && statistics_init(&self->statistics, parameters->l, &self->context.error);
}

static void unload_sphere(enumeration_worker_t *self)
{
    oriented_program_clear(&self->oriented);
    arena_clear(&self->arena);
    self->symmetries = (automorphism_list_t){0};
}

void enumeration_worker_clear(enumeration_worker_t *self)
{
    unload_sphere(self);
    statistics_clear(&self->statistics);
    rationals_free(self->means, VERTEX_SET_SIZE);
}

bool enumeration_worker_load_sphere(enumeration_worker_t *self, const sphere_list_t *spheres,
                                    uint32_t sphere_index)
{
    const beta_parameters_t *parameters = self->parameters;
    if (sphere_index == self->sphere_index || context_has_error(&self->context))
        return !context_has_error(&self->context);
    unload_sphere(self);
    self->sphere_index = sphere_index;
    sphere_list_get_sphere(&self->sphere, spheres, sphere_index);
    self->row_count = sphere_count_facets(&self->sphere) - parameters->l;
    bool ok = oriented_program_init(&self->oriented, &self->sphere,
                                    beta_parameters_get_row_count(parameters) + parameters->l,
                                    parameters->choice, &self->context.error) &&
              fast_bound_init(&self->fast_bound, &self->oriented, &self->arena);
    self->fast_bound.is_unsupported = !self->allow_fast_path;
    return ok;
}

static bool is_admissible_start(const enumeration_worker_t *self, edge_set_t outgoing)
{
    return beta_parameters_admits_start(self->parameters, self->row_count,
                                        bits_count_ones(outgoing));
}

static void insert_entry(enumeration_worker_t *self, orientation_class_t orientation_class,
                         const oriented_start_t *entry, mpq_srcptr mean)
{
    statistics_insert_entry(&self->statistics, orientation_class, entry, mean);
    mpq_srcptr threshold = top_k_list_get_min_score(&self->statistics.worst[orientation_class]);
    if (threshold)
        self->thresholds[orientation_class] = fast_bound_round_up(threshold);
}

/* Sets an error and returns false unless `bound` is at least `mean` and exceeds it by at most 2^-8.
 * The rounding error of the fast path is far smaller. */
static bool check_mean_against_bound(enumeration_worker_t *self, mpq_srcptr mean,
                                     fixed_point_mean_t bound)
{
    const fixed_point_mean_t exact = fast_bound_round_up(mean);
    if (bound < exact || bound > exact + bits_make_mask(PROBABILITY_BITS - 8))
        CONTEXT_FAIL(&self->context, PDIST_ERROR_RULE,
                     "rule %s behaves differently on identical signs: it must depend only on its "
                     "arguments and the oracles, and not on the starting columns",
                     self->parameters->choice.rule->name);
    return !context_has_error(&self->context);
}

static void evaluate_start(enumeration_worker_t *self, uint32_t start, bool is_holt_klee)
{
    const edge_set_t *outgoing = self->fast_bound.outgoing;
    const oriented_start_t entry =
        oriented_start_create(self->sphere_index, &self->sphere, outgoing, start);
    mpq_t *mean = &self->means[start];
    bool has_mean = self->fast_bound.is_unsupported;
    for (orientation_class_t orientation_class = ORIENTATIONS_ALL;
         orientation_class < ORIENTATION_CLASS_COUNT; orientation_class++) {
        if (self->bounds[start] < self->thresholds[orientation_class] ||
            (orientation_class == ORIENTATIONS_HOLT_KLEE && !is_holt_klee) ||
            statistics_has_entry(&self->statistics, orientation_class, &entry))
            continue;
        has_mean = has_mean || (oriented_program_compute_mean(mean, &self->oriented, outgoing,
                                                              start, &self->context) &&
                                check_mean_against_bound(self, *mean, self->bounds[start]));
        if (has_mean)
            insert_entry(self, orientation_class, &entry, *mean);
    }
}

/* Computes `self->bounds` with the exact engine, for a rule that the fast path does not support.
 * Returns their maximum. */
static fixed_point_mean_t compute_exact_bounds(enumeration_worker_t *self)
{
    fixed_point_mean_t max_bound = 0;
    if (!oriented_program_compute_all_means(self->means, &self->oriented, self->fast_bound.outgoing,
                                            &self->context))
        return 0;
    for (uint32_t v = 0; v < self->sphere.vertex_count; v++) {
        self->bounds[v] = is_admissible_start(self, self->fast_bound.outgoing[v])
                              ? fast_bound_round_up(self->means[v])
                              : 0;
        max_bound = self->bounds[v] > max_bound ? self->bounds[v] : max_bound;
    }
    return max_bound;
}

/* Evaluates each start whose bound reaches its threshold. The threshold of `ORIENTATIONS_ALL` is
 * never below that of `ORIENTATIONS_HOLT_KLEE`. */
static void evaluate_orientation(enumeration_worker_t *self, fixed_point_mean_t max_bound)
{
    if (self->fast_bound.is_unsupported)
        max_bound = compute_exact_bounds(self);
    const fixed_point_mean_t threshold = self->thresholds[ORIENTATIONS_HOLT_KLEE];
    if (max_bound < threshold)
        return;
    const bool is_holt_klee = holt_klee_check_sphere(&self->sphere, self->fast_bound.outgoing);
    for (uint32_t v = 0; v < self->sphere.vertex_count && !context_has_error(&self->context); v++)
        if (self->bounds[v] &&
            self->bounds[v] >= (is_holt_klee ? threshold : self->thresholds[ORIENTATIONS_ALL]))
            evaluate_start(self, v, is_holt_klee);
}

/* Moves those of the first `count` symmetries that fix `vertex` to the front, and returns their
 * number. Returns 0 if one maps `vertex` to a smaller vertex, because every order that continues
 * with `vertex` then has a lexicographically smaller image. */
static size_t partition_stabilizer(automorphism_t *symmetries, size_t count, uint32_t vertex)
{
    size_t stabilizer_size = 0;
    for (size_t i = 0; i < count; i++) {
        const automorphism_t symmetry = symmetries[i];
        if (symmetry.images[vertex] < vertex)
            return 0;
        if (symmetry.images[vertex] == vertex) {
            symmetries[i] = symmetries[stabilizer_size];
            symmetries[stabilizer_size++] = symmetry;
        }
    }
    return stabilizer_size;
}

/* Visits every orientation that continues from `stage`. The first `symmetry_count` symmetries fix
 * every added vertex. */
static void traverse_shellings(enumeration_worker_t *self, const shelling_stage_t *stage,
                               size_t symmetry_count, fixed_point_mean_t max_bound)
{
    if (stage->step_count == 0)
        evaluate_orientation(self, max_bound);
    for (uint32_t i = 0; i < stage->step_count && context_poll(&self->context, 8); i++) {
        const shelling_step_t *step = &stage->steps[i];
        const size_t stabilizer_size =
            symmetry_count > 1
                ? partition_stabilizer(self->symmetries.items, symmetry_count, step->vertex)
                : 1;
        if (stabilizer_size == 0)
            continue;
        fast_bound_add_vertex(&self->fast_bound, step->vertex, step->outgoing);
        const fixed_point_mean_t bound =
            is_admissible_start(self, step->outgoing)
                ? fast_bound_evaluate_vertex(&self->fast_bound, step->vertex)
                : 0;
        self->bounds[step->vertex] = bound;
        traverse_shellings(self, step->next, stabilizer_size,
                           bound > max_bound ? bound : max_bound);
    }
}

bool enumeration_worker_scan_orientations(enumeration_worker_t *self, uint32_t optimum)
{
    automorphism_list_t *symmetries = &self->symmetries;
    if (!symmetries->count && !symmetry_find_automorphisms(symmetries, &self->sphere, &self->arena))
        return false;
    const size_t stabilizer_size =
        partition_stabilizer(symmetries->items, symmetries->count, optimum);
    arena_t arena;
    arena_init(&arena, &self->context);
    const shelling_stage_t *first_stage =
        stabilizer_size ? shellings_build_graph(&self->sphere, optimum, &arena) : NULL;
    if (first_stage && first_stage->orientation_count) {
        self->statistics.orientation_count +=
            first_stage->orientation_count * (symmetries->count / stabilizer_size);
        fast_bound_add_vertex(&self->fast_bound, optimum, 0);
        self->bounds[optimum] = 0;
        traverse_shellings(self, first_stage, stabilizer_size, 0);
    }
    arena_clear(&arena);
    return !context_has_error(&self->context);
}

bool enumeration_worker_add_start(enumeration_worker_t *self, const edge_set_t *outgoing,
                                  uint32_t start)
{
    const oriented_start_t entry =
        oriented_start_create(self->sphere_index, &self->sphere, outgoing, start);
    if (!is_admissible_start(self, outgoing[start]) ||
        !oriented_program_compute_mean(self->means, &self->oriented, outgoing, start,
                                       &self->context))
        return !context_has_error(&self->context);
    insert_entry(self, ORIENTATIONS_ALL, &entry, self->means[0]);
    if (holt_klee_check_sphere(&self->sphere, outgoing))
        insert_entry(self, ORIENTATIONS_HOLT_KLEE, &entry, self->means[0]);
    return true;
}
