#include "engine/measure/fingerprint.h"

#include "base/numbers/int128.h"
#include "base/random.h"

#include <string.h>

enum {
    INVERSE_CACHE_SIZE = 1 << 12,
    LOG_PRIME_COUNT = 55 /* There are more than 2^55 primes between 2^61 and 2^62. */
};

void fingerprint_key_init(fingerprint_key_t *key, uint32_t lane_count, uint64_t seed)
{
    random_state_t random = random_create_stream(seed, UINT64_MAX);
    *key = (fingerprint_key_t){.lane_count = lane_count};
    for (uint32_t lane = 0; lane < lane_count; lane++) {
        mpz_t view;
        mp_limb_t candidate;
        do /* GMP's primality test is exact below 2^64 */
            candidate = random_generate_word(&random) >> 3 | UINT64_C(1) << 61 | 1;
        while (!mpz_probab_prime_p(mpz_roinit_n(view, &candidate, 1), 25));
        key->primes[lane] = candidate;
        key->salts[lane] = random_generate_word(&random);
    }
}

static uint64_t multiply_mod(uint64_t a, uint64_t b, uint64_t prime)
{
    return (uint64_t)((uint128_t)a * b % prime);
}

static uint64_t invert_mod(uint64_t x, uint64_t prime)
{
    int64_t inverse = 0, next_inverse = 1;
    for (uint64_t current_remainder = prime, next_remainder = x % prime; next_remainder;) {
        uint64_t quotient = current_remainder / next_remainder,
                 remainder = current_remainder % next_remainder;
        int64_t new_inverse = inverse - (int64_t)quotient * next_inverse;
        inverse = next_inverse;
        next_inverse = new_inverse;
        current_remainder = next_remainder;
        next_remainder = remainder;
    }
    return (uint64_t)(inverse < 0 ? inverse + (int64_t)prime : inverse);
}

static fingerprint_t compute_term_probability(fingerprint_measure_t *self, const term_t *term)
{
    const fingerprint_key_t *key = self->key;
    fingerprint_t probability = {{0}, 0};
    fingerprint_t *inverse = &probability;
    if (term->denominator < INVERSE_CACHE_SIZE &&
        VECTOR_RESERVE(self->base.arena, self->inverses, term->denominator + 1))
        inverse = &self->inverses.items[term->denominator];
    for (uint32_t lane = 0; !inverse->size && lane < key->lane_count; lane++)
        inverse->residues[lane] = invert_mod(term->denominator, key->primes[lane]);
    inverse->size = 1;
    probability = *inverse;
    for (uint32_t lane = 0; term->numerator != 1 && lane < key->lane_count; lane++)
        probability.residues[lane] =
            multiply_mod(probability.residues[lane], term->numerator, key->primes[lane]);
    if (term->denominator > self->max_denominator)
        self->max_denominator = term->denominator;
    return probability;
}

/* Hashes `pivot` without using vertex indices or pooled set words, which differ between the graphs
 * of two rules. */
static uint64_t hash_pivot(const fingerprint_measure_t *self, const factor_t *pivot, uint64_t salt)
{
    const graph_t *graph = self->graph;
    uint64_t value = salt;
    if (!graph) {
        value = random_mix_bits(value + pivot->time);
    } else if (!graph->empty_set.pool) {
        value = random_mix_bits(value + graph_get_vertex(graph, pivot->from_vertex)->nonbasis);
    } else {
        PDIST_FOR_EACH (column, graph_get_nonbasis(graph, pivot->from_vertex))
            value = random_mix_bits(value + column);
    }
    return random_mix_bits(
        value ^ random_mix_bits((uint64_t)pivot->step.leaving << 32 | pivot->step.entering));
}

static const weight_t *sum_fingerprints(measure_t *base, const term_sum_t *term_sum)
{
    fingerprint_measure_t *self = (fingerprint_measure_t *)base;
    const fingerprint_key_t *key = self->key;
    fingerprint_t total = {{0}, 0};
    for (const term_t *term = term_sum->terms; term < term_sum->terms + term_sum->count; term++) {
        fingerprint_t product = compute_term_probability(self, term);
        for (uint32_t k = 0; k < term->factor_count; k++) {
            const factor_t *factor = &term_sum->factors[term->first_factor + k];
            const fingerprint_t *call = (const fingerprint_t *)factor->call;
            product.size += call ? call->size : 1;
            for (uint32_t lane = 0; lane < key->lane_count; lane++) {
                uint64_t x =
                    call ? call->residues[lane] : hash_pivot(self, factor, key->salts[lane]);
                product.residues[lane] = multiply_mod(product.residues[lane], x, key->primes[lane]);
            }
        }
        for (uint32_t lane = 0; lane < key->lane_count; lane++) {
            total.residues[lane] += product.residues[lane];
            if (total.residues[lane] >= key->primes[lane])
                total.residues[lane] -= key->primes[lane];
        }
        if (product.size > total.size)
            total.size = product.size;
    }
    fingerprint_t *stored = measure_alloc_weight(base, sizeof *stored);
    if (stored)
        *stored = total;
    return (const weight_t *)stored;
}

static const weight_t *repeat_fingerprints(measure_t *base, const weight_t *round)
{
    (void)round;
    return measure_stop(base, MEASURE_INFINITE);
}

static size_t get_fingerprint_size(const weight_t *weight)
{
    (void)weight;
    return sizeof(fingerprint_t);
}

void fingerprint_init(fingerprint_measure_t *self, arena_t *arena, const fingerprint_key_t *key,
                      const graph_t *graph)
{
    *self = (fingerprint_measure_t){.key = key, .graph = graph, .max_denominator = 1};
    self->base = (measure_t){.sum = sum_fingerprints,
                             .repeat = repeat_fingerprints,
                             .get_size = get_fingerprint_size,
                             .arena = arena,
                             .tracks_pivots = true};
}

bool fingerprint_is_equal(const fingerprint_t *a, const fingerprint_t *b)
{
    return memcmp(a->residues, b->residues, sizeof a->residues) == 0;
}

/* The error probability of one lane is below `size` * (`max_denominator` + 1) / 2^55. */
uint32_t fingerprint_get_security_bits(const fingerprint_key_t *key, uint64_t size,
                                       uint64_t max_denominator)
{
    uint32_t bits = 0;
    for (uint128_t error_bound = (uint128_t)size * ((uint128_t)max_denominator + 1); error_bound;
         error_bound >>= 1)
        bits++;
    return bits < LOG_PRIME_COUNT ? key->lane_count * (LOG_PRIME_COUNT - bits) : 0;
}
