/* Operations on 64-bit words: bit iteration, population count, gather and scatter, comparison,
 * modular inverse and gcd. */
#ifndef BASE_NUMBERS_BITS_H
#define BASE_NUMBERS_BITS_H

#include <stdbool.h>
#include <stdint.h>

/* Returns a word in which only bit `index` is set. */
static inline uint64_t bits_make_mask(uint32_t index)
{
    return UINT64_C(1) << index;
}

/* Returns the index of the lowest set bit. `bits` must be nonzero. */
static inline uint32_t bits_find_lowest(uint64_t bits)
{
    return (uint32_t)__builtin_ctzll(bits);
}

/* Returns the index of the lowest set bit at or above `start_index`, or 64 if there is none. */
static inline uint32_t bits_find_next(uint64_t bits, uint32_t start_index)
{
    return start_index < 64 && bits >> start_index
               ? start_index + bits_find_lowest(bits >> start_index)
               : 64;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `i` is being declared */
#define FOR_EACH_BIT(i, bits)                                                                      \
    for (uint32_t i = bits_find_next(bits, 0); i < 64; i = bits_find_next(bits, i + 1))
/* NOLINTEND(bugprone-macro-parentheses) */

/* Returns the population count of `x`. Avoids the compiler builtin, which is a library call unless
 * the target processor has the instruction. */
static inline uint32_t bits_count_ones(uint64_t x)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("popcnt")) {
        __asm__ volatile("popcntq %0, %0" : "+r"(x) : : "cc");
        return (uint32_t)x;
    }
#endif
    x -= x >> 1 & UINT64_C(0x5555555555555555);
    x = (x & UINT64_C(0x3333333333333333)) + (x >> 2 & UINT64_C(0x3333333333333333));
    x = (x + (x >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
    return (uint32_t)(x * UINT64_C(0x0101010101010101) >> 56);
}

static inline uint64_t bits_gather_portable(uint64_t word, uint64_t mask)
{
    uint64_t packed = 0;
    for (uint64_t target_bit = 1; word & mask; target_bit <<= 1, mask &= mask - 1)
        packed |= word & mask & -mask ? target_bit : 0;
    return packed;
}

static inline uint64_t bits_scatter_portable(uint64_t packed, uint64_t mask)
{
    uint64_t word = 0;
    for (; packed; packed >>= 1, mask &= mask - 1)
        word |= mask & -mask & -(packed & 1);
    return word;
}

/* Returns whether PEXT and PDEP are available and fast. The check is at run time, so one build runs
 * on every processor. AMD's family 17h (Zen to Zen 2) runs them in microcode, at several cycles for
 * each bit of the mask. */
static inline bool cpu_has_fast_bmi2(void)
{
#ifdef __x86_64__
    return __builtin_cpu_supports("bmi2") && !__builtin_cpu_is("amdfam17h");
#else
    return false;
#endif
}

/* Packs the bits of `word` selected by `mask` into the low bits of the result (PEXT). */
static inline uint64_t bits_gather(uint64_t word, uint64_t mask)
{
#ifdef __x86_64__
    if (cpu_has_fast_bmi2()) {
        __asm__ volatile("pextq %1, %0, %0" : "+r"(word) : "r"(mask));
        return word;
    }
#endif
    return bits_gather_portable(word, mask);
}

/* Deposits the low bits of `packed` at the positions selected by `mask` (PDEP). */
static inline uint64_t bits_scatter(uint64_t packed, uint64_t mask)
{
#ifdef __x86_64__
    if (cpu_has_fast_bmi2()) {
        __asm__ volatile("pdepq %1, %0, %0" : "+r"(packed) : "r"(mask));
        return packed;
    }
#endif
    return bits_scatter_portable(packed, mask);
}

/* Returns the index of the set bit of `word` that has `rank` set bits below it. */
static inline uint32_t bits_select(uint64_t word, uint32_t rank)
{
    if (cpu_has_fast_bmi2())
        return bits_find_lowest(bits_scatter(bits_make_mask(rank), word));
    for (; rank; rank--)
        word &= word - 1;
    return bits_find_lowest(word);
}

/* Returns the sign of `a - b`, like a qsort comparator. */
static inline int compare_u64(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

static inline uint64_t min_u64(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t max_u64(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* Returns the lowest `width` bits of `bits` in reverse order. */
static inline uint64_t bits_reverse(uint64_t bits, uint32_t width)
{
    uint64_t reversed = 0;
    FOR_EACH_BIT (i, bits)
        reversed |= bits_make_mask(width - 1 - i);
    return reversed;
}

/* Returns the inverse of the odd `x` modulo 2^64. */
static inline uint64_t invert_odd_u64(uint64_t x)
{
    uint64_t inverse = x; /* Correct to 3 bits; each Newton step doubles the precision. */
    for (int step = 0; step < 5; step++)
        inverse *= 2 - x * inverse;
    return inverse;
}

static inline uint64_t compute_gcd(uint64_t a, uint64_t b)
{
    while (b) {
        uint64_t remainder = a % b;
        a = b;
        b = remainder;
    }
    return a;
}

#endif
