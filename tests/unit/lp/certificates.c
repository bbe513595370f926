/* Fixed certificates. Each invalid one violates exactly one condition, so that each check is tested
 * in isolation. */
#include "../support.h"

#include "lp/model/solution.h"
#include "lp/pivoting.h"

/* Each program has the columns x1 and x2. The rows of a dictionary are x3, x4 and so on. */
static const char BOUNDED[] = "0 1 1\n2 -1 -1\n1 -1 0\n3 -1 -1\n";
static const char INFEASIBLE[] = "0 0 0\n-1 1 0\n0 -1 0\n";
static const char UNBOUNDED[] = "0 1 0\n1 -1 1\n";
static const char MINIMISED[] = "minimize -x1 + 0 x2 subject to x1 - x2 <= 1";
static const char UPPER_BOUND[] = "maximize 0 x1 + 0 x2 subject to x1 + x2 >= 0 bounds x1 <= 1";

typedef struct {
    const char *defect; /* NULL for a valid certificate */
    const char *program;
    pdist_status status;
    int value;
    int point[2];
    int ray[2];
    int multipliers[6]; /* indexed by variable, from 1 */
    pdist_var contracted;
} certificate_t;

static const certificate_t CERTIFICATES[] = {
    {NULL, BOUNDED, PDIST_OPTIMAL, 2, {1, 1}, .multipliers = {[3] = 1}},
    {"a negative column", BOUNDED, PDIST_OPTIMAL, 2, {-1, 3}, .multipliers = {[3] = 1}},
    {"a negative row", BOUNDED, PDIST_OPTIMAL, 2, {2, 0}, .multipliers = {[3] = 1}},
    {"a point below the value", BOUNDED, PDIST_OPTIMAL, 2, {0, 1}, .multipliers = {[3] = 1}},
    {"a duality gap", BOUNDED, PDIST_OPTIMAL, 1, {0, 1}, .multipliers = {[3] = 1}},
    {"a wrong sign", BOUNDED, PDIST_OPTIMAL, 1, {0, 1}, .multipliers = {[3] = 2, [5] = -1}},
    {"other costs", BOUNDED, PDIST_OPTIMAL, 1, {1, 0}, .multipliers = {[4] = 1}},
    {NULL, BOUNDED, PDIST_OPTIMAL, 2, {0, 2}, .multipliers = {[3] = 1}, .contracted = 1},
    {"x1 is not 0", BOUNDED, PDIST_OPTIMAL, 2, {1, 1}, .multipliers = {[3] = 1}, .contracted = 1},
    {NULL, UPPER_BOUND, PDIST_OPTIMAL, 0, {1, 0}},
    {"a column above its bound", UPPER_BOUND, PDIST_OPTIMAL, 0, {2, 0}},

    {NULL, INFEASIBLE, PDIST_INFEASIBLE, .multipliers = {[3] = 1, [4] = 1}},
    {"a sum that is no constant", INFEASIBLE, PDIST_INFEASIBLE, .multipliers = {[3] = 1}},
    {"a sum of zero", BOUNDED, PDIST_INFEASIBLE},
    {"a wrong sign", BOUNDED, PDIST_INFEASIBLE, .multipliers = {[3] = 1, [5] = -1}},

    {NULL, UNBOUNDED, PDIST_UNBOUNDED, .ray = {1, 1}},
    {"a level ray", UNBOUNDED, PDIST_UNBOUNDED, .ray = {0, 1}},
    {"a ray that meets a row", UNBOUNDED, PDIST_UNBOUNDED, .ray = {1, 0}},
    {"an infeasible point", UNBOUNDED, PDIST_UNBOUNDED, .point = {2, 0}, .ray = {1, 1}},
    {"x2 does not stay 0", UNBOUNDED, PDIST_UNBOUNDED, .ray = {1, 1}, .contracted = 2},
    {NULL, MINIMISED, PDIST_UNBOUNDED, .ray = {1, 1}},
    {"a ray that meets a row", MINIMISED, PDIST_UNBOUNDED, .ray = {1, 0}},
};

static void overwrite_solution(solution_t *solution, const certificate_t *certificate)
{
    solution->status = certificate->status;
    mpq_set_si(solution->value, certificate->value, 1);
    for (size_t j = 0; j < 2; j++) {
        mpq_set_si(solution->point[j], certificate->point[j], 1);
        mpq_set_si(solution->ray[j], certificate->ray[j], 1);
    }
    REQUIRE_UINT(solution->reduction->full_dictionary->max_variable, <,
                 COUNT_OF(certificate->multipliers));
    for (pdist_var v = 1; v <= solution->reduction->full_dictionary->max_variable; v++) {
        mpq_set_si(solution->multipliers[v], certificate->multipliers[v], 1);
        solution->is_contracted[v] = v == certificate->contracted;
    }
}

START_TEST(test_certificate_must_satisfy_every_condition)
{
    const certificate_t *certificate = &CERTIFICATES[_i];
    const pdist_program *program =
        parse_program(certificate->program[0] == '0' ? "t.dic" : "t.lp", certificate->program);
    dictionary_t *dictionary = dictionary_copy(program->dictionary, &last_error);
    test_context_t test_context;
    REQUIRE(pivoting_solve_dictionary(dictionary, test_context_init(&test_context)));
    solution_t *solution = solution_new(program, dictionary, NULL, &last_error);
    REQUIRE(solution);
    overwrite_solution(solution, certificate);
    if (!certificate->defect)
        REQUIRE(solution_verify(solution, &last_error));
    else if (solution_verify(solution, &last_error))
        FAIL_TEST("a certificate passes in spite of this: %s", certificate->defect);
    solution_free(solution);
    dictionary_free(dictionary);
}
END_TEST

void add_certificate_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_certificate_must_satisfy_every_condition, 0,
                        COUNT_OF(CERTIFICATES));
}
