#include "analysis/sequences/list_rule.h"

#include "analysis/sequences/list_rule_common.h"

enum {
    SPLITTING_MAX_PIVOTS = 2000 /* bounds the recursion depth */
};

/* Returns `path` without its leading forced pivots. A pivot in the only improving column, whose
 * leaving variable is never improving, preserves the uniform order of the list. */
static sign_path_t skip_forced_pivots(sign_path_t path)
{
    for (; path.length; path.length--, path.entering++, path.improving += path.column_count) {
        size_t improving_count = 0;
        for (size_t j = 0; j < path.column_count; j++)
            improving_count += path.improving[j];
        for (size_t time = 1; time < path.length; time++)
            improving_count += path.improving[time * path.column_count + *path.entering];
        if (improving_count > 1)
            break;
    }
    return path;
}

/* The block algorithm is exponential in the number of columns that become improving, and the
 * splitting algorithm in the number of improving columns that never enter. Columns that are never
 * improving are removed for both. */
bool list_rule_compute_probability(mpq_t probability, const sign_path_t *full_path, arena_t *arena,
                                   uint64_t *remaining_steps)
{
    const sign_path_t suffix = skip_forced_pivots(*full_path), *path = &suffix;
    const size_t column_count = path->column_count, length = path->length;
    uint32_t *retained_columns =
        arena_alloc_array(arena, (column_count + 1) * sizeof *retained_columns);
    uint32_t *entering = arena_alloc_array(arena, (length + 1) * sizeof *entering);
    bool *improving = arena_alloc_array(arena, length * column_count + 1);
    if (context_has_error(arena->context))
        return false;
    uint32_t retained_count = 0, newly_improving_count = 0, nonentering_count = 0;
    for (uint32_t j = 0; j < column_count; j++) {
        bool is_ever_improving = false, becomes_improving = false, is_entering = false;
        for (size_t time = 0; time < length; time++) {
            const bool *sign = &path->improving[time * column_count + j];
            is_ever_improving |= *sign;
            becomes_improving |= time && *sign && !*(sign - column_count);
            is_entering |= path->entering[time] == j;
            entering[time] = path->entering[time] == j ? retained_count : entering[time];
        }
        newly_improving_count += becomes_improving;
        nonentering_count += is_ever_improving && !is_entering;
        retained_columns[retained_count] = j;
        retained_count += is_ever_improving;
    }
    for (size_t k = 0; k < length * retained_count; k++)
        improving[k] = path->improving[k / retained_count * column_count +
                                       retained_columns[k % retained_count]];
    const sign_path_t reduced_path = {path->is_kalai, retained_count, path->length, entering,
                                      improving};
    const bool uses_splitting = nonentering_count < newly_improving_count &&
                                retained_count <= SPLITTING_MAX_COLUMNS &&
                                length <= SPLITTING_MAX_PIVOTS;
    return (uses_splitting ? list_rule_compute_by_splitting : list_rule_compute_by_blocks)(
        probability, &reduced_path, arena, remaining_steps);
}
