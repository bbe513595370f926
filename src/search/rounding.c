#include "search/rounding.h"

#include "base/memory/arena.h"
#include "search/float_polytope.h"

enum {
    RANDOM_WALK_STEP_COUNT = 3000,
    MINIMIZATION_STEPS_PER_ENTRY = 1000
};

/* The properties that every intermediate program must preserve. */
typedef struct {
    context_t *context;
    float_polytope_t *scratch;
    facet_set_t start;
    uint64_t hash;
    bool may_have_rays;
} equivalence_class_t;

/* Returns whether `program`, whose basis must be the start, belongs to `target`. Stores its
 * polytope in `target->scratch`. */
static bool is_equivalent(equivalence_class_t *target, const float_program_t *program)
{
    float_polytope_t *polytope = target->scratch;
    return context_poll(target->context, 64) && float_polytope_compute(polytope, program) &&
           (target->may_have_rays || !polytope->has_rays) &&
           float_polytope_compute_reachable_hash(polytope) == target->hash;
}

static double round_to_nearest(double x)
{
    return (double)(int64_t)(x + (x < 0 ? -0.5 : 0.5));
}

static void scale_and_round_vector(double *first, size_t count, size_t stride, double scale)
{
    for (size_t i = 0; i < count; i++)
        first[i * stride] = round_to_nearest(first[i * stride] * scale);
}

static size_t get_entry_count(const float_program_t *program)
{
    return (size_t)(program->m + 1) * (program->n + 1);
}

static bool try_rounding(float_program_t *rounded, equivalence_class_t *target,
                         const float_program_t *program, double scale)
{
    float_program_t trial;
    float_program_copy(&trial, program);
    float_program_equilibrate(&trial);
    scale_and_round_vector(trial.entries, get_entry_count(program), 1, scale);
    if (!is_equivalent(target, &trial))
        return false;
    float_program_copy(rounded, &trial);
    return true;
}

/* Perturbs `program` at a random vertex, and keeps the change if the result belongs to `target`. */
static void perform_random_walk_step(float_program_t *program, equivalence_class_t *target,
                                     random_state_t *random)
{
    float_polytope_t *polytope = target->scratch;
    float_program_t trial;
    float_polytope_compute(polytope, program);
    float_program_copy(
        &trial,
        &polytope->dictionaries[random_generate_below(random, polytope->sphere.vertex_count)]);
    float_program_perturb(&trial, random);
    const uint32_t start = float_polytope_compute(polytope, &trial)
                               ? sphere_find_vertex(&polytope->sphere, target->start)
                               : NO_NEIGHBOUR;
    if (start == NO_NEIGHBOUR)
        return;
    float_program_copy(&trial, &polytope->dictionaries[start]);
    if (is_equivalent(target, &trial))
        float_program_copy(program, &trial);
}

/* Performs a random walk among equivalent programs, and tries to round each at a smaller scale than
 * the best so far. Returns false if no rounding succeeds. */
static bool find_coarsest_rounding(float_program_t *rounded, equivalence_class_t *target,
                                   float_program_t program, uint32_t step_count,
                                   random_state_t *random)
{
    const double max_scale = 0x1p30, scale_factor = 0.75;
    double scale = max_scale;
    for (uint32_t step = 0; step < step_count; step++) {
        while (scale >= 1 && try_rounding(rounded, target, &program, scale))
            scale *= scale_factor;
        perform_random_walk_step(&program, target, random);
    }
    return scale < max_scale;
}

/* Returns the product of 1 + |entry| over `after`, divided by that product over `before`. */
static double compute_size_ratio(const float_program_t *after, const float_program_t *before)
{
    double ratio = 1;
    for (size_t i = 0; i < get_entry_count(after); i++)
        ratio *= (1 + fabs(after->entries[i])) / (1 + fabs(before->entries[i]));
    return ratio;
}

static void perturb_integer_entries(float_program_t *program, random_state_t *random)
{
    const double scale = 0.8 + float_program_draw_uniform(random) * 0.4;
    const uint64_t kind = random_generate_below(random, 4);
    if (kind == 0)
        scale_and_round_vector(
            &FLOAT_ENTRY(program, random_generate_below(random, program->m + 1), 0), program->n + 1,
            1, scale);
    if (kind == 1)
        scale_and_round_vector(
            &FLOAT_ENTRY(program, 0, random_generate_below(random, program->n + 1)), program->m + 1,
            program->n + 1, scale);
    for (uint64_t count = 1; count < kind; count++) {
        double *entry = float_program_select_random_entry(program, random);
        *entry = round_to_nearest(*entry +
                                  float_program_draw_uniform(random) * (1.5 + fabs(*entry) / 4));
    }
}

/* Reduces the entries of `program` by simulated annealing. The increase that a step may cause falls
 * with the temperature. */
static void minimize_entries(float_program_t *program, equivalence_class_t *target,
                             random_state_t *random)
{
    const size_t step_count = MINIMIZATION_STEPS_PER_ENTRY * get_entry_count(program);
    for (size_t step = 0; step < step_count; step++) {
        float_program_t trial;
        float_program_copy(&trial, program);
        perturb_integer_entries(&trial, random);
        const double temperature = 0.25 * (double)(step_count - step) / (double)step_count;
        if (compute_size_ratio(&trial, program) <=
                1 + temperature * float_program_draw_exponential(random) &&
            is_equivalent(target, &trial))
            float_program_copy(program, &trial);
    }
}

dictionary_t *rounding_create_exact_dictionary(const float_program_t *program,
                                               bool should_drop_labels, pdist_error *error)
{
    dictionary_t *dictionary = dictionary_new(program->m, program->n, error);
    for (size_t i = 0; dictionary && i < get_entry_count(program); i++)
        mpq_set_d(dictionary->entries[i], program->entries[i]);
    for (uint32_t i = 1; dictionary && !should_drop_labels && i <= program->m; i++)
        dictionary->basis[i] = program->basis[i] + 1U;
    for (uint32_t j = 1; dictionary && !should_drop_labels && j <= program->n; j++)
        dictionary->nonbasis[j] = program->nonbasis[j] + 1U;
    return dictionary;
}

static dictionary_t *round_to_dictionary(const float_program_t *program, bool should_minimize,
                                         bool should_drop_labels, random_state_t *random,
                                         context_t *context)
{
    arena_t arena;
    arena_init(&arena, context);
    equivalence_class_t target = {context, arena_alloc(&arena, sizeof(float_polytope_t)),
                                  float_program_get_vertex(program), 0, false};
    float_program_t rounded;
    bool ok = target.scratch && float_polytope_compute(target.scratch, program);
    if (ok) {
        target.hash = float_polytope_compute_reachable_hash(target.scratch);
        target.may_have_rays = target.scratch->has_rays;
        ok = find_coarsest_rounding(
            &rounded, &target, *program,
            should_minimize ? RANDOM_WALK_STEP_COUNT : RANDOM_WALK_STEP_COUNT / 10, random);
    }
    if (ok && should_minimize)
        minimize_entries(&rounded, &target, random);
    arena_clear(&arena);
    return ok && !context_has_error(context)
               ? rounding_create_exact_dictionary(&rounded, should_drop_labels, &context->error)
               : NULL;
}

dictionary_t *rounding_create_small_dictionary(const float_program_t *program,
                                               bool should_drop_labels, random_state_t *random,
                                               context_t *context)
{
    return round_to_dictionary(program, true, should_drop_labels, random, context);
}

dictionary_t *rounding_create_large_dictionary(const float_program_t *program,
                                               bool should_drop_labels, random_state_t *random,
                                               context_t *context)
{
    return round_to_dictionary(program, false, should_drop_labels, random, context);
}
