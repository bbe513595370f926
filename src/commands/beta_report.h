/* The report of the beta command. */
#ifndef COMMANDS_BETA_REPORT_H
#define COMMANDS_BETA_REPORT_H

#include "commands/beta.h"

typedef struct {
    const beta_settings_t *settings;
    report_item_t *root;
    context_t context;
    size_t table_count;
    beta_table_t tables[MAX_RULES];
} beta_context_t;

static inline const char *beta_report_get_rule_label(const beta_context_t *self,
                                                     const beta_table_t *table)
{
    return self->settings->rules.labels[table - self->tables];
}

/* Adds the tables, the legend, the verdicts and the plot to `self->root`. `self` must outlive the
 * report. */
void beta_report_add_tables(const beta_context_t *self);

#endif
