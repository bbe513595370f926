/* Validation of the chirotope axioms: the subsets with a nonzero sign are the bases of a matroid,
 * and the three-term Grassmann-Pluecker relations hold. */
#ifndef LP_KINDS_CHIROTOPE_CHECK_H
#define LP_KINDS_CHIROTOPE_CHECK_H

#include "lp/kinds/chirotope.h"

typedef enum {
    CHIROTOPE_VALID,
    CHIROTOPE_ALL_ZERO,
    /* `subsets[0]` and `subsets[1]` are bases, but no element of the second can replace `element`
     * in the first. */
    CHIROTOPE_EXCHANGE_VIOLATED,
    /* With s0..s5 the signs of `subsets`, the terms of s0 s1 - s2 s3 + s4 s5 cannot cancel. */
    CHIROTOPE_THREE_TERM_VIOLATED
} chirotope_error_kind_t;

typedef struct {
    chirotope_error_kind_t kind;
    subset_t subsets[6];
    uint32_t element;
} chirotope_validation_error_t;

/* Sets `validation_error` to the first axiom violation, or its kind to `CHIROTOPE_VALID`. Returns
 * false if out of memory. */
bool chirotope_validate(chirotope_validation_error_t *validation_error,
                        const chirotope_t *chirotope, pdist_error *error);

#endif
