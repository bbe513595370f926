/* Adds a dictionary to a report as a table or as data. Rows and columns are sorted by variable, so
 * their order is independent of the preceding pivots. */
#ifndef COMMANDS_ANALYSES_DICTIONARY_H
#define COMMANDS_ANALYSES_DICTIONARY_H

#include "lp/program.h"
#include "report/report.h"

/* Adds `dictionary`, which belongs to `program` or, if `is_dual`, to its dual, as a table. If
 * `preferred_variables` (highest priority first) is not NULL, a large dictionary is truncated to
 * those variables, the improving columns, and further variables up to the size limit. */
void dictionary_add_table(report_item_t *parent, const char *caption,
                          const dictionary_t *dictionary, const pdist_program *program,
                          bool is_dual, const pdist_var *preferred_variables,
                          size_t preferred_count);
/* Adds the key "dictionary" with the row names, the column names and all entries. */
void dictionary_add_data(report_item_t *parent, const dictionary_t *dictionary,
                         const name_table_t *names);

#endif
