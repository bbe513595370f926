/* Rule-owned state. Tags are interned, so that a pdist_basis remains a small value. */
#include "engine/rule/run.h"

#include <string.h>

pdist_basis pdist_remember(pdist_run *run, pdist_basis d, const void *tag, size_t size)
{
    if (!run_validate_action(run, d))
        return d;
    uint32_t tag_id = size ? intern_add_key(&run->tags, tag, size) + 1 : 0;
    if (tag_id > UINT32_MAX >> CONCLUSION_BITS)
        context_set_memory_error(run->context);
    uint32_t *tracked = tag_id && run->tracks_tags ? VECTOR_PUSH(run->arena, run->live_tags) : NULL;
    if (tracked)
        *tracked = tag_id - 1;
    d.tag = tag_id << CONCLUSION_BITS | (d.tag & CONCLUSION_MASK);
    return d;
}

bool pdist_recall(pdist_run *run, pdist_basis d, void *tag, size_t size)
{
    uint32_t tag_id = d.tag >> CONCLUSION_BITS;
    if (!run_validate_action(run, d) || tag_id == 0 || tag_id > run->tags.keys.count)
        return false;
    const interned_key_t *stored = intern_get_key(&run->tags, tag_id - 1);
    if (stored)
        memcpy(tag, stored->words, size < stored->size ? size : stored->size);
    return stored != NULL;
}

void *pdist_scratch(pdist_run *run, size_t size)
{
    if (run_is_stopped(run) ||
        !VECTOR_RESERVE(run->arena, run->scratch, size / sizeof(uint64_t) + 1))
        return NULL;
    return memset(run->scratch.items, 0, size);
}

pdist_basis pdist_conclude(pdist_basis d, pdist_status status)
{
    d.tag = (d.tag & ~(uint32_t)CONCLUSION_MASK) | ((uint32_t)status & CONCLUSION_MASK);
    return d;
}

pdist_status pdist_conclusion(pdist_basis d)
{
    return basis_get_conclusion(d);
}
