#include "base/buffer.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void buffer_clear(buffer_t *buffer)
{
    free(buffer->text);
    *buffer = (buffer_t){0};
}

void buffer_truncate(buffer_t *buffer, size_t size)
{
    buffer->size = size;
    if (buffer->text)
        buffer->text[size] = '\0';
}

void buffer_reset(buffer_t *buffer)
{
    buffer_truncate(buffer, 0);
}

const char *buffer_get_text(const buffer_t *buffer)
{
    return buffer->text ? buffer->text : "";
}

bool buffer_check_error(const buffer_t *buffer, pdist_error *error)
{
    return !buffer->has_failed || FAIL_MEMORY(error);
}

/* Reserves `size` more bytes plus a terminator. Returns the end of the text, or NULL on failure. */
static char *reserve_capacity(buffer_t *buffer, size_t size)
{
    if (buffer->has_failed)
        return NULL;
    if (buffer->size + size >= buffer->capacity) {
        size_t capacity = buffer->size + size + buffer->capacity + 64;
        char *text = realloc(buffer->text, capacity);
        buffer->has_failed = !text;
        if (!text)
            return NULL;
        buffer->text = text;
        buffer->capacity = capacity;
    }
    return buffer->text + buffer->size;
}

void buffer_add_bytes(buffer_t *buffer, const void *bytes, size_t size)
{
    char *end = reserve_capacity(buffer, size);
    if (!end)
        return;
    if (size)
        memcpy(end, bytes, size);
    end[size] = '\0';
    buffer->size += size;
}

void buffer_add_text(buffer_t *buffer, const char *text)
{
    buffer_add_bytes(buffer, text, strlen(text));
}

void buffer_add_char(buffer_t *buffer, char c)
{
    buffer_add_bytes(buffer, &c, 1);
}

void buffer_add_repeated(buffer_t *buffer, char c, size_t count)
{
    for (; count > 0; count--)
        buffer_add_char(buffer, c);
}

void buffer_printf(buffer_t *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *end = size < 0 ? NULL : reserve_capacity(buffer, (size_t)size);
    if (!end)
        return;
    va_start(arguments, format);
    vsnprintf(end, (size_t)size + 1, format, arguments);
    va_end(arguments);
    buffer->size += (size_t)size;
}

void buffer_add_rational(buffer_t *buffer, mpq_srcptr value)
{
    size_t size = mpz_sizeinbase(mpq_numref(value), 10) + mpz_sizeinbase(mpq_denref(value), 10);
    char *end = reserve_capacity(buffer, size + 3);
    if (end)
        buffer->size += strlen(mpq_get_str(end, 10, value));
}
