/* The .osp format: an oriented simple polytope. See docs/signs.md. */
#ifndef IO_SIGNS_OSP_H
#define IO_SIGNS_OSP_H

#include "io/scan/text.h"
#include "lp/program.h"

pdist_program *osp_read(const text_source_t *file, pdist_error *error);
/* Returns whether the first line of `file` is a facet list, which no .dic file has. */
bool osp_matches_content(const text_source_t *file);
/* Writes `polytope` with the start vertex first. If `names` is NULL, facets are named by their
 * numbers. */
void osp_write(buffer_t *out, const polytope_t *polytope, const name_table_t *names);
/* Writes, in braces, the k-th facet of `vertex` for each bit k set in `facet_mask`. */
void osp_write_facet_set(buffer_t *out, const polytope_t *polytope, const name_table_t *names,
                         uint32_t vertex, uint32_t facet_mask);

#endif
