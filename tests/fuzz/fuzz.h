#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include <pdist/pdist.h>

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Aborts unless `error` is an input or limit error with a message. Returns 0. */
static inline int require_input_error(const pdist_error *error)
{
    if ((error->kind != PDIST_ERROR_INPUT && error->kind != PDIST_ERROR_LIMIT) ||
        !error->message[0])
        abort();
    return 0;
}

#endif
