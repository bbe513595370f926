/* The test runner. `CK_RUN_CASE=engines build/unit-tests` runs one group. */
#include "support.h"

/* Adds the group that CI also runs under ThreadSanitizer. */
static void add_all_thread_tests(TCase *tests)
{
    add_thread_tests(tests);
    add_few_rows_thread_tests(tests);
    add_interleaving_tests(tests);
}

int main(void)
{
    static const struct {
        const char *name;
        void (*add_tests)(TCase *);
    } groups[] = {
        {"lp", add_lp_tests},
        {"dic", add_dic_tests},
        {"engines", add_engine_tests},
        {"comparison", add_comparison_tests},
        {"bounds", add_bound_tests},
        {"formats", add_format_tests},
        {"rules", add_rule_tests},
        {"algorithms", add_algorithm_tests},
        {"theorems", add_theorem_tests},
        {"faults", add_fault_tests},
        {"errors", add_error_tests},
        {"results", add_result_tests},
        {"stages", add_stage_tests},
        {"horizon", add_horizon_tests},
        {"lengths", add_length_tests},
        {"most-probable", add_most_probable_tests},
        {"polytopes", add_polytope_tests},
        {"explanation", add_explanation_tests},
        {"list-rule", add_list_rule_tests},
        {"prefixes", add_prefix_tests},
        {"two-rows", add_two_row_tests},
        {"mdps", add_mdp_tests},
        {"linear", add_linear_tests},
        {"numbers", add_number_tests},
        {"containers", add_container_tests},
        {"cycles", add_cycle_tests},
        {"history", add_history_tests},
        {"shadows", add_shadow_tests},
        {"chirotopes", add_chirotope_tests},
        {"jumps", add_jump_tests},
        {"means", add_mean_tests},
        {"few-rows", add_few_rows_tests},
        {"tables", add_table_tests},
        {"reports", add_report_tests},
        {"spheres", add_sphere_tests},
        {"fast-bound", add_fast_bound_tests},
        {"refutation", add_refutation_tests},
        {"beta", add_beta_tests},
        {"tightened-bounds", add_tightened_bound_tests},
        {"beta-witnesses", add_beta_witness_tests},
        {"overflow", add_overflow_tests},
        {"sign-filter", add_sign_filter_tests},
        {"long-entries", add_long_entry_tests},
        {"cgroup", add_cgroup_tests},
        {"best-first", add_best_first_tests},
        {"verdicts", add_verdict_tests},
        {"verification", add_verification_tests},
        {"definitions", add_definition_tests},
        {"enclosures", add_enclosure_tests},
        {"scalars", add_scalar_tests},
        {"monotonicity", add_monotonicity_tests},
        {"certificates", add_certificate_tests},
        {"sweep", add_sweep_tests},
        {"polyhedron", add_polyhedron_tests},
        {"threads", add_all_thread_tests},
    };
    Suite *suite = suite_create("pdist");
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        TCase *tests = tcase_create(groups[i].name);
        tcase_set_timeout(tests, 600);
        groups[i].add_tests(tests);
        suite_add_tcase(suite, tests);
    }
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_failed(runner) == 0 && srunner_ntests_run(runner) > 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
