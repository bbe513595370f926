#include "engine/cycle_check.h"

typedef struct {
    example_measure_t examples;
    explorer_t explorer;
    cyclic_table_t *table;
} cycle_checker_t;

static bool cycle_checker_init(cycle_checker_t *self, graph_t *graph,
                               const run_settings_t *settings)
{
    explorer_init(&self->explorer, PDIST_ENGINE_MEMO, graph, &self->examples.base, settings, NULL);
    self->table = cyclic_attach_table(&self->explorer);
    return self->table != NULL;
}

static bool explore_starts(cycle_checker_t *self, uint32_t start_count)
{
    for (uint32_t vertex = 0; vertex < start_count; vertex++)
        if (!explorer_evaluate_vertex(&self->explorer, vertex))
            return false;
    return true;
}

bool cycle_check_classify_runs(cycle_check_t *result, graph_t *graph,
                               const run_settings_t *settings, uint32_t start_count,
                               uint64_t step_limit)
{
    arena_t arena;
    arena_init(&arena, graph->context);
    cycle_checker_t self;
    example_init(&self.examples, &arena, false, step_limit);
    const bool ok =
        cycle_checker_init(&self, graph, settings) && explore_starts(&self, start_count);
    if (ok)
        *result =
            (cycle_check_t){self.table->run_class, self.examples.is_linear,
                            self.explorer.cycle_encountered, self.explorer.run.tie_encountered};
    arena_clear(&arena);
    return ok;
}

static bool append_prefix_steps(nonterminating_run_t *result, cycle_checker_t *self)
{
    const state_links_t *links = self->table->links.items;
    VECTOR(const weight_t *) paths = {0};
    for (call_link_t link = links[self->table->nonterminating_state].caller; link.state != NO_STATE;
         link = links[link.state].caller) {
        const weight_t **path = VECTOR_PUSH(self->examples.base.arena, paths);
        if (!path)
            return false;
        *path = link.path;
    }
    while (paths.count > 0)
        if (!example_append_steps(&result->steps, &self->examples, paths.items[--paths.count]))
            return false;
    return true;
}

/* A call that never returns makes another such call, so the chain of these calls reaches a
 * cycle. */
static bool append_cycle_steps(nonterminating_run_t *result, cycle_checker_t *self)
{
    const cyclic_table_t *table = self->table;
    size_t *first_visit_step =
        arena_alloc_array(self->examples.base.arena, table->links.count * sizeof(size_t));
    uint32_t state = table->nonterminating_state;
    while (first_visit_step && !first_visit_step[state]) {
        const call_link_t link = table->links.items[state].nonreturning_call;
        first_visit_step[state] = result->steps.count + 1;
        if (link.state == NO_STATE)
            run_report_infinite_repetition(&self->explorer.run);
        if (link.state == NO_STATE ||
            !example_append_steps(&result->steps, &self->examples, link.path))
            return false;
        state = link.state;
    }
    if (!first_visit_step)
        return false;
    result->prefix_length = first_visit_step[state] - 1;
    result->vertex = table->links.items[state].vertex;
    if (result->prefix_length == result->steps.count)
        run_report_infinite_recursion(&self->explorer.run);
    return result->prefix_length < result->steps.count;
}

bool cycle_check_find_nonterminating_run(nonterminating_run_t *result, arena_t *arena,
                                         graph_t *graph, const run_settings_t *settings,
                                         uint32_t start_count)
{
    *result = (nonterminating_run_t){0};
    cycle_checker_t self;
    example_init(&self.examples, arena, true, UINT64_MAX);
    if (!cycle_checker_init(&self, graph, settings))
        return false;
    self.explorer.idle_procedure = NULL; /* so that each link is an actual call of the rule */
    self.table->finds_closed_class = true;
    explore_starts(&self, start_count);
    if (self.table->nonterminating_state == NO_STATE)
        run_report_error(
            &self.explorer.run, "%s, but violates that property",
            FORMAT_FLAG_MESSAGE(rule_config_get_script(&self.explorer.run.settings.rule_config),
                                "declares ", IDLE_COLUMNS, idle_columns));
    return !context_has_error(graph->context) && append_prefix_steps(result, &self) &&
           append_cycle_steps(result, &self);
}

bool cycle_check_prove_nontermination(const pdist_run *run, const call_arguments_t *call,
                                      uint64_t step_limit)
{
    arena_t arena;
    arena_init(&arena, run->context);
    cycle_checker_t self;
    example_init(&self.examples, &arena, false, step_limit);
    bool ok = cycle_checker_init(&self, run->graph, &run->settings);
    self.explorer.run.stack = run->stack;
    for (uint32_t k = 0; ok && k < run->tags.keys.count; k++) { /* preserve the tag IDs */
        const interned_key_t *tag = intern_get_key(&run->tags, k);
        ok = intern_add_key(&self.explorer.run.tags, tag->words, tag->size) == k;
    }
    const outcome_t *result = ok ? self.explorer.resolve(&self.explorer, call, 0) : NULL;
    const bool is_nonterminating = result && !result->count;
    arena_clear(&arena);
    return is_nonterminating;
}
