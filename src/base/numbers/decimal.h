/* Formats rationals as rounded decimals. */
#ifndef BASE_NUMBERS_DECIMAL_H
#define BASE_NUMBERS_DECIMAL_H

#include "base/buffer.h"

/* Appends `value` rounded to `digit_count` significant digits; 0 is treated as 1, as by printf's
 * %g. Uses an exponent if `value` is very large or small, and omits trailing zeros if the result is
 * exact. Returns whether it is exact. */
bool buffer_add_decimal(buffer_t *buffer, mpq_srcptr value, uint32_t digit_count);

typedef enum {
    ROUND_NEAREST,
    ROUND_DOWN,
    ROUND_UP
} rounding_mode_t;

/* Appends `value` like `buffer_add_decimal`, using the rounding `mode`. Returns whether the result
 * is exact. */
bool buffer_add_rounded(buffer_t *buffer, mpq_srcptr value, uint32_t digit_count,
                        rounding_mode_t mode);

#endif
