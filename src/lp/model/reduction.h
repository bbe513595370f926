/* Reduction of a model to a dictionary, with the data needed to map solutions back. docs/formats.md
 * describes the steps. */
#ifndef LP_MODEL_REDUCTION_H
#define LP_MODEL_REDUCTION_H

#include "lp/model/model.h"

typedef enum {
    SLACK_INEQUALITY, /* Must be nonnegative. */
    SLACK_EQUALITY,   /* Must be zero. */
    SLACK_FREE        /* A column without bounds. */
} slack_kind_t;

/* A dictionary variable: quantity - bound for `BOUND_LOWER`, bound - quantity for `BOUND_UPPER`.
 * The bound of a free slack is 0. */
typedef struct {
    slack_kind_t kind;
    bound_side_t side;
    bool is_row;
    uint32_t index;
} slack_t;

typedef struct {
    lp_model_t *model;
    /* Contains every slack. Slacks absent from the reduced dictionary have the highest numbers. */
    dictionary_t *full_dictionary;
    slack_t *slacks; /* Indexed by variable. */
} reduction_t;

/* Reduces `model` and sets `*reduced` and `*names` to the reduced dictionary and its variable
 * names. Takes ownership of `model`, even on failure. Returns NULL on failure. */
reduction_t *reduction_create_from_model(dictionary_t **reduced, name_table_t **names,
                                         lp_model_t *model, pdist_error *error);
/* Creates the identity reduction for a program given as a dictionary. Returns NULL on failure. */
reduction_t *reduction_create_from_dictionary(const dictionary_t *dictionary,
                                              const name_table_t *names, pdist_error *error);
void reduction_free(reduction_t *reduction);

const quantity_t *slack_get_quantity(const lp_model_t *model, slack_t slack);
void slack_get_bound(mpq_t bound, const lp_model_t *model, slack_t slack);
/* Returns whether `slack` belongs to a column and has that column's name, without ".up". */
bool slack_has_column_name(const lp_model_t *model, slack_t slack);
/* Appends the name of the slack's quantity to `out`. If the quantity has two slacks, adds ".up" for
 * the upper one and ".lo" for the lower one of a row. */
void slack_write_name(buffer_t *out, const lp_model_t *model, slack_t slack);

#endif
