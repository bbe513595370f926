#include <stdarg.h> /* before gmp.h, for gmp_vsnprintf */

#include "support.h"

#include "analysis/compare/comparison.h"
#include "io/dic/dic.h"
#include "io/scan/notation.h"
#include "search/families/programs.h"

pdist_error last_error;
static pdist_program *current_program;

void fail_test_at(const char *file, int line, const char *format, ...)
{
    char reason[1500]; /* Check limits messages to 4 KiB */
    va_list arguments;
    va_start(arguments, format);
    gmp_vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    buffer_t text = {0};
    if (current_program && current_program->dictionary)
        dic_write(&text, current_program->dictionary, current_program->names);
    ck_abort_msg("%s:%d: %s\nlast error: %s\n%.1500s", file, line, reason, last_error.message,
                 buffer_get_text(&text));
    abort();
}

pdist_program *set_current_program(pdist_program *program)
{
    pdist_program_free(current_program);
    current_program = program;
    REQUIRE(program);
    return program;
}

pdist_program *set_current_dictionary(dictionary_t *dictionary)
{
    return set_current_program(program_create_from_dictionary(dictionary, NULL, &last_error));
}

pdist_program *create_far_klee_minty(uint32_t n)
{
    dictionary_t *dictionary = family_generate_klee_minty(n, &last_error);
    for (uint32_t i = 1; i < n; i++)
        dictionary_pivot(dictionary, i, i);
    return set_current_dictionary(dictionary);
}

pdist_program *parse_program(const char *name, const char *text)
{
    return set_current_program(pdist_program_parse(name, text, strlen(text), &last_error));
}

static int64_t generate_entry(shape_t shape, uint32_t i, uint32_t j, random_state_t *random)
{
    int64_t range = shape == SHAPE_GENERIC || shape == SHAPE_ANY_GENERIC ? 1000000 : 3;
    if (j == 0 && shape < SHAPE_ANY)
        return random_generate_in_range(random, shape == SHAPE_GENERIC, 2 * range);
    if (i == 1 && (shape == SHAPE_BOUNDED || shape == SHAPE_GENERIC))
        return -random_generate_in_range(random, 1, range);
    return random_generate_in_range(random, -range, range) +
           (i == 0 && shape < SHAPE_ANY ? range / 2 : 0);
}

pdist_program *generate_program(shape_t shape, uint32_t m, uint32_t n, random_state_t *random)
{
    dictionary_t *dictionary = dictionary_new(m, n, &last_error);
    REQUIRE(dictionary);
    for (uint32_t i = 0; i <= m; i++)
        for (uint32_t j = 0; j <= n; j++)
            mpq_set_si(dictionary_get_entry(dictionary, i, j), generate_entry(shape, i, j, random),
                       1);
    return set_current_dictionary(dictionary);
}

pdist_program *generate_program_up_to(shape_t shape, uint32_t max_size, random_state_t *random)
{
    uint32_t sizes[2];
    for (size_t k = 0; k < 2; k++)
        sizes[k] = random_generate_below(random, 3)
                       ? max_size - (uint32_t)random_generate_below(random, 2)
                       : (uint32_t)random_generate_below(random, max_size + 1);
    return generate_program(shape, sizes[0], sizes[1], random);
}

bool dictionary_is_equal(const dictionary_t *a, const dictionary_t *b)
{
    if (a->m != b->m || a->n != b->n ||
        memcmp(a->basis + 1, b->basis + 1, a->m * sizeof(pdist_var)) != 0 ||
        memcmp(a->nonbasis + 1, b->nonbasis + 1, a->n * sizeof(pdist_var)) != 0)
        return false;
    for (size_t k = 0; k < (size_t)(a->m + 1) * (a->n + 1); k++)
        if (!mpq_equal(a->entries[k], b->entries[k]))
            return false;
    return true;
}

const pdist_rule *get_dictionary_rule(size_t index)
{
    const pdist_rule *rule;
    for (size_t i = 0; (rule = pdist_any_rule_at(i)); i++)
        if (!(rule->flags & PDIST_RULE_JUMPS) && index-- == 0)
            break;
    return rule;
}

pdist_analysis create_test_analysis(const pdist_program *program, const char *rule)
{
    REQUIRE(pdist_rule_find(rule));
    return (pdist_analysis){
        .program = program, .rule_config.rule = pdist_rule_find(rule), .thread_count = 1};
}

pdist_result *require_result(pdist_result *result)
{
    REQUIRE(result);
    return result;
}

char *format_distribution(const pdist_analysis *analysis)
{
    pdist_distribution *distribution = pdist_distribution_new(analysis, &last_error);
    REQUIRE(distribution);
    buffer_t text = {0};
    mpq_t probability;
    mpq_init(probability);
    for (size_t i = 0; i < pdist_distribution_size(distribution); i++) {
        pdist_step steps[256];
        size_t length = pdist_distribution_steps(steps, COUNT_OF(steps), distribution, i);
        REQUIRE_UINT(length, <=, COUNT_OF(steps));
        pdist_distribution_probability(probability, distribution, i);
        buffer_add_rational(&text, probability);
        buffer_add_char(&text, ' ');
        sequence_write(&text, analysis->program->names, steps, length);
        buffer_add_char(&text, '\n');
    }
    mpq_clear(probability);
    pdist_distribution_free(distribution);
    return text.text;
}

bool has_same_distribution(const pdist_analysis *a, const pdist_analysis *b)
{
    char *first = format_distribution(a), *second = format_distribution(b);
    bool is_equal = strcmp(first, second) == 0;
    free(first);
    free(second);
    return is_equal;
}

bool rational_equals_text(mpq_srcptr value, const char *text)
{
    mpq_t expected;
    mpq_init(expected);
    REQUIRE_INT(mpq_set_str(expected, text, 10), ==, 0);
    mpq_canonicalize(expected);
    bool is_equal = mpq_equal(value, expected);
    mpq_clear(expected);
    return is_equal;
}

void require_fraction(mpq_srcptr value, const char *text, const char *name, const char *file,
                      int line)
{
    if (!rational_equals_text(value, text))
        fail_test_at(file, line, "%s is %Qd, not %s", name, value, text);
}

void require_mean(const pdist_analysis *analysis, const char *text, const char *file, int line)
{
    mpq_t mean;
    mpq_init(mean);
    if (!pdist_mean(mean, analysis, &last_error))
        fail_test_at(file, line, "the mean was not found, and should be %s", text);
    require_fraction(mean, text, "the mean", file, line);
    mpq_clear(mean);
}

void require_same_distribution(const pdist_analysis *a, const pdist_analysis *b, const char *file,
                               int line)
{
    if (!has_same_distribution(a, b))
        fail_test_at(file, line, "the distributions differ\nleft:\n%.700sright:\n%.700s",
                     format_distribution(a), format_distribution(b));
}

context_t *test_context_init(test_context_t *test_context)
{
    budget_init(&test_context->budget, 0, 0);
    context_init(&test_context->context, &test_context->budget);
    return &test_context->context;
}

void require_same_entries_and_minor(const tableau_t *tableau, const dictionary_t *dictionary)
{
    dictionary_t *round_trip = tableau_convert_to_dictionary(tableau, &last_error);
    REQUIRE(dictionary_is_equal(round_trip, dictionary));
    dictionary_free(round_trip);
    mpq_t left, right;
    mpq_inits(left, right, NULL);
    mpq_mul(left, dictionary_get_entry(dictionary, 1, 0), dictionary_get_entry(dictionary, 2, 1));
    mpq_mul(right, dictionary_get_entry(dictionary, 1, 1), dictionary_get_entry(dictionary, 2, 0));
    mpq_sub(left, left, right);
    REQUIRE_INT(tableau->signs.get_minor_sign(&tableau->signs, 1, 2, 0, 1), ==, mpq_sgn(left));
    mpq_clears(left, right, NULL);
}

pdist_comparison *compare_without_fast_paths(const pdist_analysis *const *analyses,
                                             size_t analysis_count, uint64_t enumeration_step_limit,
                                             size_t top_count, pdist_error *error)
{
    const comparison_plan_t plan = {
        .options = {.most_probable_count = top_count, .sample_count = 1},
        .enumeration_step_limit = enumeration_step_limit,
        .skips_fast_paths = true};
    pdist_comparison *comparison;
    if (comparison_compute(&comparison, analyses, analysis_count, plan, error))
        return comparison;
    pdist_comparison_free(comparison);
    return NULL;
}
