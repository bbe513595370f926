/* A table of enumerated distributions, one per column, over a common denominator. */
#ifndef ANALYSIS_COMPARE_JOINT_TABLE_H
#define ANALYSIS_COMPARE_JOINT_TABLE_H

#include "analysis/sequences/sequence_list.h"

/* A zero-initialized value is an empty table. */
typedef struct {
    sequence_store_t store;
    size_t column_count;
    size_t row_count;
    ranked_sequence_t *rows; /* sorted by descending sum of probabilities */
    mpz_t denominator;
    mpz_t *numerators; /* per sequence index: one numerator per column, then their sum */
} joint_table_t;

/* Returns the approximate size in bytes of the table of `sequence_lists`. */
size_t joint_table_estimate_bytes(const sequence_list_t *sequence_lists, size_t column_count);
/* Builds `table` with one column per element of `sequence_lists`; a column without a list is zero.
 * Returns false on failure. Call joint_table_clear() in either case. */
bool joint_table_build(joint_table_t *table, const sequence_list_t *sequence_lists,
                       size_t column_count, context_t *context);
void joint_table_clear(joint_table_t *table);

void joint_table_get_probability(mpq_t probability, const joint_table_t *table, size_t row,
                                 size_t column);
/* Copies at most `capacity` pivots of the sequence in `row` to `steps`, and returns its full
 * length. */
size_t joint_table_get_steps(pdist_step *steps, size_t capacity, const joint_table_t *table,
                             size_t row);
/* Sets `distance` to the sum over all rows of max(0, column `a` - column `b`). This is the total
 * variation distance if `table` contains all sequences. */
void joint_table_compute_excess(mpq_t distance, const joint_table_t *table, size_t a, size_t b);
/* Returns the first row in which columns `a` and `b` differ, or the row count if they are equal. */
size_t joint_table_find_first_difference(const joint_table_t *table, size_t a, size_t b);

#endif
