#include "lp/kinds/chirotope_check.h"

#include "base/numbers/bits.h"

#include <stdlib.h>

/* `spanning_set` is a basis minus one element; `members` are all elements that do not complete it
 * to a basis. */
typedef struct {
    subset_t members;
    subset_t spanning_set;
} hyperplane_t;

static hyperplane_t compute_hyperplane(const chirotope_t *chirotope, subset_t spanning_set)
{
    hyperplane_t hyperplane = {spanning_set, spanning_set};
    for (uint32_t e = 0; e < chirotope->element_count; e++)
        if (!(spanning_set & bits_make_mask(e)) &&
            !chirotope_get_sign(chirotope, spanning_set | bits_make_mask(e)))
            hyperplane.members |= bits_make_mask(e);
    return hyperplane;
}

static int compare_hyperplanes(const void *left, const void *right)
{
    const hyperplane_t *a = left, *b = right;
    return a->members != b->members ? compare_u64(a->members, b->members)
                                    : compare_u64(a->spanning_set, b->spanning_set);
}

/* Stores the hyperplanes that are large enough to contain a basis, unless `hyperplanes` is NULL.
 * Returns their count. */
static size_t list_hyperplanes(hyperplane_t *hyperplanes, const chirotope_t *chirotope)
{
    size_t count = 0;
    FOR_EACH_SUBSET (spanning_set, chirotope->rank - 1, chirotope->element_count) {
        const hyperplane_t hyperplane = compute_hyperplane(chirotope, spanning_set);
        if (hyperplane.members == spanning_set ||
            hyperplane.members == subset_get_first(chirotope->element_count))
            continue;
        if (hyperplanes)
            hyperplanes[count] = hyperplane;
        count++;
    }
    return count;
}

static void find_basis_in_hyperplane(chirotope_validation_error_t *validation_error,
                                     const chirotope_t *chirotope, hyperplane_t hyperplane)
{
    const uint32_t member_count = bits_count_ones(hyperplane.members),
                   outside_element = bits_find_lowest(~hyperplane.members);
    FOR_EACH_SUBSET (selection, chirotope->rank, member_count) {
        const subset_t members = bits_scatter(selection, hyperplane.members);
        if (chirotope_get_sign(chirotope, members)) {
            *validation_error = (chirotope_validation_error_t){
                CHIROTOPE_EXCHANGE_VIOLATED,
                {hyperplane.spanning_set | bits_make_mask(outside_element), members},
                outside_element};
            return;
        }
    }
}

/* Checks the exchange axiom, which holds if and only if no hyperplane contains a basis. Searches
 * each distinct hyperplane once. Returns false if out of memory. */
static bool check_exchange_axiom(chirotope_validation_error_t *validation_error,
                                 const chirotope_t *chirotope, pdist_error *error)
{
    const size_t count = list_hyperplanes(NULL, chirotope);
    hyperplane_t *hyperplanes = allocate_zeroed(count, sizeof *hyperplanes, error);
    if (!hyperplanes)
        return false;
    qsort(hyperplanes, list_hyperplanes(hyperplanes, chirotope), sizeof *hyperplanes,
          compare_hyperplanes);
    for (size_t i = 0; i < count && validation_error->kind == CHIROTOPE_VALID; i++)
        if (i == 0 || hyperplanes[i].members != hyperplanes[i - 1].members)
            find_basis_in_hyperplane(validation_error, chirotope, hyperplanes[i]);
    free(hyperplanes);
    return true;
}

/* The signs of the subsets that differ from `core` in two of `toggled_elements`. The sign of the
 * permutation that sorts a pair into the subset is omitted, since it affects all three terms of a
 * relation equally. */
typedef struct {
    subset_t core;
    uint32_t count;
    subset_t toggled_elements[CHIROTOPE_MAX_ELEMENTS];
    int8_t signs[CHIROTOPE_MAX_ELEMENTS][CHIROTOPE_MAX_ELEMENTS];
} pair_table_t;

static void fill_pair_table(pair_table_t *table, const chirotope_t *chirotope, subset_t core,
                            subset_t toggled_elements)
{
    table->core = core;
    for (table->count = 0; toggled_elements; toggled_elements &= toggled_elements - 1)
        table->toggled_elements[table->count++] = toggled_elements & -toggled_elements;
    for (uint32_t a = 0; a < table->count; a++)
        for (uint32_t b = a + 1; b < table->count; b++)
            table->signs[a][b] = (int8_t)chirotope_get_sign(
                chirotope, core ^ table->toggled_elements[a] ^ table->toggled_elements[b]);
}

static bool can_cancel(int x, int y, int z)
{
    return (x > 0 || y > 0 || z > 0) == (x < 0 || y < 0 || z < 0);
}

static chirotope_validation_error_t make_three_term_error(const pair_table_t *table, uint32_t a,
                                                          uint32_t b, uint32_t c, uint32_t d)
{
    const uint32_t pairs[6][2] = {{a, b}, {c, d}, {a, c}, {b, d}, {a, d}, {b, c}};
    chirotope_validation_error_t validation_error = {.kind = CHIROTOPE_THREE_TERM_VIOLATED};
    for (int k = 0; k < 6; k++)
        validation_error.subsets[k] = table->core ^ table->toggled_elements[pairs[k][0]] ^
                                      table->toggled_elements[pairs[k][1]];
    return validation_error;
}

static chirotope_validation_error_t check_pairs(const pair_table_t *table)
{
    for (uint32_t a = 0; a < table->count; a++)
        for (uint32_t b = a + 1; b < table->count; b++)
            for (uint32_t c = b + 1; c < table->count; c++)
                for (uint32_t d = c + 1; d < table->count; d++)
                    if (!can_cancel(table->signs[a][b] * table->signs[c][d],
                                    -table->signs[a][c] * table->signs[b][d],
                                    table->signs[a][d] * table->signs[b][c]))
                        return make_three_term_error(table, a, b, c, d);
    return (chirotope_validation_error_t){.kind = CHIROTOPE_VALID};
}

/* Checks all three-term relations. The six subsets of a relation share rank - 2 elements and are
 * contained in rank + 2 elements. Cores of either size cover all relations, so the size with fewer
 * subsets is enumerated. */
static void check_three_term_relations(chirotope_validation_error_t *validation_error,
                                       const chirotope_t *chirotope)
{
    if (chirotope->rank < 2 || chirotope->rank + 2 > chirotope->element_count)
        return;
    const bool uses_supersets = 2 * chirotope->rank > chirotope->element_count;
    pair_table_t pairs;
    FOR_EACH_SUBSET (core, uses_supersets ? chirotope->rank + 2 : chirotope->rank - 2,
                     chirotope->element_count) {
        fill_pair_table(&pairs, chirotope, core,
                        uses_supersets ? core : subset_get_first(chirotope->element_count) & ~core);
        if ((*validation_error = check_pairs(&pairs)).kind != CHIROTOPE_VALID)
            return;
    }
}

bool chirotope_validate(chirotope_validation_error_t *validation_error,
                        const chirotope_t *chirotope, pdist_error *error)
{
    uint32_t zero_count = 0;
    for (uint32_t i = 0; i < chirotope->sign_count; i++)
        zero_count += chirotope->signs[i] == 0;
    *validation_error = (chirotope_validation_error_t){
        .kind = zero_count == chirotope->sign_count ? CHIROTOPE_ALL_ZERO : CHIROTOPE_VALID};
    if (zero_count && validation_error->kind == CHIROTOPE_VALID &&
        !check_exchange_axiom(validation_error, chirotope, error))
        return false;
    if (validation_error->kind == CHIROTOPE_VALID)
        check_three_term_relations(validation_error, chirotope);
    return true;
}
