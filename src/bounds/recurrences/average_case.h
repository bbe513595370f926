/* Bounds on the average number of pivots, from Table 3 of Adler, Karp and Shamir. */
#ifndef BOUNDS_RECURRENCES_AVERAGE_CASE_H
#define BOUNDS_RECURRENCES_AVERAGE_CASE_H

#include "analysis/averages/averages.h"

typedef struct {
    const char *formula; /* NULL if the table has no entry for the rule and model */
    bool has_value;      /* false if the table gives only an asymptotic order */
    const char *caveat;  /* may be NULL */
} average_bound_t;

/* Returns the table's entry for `choice` and `model` at the size of `dictionary`. Sets `value` if
 * the entry's `has_value` is true. */
average_bound_t average_case_compute_bound(mpq_t value, const rule_config_t *choice,
                                           sign_model_t model, const dictionary_t *dictionary);

#endif
