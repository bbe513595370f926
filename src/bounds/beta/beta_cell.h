/* One cell (k,l) of a table of beta: its proved interval and its witnesses. */
#ifndef BOUNDS_BETA_BETA_CELL_H
#define BOUNDS_BETA_BETA_CELL_H

#include "bounds/beta/lower_bound.h"
#include "bounds/recurrences/formula.h"

typedef enum {
    CELL_UNFINISHED, /* a resource limit was reached first */
    CELL_LOWER_ONLY, /* there is a lower bound, but no upper bound */
    CELL_OPEN,       /* the bounds differ, or there is no lower bound */
    CELL_EXACT       /* the bounds are equal */
} cell_status_t;

typedef enum {
    PROOF_NONE,
    PROOF_ENUMERATION,
    PROOF_VERTEX_COUNT,
    PROOF_FIRST_PIVOT,
    PROOF_LEMMA_6,
    PROOF_LEMMA_9
} upper_proof_t;

/* One cell of the table. Read the rationals through the accessors, which return NULL for a missing
 * value. */
typedef struct {
    uint32_t k;
    uint32_t l;
    cell_status_t status;
    bool has_recurrence;
    mpq_t recurrence_value;
    beta_witness_t dictionary_witness;
    /* has a program only if its mean exceeds that of `dictionary_witness` */
    beta_witness_t polytope_witness;
    upper_proof_t proof;
    mpq_t upper_bound;
    /* this and `verdict` are valid if the plan has a `reference_expression` */
    enclosure_t reference_value;
    bound_verdict_t verdict;
    mpq_t holt_klee_mean;
    mpq_t abstract_mean;
    pdist_program *worst_orientation; /* has the mean `abstract_mean`; may be NULL */
    uint32_t sphere_count;            /* spheres with the maximum facet count of the cell */
    uint64_t orientation_count;       /* over all spheres, including those with fewer facets */
} beta_cell_t;

/* Initializes `cell` as unfinished, without bounds. */
void beta_cell_init(beta_cell_t *cell, uint32_t k, uint32_t l);
void beta_cell_clear(beta_cell_t *cell);

/* Returns the witness with the larger mean. */
const beta_witness_t *beta_cell_get_best_witness(const beta_cell_t *cell);
mpq_srcptr beta_cell_get_lower_bound(const beta_cell_t *cell);
mpq_srcptr beta_cell_get_upper_bound(const beta_cell_t *cell);
/* Returns whether the lower and upper bounds exist and are equal. */
bool beta_cell_has_equal_bounds(const beta_cell_t *cell);
mpq_srcptr beta_cell_get_holt_klee_mean(const beta_cell_t *cell);
mpq_srcptr beta_cell_get_abstract_mean(const beta_cell_t *cell);
mpq_srcptr beta_cell_get_recurrence_value(const beta_cell_t *cell);

#endif
