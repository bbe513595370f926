/* The data of a report's graphics: plots and run-length distributions. */
#ifndef REPORT_PLOT_H
#define REPORT_PLOT_H

#include <pdist/pdist.h>

/* If `y` is NAN, the curve has a gap, which is marked by a cross above the plot. */
typedef struct {
    double x;
    double y;
} plot_point_t;

/* The uncertainty of a point. `low` and `high` are NAN if it has no error bar. */
typedef struct {
    double low;
    double high;
    bool is_hollow; /* the value is a sampled estimate or only a bound */
} plot_error_bar_t;

typedef struct {
    const char *label;
    const plot_point_t *points;
    size_t point_count;
    uint32_t colour_index; /* selects the colour and the marker shape */
    bool is_dashed;
    bool is_reference;                  /* drawn as a grey dashed line without markers */
    const plot_error_bar_t *error_bars; /* one per point, or NULL */
    bool is_band;                       /* the area between the ends of `error_bars` is shaded */
} plot_curve_t;

typedef struct {
    const char *title;
    const char *x_label;
    const char *y_label;
    bool is_logarithmic; /* each `y` is the base-10 logarithm of the value */
    const plot_curve_t *curves;
    size_t curve_count;
    /* if nonzero, points are drawn as bars; the total width of the bars at one x */
    double bar_width;
    const char *caption; /* one or more lines, or NULL */
    /* tick labels for x = 0, 1, ..., or NULL; if set, points are not connected */
    const char *const *x_names;
} plot_t;

/* Returns log10(`value`) without overflow, or NAN if `value` <= 0. */
double plot_compute_log10(mpq_srcptr value);

/* A function of k and l is plotted along the longer range, with one curve (a slice) for each of a
 * few values in the shorter range. */
enum {
    PLOT_MAX_SLICES = 4
};

typedef struct {
    bool is_along_k;
    size_t length; /* the size of the longer range */
    size_t slice_count;
    /* indices in the shorter range, evenly spaced from last to first */
    size_t slice_indices[PLOT_MAX_SLICES];
} plot_slicing_t;

/* Chooses the slices for a grid of `k_count` by `l_count` values. The limit PLOT_MAX_SLICES is
 * divided among `function_count` functions. */
plot_slicing_t plot_choose_slices(size_t k_count, size_t l_count, size_t function_count);

enum {
    CHART_MAX_RULES = 256
};

/* The run-length distributions of several rules. Each element of `stats` must contain the full
 * distribution. */
typedef struct {
    const char *unit;
    const char *labels[CHART_MAX_RULES];
    const pdist_stats *stats[CHART_MAX_RULES];
    size_t rule_count;
} length_chart_t;

#endif
