/* The partial order is a chain of previously selected variables and, for each other variable, the
 * number of chain elements that precede it. The p-th chain element has rank 2p - 1, and a variable
 * that follows g of them has rank 2g.
 *
 * These constraints form a tree whose linear extensions are equally likely, so each sibling comes
 * first with probability proportional to the size of its subtree. */
#include "rules/random_order.h"

typedef struct {
    uint32_t *ranks;
    pdist_var last_variable;
} partial_order_t;

/* Returns the members of `set` that have the least rank, and sets `*min_rank` to it. */
static pdist_set select_min_rank(uint32_t *min_rank, pdist_run *run, partial_order_t order,
                                 pdist_set set)
{
    const pdist_set empty = pdist_empty_set(run);
    pdist_set result = empty;
    *min_rank = UINT32_MAX;
    PDIST_FOR_EACH (variable, set) {
        const uint32_t rank = order.ranks[variable];
        if (rank <= *min_rank) {
            result = pdist_set_with(rank < *min_rank ? empty : result, variable);
            *min_rank = rank;
        }
    }
    return result;
}

/* Samples which comes first: one of `candidates`, which have the even `rank`, or the next chain
 * element. Updates the ranks accordingly. */
static void refine_order(pdist_run *run, partial_order_t order, pdist_set candidates, uint32_t rank)
{
    uint64_t subtree_sizes[2] = {pdist_set_size(candidates), 0};
    for (pdist_var variable = 0; variable <= order.last_variable; variable++)
        subtree_sizes[1] += order.ranks[variable] > rank;
    pdist_var selected = pdist_choose_weighted(run, subtree_sizes, 2) == 0
                             ? pdist_choose(run, candidates)
                             : PDIST_NO_VAR;
    for (pdist_var variable = 0; selected != PDIST_NO_VAR && variable <= order.last_variable;
         variable++)
        order.ranks[variable] += order.ranks[variable] > rank ? 2 : 0;
    PDIST_FOR_EACH (variable, candidates)
        order.ranks[variable] += variable == selected ? 1 : 2;
}

pdist_var random_order_select_first(pdist_run *run, pdist_basis *d, pdist_set set)
{
    if (pdist_set_size(set) <= 1)
        return pdist_set_next(set, 0);
    partial_order_t order = {.last_variable = pdist_last_variable(run)};
    size_t size = (order.last_variable + 1) * sizeof *order.ranks;
    order.ranks = pdist_scratch(run, size);
    if (!order.ranks)
        return PDIST_NO_VAR;
    pdist_recall(run, *d, order.ranks, size);
    uint32_t rank;
    pdist_set candidates = select_min_rank(&rank, run, order, set);
    while (rank % 2 == 0 && !pdist_is_abandoned(run)) {
        refine_order(run, order, candidates, rank);
        candidates = select_min_rank(&rank, run, order, set);
    }
    *d = pdist_remember(run, *d, order.ranks, size);
    return pdist_set_next(candidates, 0);
}
