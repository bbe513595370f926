/* The .uso format: a unique sink orientation of a cube. See docs/formats.md. */
#ifndef IO_SIGNS_USO_H
#define IO_SIGNS_USO_H

#include "io/scan/text.h"
#include "lp/program.h"

pdist_program *uso_read(const text_source_t *file, pdist_error *error);
/* Returns whether the lines of `file`, after an optional title, are pairs of bit strings up to an
 * all-zero vertex of dimension at least 2. No .dic file has this form. */
bool uso_matches_content(const text_source_t *file);
void uso_write(buffer_t *out, const cube_t *orientation);

/* The coordinates of a cube vertex as a bit string, first coordinate first. */
typedef struct {
    char bits[CUBE_MAX_DIMENSION + 1];
} cube_vertex_string_t;

cube_vertex_string_t uso_format_vertex(uint32_t vertex, uint32_t dimension);

#endif
