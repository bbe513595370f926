/* At each reachable vertex, the constants must be positive and the costs must have prescribed
 * signs. Multiplied by the determinant of the basis, each of these values is linear in any single
 * entry of any dictionary. Each step therefore selects a random entry, computes the offsets at
 * which conditions change sign, and moves to an interval with few violations. Conditions that stay
 * violated gain weight. */
#include "bounds/beta/realize.h"

#include "base/memory/arena.h"

enum {
    MOVES_PER_STEP = 4, /* pivots along edges before each step */
    STEPS_PER_RESTART = 5000
};

/* The dictionary at one vertex. `determinant` is signed so that it must be positive in a
 * realization; its magnitude is irrelevant. */
typedef struct {
    float_program_t program;
    uint32_t vertex;
    double determinant;
} vertex_state_t;

typedef struct {
    double offset;
    /* change in the total weight of violated conditions as the offset increases past `offset` */
    double weight_change;
} crossing_t;

typedef struct {
    const dual_sphere_t *sphere;
    const oriented_start_t *target;
    vertex_set_t reachable;
    uint32_t conditions_per_vertex; /* one for each variable and one for the determinant */
    size_t condition_count;
    double *values[2]; /* the condition values before and after a trial step */
    double *weights;
    crossing_t *crossings;
    float_program_t start_program; /* the dictionary at the start, from the last evaluation */
} realizer_t;

static bool pivot_along_edge(vertex_state_t *next, const realizer_t *realizer,
                             const vertex_state_t *state, uint32_t edge)
{
    const facet_set_t *facets = realizer->sphere->facets;
    next->vertex = realizer->sphere->neighbours[state->vertex][edge];
    const uint32_t row = float_program_find_row(
                       &state->program,
                       bits_find_lowest(facets[next->vertex] & ~facets[state->vertex])),
                   column = float_program_find_column(
                       &state->program,
                       bits_find_lowest(facets[state->vertex] & ~facets[next->vertex]));
    next->determinant = state->determinant * -FLOAT_ENTRY(&state->program, row, column);
    if (!(fabs(next->determinant) > 0))
        return false;
    float_program_pivot(&next->program, &state->program, row, column);
    return true;
}

static void store_condition_values(double *values, const realizer_t *realizer,
                                   const vertex_state_t *state)
{
    const float_program_t *program = &state->program;
    const facet_set_t facets = realizer->sphere->facets[state->vertex];
    values += (size_t)bits_count_ones(realizer->reachable & (bits_make_mask(state->vertex) - 1)) *
              realizer->conditions_per_vertex;
    values[program->m + program->n] = state->determinant;
    for (uint32_t i = 1; i <= program->m; i++)
        values[program->basis[i]] = state->determinant * FLOAT_ENTRY(program, i, 0);
    for (uint32_t j = 1; j <= program->n; j++) {
        const bool is_improving = realizer->target->reachable_outgoing[state->vertex] >>
                                      sphere_get_leaving_edge(facets, program->nonbasis[j]) &
                                  1;
        values[program->nonbasis[j]] =
            (is_improving ? 1 : -1) * state->determinant * FLOAT_ENTRY(program, 0, j);
    }
}

/* Evaluates the conditions at `state` and, by depth-first search, at the `unvisited` vertices.
 * Returns false if a basis is singular. */
static bool evaluate_conditions_from(double *values, realizer_t *realizer,
                                     const vertex_state_t *state, vertex_set_t *unvisited)
{
    *unvisited ^= bits_make_mask(state->vertex);
    store_condition_values(values, realizer, state);
    if (state->vertex == realizer->target->start)
        float_program_copy(&realizer->start_program, &state->program);
    for (uint32_t edge = 0; edge < realizer->sphere->dimension; edge++) {
        vertex_state_t next;
        if (*unvisited & bits_make_mask(realizer->sphere->neighbours[state->vertex][edge]) &&
            !(pivot_along_edge(&next, realizer, state, edge) &&
              evaluate_conditions_from(values, realizer, &next, unvisited)))
            return false;
    }
    return true;
}

static bool evaluate_conditions(double *values, realizer_t *realizer, const vertex_state_t *state)
{
    return evaluate_conditions_from(values, realizer, state, &(vertex_set_t){realizer->reachable});
}

static size_t update_weights(realizer_t *realizer)
{
    const double weight_increment = 0.05, decay = 0.999;
    size_t violation_count = 0;
    for (size_t c = 0; c < realizer->condition_count; c++) {
        const bool is_violated = !(realizer->values[0][c] > 0);
        realizer->weights[c] =
            1 + (realizer->weights[c] - 1) * decay + (is_violated ? weight_increment : 0);
        violation_count += is_violated;
    }
    return violation_count;
}

/* Fills `realizer->crossings` by increasing offset, in units of the trial step. Returns their
 * number. */
static size_t find_crossings(realizer_t *realizer)
{
    size_t crossing_count = 0;
    for (size_t c = 0; c < realizer->condition_count; c++) {
        const double value = realizer->values[0][c], slope = realizer->values[1][c] - value;
        if (!(fabs(slope) > 1e-7 * fabs(value)))
            continue;
        const crossing_t crossing = {-value / slope,
                                     slope > 0 ? -realizer->weights[c] : realizer->weights[c]};
        size_t index = crossing_count++;
        for (; index > 0 && realizer->crossings[index - 1].offset > crossing.offset; index--)
            realizer->crossings[index] = realizer->crossings[index - 1];
        realizer->crossings[index] = crossing;
    }
    return crossing_count;
}

/* Returns a random offset in an interval with a low violated weight. Short intervals are penalized,
 * because the program would otherwise converge to a degenerate one. */
static double choose_offset(const crossing_t *crossings, size_t crossing_count,
                            random_state_t *random)
{
    const double temperature = 0.2, max_offset = 4, min_interval_length = 1e-8;
    double violated_weight = 0, min_cost = INFINITY, best_offset = 0;
    for (size_t i = 0; i <= crossing_count; i++) {
        const double low = fmax(i ? crossings[i - 1].offset : -max_offset, -max_offset),
                     high = fmin(i < crossing_count ? crossings[i].offset : max_offset, max_offset);
        if (high - low > min_interval_length) {
            const double cost =
                violated_weight -
                temperature * (float_program_draw_exponential(random) + ilogb(high - low) / 2.0);
            if (cost < min_cost) {
                min_cost = cost;
                best_offset =
                    (low + high) / 2 + (high - low) * 0.45 * float_program_draw_uniform(random);
            }
        }
        violated_weight += i < crossing_count ? crossings[i].weight_change : 0;
    }
    return best_offset;
}

static void perform_random_pivots(vertex_state_t *state, const realizer_t *realizer,
                                  random_state_t *random)
{
    for (uint32_t move_index = 0; move_index < MOVES_PER_STEP; move_index++) {
        const uint32_t edge = (uint32_t)random_generate_below(random, realizer->sphere->dimension);
        vertex_state_t next;
        if (realizer->reachable &
                bits_make_mask(realizer->sphere->neighbours[state->vertex][edge]) &&
            pivot_along_edge(&next, realizer, state, edge))
            *state = next;
    }
    float_program_equilibrate(&state->program);
    state->determinant = state->determinant > 0 ? 1 : -1;
}

static void restart_search(vertex_state_t *state, realizer_t *realizer, random_state_t *random)
{
    const dual_sphere_t *sphere = realizer->sphere;
    state->vertex = realizer->target->start;
    state->determinant = 1;
    float_program_randomize(&state->program,
                            realizer->conditions_per_vertex - 1 - sphere->dimension,
                            sphere->facets[state->vertex], random);
    for (size_t c = 0; c < realizer->condition_count; c++)
        realizer->weights[c] = 1;
}

static bool run_local_search(realizer_t *realizer, uint64_t max_steps, random_state_t *random,
                             context_t *context)
{
    vertex_state_t state;
    bool is_nonsingular = false;
    for (uint64_t step = 0; step < max_steps && context_poll(context, realizer->condition_count);
         step++) {
        if (!is_nonsingular || step % STEPS_PER_RESTART == 0)
            restart_search(&state, realizer, random);
        perform_random_pivots(&state, realizer, random);
        is_nonsingular = evaluate_conditions(realizer->values[0], realizer, &state);
        if (is_nonsingular && update_weights(realizer) == 0)
            return true;
        double *entry = float_program_select_random_entry(&state.program, random);
        const double old_value = *entry;
        *entry += 1;
        is_nonsingular =
            is_nonsingular && evaluate_conditions(realizer->values[1], realizer, &state);
        if (is_nonsingular)
            *entry =
                old_value + choose_offset(realizer->crossings, find_crossings(realizer), random);
    }
    return false;
}

bool realize_orientation(float_program_t *result, const dual_sphere_t *sphere,
                         const oriented_start_t *target, uint64_t max_steps, random_state_t *random,
                         context_t *context)
{
    realizer_t realizer = {.sphere = sphere,
                           .target = target,
                           .reachable = bits_make_mask(target->start),
                           .conditions_per_vertex = sphere_count_facets(sphere) + 1};
    for (uint32_t v = 0; v < sphere->vertex_count; v++)
        FOR_EACH_BIT (edge, target->reachable_outgoing[v])
            realizer.reachable |= bits_make_mask(sphere->neighbours[v][edge]);
    realizer.condition_count =
        (size_t)bits_count_ones(realizer.reachable) * realizer.conditions_per_vertex;
    arena_t arena;
    arena_init(&arena, context);
    for (size_t i = 0; i < 2; i++)
        realizer.values[i] = arena_alloc(&arena, realizer.condition_count * sizeof(double));
    realizer.weights = arena_alloc(&arena, realizer.condition_count * sizeof(double));
    realizer.crossings = arena_alloc(&arena, realizer.condition_count * sizeof(crossing_t));
    const bool is_found =
        !context_has_error(context) && run_local_search(&realizer, max_steps, random, context);
    if (is_found)
        float_program_copy(result, &realizer.start_program);
    arena_clear(&arena);
    return is_found;
}
