/* The verdicts of the sweep command on its reference formula. */
#ifndef COMMANDS_SWEEP_VERDICT_H
#define COMMANDS_SWEEP_VERDICT_H

#include "commands/sweep_report.h"

/* Adds a verdict for each rule to `self->root`. Sets the report status if the settings have
 * `requires_bound`. */
void sweep_verdict_add_to_report(const sweep_context_t *self);

#endif
