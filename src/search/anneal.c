#include "search/anneal.h"

#include "search/approximate_few_rows.h"
#include "search/rounding.h"

enum {
    SCORE_CACHE_BITS = 14,
    INITIAL_ROW_COUNT = 8,
    TRUNCATIONS_PER_VERTEX = 8,
    REPLICA_COUNT = 5,
    STEPS_PER_EXCHANGE = 500
};

typedef struct {
    uint64_t hash; /* hash of the oriented polytope */
    facet_set_t start;
    double max_mean;
    double score;
} cached_score_t;

typedef struct {
    const annealing_plan_t *plan;
    context_t *context;
    evaluator_t evaluator;
    approximate_few_rows_t *few_rows; /* replaces `evaluator` if `plan->has_few_rows` */
    /* indexed by hash; most steps lead to a recently visited orientation */
    cached_score_t *score_cache;
    float_polytope_t *current;
    float_polytope_t *next;
    cached_score_t current_score;
    float_program_t best;
    double best_mean;
} annealer_t;

static cached_score_t evaluate_polytope(annealer_t *annealer, const float_polytope_t *polytope)
{
    const uint64_t hash = annealer->few_rows ? float_polytope_compute_improving_hash(polytope)
                                             : float_polytope_compute_hash(polytope);
    cached_score_t *entry = &annealer->score_cache[hash >> (64 - SCORE_CACHE_BITS)];
    if (entry->hash == hash)
        return *entry;
    orientation_score_t evaluation = {0};
    if (annealer->few_rows)
        evaluation.score = evaluation.max_mean =
            approximate_few_rows_compute_mean(annealer->few_rows, polytope);
    else
        evaluation =
            evaluator_score_sphere(&annealer->evaluator, &polytope->sphere, polytope->outgoing);
    *entry = (cached_score_t){hash, polytope->sphere.facets[evaluation.start], evaluation.max_mean,
                              evaluation.score};
    return *entry;
}

/* Sets `annealer->next` to the polytope of `program`. Returns false if it is not admissible. With
 * few rows, first pivots `program` to the fixed start. */
static bool compute_next_polytope(annealer_t *annealer, float_program_t *program)
{
    if (annealer->few_rows)
        return float_program_move_to_vertex(program, bits_make_mask(program->n) - 1) &&
               float_polytope_compute_reachable(annealer->next, program);
    return float_polytope_compute(annealer->next, program) && !annealer->next->has_rays;
}

/* Makes `annealer->next`, which has `score`, the current polytope. */
static void accept_next_polytope(annealer_t *annealer, cached_score_t score)
{
    float_polytope_t *accepted = annealer->next;
    annealer->next = annealer->current;
    annealer->current = accepted;
    annealer->current_score = score;
    const uint32_t start = sphere_find_vertex(&accepted->sphere, score.start);
    if (score.max_mean <= annealer->best_mean || start == NO_NEIGHBOUR)
        return;
    annealer->best_mean = score.max_mean;
    float_program_copy(&annealer->best, &accepted->dictionaries[start]);
}

/* Makes the polytope of `program` current. Returns false if it is not admissible. */
static bool load_program(annealer_t *annealer, float_program_t *program)
{
    if (!compute_next_polytope(annealer, program))
        return false;
    accept_next_polytope(annealer, evaluate_polytope(annealer, annealer->next));
    return true;
}

/* Makes a random polytope with `row_count` rows current. Its first row bounds every column. */
static void generate_random_polytope(annealer_t *annealer, uint32_t row_count,
                                     random_state_t *random)
{
    float_program_t program;
    do {
        float_program_randomize(&program, row_count,
                                bits_make_mask(annealer->plan->column_count) - 1, random);
        for (uint32_t j = 1; j <= program.n; j++)
            FLOAT_ENTRY(&program, 1, j) = -fabs(FLOAT_ENTRY(&program, 1, j)) / 4;
    } while (!load_program(annealer, &program));
}

static void copy_random_vertex(float_program_t *program, const float_polytope_t *polytope,
                               random_state_t *random)
{
    float_program_copy(
        program,
        &polytope->dictionaries[random_generate_below(random, polytope->sphere.vertex_count)]);
}

/* The temperature falls linearly over `step_count` steps. */
static void run_annealing(annealer_t *annealer, uint64_t step_count, double initial_temperature,
                          double final_temperature, random_state_t *random)
{
    for (uint64_t step = 0; step < step_count && context_poll(annealer->context, 64); step++) {
        float_program_t program;
        copy_random_vertex(&program, annealer->current, random);
        float_program_perturb(&program, random);
        if (!compute_next_polytope(annealer, &program))
            continue;
        const cached_score_t next = evaluate_polytope(annealer, annealer->next);
        const double temperature = initial_temperature + (final_temperature - initial_temperature) *
                                                             (double)step / (double)step_count;
        if (annealer->current_score.score - next.score <=
            temperature * float_program_draw_exponential(random))
            accept_next_polytope(annealer, next);
    }
}

typedef struct {
    float_program_t program;
    double score;
} replica_t;

static void store_replica(replica_t *replica, const annealer_t *annealer)
{
    float_program_copy(&replica->program, &annealer->current->dictionaries[0]);
    replica->score = annealer->current_score.score;
}

/* Runs replica exchange from random polytopes with `row_count` rows, for `step_count` steps in
 * total, and makes the best polytope current. Each replica has a constant temperature, and
 * neighbours exchange their programs by the Metropolis criterion, so a program can leave a local
 * maximum at a high temperature while the others are retained. */
static void run_replica_exchange(annealer_t *annealer, uint32_t row_count, uint64_t step_count,
                                 random_state_t *random)
{
    static const double temperatures[REPLICA_COUNT] = {0.2, 0.16, 0.125, 0.1, 0.08};
    replica_t replicas[REPLICA_COUNT];
    for (size_t i = 0; i < REPLICA_COUNT; i++) {
        generate_random_polytope(annealer, row_count, random);
        store_replica(&replicas[i], annealer);
    }
    for (uint64_t round = 0; round < step_count / REPLICA_COUNT / STEPS_PER_EXCHANGE &&
                             !context_has_error(annealer->context);
         round++) {
        for (size_t i = 0; i < REPLICA_COUNT; i++) {
            load_program(annealer, &replicas[i].program);
            run_annealing(annealer, STEPS_PER_EXCHANGE, temperatures[i], temperatures[i], random);
            store_replica(&replicas[i], annealer);
        }
        for (size_t i = round % 2; i + 1 < REPLICA_COUNT; i += 2) {
            const replica_t hotter = replicas[i], colder = replicas[i + 1];
            if ((colder.score - hotter.score) * (1 / temperatures[i + 1] - 1 / temperatures[i]) >
                float_program_draw_exponential(random))
                continue;
            replicas[i] = colder;
            replicas[i + 1] = hotter;
        }
    }
    load_program(annealer, &annealer->best);
}

/* Adds a row to the current polytope: the best of several random truncations of each vertex. */
static void add_best_row(annealer_t *annealer, random_state_t *random)
{
    const uint32_t vertex_count = annealer->current->sphere.vertex_count;
    float_program_t program, best_program = {0};
    cached_score_t best_score = {.score = -1};
    for (uint32_t trial = 0;
         trial < TRUNCATIONS_PER_VERTEX * vertex_count && context_poll(annealer->context, 64);
         trial++) {
        float_program_copy(&program, &annealer->current->dictionaries[trial % vertex_count]);
        float_program_truncate_vertex(&program, random);
        if (!compute_next_polytope(annealer, &program))
            continue;
        const cached_score_t score = evaluate_polytope(annealer, annealer->next);
        if (score.score > best_score.score) {
            best_score = score;
            float_program_copy(&best_program, &program);
        }
    }
    if (best_score.score >= 0 && compute_next_polytope(annealer, &best_program))
        accept_next_polytope(annealer, best_score);
}

/* Spends half of the steps on `INITIAL_ROW_COUNT` rows, and the rest after each further row. */
static void anneal_incrementally(annealer_t *annealer, random_state_t *random)
{
    const annealing_plan_t *plan = annealer->plan;
    const uint32_t initial_count = (uint32_t)min_u64(plan->row_count, INITIAL_ROW_COUNT),
                   added_count = plan->row_count - initial_count;
    const uint64_t initial_step_count = plan->step_count / (added_count ? 2 : 1);
    if (plan->use_replica_exchange) {
        run_replica_exchange(annealer, initial_count, initial_step_count, random);
    } else {
        generate_random_polytope(annealer, initial_count, random);
        run_annealing(annealer, initial_step_count, 0.15, 0.08, random);
    }
    for (uint32_t i = 0; i < added_count; i++) {
        add_best_row(annealer, random);
        run_annealing(annealer, plan->step_count / 2 / added_count, 0.15, 0.03, random);
    }
}

static void run_schedule(annealer_t *annealer, random_state_t *random)
{
    const annealing_plan_t *plan = annealer->plan;
    const double variable_count = plan->row_count + plan->column_count;
    generate_random_polytope(annealer, plan->row_count, random);
    if (plan->has_few_rows)
        run_annealing(annealer, plan->step_count, 0.3 / variable_count, 0.01 / variable_count,
                      random);
    else
        run_annealing(annealer, plan->step_count, plan->is_approximate ? 0.08 : 0.12, 0.01, random);
}

dictionary_t *anneal_program(const annealing_plan_t *plan, random_state_t *random,
                             context_t *context)
{
    arena_t arena;
    arena_init(&arena, context);
    annealer_t annealer = {
        plan,
        context,
        .score_cache = arena_alloc_array(&arena, sizeof(cached_score_t) << SCORE_CACHE_BITS),
        .current = arena_alloc(&arena, sizeof(float_polytope_t)),
        .next = arena_alloc(&arena, sizeof(float_polytope_t)),
        .best_mean = -1};
    if (plan->has_few_rows)
        annealer.few_rows = approximate_few_rows_new(&plan->choice, &arena);
    else
        evaluator_init(&annealer.evaluator, plan, &arena);
    if (!context_has_error(context))
        (plan->has_many_rows ? anneal_incrementally : run_schedule)(&annealer, random);
    evaluator_clear(&annealer.evaluator);
    arena_clear(&arena);
    if (context_has_error(context))
        return NULL;
    const bool should_drop_labels = plan->choice.rule->flags & PDIST_RULE_SYMMETRIC;
    dictionary_t *rounded = NULL;
    if (!plan->has_few_rows)
        rounded = (plan->is_approximate && !plan->use_replica_exchange
                       ? rounding_create_large_dictionary
                       : rounding_create_small_dictionary)(&annealer.best, should_drop_labels,
                                                           random, context);
    if (rounded || context_has_error(context) || !(plan->has_few_rows || plan->has_many_rows))
        return rounded;
    /* The entries span too wide a range for a common scale. */
    return rounding_create_exact_dictionary(&annealer.best, should_drop_labels, &context->error);
}
