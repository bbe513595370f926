/* Exact averages of a rule's mean, over all starting vertices or over sign flips of the data. The
 * average is returned as the mean of a `pdist_result`. */
#ifndef ANALYSIS_AVERAGES_AVERAGES_H
#define ANALYSIS_AVERAGES_AVERAGES_H

#include "analysis/result.h"

typedef struct {
    mpq_srcptr mean;
    const pdist_var *nonbasis;
    /* the vertex index in the input, for a program that provides only edges */
    uint32_t input_vertex;
    uint32_t vertex; /* index in the order of discovery from the program's start */
} start_mean_t;

typedef struct {
    uint64_t start_count;
    start_mean_t *worst_starts; /* sorted by decreasing mean, then by increasing vertex */
    size_t worst_count;         /* number of elements of `worst_starts` */
    size_t nonbasis_size;
    mpq_t *means; /* `means` and `variables` own the storage that `worst_starts` points to */
    pdist_var *variables;
} start_average_t;

/* Averages the mean over the vertices of the perturbed polyhedron, which are all feasible bases if
 * none is degenerate. Stores up to `max_worst_count` (at least 1) worst starts in `average`.
 * Returns NULL on failure; call `start_average_clear` in either case. */
pdist_result *compute_start_average(start_average_t *average, size_t max_worst_count,
                                    const pdist_analysis *analysis, pdist_error *error);
void start_average_clear(start_average_t *average);

/* The sign-invariant models in Table 2 of Adler, Karp and Shamir. */
typedef enum {
    MODEL_RSI, /* flips constraint rows, including their constants */
    MODEL_SI,  /* flips rows, and columns excluding their costs */
    MODEL_ESI  /* flips rows, and columns including their costs */
} sign_model_t;

/* The caller initializes `max_mean`. */
typedef struct {
    uint64_t instance_count;
    /* instances on which a simplex rule has no start; each counts as 0 pivots */
    uint64_t no_start_count;
    /* the instance that has the result's cycle: one bit per row, then one per column */
    uint64_t cycle_flips;
    mpq_t max_mean;
} sign_average_t;

/* Averages the mean over all instances of `model`. Returns NULL on failure. The result has no start
 * or status, because these differ between instances. */
pdist_result *compute_sign_average(sign_average_t *average, const pdist_analysis *analysis,
                                   sign_model_t model, pdist_error *error);

typedef enum {
    WEAKLY_REGULAR,
    NOT_VERTEX_DISTINCT,
    NOT_PATH_UNIQUE
} regularity_t;

/* Sets `*result` to whether every instance of `original` under `model` is weakly regular, as
 * defined by Adler, Karp and Shamir. Returns false on failure. */
bool check_regularity(regularity_t *result, const dictionary_t *original, sign_model_t model,
                      context_t *context);

#endif
