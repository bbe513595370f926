/* The other built-in rules, as alternative hypotheses for a log. */
#ifndef ANALYSIS_VERIFY_ALTERNATIVES_H
#define ANALYSIS_VERIFY_ALTERNATIVES_H

#include "analysis/workspace.h"
#include "base/numbers/magnitude.h"

enum {
    MAX_ALTERNATIVES = 64
};

typedef struct {
    pdist_analysis analysis; /* the settings of the tested rule, with another rule */
    /* An upper bound on the likelihood of the log under the tested rule divided by that under this
     * one, or INFINITE_RATIO once this one is eliminated. */
    magnitude_t ratio;
    pdist_verdict verdict; /* of its comparison with the tested rule */
} alternative_t;

#define INFINITE_RATIO UINT64_MAX

typedef struct {
    size_t count;
    alternative_t items[MAX_ALTERNATIVES];
} alternative_list_t;

/* Sets `list` to the built-in rules that support the program and settings of `analysis`, except its
 * own rule. */
void alternatives_init(alternative_list_t *list, const pdist_analysis *analysis);
/* Compares each rule of `list` that has PDIST_NO_VERDICT with `analysis`. Those that exceed a
 * shared timeout of a few seconds keep that verdict. */
void alternatives_compare_rules(alternative_list_t *list, const pdist_analysis *analysis);

#endif
