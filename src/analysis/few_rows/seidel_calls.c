#include "analysis/few_rows/seidel_calls.h"

const basis_record_t *seidel_calls_find_start(recursion_t *recursion, const basis_record_t *start,
                                              const basis_record_t *neighbor, pdist_var row)
{
    basis_table_t *table = recursion->cursor.table;
    const bool is_at_upper = bitset_has(neighbor->basic + table->width, row);
    const uint64_t key = (uint64_t)start->index << 32 | row << 1 | is_at_upper;
    const uint32_t *cached = state_cache_find(&recursion->inner_starts, &key);
    if (cached)
        return basis_table_get(table, *cached);
    const basis_record_t *inner_start =
        basis_cursor_fix_row(&recursion->cursor, start, row, is_at_upper);
    uint32_t *index =
        inner_start ? state_cache_add(&recursion->inner_starts, &key, sizeof *index) : NULL;
    if (index)
        *index = inner_start->index;
    return inner_start;
}

/* A base case is one round. Since it is feasible, it pivots once if a marked row is violated at
 * `corner`, and otherwise not at all. With the pivot that starts it, that is 2 minus the
 * probability that no violated row is marked.
 *
 * The violated rows need not be added to the caller's relevant variables. They matter only if
 * `corner` satisfies the rows that are always present, and then it is a basis of the caller's
 * search. */
void seidel_calls_add_base_case(integral_t *sum, const recursion_t *recursion,
                                const basis_record_t *corner, const uint64_t *rows,
                                const uint64_t *undecided, exponents_t exponents)
{
    const size_t width = recursion->cursor.table->width;
    integral_add_constant(sum, exponents, recursion->options.counts_rounds ? 1 : 2);
    if (recursion->options.counts_rounds || bitset_count_common(corner->improving, rows, width))
        return;
    exponents.late += bitset_count_common(corner->improving, undecided, width);
    exponents.absent += bitset_count_common(corner->improving, rows + width, width);
    integral_add_constant(sum, exponents, -1);
}
