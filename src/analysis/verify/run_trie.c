#include "analysis/verify/run_trie.h"

bool run_trie_init(run_trie_t *trie, arena_t *arena)
{
    *trie = (run_trie_t){0};
    intern_init(&trie->edges, arena);
    return VECTOR_PUSH(arena, trie->nodes) != NULL;
}

/* Returns the child of `parent` for `step`, which is created if it is new, or 0 on failure. */
static uint32_t find_or_add_child(run_trie_t *trie, uint32_t parent, pdist_step step, uint64_t line)
{
    const uint32_t key[] = {parent, step.leaving, step.entering},
                   id = intern_add_key(&trie->edges, key, sizeof key);
    if (id == INTERN_NONE)
        return 0;
    if (id + 1 < trie->nodes.count)
        return id + 1;
    trie_node_t *child = VECTOR_PUSH(trie->edges.arena, trie->nodes);
    if (!child)
        return 0;
    trie_node_t *parent_node = &trie->nodes.items[parent];
    *child = (trie_node_t){.parent = parent,
                           .step = step,
                           .length = parent_node->length + 1,
                           .next_sibling = parent_node->first_child,
                           .first_line = line};
    return parent_node->first_child = id + 1;
}

bool run_trie_add_run(run_trie_t *trie, pivot_prefix_t run, uint64_t line)
{
    trie->nodes.items[0].run_count++;
    for (uint32_t time = 0, node = 0; time <= run.length; time++) {
        node = find_or_add_child(trie, node, time < run.length ? run.steps[time] : NO_STEP, line);
        if (!node)
            return false;
        trie->nodes.items[node].run_count++;
    }
    return context_poll(trie->edges.arena->context, run.length + 1);
}

uint64_t run_trie_count_continuations(uint32_t *child, const run_trie_t *trie, uint32_t node,
                                      pdist_step step)
{
    const uint32_t key[] = {node, step.leaving, step.entering},
                   id = intern_find_key(&trie->edges, key, sizeof key);
    return id == INTERN_NONE ? 0 : trie->nodes.items[*child = id + 1].run_count;
}

pivot_prefix_t run_trie_get_prefix(pdist_step *steps, const run_trie_t *trie, uint32_t node)
{
    const trie_node_t *nodes = trie->nodes.items;
    for (uint32_t ancestor = node; ancestor; ancestor = nodes[ancestor].parent)
        steps[nodes[ancestor].length - 1] = nodes[ancestor].step;
    return (pivot_prefix_t){steps, nodes[node].length};
}
