/* Tests weak regularity (Adler, Karp and Shamir, section 5) at every basis of the arrangement.
 *
 * A row flip moves no hyperplane. A column flip is a reflection of the space, so it changes only
 * the co-objective e and, under SI, the objective. */
#include "analysis/averages/averages.h"

#include "base/numbers/rationals.h"
#include "engine/graph/graph.h"

typedef struct {
    const dictionary_t *original;
    sign_model_t model;
    mpq_t *objective; /* indexed by column of the current dictionary */
    mpq_t *co_objective;
    mpq_t *scratch;
} regularity_checker_t;

/* Adds `coefficient` times `variable`, expressed in the columns of `dictionary`, to `sum`. */
static void add_variable(const regularity_checker_t *checker, mpq_t *sum,
                         const dictionary_t *dictionary, pdist_var variable, mpq_srcptr coefficient)
{
    uint32_t row = dictionary_find_row(dictionary, variable);
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        mpq_set_ui(checker->scratch[0], dictionary->nonbasis[j] == variable, 1);
        mpq_mul(checker->scratch[0],
                row ? dictionary_get_entry(dictionary, row, j) : checker->scratch[0], coefficient);
        mpq_add(sum[j], sum[j], checker->scratch[0]);
    }
}

static void express_objectives(const regularity_checker_t *checker, const dictionary_t *dictionary,
                               uint64_t flip_mask)
{
    mpq_ptr coefficient = checker->scratch[1];
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        mpq_set_ui(checker->objective[j], 0, 1);
        mpq_set_ui(checker->co_objective[j], 0, 1);
    }
    for (uint32_t k = 1; k <= dictionary->n; k++) {
        bool is_flipped = checker->model != MODEL_RSI && flip_mask >> (k - 1) & 1;
        mpq_set_si(coefficient, is_flipped ? -1 : 1, 1);
        add_variable(checker, checker->co_objective, dictionary, checker->original->nonbasis[k],
                     coefficient);
        (is_flipped && checker->model == MODEL_SI ? mpq_neg : mpq_set)(
            coefficient, dictionary_get_entry(checker->original, 0, k));
        add_variable(checker, checker->objective, dictionary, checker->original->nonbasis[k],
                     coefficient);
    }
}

/* Returns whether c + lambda e has two zero reduced costs for some real lambda. */
static bool has_tied_columns(const regularity_checker_t *checker, uint32_t n)
{
    mpq_t *c = checker->objective, *e = checker->co_objective;
    for (uint32_t j = 1; j <= n; j++) {
        for (uint32_t k = 1; k < j; k++) {
            mpq_mul(checker->scratch[0], c[j], e[k]);
            mpq_mul(checker->scratch[1], c[k], e[j]);
            bool can_both_vanish =
                (mpq_sgn(e[j]) || !mpq_sgn(c[j])) && (mpq_sgn(e[k]) || !mpq_sgn(c[k]));
            if (can_both_vanish && mpq_equal(checker->scratch[0], checker->scratch[1]))
                return true;
        }
    }
    return false;
}

static regularity_t check_basis(const regularity_checker_t *checker, const dictionary_t *dictionary,
                                context_t *context)
{
    for (uint32_t i = 1; i <= dictionary->m; i++)
        if (mpq_sgn(dictionary_get_entry(dictionary, i, 0)) == 0)
            return NOT_VERTEX_DISTINCT;
    uint64_t pattern_count = checker->model == MODEL_RSI ? 1 : UINT64_C(1) << dictionary->n;
    for (uint64_t flip_mask = 0; flip_mask < pattern_count && context_poll(context, dictionary->n);
         flip_mask++) {
        express_objectives(checker, dictionary, flip_mask);
        if (has_tied_columns(checker, dictionary->n))
            return NOT_PATH_UNIQUE;
    }
    return WEAKLY_REGULAR;
}

bool check_regularity(regularity_t *result, const dictionary_t *original, sign_model_t model,
                      context_t *context)
{
    size_t count = 2 * ((size_t)original->n + 2);
    mpq_t *rationals = rationals_new(count, &context->error);
    if (!rationals)
        return false;
    const regularity_checker_t checker = {original, model, rationals, rationals + original->n + 1,
                                          rationals + count - 2};
    graph_t graph;
    graph_init(&graph, context, original, VIEW_NO_EDGES);
    *result = WEAKLY_REGULAR;
    for (uint32_t vertex = 0; vertex < graph.vertices.count && *result != NOT_VERTEX_DISTINCT;
         vertex++) {
        dictionary_t *dictionary = graph_build_dictionary(&graph, vertex);
        if (!dictionary)
            break;
        regularity_t basis_result = check_basis(&checker, dictionary, context);
        *result = basis_result == WEAKLY_REGULAR ? *result : basis_result;
        for (uint32_t i = 1; i <= dictionary->m; i++)
            for (uint32_t j = 1; j <= dictionary->n; j++)
                if (mpq_sgn(dictionary_get_entry(dictionary, i, j)) != 0)
                    graph_apply_exchange(
                        &graph, vertex,
                        (pdist_step){dictionary->basis[i], dictionary->nonbasis[j]});
        dictionary_free(dictionary);
    }
    graph_clear(&graph);
    rationals_free(rationals, count);
    return !context_has_error(context);
}
