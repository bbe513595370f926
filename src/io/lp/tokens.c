#include "io/lp/tokens.h"

static bool is_name_char(char c)
{
    return is_letter(c) || is_digit(c) || is_one_of(c, "!\"#$%&()/,.;?@_`'{}|~[]");
}

static void skip_number(span_t *remainder)
{
    span_skip_chars(remainder, "0123456789.");
    if (!is_one_of(span_peek_char(*remainder), "eE/,"))
        return;
    span_t exponent = *remainder;
    if (span_consume_prefix(&exponent, "e+") || span_consume_prefix(&exponent, "e-") ||
        span_consume_prefix(&exponent, "e"))
        if (is_digit(span_peek_char(exponent)))
            remainder->begin = exponent.begin;
    span_skip_chars(remainder, "0123456789");
    span_t fraction = *remainder;
    if ((span_consume_prefix(&fraction, "/") || span_consume_prefix(&fraction, ",")) &&
        is_digit(span_peek_char(fraction))) {
        span_skip_chars(&fraction, "0123456789.");
        *remainder = fraction;
    }
}

static bool starts_block_comment(span_t text)
{
    return span_peek_char(text) == '/' && span_consume_prefix(&text, "/*");
}

/* Skips a closed C-style comment at the start of `remainder`. Returns false if there is none. */
static bool skip_block_comment(span_t *remainder)
{
    span_t comment = *remainder;
    if (!span_consume_prefix(&comment, "/*"))
        return false;
    for (; !span_is_empty(comment); comment.begin++) {
        if (span_consume_prefix(&comment, "*/")) {
            *remainder = comment;
            return true;
        }
    }
    return false;
}

/* Consumes a row name that starts with a digit, such as 0_first, if a colon follows it. Returns
 * whether it did. */
static bool consume_digit_label(span_t *remainder)
{
    span_t label = *remainder;
    while (is_name_char(span_peek_char(label)))
        label.begin++;
    span_t suffix = label;
    span_skip_chars(&suffix, " \t");
    if (!is_digit(span_peek_char(*remainder)) || span_peek_char(suffix) != ':')
        return false;
    *remainder = label;
    return true;
}

static bool starts_with_unicode_relation(span_t text)
{
    return span_peek_char(text) == *"\u2264" &&
           (span_consume_prefix(&text, "\u2264") || span_consume_prefix(&text, "\u2265"));
}

static token_kind_t consume_token(span_t *remainder)
{
    static const struct {
        const char *text;
        token_kind_t kind;
    } symbols[] = {
        {"->", TOKEN_INDICATOR},
        {"<->", TOKEN_INDICATOR},
        {"<=", TOKEN_LESS_EQUAL},
        {"=<", TOKEN_LESS_EQUAL},
        {">=", TOKEN_GREATER_EQUAL},
        {"=>", TOKEN_GREATER_EQUAL},
        {"<", TOKEN_LESS_EQUAL},
        {">", TOKEN_GREATER_EQUAL},
        {"==", TOKEN_EQUAL},
        {"=", TOKEN_EQUAL},
        {"+", TOKEN_SIGN},
        {"-", TOKEN_SIGN},
        {":", TOKEN_COLON},
        {"[", TOKEN_QUADRATIC},
        {"^", TOKEN_QUADRATIC},
        {"*", TOKEN_QUADRATIC},
        {"\u2264", TOKEN_LESS_EQUAL},
        {"\u2265", TOKEN_GREATER_EQUAL},
    };
    char first_char = span_peek_char(*remainder);
    if (span_is_empty(*remainder))
        return TOKEN_END;
    if (starts_block_comment(*remainder)) {
        remainder->begin = remainder->end;
        return TOKEN_UNCLOSED_COMMENT;
    }
    if (is_digit(first_char) || first_char == '.') {
        skip_number(remainder);
        return TOKEN_NUMBER;
    }
    for (size_t i = 0; i < sizeof symbols / sizeof *symbols; i++)
        if (first_char == *symbols[i].text && span_consume_prefix(remainder, symbols[i].text))
            return symbols[i].kind;
    remainder->begin++;
    if (!is_name_char(first_char) || is_one_of(first_char, ",;"))
        return TOKEN_OTHER;
    while (is_name_char(span_peek_char(*remainder)) && !starts_block_comment(*remainder) &&
           !starts_with_unicode_relation(*remainder))
        remainder->begin++;
    return TOKEN_NAME;
}

static token_t scan_token(span_t remainder, bool starts_line)
{
    token_t token = {.starts_line = starts_line};
    for (;;) {
        const char c = span_peek_char(remainder), *begin = remainder.begin;
        if (is_one_of(c, " \t\n\\"))
            remainder.begin =
                c == '\\' ? span_get_prefix_until(remainder, "\n").end : remainder.begin + 1;
        else if (c != '/' || !skip_block_comment(&remainder))
            break;
        token.starts_line |=
            c == '\n' || (c == '/' && span_has_any((span_t){begin, remainder.begin}, "\n"));
        token.is_indented = c != '\n';
    }
    token.text.begin = remainder.begin;
    token.kind = token.starts_line && consume_digit_label(&remainder) ? TOKEN_NAME
                                                                      : consume_token(&remainder);
    token.text.end = remainder.begin;
    return token;
}

token_t token_scan_first(span_t text)
{
    return scan_token(text, true);
}

token_t token_scan_next(token_t previous, span_t text)
{
    return scan_token((span_t){previous.text.end, text.end}, false);
}

lp_section_t token_match_keyword(token_t token, span_t text, span_t *keyword)
{
    static const struct {
        lp_section_t section;
        const char *spellings[8];
    } keywords[] = {
        {SECTION_MINIMIZE, {"minimize", "minimise", "minimum", "min"}},
        {SECTION_MAXIMIZE, {"maximize", "maximise", "maximum", "max"}},
        {SECTION_CONSTRAINTS, {"subject to", "such that", "st", "s.t.", "st."}},
        {SECTION_UNSUPPORTED, {"lazy constraints", "user cuts", "general constraints"}},
        {SECTION_BOUNDS, {"bounds", "bound"}},
        {SECTION_GENERAL, {"generals", "general", "gen", "integers", "integer", "int"}},
        {SECTION_BINARY, {"binaries", "binary", "bin"}},
        {SECTION_SEMI_CONTINUOUS, {"semi-continuous", "semis", "semi"}},
        {SECTION_SOS, {"sos"}},
        {SECTION_END, {"end"}},
    };
    for (size_t i = 0; token.kind == TOKEN_NAME && i < sizeof keywords / sizeof *keywords; i++) {
        for (const char *const *spelling = keywords[i].spellings; *spelling; spelling++) {
            span_t remainder = {token.text.begin, text.end};
            const char *c = *spelling;
            for (; *c && span_consume_prefix(&remainder, (const char[]){*c, '\0'}); c++)
                if (c[1] == ' ' && is_one_of(span_peek_char(remainder), " \t")) {
                    span_skip_chars(&remainder, " \t");
                    c++;
                }
            *keyword = (span_t){token.text.begin, remainder.begin};
            if (!*c && !is_name_char(span_peek_char(remainder)))
                return keywords[i].section;
        }
    }
    return SECTION_NONE;
}
