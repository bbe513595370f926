/* Detects user rules that depend on anything but their arguments. Each invocation of a procedure is
 * recorded, and then repeated against that record without the engine. */
#ifndef ENGINE_RULE_DETERMINISM_H
#define ENGINE_RULE_DETERMINISM_H

#include "engine/rule/run.h"

static inline uint64_t digest_add_word(uint64_t digest, uint64_t word)
{
    return (digest + word) * UINT64_C(0x9e3779b97f4a7c15);
}

/* Returns a hash of the current vertex, and of the candidates and weights of `event`. */
static inline uint64_t digest_compute_for_choice(const pdist_run *run, const choice_event_t *event)
{
    uint64_t digest = digest_add_word(digest_add_word(0, run->current_vertex),
                                      event->candidates ? event->candidates->word : 0);
    for (uint32_t i = 0; event->weights && i < event->count; i++)
        digest = digest_add_word(digest, event->weights[i]);
    return digest;
}

/* Returns a hash of `call` without its tag, whose padding bytes may differ between replays of a
 * deterministic rule. */
static inline uint64_t digest_compute_for_call(const call_arguments_t *call)
{
    return digest_add_word(digest_add_word((uintptr_t)call->procedure, call->basis.vertex),
                           call->fixed);
}

/* Invokes `call` like run_invoke_procedure(), repeats the invocation, and returns the first result.
 * Sets an error in `run->context` if a repetition differs in a choice, pivot, call, event count or
 * result. If only a tag differs, sets `run->has_unstable_tags`. */
pdist_basis determinism_check_call(pdist_run *run, const call_arguments_t *call);

/* Invokes `call` for an engine, with the check if `run->settings.checks_determinism` is set. */
static inline pdist_basis determinism_invoke_procedure(pdist_run *run, const call_arguments_t *call)
{
    return run->settings.checks_determinism ? determinism_check_call(run, call)
                                            : run_invoke_procedure(run, call);
}

/* Returns whether the current invocation is a repetition, which is not forwarded to the engine. */
bool determinism_is_repeating(const pdist_run *run);
/* Returns the procedure that the next action of a repetition must call, or NULL if that action is
 * not a call. */
pdist_procedure *determinism_get_expected_procedure(const pdist_run *run);

#endif
