/* Splits an .mdp file into rows and fields, with the separators of the .dic format. */
#ifndef IO_MDP_FIELDS_H
#define IO_MDP_FIELDS_H

#include "io/scan/grid.h"

/* A read position in the file. Initialize `remainder` to the text. */
typedef struct {
    span_t remainder;
    span_t line; /* the unread part of the current line */
} row_cursor_t;

enum {
    MDP_MAX_SUCCESSORS = 65000, /* per action; far above the maximum state count */
    MDP_FIELD_COUNT_LIMIT = 2 * MDP_MAX_SUCCESSORS + 4
};

typedef struct {
    span_t text;
    size_t field_count;      /* capped at MDP_FIELD_COUNT_LIMIT */
    const char *empty_field; /* the first empty field between two others, or NULL */
    cell_cursor_t cells;
    bool has_decimal_commas;
    bool preserves_spaces; /* a field may contain spaces, as in CSV */
    bool has_open_bracket; /* a field already read has an unclosed bracket */
} mdp_row_t;

/* Returns a row positioned at the first field of `text`. If `preserves_spaces` is true, spaces do
 * not separate fields. */
mdp_row_t mdp_create_row(span_t text, bool preserves_spaces);
/* Reads the next nonempty `row`. Returns false at the end of the file. */
bool mdp_read_row(row_cursor_t *cursor, mdp_row_t *row);
/* Consumes the next `field` of `row`, without enclosing quotes and including any subscript, as in
 * s[1] or (0,1). Returns false if there is none. */
bool mdp_read_field(mdp_row_t *row, span_t *field);
/* Returns the field at zero-based `index` of an unread `row`, or an empty span if there is none. */
span_t mdp_get_field(mdp_row_t row, size_t index);
/* Returns the number of empty fields at the start of `row`. */
size_t mdp_count_leading_empty_fields(const mdp_row_t *row);
/* Parses `field` of `row` into `value`. Returns false and sets `error` if it is not a number. */
bool mdp_read_number(mpq_t value, const text_source_t *file, const mdp_row_t *row, span_t field,
                     pdist_error *error);

#endif
