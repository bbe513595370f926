/* The parameters of one cell: the maximum mean of a rule over the programs of one size. */
#ifndef BOUNDS_ENUMERATION_BETA_PARAMETERS_H
#define BOUNDS_ENUMERATION_BETA_PARAMETERS_H

#include "engine/rule/run.h"

typedef struct {
    rule_config_t choice;
    bool strongly_active; /* `k` counts strongly active constraints instead of rows */
    uint32_t k;
    uint32_t l;
    uint32_t thread_count;
} beta_parameters_t;

/* Returns the maximum number of rows that can affect a run. At most one active constraint is not
 * strongly active: the only improving column of a start. */
static inline uint32_t beta_parameters_get_row_count(const beta_parameters_t *parameters)
{
    if (!parameters->strongly_active)
        return parameters->k;
    return parameters->k >= parameters->l ? parameters->k + 1 - parameters->l : 0;
}

/* Returns whether the cell includes a start with `improving_count` improving columns in a program
 * with `row_count` rows. */
static inline bool beta_parameters_admits_start(const beta_parameters_t *parameters,
                                                uint32_t row_count, uint32_t improving_count)
{
    return !parameters->strongly_active || row_count < beta_parameters_get_row_count(parameters) ||
           improving_count <= 1;
}

/* Returns the maximum row count at which the cell includes every start. */
static inline uint32_t
beta_parameters_get_unrestricted_row_count(const beta_parameters_t *parameters)
{
    const uint32_t row_count = beta_parameters_get_row_count(parameters);
    return row_count - (row_count > 0 && parameters->strongly_active);
}

#endif
