/* The .mdp format: a Markov decision process. See docs/processes.md. */
#ifndef IO_MDP_MDP_H
#define IO_MDP_MDP_H

#include "io/model/model_reader.h"
#include "lp/kinds/mdp.h"

/* Parses `reader->file` and returns the MDP, or NULL on failure. Warnings and errors are stored in
 * `reader`; `reader->lp` is not used. */
mdp_t *mdp_read(model_reader_t *reader);
/* Appends `mdp` to `out` in the .mdp format. Its names must not require quotes. */
void mdp_write(buffer_t *out, const mdp_t *mdp);

#endif
