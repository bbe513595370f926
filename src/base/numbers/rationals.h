/* Arrays of GMP rationals. */
#ifndef BASE_NUMBERS_RATIONALS_H
#define BASE_NUMBERS_RATIONALS_H

#include "base/error.h"

/* Allocates `count` rationals, each set to 0. Returns NULL if out of memory. */
mpq_t *rationals_new(size_t count, pdist_error *error);
void rationals_free(mpq_t *values, size_t count);

static inline size_t rational_count_limbs(mpq_srcptr value)
{
    return mpz_size(mpq_numref(value)) + mpz_size(mpq_denref(value));
}

#endif
