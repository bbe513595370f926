/* The files of `beta --witnesses`. A file is replaced only by a witness with a larger mean for the
 * same rule and cell. */
#ifndef COMMANDS_WITNESS_FILE_H
#define COMMANDS_WITNESS_FILE_H

#include "commands/beta.h"

typedef struct {
    const pdist_program *program; /* NULL if the cell has no such witness */
    mpq_srcptr mean;
    const char *suffix; /* of the file name, before the extension */
    const char *title;  /* the first words of the header comment */
    const char *remark; /* appended to the header comment */
} witness_file_t;

/* Writes `file`, a witness of `cell` for the rule `rule_index`, to the directory
 * `settings->witness_directory`, unless the stored witness has at least its mean. If the file name
 * is in use for anything else, it appends .2, .3, ... to the stem. Adds a warning to `root` if the
 * stored mean is larger or the name is in use. */
bool witness_file_save(report_item_t *root, const beta_settings_t *settings, size_t rule_index,
                       const beta_cell_t *cell, const witness_file_t *file, pdist_error *error);

#endif
