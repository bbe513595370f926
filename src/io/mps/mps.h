/* The free and fixed MPS formats. See docs/formats.md. */
#ifndef IO_MPS_MPS_H
#define IO_MPS_MPS_H

#include "io/model/model_reader.h"

/* Parses `reader->file` into the empty model `reader->lp`. Returns false and sets `reader->error`
 * on failure. */
bool mps_read(model_reader_t *reader);

#endif
