#include "io/unsupported_format.h"

#include "io/scan/name_list.h"
#include "io/scan/number.h"

/* Returns whether a line of `text` starts with `keyword`. A space in `keyword` matches zero or more
 * whitespace characters. */
static bool has_keyword_line(span_t text, const char *keyword)
{
    for (span_t line; span_read_line(&text, &line);) {
        const char *c = keyword;
        for (span_skip_space(&line); *c; c++) {
            if (*c == ' ')
                span_skip_space(&line);
            else if (!span_consume_prefix(&line, (const char[]){*c, '\0'}))
                break;
        }
        if (!*c)
            return true;
    }
    return false;
}

static const char *detect_format_by_keywords(span_t text, keyword_match_mode_t match_mode)
{
    static const struct {
        const char *description;
        const char *keywords[4];
    } formats[] = {
        {"the .mdp dialect of Cassandra's pomdp-solve", {"T :", "states :", "actions :"}},
        {"the .mdp dialect of a planner that lists numStates and transitions",
         {"numStates", "transition"}},
        {"a model in the language of PRISM", {"endmodule"}},
        {"a transition file of Storm (DRN)", {"@type", "@model"}},
        {"the .mdp dialect of GROMACS, for molecular dynamics", {"integrator =", "nsteps ="}},
    };
    const bool matches_any = match_mode == MATCH_ANY_KEYWORD;
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        const char *const *keyword = formats[i].keywords;
        while (*keyword && has_keyword_line(text, *keyword) != matches_any)
            keyword++;
        if ((*keyword != NULL) == matches_any)
            return formats[i].description;
    }
    return NULL;
}

/* Consumes up to `max_count` unsigned integers from `line`, stores the last in `*last_value`, and
 * returns their count. */
static size_t consume_integers(uint64_t *last_value, span_t *line, size_t max_count)
{
    size_t count = 0;
    uint64_t value;
    for (span_t remainder = *line, token;
         count < max_count && span_read_token(&remainder, &token) && count_parse(&value, token);
         count++) {
        *last_value = value;
        *line = remainder;
    }
    return count;
}

/* Returns the line count if every line has `index_count` indices, a probability or rate, and an
 * optional label. Otherwise returns 0. */
static uint64_t count_transitions(span_t remainder, size_t index_count)
{
    uint64_t count = 0, index;
    for (span_t line, token; line_read_nonblank(&remainder, &line); count++) {
        if (consume_integers(&index, &line, index_count) < index_count ||
            !span_read_token(&line, &token) || !is_one_of(*token.begin, "0123456789.") ||
            (span_read_token(&line, &token) && !is_letter(*token.begin)))
            return 0;
    }
    return count;
}

/* Returns whether `remainder` is an explicit transition list. The header is the model type in
 * Storm, the sizes in PRISM, and STATES and TRANSITIONS in MRMC. The last size is the number of
 * transition lines. */
static bool is_transition_list(span_t remainder, bool is_complete_file)
{
    span_t line, token;
    uint64_t declared_count = 0;
    if (!line_read_nonblank(&remainder, &line))
        return false;
    if (span_equals_ignore_case(line, "mdp") || span_equals_ignore_case(line, "ma") ||
        span_equals_ignore_case(line, "dtmc") || span_equals_ignore_case(line, "ctmc"))
        return count_transitions(remainder, is_one_of(*line.begin, "mM") ? 3 : 2) > 0;
    size_t index_count = consume_integers(&declared_count, &line, 3);
    span_t lookahead = remainder;
    if (index_count && (!line_read_nonblank(&lookahead, &token) || *token.begin != '0'))
        return false; /* PRISM starts at state 0, so this is a dictionary with unequal row lengths
                       */
    if (index_count == 0 && span_read_token(&line, &token) &&
        span_equals_ignore_case(token, "STATES") && line_read_nonblank(&remainder, &line) &&
        span_consume_prefix(&line, "TRANSITIONS"))
        index_count = 2 * consume_integers(&declared_count, &line, 1);
    const uint64_t count =
        index_count >= 2 && span_is_empty(line) ? count_transitions(remainder, index_count) : 0;
    return count > 0 && (is_complete_file ? count == declared_count : count < declared_count);
}

bool reject_unsupported_format(const text_source_t *file, keyword_match_mode_t match_mode,
                               pdist_error *error)
{
    const span_t head = source_get_head(file);
    const char *description = is_transition_list(head, head.end == source_get_span(file).end)
                                  ? "a transition file of PRISM, Storm or MRMC"
                                  : detect_format_by_keywords(head, match_mode);
    return !description || FAIL(error, PDIST_ERROR_INPUT,
                                "%s: unsupported format: %s; expected an MDP as 'maximize' or "
                                "'minimize', then lines STATE ACTION REWARD NEXT P ...",
                                file->name, description);
}
