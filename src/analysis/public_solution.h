/* A verified solution in the representation of the public API, pdist_answer. */
#ifndef ANALYSIS_PUBLIC_SOLUTION_H
#define ANALYSIS_PUBLIC_SOLUTION_H

#include "lp/model/solution.h"

/* Converts `solution` of `program` and takes ownership of it, even on failure. Returns NULL on
 * failure, and leaves `error` unchanged if `solution` is NULL. */
pdist_answer *public_solution_new(const pdist_program *program, solution_t *solution,
                                  pdist_error *error);
void public_solution_free(pdist_answer *answer);

#endif
