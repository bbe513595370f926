/* Recognizes the keywords of an objective sense. */
#ifndef IO_SCAN_SENSE_H
#define IO_SCAN_SENSE_H

#include "base/span.h"

/* Returns whether `token` is `stem` ("min" or "max"), optionally followed by "imize" or "imise". */
bool span_is_sense(span_t token, const char *stem);
/* Returns whether a token of `text` is `stem` ("min" or "max") or a derived word such as "minimum".
 * "minimal" and "maximal" count only in a text that names an objective, as "minimal cost" does. */
bool span_mentions_sense(span_t text, const char *stem);
/* Returns whether a word of `text` starts with `prefix`, ignoring ASCII case. */
bool span_has_word_prefix(span_t text, const char *prefix);

#endif
