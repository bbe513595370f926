/* The best block-diagonal program of each size, from a set of factors with exact means. For msw,
 * kalai and random-edge its mean is the sum of their means; see docs/beta-proofs.md. */
#ifndef BOUNDS_BETA_PRODUCTS_H
#define BOUNDS_BETA_PRODUCTS_H

#include "bounds/beta/lower_bound.h"

/* Creates a table for up to `row_count` rows and `column_count` columns, with the families whose
 * mean has a closed form. Returns NULL if means are not additive for `choice`, or if `context` has
 * an error. */
product_table_t *product_table_new(const rule_config_t *choice, uint32_t row_count,
                                   uint32_t column_count, context_t *context);
void product_table_free(product_table_t *table);
/* Adds a copy of the covered program `dictionary` as a factor, if it improves `table`. */
void product_table_add_factor(product_table_t *table, const dictionary_t *dictionary,
                              mpq_srcptr mean, witness_method_t method);
/* Records that the member of the quadratic family with `row_count` rows is submitted, so that its
 * analysis is not repeated. Returns false if that was already recorded. */
bool product_table_mark_quadratic(product_table_t *table, uint32_t row_count);
/* Submits the best product that fits the cell of `bound`. Does nothing without `bound->products`.
 */
void product_table_submit_best(lower_bound_t *bound);

#endif
