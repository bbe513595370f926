#include "report/render/wrap.h"

/* Widths in tenths of a point, for Computer Modern at 10 pt. */
enum {
    DIGIT_WIDTH = 50,
    SCRIPT_DIGIT_WIDTH = 40,
    OPERATOR_WIDTH = 78,
    OPERATOR_SPACING = 56, /* in math mode */
    MAX_LETTER_WIDTH = 103,
    FRACTION_PADDING = 25
};

static const uint8_t LOWERCASE_WIDTHS[] = {50, 56, 45, 56, 45, 31, 50, 56, 28, 31, 53, 28, 84,
                                           56, 50, 56, 53, 40, 40, 39, 56, 53, 73, 53, 53, 45};

static size_t get_character_width(char c, bool is_math)
{
    if (is_one_of(c, "{}$") || (c & 0xc0) == 0x80 || (is_math && c == ' '))
        return 0;
    if (is_one_of(c, "+=<>") || (is_math && c == '-'))
        return OPERATOR_WIDTH + (is_math ? OPERATOR_SPACING : 0);
    if (c >= 'a' && c <= 'z')
        return (size_t)LOWERCASE_WIDTHS[c - 'a'] + (is_math ? 10 : 0); /* italics are wider */
    if (is_digit(c) || is_one_of(c, "/*\"?"))
        return DIGIT_WIDTH;
    if (is_one_of(c, ",.:;!'[]"))
        return is_math && c == ',' ? 45 : 28;
    return is_one_of(c, " -")               ? 34
           : is_one_of(c, "()")             ? 39
           : is_one_of(c, "MW") || c & 0x80 ? MAX_LETTER_WIDTH
                                            : 80;
}

/* Consumes a LaTeX command and returns its estimated width. `text` starts after the backslash. */
static size_t consume_command(span_t *text)
{
    static const struct {
        const char *name;
        size_t width;
    } commands[] = {{"cdot", 73},      {"mbox", 0},      {"itshape ", 0},  {"underline", 0},
                    {",", 17},         {"fbox", 68},     {"qquad", 200},   {"text", OPERATOR_WIDTH},
                    {"ensuremath", 0}, {"ifdefined", 0}, {"Umathchar", 0}, {"else", 0},
                    {"fi", 0}};
    if (span_consume_prefix(text, "frac{")) {
        const span_t numerator = span_get_prefix_until(*text, "}"),
                     denominator =
                         span_get_prefix_until((span_t){numerator.end + 2, text->end}, "}");
        text->begin = denominator.end;
        return SCRIPT_DIGIT_WIDTH *
                   span_get_size(span_get_size(numerator) > span_get_size(denominator)
                                     ? numerator
                                     : denominator) +
               FRACTION_PADDING;
    }
    size_t width = is_letter(span_peek_char(*text)) ? 2 * OPERATOR_WIDTH
                                                    : OPERATOR_WIDTH; /* such as \exp, or \% */
    const char *name = text->begin;
    for (size_t i = 0; text->begin == name && i < sizeof commands / sizeof *commands; i++)
        if (span_consume_prefix(text, commands[i].name))
            width = commands[i].width;
    if (text->begin == name && !span_is_empty(*text))
        text->begin++;
    while (is_letter(text->begin[-1]) && is_letter(span_peek_char(*text)))
        text->begin++;
    return width;
}

static size_t estimate_latex_width(span_t text)
{
    size_t width = 0;
    for (bool is_math = false, is_script = false; !span_is_empty(text);) {
        const char c = *text.begin++;
        is_math ^= c == '$';
        is_script = is_one_of(c, "^_") || (is_script && c != '}');
        width += c == '\\'            ? consume_command(&text)
                 : is_one_of(c, "^_") ? 0
                 : is_script ? (c == '-' ? OPERATOR_WIDTH : get_character_width(c, false)) *
                                   SCRIPT_DIGIT_WIDTH / DIGIT_WIDTH
                             : get_character_width(c, is_math);
    }
    return width;
}

size_t wrap_measure_width(report_view_t view, span_t text)
{
    return view == VIEW_LATEX ? estimate_latex_width(text) : text_count_characters(text);
}

/* Returns the first word of `text`, including its leading spaces. In VIEW_LATEX, a pivot of two
 * long names is split after its comma. */
static span_t peek_word(span_t text, report_view_t view)
{
    span_t remainder = text;
    span_skip_chars(&remainder, " ");
    const span_t token = span_get_prefix_until(remainder, " "),
                 prefix = span_get_prefix_until(token, ",$");
    const bool should_split = view == VIEW_LATEX && prefix.end < token.end && *prefix.end == ',' &&
                              estimate_latex_width(token) > LATEX_WIDTH / 4;
    return (span_t){text.begin, span_is_empty(token) ? text.begin
                                : should_split       ? prefix.end + 1
                                                     : token.end};
}

span_t wrap_consume_line(span_t *remainder, report_view_t view, size_t max_width)
{
    span_t line = {remainder->begin, remainder->begin};
    for (size_t width = 0;;) {
        const span_t token = peek_word((span_t){line.end, remainder->end}, view);
        width += wrap_measure_width(view, token);
        if (span_is_empty(token) || (!span_is_empty(line) && width > max_width))
            break;
        line.end = token.end;
    }
    remainder->begin = line.end;
    span_skip_chars(remainder, " ");
    return line;
}
