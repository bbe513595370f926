#include "report/equations.h"

#include "io/scan/text.h"
#include "report/format.h"

#include <string.h>

equation_term_t equations_get_term(const equations_t *equations, size_t row, size_t column)
{
    const char *entry = equations_get_entry(equations, row, column);
    size_t nonzero_column = 1;
    while (!entry && !column && nonzero_column < equations->column_count &&
           !equations_get_entry(equations, row, nonzero_column))
        nonzero_column++;
    if (!entry)
        return (equation_term_t){!column && nonzero_column == equations->column_count ? '+' : 0,
                                 "0"};
    const char *coefficient = entry + (*entry == '-');
    return (equation_term_t){*entry == '-' ? '-' : '+',
                             column && strcmp(coefficient, "1") == 0 ? "" : coefficient};
}

static bool is_name_used(const name_table_t *names, const char *name)
{
    return names_find_variable(names, name, strlen(name)) != PDIST_NO_VAR;
}

/* Returns the display name of `variable`. A name that could be read as an expression becomes
 * "x[NAME]"; a number becomes "xNAME" unless that name is in use. */
static const char *format_variable_name(report_item_t *parent, const name_table_t *names,
                                        pdist_var variable)
{
    const char *name = names_get_name(names, variable);
    bool is_identifier = is_letter(*name);
    for (const char *c = name; *c; c++)
        is_identifier &= !is_one_of(*c, " +-*/=<>");
    if (is_identifier)
        return name;
    const char *indexed_name = format_string(parent, "x%s", name);
    return name_is_number(name, strlen(name)) && !is_name_used(names, indexed_name)
               ? indexed_name
               : format_string(parent, "x[%s]", name);
}

const char *equations_get_objective_name(report_item_t *parent, const pdist_program *program)
{
    const char *name = "z";
    while (is_name_used(program->names, name) ||
           (program->reduction && quantity_table_find(&program->reduction->model->columns, name,
                                                      strlen(name)) != NO_QUANTITY))
        name = *name == 'z' ? "objective" : format_string(parent, "%s'", name);
    return name;
}

equation_variable_t equations_describe_objective(report_item_t *parent,
                                                 const pdist_program *program, bool is_dual)
{
    const bool is_minimization = program->reduction && program->reduction->model->is_minimization;
    return (equation_variable_t){is_minimization != is_dual ? "-" : "",
                                 equations_get_objective_name(parent, program), ""};
}

equation_variable_t equations_describe_variable(report_item_t *parent, const pdist_program *program,
                                                bool is_dual, pdist_var variable, bool is_factor)
{
    const reduction_t *reduction = is_dual ? NULL : program->reduction;
    equation_variable_t result = {"", format_variable_name(parent, program->names, variable), ""};
    if (!reduction || variable == ARTIFICIAL_VARIABLE ||
        !slack_has_column_name(reduction->model, reduction->slacks[variable]))
        return result;
    mpq_t bound;
    mpq_init(bound);
    slack_get_bound(bound, reduction->model, reduction->slacks[variable]);
    const int sign = mpq_sgn(bound);
    if (reduction->slacks[variable].side == BOUND_UPPER) {
        result.prefix =
            sign ? format_string(parent, "%s - ", format_exact_rational(parent, bound)) : "-";
    } else if (sign) {
        mpq_abs(bound, bound);
        result.suffix = format_string(parent, " %c %s", sign < 0 ? '+' : '-',
                                      format_exact_rational(parent, bound));
    }
    mpq_clear(bound);
    if (is_factor && (*result.prefix || *result.suffix)) {
        result.prefix = format_string(parent, "(%s", result.prefix);
        result.suffix = format_string(parent, "%s)", result.suffix);
    }
    return result;
}

static void set_variables(report_item_t *parent, equations_t *equations,
                          const dictionary_t *dictionary, const pdist_program *program,
                          bool is_dual)
{
    equations->rows[0] = equations_describe_objective(parent, program, is_dual);
    equations->columns[0] = (equation_variable_t){"", "", ""};
    for (uint32_t i = 1; i <= dictionary->m; i++)
        equations->rows[i] =
            equations_describe_variable(parent, program, is_dual, dictionary->basis[i], false);
    for (uint32_t j = 1; j <= dictionary->n; j++)
        equations->columns[j] =
            equations_describe_variable(parent, program, is_dual, dictionary->nonbasis[j], true);
}

static void set_entries(report_item_t *parent, equations_t *equations,
                        const dictionary_t *dictionary)
{
    for (uint32_t i = 0; i <= dictionary->m; i++) {
        for (uint32_t j = 0; j <= dictionary->n; j++) {
            mpq_srcptr entry = dictionary_get_entry(dictionary, i, j);
            if (mpq_sgn(entry))
                equations->entries[i * equations->column_count + j] =
                    equations->has_numbers ? format_exact_rational(parent, entry)
                    : mpq_sgn(entry) < 0   ? "-*"
                                           : "*";
        }
    }
}

equations_t *equations_create(report_item_t *parent, dictionary_t *dictionary,
                              const pdist_program *program, bool is_dual)
{
    dictionary_sort_by_label(dictionary);
    const size_t row_count = (size_t)dictionary->m + 1, column_count = (size_t)dictionary->n + 1;
    equations_t *equations = report_allocate_array(parent, 1, sizeof *equations);
    if (!equations)
        return NULL;
    *equations = (equations_t){
        row_count,
        column_count,
        .rows = report_allocate_array(parent, row_count, sizeof *equations->rows),
        .columns = report_allocate_array(parent, column_count, sizeof *equations->columns),
        .entries =
            (const char **)report_allocate_array(parent, row_count * column_count, sizeof(char *)),
        .has_numbers = program_get_oracle_level(program) == ORACLE_NUMBERS,
        .ratio_bounds = (const char **)report_allocate_array(parent, row_count, sizeof(char *))};
    if (!equations->rows || !equations->columns || !equations->entries || !equations->ratio_bounds)
        return NULL;
    set_variables(parent, equations, dictionary, program, is_dual);
    set_entries(parent, equations, dictionary);
    return equations;
}

report_item_t *equations_add_to_outline(report_item_t *parent, equations_t *equations)
{
    report_item_t *item = report_add_item(parent, ITEM_DICTIONARY, NULL, NULL);
    item->dictionary = equations;
    return item;
}

/* Sets `bound` to the upper bound that `row` imposes on the variable of `column`. Returns false if
 * there is none. */
static bool compute_ratio_bound(mpq_t bound, const dictionary_t *dictionary, uint32_t row,
                                uint32_t column)
{
    if (mpq_sgn(dictionary_get_entry(dictionary, row, column)) >= 0)
        return false;
    mpq_div(bound, dictionary_get_entry(dictionary, row, 0),
            dictionary_get_entry(dictionary, row, column));
    mpq_neg(bound, bound);
    return true;
}

void equations_mark_pivot(report_item_t *parent, equations_t *equations,
                          const dictionary_t *dictionary, pdist_step pivot)
{
    if (!equations)
        return;
    const uint32_t row = dictionary_find_row(dictionary, pivot.leaving),
                   column = dictionary_find_column(dictionary, pivot.entering);
    equations->leaving_row = row;
    equations->entering_column = column;
    mpq_t pivot_bound, bound;
    mpq_inits(pivot_bound, bound, NULL);
    bool is_simplex_pivot = equations->has_numbers && dictionary_is_feasible(dictionary) &&
                            compute_ratio_bound(pivot_bound, dictionary, row, column);
    for (uint32_t i = 1; is_simplex_pivot && i <= dictionary->m; i++)
        is_simplex_pivot =
            !compute_ratio_bound(bound, dictionary, i, column) || mpq_cmp(bound, pivot_bound) >= 0;
    for (uint32_t i = 1; is_simplex_pivot && i <= dictionary->m; i++)
        equations->ratio_bounds[i] = compute_ratio_bound(bound, dictionary, i, column)
                                         ? format_exact_rational(parent, bound)
                                         : NULL;
    mpq_clears(pivot_bound, bound, NULL);
}
