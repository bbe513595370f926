/* Formats the vertices of a cube as bit strings, and those of a polytope as facet sets. */
#ifndef IO_SIGNS_VERTEX_TEXT_H
#define IO_SIGNS_VERTEX_TEXT_H

#include "lp/program.h"

/* Appends the vertex `vertex_index` of `program` to `out`. */
void vertex_write(buffer_t *out, const pdist_program *program, uint32_t vertex_index);
/* Appends the outgoing edges of the vertex `vertex_index` of `program` to `out`. */
void vertex_write_outgoing(buffer_t *out, const pdist_program *program, uint32_t vertex_index);

#endif
