/* Prepares a parsed expression for fast evaluation, without changing its value. */
#ifndef BOUNDS_RECURRENCES_OPTIMIZER_H
#define BOUNDS_RECURRENCES_OPTIMIZER_H

#include "bounds/recurrences/expression.h"

enum {
    MAX_TREE_DEPTH = 400 /* deeper nodes are not analysed */
};

/* The `variable_mask` of a node whose subtree is too deep to be analysed. */
#define UNKNOWN_VARIABLES UINT32_MAX

/* The results that a node reuses: the windows of a sum, or the values of an expensive function. */
typedef struct node_cache {
    /* The integer that selects an entry. Along with `position`, it determines a sum's term. */
    affine_form_t key;
    affine_form_t position; /* has the coefficient `direction` for the summation index */
    long direction;         /* 1 or -1 */
    /* If not NULL, the term is the affine `weight` times `factor`, and `key` and `position`
     * determine only `factor`. */
    const node_t *weight;
    const node_t *factor;
    VECTOR(struct cache_entry *) entries;
} node_cache_t;

/* Sets the annotations of the nodes under `root`, and splits sums so that their ranges can slide.
 * Returns false if out of memory. */
bool optimizer_annotate_tree(definition_table_t *definitions, node_t *root);
/* Annotates the body of `definition` and sets its flags that depend on it. Returns false if out of
 * memory. */
bool optimizer_annotate_definition(definition_table_t *definitions, definition_t *definition);

#endif
