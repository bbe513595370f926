/* The symbolic boxes of Finschi's thesis, section 2.3. Each starting column x_k has an upper bound:
 * L^k in the lexicographic box, lambda in the lambda-box. The tag of a basis is the set of nonbasic
 * variables at their upper bounds. */
#ifndef RULES_BOX_H
#define RULES_BOX_H

#include <pdist/rule.h>

typedef enum {
    BELOW_ZERO = -1,
    WITHIN_BOUNDS,
    ABOVE_BOX
} violation_t;

pdist_set box_get_upper(pdist_run *run, pdist_basis d);
pdist_basis box_set_upper(pdist_run *run, pdist_basis d, pdist_set upper);

/* Returns true if (z, x_1, ..., x_d) increases lexicographically with `column` (Theorem 3.12). */
bool box_is_column_ascending(pdist_run *run, pdist_basis d, pdist_var column);
/* Returns `d` with each open column at the better of its bounds. */
pdist_basis box_select_best_corner(pdist_run *run, pdist_basis d, pdist_set fixed);
/* Pivots on (`row`, `column`), making `row` nonbasic at the violated bound `side`. */
pdist_basis box_exchange_row(pdist_run *run, pdist_basis d, pdist_var row, pdist_var column,
                             violation_t side);

/* Returns the bound of the lexicographic box that `row` violates, or WITHIN_BOUNDS. Counts one
 * violation test. */
violation_t box_test_row(pdist_run *run, pdist_basis d, pdist_var row);

#endif
