/* Builds a dictionary from an array of entry strings, without layout detection. */
#include "io/scan/number.h"
#include "lp/program.h"

static bool read_entry(mpq_t value, const char *text, pdist_error *error)
{
    const span_t trimmed = span_trim_space(span_wrap_string(text));
    const number_status_t status = number_parse(value, trimmed, 0);
    if (status == NUMBER_OK)
        return true;
    error_set(error, PDIST_ERROR_INPUT, "'%.*s' %s", SPAN_ARGUMENTS(trimmed),
              number_describe_status(status));
    if (status == NUMBER_ABSENT)
        error_set_cause(error, PDIST_CAUSE_NOT_A_NUMBER);
    return false;
}

static bool read_entries(dictionary_t *dictionary, const char *name, const char *const *entries,
                         pdist_error *error)
{
    for (uint32_t i = 0; i <= dictionary->m; i++) {
        for (uint32_t j = 0; j <= dictionary->n; j++) {
            if (!read_entry(dictionary_get_entry(dictionary, i, j), *entries++, error)) {
                error_set_location(error, name, i + 1, j + 1);
                return false;
            }
        }
    }
    return true;
}

pdist_program *pdist_program_from_table(const char *name, const char *const *entries,
                                        size_t row_count, size_t column_count, pdist_error *error)
{
    if (row_count == 0 || column_count == 0) {
        error_set(error, PDIST_ERROR_INPUT,
                  "empty table: expected at least the objective row and the constant column");
        return NULL;
    }
    if (!dictionary_check_size(row_count - 1, column_count - 1, error))
        return NULL;
    dictionary_t *dictionary =
        dictionary_new((uint32_t)row_count - 1, (uint32_t)column_count - 1, error);
    if (dictionary && read_entries(dictionary, name, entries, error))
        return program_create_from_dictionary(dictionary, NULL, error);
    dictionary_free(dictionary);
    return NULL;
}
