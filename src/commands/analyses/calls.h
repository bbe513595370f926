/* Formats calls and bases for the trace, the explanation and the call tree. */
#ifndef COMMANDS_ANALYSES_CALLS_H
#define COMMANDS_ANALYSES_CALLS_H

#include "analysis/explain/description.h"
#include "report/report.h"

/* Formats `call` as "R = {1 3}", followed by the procedure unless that is the rule's main
 * procedure. */
const char *calls_format_call(report_item_t *parent, const pdist_program *program,
                              const call_description_t *call);
/* Formats `basis` as its basic variables, or as the vertex name used in the input file. Appends the
 * tag, if any. */
const char *calls_format_basis(report_item_t *parent, const pdist_program *program,
                               const basis_description_t *basis);
/* Adds the key "R" and, if applicable, "procedure" or "subroutine". */
void calls_add_call_data(report_item_t *parent, const pdist_program *program,
                         const call_description_t *call);
/* Adds the key "basis" and, if `basis` has a tag, the key "note". */
void calls_add_basis_data(report_item_t *parent, const pdist_program *program,
                          const basis_description_t *basis);

#endif
