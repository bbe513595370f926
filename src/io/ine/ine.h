/* The .ine format: the H-representation of cdd and lrs. See docs/formats.md. */
#ifndef IO_INE_INE_H
#define IO_INE_INE_H

#include "io/model/model_reader.h"

/* Parses `reader->file` into the empty model `reader->lp`. Returns false and sets `reader->error`
 * on failure. */
bool ine_read(model_reader_t *reader);
/* Writes `dictionary` in the .ine format. Reading the output restores the dictionary and its label
 * order. */
void ine_write(buffer_t *out, const dictionary_t *dictionary);

#endif
