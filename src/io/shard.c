#include "io/shard.h"

#include "io/scan/number.h"

#include <inttypes.h>

bool shard_parse_spec(uint64_t *index, uint64_t *shard_count, span_t text)
{
    span_t index_text = span_get_prefix_until(text, "/");
    text.begin = index_text.end;
    return count_parse(index, index_text) && span_consume_prefix(&text, "/") &&
           count_parse(shard_count, text) && *index >= 1 && *index <= *shard_count &&
           *shard_count <= MAX_SHARD_COUNT;
}

void shard_write_header(buffer_t *out, const shard_kind_t *kind, const char *settings,
                        const char *built_in_rules, uint64_t index, uint64_t shard_count)
{
    buffer_printf(out, "pdist-shard %d\n%s %s\n", SHARD_VERSION_RULE_TIES, kind->command, settings);
    if (*built_in_rules)
        buffer_printf(out, "built-in %s\n", built_in_rules);
    buffer_printf(out, "shard %" PRIu64 "/%" PRIu64 "\nbest", index, shard_count);
}

void shard_write_footer(buffer_t *out)
{
    buffer_add_text(out, "\nend\n");
}

typedef struct {
    const shard_kind_t *kind;
    const text_source_t *file;
    span_t remainder;
    pdist_error *error;
} shard_reader_t;

/* Reads the next nonblank line, which must start with `label`, and sets `value` to the text after
 * the label. */
static bool read_line(span_t *value, shard_reader_t *reader, const char *label)
{
    span_t token;
    if (!span_read_token(&reader->remainder, &token) || !span_equals_ignore_case(token, label))
        return SOURCE_FAIL(reader->file, token.begin, reader->error,
                           "expected '%s': the file is not a complete output of '%s --shard'",
                           label, reader->kind->command);
    *value = span_get_prefix_until(reader->remainder, "\n");
    reader->remainder.begin = value->end;
    *value = span_trim_space(*value);
    return true;
}

static bool read_optional_line(span_t *value, shard_reader_t *reader, const char *label)
{
    span_t lookahead = reader->remainder, token;
    *value = span_wrap_string("");
    return !span_read_token(&lookahead, &token) || !span_equals_ignore_case(token, label) ||
           read_line(value, reader, label);
}

static bool read_numbers(shard_result_t *result, const shard_reader_t *reader, span_t text)
{
    result->numbers =
        allocate_zeroed(span_get_size(text) / 2 + 1, sizeof *result->numbers, reader->error);
    for (span_t token; result->numbers && span_read_token(&text, &token);) {
        if (result->number_count == reader->kind->max_number_count)
            return SOURCE_FAIL(reader->file, token.begin, reader->error,
                               "too many numbers after 'best': the limit is %zu",
                               reader->kind->max_number_count);
        if (!count_parse(&result->numbers[result->number_count++], token))
            return SOURCE_FAIL(reader->file, token.begin, reader->error,
                               "invalid number '%.*s' after 'best': expected a nonnegative integer",
                               SPAN_ARGUMENTS(token));
    }
    return result->numbers != NULL;
}

bool shard_read(shard_result_t *result, const shard_kind_t *kind, const text_source_t *file,
                pdist_error *error)
{
    shard_reader_t reader = {kind, file, source_get_span(file), error};
    span_t version, shard_spec, numbers_text, trailing_text;
    *result = (shard_result_t){0};
    if (!read_line(&version, &reader, "pdist-shard"))
        return false;
    if (!span_equals_ignore_case(version, "1") && !span_equals_ignore_case(version, "2"))
        return SOURCE_FAIL(file, version.begin, error,
                           "unsupported shard version '%.*s': expected 1 or 2",
                           SPAN_ARGUMENTS(version));
    result->version = span_equals_ignore_case(version, "1") ? SHARD_VERSION_LEXICOGRAPHIC
                                                            : SHARD_VERSION_RULE_TIES;
    if (!read_line(&result->settings, &reader, kind->command) ||
        !read_optional_line(&result->built_in_rules, &reader, "built-in") ||
        !read_line(&shard_spec, &reader, "shard") || !read_line(&numbers_text, &reader, "best") ||
        !read_line(&trailing_text, &reader, "end"))
        return false;
    if (!shard_parse_spec(&result->index, &result->shard_count, shard_spec))
        return SOURCE_FAIL(file, shard_spec.begin, error,
                           "invalid shard index '%.*s': expected I/N, such as 2/8",
                           SPAN_ARGUMENTS(shard_spec));
    return read_numbers(result, &reader, numbers_text) &&
           ((span_is_empty(trailing_text) && !span_read_token(&reader.remainder, &trailing_text)) ||
            SOURCE_FAIL(file, trailing_text.begin, error,
                        "unexpected text after 'end': a file contains one shard"));
}
