#include "base/numbers/rationals.h"

#include <stdlib.h>

mpq_t *rationals_new(size_t count, pdist_error *error)
{
    mpq_t *values = allocate_zeroed(count, sizeof *values, error);
    for (size_t i = 0; values && i < count; i++)
        mpq_init(values[i]);
    return values;
}

void rationals_free(mpq_t *values, size_t count)
{
    for (size_t i = 0; values && i < count; i++)
        mpq_clear(values[i]);
    free(values);
}
