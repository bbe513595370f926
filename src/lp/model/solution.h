/* The solution of a program in terms of the original model, with a certificate. */
#ifndef LP_MODEL_SOLUTION_H
#define LP_MODEL_SOLUTION_H

#include "base/context.h"
#include "lp/program.h"

#include <pdist/rule.h>

typedef struct {
    pdist_status status; /* Optimal, unbounded or infeasible. */
    const reduction_t *reduction;
    reduction_t *owned_reduction; /* Set only if the program has no reduction. */
    mpq_t value;                  /* Objective value, if optimal. */
    mpq_t *point;                 /* Indexed by model column; unset if infeasible. */
    mpq_t *ray;                   /* Indexed by model column; set if unbounded. */
    /* Indexed by variable of `reduction->full_dictionary`. If optimal, the maximized objective
     * equals its optimum minus the sum of multiplier times slack. If infeasible, that sum is a
     * negative constant. */
    mpq_t *multipliers;
    pdist_var certificate_variable; /* If infeasible: the variable of the inconsistent row. */
    bool *is_contracted;            /* By variable: whether it is fixed at zero. */
    context_t *context;             /* polled during construction; NULL afterwards */
} solution_t;

/* Extracts the solution of `program` from its `terminal` dictionary, and verifies it. Variables
 * absent from `terminal` are treated as contracted. `context` is NULL, or supplies the time limit
 * and owns `error`. Returns NULL on failure. */
solution_t *solution_new(const pdist_program *program, const dictionary_t *terminal,
                         context_t *context, pdist_error *error);
/* Computes the solution of the MDP `program` from its optimal policy `basis`, and verifies it.
 * Actions absent from `variables` are treated as contracted. Returns NULL on failure. */
solution_t *solution_create_from_policy(const pdist_program *program, pdist_set basis,
                                        pdist_set variables, context_t *context);
void solution_free(solution_t *solution);

/* Verifies the certificate against the model, without reading any dictionary entry. Returns false
 * and sets `error` if it is invalid or memory is exhausted. */
bool solution_verify(const solution_t *solution, pdist_error *error);

/* The variables of the original model as affine functions of the columns of the program's initial
 * dictionary. */
typedef struct {
    const reduction_t *reduction;
    reduction_t *owned_reduction;
    uint32_t coordinate_count;
    uint32_t column_count;
    /* `coordinate_count` constants, then as many coefficients for each column. */
    mpq_t *coefficients;
} coordinates_t;

/* Computes the coordinates of `program`, which must have numeric entries. Returns false on failure;
 * call `coordinates_clear` in either case. */
bool coordinates_init(coordinates_t *coordinates, const pdist_program *program, pdist_error *error);
void coordinates_clear(coordinates_t *coordinates);
const char *coordinates_get_name(const coordinates_t *coordinates, uint32_t index);
/* Sets `value` to coordinate `index` at the point given by the array `column_values`. */
void coordinates_compute_value(mpq_t value, const coordinates_t *coordinates, uint32_t index,
                               mpq_srcptr column_values);

#endif
