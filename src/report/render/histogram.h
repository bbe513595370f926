/* Histograms of run-length distributions. A long tail of low probability is truncated. */
#ifndef REPORT_RENDER_HISTOGRAM_H
#define REPORT_RENDER_HISTOGRAM_H

#include "report/plot.h"

enum {
    BAR_TEXT_SIZE = 48
};

typedef struct {
    uint64_t min_length;
    uint64_t bin_width;
    bool is_binned; /* a bin can contain several possible lengths */
    size_t bin_count;
    size_t series_count;
    uint64_t max_length; /* lies beyond the last bin if the tail is truncated */
    mpq_t *heights;      /* indexed by histogram_get_height */
    size_t bar_count;    /* the used elements of `heights`, including the tail if truncated */
    double max_height;
} histogram_t;

/* Bins the distributions of `chart`. A truncated tail has probability below 1/1000 for each rule.
 * Returns false if out of memory; histogram_clear is then not needed. */
bool histogram_init(histogram_t *histogram, const length_chart_t *chart, size_t max_bin_count,
                    pdist_error *error);
/* Calls histogram_init with few enough bins to display one bar per terminal line. */
bool histogram_init_for_terminal(histogram_t *histogram, const length_chart_t *chart,
                                 pdist_error *error);
void histogram_clear(histogram_t *histogram);

/* Writes the range of `bin` to `text`, such as "4-7". Returns the string length. */
int histogram_format_bin(char text[BAR_TEXT_SIZE], const histogram_t *histogram, size_t bin);
/* Writes the height of `bar` to `text`, such as "12.5%" or "<0.1%". Returns the height. */
double histogram_format_height(char text[BAR_TEXT_SIZE], const histogram_t *histogram, size_t bar);

static inline uint64_t histogram_get_bin_start(const histogram_t *histogram, size_t bin)
{
    return histogram->min_length + bin * histogram->bin_width;
}

static inline bool histogram_is_truncated(const histogram_t *histogram)
{
    return histogram->max_length >= histogram_get_bin_start(histogram, histogram->bin_count);
}

/* Returns the probability of `bin` in one series. `bin` = `bin_count` selects the tail. */
static inline mpq_ptr histogram_get_height(const histogram_t *histogram, size_t bin,
                                           size_t series_index)
{
    return histogram->heights[bin * histogram->series_count + series_index];
}

#endif
