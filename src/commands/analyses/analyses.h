/* The commands that analyse one or more rules on one program. They follow the contract in
 * commands/command.h. */
#ifndef COMMANDS_ANALYSES_ANALYSES_H
#define COMMANDS_ANALYSES_ANALYSES_H

#include "analysis/averages/averages.h"
#include "commands/rule_list.h"

typedef struct {
    common_settings_t common;
    const pdist_program *program;
    rule_list_t rules;
    pdist_var *contracted;
    size_t contracted_count;
    pdist_engine engine;
    pdist_ties ties;
    pdist_event counted_event;
    uint64_t max_displayed_rows;  /* row limit of human-readable tables; 0 for no limit */
    uint64_t most_probable_count; /* if nonzero, the number of sequences listed in every view */
    const view_angles_t *angles;  /* of the polytope graphic; NULL to choose them automatically */
} analysis_settings_t;

/* Creates the analysis of rule `rule_index` on `program`, without applying `settings->common`.
 * Thread-safe. Returns NULL on failure. */
pdist_analysis *task_create_analysis(const analysis_settings_t *settings,
                                     const pdist_program *program, size_t rule_index,
                                     pdist_error *error);

/* Compares two or more rules with `options`, whose callback it replaces. If `requires_agreement` is
 * set, a difference sets the status REPORT_CHECK_FAILED. If a limit is reached after the verdict,
 * returns false and marks `report` as partial. */
bool compare_build_report(report_t *report, const analysis_settings_t *settings,
                          pdist_compare_options options, bool requires_agreement,
                          pdist_error *error);
/* Reports where the rules first diverge, and why. `settings->max_displayed_rows` limits the calls
 * shown per rule. */
bool explain_build_report(report_t *report, const analysis_settings_t *settings,
                          pdist_error *error);

typedef struct {
    mpq_srcptr threshold; /* minimum edge probability; may be NULL */
    bool shows_unused;    /* include the vertices and edges that no rule uses */
} graph_options_t;

/* Reports the reachable bases and each rule's edge probabilities. Accepts any number of rules. */
bool graph_build_report(report_t *report, const analysis_settings_t *settings,
                        const graph_options_t *options, pdist_error *error);

/* Checks the means and maximum run lengths of MSW and Kalai's rule against the bounds of Finschi,
 * Fukuda and Luethi. */
bool chains_build_report(report_t *report, const analysis_settings_t *settings, pdist_error *error);

/* Reports the distribution of the pivot sequences of one rule. */
bool dist_build_report(report_t *report, const analysis_settings_t *settings, pdist_error *error);
/* Reports the probability that a run of one rule equals the pivot sequence `steps`. */
bool dist_build_sequence_report(report_t *report, const analysis_settings_t *settings,
                                const pdist_step *steps, size_t length, pdist_error *error);
/* Reports the probability that a run of one rule begins with `steps`. */
bool dist_build_prefix_report(report_t *report, const analysis_settings_t *settings,
                              const pdist_step *steps, size_t length, pdist_error *error);

typedef enum {
    STATS_MEAN,
    STATS_MOMENTS,
    STATS_LENGTHS,
    STATS_ALL_STARTS /* only for stats_build_multi_rule_report */
} stats_level_t;

/* Reports the run length statistics of one rule, as selected by `level`. */
bool stats_build_report(report_t *report, const analysis_settings_t *settings, stats_level_t level,
                        pdist_error *error);
/* Reports the average and the maximum of one rule's mean over all start vertices. */
bool stats_build_starts_report(report_t *report, const analysis_settings_t *settings,
                               bool should_list_starts, pdist_error *error);
/* Reports the statistics selected by `level` for several rules, one row per rule. */
bool stats_build_multi_rule_report(report_t *report, const analysis_settings_t *settings,
                                   stats_level_t level, pdist_error *error);

/* Indexed by sign_model_t; NULL-terminated. */
extern const char *const SIGN_MODEL_NAMES[];

/* Reports the average and the maximum of one rule's mean over all instances of the sign-invariant
 * `model`. */
bool stats_build_signs_report(report_t *report, const analysis_settings_t *settings,
                              sign_model_t model, pdist_error *error);

/* Reports one seeded run of one rule and its solution. */
bool run_build_report(report_t *report, const analysis_settings_t *settings, bool with_trace,
                      pdist_error *error);
/* Calls dist_build_sequence_report, then adds the dictionary at each step of `steps`. */
bool run_build_replay_report(report_t *report, const analysis_settings_t *settings,
                             const pdist_step *steps, size_t length, pdist_error *error);
/* Reports an estimate of one rule's mean from `run_count` seeded runs. */
bool run_build_sample_report(report_t *report, const analysis_settings_t *settings,
                             uint64_t run_count, pdist_error *error);

/* Tests the runs in the file `log_path` against one rule, with a false-alarm probability of at most
 * `alpha`. A rejection sets the status REPORT_CHECK_FAILED. */
bool verify_build_report(report_t *report, const analysis_settings_t *settings,
                         const char *log_path, mpq_srcptr alpha, pdist_error *error);

/* Reports the call tree of one rule, expanded to `max_depth` levels. If `max_depth` is 0, expands
 * all calls for VIEW_DATA and a limited number for the other views. */
bool calls_build_tree_report(report_t *report, const analysis_settings_t *settings,
                             uint32_t max_depth, pdist_error *error);

#endif
