/* Writes a program as a standalone file with a comment header. */
#ifndef COMMANDS_PROGRAM_FILE_H
#define COMMANDS_PROGRAM_FILE_H

#include "io/formats.h"
#include "report/report.h"

/* Writes `comment` and `program` to `out`. `program` may be NULL or have no names. If `format`
 * cannot store the names, an additional comment lists them. */
void program_file_write(buffer_t *out, file_format_t format, const char *comment,
                        const pdist_program *program);
/* Adds the output of program_file_write to `parent` as verbatim text. */
void program_file_add_document(report_item_t *parent, file_format_t format, const char *comment,
                               const pdist_program *program);
/* Adds the file text, without a comment, under the key "program". `program` may be NULL. */
void program_file_add_data(report_item_t *parent, file_format_t format,
                           const pdist_program *program);

/* Returns true if writing `program` in `format` replaces its variable names. */
bool program_file_has_renamed_variables(file_format_t format, const pdist_program *program);
/* Appends the entry "`variable_number`=`old_name`" to `comment`. `entry_number` is the 1-based
 * position of the entry. */
void program_file_add_renaming(buffer_t *comment, uint32_t entry_number, file_format_t format,
                               uint32_t variable_number, const char *old_name);

#endif
