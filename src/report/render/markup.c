#include "report/render/markup.h"

#include "io/scan/text.h"
#include "report/render/latex_unicode.h"

#include <string.h>

static void append_escaped_text(buffer_t *out, span_t text)
{
    static const char special_characters[] = "\\~^<>|";
    static const char *const commands[] = {"textbackslash", "textasciitilde", "textasciicircum",
                                           "textless",      "textgreater",    "textbar"};
    for (const char *c = text.begin; c < text.end; c++) {
        const char *special = strchr(special_characters, *c);
        if ((unsigned char)*c > '~' || (*c < ' ' && !is_one_of(*c, "\t\n")))
            c += latex_append_character(out, (span_t){c, text.end}) - 1;
        else if (special)
            buffer_printf(out, "\\%s{}", commands[special - special_characters]);
        else if (is_one_of(*c, "#$%&_{}"))
            buffer_printf(out, "\\%c", *c);
        else if (is_one_of(*c, "[]*")) /* braces stop a preceding \\ from consuming them */
            buffer_printf(out, "{%c}", *c);
        else
            buffer_add_char(out, *c);
    }
}

static void append_expression(buffer_t *out, span_t *remainder);

/* Converts a parenthesized expression and encloses it in `opening` and `closing`. `remainder`
 * starts after the opening parenthesis. */
static void append_group(buffer_t *out, span_t *remainder, const char *opening, const char *closing)
{
    buffer_add_text(out, opening);
    append_expression(out, remainder);
    span_consume_prefix(remainder, ")");
    buffer_add_text(out, closing);
}

static void append_name(buffer_t *out, span_t *remainder)
{
    static const char *const operators[] = {"exp", "ln", "min", "max", "delta"};
    span_t name = {remainder->begin, remainder->begin};
    while (name.end < remainder->end &&
           (is_letter(*name.end) || is_digit(*name.end) || *name.end == '_'))
        name.end++;
    remainder->begin = name.end;
    const bool is_call = span_consume_prefix(remainder, "(");
    if (is_call && span_equals(name, span_wrap_string("sqrt"))) {
        append_group(out, remainder, "\\sqrt{", "}");
        return;
    }
    bool is_operator = false;
    for (size_t i = 0; i < sizeof operators / sizeof *operators; i++)
        is_operator |= span_equals(name, span_wrap_string(operators[i]));
    const bool is_long = span_get_size(name) > 1 && !is_operator;
    buffer_add_text(out, is_operator ? "\\"
                         : !is_long  ? ""
                         : is_call   ? "\\mbox{"
                                     : "\\mathop{\\mbox{");
    append_escaped_text(out, name);
    buffer_add_text(out, is_operator ? "{}" : !is_long ? "" : is_call ? "}" : "}}");
    if (is_call)
        append_group(out, remainder, "(", ")");
}

/* Converts one number, name, call, group or operator from `remainder`, with its exponent. */
static void append_factor(buffer_t *out, span_t *remainder, bool is_exponent)
{
    static const char *const symbols[][2] = {{"<=", "\\le{}"},
                                             {">=", "\\ge{}"},
                                             {"!=", "\\ne{}"},
                                             {"*", "\\cdot{}"},
                                             {"..", "\\ldots{}"}};
    span_skip_space(remainder);
    for (size_t i = 0; i < sizeof symbols / sizeof *symbols; i++) {
        if (span_consume_prefix(remainder, symbols[i][0])) {
            buffer_add_text(out, symbols[i][1]);
            return;
        }
    }
    if (is_exponent && span_consume_prefix(remainder, "-"))
        buffer_add_char(out, '-');
    const char first_char = span_peek_char(*remainder);
    if (span_consume_prefix(remainder, "(")) {
        const bool omits_parentheses =
            is_exponent && !memchr(remainder->begin, '^', span_get_size(*remainder));
        append_group(out, remainder, omits_parentheses ? "" : "(", omits_parentheses ? "" : ")");
    } else if (is_letter(first_char)) {
        append_name(out, remainder);
    } else if (is_digit(first_char)) {
        while (is_digit(span_peek_char(*remainder)) ||
               (span_get_size(*remainder) > 1 && *remainder->begin == '.' &&
                is_digit(remainder->begin[1])))
            buffer_add_char(out, *remainder->begin++);
    } else if (first_char && first_char != ')') {
        remainder->begin++;
        buffer_add_char(out, (char)(is_one_of(first_char, "+-/=<>,.!") ? first_char : '?'));
    }
    span_skip_space(remainder);
    if (span_consume_prefix(remainder, "^")) {
        buffer_add_text(out, "^{");
        append_factor(out, remainder, true);
        buffer_add_char(out, '}');
    }
}

static void append_expression(buffer_t *out, span_t *remainder)
{
    while (!span_is_empty(*remainder) && *remainder->begin != ')')
        append_factor(out, remainder, false);
}

void markup_append_text(buffer_t *out, const char *text, const char *formula)
{
    const char *formula_start = formula ? strstr(text, formula) : NULL;
    if (!formula_start) {
        append_escaped_text(out, span_wrap_string(text));
        return;
    }
    span_t remainder = span_wrap_string(formula);
    append_escaped_text(out, (span_t){text, formula_start});
    buffer_add_char(out, '$');
    append_expression(out, &remainder);
    buffer_add_char(out, '$');
    append_escaped_text(
        out, span_wrap_string(formula_start + span_get_size((span_t){formula, remainder.begin})));
}

void markup_append_math_number(buffer_t *out, const char *digits)
{
    if (*digits == '~')
        buffer_add_text(out, "\\approx");
    digits += *digits == '~';
    const char *exponent = strchr(digits, 'e'), *slash = strchr(digits, '/');
    const char *numerator = digits + (*digits == '-');
    if (exponent)
        buffer_printf(out, "%.*s \\cdot 10^{%s}", (int)(exponent - digits), digits, exponent + 1);
    else if (slash)
        buffer_printf(out, "%s\\frac{%.*s}{%s}", numerator > digits ? "-" : "",
                      (int)(slash - numerator), numerator, slash + 1);
    else
        buffer_add_text(out, digits);
}

void markup_append_number(buffer_t *out, const char *digits)
{
    buffer_add_char(out, '$');
    markup_append_math_number(out, digits);
    buffer_add_char(out, '$');
}
