#include "report/plot.h"

#include <math.h>

static double compute_log10(mpz_srcptr x)
{
    long exponent;
    double mantissa = mpz_get_d_2exp(&exponent, x);
    return log10(mantissa) + (double)exponent * log10(2);
}

double plot_compute_log10(mpq_srcptr value)
{
    return mpq_sgn(value) > 0 ? compute_log10(mpq_numref(value)) - compute_log10(mpq_denref(value))
                              : NAN;
}

plot_slicing_t plot_choose_slices(size_t k_count, size_t l_count, size_t function_count)
{
    const bool is_along_k = k_count >= l_count;
    const size_t last_index = (is_along_k ? l_count : k_count) - 1;
    const size_t max_slice_count = (PLOT_MAX_SLICES + function_count - 1) / function_count;
    plot_slicing_t slicing = {is_along_k, is_along_k ? k_count : l_count,
                              .slice_count =
                                  last_index < max_slice_count ? last_index + 1 : max_slice_count};
    for (size_t s = 0; s < slicing.slice_count; s++)
        slicing.slice_indices[s] =
            last_index - (s ? last_index * s / (slicing.slice_count - 1) : 0);
    return slicing;
}
