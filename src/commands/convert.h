/* The convert command. It follows the contract in commands/command.h. */
#ifndef COMMANDS_CONVERT_H
#define COMMANDS_CONVERT_H

#include "commands/command.h"
#include "io/formats.h"

/* Adds `program` as a file in `target_format`, which must have a writer. For VIEW_LATEX, a
 * dictionary format is rendered as equations instead. */
bool convert_build_report(report_t *report, const common_settings_t *common,
                          const pdist_program *program, file_format_t target_format,
                          bool skip_phase_one, pdist_error *error);
/* Adds a preview of `program`: its input dictionary as equations if it has a small one, otherwise
 * its kind and size. */
void convert_build_preview_report(report_t *report, const pdist_program *program);

#endif
