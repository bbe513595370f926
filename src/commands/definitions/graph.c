/* The definition and the option handling of the `graph` command. */
#include "commands/command_table.h"
#include "commands/inputs.h"
#include "commands/options/options.h"

static bool read_threshold(graph_options_t *options, invocation_t *invocation)
{
    const option_value_t *value = &invocation->values[OPTION_THRESHOLD];
    if (value->length != 1 || !option_value_is_in_interval(value, 0, 0, 1))
        return option_reject_value(invocation, OPTION_THRESHOLD);
    options->threshold = value->rationals[0];
    return true;
}

static bool run_graph(invocation_t *invocation)
{
    const analysis_settings_t *settings = input_load_program_and_rules(invocation, "msw,kalai");
    graph_options_t options = {.shows_unused = option_is_set(invocation, OPTION_ALL_EDGES)};
    return settings &&
           options_check_exclusive(invocation, OPTION_BIT(THRESHOLD), OPTION_ALL_EDGES) &&
           (!option_is_set(invocation, OPTION_THRESHOLD) || read_threshold(&options, invocation)) &&
           graph_build_report(&invocation->report, settings, &options, &invocation->error);
}

const command_t graph_command = {
    .name = "graph",
    .group = GROUP_RULES,
    .operands = "FILE",
    .summary = "Draw the bases, with each rule's probability of using each edge",
    .example = "pdist graph example1.dic --rules msw,kalai -o polytope.svg",
    .details = "SVG, LaTeX and HTML show the polytope of a program with 2 or 3 columns. For any "
               "other,\nGraphviz lays out the DOT: pdist graph FILE | dot -Tsvg -o graph.svg",
    .options = ANALYSIS_OPTIONS | OPTION_BIT(RULES) | OPTION_BIT(ENGINE) | OPTION_BIT(THRESHOLD) |
               OPTION_BIT(ALL_EDGES) | OPTION_BIT(VIEW),
    .formats = FORMAT_BIT(DOT) | TABLE_FORMATS | FORMAT_BIT(SVG),
    .min_operand_count = 1,
    .max_operand_count = 1,
    .run = run_graph,
};
