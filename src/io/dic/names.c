/* The lines of a .dic file that define the names and the order of its variables. */
#include "io/dic/dic.h"

#include "io/scan/name_list.h"
#include "io/scan/notation.h"
#include "io/scan/number.h"

#include <string.h>

bool dic_parse_name_line(dic_name_lines_t *lines, bool *is_name_line, const text_source_t *file,
                         span_t line, pdist_error *error)
{
    span_t remainder = span_trim_space(line_strip_comment(line));
    span_t *slot = line_consume_keyword(&remainder, "nonbasis") ? &lines->nonbasis
                   : line_consume_keyword(&remainder, "basis")  ? &lines->basis
                   : line_consume_keyword(&remainder, "order")  ? &lines->order
                                                                : NULL;
    *is_name_line = slot != NULL;
    if (!*is_name_line)
        return true;
    if (slot->begin)
        return SOURCE_FAIL(file, line.begin, error, "duplicate '%.*s' line",
                           SPAN_ARGUMENTS(span_get_prefix_until(span_trim_space(line), " \t:")));
    *slot = remainder;
    return true;
}

/* Adds the names in `line` to `names`. Returns false unless there are exactly `count` and all are
 * new. */
static bool add_names_from_line(name_table_t *names, uint32_t count, const text_source_t *file,
                                span_t line, pdist_error *error)
{
    pdist_var initial_count = names_get_count(names);
    return name_list_read(names, file, line, error) &&
           (names_get_count(names) - initial_count == count ||
            SOURCE_FAIL(file, line.begin, error,
                        "line has %u names: expected %u for the size of the table",
                        names_get_count(names) - initial_count, count));
}

/* Adds the next `count` variables to `names`, each named by its number. A name conflict is reported
 * at `other_line`. */
static bool add_numeric_names(name_table_t *names, uint32_t count, const text_source_t *file,
                              span_t other_line, pdist_error *error)
{
    for (; count > 0; count--) {
        char digits[16];
        pdist_var next_variable = names_get_count(names) + 1;
        int size = snprintf(digits, sizeof digits, "%u", next_variable);
        pdist_var added_variable = names_find_or_add(names, digits, (size_t)size, error);
        if (added_variable != next_variable)
            return added_variable != PDIST_NO_VAR &&
                   SOURCE_FAIL(file, other_line.begin, error,
                               "duplicate name '%s': it is also the default name of a row; add a "
                               "'basis:' line",
                               digits);
    }
    return true;
}

static bool renumber_variables(dictionary_t *dictionary, const name_table_t *names_by_position,
                               const name_table_t *names, const text_source_t *file, span_t order,
                               pdist_error *error)
{
    for (pdist_var index = 1; index <= dictionary->max_variable; index++) {
        const char *name = names_get_name(names_by_position, index);
        pdist_var v = names_find_variable(names, name, strlen(name));
        if (v == PDIST_NO_VAR || v == ARTIFICIAL_VARIABLE)
            return SOURCE_FAIL(file, order.begin, error,
                               "variable '%.*s' is missing from the 'order:' line",
                               STRING_ARGUMENTS(name));
        *(index <= dictionary->n ? &dictionary->nonbasis[index]
                                 : &dictionary->basis[index - dictionary->n]) = v;
    }
    return true;
}

name_table_t *dic_apply_names(dictionary_t *dictionary, const dic_name_lines_t *lines,
                              const text_source_t *file, pdist_error *error)
{
    name_table_t *names_by_position = names_new(error), *names = NULL;
    if (names_by_position &&
        (lines->nonbasis.begin
             ? add_names_from_line(names_by_position, dictionary->n, file, lines->nonbasis, error)
             : add_numeric_names(names_by_position, dictionary->n, file, lines->basis, error)) &&
        (lines->basis.begin
             ? add_names_from_line(names_by_position, dictionary->m, file, lines->basis, error)
             : add_numeric_names(names_by_position, dictionary->m, file, lines->nonbasis, error)))
        names = lines->order.begin ? names_new(error)
                                   : name_list_create_in_default_order(names_by_position, error);
    bool ok = names &&
              (!lines->order.begin ||
               add_names_from_line(names, dictionary->max_variable, file, lines->order, error)) &&
              renumber_variables(dictionary, names_by_position, names, file, lines->order, error);
    names_free(names_by_position);
    if (ok)
        return names;
    names_free(names);
    return NULL;
}

typedef enum {
    NAMING_DEFAULT,
    NAMING_ASCENDING_NUMBERS,
    NAMING_UNSORTED_NUMBERS,
    NAMING_NON_NUMERIC
} naming_scheme_t;

static naming_scheme_t classify_names(const name_table_t *names)
{
    naming_scheme_t scheme = NAMING_DEFAULT;
    uint64_t previous = 0;
    for (pdist_var v = 1; v <= names_get_count(names); v++) {
        span_t name = span_wrap_string(names_get_name(names, v));
        uint64_t value;
        if (!name_is_number(name.begin, span_get_size(name)) || !count_parse(&value, name))
            return NAMING_NON_NUMERIC;
        if (v > 1 && value < previous)
            scheme = NAMING_UNSORTED_NUMBERS;
        else if (value != v && scheme == NAMING_DEFAULT)
            scheme = NAMING_ASCENDING_NUMBERS;
        previous = value;
    }
    return scheme;
}

void dic_write_names(buffer_t *out, const dictionary_t *dictionary, const name_table_t *names)
{
    naming_scheme_t scheme = classify_names(names);
    bool has_default_labels = dictionary_has_default_labels(dictionary);
    if (scheme == NAMING_DEFAULT && has_default_labels)
        return;
    name_list_write(out, "nonbasis", names, dictionary->nonbasis + 1, dictionary->n);
    name_list_write(out, "basis", names, dictionary->basis + 1, dictionary->m);
    if (scheme == NAMING_UNSORTED_NUMBERS ||
        (scheme == NAMING_NON_NUMERIC && !has_default_labels)) {
        buffer_add_text(out, "order:");
        for (pdist_var v = 1; v <= names_get_count(names); v++) {
            buffer_add_char(out, ' ');
            name_write(out, names_get_name(names, v));
        }
        buffer_add_char(out, '\n');
    }
}
