#include "analysis/compare/top_table.h"

#include "base/parallel.h"

#include <stdlib.h>

typedef struct {
    top_column_t *columns;
    sequence_list_t *sequence_lists;
    size_t column_count;
    size_t top_count;
} top_task_t;

static void find_top_sequences(void *user_data, size_t index)
{
    const top_task_t *task = user_data;
    top_column_t *column = &task->columns[index];
    if (!column->workspace)
        return;
    candidate_list_init(&column->candidates, column->workspace);
    column->quality =
        most_probable_find_sequences(&column->candidates, task->top_count, column->limits);
    candidate_list_export_sequences(&task->sequence_lists[index], &column->candidates);
}

static void add_other_rules_sequences(void *user_data, size_t index)
{
    const top_task_t *task = user_data;
    candidate_list_t *candidates = &task->columns[index].candidates;
    for (const sequence_list_t *other_list = task->sequence_lists;
         candidates->workspace && other_list < task->sequence_lists + task->column_count;
         other_list++)
        for (size_t i = 0; other_list->probabilities && i < other_list->probabilities->count; i++)
            candidate_list_add_sequence(
                candidates, sequences_import(&candidates->store, &other_list->store,
                                             series_get_keys(other_list->probabilities)[i]));
}

void top_table_build(joint_table_t *table, top_column_t *columns, size_t column_count,
                     size_t top_count, uint32_t thread_count, context_t *context)
{
    top_task_t task = {columns,
                       allocate_zeroed(column_count, sizeof(sequence_list_t), &context->error),
                       column_count, top_count};
    if (!task.sequence_lists)
        return;
    parallel_for(column_count, thread_count, find_top_sequences, &task);
    parallel_for(column_count, thread_count, add_other_rules_sequences, &task);
    for (size_t k = 0; k < column_count; k++) {
        arena_clear(&task.sequence_lists[k].store.arena);
        if (columns[k].workspace)
            candidate_list_export_sequences(&task.sequence_lists[k], &columns[k].candidates);
        candidate_list_clear(&columns[k].candidates);
    }
    joint_table_build(table, task.sequence_lists, column_count, context);
    for (size_t k = 0; k < column_count; k++)
        arena_clear(&task.sequence_lists[k].store.arena);
    free(task.sequence_lists);
}
