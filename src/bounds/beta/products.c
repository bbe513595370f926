/* The table solves an unbounded knapsack problem with two capacities. Floating-point sums only
 * select the factors; the mean of a product is summed exactly. */
#include "bounds/beta/products.h"

#include "search/approximate_few_rows.h"
#include "search/approximate_means.h"
#include "search/families/programs.h"

#include <stdlib.h>

typedef struct factor {
    struct factor *next;
    uint32_t m;
    uint32_t n;
    mpq_t mean;
    witness_method_t method;
    dictionary_t *dictionary; /* NULL until a member of a family is first used */
} factor_t;

typedef struct {
    double mean;
    factor_t *last_factor; /* NULL for the empty product */
} product_t;

struct product_table {
    context_t *context;
    uint32_t row_count;
    uint32_t column_count;
    factor_t *factors;
    bool *is_quadratic_marked; /* indexed by row count */
    product_t products[]; /* indexed by the maximum row count, then by the maximum column count */
};

static product_t *get_product(product_table_t *table, uint32_t m, uint32_t n)
{
    return &table->products[m * (table->column_count + 1) + n];
}

/* Returns the new factor, or NULL if it does not improve `table` or allocation fails. */
static factor_t *insert_factor(product_table_t *table, uint32_t m, uint32_t n, mpq_srcptr mean)
{
    const double value = mpq_get_d(mean), tolerance = 1e-9;
    if (m > table->row_count || n > table->column_count ||
        value <= get_product(table, m, n)->mean + tolerance)
        return NULL;
    factor_t *factor = allocate_zeroed(1, sizeof *factor, &table->context->error);
    if (!factor)
        return NULL;
    *factor = (factor_t){table->factors, m, n, .method = WITNESS_FAMILY};
    table->factors = factor;
    mpq_init(factor->mean);
    mpq_set(factor->mean, mean);
    for (uint32_t i = m; i <= table->row_count; i++) {
        for (uint32_t j = n; j <= table->column_count; j++) {
            const double sum = get_product(table, i - m, j - n)->mean + value;
            if (sum > get_product(table, i, j)->mean + tolerance)
                *get_product(table, i, j) = (product_t){sum, factor};
        }
    }
    return factor;
}

static void add_fraction(mpq_t sum, long numerator, unsigned long denominator)
{
    mpq_t term;
    mpq_init(term);
    mpq_set_si(term, numerator, denominator);
    mpq_canonicalize(term);
    mpq_add(sum, sum, term);
    mpq_clear(term);
}

/* Inserts the simplices, the polygons and, if `has_cubes`, the Klee-Minty cubes. */
static void insert_families(product_table_t *table, bool has_cubes)
{
    mpq_t mean;
    mpq_init(mean);
    for (uint32_t n = 1; n <= table->column_count; n++) {
        add_fraction(mean, 1, n);
        insert_factor(table, 1, n, mean);
    }
    for (uint32_t m = 2; m <= table->row_count; m++) {
        mpq_set_ui(mean, m, 1);
        insert_factor(table, m, 2, mean);
    }
    for (uint32_t n = 3; has_cubes && n <= table->column_count; n++) {
        mpq_set_ui(mean, 0, 1);
        for (uint32_t i = 0; i < n; i++)
            add_fraction(mean, (i % 2 ? -1L : 1L) * (n - i) * (n + i + 3), 2UL * (i + 1) * (i + 2));
        insert_factor(table, n, n, mean);
    }
    mpq_clear(mean);
}

/* Returns the program with `m` rows and `n` columns that `insert_families` has inserted. */
static dictionary_t *generate_family_member(uint32_t m, uint32_t n, pdist_error *error)
{
    if (m == 1)
        return family_generate_simplex(n, error);
    if (n == 2)
        return family_generate_polygon(m, error);
    return family_generate_far_klee_minty(n, error);
}

product_table_t *product_table_new(const rule_config_t *choice, uint32_t row_count,
                                   uint32_t column_count, context_t *context)
{
    if (!approximate_means_supports_rule(choice))
        return NULL;
    product_table_t *table =
        allocate_zeroed(1, sizeof *table + sizeof(product_t) * (row_count + 1) * (column_count + 1),
                        &context->error);
    if (!table)
        return NULL;
    *table = (product_table_t){context, row_count, column_count, NULL,
                               allocate_zeroed(row_count + 1, sizeof(bool), &context->error)};
    if (!table->is_quadratic_marked) {
        free(table);
        return NULL;
    }
    insert_families(table, approximate_few_rows_supports_rule(choice));
    return table;
}

void product_table_free(product_table_t *table)
{
    while (table && table->factors) {
        factor_t *factor = table->factors;
        table->factors = factor->next;
        dictionary_free(factor->dictionary);
        mpq_clear(factor->mean);
        free(factor);
    }
    if (table)
        free(table->is_quadratic_marked);
    free(table);
}

bool product_table_mark_quadratic(product_table_t *table, uint32_t row_count)
{
    const bool was_marked = table->is_quadratic_marked[row_count];
    table->is_quadratic_marked[row_count] = true;
    return !was_marked;
}

void product_table_add_factor(product_table_t *table, const dictionary_t *dictionary,
                              mpq_srcptr mean, witness_method_t method)
{
    factor_t *factor = insert_factor(table, dictionary->m, dictionary->n, mean);
    if (!factor)
        return;
    factor->method = method;
    factor->dictionary = dictionary_copy(dictionary, &table->context->error);
}

/* Copies `block` into `product`, after `row_offset` rows and `column_offset` columns. */
static void copy_block(dictionary_t *product, const dictionary_t *block, uint32_t row_offset,
                       uint32_t column_offset)
{
    for (uint32_t i = 0; i <= block->m; i++)
        for (uint32_t j = i == 0; j <= block->n; j++)
            mpq_set(
                dictionary_get_entry(product, i ? row_offset + i : 0, j ? column_offset + j : 0),
                dictionary_get_entry(block, i, j));
}

void product_table_submit_best(lower_bound_t *bound)
{
    product_table_t *table = bound->products;
    const uint32_t row_count = beta_parameters_get_unrestricted_row_count(bound->parameters),
                   column_count = bound->parameters->l;
    if (!table || context_has_error(bound->context))
        return;
    pdist_error *error = &bound->context->error;
    mpq_t mean;
    mpq_init(mean);
    uint32_t m = 0, n = 0;
    witness_method_t method = WITNESS_PRODUCT;
    for (const factor_t *factor;
         (factor = get_product(table, row_count - m, column_count - n)->last_factor);
         m += factor->m, n += factor->n) {
        mpq_add(mean, mean, factor->mean);
        method = m == 0 ? factor->method : WITNESS_PRODUCT;
    }
    dictionary_t *product =
        lower_bound_is_at_least(bound, mean) ? NULL : dictionary_new(m, n, error);
    for (uint32_t i = 0, j = 0; product && i < m && context_check_deadline(bound->context);) {
        factor_t *factor = get_product(table, row_count - i, column_count - j)->last_factor;
        if (!factor->dictionary)
            factor->dictionary = generate_family_member(factor->m, factor->n, error);
        if (!factor->dictionary)
            break;
        copy_block(product, factor->dictionary, i, j);
        i += factor->m;
        j += factor->n;
    }
    lower_bound_submit_analyzed(bound, product, mean, method);
    dictionary_free(product);
    mpq_clear(mean);
}
