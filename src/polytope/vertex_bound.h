/* McMullen's upper bound theorem: the maximum number of vertices of a simple polytope. */
#ifndef POLYTOPE_VERTEX_BOUND_H
#define POLYTOPE_VERTEX_BOUND_H

#include <gmp.h>
#include <stdint.h>

/* Returns the maximum vertex count of a program with `k` rows and `l` columns, by McMullen's upper
 * bound theorem. Saturates at `UINT32_MAX`. */
uint32_t vertex_bound_count_vertices(uint32_t k, uint32_t l);
/* Sets `pivot_count` to the maximum vertex count minus 1: the maximum length of a run that repeats
 * no vertex. */
void vertex_bound_count_pivots(mpz_t pivot_count, uint32_t k, uint32_t l);

#endif
