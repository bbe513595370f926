#include "polytope/vertex_bound.h"

void vertex_bound_count_pivots(mpz_t pivot_count, uint32_t k, uint32_t l)
{
    mpz_set_ui(pivot_count, 0);
    if (k == 0 || l == 0)
        return;
    /* The vertex count is C(k + floor(l/2), k) + C(k + floor((l-1)/2), k). For an even `l`, the
     * second binomial is the first times (l/2) / (k + l/2). */
    mpz_bin_uiui(pivot_count, (uint64_t)k + l / 2, k);
    mpz_mul_ui(pivot_count, pivot_count, l % 2 ? 2 : (uint64_t)k + l);
    if (l % 2 == 0)
        mpz_divexact_ui(pivot_count, pivot_count, (uint64_t)k + l / 2);
    mpz_sub_ui(pivot_count, pivot_count, 1);
}

uint32_t vertex_bound_count_vertices(uint32_t k, uint32_t l)
{
    enum {
        OVERFLOW_THRESHOLD = 64 /* if min(`k`, `l`) >= this, skip the binomials, which may have
                                   a million digits */
    };
    if (k >= OVERFLOW_THRESHOLD && l >= OVERFLOW_THRESHOLD)
        return UINT32_MAX;
    mpz_t pivot_count;
    mpz_init(pivot_count);
    vertex_bound_count_pivots(pivot_count, k, l);
    const uint32_t vertex_count = mpz_cmp_ui(pivot_count, UINT32_MAX) < 0
                                      ? (uint32_t)mpz_get_ui(pivot_count) + 1
                                      : UINT32_MAX;
    mpz_clear(pivot_count);
    return vertex_count;
}
