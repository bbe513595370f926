#include "commands/check/snapshot.h"

#include "io/model/infinity.h"
#include "io/scan/notation.h"
#include "io/scan/number.h"

#include <inttypes.h>

expectation_t *snapshot_get_or_add_expectation(snapshot_t *snapshot, snapshot_block_t *block,
                                               expectation_kind_t kind, const buffer_t *subject)
{
    if (context_has_error(snapshot->context) ||
        !buffer_check_error(subject, &snapshot->context->error))
        return NULL;
    uint32_t index = intern_add_key(&block->subjects, subject->text, subject->size);
    if (index != block->expectations.count)
        return index == INTERN_NONE ? NULL : &block->expectations.items[index];
    expectation_t *expectation = VECTOR_PUSH(&snapshot->arena, block->expectations);
    if (expectation) {
        *expectation =
            (expectation_t){.kind = kind,
                            .subject = (const char *)intern_get_key(&block->subjects, index)->words,
                            .line = NO_LINE};
        mpq_inits(expectation->expected, expectation->computed, NULL);
    }
    return expectation;
}

#define PARSE_FAIL(snapshot, position, ...)                                                        \
    SOURCE_FAIL(&(snapshot)->text, position, &(snapshot)->context->error, __VA_ARGS__)

static bool expect_end(snapshot_t *snapshot, span_t remainder)
{
    span_t extra_token;
    return !span_read_token(&remainder, &extra_token) ||
           PARSE_FAIL(snapshot, extra_token.begin, "unexpected '%.*s'",
                      SPAN_ARGUMENTS(extra_token));
}

static bool read_version(snapshot_t *snapshot, span_t keyword, span_t remainder, uint32_t line)
{
    span_t token;
    uint64_t version;
    if (!span_equals_ignore_case(keyword, "pdist") || !span_read_token(&remainder, &token) ||
        !count_parse(&version, token) || version == 0)
        return PARSE_FAIL(snapshot, keyword.begin, "invalid .dist header: expected 'pdist %d'",
                          MAX_SNAPSHOT_VERSION);
    if (version > MAX_SNAPSHOT_VERSION)
        return PARSE_FAIL(snapshot, token.begin,
                          "unsupported .dist version %" PRIu64 ": expected at most %d", version,
                          MAX_SNAPSHOT_VERSION);
    snapshot->version = version;
    snapshot->version_line = line;
    return expect_end(snapshot, remainder);
}

static bool read_infinity(snapshot_t *snapshot, span_t keyword, span_t remainder, uint32_t line)
{
    if (snapshot->blocks.count > 0 || snapshot->infinity.begin)
        return PARSE_FAIL(
            snapshot, keyword.begin,
            "duplicate or misplaced 'infinity' line: expected one, before the first 'rule' line");
    snapshot->infinity = span_trim_space(remainder);
    snapshot->infinity_line = line;
    mpq_t threshold;
    mpq_init(threshold);
    bool ok = infinity_parse_threshold(threshold, snapshot->infinity, &snapshot->context->error);
    mpq_clear(threshold);
    if (!ok)
        source_set_error_location(&snapshot->text, snapshot->infinity.begin,
                                  &snapshot->context->error);
    return ok;
}

static bool add_block(snapshot_t *snapshot, span_t remainder, uint32_t line)
{
    if (span_is_empty(span_trim_space(remainder)))
        return PARSE_FAIL(snapshot, remainder.end, "expected a rule name");
    snapshot_block_t *block = VECTOR_PUSH(&snapshot->arena, snapshot->blocks);
    if (!block)
        return false;
    *block = (snapshot_block_t){.header = span_trim_space(remainder),
                                .line = line,
                                .last_lines = {NO_LINE, NO_LINE, NO_LINE, NO_LINE}};
    intern_init(&block->subjects, &snapshot->arena);
    return true;
}

/* Sets `kind`, the normalized `subject` and the `value` token of an expectation line. On entry,
 * `value` is the line's first token. Returns false on a syntax error. */
static bool parse_expectation_fields(snapshot_t *snapshot, expectation_kind_t *kind,
                                     buffer_t *subject, span_t *value, span_t remainder)
{
    span_t keyword = *value, token;
    uint64_t length = 0;
    *kind = span_equals_ignore_case(keyword, "mean")         ? EXPECTATION_MEAN
            : span_equals_ignore_case(keyword, "never-ends") ? EXPECTATION_NONTERMINATION
            : span_equals_ignore_case(keyword, "length")     ? EXPECTATION_LENGTH
                                                             : EXPECTATION_SEQUENCE;
    if (*kind == EXPECTATION_SEQUENCE && !is_digit(*keyword.begin) &&
        !is_one_of(*keyword.begin, "+-."))
        return PARSE_FAIL(
            snapshot, keyword.begin,
            "expected 'rule', 'mean', 'length', 'never-ends', 'partial' or a probability, "
            "not '%.*s'",
            SPAN_ARGUMENTS(keyword));
    if (*kind == EXPECTATION_SEQUENCE)
        return sequence_normalize(subject, &snapshot->text, remainder, &snapshot->context->error);
    if (*kind == EXPECTATION_LENGTH &&
        (!span_read_token(&remainder, &token) || !count_parse(&length, token)))
        return PARSE_FAIL(snapshot, token.begin, "expected a pivot count after 'length'");
    if (*kind == EXPECTATION_LENGTH)
        buffer_printf(subject, "length %" PRIu64, length);
    else
        buffer_add_bytes(subject, keyword.begin, span_get_size(keyword));
    return (span_read_token(&remainder, value) ||
            PARSE_FAIL(snapshot, remainder.end, "expected a number")) &&
           expect_end(snapshot, remainder);
}

static bool read_expectation(snapshot_t *snapshot, span_t keyword, span_t remainder, uint32_t line)
{
    if (snapshot->blocks.count == 0)
        return PARSE_FAIL(snapshot, keyword.begin,
                          "expected a line such as 'rule msw' before '%.*s'",
                          SPAN_ARGUMENTS(keyword));
    snapshot_block_t *block = &snapshot->blocks.items[snapshot->blocks.count - 1];
    if (span_equals_ignore_case(keyword, "partial")) {
        block->is_partial = true;
        return expect_end(snapshot, remainder);
    }
    buffer_t subject = {0};
    expectation_kind_t kind;
    span_t value = keyword;
    expectation_t *expectation =
        parse_expectation_fields(snapshot, &kind, &subject, &value, remainder)
            ? snapshot_get_or_add_expectation(snapshot, block, kind, &subject)
            : NULL;
    buffer_clear(&subject);
    if (!expectation)
        return false;
    if (expectation->line != NO_LINE)
        return PARSE_FAIL(snapshot, keyword.begin,
                          "duplicate entry '%.*s': first defined on line %u",
                          TRUNCATED_ARGUMENTS(expectation->subject, 200), expectation->line + 1);
    expectation->line = block->last_lines[kind] = line;
    expectation->pivots = remainder;
    return number_read(expectation->expected, &snapshot->text, value, 0, &snapshot->context->error);
}

bool snapshot_parse_bytes(snapshot_t *snapshot, context_t *context, const char *name,
                          const void *bytes, size_t size)
{
    *snapshot = (snapshot_t){.context = context};
    arena_init(&snapshot->arena, context);
    if (!source_decode_bytes(&snapshot->text, name, bytes, size, &context->error) ||
        !source_decode_verbatim(&snapshot->verbatim, name, bytes, size, &context->error))
        return false;
    bool has_version = false, ok = true;
    span_t remainder = source_get_span(&snapshot->text), line, keyword;
    for (uint32_t line_index = 0; ok && span_read_line(&remainder, &line); line_index++) {
        line = line_strip_comment(line);
        if (!span_read_token(&line, &keyword))
            continue;
        ok = !has_version ? read_version(snapshot, keyword, line, line_index)
             : span_equals_ignore_case(keyword, "rule") ? add_block(snapshot, line, line_index)
             : span_equals_ignore_case(keyword, "infinity")
                 ? read_infinity(snapshot, keyword, line, line_index)
                 : read_expectation(snapshot, keyword, line, line_index);
        has_version = true;
    }
    return ok && (has_version ||
                  PARSE_FAIL(snapshot, remainder.end, "empty file: expected the header 'pdist %d'",
                             MAX_SNAPSHOT_VERSION));
}

void snapshot_clear(snapshot_t *snapshot)
{
    for (size_t block_index = 0; block_index < snapshot->blocks.count; block_index++) {
        snapshot_block_t *block = &snapshot->blocks.items[block_index];
        for (size_t i = 0; i < block->expectations.count; i++)
            mpq_clears(block->expectations.items[i].expected, block->expectations.items[i].computed,
                       NULL);
    }
    source_clear(&snapshot->text);
    source_clear(&snapshot->verbatim);
    arena_clear(&snapshot->arena);
    *snapshot = (snapshot_t){0};
}
