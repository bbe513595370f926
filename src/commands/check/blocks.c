#include "commands/check/blocks.h"

#include "analysis/analysis.h"
#include "io/scan/notation.h"

/* Parses `bytes` into `snapshot`, and clears `bytes`. */
static bool parse_bytes(snapshot_t *snapshot, context_t *context, const char *path, buffer_t *bytes)
{
    *snapshot = (snapshot_t){0};
    bool ok = !context_has_error(context) && buffer_check_error(bytes, &context->error) &&
              snapshot_parse_bytes(snapshot, context, path, buffer_get_text(bytes), bytes->size);
    buffer_clear(bytes);
    return ok;
}

static bool reparse_snapshot(snapshot_t *snapshot, buffer_t *bytes)
{
    context_t *context = snapshot->context;
    const char *path = snapshot->text.name;
    snapshot_clear(snapshot);
    return parse_bytes(snapshot, context, path, bytes);
}

bool snapshot_load_file(snapshot_t *snapshot, context_t *context, const char *path)
{
    buffer_t bytes = {0};
    file_read_bytes(&bytes, path, &context->error);
    return parse_bytes(snapshot, context, path, &bytes);
}

bool snapshot_init_empty(snapshot_t *snapshot, context_t *context, const char *path)
{
    buffer_t bytes = {0};
    buffer_printf(&bytes, "pdist %d\n", MAX_SNAPSHOT_VERSION);
    return parse_bytes(snapshot, context, path, &bytes);
}

/* Returns whether `header` has no "degenerate" setting and names a rule that uses bland. A rule
 * that `rules` cannot parse is reported when its block is computed. */
static bool needs_explicit_ties(span_t header, const rule_parser_t *rules)
{
    span_t name, setting;
    rule_config_t choice;
    pdist_error ignored;
    span_read_token(&header, &name);
    return !(span_read_token(&header, &setting) &&
             span_equals_ignore_case(setting, "degenerate")) &&
           rules->parse(&choice, name, rules->user_data, &ignored) &&
           rule_config_uses_bland(&choice);
}

bool snapshot_upgrade(snapshot_t *snapshot, const rule_parser_t *rules)
{
    if (snapshot->version >= RULE_TIES_SNAPSHOT_VERSION)
        return true;
    buffer_t bytes = {0};
    size_t block_index = 0;
    span_t remainder = source_get_span(&snapshot->verbatim), line;
    for (uint32_t line_index = 0; span_read_line(&remainder, &line); line_index++) {
        const snapshot_block_t *block =
            block_index < snapshot->blocks.count &&
                    snapshot->blocks.items[block_index].line == line_index
                ? &snapshot->blocks.items[block_index++]
                : NULL;
        if (line_index == snapshot->version_line) {
            buffer_printf(&bytes, "pdist %d", MAX_SNAPSHOT_VERSION);
            line.begin = span_trim_space(line_strip_comment(line)).end;
        } else if (block && needs_explicit_ties(block->header, rules)) {
            span_t settings = block->header, name;
            span_read_token(&settings, &name);
            buffer_printf(&bytes, "rule %.*s degenerate lex%.*s", (int)span_get_size(name),
                          name.begin, (int)(settings.end - name.end), name.end);
            line.begin = span_trim_space(line_strip_comment(line)).end;
        }
        buffer_add_bytes(&bytes, line.begin, span_get_size(line));
        buffer_add_text(&bytes, snapshot->text.has_crlf ? "\r\n" : "\n");
    }
    return reparse_snapshot(snapshot, &bytes);
}

/* Returns whether `a` and `b` have the same tokens, ignoring the separators. */
static bool are_headers_equal(span_t a, span_t b)
{
    span_t a_token, b_token;
    bool has_token;
    do {
        has_token = span_read_field(&a, &a_token, " \t,");
        span_read_field(&b, &b_token, " \t,");
    } while (has_token && span_equals(a_token, b_token));
    return span_equals(a_token, b_token);
}

static bool has_block(const snapshot_t *snapshot, span_t header)
{
    for (size_t block_index = 0; block_index < snapshot->blocks.count; block_index++)
        if (are_headers_equal(snapshot->blocks.items[block_index].header, header))
            return true;
    return false;
}

/* Returns whether `header` equals one of the lines of `headers`. */
static bool contains_header(span_t headers, span_t header)
{
    for (span_t line; span_read_line(&headers, &line);)
        if (are_headers_equal(line, header))
            return true;
    return false;
}

static void append_shadow_costs(buffer_t *header, const rule_config_t *choice)
{
    buffer_add_text(header, " shadow");
    for (size_t k = 0; k < choice->shadow_size; k++) {
        buffer_add_char(header, ' ');
        buffer_add_rational(header, choice->shadow[k]);
    }
}

bool snapshot_add_blocks(snapshot_t *snapshot, const char *const *rules,
                         const rule_config_t *choices, size_t rule_count, const char *ties,
                         const char *contract)
{
    const char *line_ending = snapshot->text.has_crlf ? "\r\n" : "\n";
    buffer_t bytes = {0}, header = {0}, added_headers = {0};
    span_t remainder = source_get_span(&snapshot->verbatim);
    for (span_t line; span_read_line(&remainder, &line);)
        buffer_printf(&bytes, "%.*s%s", (int)span_get_size(line), line.begin, line_ending);
    for (size_t i = 0; i < rule_count; i++) {
        buffer_reset(&header);
        buffer_add_text(&header, rules[i]);
        if (ties)
            buffer_printf(&header, " degenerate %s", ties);
        else if (choices[i].forces_lexicographic && rule_config_uses_bland(&choices[i]))
            buffer_add_text(&header, " degenerate lex");
        if (choices[i].shadow)
            append_shadow_costs(&header, &choices[i]);
        if (contract)
            buffer_printf(&header, " contract %s", contract);
        const span_t header_text = span_wrap_string(buffer_get_text(&header));
        if (has_block(snapshot, header_text) ||
            contains_header(span_wrap_string(buffer_get_text(&added_headers)), header_text))
            continue;
        buffer_printf(&added_headers, "%s\n", header_text.begin);
        buffer_printf(&bytes, "%srule %s%s", line_ending, header_text.begin, line_ending);
    }
    bytes.has_failed |= header.has_failed || added_headers.has_failed;
    buffer_clear(&added_headers);
    buffer_clear(&header);
    return reparse_snapshot(snapshot, &bytes);
}

static void append_line_comment(buffer_t *out, span_t line)
{
    const char *comment = line_strip_comment(line).end;
    if (comment < line.end)
        buffer_printf(out, " %.*s", (int)(line.end - comment), comment);
}

bool snapshot_set_infinity(snapshot_t *snapshot, const char *value)
{
    const char *line_ending = snapshot->text.has_crlf ? "\r\n" : "\n";
    const bool has_infinity_line = snapshot->infinity.begin != NULL;
    buffer_t bytes = {0};
    span_t remainder = source_get_span(&snapshot->verbatim), line;
    for (uint32_t line_index = 0; span_read_line(&remainder, &line); line_index++) {
        if (line_index == snapshot->version_line && !has_infinity_line) {
            buffer_add_bytes(&bytes, line.begin, span_get_size(line));
            buffer_printf(&bytes, "%sinfinity %s", line_ending, value);
        } else if (has_infinity_line && line_index == snapshot->infinity_line) {
            buffer_printf(&bytes, "infinity %s", value);
            append_line_comment(&bytes, line);
        } else {
            buffer_add_bytes(&bytes, line.begin, span_get_size(line));
        }
        buffer_add_text(&bytes, line_ending);
    }
    return reparse_snapshot(snapshot, &bytes);
}
