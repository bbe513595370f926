#include "rules/rules.h"

enum {
    MAX_WEIGHTED_STATES = 63 /* The subset count of more states overflows 64 bits. */
};

/* Returns one improving action per improvable state. */
static pdist_set select_representatives(pdist_run *run, pdist_set improving)
{
    pdist_set result = pdist_empty_set(run);
    while (!pdist_set_is_empty(improving) && !pdist_is_abandoned(run)) {
        pdist_var first = pdist_set_next(improving, 0);
        result = pdist_set_with(result, first);
        improving = pdist_set_minus(improving, pdist_same_state(run, improving, first));
    }
    return result;
}

/* Draws whether the next state is in a uniform subset of itself and `remaining_count` other states,
 * conditioned on a nonempty subset if `is_nonempty`. */
static bool draw_inclusion(pdist_run *run, uint32_t remaining_count, bool is_nonempty)
{
    const uint64_t subset_count = is_nonempty ? UINT64_C(1) << remaining_count : 1;
    return pdist_choose_weighted(run, (const uint64_t[]){subset_count - is_nonempty, subset_count},
                                 2) == 1;
}

static pdist_basis run_random_subset(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    const pdist_set improving = pdist_improving_columns(run, d, fixed);
    const pdist_set states = select_representatives(run, improving);
    pdist_set switches = pdist_empty_set(run);
    uint32_t remaining_count = pdist_set_size(states);
    const bool uses_weights = remaining_count <= MAX_WEIGHTED_STATES;
    PDIST_FOR_EACH (state, states)
        if (draw_inclusion(run, --remaining_count, uses_weights && pdist_set_is_empty(switches)))
            switches = pdist_set_with(switches,
                                      pdist_choose(run, pdist_same_state(run, improving, state)));
    if (pdist_set_is_empty(switches))
        return pdist_repeat(run);
    return pdist_call(run, pdist_jump(run, d, switches), fixed);
}

const pdist_rule rule_random_subset = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_JUMPS,
    .name = "random-subset",
    .summary = "switch a uniform nonempty subset of the improvable states, each uniformly",
    .body = run_random_subset,
};
