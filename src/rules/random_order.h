/* A uniformly random order of all variables, sampled lazily. */
#ifndef RULES_RANDOM_ORDER_H
#define RULES_RANDOM_ORDER_H

#include <pdist/rule.h>

/* Returns the first member of `set` in the order. The partial order sampled so far is stored in the
 * tag of `*d`. */
pdist_var random_order_select_first(pdist_run *run, pdist_basis *d, pdist_set set);

#endif
