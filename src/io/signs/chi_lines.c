#include "io/signs/chi_lines.h"

#include "io/scan/name_list.h"

const char *const CHI_KEYS[CHI_KEY_COUNT] = {"rank",  "elements",    "order",           "f",
                                             "g",     "names",       "reorient",        "nonbasis",
                                             "basis", "first-phase", "dual-first-phase"};

static const char *const KEY_DESCRIPTIONS[CHI_NAMES] = {
    [CHI_RANK] = "the subset size",
    [CHI_ELEMENTS] = "the element count",
    [CHI_ORDER] = "revlex for the subset order 123 124 134 234, or lex for 123 124 125",
    [CHI_F] = "the objective element",
    [CHI_G] = "the element at infinity, which is the constant",
};

typedef struct {
    chi_lines_t *lines;
    const text_source_t *file;
    pdist_error *error;
} line_reader_t;

/* Stores `value` for `key`. A repeated key, as from a header and a separate line, must have the
 * same value. */
static bool set_value(const line_reader_t *reader, chi_key_t key, span_t value,
                      const char *position)
{
    span_t *slot = &reader->lines->values[key];
    if (slot->begin && !span_equals(*slot, value))
        return SOURCE_FAIL(reader->file, position, reader->error,
                           "conflicting '%s' line: the previous value is '%.*s'", CHI_KEYS[key],
                           SPAN_ARGUMENTS(*slot));
    *slot = value;
    return true;
}

static bool add_signs(const line_reader_t *reader, span_t text)
{
    chi_lines_t *lines = reader->lines;
    for (span_skip_space(&text); !span_is_empty(text); text.begin++, span_skip_space(&text)) {
        if (!is_one_of(*text.begin, "+-0"))
            return SOURCE_FAIL(reader->file, text.begin, reader->error,
                               "expected a sign: +, - or 0");
        lines->first_sign = lines->first_sign ? lines->first_sign : text.begin;
        buffer_add_char(&lines->signs, *text.begin);
    }
    return true;
}

static span_t consume_digits(span_t *text)
{
    span_skip_space(text);
    const span_t digits = span_consume_digits(text);
    span_skip_space(text);
    return digits;
}

/* The header before the signs: "8,4:" from TOPCOM, or "IC(8,4,2) =" from the oriented matroid
 * catalog. */
typedef struct {
    span_t elements;
    span_t rank;
    const char *order;
} chi_header_t;

static bool consume_header(chi_header_t *header, span_t *line)
{
    span_t remainder = *line;
    const bool is_catalog_entry = span_consume_prefix(&remainder, "IC(");
    header->order = is_catalog_entry ? "revlex" : "lex";
    if (span_is_empty(header->elements = consume_digits(&remainder)) ||
        !span_consume_prefix(&remainder, ",") ||
        span_is_empty(header->rank = consume_digits(&remainder)))
        return false;
    if (is_catalog_entry
            ? !span_consume_prefix(&remainder, ",") || span_is_empty(consume_digits(&remainder)) ||
                  !span_consume_prefix(&remainder, ")")
            : !span_consume_prefix(&remainder, ":"))
        return false;
    span_skip_chars(&remainder, " \t=");
    *line = remainder;
    return true;
}

static span_t consume_key(span_t *line)
{
    span_t key = span_get_prefix_until(*line, " \t:=");
    line->begin = key.end;
    span_skip_space(line);
    if (span_consume_prefix(line, ":") || span_consume_prefix(line, "="))
        span_skip_space(line);
    return key;
}

static bool read_line(const line_reader_t *reader, span_t line)
{
    const char *position = line.begin;
    chi_header_t header;
    if (consume_header(&header, &line))
        return set_value(reader, CHI_ELEMENTS, header.elements, position) &&
               set_value(reader, CHI_RANK, header.rank, position) &&
               set_value(reader, CHI_ORDER, span_wrap_string(header.order), position) &&
               add_signs(reader, line);
    if (is_one_of(*position, "+-0"))
        return add_signs(reader, line);
    const span_t token = consume_key(&line);
    if (span_equals_ignore_case(token, "signs"))
        return add_signs(reader, line);
    for (chi_key_t key = CHI_RANK; key < CHI_KEY_COUNT; key++)
        if (span_equals_ignore_case(token, CHI_KEYS[key]))
            return set_value(reader, key, line, position);
    source_set_error(reader->file, position, reader->error,
                     "unknown key '%.*s': expected one of signs", SPAN_ARGUMENTS(token));
    for (chi_key_t key = CHI_RANK; key < CHI_KEY_COUNT; key++)
        error_append_message(reader->error, ", %s", CHI_KEYS[key]);
    return false;
}

/* Returns whether `line` belongs to TOPCOM's symmetry list, a nested list with arbitrary line
 * breaks. `*depth` counts its open brackets. */
static bool skip_symmetries(size_t *depth, span_t line)
{
    span_t remainder = line;
    span_skip_chars(&remainder, "[]0123456789, \t");
    if (*line.begin != '[' && (*depth == 0 || !span_is_empty(remainder))) {
        *depth = 0;
        return false;
    }
    for (const char *c = line.begin; c < line.end; c++)
        *depth = *depth + (*c == '[') - (*c == ']' && *depth > 0);
    return true;
}

bool chi_lines_read(chi_lines_t *lines, const text_source_t *file, pdist_error *error)
{
    *lines = (chi_lines_t){0};
    size_t depth = 0;
    for (span_t remainder = source_get_span(file), line; line_read_nonblank(&remainder, &line);)
        if (!skip_symmetries(&depth, line) &&
            !read_line(&(line_reader_t){lines, file, error}, line))
            return false;
    for (chi_key_t key = CHI_RANK; key < CHI_NAMES; key++)
        if (!lines->values[key].begin)
            return FAIL(error, PDIST_ERROR_INPUT, "%s: missing '%s:' line: expected %s", file->name,
                        CHI_KEYS[key], KEY_DESCRIPTIONS[key]);
    return buffer_check_error(&lines->signs, error) &&
           (lines->first_sign ||
            FAIL(error, PDIST_ERROR_INPUT,
                 "%s: missing 'signs:' line: expected one +, - or 0 per subset", file->name));
}

bool chi_matches_content(const text_source_t *file)
{
    span_t remainder = source_get_span(file), line;
    return line_read_nonblank(&remainder, &line) &&
           (line_consume_keyword(&line, CHI_KEYS[CHI_RANK]) ||
            line_consume_keyword(&line, CHI_KEYS[CHI_ELEMENTS]) ||
            consume_header(&(chi_header_t){0}, &line));
}
