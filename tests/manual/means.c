/* Prints the exact means of MSW and Kalai on a program. */
#include <pdist/pdist.h>

static bool print_mean(const pdist_program *program, const char *rule, pdist_error *error)
{
    pdist_analysis *analysis = pdist_analysis_new(program, pdist_rule_find(rule), error);
    pdist_result *result = analysis ? pdist_analyse_mean(analysis, error) : NULL;
    bool ok = result != NULL;
    if (ok && pdist_result_outcome(result) == PDIST_NO_START)
        printf("%s cannot start\n", rule);
    else if (ok)
        gmp_printf("%s %Qd%s\n", rule, pdist_result_mean(result),
                   pdist_result_ties_broken(result) ? " (perturbed)" : "");
    pdist_result_free(result);
    pdist_analysis_free(analysis);
    return ok;
}

int main(int argc, char **argv)
{
    pdist_error error;
    pdist_program *program = pdist_program_read(argc > 1 ? argv[1] : "-", &error);
    bool ok = program && print_mean(program, "msw", &error) && print_mean(program, "kalai", &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    pdist_program_free(program);
    return ok ? 0 : 1;
}
