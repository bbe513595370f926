#include "lp/kinds/matroid_program.h"

#include <stdlib.h>

void matroid_program_free(matroid_program_t *program)
{
    if (!program)
        return;
    free(program->chirotope);
    dictionary_free(program->dictionary);
    dictionary_free(program->phase_one_results[0]);
    dictionary_free(program->phase_one_results[1]);
    free(program);
}

uint32_t matroid_get_element(const matroid_program_t *program, pdist_var variable)
{
    uint32_t element = variable - 1;
    element += element >= (program->f < program->g ? program->f : program->g);
    return element + (element >= (program->f < program->g ? program->g : program->f));
}

pdist_var matroid_get_variable(const matroid_program_t *program, uint32_t element)
{
    return element + 1 - (element > program->f) - (element > program->g);
}

matroid_basis_t matroid_make_basis(const matroid_program_t *program, bool is_dual,
                                   const pdist_var *basis, uint32_t m, const pdist_var *nonbasis,
                                   uint32_t n)
{
    subset_t columns =
        subset_get_first(program->chirotope->element_count) & ~bits_make_mask(program->f);
    for (uint32_t i = 1; i <= (is_dual ? n : m); i++)
        columns &= ~bits_make_mask(matroid_get_element(program, (is_dual ? nonbasis : basis)[i]));
    return (matroid_basis_t){program, is_dual, columns,
                             chirotope_get_sign(program->chirotope, columns)};
}

/* Replaces the element of `column` by that of `row` in `*members` and returns the resulting sign
 * factor. The dual dictionary is the negated transpose, so it swaps `row` and `column` and negates
 * the sign. */
static int exchange_column_for_row(subset_t *members, const matroid_basis_t *basis, pdist_var row,
                                   pdist_var column)
{
    const matroid_program_t *program = basis->program;
    const pdist_var primal_row = basis->is_dual ? column : row,
                    primal_column = basis->is_dual ? row : column;
    int sign = subset_exchange_element(
        members, primal_column ? matroid_get_element(program, primal_column) : program->g,
        primal_row ? matroid_get_element(program, primal_row) : program->f);
    return basis->is_dual ? -sign : sign;
}

int matroid_get_entry_sign(const matroid_basis_t *basis, pdist_var row, pdist_var column)
{
    subset_t members = basis->columns;
    int sign = exchange_column_for_row(&members, basis, row, column);
    return sign * basis->sign * chirotope_get_sign(basis->program->chirotope, members);
}

int matroid_get_minor_sign(const matroid_basis_t *basis, pdist_var a, pdist_var b, pdist_var j,
                           pdist_var k)
{
    if (a == b || j == k)
        return 0;
    subset_t members = basis->columns;
    int sign = exchange_column_for_row(&members, basis, a, j);
    sign *= exchange_column_for_row(&members, basis, b, k);
    return sign * basis->sign * chirotope_get_sign(basis->program->chirotope, members);
}

bool matroid_fill_dictionary(dictionary_t *dictionary, const matroid_program_t *program,
                             bool is_dual)
{
    const matroid_basis_t basis = matroid_make_basis(
        program, is_dual, dictionary->basis, dictionary->m, dictionary->nonbasis, dictionary->n);
    for (uint32_t i = 0; i <= dictionary->m; i++)
        for (uint32_t j = 0; j <= dictionary->n; j++)
            mpq_set_si(dictionary_get_entry(dictionary, i, j),
                       matroid_get_entry_sign(&basis, i ? dictionary->basis[i] : 0,
                                              j ? dictionary->nonbasis[j] : 0),
                       1);
    return basis.sign != 0;
}
