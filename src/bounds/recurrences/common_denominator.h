/* A growing common denominator, over which fractions are added without a gcd. It is a chain of
 * levels: level 0 is 1, and each level divides the next. */
#ifndef BOUNDS_RECURRENCES_COMMON_DENOMINATOR_H
#define BOUNDS_RECURRENCES_COMMON_DENOMINATOR_H

#include "base/memory/vector.h"

#include <gmp.h>

typedef struct {
    arena_t *arena;
    VECTOR(mpz_t) levels;
    size_t reserved_bytes;
    bool can_grow;
    /* an estimate of how often a recurring factor will still be needed */
    unsigned long remaining_step_count;
    /* A multiple of the factors that are expected to recur later, or 1. The first that recurs adds
     * them all, which saves rescaling the fractions for each. */
    mpz_t expected_factors;
    unsigned long expected_exponent; /* of each of `expected_factors` */
    long first_reviewed_l; /* earlier columns of any scan use little of `expected_factors` */
    unsigned long last_factor;
    uint32_t repeat_count; /* consecutive extensions by `last_factor` */
    mpz_t cofactor;        /* the quotient of the two `cofactor_levels` */
    uint32_t cofactor_levels[2];
    mpz_t multiple; /* `multiplier` times the denominator of `multiple_level` */
    long multiplier;
    uint32_t multiple_level;
} common_denominator_t;

/* Records a failure in the context of `arena`; common_denominator_clear must be called in either
 * case. */
void common_denominator_init(common_denominator_t *self, arena_t *arena);
void common_denominator_clear(common_denominator_t *self);

static inline uint32_t common_denominator_get_top_level(const common_denominator_t *self)
{
    return (uint32_t)self->levels.count - 1;
}

/* Adds a level that is a multiple of `factor` times the top level. Returns false if `can_grow` is
 * false or out of memory. */
bool common_denominator_extend(common_denominator_t *self, mpz_srcptr factor);
/* Converts `numerator` from `old_level` to the higher `new_level`, and stores it in `out`. */
void common_denominator_rescale(common_denominator_t *self, mpz_t out, mpz_srcptr numerator,
                                uint32_t old_level, uint32_t new_level);
/* Returns the numerator of `integer` at `level`. It is valid until the next call. */
mpz_srcptr common_denominator_scale_integer(common_denominator_t *self, long integer,
                                            uint32_t level);

#endif
