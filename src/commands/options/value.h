/* The typed value of an option. */
#ifndef COMMANDS_OPTIONS_VALUE_H
#define COMMANDS_OPTIONS_VALUE_H

#include "commands/options/table.h"

#include <pdist/pdist.h>

/* The integers `first`, `first` + `step`, ... up to `last`. */
typedef struct {
    uint32_t first;
    uint32_t last;
    uint32_t step;
} progression_t;

typedef struct {
    progression_t rows;
    progression_t columns; /* valid if `has_columns` */
    bool has_columns;
} size_range_t;

/* value_type_t determines which fields an option uses. The report of the invocation owns the
 * arrays. */
typedef struct {
    /* The value as the user wrote it, "" for a flag, or NULL if the option is not set. */
    const char *text;
    uint64_t integer;
    size_t length; /* of `rationals`, `sizes` or `names` */
    mpq_t *rationals;
    size_range_t *sizes;
    const char **names;
} option_value_t;

/* Returns whether `min_value` <= `value->rationals[index]` <= `max_value`. */
static inline bool option_value_is_in_interval(const option_value_t *value, size_t index,
                                               long min_value, long max_value)
{
    return mpq_cmp_si(value->rationals[index], min_value, 1) >= 0 &&
           mpq_cmp_si(value->rationals[index], max_value, 1) <= 0;
}

#endif
