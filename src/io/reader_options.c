/* Creates a pdist_reader and sets its options. */
#include "io/load.h"

#include "base/numbers/rationals.h"
#include "io/model/infinity.h"

#include <stdlib.h>
#include <string.h>

pdist_reader *pdist_reader_new(pdist_error *error)
{
    return allocate_zeroed(1, sizeof(pdist_reader), error);
}

void pdist_reader_free(pdist_reader *reader)
{
    if (!reader)
        return;
    free(reader->encoding);
    free(reader->objective);
    free(reader->start);
    rationals_free(reader->infinity, 1);
    free(reader);
}

bool pdist_reader_set_format(pdist_reader *reader, const char *format, pdist_error *error)
{
    const file_format_t file_format = format_find_by_name(span_wrap_string(format ? format : ""));
    if (format && file_format == FILE_FORMAT_COUNT)
        return FAIL(error, PDIST_ERROR_INPUT, "unknown input format '%.*s'",
                    STRING_ARGUMENTS(format));
    reader->format = FILE_FORMAT_NAMES[file_format];
    return true;
}

static bool replace_text(char **slot, const char *text, pdist_error *error)
{
    char *copy = text ? allocate_zeroed(strlen(text) + 1, 1, error) : NULL;
    if (text && !copy)
        return false;
    free(*slot);
    *slot = copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
    return true;
}

bool pdist_reader_set_encoding(pdist_reader *reader, const char *encoding, pdist_error *error)
{
    return (!encoding || encoding_check_name(encoding, error)) &&
           replace_text(&reader->encoding, encoding, error);
}

bool pdist_reader_set_objective(pdist_reader *reader, const char *objective, pdist_error *error)
{
    return replace_text(&reader->objective, objective, error);
}

bool pdist_reader_set_start(pdist_reader *reader, const char *start, pdist_error *error)
{
    return replace_text(&reader->start, start, error);
}

bool pdist_reader_set_infinity(pdist_reader *reader, const char *value, pdist_error *error)
{
    mpq_t *threshold = value ? rationals_new(1, error) : NULL;
    if (value &&
        !(threshold && infinity_parse_threshold(*threshold, span_wrap_string(value), error))) {
        rationals_free(threshold, 1);
        return false;
    }
    rationals_free(reader->infinity, 1);
    reader->infinity = threshold;
    return true;
}
