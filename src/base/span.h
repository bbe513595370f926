/* A span is a range of characters that it does not own. Scanning functions consume its start. */
#ifndef BASE_SPAN_H
#define BASE_SPAN_H

#include "base/error.h"

typedef struct {
    const char *begin;
    const char *end;
} span_t;

static inline size_t span_get_size(span_t text)
{
    return (size_t)(text.end - text.begin);
}

static inline bool span_is_empty(span_t text)
{
    return text.begin == text.end;
}

/* Returns the first character of `text`, or '\0' if `text` is empty. */
static inline char span_peek_char(span_t text)
{
    return (char)(text.begin < text.end ? *text.begin : '\0');
}

/* Expands to the printf arguments for "%.*s", with `text` truncated to at most 48 bytes at a UTF-8
 * character boundary. */
#define SPAN_ARGUMENTS(text) span_get_truncated_size(text, 48), (text).begin
#define STRING_ARGUMENTS(string) SPAN_ARGUMENTS(span_wrap_string(string))
/* Expands to the printf arguments for "%.*s", with `string` truncated to at most `max_size` bytes
 * at a UTF-8 character boundary. */
#define TRUNCATED_ARGUMENTS(string, max_size)                                                      \
    span_get_truncated_size(span_wrap_string(string), max_size), (string)
int span_get_truncated_size(span_t text, size_t max_size);

span_t span_wrap_string(const char *text);
span_t span_trim_space(span_t text);
/* Returns the prefix of `text` before the first character in `delimiters`, or all of `text` if
 * there is none. */
span_t span_get_prefix_until(span_t text, const char *delimiters);
bool span_has_any(span_t text, const char *characters);
bool span_equals(span_t a, span_t b);
/* Returns whether `text` equals `string`, ignoring ASCII case. */
bool span_equals_ignore_case(span_t text, const char *string);
/* Removes `prefix` from the start of `text`, ignoring ASCII case. Returns false, with `text`
 * unchanged, if it does not match. */
bool span_consume_prefix(span_t *text, const char *prefix);
/* Returns whether `text` ends with `suffix`, ignoring the case of ASCII letters. */
bool span_ends_with(span_t text, const char *suffix);
void span_skip_chars(span_t *text, const char *characters);
void span_skip_space(span_t *text);
/* Skips any of `characters`, and comments from '#' to the end of the line. */
void span_skip_chars_and_comments(span_t *text, const char *characters);
span_t span_consume_digits(span_t *text);
/* Consumes an optional '+' or '-'. Returns true for '-'. */
bool span_consume_sign(span_t *text);
/* Consumes the next line of `remainder` and stores it in `line` without the newline. Returns false
 * if `remainder` is empty. */
bool span_read_line(span_t *remainder, span_t *line);
/* Consumes the next whitespace-delimited `token` of `remainder`. Returns false if there is none. */
bool span_read_token(span_t *remainder, span_t *token);
/* Consumes the next nonempty `field` of `remainder`, delimited by `separators`. Returns false if
 * there is none. */
bool span_read_field(span_t *remainder, span_t *field, const char *separators);

/* Returns whether `token` is in the space-separated `list`, ignoring ASCII case. */
bool span_is_listed(span_t token, const char *list);

/* Returns whether `c` is an ASCII digit. The <ctype.h> functions are avoided because they depend on
 * the locale. */
static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Returns whether `c` is an ASCII letter or a byte of a non-ASCII character. */
static inline bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (unsigned char)c >= 0x80;
}

/* Returns whether `c` is a byte of a UTF-8 character other than its first. */
static inline bool is_continuation_byte(char c)
{
    return ((unsigned char)c & 0xc0) == 0x80;
}

/* Returns `c` in lowercase if it is an ASCII letter, and otherwise unchanged. */
static inline char char_to_lowercase(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

bool is_one_of(char c, const char *characters);
/* Returns the number of code points in the UTF-8 `text`. */
size_t text_count_characters(span_t text);

#endif
