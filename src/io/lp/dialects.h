/* Dialects of the .lp format. Each reject_ function sets an error and returns false if it detects
 * its construct, and returns true otherwise. */
#ifndef IO_LP_DIALECTS_H
#define IO_LP_DIALECTS_H

#include "io/lp/tokens.h"
#include "io/model/model_reader.h"

/* Rejects a file in the native format of lp_solve. */
bool reject_lp_solve_format(model_reader_t *reader);
/* Rejects a multi-objective section that starts at `first_token`. */
bool reject_multiple_objectives(model_reader_t *reader, token_t first_token);
/* Rejects `header` if it opens an unsupported Gurobi section. `header` must not be a known
 * variable. */
bool reject_gurobi_section(model_reader_t *reader, token_t header);
/* Rejects any name from `first_token` on that the tokenizer splits inside its brackets, such as
 * ship[New-York] at the minus sign. */
bool reject_split_names(model_reader_t *reader, token_t first_token);

/* Sets the objective constant from GLPK's comment "\* constant term = 5 *\", if there is one.
 * Returns false if its number is invalid, or if the objective already has a constant. */
bool read_glpk_constant(model_reader_t *reader);

/* Returns 1 if `c` opens a bracket, -1 if it closes one, and otherwise 0. */
int get_bracket_depth_delta(char c);
/* Returns the first unclosed bracket in `name`, or NULL. */
const char *find_unclosed_bracket(span_t name);

/* Advances `first_token` past QSopt's "Problem" and the name on the same or the next line, if the
 * objective sense follows them. Returns whether it did. */
bool skip_qsopt_header(model_reader_t *reader, token_t *first_token);

#endif
