/* A scan is fastest if sums run along the first parameter. A definition whose sums run along the
 * second, as in f(d,n) = ... sum(i = 1..d, f(d,n-i)), is evaluated with its parameters swapped. */
#ifndef BOUNDS_RECURRENCES_TRANSPOSITION_H
#define BOUNDS_RECURRENCES_TRANSPOSITION_H

#include "bounds/recurrences/expression.h"

/* If `definition` is such a definition, sets `is_transposed` and swaps the two variables in its
 * body. The calls in the body must be resolved, and its nodes not yet annotated. */
void transposition_update_definition(definition_t *definition);
/* Swaps the arguments of `call` if its callee is transposed. */
void transposition_update_call(node_t *call);

#endif
