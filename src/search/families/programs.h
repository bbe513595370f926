/* Generators for families of programs and cubes, which docs/search.md defines. Those with an
 * `error` parameter return NULL on failure. */
#ifndef SEARCH_FAMILIES_PROGRAMS_H
#define SEARCH_FAMILIES_PROGRAMS_H

#include "base/random.h"
#include "lp/dictionary.h"
#include "lp/kinds/cube.h"
#include "lp/kinds/polytope.h"

enum {
    QUADRATIC_MIN_ROW_COUNT = 7
};

/* Returns the Klee-Minty cube, starting at its source. Column i and row i are opposite facets. */
dictionary_t *family_generate_klee_minty(uint32_t n, pdist_error *error);
/* Returns the Klee-Minty cube, starting at the vertex opposite its optimum. */
dictionary_t *family_generate_far_klee_minty(uint32_t n, pdist_error *error);
/* Returns the Goldfarb-Sit cube, starting at its source. Column i and row i are opposite facets. */
dictionary_t *family_generate_goldfarb_sit(uint32_t n, pdist_error *error);
/* Returns the Goldfarb cube, starting at its source. Column i and row i are opposite facets. */
dictionary_t *family_generate_goldfarb(uint32_t n, pdist_error *error);
/* Returns a polygon with the vertices (i, i^2) for i = 0..`m`. Each but the last has one improving
 * column. */
dictionary_t *family_generate_polygon(uint32_t m, pdist_error *error);
/* Returns a simplex of dimension `n` that starts at its source. */
dictionary_t *family_generate_simplex(uint32_t n, pdist_error *error);
/* Returns the prism of docs/beta-proofs.md with `k` rows, unlinked, for 2 <= `a` < `k`. The caller
 * releases it with `free`. */
polytope_t *family_generate_prism(uint32_t k, uint32_t a, pdist_error *error);
/* Returns the program of docs/beta-proofs.md with 4 columns and `m` rows on which every run of MSW
 * has at least m^2/16 pivots, for `QUADRATIC_MIN_ROW_COUNT` <= `m` <= 200. */
dictionary_t *family_generate_quadratic(uint32_t m, pdist_error *error);

dictionary_t *family_generate_kuhn_quandt(uint32_t m, uint32_t n, random_state_t *random,
                                          pdist_error *error);
/* Returns a program with `m` rows and `n` columns: the dual of a Kuhn-Quandt program with `n`
 * rows. */
dictionary_t *family_generate_dual_kuhn_quandt(uint32_t m, uint32_t n, random_state_t *random,
                                               pdist_error *error);

/* Returns an entry of the random family: a coefficient from -`range` to `range`, a constant from 1
 * to 3 * `range`, or 0 for the objective's constant. */
int64_t family_generate_random_entry(uint32_t row, uint32_t column, uint32_t range,
                                     random_state_t *random);
void family_fill_random_entries(dictionary_t *dictionary, uint32_t range, random_state_t *random);

cube_t *family_generate_matousek(uint32_t n, random_state_t *random, pdist_error *error);
/* Returns the Morris cube for odd `n`. It starts where no z is basic, and has directed cycles for
 * `n` >= 3. */
cube_t *family_generate_morris(uint32_t n, pdist_error *error);

#endif
