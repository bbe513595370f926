#include "io/scan/name_list.h"

#include "io/scan/notation.h"

#include <stdlib.h>
#include <string.h>

bool line_read_nonblank(span_t *remainder, span_t *line)
{
    while (span_read_line(remainder, line))
        if (!span_is_empty(*line = span_trim_space(line_strip_comment(*line))))
            return true;
    return false;
}

bool line_consume_keyword(span_t *line, const char *keyword)
{
    span_t remainder = *line;
    if (!span_consume_prefix(&remainder, keyword))
        return false;
    span_skip_space(&remainder);
    if (!span_consume_prefix(&remainder, ":"))
        return false;
    *line = remainder;
    return true;
}

bool name_list_read(name_table_t *names, const text_source_t *file, span_t line, pdist_error *error)
{
    buffer_t name = {0};
    bool ok = true;
    for (span_skip_chars(&line, " \t,;"); ok && !span_is_empty(line);
         span_skip_chars(&line, " \t,;")) {
        const char *position = line.begin;
        pdist_var expected_variable = names_get_count(names) + 1;
        bool has_name = name_scan(&name, &line);
        ok = buffer_check_error(&name, error) &&
             (has_name || SOURCE_FAIL(file, position, error, "expected a name"));
        pdist_var added_variable =
            ok ? names_find_or_add(names, name.text, name.size, error) : PDIST_NO_VAR;
        ok = added_variable != PDIST_NO_VAR &&
             (added_variable == expected_variable ||
              SOURCE_FAIL(file, position, error, "duplicate name '%.*s'",
                          STRING_ARGUMENTS(name.text)));
    }
    buffer_clear(&name);
    return ok;
}

static int compare_numerals(const void *left, const void *right)
{
    const char *a = *(const char *const *)left, *b = *(const char *const *)right;
    return strlen(a) != strlen(b) ? (strlen(a) > strlen(b) ? 1 : -1) : strcmp(a, b);
}

static void sort_if_numeric(const char **names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!name_is_number(names[i], strlen(names[i])))
            return;
    qsort(names, count, sizeof *names, compare_numerals);
}

name_table_t *name_list_create_in_default_order(const name_table_t *names_by_position,
                                                pdist_error *error)
{
    pdist_var count = names_get_count(names_by_position);
    const char **sorted = allocate_zeroed(count, sizeof *sorted, error);
    if (!sorted)
        return NULL;
    for (pdist_var v = 1; v <= count; v++)
        sorted[v - 1] = names_get_name(names_by_position, v);
    sort_if_numeric(sorted, count);
    name_table_t *names = names_new(error);
    for (pdist_var i = 0; i < count; i++)
        names = names_append_name(names, sorted[i], error);
    free(sorted);
    return names;
}

void name_list_write(buffer_t *out, const char *label, const name_table_t *names,
                     const pdist_var *variables, size_t count)
{
    buffer_printf(out, "%s:%s", label, count ? " " : "");
    variables_write(out, names, variables, count);
    buffer_add_char(out, '\n');
}
