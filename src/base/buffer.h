/* A growable string. A zero-initialized buffer is empty. An allocation failure is sticky: append
 * without checks, then call `buffer_check_error`. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include "base/error.h"

typedef struct {
    char *text;
    size_t size;
    size_t capacity;
    bool has_failed;
} buffer_t;

void buffer_clear(buffer_t *buffer);
/* Sets the size to 0 and keeps the allocated memory. */
void buffer_reset(buffer_t *buffer);
/* Keeps the first `size` bytes. Requires `size <= buffer->size`. */
void buffer_truncate(buffer_t *buffer, size_t size);
/* Returns the contents as a null-terminated string, never NULL. */
const char *buffer_get_text(const buffer_t *buffer);
/* Returns false and sets `error` if an allocation for `buffer` has failed. */
bool buffer_check_error(const buffer_t *buffer, pdist_error *error);

void buffer_add_bytes(buffer_t *buffer, const void *bytes, size_t size);
void buffer_add_text(buffer_t *buffer, const char *text);
void buffer_add_char(buffer_t *buffer, char c);
void buffer_add_repeated(buffer_t *buffer, char c, size_t count);
void buffer_printf(buffer_t *buffer, const char *format, ...) PRINTF_LIKE(2);
void buffer_add_rational(buffer_t *buffer, mpq_srcptr value);

#endif
