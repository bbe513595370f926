#include "engine/seeded_runs.h"

#include "engine/sample.h"

#include <string.h>

enum {
    PAIR_COUNT = 32,
    MAX_PIVOT_COUNT = 1024
};

/* Returns whether `a` and `b` have equal pivots and event counts. The pivot at which a cycle is
 * detected depends on the tags, so a run that was stopped in a cycle is compared as a prefix. */
static bool are_runs_equal(const sampled_run_t *a, const sampled_run_t *b)
{
    const size_t length = a->length < b->length ? a->length : b->length;
    return (a->cycle_length || b->cycle_length ||
            (a->length == b->length && a->event_count == b->event_count)) &&
           (!length || memcmp(a->steps, b->steps, length * sizeof *a->steps) == 0);
}

bool seeded_runs_check_determinism(graph_t *graph, const run_settings_t *settings)
{
    run_settings_t unchecked_settings = *settings;
    unchecked_settings.checks_determinism = false;
    for (uint64_t stream = 0; stream < PAIR_COUNT && !context_has_error(graph->context); stream++) {
        arena_t arena;
        arena_init(&arena, graph->context);
        const random_state_t random = random_create_stream(0, stream);
        sampled_run_t first_run, second_run;
        if (sample_run(&first_run, graph, &arena, &unchecked_settings, random, NULL,
                       MAX_PIVOT_COUNT) &&
            sample_run(&second_run, graph, &arena, &unchecked_settings, random, NULL,
                       MAX_PIVOT_COUNT) &&
            !are_runs_equal(&first_run, &second_run))
            rule_config_report_nondeterminism(&settings->rule_config, graph->context);
        arena_clear(&arena);
    }
    return !context_has_error(graph->context);
}
