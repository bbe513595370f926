/* Exact parsing of numbers such as 12, -3/4, +0.1, .5 and 1e-3. */
#ifndef IO_SCAN_NUMBER_H
#define IO_SCAN_NUMBER_H

#include "io/scan/text.h"

#define NUMBER_MAX_DIGITS 100000
#define NUMBER_MAX_EXPONENT 1000
#define NUMBER_MAX_EXPONENT_SUM 1000000000 /* per file */

typedef enum {
    NUMBER_OK,
    NUMBER_ABSENT,
    NUMBER_ZERO_DENOMINATOR,
    NUMBER_TOO_LARGE
} number_status_t;

enum {
    NUMBER_FORTRAN_EXPONENT = 1 << 0, /* accept 1.0D3 */
    NUMBER_DECIMAL_COMMA = 1 << 1,    /* accept 0,5 */
    NUMBER_NO_FRACTION = 1 << 2       /* stop before a slash */
};

/* Consumes the longest number at the start of `text` and stores it in `value`. */
number_status_t number_scan(mpq_t value, span_t *text, unsigned flags);
/* Parses all of `text` into `value`. Returns NUMBER_ABSENT if other characters follow the
 * number. */
number_status_t number_parse(mpq_t value, span_t text, unsigned flags);
/* Returns the part of an error message that follows the quoted number, such as "divides by
 * zero". */
const char *number_describe_status(number_status_t status);
/* Parses all of `token` into `value`. Returns false, with an error located in `file`, if it is not
 * a valid number. */
bool number_read(mpq_t value, const text_source_t *file, span_t token, unsigned flags,
                 pdist_error *error);
/* Parses the numbers in `text`, separated by whitespace or commas. Returns an array of `*count`
 * values to release with rationals_free, or NULL on failure. */
mpq_t *numbers_read(size_t *count, const text_source_t *file, span_t text, pdist_error *error);
/* Returns false if the absolute exponents in `file` sum to more than NUMBER_MAX_EXPONENT_SUM, since
 * its numbers would then need far more memory than its text. */
bool numbers_check_exponents(const text_source_t *file, pdist_error *error);
/* Parses `text` as an unsigned decimal integer. Returns false if it is empty, contains a non-digit
 * or overflows. */
bool count_parse(uint64_t *count, span_t text);

#endif
