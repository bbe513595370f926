#include "engine/explorer.h"

#include "base/numbers/bits.h"
#include "engine/rule/determinism.h"

/* State of one execution of a procedure. */
typedef struct replay {
    const call_arguments_t *call;
    const replay_observer_t *observer; /* NULL except in the outermost call */
    /* Index of the next decision; a new one is recorded if it is past the end. */
    size_t cursor;
    size_t first_factor;
    uint64_t numerator;
    uint64_t denominator;
    uint32_t time;
    uint64_t seen_improving; /* accumulated over all replays of the call */
} replay_t;

static explorer_t *as_explorer(pdist_run *run)
{
    return (explorer_t *)run;
}

static inline void record_improving(explorer_t *explorer, uint64_t columns)
{
    if (explorer->idle_procedure)
        explorer->replay->seen_improving =
            set_combine(explorer->run.graph->empty_set.pool, SET_UNION,
                        explorer->replay->seen_improving, columns);
}

static inline void push_call(explorer_t *explorer, const weight_t *weight)
{
    factor_t *slot = VECTOR_PUSH(explorer->run.arena, explorer->factors);
    if (slot)
        slot->call = weight;
}

static const weight_t *sum_terms(explorer_t *explorer, const term_t *terms, size_t count,
                                 bool has_all_runs)
{
    if (explorer_is_stopped(explorer))
        return NULL;
    const term_sum_t term_sum = {terms, count, explorer->factors.items, has_all_runs,
                                 explorer->replay ? explorer->replay->call : NULL};
    return explorer->measure->sum(explorer->measure, &term_sum);
}

/* Multiplies the replay's probability by `numerator` / `denominator`. If the denominator would
 * overflow, the previous probability becomes a separate factor. */
static void multiply_probability(explorer_t *explorer, uint64_t numerator, uint64_t denominator)
{
    replay_t *replay = explorer->replay;
    uint64_t product;
    if (__builtin_mul_overflow(replay->denominator, denominator, &product)) {
        const term_t spilled = {.numerator = replay->numerator, .denominator = replay->denominator};
        push_call(explorer, sum_terms(explorer, &spilled, 1, false));
        explorer->run.is_pruned = explorer_is_stopped(explorer);
        replay->numerator = 1;
        product = denominator;
    }
    replay->numerator *= numerator;
    replay->denominator = product;
}

static bool has_recorded_decision(const explorer_t *explorer)
{
    return explorer->replay->cursor < explorer->decisions.count;
}

static inline bool record_decision(explorer_t *explorer, const outcome_t *result, uint32_t count,
                                   uint64_t digest)
{
    decision_t *slot = VECTOR_PUSH(explorer->run.arena, explorer->decisions);
    if (slot)
        *slot = (decision_t){result, 0, count, digest};
    return slot != NULL;
}

static uint32_t handle_choice(pdist_run *run, const choice_event_t *event)
{
    explorer_t *explorer = as_explorer(run);
    const uint64_t digest = digest_compute_for_choice(run, event);
    if (!has_recorded_decision(explorer) && !record_decision(explorer, NULL, event->count, digest))
        return 0;
    const decision_t *decision = &explorer->decisions.items[explorer->replay->cursor++];
    if (decision->result || decision->count != event->count || decision->digest != digest) {
        run_report_nondeterminism(run);
        return 0;
    }
    uint32_t index =
        decision->index + (uint32_t)((uint64_t)event->count * explorer->branch_offset >> 16);
    index -= index >= event->count ? event->count : 0;
    const replay_observer_t *observer = explorer->replay->observer;
    if (observer)
        observer->on_choice(observer->user_data, event, index);
    multiply_probability(explorer, event->weights ? event->weights[index] : 1, event->total);
    return index;
}

static bool apply_filter(const run_filter_t *filter, uint32_t time, pdist_step step)
{
    if (time < filter->length)
        return step.leaving == filter->prefix[time].leaving &&
               step.entering == filter->prefix[time].entering;
    if (filter->next_pivots && time == filter->length)
        intern_add_key(filter->next_pivots, &step, sizeof step);
    return !filter->is_exact;
}

static bool is_at_horizon(const explorer_t *explorer, uint32_t time)
{
    return explorer->filter.horizon && time == explorer->filter.horizon;
}

static void handle_pivot(pdist_run *run, uint32_t from_vertex, pdist_step step, uint32_t to_vertex)
{
    explorer_t *explorer = as_explorer(run);
    replay_t *replay = explorer->replay;
    run->is_pruned = !apply_filter(&explorer->filter, replay->time, step);
    if (run->is_pruned)
        return;
    if (replay->observer)
        replay->observer->on_pivot(replay->observer->user_data, step);
    record_improving(explorer, graph_get_vertex(run->graph, to_vertex)->improving);
    factor_t *slot =
        explorer->measure->tracks_pivots ? VECTOR_PUSH(run->arena, explorer->factors) : NULL;
    if (slot)
        *slot = (factor_t){NULL, step, from_vertex, to_vertex, replay->time};
    replay->time += explorer->filter.tracks_time || replay->time < explorer->filter.length ||
                    replay->time < explorer->filter.horizon;
    run->is_pruned = is_at_horizon(explorer, replay->time);
}

static pdist_basis handle_call(pdist_run *run, const call_arguments_t *call)
{
    explorer_t *explorer = as_explorer(run);
    replay_t *replay = explorer->replay;
    const uint64_t digest = digest_compute_for_call(call);
    if (!has_recorded_decision(explorer)) {
        const outcome_t *result = (explorer->intercept ? explorer->intercept : explorer->resolve)(
            explorer, call, replay->time);
        run->is_pruned = explorer_is_stopped(explorer);
        if (run->is_pruned ||
            !record_decision(explorer, result, result ? result->count : 0, digest))
            return call->basis;
        replay->cursor = explorer->decisions.count - 1;
    }
    const decision_t *decision = &explorer->decisions.items[replay->cursor++];
    if (decision->digest != digest || (!decision->result && decision->count)) {
        run_report_nondeterminism(run);
        return call->basis;
    }
    if (replay->observer)
        replay->observer->on_call(replay->observer->user_data, call, decision->result,
                                  decision->index);
    if (!decision->result)
        return call->basis;
    record_improving(explorer, decision->result->seen_improving);
    run->is_pruned = decision->count == 0;
    if (run->is_pruned)
        return call->basis;
    const outcome_t *outcome = &decision->result[decision->index];
    push_call(explorer, outcome->weight);
    replay->time = outcome->time;
    run->is_pruned = is_at_horizon(explorer, replay->time);
    return outcome->end;
}

/* Advances the decisions above `base` to the next branch. Returns false after the last branch. */
static bool advance_branch(explorer_t *explorer, size_t base)
{
    for (; explorer->decisions.count > base; explorer->decisions.count--) {
        decision_t *last = &explorer->decisions.items[explorer->decisions.count - 1];
        if (++last->index < last->count)
            return true;
    }
    return false;
}

/* Replays `call` once and appends its term and term end, unless the replay is pruned. */
static void replay_procedure(explorer_t *explorer, const call_arguments_t *call, uint32_t time)
{
    pdist_run *run = &explorer->run;
    replay_t *replay = explorer->replay;
    const size_t first = replay->first_factor = explorer->factors.count;
    replay->numerator = replay->denominator = 1;
    replay->time = time;
    run->event_count = 0;
    const size_t tag_count = run->live_tags.count;
    pdist_basis end = determinism_invoke_procedure(run, call);
    if (end.vertex == NO_VERTEX && replay->time != time &&
        (!explorer->filter.tracks_time || explorer->filter.horizon))
        end = handle_call(run, call); /* the same call at a later time is a different state */
    run->live_tags.count = tag_count;
    /* A skipped decision would count each of its branches with full probability. */
    if (has_recorded_decision(explorer) && !explorer_is_stopped(explorer))
        run_report_nondeterminism(run);
    if (is_at_horizon(explorer, replay->time)) { /* all truncated runs share one outcome */
        run->is_pruned = false;
        end = (pdist_basis){0, 0};
    }
    if (run_is_stopped(run)) {
        run->is_pruned = false;
        explorer->factors.count = first;
        return;
    }
    if (replay->observer)
        replay->observer->on_end(replay->observer->user_data, end);
    term_end_t *term_end = VECTOR_PUSH(run->arena, explorer->term_ends);
    term_t *slot = VECTOR_PUSH(run->arena, explorer->terms);
    if (!term_end || !slot)
        return;
    *term_end = (term_end_t){end, replay->time, (uint32_t)explorer->terms.count - 1};
    *slot = (term_t){replay->numerator, replay->denominator, run->event_count, (uint32_t)first,
                     (uint32_t)(explorer->factors.count - first)};
}

const weight_t *explorer_get_current_path(explorer_t *explorer)
{
    const replay_t *replay = explorer->replay;
    const term_t path = {replay->numerator, replay->denominator, explorer->run.event_count,
                         (uint32_t)replay->first_factor,
                         (uint32_t)(explorer->factors.count - replay->first_factor)};
    return sum_terms(explorer, &path, 1, false);
}

/* Orders by vertex, tag and time, so repeated rounds (NO_VERTEX) sort last. */
static inline int compare_term_ends(const term_end_t *a, const term_end_t *b)
{
    const uint64_t a_end = (uint64_t)a->end.vertex << 32 | a->end.tag,
                   b_end = (uint64_t)b->end.vertex << 32 | b->end.tag;
    return a_end != b_end ? compare_u64(a_end, b_end) : compare_u64(a->time, b->time);
}

/* Returns the end of the longest sorted range that starts at `begin` and ends by `end`. */
static inline const term_end_t *find_sorted_range(const term_end_t *begin, const term_end_t *end)
{
    while (begin < end && ++begin < end && compare_term_ends(begin - 1, begin) <= 0)
        continue;
    return begin;
}

/* Merges each pair of adjacent sorted ranges of `source` into `destination`. Returns the number of
 * merged ranges. */
static size_t merge_sorted_ranges(term_end_t *destination, const term_end_t *source, size_t count)
{
    size_t range_count = 0;
    for (const term_end_t *end = source + count; source < end; range_count++) {
        const term_end_t *left = source, *left_end = find_sorted_range(left, end),
                         *right = left_end;
        source = find_sorted_range(right, end);
        while (left < left_end && right < source)
            *destination++ = compare_term_ends(left, right) <= 0 ? *left++ : *right++;
        while (left < left_end)
            *destination++ = *left++;
        while (right < source)
            *destination++ = *right++;
    }
    return range_count;
}

/* Sorts `term_ends` stably and returns the sorted array, which may be a scratch buffer. A natural
 * merge sort is several times faster than qsort here, since the outcomes of each call arrive
 * sorted. Returns `term_ends` unchanged on failure. */
static term_end_t *sort_term_ends(explorer_t *explorer, term_end_t *term_ends, size_t count)
{
    if (!VECTOR_RESERVE(explorer->run.arena, explorer->merged_ends, count))
        return term_ends;
    term_end_t *buffers[] = {term_ends, explorer->merged_ends.items};
    size_t source = 0;
    while (merge_sorted_ranges(buffers[!source], buffers[source], count) > 1)
        source = !source;
    return buffers[!source];
}

static uint32_t count_groups(const term_end_t *term_ends, size_t count)
{
    uint32_t group_count = count > 0;
    for (size_t i = 1; i < count; i++)
        group_count += compare_term_ends(&term_ends[i - 1], &term_ends[i]) != 0;
    return group_count;
}

static void sum_groups(explorer_t *explorer, outcome_t *result, const term_end_t *term_ends,
                       size_t count)
{
    if (!VECTOR_RESERVE(explorer->run.arena, explorer->group, count))
        return;
    for (size_t i = 0; i < count; result++) {
        const term_end_t *term_end = &term_ends[i];
        size_t size = 0;
        for (; i < count && compare_term_ends(term_end, &term_ends[i]) == 0; i++)
            explorer->group.items[size++] = explorer->terms.items[term_ends[i].term];
        *result =
            (outcome_t){term_end->end, sum_terms(explorer, explorer->group.items, size, false),
                        term_end->time, 0, 0};
    }
}

/* Prepends any number of repetitions of `round` to each of the `count` outcomes in `result`. */
static void solve_loop(explorer_t *explorer, outcome_t *result, uint32_t count,
                       const weight_t *round)
{
    measure_t *measure = explorer->measure;
    const weight_t *rounds = measure->repeat ? measure->repeat(measure, round)
                                             : measure_stop(measure, MEASURE_UNSUPPORTED);
    for (uint32_t i = 0; i < count; i++) {
        const term_t product = {1, 1, 0, (uint32_t)explorer->factors.count, 2};
        push_call(explorer, rounds);
        push_call(explorer, result[i].weight);
        result[i].weight = sum_terms(explorer, &product, 1, false);
    }
}

static outcome_t *collect_outcomes(explorer_t *explorer, size_t first_term, bool has_all_runs)
{
    size_t count = explorer->terms.count - first_term;
    term_end_t *term_ends = count ? &explorer->term_ends.items[first_term] : NULL;
    uint32_t group_count = count_groups(term_ends, count);
    if (group_count > 1) {
        term_ends = sort_term_ends(explorer, term_ends, count);
        group_count = count_groups(term_ends, count);
    }
    bool has_repeat = count && term_ends[count - 1].end.vertex == NO_VERTEX;
    if (has_repeat && group_count == 1 && has_all_runs)
        run_report_infinite_repetition(&explorer->run);
    outcome_t *result = lifo_alloc(&explorer->measure->results, explorer->run.arena,
                                   (group_count ? group_count : 1) * sizeof *result);
    if (context_has_error(explorer->run.context))
        return NULL;
    if (group_count == 1) {
        const weight_t *weight =
            sum_terms(explorer, &explorer->terms.items[first_term], count, has_all_runs);
        *result = (outcome_t){term_ends->end, weight, term_ends->time, 0, 0};
    } else {
        sum_groups(explorer, result, term_ends, count);
    }
    result->count = group_count - has_repeat;
    if (has_repeat && result->count && !explorer_is_stopped(explorer))
        solve_loop(explorer, result, result->count, result[result->count].weight);
    return explorer_is_stopped(explorer) ? NULL : result;
}

const outcome_t *explorer_explore_call(explorer_t *explorer, const call_arguments_t *call,
                                       uint32_t time)
{
    pdist_run *run = &explorer->run;
    const size_t first_decision = explorer->decisions.count, first_factor = explorer->factors.count;
    const size_t first_term = explorer->terms.count;
    const uint64_t event_count = run->event_count;
    replay_t *caller = explorer->replay;
    replay_t replay = {.call = call, .observer = caller ? NULL : explorer->observer};
    explorer->replay = &replay;
    record_improving(explorer, graph_get_vertex(run->graph, call->basis.vertex)->improving);
    run->context->state_count++;

    do {
        replay.cursor = first_decision;
        replay_procedure(explorer, call, time);
        uint64_t *remaining_replays = explorer->filter.remaining_replays;
        if (remaining_replays && (!*remaining_replays || !--*remaining_replays))
            measure_stop(explorer->measure, MEASURE_TOO_LARGE);
    } while (context_poll(run->context, 1) && !explorer_is_stopped(explorer) &&
             advance_branch(explorer, first_decision));
    const bool has_all_runs =
        !filter_can_reject_runs(&explorer->filter) && !explorer->cycle_encountered;
    outcome_t *result =
        explorer_is_stopped(explorer) ? NULL : collect_outcomes(explorer, first_term, has_all_runs);
    if (result)
        result->seen_improving = replay.seen_improving;

    explorer->decisions.count = first_decision;
    explorer->factors.count = first_factor;
    explorer->terms.count = explorer->term_ends.count = first_term;
    explorer->replay = caller;
    run->event_count = event_count;
    return result;
}

void explorer_init(explorer_t *explorer, pdist_engine engine, graph_t *graph, measure_t *measure,
                   const run_settings_t *settings, const run_filter_t *filter)
{
    static const engine_hooks_t hooks = {
        .choose = handle_choice, .pivot = handle_pivot, .call = handle_call};
    *explorer = (explorer_t){
        .measure = measure, .resolve = explorer_explore_call, .example_end.vertex = NO_VERTEX};
    if (filter)
        explorer->filter = *filter;
    run_init(&explorer->run, &hooks, graph, measure->arena, settings);
    explorer->run.max_moves = 64; /* each loop iteration costs another replay */
    if (engine == PDIST_ENGINE_TREE)
        return;
    /* Skipping idle columns preserves the pivots, but not the number of calls. */
    const pdist_rule *rule =
        settings->rule_config.inner ? settings->rule_config.inner : settings->rule_config.rule;
    if (rule->flags & PDIST_RULE_IDLE_COLUMNS && settings->counted_event == PDIST_EVENT_PIVOT)
        explorer->idle_procedure = rule->body;
}

const weight_t *explorer_evaluate_vertex(explorer_t *explorer, uint32_t vertex)
{
    const call_arguments_t call = run_make_initial_call(&explorer->run, vertex);
    const outcome_t *result = explorer->resolve(explorer, &call, 0);
    const outcome_t identity_outcome = {.end = call.basis, .count = 1};
    if (!result)
        result = &identity_outcome;
    if (explorer_is_stopped(explorer) ||
        !VECTOR_RESERVE(explorer->run.arena, explorer->group, result->count))
        return NULL;
    size_t count = 0;
    explorer->factors.count = 0;
    for (uint32_t i = 0; i < result->count; i++) {
        const bool has_end = !is_at_horizon(explorer, result[i].time);
        if (has_end && !run_check_end(&explorer->run, result[i].end))
            break;
        if (result[i].time < explorer->filter.length)
            continue;
        if (has_end)
            explorer->example_end = result[i].end;
        explorer->group.items[count++] =
            (term_t){1, 1, 0, (uint32_t)explorer->factors.count, !!result[i].weight};
        if (result[i].weight)
            push_call(explorer, result[i].weight);
    }
    return sum_terms(explorer, explorer->group.items, count,
                     count == 1 && !explorer->filter.length);
}
