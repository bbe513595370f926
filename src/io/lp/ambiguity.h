/* Detects text that is valid in the LP format but has a different meaning as an algebraic
 * expression. */
#ifndef IO_LP_AMBIGUITY_H
#define IO_LP_AMBIGUITY_H

#include "io/lp/tokens.h"
#include "io/model/model_reader.h"

/* Returns whether `text`, from the token `sense`, has the layout of lp_write: each term has a sign
 * and a separate coefficient, no number has an exponent, and no relation is <=. The names in such a
 * file are unambiguous. */
bool lp_has_writer_layout(token_t sense, span_t text);

/* Returns false if the variable `name` can also be parsed as an expression, such as "(x" or "x/2".
 */
bool lp_check_name(model_reader_t *reader, span_t name);

/* Returns false if a name or number from `first_token` on can also be parsed in terms of the
 * columns of `reader->lp`, such as "x,y" if x exists, or "3e1" if e1 exists. Call it after all
 * columns are added. `bounds_begin` is the start of the Bounds section, or the end of the text. */
bool lp_check_tokens(model_reader_t *reader, token_t first_token, const char *bounds_begin);

/* Returns false if the constant `number` of a row can also be parsed as a term, such as "3e1". */
bool lp_check_constant(model_reader_t *reader, span_t number);

/* Returns false if `title` can also be parsed as an objective or a constraint on the columns of
 * `reader->lp`. */
bool lp_check_title(model_reader_t *reader, span_t title);

#endif
