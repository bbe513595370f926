/* Determines which bounds of an .lp or MPS file are infinite. See docs/formats.md. */
#ifndef IO_MODEL_INFINITY_H
#define IO_MODEL_INFINITY_H

#include "io/model/model_reader.h"

/* Parses `text` into `threshold`: a positive number, or 0 for "none". Returns false for any other
 * text. */
bool infinity_parse_threshold(mpq_t threshold, span_t text, pdist_error *error);

/* Returns 1 or -1 if `token` is "inf" or "infinity", case-insensitive and optionally signed;
 * otherwise returns 0. */
int infinity_parse_sign(span_t token);

/* A bound, range or right-hand side as written in the file. */
typedef struct {
    span_t token;
    mpq_srcptr value; /* NULL if `token` is an infinity keyword */
    const char *quantity_name;
    bool is_row_bound;
    bool is_relaxing; /* increasing its magnitude can only enlarge the feasible set */
} bound_literal_t;

/* Sets `*is_infinite` for `bound`, and may add a warning if it is true. Returns false if `bound` is
 * an infinity keyword that is not relaxing, or if it may be either a number or infinity. */
bool bound_check_infinite(bool *is_infinite, model_reader_t *reader, const bound_literal_t *bound);

/* Returns whether a bound on `side` with `sign` is relaxed by increasing its magnitude. */
static inline bool is_relaxing_sign(bound_side_t side, int sign)
{
    return side == BOUND_LOWER ? sign < 0 : sign > 0;
}

#endif
