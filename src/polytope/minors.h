/* Converts a dictionary to an oriented matroid program: the signs of all its minors. */
#ifndef POLYTOPE_MINORS_H
#define POLYTOPE_MINORS_H

#include "base/context.h"
#include "lp/kinds/matroid_program.h"

/* Returns the oriented matroid program of `dictionary`, or NULL on failure. Its elements are the
 * variables, then g, then f. It starts at the basis of `dictionary`, and records the bases at which
 * the first phases end, because signs alone do not determine them. */
matroid_program_t *minors_create_matroid_program(const dictionary_t *dictionary,
                                                 context_t *context);

#endif
