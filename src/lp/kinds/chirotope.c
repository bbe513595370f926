#include "lp/kinds/chirotope.h"

#include <inttypes.h>

/* Returns the binomial coefficient. It does not overflow for `element_count` <=
 * `CHIROTOPE_MAX_ELEMENTS`. */
static uint64_t count_subsets(uint64_t rank, uint64_t element_count)
{
    uint64_t count = 1;
    for (uint64_t i = 1; i <= rank && i <= element_count - rank; i++)
        count = count * (element_count + 1 - i) / i;
    return count;
}

static bool check_size(uint64_t rank, uint64_t element_count, pdist_error *error)
{
    if (element_count > CHIROTOPE_MAX_ELEMENTS)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "element count %" PRIu64 " exceeds the limit of %d for a chirotope",
                    element_count, CHIROTOPE_MAX_ELEMENTS);
    if (rank == 0 || rank >= element_count)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "invalid rank %" PRIu64 ": expected 1 <= rank < element count (%" PRIu64 ")",
                    rank, element_count);
    return count_subsets(rank, element_count) <= CHIROTOPE_MAX_SIGNS ||
           FAIL(error, PDIST_ERROR_INPUT,
                "a chirotope of rank %" PRIu64 " on %" PRIu64 " elements has %" PRIu64
                " signs; the limit is %d",
                rank, element_count, count_subsets(rank, element_count), CHIROTOPE_MAX_SIGNS);
}

chirotope_t *chirotope_new(uint64_t rank, uint64_t element_count, pdist_error *error)
{
    if (!check_size(rank, element_count, error))
        return NULL;
    chirotope_t *chirotope =
        allocate_zeroed(1, sizeof *chirotope + count_subsets(rank, element_count), error);
    if (!chirotope)
        return NULL;
    chirotope->rank = (uint32_t)rank;
    chirotope->element_count = (uint32_t)element_count;
    chirotope->sign_count = (uint32_t)count_subsets(rank, element_count);
    for (uint32_t n = 0; n < element_count; n++) {
        chirotope->binomials[n][0] = 1;
        for (uint32_t k = 1; k <= n; k++)
            chirotope->binomials[n][k] =
                chirotope->binomials[n - 1][k - 1] + chirotope->binomials[n - 1][k];
    }
    return chirotope;
}

uint32_t chirotope_get_sign_index(const chirotope_t *chirotope, subset_t members)
{
    uint32_t index = 0;
    for (uint32_t k = 1; members; members &= members - 1, k++)
        index += chirotope->binomials[bits_find_lowest(members)][k];
    return index;
}

void chirotope_reorient(chirotope_t *chirotope, subset_t negated)
{
    int8_t *sign = chirotope->signs;
    FOR_EACH_SUBSET (members, chirotope->rank, chirotope->element_count) {
        *sign = (int8_t)(__builtin_parityll(members & negated) ? -*sign : *sign);
        sign++;
    }
}

subset_t subset_get_next(subset_t members)
{
    if (!members)
        return bits_make_mask(CHIROTOPE_MAX_ELEMENTS);
    subset_t carried = members + (members & -members);
    return carried | (members ^ carried) >> bits_find_lowest(members) >> 2;
}

int subset_exchange_element(subset_t *members, uint32_t leaving, uint32_t entering)
{
    const subset_t others = *members & ~bits_make_mask(leaving);
    *members = others | bits_make_mask(entering);
    return __builtin_parityll(others & (subset_get_first(leaving) ^ subset_get_first(entering)))
               ? -1
               : 1;
}
