/* Verification of a certificate against the model. */
#include "lp/model/solution.h"

#include "base/numbers/rationals.h"

typedef struct {
    const solution_t *solution;
    const lp_model_t *model;
    mpq_t *row_values; /* One value per model row. */
    mpq_t *column_values;
    mpq_t total;
    mpq_t product;
} verifier_t;

static void add_product(verifier_t *verifier, mpq_t sum, mpq_srcptr a, mpq_srcptr b)
{
    if (!context_poll_limbs(verifier->solution->context,
                            rational_count_limbs(a) + rational_count_limbs(b)))
        return;
    mpq_mul(verifier->product, a, b);
    mpq_add(sum, sum, verifier->product);
}

/* Returns whether `value` satisfies the bounds of `quantity`. If `is_ray`, each bound is treated as
 * 0. */
static bool is_within_bounds(const quantity_t *quantity, mpq_srcptr value, bool is_ray)
{
    int lower_comparison = is_ray ? mpq_sgn(value) : mpq_cmp(value, quantity->bound[BOUND_LOWER]);
    int upper_comparison = is_ray ? mpq_sgn(value) : mpq_cmp(value, quantity->bound[BOUND_UPPER]);
    return (!quantity->has_bound[BOUND_LOWER] || lower_comparison >= 0) &&
           (!quantity->has_bound[BOUND_UPPER] || upper_comparison <= 0);
}

/* Returns whether the point or ray `x` satisfies all constraints. Stores its objective value,
 * without the constant term, in `verifier->total`. */
static bool is_feasible(verifier_t *verifier, mpq_t *x, bool is_ray)
{
    const lp_model_t *model = verifier->model;
    bool ok = true;
    mpq_set_ui(verifier->total, 0, 1);
    for (size_t i = 0; i < model->rows.list.count; i++)
        mpq_set_ui(verifier->row_values[i], 0, 1);
    for (size_t k = 0; k < model->entries.count; k++) {
        const model_entry_t *entry = &model->entries.items[k];
        add_product(verifier, verifier->row_values[entry->row], entry->value, x[entry->column]);
    }
    for (size_t i = 0; i < model->rows.list.count; i++)
        ok &= is_within_bounds(&model->rows.list.items[i], verifier->row_values[i], is_ray);
    for (size_t j = 0; j < model->columns.list.count; j++) {
        ok &= is_within_bounds(&model->columns.list.items[j], x[j], is_ray);
        add_product(verifier, verifier->total, model->columns.list.items[j].cost, x[j]);
    }
    for (pdist_var variable = 1;
         variable <= verifier->solution->reduction->full_dictionary->max_variable; variable++) {
        slack_t slack = verifier->solution->reduction->slacks[variable];
        slack_get_bound(verifier->product, model, slack);
        mpq_srcptr value = (slack.is_row ? verifier->row_values : x)[slack.index];
        ok &= !verifier->solution->is_contracted[variable] ||
              (is_ray ? !mpq_sgn(value) : mpq_equal(value, verifier->product));
    }
    return ok;
}

/* Returns whether the multiplier of `variable` times its slack is nonnegative at every feasible
 * point. */
static bool has_valid_multiplier_sign(const verifier_t *verifier, pdist_var variable)
{
    slack_t slack = verifier->solution->reduction->slacks[variable];
    const quantity_t *quantity = slack_get_quantity(verifier->model, slack);
    int sign = mpq_sgn(verifier->solution->multipliers[variable]);
    return sign == 0 || verifier->solution->is_contracted[variable] ||
           quantity_is_fixed(quantity) || (sign > 0 && quantity->has_bound[slack.side]);
}

/* Computes the sum of multiplier times slack, with its coefficients in `column_values` and its
 * constant in `total`. Returns whether all multipliers have valid signs. */
static bool combine_slacks(verifier_t *verifier)
{
    const lp_model_t *model = verifier->model;
    bool ok = true;
    mpq_t signed_multiplier, bound;
    mpq_inits(signed_multiplier, bound, NULL);
    mpq_set_ui(verifier->total, 0, 1);
    for (size_t i = 0; i < model->rows.list.count; i++)
        mpq_set_ui(verifier->row_values[i], 0, 1);
    for (pdist_var variable = 1;
         variable <= verifier->solution->reduction->full_dictionary->max_variable; variable++) {
        slack_t slack = verifier->solution->reduction->slacks[variable];
        ok &= has_valid_multiplier_sign(verifier, variable);
        (slack.side == BOUND_UPPER ? mpq_neg : mpq_set)(signed_multiplier,
                                                        verifier->solution->multipliers[variable]);
        mpq_ptr coefficient =
            (slack.is_row ? verifier->row_values : verifier->column_values)[slack.index];
        mpq_add(coefficient, coefficient, signed_multiplier);
        slack_get_bound(bound, model, slack);
        mpq_neg(bound, bound);
        add_product(verifier, verifier->total, signed_multiplier, bound);
    }
    for (size_t k = 0; k < model->entries.count; k++) {
        const model_entry_t *entry = &model->entries.items[k];
        add_product(verifier, verifier->column_values[entry->column], entry->value,
                    verifier->row_values[entry->row]);
    }
    mpq_clears(signed_multiplier, bound, NULL);
    return ok;
}

static bool verify_infeasibility(verifier_t *verifier)
{
    bool ok = combine_slacks(verifier) && mpq_sgn(verifier->total) < 0;
    for (size_t j = 0; j < verifier->model->columns.list.count; j++)
        ok &= mpq_sgn(verifier->column_values[j]) == 0;
    return ok;
}

static bool verify_unboundedness(verifier_t *verifier)
{
    return is_feasible(verifier, verifier->solution->point, false) &&
           is_feasible(verifier, verifier->solution->ray, true) &&
           mpq_sgn(verifier->total) == (verifier->model->is_minimization ? -1 : 1);
}

static bool check_objective_value(verifier_t *verifier)
{
    mpq_add(verifier->total, verifier->total, verifier->model->constant);
    return mpq_equal(verifier->total, verifier->solution->value);
}

static bool verify_optimality(verifier_t *verifier)
{
    bool ok = is_feasible(verifier, verifier->solution->point, false) &&
              check_objective_value(verifier) && combine_slacks(verifier);
    for (size_t j = 0; j < verifier->model->columns.list.count; j++) {
        (verifier->model->is_minimization ? mpq_set : mpq_neg)(verifier->product,
                                                               verifier->column_values[j]);
        ok &= mpq_equal(verifier->product, verifier->model->columns.list.items[j].cost) != 0;
    }
    if (verifier->model->is_minimization)
        mpq_neg(verifier->total, verifier->total);
    return ok && check_objective_value(verifier);
}

bool solution_verify(const solution_t *solution, pdist_error *error)
{
    verifier_t verifier = {.solution = solution, .model = solution->reduction->model};
    size_t value_count = verifier.model->rows.list.count + verifier.model->columns.list.count;
    verifier.row_values = rationals_new(value_count, error);
    if (!verifier.row_values)
        return false;
    verifier.column_values = verifier.row_values + verifier.model->rows.list.count;
    mpq_inits(verifier.total, verifier.product, NULL);
    bool ok = solution->status == PDIST_OPTIMAL     ? verify_optimality(&verifier)
              : solution->status == PDIST_UNBOUNDED ? verify_unboundedness(&verifier)
                                                    : verify_infeasibility(&verifier);
    mpq_clears(verifier.total, verifier.product, NULL);
    rationals_free(verifier.row_values, value_count);
    if (solution->context && context_has_error(solution->context))
        return false;
    return ok || FAIL(error, PDIST_ERROR_INTERNAL,
                      "certificate verification failed against the input program");
}
