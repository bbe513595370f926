/* The state, warnings and errors that the readers of model formats share. */
#ifndef IO_MODEL_MODEL_READER_H
#define IO_MODEL_MODEL_READER_H

#include "base/spelling.h"
#include "io/model/writer.h"
#include "io/scan/text.h"
#include "lp/program.h"

/* The input, output and warning state of a format reader. */
typedef struct {
    const text_source_t *file;
    lp_model_t *lp;
    buffer_t warnings;      /* one warning per line */
    uint32_t warning_mask;  /* one bit per reader_warning_kind_t already emitted */
    uint32_t skipped_count; /* the number of skipped text fragments */
    /* the minimum magnitude of an infinite bound; 0 for no threshold; NULL for the default rule */
    mpq_srcptr infinity;
    writer_conventions_t writer; /* .lp and MPS only */
    speller_t *speller;          /* may be NULL */
    span_t start; /* .ine only: the numbers after "startingcobasis", or {NULL, NULL} */
    VECTOR(span_t)
    late_columns; /* columns that first occur in a bound or a declaration; in `lp->arena` */
    pdist_error *error;
} model_reader_t;

#define MODEL_READER_FAIL(reader, position, ...)                                                   \
    SOURCE_FAIL((reader)->file, position, (reader)->error, __VA_ARGS__)
/* Appends one line to `reader->warnings`, formatted as by printf. */
#define MODEL_READER_WARN(reader, ...)                                                             \
    (buffer_printf(&(reader)->warnings, __VA_ARGS__), buffer_add_char(&(reader)->warnings, '\n'))

/* Warnings that are emitted only for their first occurrence. */
typedef enum {
    WARN_INFINITE_ROW,
    WARN_INFINITE_NUMBER,
    WARN_BINARY_BOUND,
    WARN_SHARED_LINE,
    WARN_UNUSED_COLUMN,
    WARN_ABSORBING_STATE,
    WARN_SCALED_PROBABILITIES,
    WARN_INCOMPLETE_PROBABILITIES,
    WARN_SEQUENCE_NUMBER,
    WARN_UNUSED_ROW,
    WARN_UNUSED_VALUE,
    WARN_TEXT_AFTER_END
} reader_warning_kind_t;

/* Marks the warning `kind` as emitted. Returns true if it was not marked before. */
bool model_reader_mark_warning(model_reader_t *reader, reader_warning_kind_t kind);
/* Adds a warning of the quoted `text` followed by `description`, unless one of `kind` was already
 * emitted. */
void model_reader_warn_once(model_reader_t *reader, reader_warning_kind_t kind, span_t text,
                            const char *description);
/* Sets the location of `reader->error` to `position` if it is an input error. Always returns
 * false. */
bool model_reader_locate_error(model_reader_t *reader, const char *position);
/* Returns the column `name`, adding it if it is new, and sets `*index`. Returns NULL, with a
 * located error, on failure. */
quantity_t *model_reader_find_or_add_column(model_reader_t *reader, uint32_t *index, span_t name);
/* Adds and returns the row `name`, and sets `*index`. Returns NULL, with an error at `position`, if
 * the name is a duplicate or the row cannot be added. */
quantity_t *model_reader_add_row(model_reader_t *reader, uint32_t *index, span_t name,
                                 const char *position);
/* Returns the column `name` of a bound or a declaration, and sets `*index`. A new column gets a
 * warning and is added to `reader->late_columns`. Returns NULL on failure. */
quantity_t *model_reader_declare_column(model_reader_t *reader, uint32_t *index, span_t name);
/* Returns false if a name in `reader->late_columns` differs only in case from that of an earlier
 * column. */
bool model_reader_check_late_columns(model_reader_t *reader);
bool model_reader_has_column(const model_reader_t *reader, span_t name);
/* Warns that integer declarations are ignored. */
void model_reader_warn_relaxation(model_reader_t *reader);
/* Warns that `text` was skipped. Only the first MAX_SKIP_WARNINGS fragments are reported
 * individually. */
void model_reader_warn_skipped_text(model_reader_t *reader, span_t text, const char *description);
/* Warns that `line` was skipped as a title. */
void model_reader_warn_title(model_reader_t *reader, span_t line);

#endif
