/* A dictionary row as arbitrary-precision integers over a per-row denominator, usually in lowest
 * terms.
 *
 * Rows are immutable, so tableaux share the rows that a pivot does not change. A row stores only
 * absolute values: the caller stores the signs, and an entry with sign 0 is never read. */
#ifndef LP_TABLEAU_INTEGER_ROW_H
#define LP_TABLEAU_INTEGER_ROW_H

#include "base/context.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))

typedef struct {
    uint32_t reference_count;
    uint32_t width;    /* Limbs per entry. */
    size_t max_bits;   /* Bit length of the largest entry. */
    mp_limb_t limbs[]; /* The entries, followed by the denominator. */
} integer_row_t;

/* Scratch storage for building rows of `length` entries. */
typedef struct {
    size_t length;
    /* Set for dense integer programs, whose entries rarely have common factors. Rows then keep a
     * common denominator where possible, which is known to divide the next entries (Bareiss), so no
     * gcd is needed. */
    bool keeps_denominators;
    mpz_t *input; /* Entries and positive denominator for `row_create_from_input`. */
    int8_t *signs;
    mpz_t limbs;
    mpz_t scratch[4];
    struct {
        const integer_row_t *row;
        const int8_t *signs;
        size_t column;
        mpz_t weighted_sum;
    } solved;           /* Set by the last call of `row_solve_for_column`. */
    context_t *context; /* polled between operations on long entries; NULL for no time limit */
} row_builder_t;

/* Initializes `builder` for rows of `length` entries. Returns false if out of memory; call
 * `row_builder_clear` in either case. */
bool row_builder_init(row_builder_t *builder, size_t length, pdist_error *error);
void row_builder_clear(row_builder_t *builder);

/* Creates a row from `builder->input`, which it overwrites, and stores its signs in `signs`.
 * Returns NULL if memory runs out or `builder->context` fails. */
integer_row_t *row_create_from_input(int8_t *signs, row_builder_t *builder, pdist_error *error);
/* Returns `row` solved for the variable of `column`, whose entry must be nonzero, and updates
 * `signs`. The row's basic variable moves to `column`. Returns NULL if memory runs out or
 * `builder->context` fails. */
integer_row_t *row_solve_for_column(int8_t *signs, const integer_row_t *row, size_t column,
                                    row_builder_t *builder, pdist_error *error);
/* Returns `row` with the most recently solved row substituted for its variable, whose entry in
 * `row` must be nonzero, and updates `signs`. Returns NULL if memory runs out or `builder->context`
 * fails. */
integer_row_t *row_substitute_variable(int8_t *signs, const integer_row_t *row,
                                       row_builder_t *builder, pdist_error *error);

static inline integer_row_t *row_retain(integer_row_t *row)
{
    row->reference_count++;
    return row;
}

/* Decrements the reference count and frees `row` at zero. `row` may be NULL. */
void row_release(integer_row_t *row);
size_t row_get_byte_count(const integer_row_t *row, size_t length);

/* Returns a read-only `view` of the absolute value of the nonzero entry `index`. The denominator's
 * index is the row length. */
static inline mpz_srcptr row_get_magnitude(mpz_t view, const integer_row_t *row, size_t index)
{
    return mpz_roinit_n(view, row->limbs + index * row->width, row->width);
}

#endif
