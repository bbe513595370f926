/* The .chi format: an oriented matroid program, by its chirotope. See docs/signs.md. */
#ifndef IO_SIGNS_CHI_H
#define IO_SIGNS_CHI_H

#include "io/scan/text.h"
#include "lp/program.h"

pdist_program *chi_read(const text_source_t *file, pdist_error *error);

/* Writes `program` so that chi_read restores it with the same names, start and phase-one bases. */
void chi_write(buffer_t *out, const matroid_program_t *program, const name_table_t *names);

#endif
