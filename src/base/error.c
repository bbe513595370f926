#include "base/error.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    MESSAGE_CAPACITY = sizeof((pdist_error *)NULL)->message,
    /* Longer file names are truncated so that the reason fits. */
    MAX_FILE_NAME_LENGTH = MESSAGE_CAPACITY / 2
};

/* Formats the message starting at `offset`. `arguments` may refer to the current message. */
__attribute__((format(printf, 3, 0))) static void
write_message(pdist_error *error, size_t offset, const char *format, va_list arguments)
{
    char text[MESSAGE_CAPACITY];
    vsnprintf(text, sizeof text - offset, format, arguments);
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' || *c == '\x7f')
            *c = *c == '\t' ? ' ' : '?';
    memcpy(error->message + offset, text, strlen(text) + 1);
}

void error_set(pdist_error *error, pdist_error_kind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_message(error, 0, format, arguments);
    va_end(arguments);
    error->kind = kind;
    error->cause = PDIST_CAUSE_OTHER;
    error->line = error->column = error->file_size = error->reason_offset = 0;
}

void error_set_out_of_memory(pdist_error *error)
{
    error_set(error, PDIST_ERROR_LIMIT, "out of memory");
    error_set_cause(error, PDIST_CAUSE_OUT_OF_MEMORY);
}

void error_set_cause(pdist_error *error, pdist_cause cause)
{
    error->cause = cause;
}

void error_append_message(pdist_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_message(error, strlen(error->message), format, arguments);
    va_end(arguments);
}

void error_set_location(pdist_error *error, const char *file, uint32_t line, uint32_t column)
{
    const pdist_error original = *error;
    const int file_size = (int)strnlen(file, MAX_FILE_NAME_LENGTH);
    error_set(error, original.kind, "%.*s:%u:%u: ", file_size, file, line, column);
    error->cause = original.cause;
    error->line = line;
    error->column = column;
    error->file_size = (uint32_t)file_size;
    error->reason_offset = (uint32_t)strlen(error->message);
    error_append_message(error, "%s", original.message);
}

pdist_cause pdist_error_cause(const pdist_error *error)
{
    return error->cause;
}

bool pdist_error_place(pdist_place *location, const pdist_error *error)
{
    *location = (pdist_place){error->line ? error->message : NULL, error->file_size, error->line,
                              error->column};
    return error->line != 0;
}

const char *pdist_error_reason(const pdist_error *error)
{
    return error->message + error->reason_offset;
}

void *allocate_zeroed(size_t count, size_t item_size, pdist_error *error)
{
    void *memory = calloc(count ? count : 1, item_size);
    if (!memory)
        error_set_out_of_memory(error);
    return memory;
}
