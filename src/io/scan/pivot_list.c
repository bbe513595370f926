#include "io/scan/pivot_list.h"

#include "io/scan/notation.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const text_source_t *file;
    span_t text;
    const name_table_t *names;
    pdist_error *error;
} list_parser_t;

bool pivot_list_has_opening(span_t text)
{
    return span_consume_prefix(&text, "[") ||
           (span_consume_prefix(&text, "(") &&
            is_one_of(span_peek_char(span_trim_space(text)), "(["));
}

/* Consumes one of `characters`, and any space before it. Returns false if there is none. */
static bool consume_punctuation(list_parser_t *self, const char *characters)
{
    span_skip_space(&self->text);
    const bool is_present = is_one_of(span_peek_char(self->text), characters);
    self->text.begin += is_present;
    return is_present;
}

static bool expect_punctuation(list_parser_t *self, const char *characters)
{
    return consume_punctuation(self, characters) ||
           SOURCE_FAIL(self->file, self->text.begin, self->error,
                       "expected '%c': a run has the form [[leaving,entering],...]", *characters);
}

/* Consumes consecutive escapes \uXXXX, which are UTF-16 code units, and appends their text to
 * `name`. Returns false if there is no valid one. */
static bool consume_unicode_escapes(buffer_t *name, span_t *text)
{
    buffer_t units = {0};
    for (char digits[5] = "";
         span_get_size(*text) >= 6 && memcmp(text->begin, "\\u", 2) == 0 &&
         strspn(memcpy(digits, text->begin + 2, 4), "0123456789abcdefABCDEF") == 4;
         text->begin += 6) {
        const unsigned long unit = strtoul(digits, NULL, 16);
        buffer_add_bytes(&units, (unsigned char[]){(unsigned char)(unit >> 8), (unsigned char)unit},
                         2);
    }
    text_source_t decoded = {0};
    const bool ok = units.size && source_decode_with_encoding(&decoded, "", units.text, units.size,
                                                              "UTF-16BE", NULL, &(pdist_error){0});
    buffer_add_text(name, buffer_get_text(&decoded.text));
    source_clear(&decoded);
    buffer_clear(&units);
    return ok;
}

/* Consumes the remainder of a string that `quote` opened. Returns false if it is malformed. */
static bool consume_string(buffer_t *name, span_t *text, char quote)
{
    while (!span_is_empty(*text) && *text->begin != quote) {
        const bool is_escape = *text->begin == '\\';
        if (!is_escape || (span_get_size(*text) > 1 && is_one_of(text->begin[1], "\\/\"'"))) {
            buffer_add_char(name, text->begin[is_escape]);
            text->begin += 1 + is_escape;
        } else if (!consume_unicode_escapes(name, text)) {
            return false;
        }
    }
    return span_consume_prefix(text, (char[]){quote, '\0'});
}

static bool read_variable(pdist_var *variable, list_parser_t *self)
{
    span_skip_space(&self->text);
    const char *position = self->text.begin;
    buffer_t name = {0};
    bool ok = true;
    if (consume_punctuation(self, "\"'")) {
        ok = consume_string(&name, &self->text, *position);
    } else {
        self->text.begin = span_get_prefix_until(self->text, " \t,[]()").end;
        buffer_add_bytes(&name, position, (size_t)(self->text.begin - position));
    }
    ok = buffer_check_error(&name, self->error) &&
         ((ok && name.size) || SOURCE_FAIL(self->file, position, self->error,
                                           "expected a variable name: a number or a string")) &&
         variable_resolve_name(variable, &name, self->file, position, self->names, self->error);
    buffer_clear(&name);
    return ok;
}

static bool read_steps(pdist_step *steps, size_t *length, list_parser_t *self)
{
    if (!expect_punctuation(self, "[("))
        return false;
    for (*length = 0; !consume_punctuation(self, "])"); ++*length) {
        if (!expect_punctuation(self, "[(") || !read_variable(&steps[*length].leaving, self) ||
            !expect_punctuation(self, ",") || !read_variable(&steps[*length].entering, self) ||
            !expect_punctuation(self, "])"))
            return false;
        consume_punctuation(self, ",");
    }
    span_skip_chars(&self->text, " \t,;");
    return span_is_empty(self->text) ||
           SOURCE_FAIL(self->file, self->text.begin, self->error,
                       "unexpected '%.*s': expected one run per line", SPAN_ARGUMENTS(self->text));
}

pdist_step *pivot_list_read(size_t *length, const text_source_t *file, span_t text,
                            const name_table_t *names, pdist_error *error)
{
    pdist_step *steps = allocate_zeroed(span_get_size(text) / 4 + 1, sizeof *steps, error);
    if (steps && read_steps(steps, length, &(list_parser_t){file, text, names, error}))
        return steps;
    free(steps);
    return NULL;
}
