/* Tests the certainty of comparison verdicts. docs/methods.md proves the error bound. */
#include "../support.h"

#include "analysis/compare/comparison.h"
#include "engine/measure/fingerprint.h"

START_TEST(test_primes_satisfy_error_bound_assumptions)
{
    for (uint64_t seed = 0; seed < 20; seed++) {
        fingerprint_key_t key;
        fingerprint_key_init(&key, FINGERPRINT_LANES, seed);
        for (uint32_t lane = 0; lane < FINGERPRINT_LANES; lane++) {
            mpz_t view;
            const mp_limb_t prime = key.primes[lane];
            REQUIRE_UINT(prime >> 61, ==, 1);
            REQUIRE(mpz_probab_prime_p(mpz_roinit_n(view, &prime, 1), 25));
            for (uint32_t other_lane = 0; other_lane < lane; other_lane++) {
                REQUIRE_UINT(key.primes[other_lane], !=, prime);
                REQUIRE_UINT(key.salts[other_lane], !=, key.salts[lane]);
            }
        }
    }
}
END_TEST

START_TEST(test_fingerprint_equality_checks_every_residue)
{
    const fingerprint_t first = {{1, 2, 3, 4}};
    fingerprint_t second = first;
    REQUIRE(fingerprint_is_equal(&first, &second));
    second.residues[_i]++;
    REQUIRE(!fingerprint_is_equal(&first, &second));
}
END_TEST

/* On a 6-cube a run of Random-Edge has 6 pivots and 5 divisions, the largest by 6. In the error
 * bound of docs/methods.md, s is therefore at least 22, and (s (K + 1) / 2^55)^4 exceeds 2^-191. */
START_TEST(test_equality_is_certain_only_by_enumeration)
{
    dictionary_t *dictionary = dictionary_new(6, 6, &last_error);
    for (uint32_t i = 1; i <= dictionary->n; i++) {
        mpq_set_si(dictionary_get_entry(dictionary, 0, i), 1, 1);
        mpq_set_si(dictionary_get_entry(dictionary, i, 0), 1, 1);
        mpq_set_si(dictionary_get_entry(dictionary, i, i), -1, 1);
    }
    const pdist_analysis analysis =
        create_test_analysis(set_current_dictionary(dictionary), "random-edge");
    const pdist_analysis analyses[] = {analysis, analysis};
    pdist_comparison *enumerated = compare_without_fast_paths(POINTER_PAIR(analyses), 2, UINT64_MAX,
                                                              0, &last_error),
                     *fingerprinted =
                         compare_without_fast_paths(POINTER_PAIR(analyses), 2, 1, 0, &last_error);
    REQUIRE(enumerated);
    REQUIRE(fingerprinted);
    uint32_t bits;
    REQUIRE_INT(pdist_comparison_verdict(enumerated), ==, PDIST_EQUAL);
    REQUIRE(pdist_comparison_is_certain(enumerated, &bits));
    REQUIRE_INT(pdist_comparison_verdict(fingerprinted), ==, PDIST_PROBABLY_EQUAL);
    REQUIRE(!pdist_comparison_is_certain(fingerprinted, &bits));
    REQUIRE_UINT(bits, <, 191);
    REQUIRE_UINT(bits, >, 180);
    pdist_comparison_free(enumerated);
    pdist_comparison_free(fingerprinted);
}
END_TEST

START_TEST(test_infinite_support_gives_no_verdict)
{
    pdist_analysis analysis = create_test_analysis(
        parse_program("t.dic", "0 1\n1 -1\n2 -1\n3 -1\n4 -1\n"), "clarkson-reweight");
    analysis.rule_config.sample_size = 1;
    const pdist_analysis analyses[] = {analysis, analysis};
    pdist_comparison *comparison = pdist_compare(POINTER_PAIR(analyses), 2, &last_error);
    REQUIRE(comparison);
    REQUIRE_INT(pdist_comparison_verdict(comparison), ==, PDIST_NO_VERDICT);
    pdist_comparison_free(comparison);
}
END_TEST

void add_verdict_tests(TCase *tests)
{
    tcase_add_test(tests, test_primes_satisfy_error_bound_assumptions);
    tcase_add_loop_test(tests, test_fingerprint_equality_checks_every_residue, 0,
                        FINGERPRINT_LANES);
    tcase_add_test(tests, test_equality_is_certain_only_by_enumeration);
    tcase_add_test(tests, test_infinite_support_gives_no_verdict);
}
