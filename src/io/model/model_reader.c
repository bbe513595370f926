#include "io/model/model_reader.h"

bool model_reader_mark_warning(model_reader_t *reader, reader_warning_kind_t kind)
{
    bool is_first = !(reader->warning_mask >> kind & 1);
    reader->warning_mask |= 1U << kind;
    return is_first;
}

void model_reader_warn_once(model_reader_t *reader, reader_warning_kind_t kind, span_t text,
                            const char *description)
{
    if (model_reader_mark_warning(reader, kind))
        MODEL_READER_WARN(reader, "'%.*s' %s", SPAN_ARGUMENTS(text), description);
}

void model_reader_warn_relaxation(model_reader_t *reader)
{
    MODEL_READER_WARN(reader, "integer declarations are ignored: the program is the LP relaxation");
}

void model_reader_warn_skipped_text(model_reader_t *reader, span_t text, const char *description)
{
    enum {
        MAX_SKIP_WARNINGS = 5
    };
    if (++reader->skipped_count <= MAX_SKIP_WARNINGS)
        MODEL_READER_WARN(reader, "'%.*s' %s", SPAN_ARGUMENTS(span_trim_space(text)), description);
    else if (reader->skipped_count == MAX_SKIP_WARNINGS + 1)
        MODEL_READER_WARN(reader, "further warnings about skipped text are omitted");
}

void model_reader_warn_title(model_reader_t *reader, span_t line)
{
    model_reader_warn_skipped_text(reader, line, "is skipped as a title");
}

bool model_reader_locate_error(model_reader_t *reader, const char *position)
{
    if (reader->error->kind == PDIST_ERROR_INPUT)
        source_set_error_location(reader->file, position, reader->error);
    return false;
}

quantity_t *model_reader_find_or_add_column(model_reader_t *reader, uint32_t *index, span_t name)
{
    *index = model_find_or_add_column(reader->lp, name.begin, span_get_size(name), reader->error);
    if (*index != NO_QUANTITY)
        return &reader->lp->columns.list.items[*index];
    model_reader_locate_error(reader, name.begin);
    return NULL;
}

bool model_reader_has_column(const model_reader_t *reader, span_t name)
{
    return quantity_table_find(&reader->lp->columns, name.begin, span_get_size(name)) !=
           NO_QUANTITY;
}

quantity_t *model_reader_declare_column(model_reader_t *reader, uint32_t *index, span_t name)
{
    if (!model_reader_has_column(reader, name)) {
        span_t *late_column = VECTOR_PUSH(&reader->lp->arena, reader->late_columns);
        if (!late_column)
            return NULL;
        *late_column = name;
        model_reader_warn_once(reader, WARN_UNUSED_COLUMN, name,
                               "occurs in neither the objective nor a constraint");
    }
    return model_reader_find_or_add_column(reader, index, name);
}

static bool fold_case(buffer_t *folded, span_t name, pdist_error *error)
{
    buffer_reset(folded);
    for (const char *c = name.begin; c < name.end; c++)
        buffer_add_char(folded, char_to_lowercase(*c));
    return buffer_check_error(folded, error);
}

bool model_reader_check_late_columns(model_reader_t *reader)
{
    if (reader->late_columns.count == 0)
        return true;
    name_table_t *names = names_new(reader->error);
    buffer_t folded = {0};
    bool ok = names != NULL;
    for (size_t j = 0; ok && j + reader->late_columns.count < reader->lp->columns.list.count; j++)
        ok = fold_case(&folded, span_wrap_string(reader->lp->columns.list.items[j].name),
                       reader->error) &&
             names_find_or_add(names, folded.text, folded.size, reader->error) != PDIST_NO_VAR;
    for (size_t j = 0; ok && j < reader->late_columns.count; j++) {
        const span_t name = reader->late_columns.items[j];
        ok = fold_case(&folded, name, reader->error);
        const pdist_var match =
            ok ? names_find_variable(names, folded.text, folded.size) : PDIST_NO_VAR;
        ok = ok && (match == PDIST_NO_VAR || match == ARTIFICIAL_VARIABLE ||
                    MODEL_READER_FAIL(
                        reader, name.begin,
                        "'%.*s' is ambiguous: the variable that differs from it only in case, "
                        "or a new one; use the same case, or rename it",
                        SPAN_ARGUMENTS(name)));
    }
    buffer_clear(&folded);
    names_free(names);
    return ok;
}

quantity_t *model_reader_add_row(model_reader_t *reader, uint32_t *index, span_t name,
                                 const char *position)
{
    size_t initial_row_count = reader->lp->rows.list.count;
    *index = model_find_or_add_row(reader->lp, name.begin, span_get_size(name), reader->error);
    if (*index == initial_row_count)
        return &reader->lp->rows.list.items[*index];
    if (*index == NO_QUANTITY)
        model_reader_locate_error(reader, position);
    else
        source_set_error(reader->file, position, reader->error, "duplicate row name '%.*s'",
                         SPAN_ARGUMENTS(name));
    return NULL;
}
