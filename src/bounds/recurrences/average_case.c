#include "bounds/recurrences/average_case.h"

#include <string.h>

static average_bound_t compute_pcbc_bound(mpq_t value, sign_model_t model, uint32_t d)
{
    mpq_set_ui(value, 1, 1);
    mpz_ui_pow_ui(mpq_numref(value), model == MODEL_RSI ? 4 : 3, d);
    mpz_mul_ui(mpq_numref(value), mpq_numref(value), 2 * ((unsigned long)d + 1));
    mpq_div_2exp(value, value, d);
    return (average_bound_t){model == MODEL_RSI ? "(d+1) 2^(d+1)" : "2 (d+1) 1.5^d", true, NULL};
}

static average_bound_t compute_cbc_bound(mpq_t value, sign_model_t model, uint32_t d)
{
    mpq_set_ui(value, 2, 1);
    mpq_mul_2exp(value, value, model == MODEL_RSI ? 2 * d : d);
    return (average_bound_t){model == MODEL_RSI ? "2^(2d+1)" : "2^(d+1)", true, NULL};
}

/* The table's min(m,d) under ESI is attained by solving the dual if it has fewer columns. ESI is
 * the only model that is invariant under duality. */
average_bound_t average_case_compute_bound(mpq_t value, const rule_config_t *choice,
                                           sign_model_t model, const dictionary_t *dictionary)
{
    const char *name = choice->rule->name;
    average_bound_t bound = {NULL, false, NULL};
    if (choice->rule != pdist_rule_find(name) || (choice->is_dual && model != MODEL_ESI))
        return bound;
    uint32_t d = choice->is_dual ? dictionary->m : dictionary->n,
             m = dictionary->m + dictionary->n - d;
    if (strcmp(name, "big-m-bland") == 0 && model == MODEL_ESI)
        bound.formula = "O(2^(5m))";
    if (strcmp(name, "pcbc") == 0)
        bound = compute_pcbc_bound(value, model, d);
    if (strcmp(name, "cbc") == 0)
        bound = compute_cbc_bound(value, model, d);
    if (bound.has_value && model == MODEL_ESI && m < d)
        bound.caveat = "Adler, Karp and Shamir's Table 3 has min(m,d) in place of d, for the rule "
                       "on the other of the primal "
                       "and the dual dictionary";
    return bound;
}
