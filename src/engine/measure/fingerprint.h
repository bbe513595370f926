/* Measure that hashes a distribution to a few residues: each pivot has a random value modulo a
 * random prime, and each sequence the product of its pivots' values. Different residues prove that
 * two distributions differ. docs/methods.md bounds the collision probability. */
#ifndef ENGINE_MEASURE_FINGERPRINT_H
#define ENGINE_MEASURE_FINGERPRINT_H

#include "engine/graph/graph.h"
#include "engine/measure/measure.h"

enum {
    FINGERPRINT_LANES = 4
};

typedef struct {
    uint32_t lane_count;
    uint64_t primes[FINGERPRINT_LANES];
    uint64_t salts[FINGERPRINT_LANES];
} fingerprint_key_t;

void fingerprint_key_init(fingerprint_key_t *key, uint32_t lane_count, uint64_t seed);

typedef struct {
    uint64_t residues[FINGERPRINT_LANES];
    uint64_t size; /* Maximum over all runs of the pivot count plus the division count. */
} fingerprint_t;

typedef struct {
    measure_t base;
    const fingerprint_key_t *key;
    const graph_t *graph; /* Pivots are distinguished by basis, or by time if this is NULL. */
    uint64_t max_denominator;
    /* Cache for small denominators; `size` is 0 until computed. */
    VECTOR(fingerprint_t) inverses;
} fingerprint_measure_t;

/* Initializes the measure. `graph` must be NULL if the rule can revisit a basis. */
void fingerprint_init(fingerprint_measure_t *self, arena_t *arena, const fingerprint_key_t *key,
                      const graph_t *graph);
bool fingerprint_is_equal(const fingerprint_t *a, const fingerprint_t *b);
/* Returns b such that two different distributions of at most `size` have equal fingerprints with
 * probability below 2^-b. */
uint32_t fingerprint_get_security_bits(const fingerprint_key_t *key, uint64_t size,
                                       uint64_t max_denominator);

#endif
