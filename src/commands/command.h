/* Declarations shared by all commands. A command takes typed settings and fills a report. It does
 * not print, keep state or exit. The settings, and everything they point to, must outlive the
 * report. If a command returns false, the report is valid only if `is_partial` is set. */
#ifndef COMMANDS_COMMAND_H
#define COMMANDS_COMMAND_H

#include "engine/rule/run.h"
#include "report/report.h"

/* Loads a rule from a Python file into `config`, including the options that the file sets. `text`
 * is PATH or PATH:NAME. Returns false on failure. */
typedef bool script_loader_t(rule_config_t *config, const char *text, void *user_data,
                             pdist_error *error);

/* Callbacks for files that the settings identify only indirectly, such as by their directory. */
typedef struct {
    bool (*check_readable)(const char *path, void *user_data, pdist_error *error); /* may be NULL */
    bool (*save_file)(const char *path, const buffer_t *text, void *user_data, pdist_error *error);
    void *user_data;
    script_loader_t *load_script; /* NULL if the executable has no Python support */
} file_access_t;

static inline bool file_access_check_readable(const file_access_t *files, const char *path,
                                              pdist_error *error)
{
    return !files->check_readable || files->check_readable(path, files->user_data, error);
}

typedef struct {
    /* The view to be rendered. A command fails if it has no
     * output for this view. */
    report_view_t view;
    budget_t *budget;
    uint32_t thread_count; /* 0 for all cores */
    uint64_t seed;
    file_access_t files;
    speller_t *speller;     /* of the front end; NULL for the command line */
    bool supports_polytope; /* the output format can display a polytope */
} common_settings_t;

enum {
    DEFAULT_MAX_DISPLAYED_ROWS = 30
};

/* The values of --count, indexed by pdist_event; NULL-terminated. */
extern const char *const UNIT_NAMES[];

/* Reports the list of built-in rules. */
void rules_build_report(report_t *report);

#endif
