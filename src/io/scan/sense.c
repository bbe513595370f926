#include "io/scan/sense.h"

static const char WORD_SEPARATORS[] = " \t\n!\"'()*,-./:;=[]_{|}";

bool span_is_sense(span_t token, const char *stem)
{
    return span_consume_prefix(&token, stem) &&
           (span_is_empty(token) || span_equals_ignore_case(token, "imize") ||
            span_equals_ignore_case(token, "imise"));
}

bool span_has_word_prefix(span_t text, const char *prefix)
{
    for (span_t token; span_read_field(&text, &token, WORD_SEPARATORS);)
        if (span_consume_prefix(&token, prefix))
            return true;
    return false;
}

static bool has_objective_keyword(span_t text)
{
    for (span_t token; span_read_field(&text, &token, WORD_SEPARATORS);)
        if (span_is_listed(token, "objective value cost costs price profit revenue loss waste "
                                  "weight time distance length flow cut sum total z"))
            return true;
    return false;
}

bool span_mentions_sense(span_t text, const char *stem)
{
    bool has_adjective = false;
    for (span_t remainder = text, token; span_read_field(&remainder, &token, WORD_SEPARATORS);) {
        if (!span_consume_prefix(&token, stem))
            continue;
        if (span_consume_prefix(&token, "imal"))
            has_adjective = true;
        else if (span_is_empty(token) || span_consume_prefix(&token, "im"))
            return true;
    }
    return has_adjective && has_objective_keyword(text);
}
