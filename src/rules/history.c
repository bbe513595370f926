#include "rules/history.h"

static uint32_t get_min_score(const uint32_t *scores, pdist_set candidates)
{
    uint32_t min_score = UINT32_MAX;
    PDIST_FOR_EACH (variable, candidates)
        min_score = scores[variable] < min_score ? scores[variable] : min_score;
    return min_score;
}

static pdist_set select_lowest_scoring(const uint32_t *scores, pdist_set candidates)
{
    const uint32_t min_score = get_min_score(scores, candidates);
    pdist_set result = candidates;
    PDIST_FOR_EACH (variable, candidates)
        if (scores[variable] > min_score)
            result = pdist_set_without(result, variable);
    return result;
}

pdist_basis history_run_rule(pdist_run *run, pdist_basis d, pdist_set fixed,
                             history_update_t *update, history_ties_t ties)
{
    const size_t size = (pdist_last_variable(run) + 1) * sizeof(uint32_t);
    uint32_t *scores = pdist_is_terminal(run, d, fixed) ? NULL : pdist_scratch(run, size);
    if (!scores) /* clear the tag, so that runs ending at one basis share an outcome */
        return pdist_remember(run, d, NULL, 0);
    pdist_recall(run, d, scores, size);
    const pdist_set best = select_lowest_scoring(scores, pdist_improving_columns(run, d, fixed));
    const pdist_var e = ties == TIES_UNIFORM && pdist_set_size(best) > 1 ? pdist_choose(run, best)
                                                                         : pdist_set_next(best, 0);
    const pdist_step step = {pdist_leaving(run, d, e), e};
    d = pdist_pivot(run, d, e);
    const pdist_set columns = pdist_open_columns(run, d, fixed);
    const pdist_set variables = pdist_set_union(columns, pdist_rows(run, d));
    if (pdist_is_abandoned(run))
        return d;
    update((history_t){scores, variables, columns}, step);
    return pdist_call(run, pdist_remember(run, d, scores, size), fixed);
}

void history_normalize_scores(history_t history, pdist_set candidates)
{
    const uint32_t min_score = get_min_score(history.scores, candidates);
    PDIST_FOR_EACH (variable, candidates)
        history.scores[variable] -= min_score;
}

void history_promote_variable(history_t history, pdist_set candidates, pdist_var variable)
{
    const pdist_set others = pdist_set_without(candidates, variable);
    const uint32_t old_score = history.scores[variable];
    bool leaves_gap = true;
    PDIST_FOR_EACH (other, others)
        leaves_gap &= history.scores[other] != old_score;
    uint32_t rank_count = 0;
    PDIST_FOR_EACH (other, others) {
        history.scores[other] -= leaves_gap && history.scores[other] > old_score;
        rank_count = history.scores[other] < rank_count ? rank_count : history.scores[other] + 1;
    }
    history.scores[variable] = rank_count;
}
