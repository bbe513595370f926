#include "io/scan/text.h"

#include <stdarg.h>

span_t source_get_span(const text_source_t *file)
{
    const char *text = buffer_get_text(&file->text);
    return (span_t){text, text + file->text.size};
}

span_t source_get_head(const text_source_t *file)
{
    enum {
        HEAD_SIZE = 1 << 16
    };
    span_t head = source_get_span(file);
    if (span_get_size(head) > HEAD_SIZE)
        for (head.end = head.begin + HEAD_SIZE; head.end > head.begin && head.end[-1] != '\n';)
            head.end--;
    return head;
}

void source_set_error_location(const text_source_t *file, const char *position, pdist_error *error)
{
    uint32_t line = 1;
    const char *line_start = buffer_get_text(&file->text);
    for (const char *c = line_start; c < position; c++) {
        if (*c == '\n') {
            line++;
            line_start = c + 1;
        }
    }
    error_set_location(error, file->name, line,
                       (uint32_t)text_count_characters((span_t){line_start, position}) + 1);
}

void source_set_error(const text_source_t *file, const char *position, pdist_error *error,
                      const char *format, ...)
{
    char reason[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    error_set(error, PDIST_ERROR_INPUT, "%s", reason);
    source_set_error_location(file, position, error);
}
