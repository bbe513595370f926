#include "rules/box.h"

pdist_set box_get_upper(pdist_run *run, pdist_basis d)
{
    pdist_set upper = pdist_empty_set(run);
    pdist_recall(run, d, &upper, sizeof upper);
    return upper;
}

pdist_basis box_set_upper(pdist_run *run, pdist_basis d, pdist_set upper)
{
    return pdist_remember(run, d, &upper, sizeof upper);
}

bool box_is_column_ascending(pdist_run *run, pdist_basis d, pdist_var column)
{
    int sign = pdist_entry_sign(run, d, PDIST_OBJECTIVE, column);
    pdist_set starting_columns = pdist_starting_columns(run), rows = pdist_rows(run, d);
    PDIST_FOR_EACH (t, starting_columns)
        if (sign == 0)
            sign = pdist_set_has(rows, t) ? pdist_entry_sign(run, d, t, column) : t == column;
    return sign > 0;
}

pdist_basis box_select_best_corner(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    pdist_set upper = pdist_set_intersection(box_get_upper(run, d), fixed);
    pdist_set open = pdist_open_columns(run, d, fixed);
    PDIST_FOR_EACH (column, open)
        if (box_is_column_ascending(run, d, column))
            upper = pdist_set_with(upper, column);
    return box_set_upper(run, d, upper);
}

pdist_basis box_exchange_row(pdist_run *run, pdist_basis d, pdist_var row, pdist_var column,
                             violation_t side)
{
    pdist_set upper = pdist_set_without(box_get_upper(run, d), column);
    d = pdist_conclude(pdist_exchange(run, d, row, column), PDIST_UNDECIDED);
    return box_set_upper(run, d, side == ABOVE_BOX ? pdist_set_with(upper, row) : upper);
}

/* The highest power of L with a nonzero coefficient determines the sign. */
violation_t box_test_row(pdist_run *run, pdist_basis d, pdist_var row)
{
    pdist_count(run, PDIST_EVENT_VIOLATION_TEST, 1);
    int sign = pdist_entry_sign(run, d, row, PDIST_CONSTANT);
    pdist_var power = 0;
    pdist_set upper = box_get_upper(run, d);
    PDIST_FOR_EACH (k, upper) {
        int coefficient = pdist_entry_sign(run, d, row, k);
        if (coefficient != 0) {
            sign = coefficient;
            power = k;
        }
    }
    if (sign < 0)
        return BELOW_ZERO;
    return power > row && pdist_set_has(pdist_starting_columns(run), row) ? ABOVE_BOX
                                                                          : WITHIN_BOUNDS;
}
