/* The start of a rule: the input dictionary after contraction, dualization and phase one. */
#ifndef ANALYSIS_START_H
#define ANALYSIS_START_H

#include "analysis/analysis.h"

typedef struct start_point {
    /* The starting dictionary, which is the dual one for a dual rule. It contains signs if the
     * program has no numbers, and is NULL if the program has only edges. If there is no start, it
     * is the dictionary at which phase one stopped. */
    const dictionary_t *dictionary;
    dictionary_t *owned_dictionary; /* equals `dictionary`, or is NULL if the program owns that */
    bool exists;                    /* false if the rule needs a feasible basis and there is none */
    bool is_after_phase_one;
} start_point_t;

/* Computes the start of `analysis`. Returns false on failure; an infeasible program is not a
 * failure, but clears `start->exists`. Call start_clear() in either case. */
bool start_find(start_point_t *start, const pdist_analysis *analysis, context_t *context);
void start_clear(start_point_t *start);
/* Returns a copy of the input dictionary without the contracted columns, or NULL on failure. */
dictionary_t *start_copy_contracted_dictionary(const pdist_analysis *analysis, context_t *context);

bool starts_are_equal(const pdist_analysis *a, const pdist_analysis *b);

#endif
