/* A bit mask of vectors. The vectors are the variables, the constant and the objective, as affine
 * functions of the columns. A minor is the determinant of dimension + 1 vectors in ascending order.
 * By Cramer's rule, a dictionary entry is the ratio of two minors. No minor is zero, because the
 * program may be perturbed. */
#include "bounds/enumeration/refute.h"

#include "base/memory/arena.h"

typedef uint32_t vector_set_t;

typedef struct {
    context_t *context;
    vector_set_t all_vectors;
    uint32_t rank;
    uint64_t remaining_splits;
    size_t trail_size;
    /* the minors that have a sign, in order of assignment */
    vector_set_t trail[1 << MAX_VECTOR_COUNT];
    int8_t signs[1 << MAX_VECTOR_COUNT];
} sign_solver_t;

/* Assigns `sign` to `minor`. Returns false on a contradiction, as do all functions that assign
 * signs. */
static bool assign_sign(sign_solver_t *solver, vector_set_t minor, int sign)
{
    if (solver->signs[minor])
        return solver->signs[minor] == sign;
    solver->signs[minor] = (int8_t)sign;
    solver->trail[solver->trail_size++] = minor;
    return true;
}

static void undo_assignments(sign_solver_t *solver, size_t trail_size)
{
    while (solver->trail_size > trail_size)
        solver->signs[solver->trail[--solver->trail_size]] = 0;
}

/* Applies [Tab][Tcd] - [Tac][Tbd] + [Tad][Tbc] = 0, where T is `common` and a < b < c < d are the
 * members of `quadruple`. The three terms cannot all have the same sign. */
static bool apply_relation(sign_solver_t *solver, vector_set_t common, vector_set_t quadruple)
{
    const vector_set_t a = quadruple & -quadruple;
    vector_set_t remaining = quadruple ^ a, first[3], second[3];
    int sum = 0, unknown_term = 0;
    for (int k = 0; k < 3; k++, remaining &= remaining - 1) {
        first[k] = common | a | (remaining & -remaining);
        second[k] = first[k] ^ quadruple;
        const int sign = solver->signs[first[k]] * solver->signs[second[k]];
        sum += k == 1 ? -sign : sign;
        unknown_term = sign ? unknown_term : k;
    }
    if (sum != 2 && sum != -2)
        return sum != 3 && sum != -3;
    const int product = unknown_term == 1 ? sum / 2 : -sum / 2;
    if (solver->signs[first[unknown_term]])
        return assign_sign(solver, second[unknown_term],
                           product * solver->signs[first[unknown_term]]);
    return !solver->signs[second[unknown_term]] ||
           assign_sign(solver, first[unknown_term], product * solver->signs[second[unknown_term]]);
}

static bool apply_relations(sign_solver_t *solver, vector_set_t minor)
{
    for (vector_set_t a = minor; a; a &= a - 1)
        for (vector_set_t b = a & (a - 1); b; b &= b - 1)
            for (vector_set_t c = solver->all_vectors ^ minor; c; c &= c - 1)
                for (vector_set_t d = c & (c - 1); d; d &= d - 1) {
                    const vector_set_t removed_pair = (a & -a) | (b & -b);
                    if (!apply_relation(solver, minor ^ removed_pair,
                                        removed_pair | (c & -c) | (d & -d)))
                        return false;
                }
    return true;
}

/* Applies the relations of every minor in the trail from `trail_index` on. */
static bool propagate_signs(sign_solver_t *solver, size_t trail_index)
{
    for (; trail_index < solver->trail_size; trail_index++)
        if (!apply_relations(solver, solver->trail[trail_index]))
            return false;
    return true;
}

static bool assume_sign(sign_solver_t *solver, vector_set_t minor, int sign)
{
    const size_t trail_index = solver->trail_size;
    return assign_sign(solver, minor, sign) && propagate_signs(solver, trail_index);
}

/* Returns the number of signs that assigning `sign` to `minor` implies, or 0 on a contradiction.
 * Leaves `solver` unchanged. */
static size_t probe_sign(sign_solver_t *solver, vector_set_t minor, int sign)
{
    const size_t saved_trail_size = solver->trail_size;
    const size_t implied_count =
        assume_sign(solver, minor, sign) ? solver->trail_size - saved_trail_size : 0;
    undo_assignments(solver, saved_trail_size);
    return implied_count;
}

/* Assigns each minor for which one sign propagates to a contradiction. Sets `*split_minor` to the
 * unassigned minor whose two signs imply the most, or to 0 if there is none. */
static bool probe_all_minors(vector_set_t *split_minor, sign_solver_t *solver)
{
    for (size_t saved_trail_size = SIZE_MAX; saved_trail_size != solver->trail_size;) {
        saved_trail_size = solver->trail_size;
        size_t max_score = 0;
        *split_minor = 0;
        for (vector_set_t minor = 0; minor <= solver->all_vectors; minor++) {
            if (solver->signs[minor] || bits_count_ones(minor) != solver->rank)
                continue;
            const size_t positive_count = probe_sign(solver, minor, 1),
                         score =
                             positive_count ? positive_count * probe_sign(solver, minor, -1) : 0;
            if (!score && !assume_sign(solver, minor, positive_count ? 1 : -1))
                return false;
            *split_minor = score > max_score ? minor : *split_minor;
            max_score = score > max_score ? score : max_score;
        }
    }
    return true;
}

static bool refute_all_cases(sign_solver_t *solver)
{
    vector_set_t split_minor = 0;
    if (!probe_all_minors(&split_minor, solver))
        return true;
    if (!split_minor || solver->remaining_splits == 0 || !context_check_deadline(solver->context))
        return false;
    solver->remaining_splits--;
    const size_t saved_trail_size = solver->trail_size;
    for (int sign = -1; sign <= 1; sign += 2) {
        if (assume_sign(solver, split_minor, sign) && !refute_all_cases(solver))
            return false;
        undo_assignments(solver, saved_trail_size);
    }
    return true;
}

bool refute_signs(const int8_t *signs, uint32_t vector_count, uint32_t rank, uint64_t max_splits,
                  context_t *context)
{
    arena_t arena;
    arena_init(&arena, context);
    sign_solver_t *solver = arena_alloc_array(&arena, sizeof *solver);
    if (!solver)
        return false;
    solver->context = context;
    solver->all_vectors = (1U << vector_count) - 1;
    solver->rank = rank;
    solver->remaining_splits = max_splits;
    for (vector_set_t minor = 0; minor <= solver->all_vectors; minor++)
        if (signs[minor])
            assign_sign(solver, minor, signs[minor]);
    const bool is_refuted = !propagate_signs(solver, 0) || refute_all_cases(solver);
    arena_clear(&arena);
    return is_refuted;
}

/* Constrains the entry at `row` and `column` to have `sign` in the dictionary whose minor is
 * `basis`. */
static bool assign_entry_sign(int8_t *signs, vector_set_t basis, uint32_t row, uint32_t column,
                              int sign)
{
    const vector_set_t row_bit = 1U << row, column_bit = 1U << column, common = basis ^ column_bit;
    const bool is_odd = bits_count_ones(common & ((row_bit - 1) ^ (column_bit - 1))) % 2;
    const int required_sign = (is_odd ? -sign : sign) * signs[basis];
    if (!signs[common | row_bit])
        signs[common | row_bit] = (int8_t)required_sign;
    return signs[common | row_bit] == required_sign;
}

/* Adds the constraints of `vertex` and its successors: constants are positive, costs have the signs
 * in `reachable_outgoing`, and pivot entries are negative. */
static bool assign_vertex_signs(int8_t *signs, const dual_sphere_t *sphere,
                                const edge_set_t *reachable_outgoing, uint32_t vertex,
                                vertex_set_t *visited)
{
    const uint32_t constant = sphere_count_facets(sphere), objective = constant + 1;
    const vector_set_t facets = (vector_set_t)sphere->facets[vertex],
                       basis = facets | 1U << constant;
    *visited |= bits_make_mask(vertex);
    bool ok = true;
    FOR_EACH_BIT (row, (bits_make_mask(constant) - 1) ^ facets)
        ok = ok && assign_entry_sign(signs, basis, row, constant, 1);
    FOR_EACH_BIT (column, facets) {
        const uint32_t edge = sphere_get_leaving_edge(facets, column),
                       next = sphere->neighbours[vertex][edge];
        const bool is_improving = reachable_outgoing[vertex] >> edge & 1;
        ok = ok && assign_entry_sign(signs, basis, objective, column, is_improving ? 1 : -1);
        if (is_improving)
            ok = ok &&
                 assign_entry_sign(signs, basis, bits_find_lowest(sphere->facets[next] & ~facets),
                                   column, -1) &&
                 (*visited & bits_make_mask(next) ||
                  assign_vertex_signs(signs, sphere, reachable_outgoing, next, visited));
    }
    return ok;
}

bool refute_orientation(const dual_sphere_t *sphere, const oriented_start_t *target,
                        uint64_t max_splits, context_t *context)
{
    const uint32_t facet_count = sphere_count_facets(sphere);
    if (facet_count + 2 > MAX_VECTOR_COUNT)
        return false;
    int8_t signs[1 << MAX_VECTOR_COUNT] = {0};
    signs[sphere->facets[target->start] | 1U << facet_count] = 1;
    return !assign_vertex_signs(signs, sphere, target->reachable_outgoing, target->start,
                                &(vertex_set_t){0}) ||
           refute_signs(signs, facet_count + 2, sphere->dimension + 1, max_splits, context);
}
