/* cdd and lrs parse token by token, so an option is valid anywhere on a line. Free text is valid
 * too, so an option keyword after other words is ambiguous if the expected numbers follow, and is
 * otherwise free text. */
#include "io/ine/options.h"

#include "io/scan/number.h"

typedef enum {
    INE_TOKEN_FREE_TEXT,
    INE_TOKEN_NUMBER,
    INE_TOKEN_IGNORED_OPTION, /* an option that does not affect the program */
    INE_TOKEN_LINEARITY,
    INE_TOKEN_OBJECTIVE,
    INE_TOKEN_COBASIS,
    INE_TOKEN_NONNEGATIVE,
    INE_TOKEN_V_REPRESENTATION
} ine_token_kind_t;

typedef struct {
    ine_options_t *options;
    model_reader_t *reader;
    bool is_after_end;
    span_t remainder;
    span_t token;
    span_t line;            /* the current line, from its first token */
    size_t free_text_count; /* tokens on `line` that are neither options nor numbers */
    bool has_line_warning;
} option_parser_t;

bool ine_read_token(span_t *remainder, span_t *token)
{
    while (span_read_token(remainder, token) && is_one_of(*token->begin, "*#"))
        remainder->begin = span_get_prefix_until(*remainder, "\n").end;
    return !span_is_empty(*token);
}

static bool is_numeric(span_t token)
{
    bool has_numeric_start =
        is_digit(span_peek_char(token)) || is_one_of(span_peek_char(token), "+-.");
    bool has_digit = span_has_any(token, "0123456789");
    span_skip_chars(&token, "0123456789+-./,eE");
    return has_numeric_start && has_digit && span_is_empty(token);
}

bool ine_starts_with_number(span_t remainder)
{
    span_t token;
    return ine_read_token(&remainder, &token) && is_numeric(token);
}

static ine_token_kind_t classify_token(span_t token)
{
    static const char *const keywords[] = {
        [INE_TOKEN_IGNORED_OPTION] =
            "H-representation adjacency algebraic allbases bound cache countonly criss-cross debug "
            "digits dual-simplex dualperturb dynout_off estimates geometric incidence "
            "input_adjacency input_incidence lexmax lexmin lineshell logfile_on lponly maxcutoff "
            "maxdepth maxindex maxoutput mincutoff mindepth minindex mixcutoff nondegenerate "
            "printcobasis printslack random stdout_off truncate verbose verify_input volume",
        [INE_TOKEN_LINEARITY] = "linearity equality partial_enum",
        [INE_TOKEN_OBJECTIVE] = "maximize maximise minimize minimise",
        [INE_TOKEN_COBASIS] = "startingcobasis",
        [INE_TOKEN_NONNEGATIVE] = "nonnegative non-negative nonneg",
        [INE_TOKEN_V_REPRESENTATION] = "V-representation",
    };
    if (is_numeric(token))
        return INE_TOKEN_NUMBER;
    for (ine_token_kind_t kind = INE_TOKEN_IGNORED_OPTION; kind <= INE_TOKEN_V_REPRESENTATION;
         kind++)
        if (span_is_listed(token, keywords[kind]))
            return kind;
    return INE_TOKEN_FREE_TEXT;
}

/* Consumes the numbers at the start of `remainder` and returns their count. */
static uint64_t consume_numbers(span_t *remainder)
{
    uint64_t count = 0;
    for (span_t token; ine_starts_with_number(*remainder); count++)
        ine_read_token(remainder, &token);
    return count;
}

static uint64_t count_numbers(span_t remainder)
{
    return consume_numbers(&remainder);
}

/* Returns whether the current token is followed by as many numbers as the option `kind`
 * requires. */
static bool has_expected_number_count(const option_parser_t *parser, ine_token_kind_t kind)
{
    uint64_t count = count_numbers(parser->remainder), declared_count;
    span_t remainder = parser->remainder, token;
    if (count == 0 || kind == INE_TOKEN_COBASIS)
        return count > 0;
    if (kind == INE_TOKEN_OBJECTIVE)
        return count == parser->options->column_count;
    return ine_read_token(&remainder, &token) && count_parse(&declared_count, token) &&
           declared_count == count - 1;
}

static bool is_at_line_start(const option_parser_t *parser)
{
    return parser->token.begin == parser->line.begin;
}

static bool skip_with_warning(option_parser_t *parser)
{
    if (!parser->has_line_warning && parser->is_after_end)
        model_reader_warn_skipped_text(parser->reader, parser->token, "after 'end' is ignored");
    else if (!parser->has_line_warning)
        model_reader_warn_title(parser->reader, parser->line);
    parser->has_line_warning = true;
    return true;
}

static bool is_option_keyword(const option_parser_t *parser, ine_token_kind_t kind)
{
    uint64_t count = count_numbers(parser->remainder);
    if (parser->free_text_count == 0)
        return count > 0 || parser->is_after_end;
    return has_expected_number_count(parser, kind) ||
           (is_at_line_start(parser) && (count > 1 || parser->is_after_end));
}

static bool reject_option_in_free_text(option_parser_t *parser)
{
    return MODEL_READER_FAIL(parser->reader, parser->token.begin,
                             "'%.*s' is ambiguous: an option, or part of a title; write an option "
                             "on a separate line, or comment a title out with *",
                             SPAN_ARGUMENTS(parser->token));
}

static bool read_numeric_option(option_parser_t *parser, ine_option_t *option,
                                ine_token_kind_t kind)
{
    if (!is_option_keyword(parser, kind))
        return skip_with_warning(parser);
    if (parser->free_text_count > 0 && !is_at_line_start(parser))
        return reject_option_in_free_text(parser);
    if (option->keyword.begin)
        return MODEL_READER_FAIL(parser->reader, parser->token.begin, "duplicate option '%.*s'",
                                 SPAN_ARGUMENTS(parser->token));
    *option = (ine_option_t){
        .keyword = parser->token,
        .numbers = {parser->remainder.begin, source_get_span(parser->reader->file).end}};
    consume_numbers(&parser->remainder);
    option->numbers_end = parser->remainder.begin;
    return true;
}

static bool read_nonnegative(option_parser_t *parser)
{
    if (parser->is_after_end)
        parser->options->trailing_nonnegative = parser->token.begin;
    else
        parser->options->is_nonnegative = true;
    return parser->free_text_count == 0 || reject_option_in_free_text(parser);
}

/* Fails on a V-representation keyword unless it is part of free text. A single other token on the
 * line may be the polytope's name. */
static bool reject_v_representation(option_parser_t *parser)
{
    if (parser->free_text_count > 0 && (parser->options->has_h_declaration ||
                                        (parser->free_text_count > 1 && !is_at_line_start(parser))))
        return skip_with_warning(parser);
    return MODEL_READER_FAIL(parser->reader, parser->token.begin,
                             "unsupported V-representation: expected constraints; convert it to an "
                             "H-representation with cdd or lrs");
}

static bool is_misspelled_option(const option_parser_t *parser)
{
    span_t stem = parser->token;
    ine_token_kind_t kind =
        span_consume_prefix(&stem, "line") || span_consume_prefix(&stem, "equal")
            ? INE_TOKEN_LINEARITY
        : span_consume_prefix(&stem, "maxim") || span_consume_prefix(&stem, "minim")
            ? INE_TOKEN_OBJECTIVE
            : INE_TOKEN_FREE_TEXT;
    return kind != INE_TOKEN_FREE_TEXT &&
           (is_at_line_start(parser) || parser->free_text_count == 1) &&
           (parser->is_after_end ? ine_starts_with_number(parser->remainder)
                                 : has_expected_number_count(parser, kind));
}

static bool reject_token(option_parser_t *parser)
{
    return MODEL_READER_FAIL(parser->reader, parser->token.begin, "unexpected '%.*s' after 'end'",
                             SPAN_ARGUMENTS(parser->token));
}

/* Handles a free-text token. The format expects a name before the matrix, so ordinary text there
 * produces no warning. */
static bool read_free_text(option_parser_t *parser)
{
    if (is_misspelled_option(parser))
        return MODEL_READER_FAIL(
            parser->reader, parser->token.begin,
            "unknown option '%.*s'; did you mean linearity, maximize or minimize?",
            SPAN_ARGUMENTS(parser->token));
    if (!parser->is_after_end)
        return parser->free_text_count > 1 || count_numbers(parser->remainder) < 2 ||
               skip_with_warning(parser);
    bool is_option = is_at_line_start(parser) || parser->free_text_count == 1;
    if (is_option && span_equals_ignore_case(parser->token, "hull")) {
        parser->free_text_count = 0;
        return reject_v_representation(parser);
    }
    return is_option && span_equals_ignore_case(parser->token, "begin") ? reject_token(parser)
                                                                        : skip_with_warning(parser);
}

static bool parse_token(option_parser_t *parser)
{
    ine_token_kind_t kind = classify_token(parser->token);
    switch (kind) {
    case INE_TOKEN_FREE_TEXT:
        return read_free_text(parser);
    case INE_TOKEN_NUMBER:
        if (!is_at_line_start(parser))
            return true;
        return parser->is_after_end ? reject_token(parser)
                                    : parser->free_text_count > 0 || skip_with_warning(parser);
    case INE_TOKEN_LINEARITY:
        return read_numeric_option(parser, &parser->options->linearity, kind);
    case INE_TOKEN_OBJECTIVE:
        return read_numeric_option(parser, &parser->options->objective, kind);
    case INE_TOKEN_COBASIS:
        return read_numeric_option(parser, &parser->options->cobasis, kind);
    case INE_TOKEN_NONNEGATIVE:
        return read_nonnegative(parser);
    case INE_TOKEN_V_REPRESENTATION:
        return reject_v_representation(parser);
    case INE_TOKEN_IGNORED_OPTION:
        break;
    }
    return true;
}

static void begin_line(option_parser_t *parser)
{
    parser->line =
        span_get_prefix_until((span_t){parser->token.begin, parser->remainder.end}, "\n");
    parser->free_text_count = 0;
    parser->has_line_warning = false;
    for (span_t remainder = parser->line, token; ine_read_token(&remainder, &token);)
        parser->free_text_count += classify_token(token) == INE_TOKEN_FREE_TEXT;
}

static bool parse_tokens(ine_options_t *options, model_reader_t *reader, span_t text,
                         bool is_after_end)
{
    option_parser_t parser = {.options = options,
                              .reader = reader,
                              .is_after_end = is_after_end,
                              .remainder = text,
                              .line = {text.begin, text.begin}};
    while (ine_read_token(&parser.remainder, &parser.token)) {
        if (parser.token.begin >= parser.line.end)
            begin_line(&parser);
        if (!parse_token(&parser))
            return false;
    }
    return true;
}

/* Returns the second number of a header such as "4 3 integer" at the start of `remainder`, or 0 if
 * there is no header. */
static uint64_t parse_column_count(span_t remainder)
{
    span_t token, lookahead = remainder;
    uint64_t column_count;
    if (span_read_token(&lookahead, &token) && span_equals_ignore_case(token, "*****"))
        remainder = lookahead;
    else if (!ine_read_token(&remainder, &token) || !is_numeric(token))
        return 0;
    return ine_read_token(&remainder, &token) && count_parse(&column_count, token) &&
                   ine_read_token(&remainder, &token) &&
                   span_is_listed(token, "integer rational real")
               ? column_count
               : 0;
}

/* Returns the first "begin" followed by a valid header; otherwise the last "begin", whose header is
 * then reported as the error; otherwise {NULL, NULL}. */
static span_t find_begin_keyword(ine_options_t *options, span_t remainder)
{
    span_t keyword = {NULL, NULL};
    for (span_t token; !options->column_count && ine_read_token(&remainder, &token);) {
        options->has_h_declaration |= span_equals_ignore_case(token, "H-representation");
        if (span_equals_ignore_case(token, "begin")) {
            keyword = token;
            options->column_count = parse_column_count(remainder);
        }
    }
    return keyword;
}

bool ine_read_preamble(ine_options_t *options, model_reader_t *reader, span_t *remainder)
{
    span_t begin_keyword = find_begin_keyword(options, *remainder);
    if (!parse_tokens(
            options, reader,
            (span_t){remainder->begin, begin_keyword.begin ? begin_keyword.begin : remainder->end},
            false))
        return false;
    if (!begin_keyword.begin)
        return MODEL_READER_FAIL(reader, remainder->end,
                                 "missing 'begin' keyword: expected an .ine file");
    remainder->begin = begin_keyword.end;
    return true;
}

bool ine_read_trailer(ine_options_t *options, model_reader_t *reader, span_t remainder)
{
    return parse_tokens(options, reader, remainder, true);
}
