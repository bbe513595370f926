/* Rules first diverge after k pivots if and only if their runs agree when truncated to k pivots and
 * differ when truncated to k + 1. The search finds that horizon, then builds the prefix pivot by
 * pivot. */
#include "analysis/explain/divergence.h"

#include "analysis/compare/path_search.h"
#include "analysis/compare/witness.h"
#include "analysis/explain/next_pivots.h"
#include "analysis/series_pass.h"

#include "engine/measure/sequences.h"

enum {
    LINEAR_SEARCH_HORIZON = 8, /* up to here, testing each horizon costs less than complete runs */
    MAX_HORIZON = 64,          /* applies if there are infinitely many sequences */
    PATH_STEP_LIMIT = 100000000
};

typedef enum {
    RUNS_AGREE,
    RUNS_DIFFER,
    RUNS_TOO_MANY,
    RUNS_INFINITE,
    RUNS_FAILED
} run_comparison_t;

typedef struct {
    workspace_t *workspaces;
    size_t rule_count;
    uint64_t enumeration_step_limit; /* 0 after an enumeration has exceeded it */
    path_search_t *path_search;      /* NULL unless two list rules are compared path by path */
    fingerprint_config_t fingerprint_config;
    bool was_exact;      /* the last comparison used no fingerprints */
    uint32_t error_bits; /* the error bound of the last comparison by fingerprints */
} divergence_search_t;

static bool has_any_error(const divergence_search_t *task)
{
    for (size_t k = 0; k < task->rule_count; k++)
        if (context_has_error(&task->workspaces[k].context))
            return true;
    return false;
}

typedef struct {
    sequence_store_t store;
    series_pass_t pass;
    const series_t *series;
} run_list_t;

/* Enumerates the runs that pass `filter` into `list`. Returns RUNS_AGREE on success, and otherwise
 * RUNS_INFINITE or RUNS_TOO_MANY. */
static run_comparison_t enumerate_runs(run_list_t *list, workspace_t *workspace,
                                       run_filter_t filter, uint64_t step_limit)
{
    sequences_init(&list->store, &workspace->context);
    series_pass_init(&list->pass, workspace, &sequences_algebra, &list->store);
    if (step_limit != UINT64_MAX)
        list->pass.measure.limits = resource_limits_compute(&workspace->context, step_limit);
    list->series = series_pass_run(&list->pass, workspace, &filter);
    return list->series                                        ? RUNS_AGREE
           : list->pass.measure.base.state == MEASURE_INFINITE ? RUNS_INFINITE
                                                               : RUNS_TOO_MANY;
}

static void run_list_clear(run_list_t *list)
{
    series_pass_clear(&list->pass);
    arena_clear(&list->store.arena);
}

/* Returns whether `a` and `b` are the same distribution. Series are in lowest terms, so equal
 * series have equal numerators. */
static bool are_lists_equal(run_list_t *a, const run_list_t *b)
{
    mpz_t left, right;
    const size_t sequence_count = a->store.cells.count;
    uint32_t *indices = arena_alloc_array(&a->pass.arena, sequence_count * sizeof *indices);
    if (!indices || a->series->count != b->series->count ||
        mpz_cmp(series_get_denominator(left, a->series),
                series_get_denominator(right, b->series)) != 0)
        return false;
    for (uint32_t i = 0; i < a->series->count; i++)
        indices[series_get_keys(a->series)[i]] = i + 1;
    for (size_t i = 0; i < b->series->count; i++) {
        const uint32_t key = sequences_import(&a->store, &b->store, series_get_keys(b->series)[i]);
        if (key >= sequence_count || !indices[key] ||
            mpz_cmp(series_get_numerator(left, a->series, indices[key] - 1),
                    series_get_numerator(right, b->series, i)) != 0)
            return false;
    }
    return true;
}

static run_comparison_t compare_lists(divergence_search_t *task, run_filter_t filter,
                                      uint64_t step_limit)
{
    run_list_t first, other;
    run_comparison_t comparison = enumerate_runs(&first, task->workspaces, filter, step_limit);
    for (size_t k = 1; k < task->rule_count && comparison == RUNS_AGREE; k++) {
        comparison = enumerate_runs(&other, &task->workspaces[k], filter, step_limit);
        if (comparison == RUNS_AGREE && !are_lists_equal(&first, &other))
            comparison = RUNS_DIFFER;
        run_list_clear(&other);
    }
    run_list_clear(&first);
    task->was_exact = true;
    return has_any_error(task) ? RUNS_FAILED : comparison;
}

static run_comparison_t compare_fingerprints(divergence_search_t *task, run_filter_t filter)
{
    rule_fingerprint_t first, other;
    fingerprint_config_t fingerprint_config = task->fingerprint_config;
    fingerprint_config.is_time_indexed |= filter.horizon != 0; /* a horizon tracks time anyway */
    task->was_exact = false;
    task->error_bits = UINT32_MAX;
    for (size_t k = 0; k < task->rule_count; k++) {
        if (!rule_fingerprint_compute(k ? &other : &first, &task->workspaces[k],
                                      &fingerprint_config, filter))
            return has_any_error(task) ? RUNS_FAILED : RUNS_INFINITE;
        if (k == 0)
            continue;
        if (!fingerprint_is_equal(&first.fingerprint, &other.fingerprint))
            return RUNS_DIFFER;
        const uint32_t error_bits =
            rule_fingerprint_get_error_bits(&fingerprint_config, &first, &other);
        task->error_bits = error_bits < task->error_bits ? error_bits : task->error_bits;
    }
    return RUNS_AGREE;
}

/* Compares the runs that pass `filter`. With a horizon, the comparison is conclusive unless it
 * fails. Fingerprints do not support a repeated round, even one without a pivot, so the final
 * fallback is unlimited enumeration. */
static run_comparison_t compare_runs(divergence_search_t *task, run_filter_t filter)
{
    if (task->path_search && filter.horizon && filter.horizon <= MAX_PATH_LENGTH) {
        const path_comparison_t path_comparison = path_search_compare(task->path_search, &filter);
        task->was_exact = true;
        if (has_any_error(task))
            return RUNS_FAILED;
        if (path_comparison != PATHS_UNDECIDED)
            return path_comparison == PATHS_AGREE ? RUNS_AGREE : RUNS_DIFFER;
        task->path_search = NULL;
    }
    run_comparison_t comparison = task->enumeration_step_limit
                                      ? compare_lists(task, filter, task->enumeration_step_limit)
                                      : RUNS_TOO_MANY;
    if (comparison != RUNS_TOO_MANY)
        return comparison;
    task->enumeration_step_limit = 0;
    comparison = compare_fingerprints(task, filter);
    return comparison == RUNS_INFINITE && filter.horizon ? compare_lists(task, filter, UINT64_MAX)
                                                         : comparison;
}

/* Compares the runs truncated to `horizon` pivots, or the complete runs if `horizon` is 0. Records
 * an agreement in `out`. */
static run_comparison_t try_horizon(divergence_t *out, divergence_search_t *task, uint32_t horizon)
{
    const run_comparison_t comparison = compare_runs(task, (run_filter_t){.horizon = horizon});
    if (comparison == RUNS_AGREE)
        *out = (divergence_t){PDIST_NO_VERDICT,  NULL, horizon, task->was_exact, task->error_bits,
                              AGREEMENT_UNPROVED};
    return comparison;
}

static bool has_list_rules(const divergence_search_t *task)
{
    return task->rule_count == 2 &&
           are_list_rules(&task->workspaces[0].analysis, &task->workspaces[1].analysis);
}

static bool try_prove_agreement(divergence_t *out, divergence_search_t *task)
{
    out->proof = has_list_rules(task) ? agreement_prove(task->workspaces) : AGREEMENT_UNPROVED;
    out->is_certain |= out->proof != AGREEMENT_UNPROVED;
    return out->proof != AGREEMENT_UNPROVED;
}

/* Compares the rules. If they differ, sets `out->length` to the largest horizon at which their runs
 * agree. */
static run_comparison_t find_horizon(divergence_t *out, divergence_search_t *task)
{
    const bool is_proof_inexpensive =
        task->workspaces->graph.column_count <= MAX_COLUMNS_FOR_PASSES;
    if (is_proof_inexpensive && try_prove_agreement(out, task))
        return RUNS_AGREE;
    run_comparison_t comparison = RUNS_AGREE;
    while (comparison == RUNS_AGREE &&
           out->length < (task->path_search ? MAX_PATH_LENGTH : LINEAR_SEARCH_HORIZON))
        comparison = try_horizon(out, task, out->length + 1);
    if (comparison != RUNS_AGREE || (!is_proof_inexpensive && try_prove_agreement(out, task)))
        return comparison;
    const run_comparison_t full_comparison = try_horizon(out, task, 0);
    if (full_comparison == RUNS_AGREE || full_comparison == RUNS_FAILED)
        return full_comparison;
    const uint32_t max_horizon = full_comparison == RUNS_DIFFER ? UINT32_MAX / 2 : MAX_HORIZON;
    while (comparison == RUNS_AGREE && out->length < max_horizon)
        comparison = try_horizon(out, task, 2 * out->length);
    if (comparison != RUNS_DIFFER)
        return comparison == RUNS_AGREE ? RUNS_INFINITE : comparison;
    for (uint32_t differing_horizon = 2 * out->length;
         out->length + 1 < differing_horizon && comparison != RUNS_FAILED;) {
        const uint32_t middle = out->length + (differing_horizon - out->length) / 2;
        comparison = try_horizon(out, task, middle);
        differing_horizon = comparison == RUNS_DIFFER ? middle : differing_horizon;
    }
    return comparison == RUNS_FAILED ? comparison : RUNS_DIFFER;
}

/* Sets `out->steps[prefix_length]` to a next pivot after which the runs differ. The runs that begin
 * with the first `prefix_length` pivots differ within the horizon but not immediately, so such a
 * pivot exists, and the last candidate needs no test. */
static bool extend_prefix(divergence_t *out, divergence_search_t *task, uint32_t prefix_length)
{
    const run_filter_t filter = {
        .prefix = out->steps, .length = prefix_length + 1, .horizon = out->length + 1};
    next_pivots_t continuations;
    bool ok = next_pivots_compute_by_pivot(&continuations, task->workspaces,
                                           (pivot_prefix_t){out->steps, prefix_length});
    for (size_t i = 0; ok && i < continuations.count; i++) {
        if (!step_is_pivot(continuations.items[i].next_pivot))
            continue;
        out->steps[prefix_length] = continuations.items[i].next_pivot;
        if (i + 1 == continuations.count || compare_runs(task, filter) != RUNS_AGREE)
            break;
    }
    next_pivots_clear(&continuations);
    return !has_any_error(task);
}

static bool build_prefix(divergence_t *out, divergence_search_t *task)
{
    out->verdict = PDIST_DIFFERENT;
    out->steps = allocate_zeroed(out->length, sizeof *out->steps, &task->workspaces->context.error);
    bool ok = out->steps != NULL;
    for (uint32_t prefix_length = 0; ok && prefix_length < out->length; prefix_length++)
        ok = extend_prefix(out, task, prefix_length);
    return ok;
}

bool divergence_find(divergence_t *out, const analysis_group_t *group, workspace_t *workspaces,
                     uint64_t enumeration_step_limit)
{
    divergence_search_t task = {.workspaces = workspaces,
                                .rule_count = group->count,
                                .enumeration_step_limit = enumeration_step_limit};
    arena_t arena;
    arena_init(&arena, &workspaces->context);
    path_search_t path_search;
    if (has_list_rules(&task) && should_use_list_rule(workspaces)) {
        path_search_init(&path_search, &workspaces[0], &workspaces[1], &arena, PATH_STEP_LIMIT);
        task.path_search = &path_search;
    }
    fingerprint_config_init(&task.fingerprint_config, group->analyses, group->count);
    *out = (divergence_t){.verdict = PDIST_NO_VERDICT, .is_certain = true};
    const run_comparison_t comparison = find_horizon(out, &task);
    if (comparison == RUNS_AGREE)
        out->verdict = out->is_certain ? PDIST_EQUAL : PDIST_PROBABLY_EQUAL;
    const bool ok =
        comparison == RUNS_DIFFER ? build_prefix(out, &task) : comparison != RUNS_FAILED;
    arena_clear(&arena);
    return ok;
}
