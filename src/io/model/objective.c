#include "io/model/objective.h"

#include "io/scan/number.h"
#include "io/scan/sense.h"

#include <string.h>

/* Parses `text` into the objective of `lp`. The sense is unchanged unless `text` starts with "min"
 * or "max". */
static bool set_objective(lp_model_t *lp, const text_source_t *text, pdist_error *error)
{
    span_t remainder = span_trim_space(source_get_span(text)),
           token = span_get_prefix_until(remainder, " \t,:");
    const bool is_minimization = span_is_sense(token, "min");
    if (is_minimization || span_is_sense(token, "max")) {
        lp->is_minimization = is_minimization;
        remainder.begin = token.end;
    }
    size_t expected_count = lp->columns.list.count + 1, count = 0;
    for (span_skip_chars(&remainder, " \t\n,:"); span_read_field(&remainder, &token, " \t\n,");
         count++) {
        if (count < expected_count &&
            !number_read(count ? lp->columns.list.items[count - 1].cost : lp->constant, text, token,
                         0, error))
            return false;
    }
    lp->has_objective = true;
    return count == expected_count || FAIL(error, PDIST_ERROR_INPUT,
                                           "the objective has %zu numbers: expected %zu, the "
                                           "constant and one cost per variable",
                                           count, expected_count);
}

bool objective_apply_to_model(model_reader_t *reader, const char *objective)
{
    if (!objective)
        return reader->lp->has_objective ||
               FAIL(reader->error, PDIST_ERROR_INPUT,
                    "%s: missing objective; specify %s with %zu numbers, the constant first",
                    reader->file->name, SPELL_OPTION(reader->speller, "objective", "\"c0 c1 ...\""),
                    reader->lp->columns.list.count + 1);
    const spelling_t option = spelling_format(reader->speller, NULL, "objective", NULL);
    text_source_t text;
    bool ok =
        source_decode_bytes(&text, option.text, objective, strlen(objective), reader->error) &&
        set_objective(reader->lp, &text, reader->error);
    source_clear(&text);
    return ok;
}

/* The dictionary keeps its variable positions and names. Dictionaries always maximize, so a
 * minimization objective is negated. */
bool objective_apply_to_program(pdist_program *program, model_reader_t *reader,
                                const char *objective)
{
    if (program_get_oracle_level(program) < ORACLE_NUMBERS)
        return FAIL(reader->error, PDIST_ERROR_INPUT, "%s is not supported for %s",
                    SPELL_OPTION(reader->speller, "objective", NULL),
                    program_get_kind_name(program));
    dictionary_t *dictionary = program->dictionary;
    program->reduction =
        reduction_create_from_dictionary(dictionary, program->names, reader->error);
    reader->lp = program->reduction ? program->reduction->model : NULL;
    if (!reader->lp || !objective_apply_to_model(reader, objective))
        return false;
    for (uint32_t j = 0; j <= dictionary->n; j++) {
        (reader->lp->is_minimization ? mpq_neg : mpq_set)(
            dictionary_get_entry(dictionary, 0, j),
            j ? reader->lp->columns.list.items[j - 1].cost : reader->lp->constant);
        mpq_set(dictionary_get_entry(program->reduction->full_dictionary, 0, j),
                dictionary_get_entry(dictionary, 0, j));
    }
    return true;
}
