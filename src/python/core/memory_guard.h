/* Builds a program without the risk that GMP aborts the interpreter when malloc fails. */
#ifndef PYTHON_MEMORY_GUARD_H
#define PYTHON_MEMORY_GUARD_H

#include <pdist/pdist.h>

/* A builder must be deterministic, have no side effects, and not call the Python API. */
typedef pdist_program *program_builder_t(const void *input, pdist_error *error);

/* Returns build(input, error), or NULL with an out-of-memory error if that would exhaust the
 * memory. `input_size` is the size of the input in bytes. */
pdist_program *build_with_memory_guard(program_builder_t *build, const void *input,
                                       size_t input_size, pdist_error *error);

#endif
