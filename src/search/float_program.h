/* A small floating-point dictionary. It only guides a search: results are rounded to integers and
 * verified exactly. No function with platform-dependent rounding is applied to its entries, so a
 * seed gives the same result on every platform. */
#ifndef SEARCH_FLOAT_PROGRAM_H
#define SEARCH_FLOAT_PROGRAM_H

#include "base/random.h"
#include "polytope/sphere.h"

#include <math.h>

#ifdef __clang__
#pragma STDC FP_CONTRACT OFF /* the default of gcc in ISO C mode */
#endif

enum {
    /* sufficient for every size that `sphere_supports_size` accepts, and for 3 rows */
    FLOAT_PROGRAM_MAX_ENTRIES = 256
};

/* Rows and columns are indexed as in `dictionary_t`. Variables are numbered as facets, from 0. */
typedef struct {
    uint32_t m;
    uint32_t n;
    uint8_t nonbasis[SPHERE_MAX_FACETS + 1];
    uint8_t basis[SPHERE_MAX_FACETS + 1];
    double entries[FLOAT_PROGRAM_MAX_ENTRIES];
} float_program_t;

#define FLOAT_ENTRY(program, row, column)                                                          \
    ((program)->entries[(row) * ((program)->n + 1) + (column)])

/* Returns a uniformly distributed value in [-1, 1). */
static inline double float_program_draw_uniform(random_state_t *random)
{
    return (double)(random_generate_word(random) >> 11) * 0x1p-52 - 1;
}

/* Returns an approximately exponential variate, -ln(u) for a uniform u. Annealing accepts a score
 * decrease that is below this value times the temperature. */
static inline double float_program_draw_exponential(random_state_t *random)
{
    const double trailing_zero_count =
        bits_find_lowest(random_generate_word(random) | bits_make_mask(63));
    return (trailing_zero_count + 0.5 + float_program_draw_uniform(random) / 2) * M_LN2;
}

/* Sets `program` to a random feasible dictionary with `m` rows whose nonbasis is the facet set
 * `vertex`. */
void float_program_randomize(float_program_t *program, uint32_t m, facet_set_t vertex,
                             random_state_t *random);
void float_program_copy(float_program_t *copy, const float_program_t *program);
/* Returns the nonbasis of `program` as a facet set. */
facet_set_t float_program_get_vertex(const float_program_t *program);
/* Returns the row of `facet`, which must be basic. */
uint32_t float_program_find_row(const float_program_t *program, uint32_t facet);
/* Returns the column of `facet`, which must be nonbasic. */
uint32_t float_program_find_column(const float_program_t *program, uint32_t facet);
/* Sets `result` to `program` pivoted on the nonzero entry at `row` and `column`. An entry that
 * cancels to within the rounding tolerance becomes zero. */
void float_program_pivot(float_program_t *result, const float_program_t *program, uint32_t row,
                         uint32_t column);
/* Pivots `program` until its nonbasis is `vertex`. Returns false if that is not a basis. */
bool float_program_move_to_vertex(float_program_t *program, facet_set_t vertex);
/* Appends a row that cuts off the vertex of `program`, which must be feasible and bounded, and
 * crosses each of its edges at a random point. Then pivots to one of the new vertices. */
void float_program_truncate_vertex(float_program_t *program, random_state_t *random);
/* Scales the rows and columns so that the largest magnitude in each is close to 1. */
void float_program_equilibrate(float_program_t *program);
/* Returns a pointer to a random entry other than the objective's constant. */
double *float_program_select_random_entry(float_program_t *program, random_state_t *random);
/* Equilibrates `program` and changes one or two entries by steps of random magnitude. */
void float_program_perturb(float_program_t *program, random_state_t *random);

#endif
