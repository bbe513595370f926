#include "commands/gen.h"

#include "report/format.h"

#include <inttypes.h>

bool gen_build_report(report_t *report, const family_config_t *config, family_size_t size,
                      uint64_t seed, file_format_t format, pdist_error *error)
{
    const char *command_line = format_string(
        &report->root, "pdist gen %s --size %ux%u --seed %" PRIu64 "%s", config->family->name,
        size.m, size.n, seed, family_format_options(&report->root, config));
    buffer_t text = {0};
    const bool ok = family_write_program(&text, config, size, seed, format, command_line, error);
    report_add_verbatim(&report->root, &text);
    return ok;
}
