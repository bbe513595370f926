/* A libFuzzer target for the reader of the format `FORMAT`. Every program that parses must be
 * solved with a valid certificate, unless an input or limit error is reported. */
#include "fuzz.h"

#include "analysis/analysis.h"
#include "io/load.h"

#ifndef FORMAT
#define FORMAT "dic"
#endif

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    pdist_error error;
    pdist_program *program =
        pdist_reader_parse(&(pdist_reader){.format = FORMAT}, "fuzz", bytes, size, &error);
    if (!program)
        return require_input_error(&error);
    const pdist_analysis analysis = {
        .program = program, .rule_config.rule = pdist_rule_find("bland"), .timeout_ms = 100};
    pdist_result *result = pdist_analyse_run(&analysis, &error);
    if (!result)
        require_input_error(&error);
    pdist_result_free(result);
    pdist_program_free(program);
    return 0;
}
