#include "base/span.h"

#include <string.h>

static const char WHITESPACE[] = " \t\n";

size_t text_count_characters(span_t text)
{
    size_t count = 0;
    for (const char *c = text.begin; c < text.end; c++)
        count += !is_continuation_byte(*c);
    return count;
}

int span_get_truncated_size(span_t text, size_t max_size)
{
    size_t size = span_get_size(text) < max_size ? span_get_size(text) : max_size;
    while (size > 0 && size < span_get_size(text) && is_continuation_byte(text.begin[size]))
        size--;
    return (int)size;
}

bool is_one_of(char c, const char *characters)
{
    while (*characters && *characters != c) /* The sets are too short for strchr to pay off. */
        characters++;
    return *characters != '\0';
}

span_t span_wrap_string(const char *text)
{
    return (span_t){text, text + strlen(text)};
}

void span_skip_chars(span_t *text, const char *characters)
{
    while (is_one_of(span_peek_char(*text), characters))
        text->begin++;
}

void span_skip_space(span_t *text)
{
    span_skip_chars(text, WHITESPACE);
}

void span_skip_chars_and_comments(span_t *text, const char *characters)
{
    for (span_skip_chars(text, characters); span_peek_char(*text) == '#';
         span_skip_chars(text, characters))
        text->begin = span_get_prefix_until(*text, "\n").end;
}

span_t span_consume_digits(span_t *text)
{
    const char *begin = text->begin;
    while (is_digit(span_peek_char(*text)))
        text->begin++;
    return (span_t){begin, text->begin};
}

bool span_consume_sign(span_t *text)
{
    const char sign = span_peek_char(*text);
    if (sign == '+' || sign == '-')
        text->begin++;
    return sign == '-';
}

span_t span_trim_space(span_t text)
{
    span_skip_space(&text);
    while (text.end > text.begin && is_one_of(text.end[-1], WHITESPACE))
        text.end--;
    return text;
}

span_t span_get_prefix_until(span_t text, const char *delimiters)
{
    const char *end = text.begin;
    while (end < text.end && !is_one_of(*end, delimiters))
        end++;
    return (span_t){text.begin, end};
}

bool span_has_any(span_t text, const char *characters)
{
    for (const char *c = characters; *c && !span_is_empty(text); c++)
        if (memchr(text.begin, *c, span_get_size(text)))
            return true;
    return false;
}

bool span_equals(span_t a, span_t b)
{
    return span_get_size(a) == span_get_size(b) && memcmp(a.begin, b.begin, span_get_size(a)) == 0;
}

bool span_consume_prefix(span_t *text, const char *prefix)
{
    const char *c = text->begin;
    for (; *prefix; prefix++, c++)
        if (c == text->end || char_to_lowercase(*c) != char_to_lowercase(*prefix))
            return false;
    text->begin = c;
    return true;
}

bool span_equals_ignore_case(span_t text, const char *string)
{
    return span_consume_prefix(&text, string) && span_is_empty(text);
}

bool span_ends_with(span_t text, const char *suffix)
{
    const size_t size = strlen(suffix);
    return span_get_size(text) >= size &&
           span_equals_ignore_case((span_t){text.end - size, text.end}, suffix);
}

bool span_read_line(span_t *remainder, span_t *line)
{
    if (span_is_empty(*remainder))
        return false;
    const char *newline = memchr(remainder->begin, '\n', span_get_size(*remainder));
    *line = (span_t){remainder->begin, newline ? newline : remainder->end};
    remainder->begin = newline ? newline + 1 : remainder->end;
    return true;
}

bool span_read_field(span_t *remainder, span_t *field, const char *separators)
{
    span_skip_chars(remainder, separators);
    *field = span_get_prefix_until(*remainder, separators);
    remainder->begin = field->end;
    return !span_is_empty(*field);
}

bool span_read_token(span_t *remainder, span_t *token)
{
    return span_read_field(remainder, token, WHITESPACE);
}

bool span_is_listed(span_t token, const char *list)
{
    for (span_t remainder = span_wrap_string(list), listed; span_read_token(&remainder, &listed);) {
        size_t i = 0;
        while (i < span_get_size(token) && i < span_get_size(listed) &&
               char_to_lowercase(token.begin[i]) == char_to_lowercase(listed.begin[i]))
            i++;
        if (i == span_get_size(token) && i == span_get_size(listed))
            return true;
    }
    return false;
}
