#include "rules/signs.h"

pdist_set select_rows_by_sign(pdist_run *run, pdist_basis d, pdist_var column, int sign)
{
    pdist_set rows = pdist_rows(run, d), result = pdist_empty_set(run);
    PDIST_FOR_EACH (row, rows)
        if (pdist_entry_sign(run, d, row, column) == sign)
            result = pdist_set_with(result, row);
    return result;
}

pdist_set select_columns_by_sign(pdist_run *run, pdist_basis d, pdist_var row, int sign)
{
    pdist_set result = pdist_empty_set(run), columns = pdist_open_columns(run, d, result);
    PDIST_FOR_EACH (column, columns)
        if (pdist_entry_sign(run, d, row, column) == sign)
            result = pdist_set_with(result, column);
    return result;
}
