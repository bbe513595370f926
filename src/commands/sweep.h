/* The sweep command. It follows the contract in commands/command.h. */
#ifndef COMMANDS_SWEEP_H
#define COMMANDS_SWEEP_H

#include "commands/analyses/analyses.h"
#include "commands/family.h"

typedef struct {
    analysis_settings_t analysis;  /* `program` is unset; the time limit applies per analysis */
    size_t line_count;             /* number of `sizes` or `paths` */
    family_config_t family_config; /* if its `family` is NULL, `paths` is used */
    const family_size_t *sizes;
    uint64_t seed_count; /* programs per size; at least 1 */
    const char *const *paths;
    pdist_program *const *programs; /* one program per entry of `paths` */
    /* runs sampled per program in a cell that exceeds a limit; 0 disables sampling */
    uint64_t sample_run_count;
    const char *reference_expression; /* formula in m and n, or NULL */
    bool
        averages_all_starts; /* average each mean over all vertices; `sample_run_count` must be 0 */
    bool requires_bound;     /* set the report status unless the formula bounds every mean */
    bool is_logarithmic;
    /* called before each program, from any thread; may be NULL */
    void (*progress_callback)(void *user_data);
    void *user_data;
} sweep_settings_t;

/* Reports the mean of each rule for each size or file. If a cell is rejected or exceeds a limit,
 * returns false; the report is then partial, unless all cells were rejected. */
bool sweep_build_report(report_t *report, const sweep_settings_t *settings, pdist_error *error);

#endif
