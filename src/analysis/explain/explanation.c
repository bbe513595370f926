#include "analysis/explain/explanation.h"

#include "base/numbers/bits.h"

#include <stdlib.h>

/* Returns `count` rationals set to 0, valid until explanation_clear(). Returns NULL on failure. */
static mpq_t *allocate_rationals(explanation_t *explanation, size_t count)
{
    mpq_t *values = arena_alloc(&explanation->arena, count * sizeof *values);
    if (!values || !VECTOR_RESERVE(&explanation->arena, explanation->rationals,
                                   explanation->rationals.count + count))
        return NULL;
    for (size_t i = 0; i < count; i++)
        mpq_init(explanation->rationals.items[explanation->rationals.count++] = values[i]);
    return values;
}

static next_pivot_t *find_or_add_next_pivot(explanation_t *explanation, pdist_step pivot)
{
    for (size_t i = 0; i < explanation->next_pivots.count; i++)
        if (step_compare(explanation->next_pivots.items[i].pivot, pivot) == 0)
            return &explanation->next_pivots.items[i];
    mpq_t *values = allocate_rationals(explanation, 1 + explanation->rule_count);
    next_pivot_t *new_pivot =
        values ? VECTOR_PUSH(&explanation->arena, explanation->next_pivots) : NULL;
    if (new_pivot)
        *new_pivot = (next_pivot_t){pivot, values + 1, values[0]};
    return new_pivot;
}

static int compare_next_pivots(const void *left, const void *right)
{
    const next_pivot_t *a = left, *b = right;
    const int order = mpq_cmp(b->sum, a->sum);
    return order ? order : step_compare(a->pivot, b->pivot);
}

static void add_next_pivots(explanation_t *explanation, size_t rule_index,
                            const next_pivots_t *continuations)
{
    mpq_set(explanation->probability, continuations->probability);
    for (const continuation_t *continuation = continuations->items;
         continuation < continuations->items + continuations->count; continuation++) {
        const next_pivot_t *next_pivot =
            find_or_add_next_pivot(explanation, continuation->next_pivot);
        if (!next_pivot)
            return;
        mpq_set(next_pivot->probabilities[rule_index], continuation->probability);
        mpq_add(next_pivot->sum, next_pivot->sum, continuation->probability);
    }
}

/* Sets the basis, dictionary and improving columns of `rule` at `vertex`. The columns come from the
 * dictionary if there is one, since a vertex stores them only for a simplex rule. */
static void describe_vertex(explained_rule_t *rule, describer_t *describer, graph_t *graph,
                            uint32_t vertex)
{
    pdist_set improving = graph->empty_set;
    if (graph_get_oracle_level(graph) == ORACLE_EDGES)
        improving = graph_make_set(graph, graph_get_vertex(graph, vertex)->improving);
    else
        rule->dictionary = graph_build_dictionary(graph, vertex);
    for (uint32_t j = 1; rule->dictionary && j <= rule->dictionary->n; j++)
        if (mpq_sgn(dictionary_get_entry(rule->dictionary, 0, j)) > 0)
            improving = pdist_set_with(improving, rule->dictionary->nonbasis[j]);
    rule->basis = describe_basis(describer, graph, (pdist_basis){vertex, 0});
    rule->improving = describe_set(describer, improving);
}

static int compare_calls(const void *left, const void *right)
{
    const deciding_call_t *a = left, *b = right;
    int order = mpq_cmp(b->probability, a->probability);
    if (!order)
        order = step_is_pivot(b->next_pivots->pivot) - step_is_pivot(a->next_pivots->pivot);
    if (!order)
        order = variable_list_compare(a->call.fixed, b->call.fixed);
    if (!order)
        order = compare_u64(a->call.subroutine_id, b->call.subroutine_id);
    return order ? order : !!a->call.rule_name - !!b->call.rule_name;
}

static uint32_t get_call_id(intern_table_t *call_ids, const continuation_t *continuation)
{
    const uint64_t key[] = {(uintptr_t)continuation->call.procedure, continuation->call.fixed};
    return intern_add_key(call_ids, key, sizeof key);
}

/* Computes the probability and the pivot count of each deciding call of `rule`. */
static void count_calls(explanation_t *explanation, explained_rule_t *rule,
                        intern_table_t *call_ids, const next_pivots_t *continuations)
{
    rule->calls =
        arena_alloc_array(&explanation->arena, continuations->count * sizeof *rule->calls);
    for (size_t i = 0; i < continuations->count && !context_has_error(&explanation->context); i++) {
        const uint32_t id = get_call_id(call_ids, &continuations->items[i]);
        if (id == rule->call_count)
            rule->calls[rule->call_count++].probability =
                (mpq_ptr)allocate_rationals(explanation, 1);
        if (context_has_error(&explanation->context))
            return;
        deciding_call_t *call = &rule->calls[id];
        mpq_add(call->probability, call->probability, continuations->items[i].probability);
        call->pivot_count++;
    }
}

static void group_by_call(explanation_t *explanation, explained_rule_t *rule,
                          describer_t *describer, const graph_t *graph,
                          const next_pivots_t *continuations)
{
    intern_table_t call_ids;
    intern_init(&call_ids, &explanation->arena);
    count_calls(explanation, rule, &call_ids, continuations);
    for (size_t i = 0; i < continuations->count && !context_has_error(&explanation->context); i++) {
        const continuation_t *continuation = &continuations->items[i];
        deciding_call_t *call = &rule->calls[get_call_id(&call_ids, continuation)];
        if (!call->next_pivots) {
            call->next_pivots =
                arena_alloc(&explanation->arena, call->pivot_count * sizeof *call->next_pivots);
            call->pivot_count = 0;
            if (step_is_pivot(continuation->next_pivot))
                call->call = describe_call(describer, graph, &continuation->call);
        }
        mpq_t *probability = allocate_rationals(explanation, 1);
        if (!call->next_pivots || !probability)
            return;
        mpq_div(*probability, continuation->probability, call->probability);
        call->next_pivots[call->pivot_count++] =
            (conditional_pivot_t){continuation->next_pivot, *probability};
    }
    if (!context_has_error(&explanation->context))
        qsort(rule->calls, rule->call_count, sizeof *rule->calls, compare_calls);
}

/* Returns whether computing the status, or the deciding calls (one per subset of the columns),
 * would take far longer than the rest of the explanation. */
static bool is_too_large_for_passes(const workspace_t *workspace)
{
    return should_use_list_rule(workspace) &&
           workspace->graph.column_count > MAX_COLUMNS_FOR_PASSES;
}

static bool explain_rule(explanation_t *explanation, size_t rule_index, workspace_t *workspace,
                         uint64_t step_limit)
{
    const pivot_prefix_t prefix = {explanation->divergence.steps, explanation->divergence.length};
    describer_t describer;
    describer_init(&describer, &explanation->arena, &workspace->analysis);
    next_pivots_t continuations;
    if (next_pivots_compute_by_pivot(&continuations, workspace, prefix)) {
        add_next_pivots(explanation, rule_index, &continuations);
        describe_vertex(&explanation->rules[rule_index], &describer, &workspace->graph,
                        continuations.vertex);
    }
    next_pivots_clear(&continuations);
    if (is_too_large_for_passes(workspace))
        return !context_has_error(&workspace->context) && !context_has_error(&explanation->context);
    if (next_pivots_compute_by_call(&continuations, workspace, prefix,
                                    resource_limits_compute(&workspace->context, step_limit)))
        group_by_call(explanation, &explanation->rules[rule_index], &describer, &workspace->graph,
                      &continuations);
    next_pivots_clear(&continuations);
    return !context_has_error(&workspace->context) && !context_has_error(&explanation->context);
}

static bool have_different_next_pivots(const explanation_t *explanation)
{
    for (size_t i = 0; i < explanation->next_pivots.count; i++)
        for (size_t k = 1; k < explanation->rule_count; k++)
            if (!mpq_equal(explanation->next_pivots.items[i].probabilities[k],
                           *explanation->next_pivots.items[i].probabilities))
                return true;
    return false;
}

static bool explain_divergence(explanation_t *explanation, workspace_t *workspaces,
                               uint64_t step_limit)
{
    if (!divergence_find(&explanation->divergence, &explanation->group, workspaces, step_limit))
        return false;
    if (explanation->divergence.verdict != PDIST_DIFFERENT)
        return true;
    explanation->probability = (mpq_ptr)allocate_rationals(explanation, 1);
    for (size_t k = 0; k < explanation->rule_count; k++)
        if (!explanation->probability || !explain_rule(explanation, k, &workspaces[k], step_limit))
            return false;
    if (!have_different_next_pivots(explanation))
        return FAIL(&explanation->context.error, PDIST_ERROR_INTERNAL,
                    "the rules differ, but their next-pivot probabilities after the witness prefix "
                    "are equal");
    qsort(explanation->next_pivots.items, explanation->next_pivots.count,
          sizeof *explanation->next_pivots.items, compare_next_pivots);
    return true;
}

static bool run_analyses(explanation_t *explanation, workspace_t *workspaces, uint64_t step_limit,
                         pdist_error *error)
{
    bool all_have_start = true, ok = true;
    for (size_t k = 0; k < explanation->rule_count; k++) {
        explanation->group.analyses[k].counted_event = PDIST_EVENT_PIVOT;
        all_have_start &= workspace_open(&workspaces[k], &explanation->group.analyses[k]);
        workspaces[k].may_skip_status = all_have_start && is_too_large_for_passes(&workspaces[k]);
        if (all_have_start)
            workspace_classify_runs(&workspaces[k]); /* so that the result reports nontermination */
        explanation->rules[k].result = result_new(&explanation->context.error);
    }
    if (!context_has_error(&explanation->context) &&
        (!all_have_start || explain_divergence(explanation, workspaces, step_limit)))
        for (size_t k = 0; k < explanation->rule_count; k++)
            result_complete(explanation->rules[k].result, &workspaces[k]);
    for (size_t k = explanation->rule_count;
         k-- > 0;) /* in reverse, so that the first error is reported */
        ok &= workspace_close(&workspaces[k], error);
    return ok;
}

bool explanation_compute(explanation_t *explanation, const pdist_analysis *const *analyses,
                         size_t analysis_count, uint64_t step_limit, pdist_error *error)
{
    *explanation = (explanation_t){.divergence.verdict = PDIST_NO_VERDICT};
    if (!analysis_group_init(&explanation->group, analyses, analysis_count, error))
        return false;
    context_init(&explanation->context, explanation->group.analyses->shared_budget);
    arena_init(&explanation->arena, &explanation->context);
    explanation->rules =
        arena_alloc_array(&explanation->arena, analysis_count * sizeof *explanation->rules);
    explanation->rule_count = explanation->rules ? analysis_count : 0;
    workspace_t *workspaces = arena_alloc(&explanation->arena, analysis_count * sizeof *workspaces);
    return (context_has_error(&explanation->context) ||
            run_analyses(explanation, workspaces, step_limit, error)) &&
           context_finish(&explanation->context, error);
}

void explanation_clear(explanation_t *explanation)
{
    for (size_t k = 0; k < explanation->rule_count; k++) {
        pdist_result_free(explanation->rules[k].result);
        dictionary_free(explanation->rules[k].dictionary);
    }
    for (size_t i = 0; i < explanation->rationals.count; i++)
        mpq_clear(explanation->rationals.items[i]);
    free(explanation->divergence.steps);
    arena_clear(&explanation->arena);
    analysis_group_clear(&explanation->group);
}
