/* A sum of integrals over s in [0, 1] of the form
 *
 *     T^t  s^early  (1 - s)^late  (1 - Ts)^absent  F(Ts),
 *
 * which is a polynomial in T. Every polynomial F(T) is stored in powers of 1 - T, where the factor
 * (1 - Ts)^absent is a shift. Integrands that differ only in `absent` and F are added before they
 * are integrated. Failures are recorded in the context of `memory`. */
#ifndef ANALYSIS_FEW_ROWS_INTEGRAL_H
#define ANALYSIS_FEW_ROWS_INTEGRAL_H

#include "analysis/few_rows/key_index.h"
#include "analysis/few_rows/residues.h"

/* `t` is below 2^8, `absent` below 2^16, and the others below 2^12. */
typedef struct {
    uint32_t t;
    uint32_t early;
    uint32_t late;
    uint32_t absent;
} exponents_t;

typedef struct {
    const residue_system_t *system;
    arena_t *arena;
    size_t length;               /* the number of coefficients of the sum */
    key_index_t classes;         /* the distinct (t, early, late) */
    VECTOR(uint64_t) integrands; /* `length` coefficients for each class */
    key_index_t harmonic_rows;   /* the distinct (exponents, present_count) of harmonic terms */
    VECTOR(uint64_t) harmonic_counts; /* for each of those, multiplicities by optional_count */
    VECTOR(uint64_t) scratch;
} integral_t;

void integral_init(integral_t *integral, const residue_system_t *system, arena_t *arena);
/* Starts an empty sum whose degree in T will be below `length`. */
void integral_reset(integral_t *integral, size_t length);
/* Adds `multiplicity` terms in which F is `polynomial`, with `length` coefficients. */
void integral_add(integral_t *integral, exponents_t exponents, const uint64_t *polynomial,
                  size_t length, uint32_t multiplicity);
/* Adds a term in which F is `constant`. */
void integral_add_constant(integral_t *integral, exponents_t exponents, int32_t constant);
/* Adds `multiplicity` terms in which F(T) is 1 plus the mean of the harmonic number H(k), where k
 * is `present_count` plus a binomial variable with `optional_count` trials of probability T. */
void integral_add_harmonic(integral_t *integral, exponents_t exponents, uint32_t present_count,
                           uint32_t optional_count, uint64_t multiplicity);
/* Sets `polynomial` to the sum. Call integral_reset before adding more terms. */
void integral_get_polynomial(uint64_t *polynomial, integral_t *integral);
/* Adds the sum's value at T = 1 to `number`, with less work. Every `late` must be 0. */
void integral_add_value_at_one(uint64_t *number, integral_t *integral);

#endif
