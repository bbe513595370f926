/* Builds a program from a parsed model or MDP. */
#ifndef IO_MODEL_BUILD_H
#define IO_MODEL_BUILD_H

#include "io/model/model_reader.h"

/* Builds a program from `reader->lp` if `ok`. `objective` overrides its objective, and may be NULL.
 * Takes ownership of `reader->lp` and `reader->warnings`. Returns NULL on failure. */
pdist_program *build_model_program(model_reader_t *reader, bool ok, const char *objective);
/* Builds the flux program of `mdp` at the starting policy `start`, with the objective `objective`;
 * either may be NULL for the default. Takes ownership of `mdp` and `reader->warnings`. Returns NULL
 * on failure or if `mdp` is NULL. */
pdist_program *build_mdp_program(model_reader_t *reader, mdp_t *mdp, const char *objective,
                                 const char *start);

#endif
