/* The header row of a transition table, which names its columns. */
#ifndef IO_MDP_HEADER_H
#define IO_MDP_HEADER_H

#include "io/mdp/fields.h"

/* The columns, in the default order that applies without a header. */
typedef enum {
    COLUMN_STATE,
    COLUMN_ACTION,
    COLUMN_REWARD,
    COLUMN_NEXT_STATE,
    COLUMN_PROBABILITY,
    COLUMN_COMMENT,
    MDP_COLUMN_COUNT
} mdp_column_t;

/* A zero-initialized value means that there is no header. */
typedef struct {
    span_t text;
    size_t column_count;
    size_t unnamed_column_count;           /* leading columns without a name */
    size_t column_index[MDP_COLUMN_COUNT]; /* one-based; 0 if the column is absent */
    span_t first_invalid_name; /* the first unknown or duplicate column name, or {NULL, NULL} */
    bool has_unknown_column;
    bool is_delimited;     /* separated by commas, semicolons or tabs */
    bool has_costs;        /* the reward column is named as a cost */
    bool has_custom_order; /* if false, rows are parsed in the default column order */
} mdp_header_t;

/* Parses `row` into `header` and returns whether it is a header. Unless `is_after_sense`, the test
 * is stricter, since the row could be a title. */
bool mdp_header_parse(mdp_header_t *header, mdp_row_t row, bool is_after_sense);
/* Returns false if `header` has invalid columns or lacks required ones. Unless `has_sense`, every
 * column name must be known, since the file may be for another tool. */
bool mdp_header_validate(const mdp_header_t *header, bool has_sense, const text_source_t *file,
                         pdist_error *error);
/* Returns whether the content of `file` is a transition table, for format detection. */
bool mdp_matches_content(const text_source_t *file);

/* Returns the data row `text`, positioned after any unnamed leading fields such as a row number. */
mdp_row_t mdp_create_action_row(const mdp_header_t *header, span_t text);
/* Returns whether `row` has one field per column of `header`. A final comment field is optional. */
bool mdp_header_matches_row(const mdp_header_t *header, const mdp_row_t *row);
/* Returns the field of `row` in `column`, or an empty span if there is none. */
span_t mdp_get_column_field(const mdp_header_t *header, const mdp_row_t *row, mdp_column_t column);

#endif
