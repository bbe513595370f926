/* The SplitMix64 generator. A seed produces the same sequence on every platform. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t counter;
} random_state_t;

/* Returns a bijective hash of `x` in which every input bit affects all output bits. */
static inline uint64_t random_mix_bits(uint64_t x)
{
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

static inline uint64_t random_generate_word(random_state_t *state)
{
    return random_mix_bits(state->counter += UINT64_C(0x9e3779b97f4a7c15));
}

/* Returns the generator for stream `stream_index` of `seed`. Streams are unrelated, so results do
 * not depend on how the work is partitioned. */
static inline random_state_t random_create_stream(uint64_t seed, uint64_t stream_index)
{
    random_state_t root = {seed};
    return (random_state_t){random_mix_bits(random_generate_word(&root) + stream_index)};
}

/* Returns an unbiased uniform integer in [0, `bound`). */
static inline uint64_t random_generate_below(random_state_t *state, uint64_t bound)
{
    uint64_t x = random_generate_word(state);
    while (x < bound && x < -bound % bound)
        x = random_generate_word(state);
    return x % bound;
}

/* Returns a uniform integer in [`low`, `high`]. */
static inline int64_t random_generate_in_range(random_state_t *state, int64_t low, int64_t high)
{
    return low + (int64_t)random_generate_below(state, (uint64_t)(high - low) + 1);
}

#endif
