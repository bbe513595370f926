/* The lower bound of a cell: a witness program and its mean from the exact engine. */
#ifndef BOUNDS_BETA_LOWER_BOUND_H
#define BOUNDS_BETA_LOWER_BOUND_H

#include "bounds/enumeration/beta_parameters.h"

typedef enum {
    WITNESS_FAMILY,
    WITNESS_REALIZED,
    WITNESS_ANNEALED,
    WITNESS_CLIMBED,
    WITNESS_PRODUCT,
    WITNESS_POLYTOPE
} witness_method_t;

typedef struct {
    pdist_program *program; /* NULL if there is no witness */
    mpq_t mean;
    witness_method_t method;
} beta_witness_t;

void beta_witness_init(beta_witness_t *witness);
void beta_witness_clear(beta_witness_t *witness);

typedef struct product_table product_table_t;

/* The best witness of each kind so far. Errors are stored in `context`. */
typedef struct {
    const beta_parameters_t *parameters;
    context_t *context;
    beta_witness_t *dictionary_witness; /* a dictionary with the cell's row and column counts */
    /* a 3-polytope with the cell's row count, if its mean exceeds the dictionary's */
    beta_witness_t *polytope_witness;
    product_table_t *products; /* receives each analyzed dictionary as a factor; may be NULL */
} lower_bound_t;

/* Returns whether the mean of `bound->dictionary_witness` is at least `mean`. */
bool lower_bound_is_at_least(const lower_bound_t *bound, mpq_srcptr mean);

/* Pads `dictionary` to the cell's size, and stores the copy if it improves `bound`. Ignores
 * `dictionary` if it is NULL, infeasible, too large or not covered by the cell, or if its analysis
 * exceeds the memory limit for candidates. The fractional entries of an annealed `dictionary` are
 * rounded, if that preserves its mean. */
void lower_bound_submit_dictionary(lower_bound_t *bound, const dictionary_t *dictionary,
                                   witness_method_t method);
/* Submits the covered program `dictionary`, which may be NULL, without an analysis. Its exact
 * `mean` must not change by padding, as holds if `bound->products` is set. */
void lower_bound_submit_analyzed(lower_bound_t *bound, const dictionary_t *dictionary,
                                 mpq_srcptr mean, witness_method_t method);
/* Returns whether an oriented 3-polytope can be a witness for the rule and column count in
 * `parameters`. */
bool lower_bound_accepts_polytopes(const beta_parameters_t *parameters);
/* Pads `polytope`, which may be NULL or unlinked, and stores the copy if it improves `bound` and is
 * realizable by the theorem of Mihalisin and Klee. Submit polytopes after all dictionaries. */
void lower_bound_submit_polytope(lower_bound_t *bound, const polytope_t *polytope);

#endif
