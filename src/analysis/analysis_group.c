#include "analysis/analysis_group.h"

#include <stdlib.h>

static bool add_to_group(analysis_group_t *group, const pdist_analysis *analysis,
                         context_t *context)
{
    if (!analysis_validate(analysis, &context->error))
        return false;
    size_t index = group->count++, start_index = 0;
    pdist_analysis *copy = &group->analyses[index];
    *copy = *analysis;
    if (copy->program != group->analyses->program)
        return FAIL(&context->error, PDIST_ERROR_INPUT, "the analyses must have the same program");
    while (!starts_are_equal(&group->analyses[start_index], copy))
        start_index++;
    copy->shared_budget = context->budget;
    copy->shared_start = &group->starts[start_index];
    return start_index < index || start_find(&group->starts[index], copy, context);
}

bool analysis_group_init(analysis_group_t *group, const pdist_analysis *const *analyses,
                         size_t count, pdist_error *error)
{
    *group = (analysis_group_t){0};
    context_t context;
    context_init(&context, analysis_get_budget(analyses[0], &group->local_budget));
    group->analyses = allocate_zeroed(count, sizeof *group->analyses, &context.error);
    group->starts = allocate_zeroed(count, sizeof *group->starts, &context.error);
    for (size_t i = 0; i < count && !context_has_error(&context); i++)
        add_to_group(group, analyses[i], &context);
    return context_finish(&context, error);
}

void analysis_group_clear(analysis_group_t *group)
{
    for (size_t i = 0; i < group->count; i++)
        start_clear(&group->starts[i]);
    free(group->starts);
    free(group->analyses);
}
