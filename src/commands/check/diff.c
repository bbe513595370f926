/* Describes the differences between expected and computed values, or applies them to the file. */
#include "commands/check/snapshot.h"

#include "io/scan/notation.h"

static bool is_removed(const snapshot_block_t *block, const expectation_t *expectation)
{
    return expectation->kind == EXPECTATION_MEAN ? block->cycle != NULL
                                                 : mpq_sgn(expectation->computed) == 0;
}

static bool has_changed(const snapshot_block_t *block, const expectation_t *expectation)
{
    return expectation->line == NO_LINE ||
           !mpq_equal(expectation->expected, expectation->computed) ||
           (expectation->kind == EXPECTATION_MEAN && block->cycle);
}

static void describe_change(buffer_t *out, const snapshot_block_t *block,
                            const expectation_t *expectation)
{
    buffer_printf(out, "rule %.*s: %s %s: expected ", SPAN_ARGUMENTS(block->header),
                  expectation->line == NO_LINE     ? "added"
                  : is_removed(block, expectation) ? "removed"
                                                   : "changed",
                  expectation->subject);
    if (expectation->kind == EXPECTATION_MEAN && expectation->line == NO_LINE)
        buffer_add_text(out, "none");
    else
        buffer_add_rational(out, expectation->expected);
    buffer_add_text(out, ", computed ");
    if (expectation->kind == EXPECTATION_MEAN && block->cycle)
        buffer_add_text(out, "infinite");
    else
        buffer_add_rational(out, expectation->computed);
    if (expectation->kind == EXPECTATION_NONTERMINATION && block->cycle)
        buffer_printf(out, "; it can repeat the cycle %s", block->cycle);
    buffer_add_char(out, '\n');
}

size_t snapshot_describe_changes(buffer_t *out, const snapshot_t *snapshot, size_t max_count,
                                 speller_t *speller)
{
    size_t total_count = 0;
    for (size_t block_index = 0; block_index < snapshot->blocks.count; block_index++) {
        const snapshot_block_t *block = &snapshot->blocks.items[block_index];
        size_t change_count = 0;
        for (size_t i = 0; i < block->expectations.count; i++) {
            const expectation_t *expectation = &block->expectations.items[i];
            if (has_changed(block, expectation) && change_count++ < max_count)
                describe_change(out, block, expectation);
        }
        if (change_count > max_count)
            buffer_printf(out, "rule %.*s: and %zu more (%s shows all)\n",
                          SPAN_ARGUMENTS(block->header), change_count - max_count,
                          SPELL_OPTION(speller, "top", "0"));
        total_count += change_count;
    }
    return total_count;
}

static void write_expectation(buffer_t *out, const expectation_t *expectation)
{
    if (expectation->kind != EXPECTATION_SEQUENCE)
        buffer_printf(out, "%s ", expectation->subject);
    buffer_add_rational(out, expectation->computed);
    if (expectation->kind == EXPECTATION_SEQUENCE)
        buffer_printf(out, " %s", expectation->subject);
}

static void end_line(buffer_t *out, const snapshot_t *snapshot)
{
    buffer_add_text(out, snapshot->text.has_crlf ? "\r\n" : "\n");
}

/* Appends `line`, updated with the computed value. `expectation` is the one on this line, or
 * NULL. */
static void rewrite_line(buffer_t *out, const snapshot_t *snapshot, span_t line,
                         const snapshot_block_t *block, const expectation_t *expectation)
{
    if (expectation && has_changed(block, expectation)) {
        span_t comment = {line_strip_comment(line).end, line.end};
        if (is_removed(block, expectation) && span_is_empty(comment))
            return;
        if (!is_removed(block, expectation)) {
            write_expectation(out, expectation);
            if (!span_is_empty(comment))
                comment.begin = span_trim_space((span_t){line.begin, comment.begin}).end;
        }
        line = span_is_empty(comment) ? (span_t){line.end, line.end} : comment;
    }
    buffer_add_bytes(out, line.begin, span_get_size(line));
    end_line(out, snapshot);
}

static void write_new_expectations(buffer_t *out, const snapshot_t *snapshot,
                                   const snapshot_block_t *block, uint32_t line)
{
    for (expectation_kind_t kind = EXPECTATION_MEAN; kind < EXPECTATION_KIND_COUNT; kind++) {
        if (line != (block_has_expectation(block, kind) ? block->last_lines[kind] : block->line))
            continue;
        if (kind == EXPECTATION_SEQUENCE && block->needs_partial_line) {
            buffer_add_text(out, "partial");
            end_line(out, snapshot);
        }
        for (size_t i = 0; i < block->expectations.count; i++) {
            if (block->expectations.items[i].kind == kind &&
                block->expectations.items[i].line == NO_LINE) {
                write_expectation(out, &block->expectations.items[i]);
                end_line(out, snapshot);
            }
        }
    }
}

void snapshot_write_updated(buffer_t *out, const snapshot_t *snapshot)
{
    const snapshot_block_t *block = NULL;
    size_t next_block = 0, next_expectation = 0;
    span_t remainder = source_get_span(&snapshot->verbatim), line;
    for (uint32_t line_index = 0; span_read_line(&remainder, &line); line_index++) {
        if (next_block < snapshot->blocks.count &&
            snapshot->blocks.items[next_block].line == line_index) {
            block = &snapshot->blocks.items[next_block++];
            next_expectation = 0;
        }
        bool is_expectation = block && next_expectation < block->expectations.count &&
                              block->expectations.items[next_expectation].line == line_index;
        rewrite_line(out, snapshot, line, block,
                     is_expectation ? &block->expectations.items[next_expectation++] : NULL);
        if (block)
            write_new_expectations(out, snapshot, block, line_index);
    }
}
