#include "io/scan/notation.h"

#include <stdlib.h>
#include <string.h>

static const char NAME_DELIMITERS[] = " \t\n,;()#\"";

void name_write(buffer_t *out, const char *name)
{
    if (!strpbrk(name, NAME_DELIMITERS)) {
        buffer_add_text(out, name);
        return;
    }
    buffer_add_char(out, '"');
    for (; *name; name++)
        buffer_add_repeated(out, *name, *name == '"' ? 2 : 1);
    buffer_add_char(out, '"');
}

bool name_scan(buffer_t *name, span_t *text)
{
    span_t remainder = *text;
    bool is_quoted = span_consume_prefix(&remainder, "\"");
    buffer_reset(name);
    for (;;) {
        span_t segment = span_get_prefix_until(remainder, is_quoted ? "\"" : NAME_DELIMITERS);
        buffer_add_bytes(name, segment.begin, span_get_size(segment));
        remainder.begin = segment.end;
        if (is_quoted && !span_consume_prefix(&remainder, "\""))
            return false;
        if (!is_quoted || !span_consume_prefix(&remainder, "\""))
            break;
        buffer_add_char(name, '"');
    }
    if (name->size > 0)
        *text = remainder;
    return name->size > 0;
}

span_t line_strip_comment(span_t line)
{
    bool is_quoted = false;
    for (const char *c = line.begin; c < line.end; c++) {
        if (*c == '#' && !is_quoted)
            return (span_t){line.begin, c};
        is_quoted ^= *c == '"';
    }
    return line;
}

void variables_write(buffer_t *out, const name_table_t *names, const pdist_var *variables,
                     size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            buffer_add_char(out, ' ');
        name_write(out, names_get_name(names, variables[i]));
    }
}

void sequence_write(buffer_t *out, const name_table_t *names, const pdist_step *steps,
                    size_t length)
{
    if (length == 0)
        buffer_add_text(out, "()");
    for (size_t i = 0; i < length; i++) {
        buffer_add_text(out, i > 0 ? " (" : "(");
        name_write(out, names_get_name(names, steps[i].leaving));
        buffer_add_char(out, ',');
        name_write(out, names_get_name(names, steps[i].entering));
        buffer_add_char(out, ')');
    }
}

static bool read_name(buffer_t *name, const text_source_t *file, span_t *text, pdist_error *error)
{
    span_skip_space(text);
    bool has_name = name_scan(name, text);
    span_skip_space(text);
    return buffer_check_error(name, error) &&
           (has_name || SOURCE_FAIL(file, text->begin, error, "expected a variable name"));
}

/* Returns a name that requires quotes, such as x(1,2), and is a prefix of `input`, or NULL if there
 * is none. */
static const char *find_unquoted_name(const name_table_t *names, span_t input)
{
    for (pdist_var variable = 1; variable <= names_get_count(names); variable++) {
        const char *name = names_get_name(names, variable);
        if (strpbrk(name, NAME_DELIMITERS) && strlen(name) <= span_get_size(input) &&
            memcmp(name, input.begin, strlen(name)) == 0)
            return name;
    }
    return NULL;
}

static void suggest_quotes(const name_table_t *names, span_t input, pdist_error *error)
{
    const char *intended_name = find_unquoted_name(names, input);
    if (!intended_name)
        return;
    buffer_t quoted = {0};
    name_write(&quoted, intended_name);
    error_append_message(error, "; did you mean %s, with double quotes?", buffer_get_text(&quoted));
    buffer_clear(&quoted);
}

bool variable_resolve_name(pdist_var *variable, const buffer_t *name, const text_source_t *file,
                           const char *position, const name_table_t *names, pdist_error *error)
{
    *variable = names_find_variable(names, buffer_get_text(name), name->size);
    if (*variable != PDIST_NO_VAR)
        return true;
    source_set_error(file, position, error, "unknown variable '%.*s'",
                     STRING_ARGUMENTS(buffer_get_text(name)));
    error_set_cause(error, PDIST_CAUSE_UNKNOWN_NAME);
    return false;
}

static bool read_variable(pdist_var *variable, const text_source_t *file, span_t *text,
                          const name_table_t *names, pdist_error *error)
{
    const char *position = span_trim_space(*text).begin;
    buffer_t name = {0};
    bool ok = read_name(&name, file, text, error);
    if (ok && !variable_resolve_name(variable, &name, file, position, names, error)) {
        ok = false;
        suggest_quotes(names, (span_t){position, text->end}, error);
    }
    buffer_clear(&name);
    return ok;
}

pdist_var *variables_read(size_t *count, const text_source_t *file, span_t text,
                          const name_table_t *names, pdist_error *error)
{
    pdist_var *variables = allocate_zeroed(span_get_size(text), sizeof *variables, error);
    for (*count = 0; variables; ++*count) {
        span_skip_chars(&text, " \t\n,;");
        if (span_is_empty(text))
            return variables;
        if (!read_variable(&variables[*count], file, &text, names, error))
            break;
    }
    free(variables);
    return NULL;
}

static bool expect_punctuation(const text_source_t *file, span_t *text, const char *punctuation,
                               pdist_error *error)
{
    return span_consume_prefix(text, punctuation) ||
           SOURCE_FAIL(file, text->begin, error,
                       "expected '%s': a pivot has the form (leaving,entering)", punctuation);
}

/* Consumes a name. Resolves it to `*variable` if `names` is not NULL; otherwise appends it to
 * `normalized`. */
static bool read_pivot_variable(pdist_var *variable, buffer_t *normalized,
                                const text_source_t *file, span_t *text, const name_table_t *names,
                                pdist_error *error)
{
    if (names)
        return read_variable(variable, file, text, names, error);
    buffer_t name = {0};
    bool ok = read_name(&name, file, text, error);
    name_write(normalized, buffer_get_text(&name));
    buffer_clear(&name);
    return ok;
}

static bool scan_sequence(pdist_step *steps, size_t *length, buffer_t *normalized,
                          const text_source_t *file, span_t text, const name_table_t *names,
                          pdist_error *error)
{
    text = span_trim_space(text);
    *length = 0;
    if (span_equals_ignore_case(text, "()") || span_equals_ignore_case(text, "( )"))
        return true;
    do {
        pdist_var pivot_variables[2] = {0, 0};
        for (size_t k = 0; k < 2; k++) {
            if (normalized)
                buffer_add_text(normalized, k ? "," : *length ? ") (" : "(");
            if (!expect_punctuation(file, &text, k ? "," : "(", error) ||
                !read_pivot_variable(&pivot_variables[k], normalized, file, &text, names, error))
                return false;
        }
        if (!expect_punctuation(file, &text, ")", error))
            return false;
        if (steps)
            steps[*length] = (pdist_step){pivot_variables[0], pivot_variables[1]};
        ++*length;
        span_skip_chars(&text, " \t\n,;");
    } while (!span_is_empty(text));
    return true;
}

pdist_step *sequence_read(size_t *length, const text_source_t *file, span_t text,
                          const name_table_t *names, pdist_error *error)
{
    pdist_step *steps = allocate_zeroed(span_get_size(text) / 4, sizeof *steps, error);
    if (steps && scan_sequence(steps, length, NULL, file, text, names, error))
        return steps;
    free(steps);
    return NULL;
}

bool sequence_normalize(buffer_t *normalized, const text_source_t *file, span_t text,
                        pdist_error *error)
{
    size_t length;
    bool ok = scan_sequence(NULL, &length, normalized, file, text, NULL, error);
    buffer_add_text(normalized, length ? ")" : "()");
    return ok;
}
