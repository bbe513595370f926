#include "report/render/html_text.h"

#include "report/render/svg.h"

enum {
    MAX_UNBROKEN_WORD_LENGTH = 24 /* in bytes; a longer word may not fit a narrow window */
};

/* Returns whether `word` is short and has a hyphen next to a digit or another hyphen. */
static bool needs_break_protection(span_t word)
{
    if (span_get_size(word) > MAX_UNBROKEN_WORD_LENGTH)
        return false;
    for (const char *c = word.begin; c + 1 < word.end; c++)
        if (*c == '-' && (is_digit(c[1]) || c[1] == '-' || (c > word.begin && is_digit(c[-1]))))
            return true;
    return false;
}

void html_write_span(FILE *stream, span_t text)
{
    while (!span_is_empty(text)) {
        const span_t word = span_get_prefix_until(text, " \n");
        const bool is_unbroken = needs_break_protection(word);
        fputs(is_unbroken ? "<span class=\"word\">" : "", stream);
        svg_write_escaped(stream, word);
        fputs(is_unbroken ? "</span>" : "", stream);
        text.begin = word.end;
        if (!span_is_empty(text))
            fputc(*text.begin++, stream);
    }
}

void html_write_text(FILE *stream, const char *text)
{
    html_write_span(stream, span_wrap_string(text));
}

void html_write_element(FILE *stream, const char *opening, const char *text, const char *closing)
{
    fputs(opening, stream);
    html_write_text(stream, text);
    fputs(closing, stream);
}

void html_write_verbatim(FILE *stream, const char *opening, const char *text, const char *closing)
{
    fputs(opening, stream);
    svg_write_escaped(stream, span_wrap_string(text));
    fputs(closing, stream);
}

void html_write_prose(FILE *stream, const char *text)
{
    span_t remainder = span_wrap_string(text);
    for (span_t line; span_read_line(&remainder, &line);) {
        if (span_peek_char(line) == ' ') {
            span_skip_chars(&line, " ");
            fputs("<span class=\"indented\">", stream);
            html_write_span(stream, line);
            fputs("</span>", stream);
            continue;
        }
        html_write_span(stream, line);
        if (!span_is_empty(remainder))
            fputc(span_is_empty(line) || is_one_of(line.end[-1], ".:") ? '\n' : ' ', stream);
    }
}
