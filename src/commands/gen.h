/* The gen command. It follows the contract in commands/command.h. */
#ifndef COMMANDS_GEN_H
#define COMMANDS_GEN_H

#include "commands/family.h"

/* Adds the generated file to `report`. `format` must store the same kind of program as the family's
 * own format. */
bool gen_build_report(report_t *report, const family_config_t *config, family_size_t size,
                      uint64_t seed, file_format_t format, pdist_error *error);

#endif
