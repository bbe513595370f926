#include "analysis/compare/witness.h"

#include "analysis/mean/mean.h"

#include <stdlib.h>
#include <string.h>

enum {
    SAMPLE_COUNT = 8
};

void witness_init(witness_t *witness, size_t first_rule, size_t second_rule)
{
    *witness = (witness_t){.public_view.rules = {first_rule, second_rule}};
    mpq_inits(witness->public_view.probabilities[0], witness->public_view.probabilities[1], NULL);
}

void witness_clear(witness_t *witness)
{
    mpq_clears(witness->public_view.probabilities[0], witness->public_view.probabilities[1], NULL);
    free(witness->steps);
}

bool witness_resize(witness_t *witness, size_t length, context_t *context)
{
    pdist_step *steps = realloc(witness->steps, (length + 1) * sizeof *steps);
    if (!steps) {
        context_set_memory_error(context);
        return false;
    }
    witness->public_view.steps = witness->steps = steps;
    witness->public_view.length = length;
    return true;
}

/* Computes the probability of `witness` under both rules. Collects the pivots that can follow it in
 * `next_pivots`, unless that is NULL. */
static bool compute_probabilities(witness_t *witness, workspace_t *const workspaces[2],
                                  intern_table_t *next_pivots)
{
    const run_filter_t filter = {.prefix = witness->steps,
                                 .length = (uint32_t)witness->public_view.length,
                                 .is_exact = true,
                                 .next_pivots = next_pivots};
    return probability_compute_filtered(witness->public_view.probabilities[0], workspaces[0],
                                        &filter) &&
           probability_compute_filtered(witness->public_view.probabilities[1], workspaces[1],
                                        &filter);
}

static bool has_different_probabilities(const witness_t *witness)
{
    return !mpq_equal(witness->public_view.probabilities[0], witness->public_view.probabilities[1]);
}

bool witness_find_by_sampling(witness_t *witness, workspace_t *const workspaces[2])
{
    for (uint64_t attempt = 0; attempt < SAMPLE_COUNT; attempt++) {
        workspace_t *workspace = workspaces[attempt % 2];
        arena_t arena;
        arena_init(&arena, &workspace->context);
        sampled_run_t run;
        bool ok = workspace_sample_run(&run, workspace, &arena, attempt, NULL) &&
                  witness_resize(witness, run.length, &workspace->context);
        if (ok && run.length)
            memcpy(witness->steps, run.steps, run.length * sizeof *run.steps);
        arena_clear(&arena);
        if (ok && run.cycle_length)
            continue;
        if (!ok || !compute_probabilities(witness, workspaces, NULL))
            return false;
        if (has_different_probabilities(witness))
            return true;
    }
    return false;
}

/* Appends to `witness` one of `next_pivots` after which the fingerprints differ. One exists, since
 * the runs that begin with `witness` have different fingerprints and `witness` itself has equal
 * probabilities. */
static bool extend_witness(witness_t *witness, workspace_t *const workspaces[2],
                           const fingerprint_config_t *fingerprint_config,
                           const intern_table_t *next_pivots)
{
    context_t *context = &workspaces[0]->context;
    const size_t last_index = witness->public_view.length;
    if (context_has_error(context) || !witness_resize(witness, last_index + 1, context))
        return false;
    const run_filter_t filter = {.prefix = witness->steps, .length = (uint32_t)last_index + 1};
    for (uint32_t i = 0; i < next_pivots->keys.count; i++) {
        memcpy(&witness->steps[last_index], intern_get_key(next_pivots, i)->words,
               sizeof(pdist_step));
        if (i + 1 == next_pivots->keys.count)
            return true;
        rule_fingerprint_t fingerprints[2];
        for (size_t k = 0; k < 2; k++)
            if (!rule_fingerprint_compute(&fingerprints[k], workspaces[k], fingerprint_config,
                                          filter))
                return false;
        if (!fingerprint_is_equal(&fingerprints[0].fingerprint, &fingerprints[1].fingerprint))
            return true;
    }
    CONTEXT_FAIL(context, PDIST_ERROR_INTERNAL, "the fingerprints differ, but no sequence does");
    return false;
}

bool witness_find_by_descent(witness_t *witness, workspace_t *const workspaces[2],
                             const fingerprint_config_t *fingerprint_config)
{
    context_t *context = &workspaces[0]->context;
    bool ok = witness_resize(witness, 0, context);
    for (bool is_done = false; ok && !is_done;) {
        arena_t arena;
        arena_init(&arena, context);
        intern_table_t next_pivots;
        intern_init(&next_pivots, &arena);
        ok = compute_probabilities(witness, workspaces, &next_pivots);
        is_done = has_different_probabilities(witness);
        ok = ok &&
             (is_done || extend_witness(witness, workspaces, fingerprint_config, &next_pivots));
        arena_clear(&arena);
    }
    return ok;
}
