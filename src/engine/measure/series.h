/* Measures whose weights are sparse sums of keys with rational coefficients. An algebra defines the
 * meaning and the product of keys; key 0 is its unit. */
#ifndef ENGINE_MEASURE_SERIES_H
#define ENGINE_MEASURE_SERIES_H

#include "base/memory/vector.h"
#include "base/resource_limits.h"
#include "engine/measure/measure.h"

/* A stored weight: `count` numerators of `width` limbs each over a common denominator. */
typedef struct {
    uint32_t count;
    uint32_t width;
    uint32_t denominator_size;
    mp_limb_t limbs[]; /* the denominator, the numerators, then the keys */
} series_t;

const uint32_t *series_get_keys(const series_t *series);
size_t series_get_size(const series_t *series);
/* Returns the denominator as a read-only `view`, which must not be cleared. */
mpz_srcptr series_get_denominator(mpz_t view, const series_t *series);
/* Returns numerator `index` as a read-only `view`, which must not be cleared. */
mpz_srcptr series_get_numerator(mpz_t view, const series_t *series, size_t index);
void series_get_coefficient(mpq_t value, const series_t *series, size_t index);
/* Sets `value` to the coefficient of `key`, or to 0 if `key` is absent. */
void series_lookup_key(mpq_t value, const series_t *series, uint32_t key);
/* Sets an error on `context` and returns false unless the coefficients sum to exactly 1. */
bool series_assert_total(const series_t *series, context_t *context);

/* A partial sum with integer coefficients. */
typedef struct {
    VECTOR(uint32_t) keys;
    VECTOR(mpz_t) values; /* the first `values.count` are initialized */
    /* Indexed by key; valid only if `keys` has that key at the stored index. */
    VECTOR(uint32_t) indices;
} accumulator_t;

typedef struct {
    size_t count;
    const uint32_t *keys;
    mpz_t *values;
} operand_t;

typedef struct series_measure series_measure_t;

typedef struct {
    /* Adds `scalar` times the weight of `event_count` events to `out`. */
    void (*add_events)(series_measure_t *self, accumulator_t *out, mpz_srcptr scalar,
                       uint64_t event_count);
    /* Adds the weight of `pivot` to `out`. NULL if pivots count only as events. */
    void (*add_pivot)(series_measure_t *self, accumulator_t *out, const factor_t *pivot);
    /* Adds `left` * `right` to `out`. */
    void (*multiply)(series_measure_t *self, accumulator_t *out, operand_t left, operand_t right);
    /* True if keys are exponents truncated to degree 2, so that any round can be repeated. */
    bool is_truncated;
} series_algebra_t;

struct series_measure {
    measure_t base;
    const series_algebra_t *algebra;
    void *user_data; /* algebra-specific data */
    uint64_t step_count;
    resource_limits_t limits; /* If exceeded, the measure stops with MEASURE_TOO_LARGE. */
    accumulator_t total;
    accumulator_t products[2];
    accumulator_t pivot;
    VECTOR(mpz_t) views;
    mpz_t denominator;
    mpz_t scalar;
    mpz_t dummy;
};

void series_init(series_measure_t *self, arena_t *arena, const series_algebra_t *algebra,
                 void *user_data);
void series_clear(series_measure_t *self);
/* Returns a copy of `series` with each key k replaced by `new_keys[k]`, in the measure's memory, or
 * NULL on failure. */
const series_t *series_remap_keys(series_measure_t *self, const series_t *series,
                                  const uint32_t *new_keys);

/* Starts an empty series, to be extended by series_add_term. */
void series_begin_sum(series_measure_t *self);
void series_add_term(series_measure_t *self, uint32_t key, mpq_srcptr coefficient);
/* Stores the series started by series_begin_sum in the measure's memory. Returns NULL on
 * failure. */
const series_t *series_finish_sum(series_measure_t *self);

/* Inserts a new `key` with coefficient 0. Slow path of accumulator_get_coefficient. */

mpz_ptr accumulator_insert_key(series_measure_t *self, accumulator_t *sum, uint32_t key);

/* Returns the coefficient of `key`, inserting 0 if it is absent. Returns a dummy integer on
 * failure. */
static inline mpz_ptr accumulator_get_coefficient(series_measure_t *self, accumulator_t *sum,
                                                  uint32_t key)
{
    uint32_t index = key < sum->indices.capacity ? sum->indices.items[key] : UINT32_MAX;
    if (index < sum->keys.count && sum->keys.items[index] == key)
        return sum->values.items[index];
    return accumulator_insert_key(self, sum, key);
}

/* Adds `step_count` to the measure's step count. Returns false if a limit is exceeded or the
 * measure has stopped. */
bool series_count_steps(series_measure_t *self, size_t step_count);
/* Implements `add_events` for algebras that ignore events. */
void series_add_scalar(series_measure_t *self, accumulator_t *out, mpz_srcptr scalar,
                       uint64_t event_count);

#endif
