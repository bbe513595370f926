#include "bounds/recurrences/recurrence.h"

#include <stddef.h>

const recurrence_info_t RECURRENCES[BUILT_IN_COUNT] = {
    {"msw",
     "msw",
     {"k", "l"},
     "the solution of Finschi, Fukuda and Luethi's Lemma 6 with equality: an upper bound on the "
     "true beta(k,l), not beta itself",
     "msw(k,l) = if min(k,l) = 0 then 0 else "
     "msw(k,l-1) + sum(j = 1..min(k,l), 1 + msw(k-j,l)) / l",
     "exp(4*sqrt(k*ln(l+1)))",
     K_KIND_ROWS,
     NULL},
    {"kalai",
     "kalai",
     {"k", "l"},
     "the solution of Finschi, Fukuda and Luethi's Lemma 9 with equality: an upper bound on the "
     "true beta~(k,l), not beta~ "
     "itself",
     "kalai(k,l) = if min(k,l) = 0 then 0 else if l = 1 then 1 else "
     "kalai(k-1,l-1) + sum(j = 1..min(k,l-1), kalai(k-j,l)) / (l-1)",
     "exp(4*sqrt(k*ln(l)))+1",
     K_KIND_STRONGLY_ACTIVE,
     NULL},
    {"msw-worst",
     "msw_worst",
     {"k", "l"},
     "the solution of the recurrence for B with equality: an upper bound on MSW's longest run",
     "msw_worst(k,l) = if min(k,l) = 0 then 0 else "
     "msw_worst(k,l-1) + msw_worst(k-1,l) + 1",
     "2^(k+l)-1",
     K_KIND_ROWS,
     NULL},
    {"kalai-worst",
     "kalai_worst",
     {"k", "l"},
     "the solution of the recurrence for B~ with equality: an upper bound on Kalai's longest run",
     "kalai_worst(k,l) = if min(k,l) = 0 then 0 else if l = 1 then 1 else "
     "kalai_worst(k-1,l-1) + kalai_worst(k-1,l)",
     "binomial(max(k-1,0),l-1)",
     K_KIND_STRONGLY_ACTIVE,
     NULL},
    {"seidel",
     "seidel",
     {"n", "delta"},
     "the solution of Seidel's recurrence T(n,delta): an upper bound on the mean number of base "
     "cases",
     "seidel(n,delta) = if delta = 0 or n <= delta then 1 else "
     "seidel(n-1,delta) + delta * seidel(n-1,delta-1) / n",
     "factorial(delta)*max(n,1)",
     K_KIND_OTHER,
     NULL},
    {"msw-sharp",
     "msw_sharp",
     {"k", "l"},
     "Lemma 6 from exact cells, capped by the number of vertices: an upper bound on "
     "beta(k,l) for " COVERED_PROGRAMS,
     "msw_sharp(k,l) = if min(k,l) = 0 then 0 else min(proved_bound(k,l), "
     "msw_sharp(k,l-1) + sum(j = 1..min(k,l), 1 + msw_sharp(k-j,l)) / l)",
     "exp(4*sqrt(k*ln(l+1)))",
     K_KIND_ROWS,
     "msw"},
    {"kalai-sharp",
     "kalai_sharp",
     {"k", "l"},
     "Lemma 9 from exact cells, capped by the number of vertices: an upper bound on "
     "beta~(k,l) for " COVERED_PROGRAMS,
     "kalai_sharp(k,l) = if k < l or l = 0 then 0 else min(proved_bound(k,l), if l = 1 then 1 else "
     "kalai_sharp(k-1,l-1) + sum(j = 1..min(k,l-1), kalai_sharp(k-j,l)) / (l-1))",
     "exp(4*sqrt(k*ln(l)))+1",
     K_KIND_STRONGLY_ACTIVE,
     "kalai"},
    {"kalai-rows-sharp",
     "kalai_rows_sharp",
     {"k", "l"},
     "kalai-sharp for k rows: an upper bound on the mean of Kalai's rule for " COVERED_PROGRAMS,
     "kalai_rows_sharp(k,l) = if min(k,l) = 0 then 0 else min(proved_bound(k,l), "
     "kalai_rows_sharp(k,l-1) + sum(j = 0..min(k,l)-1, by_rows(k-j,l)) / l)",
     "exp(4*sqrt((k+l)*ln(l)))+1",
     K_KIND_ROWS,
     "kalai"},
    /* by_rows(r,l) = kalai_sharp(r+l-1,l). A scan of kalai_sharp would also evaluate all cells with
     * up to r + l rows. */
    {.name = "by_rows",
     .function_name = "by_rows",
     .definition = "by_rows(r,l) = if min(r,l) = 0 then 0 else min(proved_bound(r+l-1,l), "
                   "if l = 1 then 1 else "
                   "by_rows(r,l-1) + sum(j = 1..min(r,l-1), by_rows(r-j,l)) / (l-1))",
     .k_kind = K_KIND_STRONGLY_ACTIVE,
     .cached_rule_name = "kalai"},
};

bool recurrence_is_defined(recurrence_kind_t kind, uint32_t k, uint32_t l)
{
    if (kind == RECURRENCE_KALAI || kind == RECURRENCE_KALAI_WORST ||
        kind == RECURRENCE_KALAI_SHARP || kind == RECURRENCE_KALAI_ROWS_SHARP)
        return l >= 1;
    return kind != RECURRENCE_SEIDEL || l <= k;
}
