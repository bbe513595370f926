/* Shared helpers of the unit tests. The tests run from the repository root. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include "analysis/mean/stats.h"
#include "analysis/result.h"
#include "base/random.h"
#include "lp/tableau/tableau.h"

#include <check.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Assertions that, unlike `ck_assert`, have no overhead when they pass. A failure prints the
 * operands, `last_error` and the current program. Use one assertion per condition. */
#define REQUIRE(condition) ((condition) ? (void)0 : FAIL_TEST("%s", #condition))
#define FAIL_TEST(...) fail_test_at(__FILE__, __LINE__, __VA_ARGS__)
/* Fails the test and prints `last_error` and the current program. `format` is a `gmp_printf`
 * format. */
_Noreturn void fail_test_at(const char *file, int line, const char *format, ...);

#define REQUIRE_BINARY(type, format, a, b, condition, text)                                        \
    do {                                                                                           \
        type left_ = (a);                                                                          \
        type right_ = (b);                                                                         \
        if (!(condition))                                                                          \
            FAIL_TEST("%s\nleft:  " format "\nright: " format, text, left_, right_);               \
    } while (0)

/* Compares `a` and `b` with the operator `op`, as in REQUIRE_UINT(count, <=, 3). Each operand is
 * evaluated once. */
#define REQUIRE_INT(a, op, b)                                                                      \
    REQUIRE_BINARY(intmax_t, "%jd", (intmax_t)(a), (intmax_t)(b), left_ op right_,                 \
                   #a " " #op " " #b)
#define REQUIRE_UINT(a, op, b)                                                                     \
    REQUIRE_BINARY(uintmax_t, "%ju", (uintmax_t)(a), (uintmax_t)(b), left_ op right_,              \
                   #a " " #op " " #b)
#define REQUIRE_RATIONAL(a, op, b)                                                                 \
    REQUIRE_BINARY(mpq_srcptr, "%Qd", a, b, mpq_cmp(left_, right_) op 0, #a " " #op " " #b)
#define REQUIRE_TEXT(a, op, b)                                                                     \
    REQUIRE_BINARY(const char *, "%s", a, b, strcmp(left_, right_) op 0, #a " " #op " " #b)
#define REQUIRE_CONTAINS(a, b)                                                                     \
    REQUIRE_BINARY(const char *, "%s", a, b, strstr(left_, right_), #a " contains " #b)

/* In these assertions `text` is the expected value as a string, such as "10/3". */
#define REQUIRE_FRACTION(value, text) require_fraction(value, text, #value, __FILE__, __LINE__)
#define REQUIRE_MEAN(analysis, text) require_mean(analysis, text, __FILE__, __LINE__)
#define REQUIRE_SAME_DISTRIBUTION(a, b) require_same_distribution(a, b, __FILE__, __LINE__)
void require_fraction(mpq_srcptr value, const char *text, const char *name, const char *file,
                      int line);
void require_mean(const pdist_analysis *analysis, const char *text, const char *file, int line);
void require_same_distribution(const pdist_analysis *a, const pdist_analysis *b, const char *file,
                               int line);

/* The error of the last library call. A failed assertion prints it. */
extern pdist_error last_error;

typedef enum {
    SHAPE_SMALL,      /* feasible, with many ties, zero costs and unbounded columns */
    SHAPE_BOUNDED,    /* like `SHAPE_SMALL`, with a row that bounds every column */
    SHAPE_GENERIC,    /* feasible and bounded, with no ties */
    SHAPE_ANY,        /* small entries and constants of any sign */
    SHAPE_ANY_GENERIC /* large entries of any sign */
} shape_t;

/* Generates a random program with `m` rows and `n` columns, and makes it the current program. */
pdist_program *generate_program(shape_t shape, uint32_t m, uint32_t n, random_state_t *random);
/* Generates a random program with 0 to `max_size` rows and columns, and makes it the current
 * program. */
pdist_program *generate_program_up_to(shape_t shape, uint32_t max_size, random_state_t *random);
/* Frees the current program, takes ownership of `program` and returns it. Fails the test if
 * `program` is NULL. */
pdist_program *set_current_program(pdist_program *program);
/* Creates a program that owns `dictionary`, and makes it the current program. */
pdist_program *set_current_dictionary(dictionary_t *dictionary);
/* Creates the `n`-dimensional Klee-Minty cube after pivots in its first `n` - 1 columns, and makes
 * it the current program. */
pdist_program *create_far_klee_minty(uint32_t n);
/* Parses `text` as the file `name`, and makes the result the current program. */
pdist_program *parse_program(const char *name, const char *text);

/* Returns whether `a` and `b` have the same variables in the same positions, and equal entries. */
bool dictionary_is_equal(const dictionary_t *a, const dictionary_t *b);

/* Returns the built-in rule at `index` among those that run on every dictionary, or NULL if `index`
 * is out of range. */
const pdist_rule *get_dictionary_rule(size_t index);
/* Returns a single-threaded analysis of `program` with the built-in rule named `rule`. */
pdist_analysis create_test_analysis(const pdist_program *program, const char *rule);
/* Converts an array of two analyses to an array of pointers to them. */
#define POINTER_PAIR(pair) ((const pdist_analysis *const[]){&(pair)[0], &(pair)[1]})
/* Returns `result`. Fails the test if it is NULL. */
pdist_result *require_result(pdist_result *result);
/* Returns one line "probability sequence" per sequence, in the library's order. The caller frees
 * the string. */
char *format_distribution(const pdist_analysis *analysis);
bool has_same_distribution(const pdist_analysis *a, const pdist_analysis *b);
/* Compares `analyses` by enumeration within `enumeration_step_limit`, or else by fingerprints, with
 * `top_count` as the option `most_probable_count` and one sampled run. Returns NULL and sets
 * `error` on failure. */
pdist_comparison *compare_without_fast_paths(const pdist_analysis *const *analyses,
                                             size_t analysis_count, uint64_t enumeration_step_limit,
                                             size_t top_count, pdist_error *error);
bool rational_equals_text(mpq_srcptr value, const char *text);

/* A context with an unlimited budget. */
typedef struct {
    budget_t budget;
    context_t context;
} test_context_t;

context_t *test_context_init(test_context_t *test_context);

/* Asserts that `tableau` and `dictionary` have equal entries, and the same sign of the minor of
 * rows 1 and 2 and columns 0 and 1. */
void require_same_entries_and_minor(const tableau_t *tableau, const dictionary_t *dictionary);

/* naive.c: reference implementations of MSW and Kalai's rule that follow the paper, on rational
 * dictionaries with a numeric epsilon. */

typedef struct {
    pdist_step steps[40];
    size_t length;
    mpq_t probability;
} naive_sequence_t;

typedef struct {
    naive_sequence_t *items;
    size_t count;
} naive_distribution_t;

/* Computes the distribution of pivot sequences. If `order` (a rank per variable) is not NULL, MSW
 * chooses the column of lowest rank instead of a random one. */
naive_distribution_t naive_compute_distribution(const dictionary_t *dictionary, bool is_kalai,
                                                uint64_t contracted, const uint32_t *order);
void naive_distribution_free(naive_distribution_t *distribution);
/* Returns a copy of `dictionary` whose constants are perturbed so that no ratio test ties. */
dictionary_t *naive_create_perturbed(const dictionary_t *dictionary);
/* Returns the leaving row for column `j` of a dictionary without ties, or 0 if the column is
 * unbounded. */
uint32_t naive_find_leaving_row(const dictionary_t *dictionary, uint32_t j);

void add_lp_tests(TCase *tests);
void add_dic_tests(TCase *tests);
void add_engine_tests(TCase *tests);
void add_comparison_tests(TCase *tests);
void add_bound_tests(TCase *tests);
void add_format_tests(TCase *tests);
void add_rule_tests(TCase *tests);
void add_algorithm_tests(TCase *tests);
void add_theorem_tests(TCase *tests);
void add_fault_tests(TCase *tests);
void add_error_tests(TCase *tests);
void add_result_tests(TCase *tests);
void add_stage_tests(TCase *tests);
void add_horizon_tests(TCase *tests);
void add_length_tests(TCase *tests);
void add_most_probable_tests(TCase *tests);
void add_polytope_tests(TCase *tests);
void add_explanation_tests(TCase *tests);
void add_list_rule_tests(TCase *tests);
void add_prefix_tests(TCase *tests);
void add_two_row_tests(TCase *tests);
void add_mdp_tests(TCase *tests);
void add_linear_tests(TCase *tests);
void add_number_tests(TCase *tests);
void add_container_tests(TCase *tests);
void add_cycle_tests(TCase *tests);
void add_history_tests(TCase *tests);
void add_shadow_tests(TCase *tests);
void add_chirotope_tests(TCase *tests);
void add_jump_tests(TCase *tests);
void add_mean_tests(TCase *tests);
void add_few_rows_tests(TCase *tests);
void add_few_rows_thread_tests(TCase *tests);
void add_table_tests(TCase *tests);
void add_report_tests(TCase *tests);
void add_sphere_tests(TCase *tests);
void add_fast_bound_tests(TCase *tests);
void add_refutation_tests(TCase *tests);
void add_beta_tests(TCase *tests);
void add_tightened_bound_tests(TCase *tests);
void add_beta_witness_tests(TCase *tests);
void add_overflow_tests(TCase *tests);
void add_sign_filter_tests(TCase *tests);
void add_long_entry_tests(TCase *tests);
void add_cgroup_tests(TCase *tests);
void add_best_first_tests(TCase *tests);
void add_verdict_tests(TCase *tests);
void add_verification_tests(TCase *tests);
void add_definition_tests(TCase *tests);
void add_enclosure_tests(TCase *tests);
void add_scalar_tests(TCase *tests);
void add_monotonicity_tests(TCase *tests);
void add_certificate_tests(TCase *tests);
void add_sweep_tests(TCase *tests);
void add_polyhedron_tests(TCase *tests);
void add_thread_tests(TCase *tests);
void add_interleaving_tests(TCase *tests);

#endif
