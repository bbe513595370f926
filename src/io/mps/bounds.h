/* Converts the RHS, RANGES and BOUNDS sections of an MPS file to row and column bounds. */
#ifndef IO_MPS_BOUNDS_H
#define IO_MPS_BOUNDS_H

#include "io/model/model_reader.h"

/* A right-hand side or a range. */
typedef struct {
    span_t token; /* {NULL, NULL} if absent */
    mpq_t value;  /* 1 or -1 if `token` is an infinity keyword */
} row_value_t;

typedef struct {
    char type; /* N, L, G or E */
    row_value_t rhs;
    row_value_t range;
} row_bounds_t;

typedef struct {
    bool is_integer;
    bool has_bounds;
    bool has_lower_bound;       /* the lower bound is explicit */
    const char *negative_upper; /* the position of a negative upper bound, or NULL */
    const char *position;       /* of its last record in COLUMNS */
} column_data_t;

typedef enum {
    BOUND_ACTION_KEEP,
    BOUND_ACTION_SET,
    BOUND_ACTION_REMOVE,
    BOUND_ACTION_BINARY /* lower bound 0, upper bound 1 */
} bound_action_t;

typedef struct {
    const char *name;
    bound_action_t actions[2];
    bool is_integer;
} bound_type_t;

/* Returns the bound type `name`, or NULL if it is unknown. */
const bound_type_t *mps_find_bound_type(span_t name);
/* Parses `token` into `value`. If `may_be_infinite`, an infinity keyword yields its sign. Returns
 * false if `token` is not a number. */
bool mps_read_value(mpq_t value, model_reader_t *reader, span_t token, bool may_be_infinite);
/* Returns whether `token` is a placeholder that MPS writers emit for the bound types without a
 * value: FR, MI, PL and BV. */
bool mps_is_placeholder(mpq_t scratch, span_t token, const bound_type_t *type);

/* Applies a bound of `type` with the value `token` to `column`, and updates `data`. Returns false
 * if `token` is invalid. */
bool mps_set_column_bounds(quantity_t *column, column_data_t *data, mpq_t scratch,
                           model_reader_t *reader, const bound_type_t *type, span_t token);
/* Sets the bounds of `quantity` from the right-hand side and range in `row`. Returns false if one
 * is ambiguous or an invalid infinity. */
bool mps_set_row_bounds(quantity_t *quantity, mpq_t scratch, model_reader_t *reader,
                        const row_bounds_t *row);
/* Returns false if one of `columns` has a default bound that differs between solvers. If
 * `keeps_zero_lower_bound` is true, the defaults are those of lp_solve: always 0 and infinity. */
bool mps_finish_columns(model_reader_t *reader, const column_data_t *columns,
                        bool keeps_zero_lower_bound);

#endif
