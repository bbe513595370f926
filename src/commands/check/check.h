/* The check command. It follows the contract in commands/command.h. */
#ifndef COMMANDS_CHECK_CHECK_H
#define COMMANDS_CHECK_CHECK_H

#include "commands/rule_list.h"

typedef struct {
    common_settings_t common;
    const char *const *paths; /* .dist files, input files or directories */
    size_t path_count;
    /* rules for new files; blocks may also refer to the plug-in rules in this list */
    rule_list_t rules;
    const char *encoding;     /* of the input files, not of the .dist files; NULL means UTF-8 */
    const char *infinity;     /* overrides a file's 'infinity' line; may be NULL */
    uint64_t max_differences; /* differences listed per failure; 0 for no limit */
    bool should_update;
    /* Used only if `should_update` is set. */
    bool should_add_rules; /* add `rules` to every snapshot, and create missing snapshots */
    pdist_ties ties;
    const char *contract; /* in the syntax of a block; may be NULL */
} check_settings_t;

/* Adds one test result per file, and sets the status REPORT_CHECK_FAILED if any fails. `report`
 * keeps no pointers into `settings`. */
bool check_build_report(report_t *report, const check_settings_t *settings, pdist_error *error);

#endif
