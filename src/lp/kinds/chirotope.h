/* A chirotope: a sign for each subset of `rank` elements, which behaves like the determinant of
 * their vectors in ascending order. Elements are numbered from 0, and a subset is a bit mask. */
#ifndef LP_KINDS_CHIROTOPE_H
#define LP_KINDS_CHIROTOPE_H

#include "base/error.h"
#include "base/numbers/bits.h"

enum {
    CHIROTOPE_MAX_ELEMENTS = 62,
    CHIROTOPE_MAX_SIGNS = 1000000
};

typedef uint64_t subset_t;

typedef struct {
    uint32_t rank;
    uint32_t element_count;
    uint32_t sign_count;
    /* Binomial coefficients modulo 2^32. */
    uint32_t binomials[CHIROTOPE_MAX_ELEMENTS][CHIROTOPE_MAX_ELEMENTS + 1];
    int8_t signs[]; /* Ordered by ascending mask (reverse lexicographic order). */
} chirotope_t;

/* Creates a chirotope with all signs 0, to be released with free. Returns NULL if `rank` or
 * `element_count` is out of range, or if out of memory. */
chirotope_t *chirotope_new(uint64_t rank, uint64_t element_count, pdist_error *error);

/* Returns the index in `signs` of `members`, a subset of `rank` elements. */
uint32_t chirotope_get_sign_index(const chirotope_t *chirotope, subset_t members);

static inline int chirotope_get_sign(const chirotope_t *chirotope, subset_t members)
{
    return chirotope->signs[chirotope_get_sign_index(chirotope, members)];
}

/* Negates the vectors of the elements in `negated`. */
void chirotope_reorient(chirotope_t *chirotope, subset_t negated);

/* Returns the set of elements below `subset_size`, which is the first subset of that size. */
static inline subset_t subset_get_first(uint32_t subset_size)
{
    return bits_make_mask(subset_size) - 1;
}

/* Returns the next larger mask with as many elements as `members`. For the empty set, returns a
 * mask above all valid subsets. */
subset_t subset_get_next(subset_t members);
/* Replaces `leaving` by `entering` in `*members`. Returns the sign of the permutation that restores
 * ascending order. */
int subset_exchange_element(subset_t *members, uint32_t leaving, uint32_t entering);

/* NOLINTBEGIN(bugprone-macro-parentheses): `s` is being declared */
#define FOR_EACH_SUBSET(s, subset_size, element_count)                                             \
    for (subset_t s = subset_get_first(subset_size); s < bits_make_mask(element_count);            \
         s = subset_get_next(s))
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
