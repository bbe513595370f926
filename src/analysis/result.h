/* The result type of all queries, and the driver that runs a query. */
#ifndef ANALYSIS_RESULT_H
#define ANALYSIS_RESULT_H

#include "analysis/workspace.h"

struct pdist_result {
    pdist_outcome outcome;
    pdist_status status;
    bool ties_broken;
    bool can_cycle;
    bool may_cycle; /* the program and tie policy allow cycles, even if no pass found one */
    bool has_nontermination_probability;
    mpq_t nontermination_probability;
    pdist_cycle *cycle;
    pdist_start start;
    /* storage for the basis and nonbasis of `start`; NULL if there is no start */
    pdist_var *start_variables;
    bool is_step_limit_reached; /* more memory would not complete the length distribution */
    bool has_mean;
    bool has_probability;
    mpq_t mean;
    mpq_t probability;
    pdist_stats *stats;
    pdist_distribution *distribution;
    pdist_answer *answer;
    pdist_seeded_run run;
    pdist_step *run_steps; /* NULL if there is no run */
    pdist_var *run_basis;
    pdist_estimate estimate; /* `runs` is 0 if there is no estimate */
};

/* Creates a result with the outcome PDIST_FINISHED, no start and no values. Returns NULL and sets
 * `error` on failure. */
pdist_result *result_new(pdist_error *error);
/* Transfers ownership of `stats`, which may be NULL, to `result`, and copies its mean. */
void result_set_stats(pdist_result *result, pdist_stats *stats);
/* Sets the outcome of `result` from `state`, the final state of an enumeration pass. */
void result_set_enumeration_outcome(pdist_result *result, measure_state_t state);
/* Adds to `result` the start, the status, the ties and any nontermination that the passes found.
 * Call it after the last pass; it may be called again after further passes. Errors are stored in
 * the workspace's context. */
void result_complete(pdist_result *result, workspace_t *workspace);

/* Runs passes on `workspace` and stores their values in `result`. Errors are stored in the
 * workspace's context. */
typedef void query_function_t(pdist_result *result, workspace_t *workspace, void *user_data);

/* Opens a workspace for `analysis`, calls `query` with `user_data` unless the rule has no start,
 * and returns the completed result. Returns NULL and sets `error` on failure. */
pdist_result *result_run_query(const pdist_analysis *analysis, query_function_t *query,
                               void *user_data, pdist_error *error);

/* Sets `error` for a `result` without a table of lengths, and returns false. */
bool fail_without_lengths(const pdist_result *result, const char *rule_name, pdist_error *error);
/* Returns the cause of the outcome PDIST_INFINITELY_MANY, as a clause for use in a message. */
const char *result_describe_infinite_cause(const pdist_result *result);

/* Sets `error` to report that the rule of `analysis` has no start. Returns false. */
bool result_set_no_start_error(const pdist_analysis *analysis, pdist_error *error);
/* Sets `error` to the reason why `result` has no list of sequences or no mean. Returns false. */
bool result_set_no_list_error(const pdist_result *result, pdist_error *error);

#endif
