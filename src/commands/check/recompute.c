#include "commands/check/recompute.h"

#include "analysis/queries.h"
#include "analysis/result.h"
#include "analysis/sequences/distribution.h"
#include "base/numbers/rationals.h"
#include "io/scan/notation.h"
#include "io/scan/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_RECORDED_SEQUENCES = 1000,
    RECORDED_TOP_COUNT = 30,
    RECORDING_STEP_LIMIT = 2000000
};

typedef struct {
    snapshot_t *snapshot;
    snapshot_block_t *block;
    pdist_analysis analysis;
    bool is_requested[EXPECTATION_KIND_COUNT];
    buffer_t subject;
    bool records_only_mean; /* the search for the most probable sequences would not finish */
} block_task_t;

static pdist_error *get_error(const block_task_t *task)
{
    return &task->snapshot->context->error;
}

/* Sets the computed value of the expectation named by `task->subject`, and resets that buffer. */
static bool set_computed_value(block_task_t *task, expectation_kind_t kind, mpq_srcptr value)
{
    expectation_t *expectation =
        snapshot_get_or_add_expectation(task->snapshot, task->block, kind, &task->subject);
    if (expectation)
        mpq_set(expectation->computed, value);
    buffer_reset(&task->subject);
    return expectation != NULL;
}

static bool set_mean(block_task_t *task, mpq_srcptr mean)
{
    buffer_add_text(&task->subject, "mean");
    return set_computed_value(task, EXPECTATION_MEAN, mean);
}

static bool set_nontermination(block_task_t *task, const pdist_result *result)
{
    const pdist_cycle *cycle = pdist_result_cycle(result);
    sequence_write(&task->subject, task->analysis.program->names, cycle->steps, cycle->length);
    char *source = buffer_check_error(&task->subject, get_error(task))
                       ? arena_alloc(&task->snapshot->arena, task->subject.size + 1)
                       : NULL;
    if (!source)
        return false;
    task->block->cycle = memcpy(source, buffer_get_text(&task->subject), task->subject.size + 1);
    buffer_reset(&task->subject);
    buffer_add_text(&task->subject, "never-ends");
    return set_computed_value(task, EXPECTATION_NONTERMINATION, pdist_result_never_ends(result));
}

/* Returns whether `block` expects a nonzero probability of nontermination. If the rule terminates,
 * that expectation is replaced by the mean. */
static bool expects_nontermination(const snapshot_block_t *block)
{
    for (size_t i = 0; i < block->expectations.count; i++)
        if (block->expectations.items[i].kind == EXPECTATION_NONTERMINATION)
            return mpq_sgn(block->expectations.items[i].expected) != 0;
    return false;
}

static bool set_lengths(block_task_t *task, const pdist_result *result)
{
    const pdist_stats *stats = pdist_result_stats(result);
    bool ok = pdist_stats_size(stats) || !block_has_expectation(task->block, EXPECTATION_LENGTH) ||
              fail_without_lengths(result, "this rule", get_error(task));
    for (size_t i = 0; ok && i < pdist_stats_size(stats); i++) {
        buffer_printf(&task->subject, "length %" PRIu64, pdist_stats_length(stats, i));
        ok = set_computed_value(task, EXPECTATION_LENGTH, pdist_stats_probability(stats, i));
    }
    return ok;
}

static bool set_sequences(block_task_t *task, const pdist_result *result)
{
    const pdist_distribution *distribution = pdist_result_distribution(result);
    const size_t max_length = distribution_get_max_length(distribution);
    pdist_step *steps = allocate_zeroed(max_length, sizeof *steps, get_error(task));
    mpq_t probability;
    mpq_init(probability);
    bool ok = steps != NULL;
    for (size_t i = 0; ok && i < pdist_distribution_size(distribution); i++) {
        sequence_write(&task->subject, task->analysis.program->names, steps,
                       pdist_distribution_steps(steps, max_length, distribution, i));
        pdist_distribution_probability(probability, distribution, i);
        ok = set_computed_value(task, EXPECTATION_SEQUENCE, probability);
    }
    mpq_clear(probability);
    free(steps);
    return ok;
}

/* Runs the analysis for an empty block. Requests all sequences if there are at most
 * MAX_RECORDED_SEQUENCES; otherwise requests the lengths and marks the block as partial. If only
 * the few-rows method finishes, requests just the mean. Returns NULL on failure. */
static pdist_result *analyse_empty_block(block_task_t *task)
{
    pdist_result *result =
        analyse_distribution_with_limit(&task->analysis, RECORDING_STEP_LIMIT, get_error(task));
    const pdist_distribution *distribution = result ? pdist_result_distribution(result) : NULL;
    bool has_few_sequences =
        distribution && pdist_distribution_size(distribution) <= MAX_RECORDED_SEQUENCES;
    task->is_requested[EXPECTATION_MEAN] =
        task->is_requested[has_few_sequences ? EXPECTATION_SEQUENCE : EXPECTATION_LENGTH] = true;
    mpq_srcptr nontermination_probability = result ? pdist_result_never_ends(result) : NULL;
    const bool is_partial =
        !has_few_sequences &&
        !(nontermination_probability && mpq_cmp_ui(nontermination_probability, 1, 1) == 0);
    task->block->needs_partial_line = is_partial && !task->block->is_partial;
    task->block->is_partial |= is_partial;
    if (!result || distribution || nontermination_probability)
        return result;
    pdist_result_free(result);
    result = analyse_stats_with_limit(&task->analysis, get_error(task));
    if (!result || pdist_result_outcome(result) != PDIST_TOO_MANY)
        return result;
    if (!pdist_result_stats(result)) {
        task->records_only_mean = true;
        task->is_requested[EXPECTATION_LENGTH] = task->block->needs_partial_line = false;
        return result;
    }
    pdist_result_free(result);
    return pdist_analyse_stats(&task->analysis, get_error(task));
}

static bool set_statistics(block_task_t *task, const pdist_result *result)
{
    const snapshot_block_t *block = task->block;
    if (pdist_result_cycle(result) && !block_has_expectation(block, EXPECTATION_LENGTH) &&
        !task->is_requested[EXPECTATION_SEQUENCE])
        return set_nontermination(task, result);
    if (!pdist_result_mean(result))
        return result_set_no_list_error(result, get_error(task));
    task->is_requested[EXPECTATION_MEAN] |= expects_nontermination(block);
    return (!task->is_requested[EXPECTATION_MEAN] || set_mean(task, pdist_result_mean(result))) &&
           (!task->is_requested[EXPECTATION_LENGTH] || set_lengths(task, result)) &&
           (!task->is_requested[EXPECTATION_SEQUENCE] || set_sequences(task, result));
}

/* Computes the values that require a pass over all runs. */
static bool compute_statistics(block_task_t *task)
{
    bool *is_requested = task->is_requested;
    for (expectation_kind_t kind = EXPECTATION_MEAN; kind < EXPECTATION_KIND_COUNT; kind++)
        is_requested[kind] = block_has_expectation(task->block, kind) &&
                             (kind != EXPECTATION_SEQUENCE || !task->block->is_partial);
    pdist_result *result;
    if (block_is_empty(task->block))
        result = analyse_empty_block(task);
    else if (is_requested[EXPECTATION_SEQUENCE])
        result = pdist_analyse_distribution(&task->analysis, get_error(task));
    else if (is_requested[EXPECTATION_LENGTH])
        result = pdist_analyse_stats(&task->analysis, get_error(task));
    else if (is_requested[EXPECTATION_MEAN] || is_requested[EXPECTATION_NONTERMINATION])
        result = pdist_analyse_mean(&task->analysis, get_error(task));
    else
        return true;
    bool ok = result && set_statistics(task, result);
    pdist_result_free(result);
    return ok;
}

static bool compute_sequence_probability(block_task_t *task, expectation_t *expectation)
{
    size_t length;
    pdist_step *steps = sequence_read(&length, &task->snapshot->text, expectation->pivots,
                                      task->analysis.program->names, get_error(task));
    bool ok = steps && pdist_probability(expectation->computed, &task->analysis, steps, length,
                                         get_error(task));
    free(steps);
    return ok;
}

/* Computes the probabilities of the sequences of a partial block. Adds the most probable sequences
 * if the block has none, or if one has become impossible. */
static bool compute_partial_sequences(block_task_t *task)
{
    bool needs_top_sequences = !block_has_expectation(task->block, EXPECTATION_SEQUENCE) &&
                               !task->is_requested[EXPECTATION_SEQUENCE];
    for (size_t i = 0; i < task->block->expectations.count; i++) {
        expectation_t *expectation = &task->block->expectations.items[i];
        if (expectation->kind != EXPECTATION_SEQUENCE || expectation->line == NO_LINE)
            continue;
        if (!compute_sequence_probability(task, expectation))
            return false;
        needs_top_sequences |=
            mpq_sgn(expectation->computed) == 0 && mpq_sgn(expectation->expected) != 0;
    }
    if (!needs_top_sequences)
        return true;
    pdist_result *top_sequences =
        pdist_analyse_most_probable(&task->analysis, RECORDED_TOP_COUNT, get_error(task));
    bool ok = top_sequences && set_sequences(task, top_sequences);
    pdist_result_free(top_sequences);
    return ok;
}

static bool compute_block(block_task_t *task)
{
    start_point_t start;
    task->analysis.shared_start = &start;
    bool ok =
        start_find(&start, &task->analysis, task->snapshot->context) &&
        (start.exists || result_set_no_start_error(&task->analysis, get_error(task))) &&
        compute_statistics(task) &&
        (!task->block->is_partial || task->records_only_mean || compute_partial_sequences(task));
    task->analysis.shared_start = NULL;
    start_clear(&start);
    return ok;
}

static bool set_error_location(const block_task_t *task)
{
    pdist_place location;
    if (!pdist_error_place(&location, get_error(task)))
        source_set_error_location(&task->snapshot->text, task->block->header.begin,
                                  get_error(task));
    return false;
}

static bool read_ties(block_task_t *task, span_t *remainder)
{
    span_t token = {remainder->end, remainder->end};
    span_read_token(remainder, &token);
    for (pdist_ties ties = PDIST_TIES_LEXICOGRAPHIC; TIES_NAMES[ties]; ties++) {
        if (span_equals_ignore_case(token, TIES_NAMES[ties])) {
            task->analysis.ties = ties;
            task->analysis.rule_config.forces_lexicographic = ties == PDIST_TIES_LEXICOGRAPHIC;
            return true;
        }
    }
    return SOURCE_FAIL(&task->snapshot->text, token.begin, get_error(task),
                       "expected lex, refuse, least or random after 'degenerate'");
}

/* Parses the shadow costs, up to the token "contract" or the end of `remainder`. */
static bool read_shadow(block_task_t *task, span_t *remainder)
{
    span_t costs = {remainder->begin, remainder->begin}, token;
    while (span_read_token(remainder, &token) && !span_equals_ignore_case(token, "contract"))
        costs.end = token.end;
    remainder->begin = costs.end;
    rule_config_t *choice = &task->analysis.rule_config;
    choice->shadow =
        numbers_read(&choice->shadow_size, &task->snapshot->text, costs, get_error(task));
    return choice->shadow != NULL;
}

/* Parses the settings that follow the rule in a block header. */
static bool read_settings(block_task_t *task, span_t remainder)
{
    const text_source_t *source = &task->snapshot->text;
    span_t token;
    bool has_token = span_read_token(&remainder, &token);
    if (has_token && span_equals_ignore_case(token, "degenerate")) {
        if (!read_ties(task, &remainder))
            return false;
        has_token = span_read_token(&remainder, &token);
    }
    if (has_token && span_equals_ignore_case(token, "shadow")) {
        if (!read_shadow(task, &remainder))
            return false;
        has_token = span_read_token(&remainder, &token);
    }
    if (!has_token)
        return true;
    if (!span_equals_ignore_case(token, "contract"))
        return SOURCE_FAIL(
            source, token.begin, get_error(task),
            "expected 'degenerate', 'shadow' or 'contract', in that order, not '%.*s'",
            SPAN_ARGUMENTS(token));
    task->analysis.contracted = variables_read(&task->analysis.contracted_count, source, remainder,
                                               task->analysis.program->names, get_error(task));
    return task->analysis.contracted != NULL;
}

static bool recompute_block(block_task_t *task, const rule_parser_t *rule_parser)
{
    span_t remainder = task->block->header, token;
    span_read_token(&remainder, &token);
    if (!rule_parser->parse(&task->analysis.rule_config, token, rule_parser->user_data,
                            get_error(task)))
        return set_error_location(task);
    task->analysis.rule_config.forces_lexicographic =
        task->snapshot->version < RULE_TIES_SNAPSHOT_VERSION;
    return read_settings(task, remainder) && (compute_block(task) || set_error_location(task));
}

bool snapshot_recompute_values(snapshot_t *snapshot, const pdist_analysis *settings,
                               const rule_parser_t *rule_parser)
{
    bool ok = true;
    for (size_t block_index = 0; ok && block_index < snapshot->blocks.count; block_index++) {
        block_task_t task = {.snapshot = snapshot,
                             .block = &snapshot->blocks.items[block_index],
                             .analysis = *settings};
        ok = recompute_block(&task, rule_parser);
        free(task.analysis.contracted);
        rationals_free(task.analysis.rule_config.shadow, task.analysis.rule_config.shadow_size);
        buffer_clear(&task.subject);
    }
    return ok;
}
