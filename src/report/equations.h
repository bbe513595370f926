/* A dictionary as equations, such as x4 = 1 + 2 x1 - x2, annotated with a pivot and its ratio
 * test. */
#ifndef REPORT_EQUATIONS_H
#define REPORT_EQUATIONS_H

#include "lp/program.h"
#include "report/report.h"

/* A dictionary variable in terms of the input file: `prefix`, `name` and `suffix` in sequence. They
 * read "w + 2" if the file has w >= -2, "5 - y" if it has only y <= 5, and "-z" if it minimizes. */
typedef struct {
    const char *prefix;
    const char *name; /* a numeric label is prefixed with "x" */
    const char *suffix;
} equation_variable_t;

/* Row 0 is the objective and column 0 the constants. The other rows and columns are sorted by
 * label. */
struct equations {
    size_t row_count;
    size_t column_count;
    equation_variable_t *rows;
    equation_variable_t *columns; /* a shifted variable includes parentheses */
    /* Row-major; each entry is a fraction, or NULL for 0. If only signs are known, a nonzero entry
     * is "*" or "-*". */
    const char **entries;
    bool has_numbers;
    size_t leaving_row; /* 0 if no pivot is marked, as is `entering_column` */
    size_t entering_column;
    const char **ratio_bounds; /* per row: the upper bound on the entering variable, or NULL */
};

static inline const char *equations_get_entry(const equations_t *equations, size_t row,
                                              size_t column)
{
    return equations->entries[row * equations->column_count + column];
}

static inline bool equations_is_improving(const equations_t *equations, size_t column)
{
    return column && equations_get_entry(equations, 0, column) &&
           *equations_get_entry(equations, 0, column) != '-';
}

/* A term without its variable. `coefficient` is empty for a variable with coefficient 1, and `sign`
 * is 0 for a zero term. */
typedef struct {
    char sign;
    const char *coefficient;
} equation_term_t;

/* Returns the term at `row` and `column`. A zero constant has a sign only if its row has no other
 * term. */
equation_term_t equations_get_term(const equations_t *equations, size_t row, size_t column);

/* Returns "z", or a longer name if `program` has a variable z. */
const char *equations_get_objective_name(report_item_t *parent, const pdist_program *program);
/* Returns the left side of the objective row of `program` or, if `is_dual`, of its dual. */
equation_variable_t equations_describe_objective(report_item_t *parent,
                                                 const pdist_program *program, bool is_dual);
/* Describes a primal `variable` as the distance of a model column from its bound, if it has that
 * column's name. Encloses a shifted variable in parentheses if `is_factor`. */
equation_variable_t equations_describe_variable(report_item_t *parent, const pdist_program *program,
                                                bool is_dual, pdist_var variable, bool is_factor);

/* Sorts `dictionary`, which belongs to `program` or, if `is_dual`, to its dual. Returns its
 * equations with the lifetime of `parent`, or NULL if out of memory. */
equations_t *equations_create(report_item_t *parent, dictionary_t *dictionary,
                              const pdist_program *program, bool is_dual);
/* Adds `equations` as an ITEM_DICTIONARY to `parent`, an outline without a row writer. */
report_item_t *equations_add_to_outline(report_item_t *parent, equations_t *equations);
/* Marks `pivot` in `equations`, which is NULL or was created from `dictionary`. If `pivot` is a
 * simplex pivot, also sets `ratio_bounds`, with the lifetime of `parent`. */
void equations_mark_pivot(report_item_t *parent, equations_t *equations,
                          const dictionary_t *dictionary, pdist_step pivot);

#endif
