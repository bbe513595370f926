/* Functions that fill a `pdist_error`. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <pdist/pdist.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
/* Marks a rarely called function, so that it is not inlined into hot loops. */
#define COLD_FUNCTION __attribute__((cold, noinline))

/* Sets the kind and message of `error`. Replaces tabs by spaces and other control characters by
 * '?', since messages quote input files. */
void error_set(pdist_error *error, pdist_error_kind kind, const char *format, ...) PRINTF_LIKE(3);
void error_set_out_of_memory(pdist_error *error);

/* Sets the cause of an `error` that is already set, and keeps its other fields. */
void error_set_cause(pdist_error *error, pdist_cause cause);
/* Prefixes the message of an `error` that is already set with "file:line:column: " and records that
 * location. */
void error_set_location(pdist_error *error, const char *file, uint32_t line, uint32_t column);
/* Appends formatted text to the message of an `error` that is already set. */
void error_append_message(pdist_error *error, const char *format, ...) PRINTF_LIKE(2);

/* Sets `error` and evaluates to false, for use in `return FAIL(...)`. */
#define FAIL(error, kind, ...) (error_set(error, kind, __VA_ARGS__), false)
#define FAIL_MEMORY(error) (error_set_out_of_memory(error), false)

/* Allocates like calloc, but sets `error` on failure and returns non-NULL for a `count` of 0. */
void *allocate_zeroed(size_t count, size_t item_size, pdist_error *error);

#endif
