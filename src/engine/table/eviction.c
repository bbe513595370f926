#include "engine/table/eviction.h"

enum {
    INITIAL_THRESHOLD_BYTES = 16 << 20,
    LOW_HIT_RATE_MISSES_PER_HIT = 8,
    MISSES_PER_CHECK = 64
};

static bool has_self_contained_tags(const rule_config_t *config)
{
    return config->rule->flags & PDIST_RULE_PLAIN_NOTES &&
           (!config->inner || config->inner->flags & PDIST_RULE_PLAIN_NOTES);
}

void eviction_init(eviction_policy_t *policy, explorer_t *explorer)
{
    pdist_run *run = &explorer->run;
    if (!explorer->measure->get_size)
        return;
    policy->threshold_bytes = INITIAL_THRESHOLD_BYTES;
    arena_t *tag_arena =
        has_self_contained_tags(&run->settings.rule_config) ? arena_new_child(run->arena) : NULL;
    if (!tag_arena || !(policy->spare_arena = arena_new_child(run->arena)))
        return;
    intern_init(&run->tags, tag_arena);
    run->tracks_tags = true;
}

/* Returns the memory size of the tracked tags. */
static size_t get_tag_bytes(const pdist_run *run)
{
    return run->tracks_tags ? run->tags.arena->total_bytes : 0;
}

/* Returns the bytes needed to double `table`, or 0 if it is NULL. */
static size_t get_growth_bytes(const intern_table_t *table)
{
    return table ? 3 * table->slot_count * sizeof *table->slots : 0;
}

static bool is_near_limit(const explorer_t *explorer, const intern_table_t *long_keys,
                          size_t used_bytes)
{
    const budget_t *budget = explorer->run.context->budget;
    const size_t growth = arena_estimate_growth(used_bytes) + get_growth_bytes(long_keys) +
                          get_growth_bytes(&explorer->run.tags) + budget->max_bytes / 32;
    return budget->max_bytes && used_bytes > budget->max_bytes / 16 &&
           atomic_load_explicit(&budget->reserved_bytes, memory_order_relaxed) + growth >
               budget->max_bytes;
}

/* Updates `root_branch` and returns true if it changed. With a high hit rate most flushed states
 * are recomputed, which terminates only if a branch of the rule's first choice completes between
 * flushes. */
static bool update_root_branch(eviction_policy_t *policy, const explorer_t *explorer)
{
    const uint32_t previous_branch = policy->root_branch;
    policy->root_branch = explorer->decisions.count ? explorer->decisions.items->index : 0;
    return policy->root_branch != previous_branch;
}

bool eviction_should_flush(eviction_policy_t *policy, const explorer_t *explorer,
                           const intern_table_t *long_keys, size_t table_bytes)
{
    if (!policy->threshold_bytes || policy->miss_count % MISSES_PER_CHECK || explorer->observer)
        return false;
    const size_t used_bytes = get_tag_bytes(&explorer->run) + table_bytes;
    const bool has_low_hit_rate =
        !long_keys || policy->lookup_count - policy->miss_count <
                          policy->miss_count / LOW_HIT_RATE_MISSES_PER_HIT;
    if (is_near_limit(explorer, long_keys, used_bytes))
        return has_low_hit_rate || update_root_branch(policy, explorer);
    if (used_bytes > policy->threshold_bytes && !has_low_hit_rate)
        policy->threshold_bytes *= 2;
    return used_bytes > policy->threshold_bytes;
}

static void mark_tag_live(pdist_run *run, pdist_basis d)
{
    uint32_t *slot = d.tag >> CONCLUSION_BITS ? VECTOR_PUSH(run->arena, run->live_tags) : NULL;
    if (slot)
        *slot = (d.tag >> CONCLUSION_BITS) - 1;
}

/* A tag is live if a pending replay created it, received it from a call, or inherited it from its
 * caller. */
static void free_dead_tags(eviction_policy_t *policy, explorer_t *explorer)
{
    pdist_run *run = &explorer->run;
    const size_t live_count = run->live_tags.count;
    for (size_t i = 0; i < explorer->term_ends.count; i++)
        mark_tag_live(run, explorer->term_ends.items[i].end);
    for (size_t i = 0; i < explorer->decisions.count; i++) {
        const decision_t *decision = &explorer->decisions.items[i];
        for (uint32_t k = 0; decision->result && k < decision->count; k++)
            mark_tag_live(run, decision->result[k].end);
    }
    arena_t *old_arena = run->tags.arena;
    if (!context_has_error(run->context) &&
        intern_retain_keys(&run->tags, policy->spare_arena, run->live_tags.items,
                           run->live_tags.count)) {
        arena_clear(old_arena);
        policy->spare_arena = old_arena;
    }
    run->live_tags.count = live_count;
}

void eviction_flush_tags(eviction_policy_t *policy, explorer_t *explorer)
{
    if (explorer->run.tracks_tags)
        free_dead_tags(policy, explorer);
    policy->lookup_count = policy->miss_count = 0;
    policy->threshold_bytes = INITIAL_THRESHOLD_BYTES + 2 * get_tag_bytes(&explorer->run);
}
