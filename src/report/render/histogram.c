#include "report/render/histogram.h"

#include "base/numbers/bits.h"
#include "base/numbers/rationals.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum {
    MAX_LINES = 48,
    MIN_BINS = 8,
    MAX_SHORT_RANGE = 20, /* up to this range, all lengths are displayed, even impossible ones */
    TAIL_PROBABILITY_DENOMINATOR = 1000
};

/* Returns the smallest length that is exceeded with probability below
 * 1/TAIL_PROBABILITY_DENOMINATOR. */
static uint64_t find_tail_cutoff(const pdist_stats *stats)
{
    mpq_t tail_probability;
    mpq_init(tail_probability);
    size_t i = pdist_stats_size(stats);
    while (mpq_cmp_ui(tail_probability, 1, TAIL_PROBABILITY_DENOMINATOR) < 0)
        mpq_add(tail_probability, tail_probability, pdist_stats_probability(stats, --i));
    mpq_clear(tail_probability);
    return pdist_stats_length(stats, i);
}

/* Returns the greatest common divisor of the differences between possible lengths, at least 1. It
 * is 2 on a cube. */
static uint64_t compute_stride(const pdist_stats *const *stats, size_t rule_count,
                               uint64_t min_length)
{
    uint64_t stride = 0;
    for (size_t k = 0; k < rule_count; k++)
        for (size_t i = 0; i < pdist_stats_size(stats[k]); i++)
            stride = compute_gcd(stride, pdist_stats_length(stats[k], i) - min_length);
    return max_u64(stride, 1);
}

static void choose_bins(histogram_t *histogram, const pdist_stats *const *stats,
                        size_t max_bin_count)
{
    uint64_t cutoff = 0, stride = 1;
    for (size_t k = 0; k < histogram->series_count; k++) {
        const size_t size = pdist_stats_size(stats[k]);
        histogram->min_length = min_u64(histogram->min_length, pdist_stats_length(stats[k], 0));
        histogram->max_length =
            max_u64(histogram->max_length, pdist_stats_length(stats[k], size - 1));
        cutoff = max_u64(cutoff, find_tail_cutoff(stats[k]));
    }
    const uint64_t range = histogram->max_length - histogram->min_length;
    if (range <= MAX_SHORT_RANGE || histogram->max_length - cutoff < range / 5)
        cutoff = histogram->max_length;
    if (range > MAX_SHORT_RANGE)
        stride = compute_stride(stats, histogram->series_count, histogram->min_length);
    histogram->bin_width = ((cutoff - histogram->min_length) / stride / max_bin_count + 1) * stride;
    histogram->is_binned = histogram->bin_width > stride;
    histogram->bin_count = (cutoff - histogram->min_length) / histogram->bin_width + 1;
}

bool histogram_init(histogram_t *histogram, const length_chart_t *chart, size_t max_bin_count,
                    pdist_error *error)
{
    const pdist_stats *const *stats = chart->stats;
    const size_t rule_count = chart->rule_count;
    *histogram = (histogram_t){.min_length = UINT64_MAX, .series_count = rule_count};
    choose_bins(histogram, stats, max_bin_count);
    histogram->heights = rationals_new((histogram->bin_count + 1) * rule_count, error);
    if (!histogram->heights)
        return false;
    for (size_t k = 0; k < rule_count; k++) {
        for (size_t i = 0; i < pdist_stats_size(stats[k]); i++) {
            const size_t bin =
                (pdist_stats_length(stats[k], i) - histogram->min_length) / histogram->bin_width;
            mpq_ptr height = histogram_get_height(histogram, min_u64(bin, histogram->bin_count), k);
            mpq_add(height, height, pdist_stats_probability(stats[k], i));
        }
    }
    histogram->bar_count = (histogram->bin_count + histogram_is_truncated(histogram)) * rule_count;
    for (size_t i = 0; i < histogram->bar_count; i++)
        histogram->max_height = fmax(histogram->max_height, mpq_get_d(histogram->heights[i]));
    return true;
}

bool histogram_init_for_terminal(histogram_t *histogram, const length_chart_t *chart,
                                 pdist_error *error)
{
    return histogram_init(histogram, chart,
                          max_u64(MAX_LINES / max_u64(chart->rule_count, 1), MIN_BINS), error);
}

void histogram_clear(histogram_t *histogram)
{
    rationals_free(histogram->heights, (histogram->bin_count + 1) * histogram->series_count);
}

int histogram_format_bin(char text[BAR_TEXT_SIZE], const histogram_t *histogram, size_t bin)
{
    const uint64_t low = histogram_get_bin_start(histogram, bin);
    if (bin < histogram->bin_count && !histogram->is_binned)
        return snprintf(text, BAR_TEXT_SIZE, "%" PRIu64, low);
    return snprintf(text, BAR_TEXT_SIZE, "%" PRIu64 "-%" PRIu64, low,
                    bin < histogram->bin_count ? low + histogram->bin_width - 1
                                               : histogram->max_length);
}

double histogram_format_height(char text[BAR_TEXT_SIZE], const histogram_t *histogram, size_t bar)
{
    const double height = mpq_get_d(histogram->heights[bar]);
    const bool rounds_to_zero = mpq_sgn(histogram->heights[bar]) > 0 && height < 0.0005;
    snprintf(text, BAR_TEXT_SIZE, "%s%.1f%%", rounds_to_zero ? "<" : "",
             rounds_to_zero ? 0.1 : 100 * height);
    return height;
}
