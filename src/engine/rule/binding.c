/* Functions that language bindings need in addition to pdist/rule.h. */
#include "engine/rule/run.h"

#include <pdist/binding.h>

const char SCRIPT_SUMMARY[] = "a Python function";

void *pdist_context(const pdist_run *run)
{
    const script_rule_t *script = rule_config_get_script(&run->settings.rule_config);
    return script ? script->user_data : run->settings.rule_config.user_data;
}

void pdist_fail(pdist_run *run, const char *reason)
{
    run_report_error(run, "%s", reason);
}

bool pdist_has_failed(const pdist_run *run)
{
    return context_has_error(run->context);
}
