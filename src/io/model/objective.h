/* Replaces the objective of a file with a user-supplied one. */
#ifndef IO_MODEL_OBJECTIVE_H
#define IO_MODEL_OBJECTIVE_H

#include "io/model/model_reader.h"

/* Sets the objective of `reader->lp` from `objective`, of the form "[min|max] c0 c1 ...".
 * `objective` may be NULL if the file defines one. Returns false on failure. */
bool objective_apply_to_model(model_reader_t *reader, const char *objective);
/* Replaces the objective of `program` with `objective`, of the form "[min|max] c0 c1 ...". Returns
 * false if it is malformed or `program` has no numeric coefficients. */
bool objective_apply_to_program(pdist_program *program, model_reader_t *reader,
                                const char *objective);

#endif
