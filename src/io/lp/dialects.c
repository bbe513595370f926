#include "io/lp/dialects.h"

#include "io/scan/number.h"

static bool has_prefix(token_t token, span_t text, const char *prefix)
{
    return span_consume_prefix(&(span_t){token.text.begin, text.end}, prefix);
}

/* In an lp_solve file, statements end in semicolons and the constraints have no section header. */
bool reject_lp_solve_format(model_reader_t *reader)
{
    span_t text = source_get_span(reader->file), keyword;
    const char *error_position = NULL;
    bool has_semicolon = false;
    for (token_t token = token_scan_first(text); token.kind != TOKEN_END;
         token = token_scan_next(token, text)) {
        lp_section_t section =
            token.starts_line ? token_match_keyword(token, text, &keyword) : SECTION_NONE;
        if (section == SECTION_CONSTRAINTS)
            return true;
        bool is_objective =
            section_is_sense(section) && token_scan_next(token, text).kind == TOKEN_COLON;
        if (!error_position && (is_objective || has_prefix(token, text, "//")))
            error_position = token.text.begin;
        has_semicolon |= token.text.end[-1] == ';';
    }
    return !error_position || !has_semicolon ||
           MODEL_READER_FAIL(reader, error_position,
                             "unsupported lp_solve .lp format: expected the CPLEX LP format; "
                             "convert it with 'lp_solve -parse_only FILE -wfmps model.mps', which "
                             "rounds each number to 12 characters");
}

bool skip_qsopt_header(model_reader_t *reader, token_t *first_token)
{
    span_t text = source_get_span(reader->file), keyword;
    const token_t name = token_scan_next(*first_token, text);
    const span_t line = span_get_prefix_until((span_t){name.text.begin, text.end}, "\n");
    const token_t sense = token_scan_first((span_t){line.end, text.end});
    if ((!span_equals_ignore_case(first_token->text, "Problem") &&
         !span_equals_ignore_case(first_token->text, "Prob")) ||
        !section_is_sense(token_match_keyword(sense, text, &keyword)) ||
        section_is_sense(token_match_keyword(name, text, &keyword)))
        return false;
    if (!name.starts_line) /* the line may be free text */
        model_reader_warn_title(reader, (span_t){first_token->text.begin, line.end});
    *first_token = sense;
    return true;
}

bool read_glpk_constant(model_reader_t *reader)
{
    span_t remainder = source_get_span(reader->file);
    for (span_t line, number; span_read_line(&remainder, &line);) {
        span_skip_space(&line);
        if (!span_consume_prefix(&line, "\\* constant term =") || !span_read_token(&line, &number))
            continue;
        if (mpq_sgn(reader->lp->constant) != 0)
            return MODEL_READER_FAIL(
                reader, number.begin,
                "constant term '%.*s' is ambiguous: an addition to the "
                "objective's constant, or a description of it; write the whole "
                "constant in the objective, and delete this comment",
                SPAN_ARGUMENTS(number));
        if (!number_read(reader->lp->constant, reader->file, number, 0, reader->error))
            return false;
    }
    return true;
}

bool reject_multiple_objectives(model_reader_t *reader, token_t first_token)
{
    return !has_prefix(first_token, source_get_span(reader->file), "multi-objective") ||
           MODEL_READER_FAIL(reader, first_token.text.begin,
                             "multi-objectives are not supported; keep one objective");
}

bool reject_gurobi_section(model_reader_t *reader, token_t header)
{
    const char *feature_name = span_equals_ignore_case(header.text, "PWLObj")
                                   ? "piecewise-linear objectives"
                               : span_equals_ignore_case(header.text, "Scenario") ? "scenarios"
                                                                                  : NULL;
    token_t next_token = token_scan_next(header, source_get_span(reader->file));
    return !feature_name || !header.starts_line ||
           span_equals_ignore_case(next_token.text, "free") ||
           (next_token.kind != TOKEN_NAME && next_token.kind != TOKEN_END) ||
           MODEL_READER_FAIL(reader, header.text.begin, "%s ('%.*s') are not supported",
                             feature_name, SPAN_ARGUMENTS(header.text));
}

int get_bracket_depth_delta(char c)
{
    return is_one_of(c, "([{") - is_one_of(c, ")]}");
}

const char *find_unclosed_bracket(span_t name)
{
    const char *open_bracket = NULL;
    int depth = 0;
    for (const char *c = name.begin; c < name.end; c++) {
        if (depth == 0)
            open_bracket = c;
        if (depth > 0 || get_bracket_depth_delta(*c) > 0)
            depth += get_bracket_depth_delta(*c);
    }
    return depth > 0 ? open_bracket : NULL;
}

/* Returns the position after the bracket that matches `open_bracket`, or NULL if there is none on
 * the line within MAX_NAME_LENGTH bytes. CPLEX allows names such as "a(" and "b)", so only square
 * brackets are matched across a space. */
static const char *find_closing_bracket(const char *open_bracket, span_t text)
{
    enum {
        MAX_NAME_LENGTH = 560
    };
    int depth = 0;
    for (const char *c = open_bracket; c < text.end && c - open_bracket < MAX_NAME_LENGTH; c++) {
        if (is_one_of(*c, *open_bracket == '[' ? "\n\\" : " \t\n\\"))
            break;
        if ((depth += get_bracket_depth_delta(*c)) == 0)
            return c + 1;
    }
    return NULL;
}

bool reject_split_names(model_reader_t *reader, token_t first_token)
{
    span_t text = source_get_span(reader->file);
    for (token_t token = first_token; token.kind != TOKEN_END;
         token = token_scan_next(token, text)) {
        const char *open_bracket =
            token.kind == TOKEN_NAME ? find_unclosed_bracket(token.text) : NULL;
        const char *end = open_bracket && open_bracket > token.text.begin
                              ? find_closing_bracket(open_bracket, text)
                              : NULL;
        if (end)
            return MODEL_READER_FAIL(reader, open_bracket,
                                     "invalid name '%.*s': '%c' terminates a name in the LP "
                                     "format; rename it, or write the model as MPS",
                                     SPAN_ARGUMENTS(((span_t){token.text.begin, end})),
                                     *token.text.end);
    }
    return true;
}
