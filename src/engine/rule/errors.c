/* The errors of a run: violations of the rule interface, and rejected ties. */
#include "engine/rule/run.h"

#include "base/buffer.h"

#include <stdarg.h>

void run_report_error(pdist_run *run, const char *format, ...)
{
    char cause[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    CONTEXT_FAIL(run->context, PDIST_ERROR_RULE, "rule %s %s", run->settings.rule_config.rule->name,
                 cause);
}

void rule_config_report_nondeterminism(const rule_config_t *rule_config, context_t *context)
{
    CONTEXT_FAIL(
        context, PDIST_ERROR_RULE,
        "rule %s%s%s is nondeterministic: two calls with the same arguments acted differently; "
        "make random choices with %s, and use no other generator, clock or state from earlier "
        "calls",
        rule_config->rule->name, rule_config->inner ? ":" : "",
        rule_config->inner ? rule_config->inner->name : "",
        rule_config_get_script(rule_config) ? "run.choose" : "pdist_choose");
}

void run_report_nondeterminism(pdist_run *run)
{
    rule_config_report_nondeterminism(&run->settings.rule_config, run->context);
}

void run_report_infinite_recursion(pdist_run *run)
{
    run_report_error(run, "loops: a call recurses with the same arguments");
}

void run_report_infinite_repetition(pdist_run *run)
{
    run_report_error(run, "loops: it repeats a round indefinitely with probability 1%s",
                     run->settings.rule_config.sample_size ? "; try a larger sample size" : "");
}

const char *run_get_variable_name(const pdist_run *run, pdist_var variable)
{
    const char *name = names_get_name(run->settings.names, variable);
    return name ? name : "(no variable)";
}

bool run_record_tie(pdist_run *run, pdist_basis d, const char *description, pdist_var variable)
{
    run->tie_encountered = true;
    if (run->settings.ties != PDIST_TIES_REFUSED)
        return true;
    buffer_t basis = {0};
    pdist_set rows = graph_get_basis(run->graph, d.vertex);
    PDIST_FOR_EACH (row, rows)
        buffer_printf(&basis, "%s%s", basis.size ? ", " : "", run_get_variable_name(run, row));
    if (!context_has_error(run->context)) {
        error_set(&run->context->error, PDIST_ERROR_INPUT,
                  "the program is degenerate: %s %s at the basis {%s}", description,
                  run_get_variable_name(run, variable), buffer_get_text(&basis));
        error_set_cause(&run->context->error, PDIST_CAUSE_DEGENERATE);
    }
    buffer_clear(&basis);
    return false;
}

void run_report_invalid_action(pdist_run *run, pdist_basis d)
{
    if (d.vertex < run->graph->vertices.count)
        run_report_error(run, "loops: it exceeded the step limit without a pivot");
    else
        run_report_error(run, "passes an invalid basis handle");
}
