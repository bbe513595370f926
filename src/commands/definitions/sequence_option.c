#include "commands/definitions/sequence_option.h"

#include "commands/options/options.h"

#include <stdlib.h>

bool sequence_option_build_report(invocation_t *invocation, const analysis_settings_t *settings,
                                  option_id_t id, sequence_reporter_t *build_report)
{
    size_t length = 0;
    pdist_step *steps = option_read_pivots(&length, invocation, id, settings->program);
    const bool ok =
        steps && build_report(&invocation->report, settings, steps, length, &invocation->error);
    free(steps);
    return ok;
}
