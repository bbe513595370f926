/* Edge length is Euclidean, in all m + n variables or in the input file's variables. Lengths are
 * squared to keep them rational. */
#include "rules/rules.h"
#include "rules/score.h"

/* A squared length `numerator` / `scale`^2. The rates of an edge have nearly the same denominator,
 * so a term rarely needs a gcd. */
typedef struct {
    mpz_t numerator;
    mpz_t scale;
    mpz_t factor;
    mpq_t rate; /* the input of add_squared_rate() */
} squared_length_t;

static void squared_length_init(squared_length_t *length, unsigned long value)
{
    mpz_init_set_ui(length->numerator, value);
    mpz_init_set_ui(length->scale, 1);
    mpz_init(length->factor);
    mpq_init(length->rate);
}

static void squared_length_clear(squared_length_t *length)
{
    mpz_clears(length->numerator, length->scale, length->factor, NULL);
    mpq_clear(length->rate);
}

static void add_squared_rate(squared_length_t *length)
{
    mpz_srcptr denominator = mpq_denref(length->rate);
    if (!mpz_divisible_p(length->scale, denominator)) {
        mpz_gcd(length->factor, length->scale, denominator);
        mpz_divexact(length->factor, denominator, length->factor);
        mpz_mul(length->scale, length->scale, length->factor);
        mpz_mul(length->factor, length->factor, length->factor);
        mpz_mul(length->numerator, length->numerator, length->factor);
    }
    mpz_divexact(length->factor, length->scale, denominator);
    mpz_mul(length->factor, length->factor, mpq_numref(length->rate));
    mpz_addmul(length->numerator, length->factor, length->factor);
}

/* Sets `score` to the squared slope of the edge of `column`, whose `length` must be positive. */
static void compute_slope(mpq_t score, pdist_run *run, pdist_basis d, pdist_var column,
                          const squared_length_t *length)
{
    pdist_entry(score, run, d, PDIST_OBJECTIVE, column);
    mpz_ptr numerator = mpq_numref(score), denominator = mpq_denref(score);
    mpz_mul(numerator, numerator, length->scale);
    mpz_mul(numerator, numerator, numerator);
    mpz_mul(denominator, denominator, denominator);
    mpz_mul(denominator, denominator, length->numerator);
    mpq_canonicalize(score);
}

static void score_slope_in_all_variables(mpq_t score, pdist_run *run, pdist_basis d,
                                         pdist_var column, const void *unused)
{
    (void)unused;
    squared_length_t length;
    squared_length_init(&length, 1);
    pdist_set rows = pdist_rows(run, d);
    PDIST_FOR_EACH (row, rows) {
        pdist_entry(length.rate, run, d, row, column);
        add_squared_rate(&length);
    }
    compute_slope(score, run, d, column, &length);
    squared_length_clear(&length);
}

/* The objective depends only on the coordinates, so an improving edge has nonzero length in
 * them. */
static void score_slope_in_coordinates(mpq_t score, pdist_run *run, pdist_basis d, pdist_var column,
                                       const void *unused)
{
    (void)unused;
    squared_length_t length;
    squared_length_init(&length, 0);
    for (uint32_t k = 0; k < pdist_coordinate_count(run); k++) {
        pdist_coordinate_rate(length.rate, run, d, k, column);
        add_squared_rate(&length);
    }
    if (!pdist_is_abandoned(run))
        compute_slope(score, run, d, column, &length);
    squared_length_clear(&length);
}

static pdist_basis run_steepest_edge(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return score_run_rule(run, d, fixed, score_slope_in_all_variables);
}

static pdist_basis run_steepest_edge_x(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return score_run_rule(run, d, fixed, score_slope_in_coordinates);
}

const pdist_rule rule_steepest_edge = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_NEEDS_NUMBERS,
    .name = "steepest-edge",
    .summary = "the largest increase per unit of edge length, then the least label",
    .body = run_steepest_edge,
};

const pdist_rule rule_steepest_edge_x = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_NEEDS_NUMBERS,
    .name = "steepest-edge:x",
    .summary = "steepest-edge, with edge length in the input variables",
    .body = run_steepest_edge_x,
};
