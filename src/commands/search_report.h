/* The report of the search command. */
#ifndef COMMANDS_SEARCH_REPORT_H
#define COMMANDS_SEARCH_REPORT_H

#include "commands/search.h"

typedef struct {
    report_item_t *root;
    const char *const *labels;
    const char *options; /* options that reproduce the search, with all defaults explicit */
    search_t search;
    pdist_program *best_program; /* NULL if none was found */
    mpq_t means[2];
    uint64_t max_run_length; /* set only for GOAL_MAX */
    const char *bound_name;  /* name of the first rule's recurrence; may be NULL */
    mpq_t bound;
} search_context_t;

/* Adds the best program, as a file in `format` and as data, to `self->root`. */
void search_report_add_result(const search_context_t *self, file_format_t format);

#endif
