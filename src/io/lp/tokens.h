/* The tokens of the CPLEX LP format. */
#ifndef IO_LP_TOKENS_H
#define IO_LP_TOKENS_H

#include "io/scan/text.h"

typedef enum {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_SIGN,
    TOKEN_COLON,
    TOKEN_LESS_EQUAL,
    TOKEN_GREATER_EQUAL,
    TOKEN_EQUAL,
    TOKEN_QUADRATIC, /* [ ^ * */
    TOKEN_INDICATOR, /* -> */
    TOKEN_UNCLOSED_COMMENT,
    TOKEN_OTHER
} token_kind_t;

typedef struct {
    token_kind_t kind;
    span_t text;
    bool starts_line;
    bool is_indented;
} token_t;

/* Returns the first token of `text`. */
token_t token_scan_first(span_t text);
/* Returns the token of `text` that follows `previous`. */
token_t token_scan_next(token_t previous, span_t text);

static inline bool token_is_relation(token_t token)
{
    return token.kind == TOKEN_LESS_EQUAL || token.kind == TOKEN_GREATER_EQUAL ||
           token.kind == TOKEN_EQUAL;
}

typedef enum {
    SECTION_NONE,
    SECTION_MINIMIZE,
    SECTION_MAXIMIZE,
    SECTION_CONSTRAINTS,
    SECTION_BOUNDS,
    SECTION_GENERAL,
    SECTION_BINARY,
    SECTION_SEMI_CONTINUOUS,
    SECTION_SOS,
    SECTION_UNSUPPORTED,
    SECTION_END
} lp_section_t;

static inline bool section_is_sense(lp_section_t section)
{
    return section == SECTION_MINIMIZE || section == SECTION_MAXIMIZE;
}

/* Returns the section whose keyword starts at `token`, or SECTION_NONE. On a match, sets `keyword`
 * to the full keyword, which may span several tokens. */
lp_section_t token_match_keyword(token_t token, span_t text, span_t *keyword);

#endif
