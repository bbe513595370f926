/* Validates random choices and forwards them to the engine. */
#include "engine/rule/run.h"

pdist_var pdist_choose(pdist_run *run, pdist_set set)
{
    if (!run_validate_action(run, run->top_frame->call->basis))
        return PDIST_NO_VAR;
    uint32_t count = set_get_size(set);
    if (count == 0) {
        run_report_error(run, "chooses from an empty set");
        return PDIST_NO_VAR;
    }
    return set_select_member(set,
                             run->hooks->choose(run, &(choice_event_t){count, NULL, count, &set}));
}

uint32_t pdist_choose_weighted(pdist_run *run, const uint64_t *weights, uint32_t count)
{
    if (!run_validate_action(run, run->top_frame->call->basis) ||
        !VECTOR_RESERVE(run->arena, run->weights, count))
        return 0;
    choice_event_t event = {.weights = run->weights.items};
    bool has_overflow = false;
    for (uint32_t i = 0; i < count; i++) {
        if (weights[i])
            run->weights.items[event.count++] = weights[i];
        has_overflow |= __builtin_add_overflow(event.total, weights[i], &event.total);
    }
    if (has_overflow || event.count == 0) {
        run_report_error(run, "chooses with weights whose sum %s",
                         has_overflow ? "exceeds 2^64 - 1" : "is zero");
        return 0;
    }
    uint32_t rank = event.count > 1 ? run->hooks->choose(run, &event) : 0;
    uint32_t index = 0;
    while (!weights[index] || rank-- > 0)
        index++;
    return index;
}
