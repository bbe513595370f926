/* An oriented matroid program: a chirotope in which element `g` represents the constant 1 and `f`
 * the objective. The other elements are the variables, in order.
 *
 * For a dictionary, each element is the vector of its coefficients in g and the columns. Thus g and
 * a nonbasis form a basis of the matroid, and by Cramer's rule the sign of the entry in row i and
 * column j is the sign of that basis with j replaced by i, times the sign of the basis itself.
 *
 * A *sign dictionary* is a dictionary whose entries are those signs. It is copied, contracted and
 * dualized like any other, but only the `matroid_` functions can pivot it. */
#ifndef LP_KINDS_MATROID_PROGRAM_H
#define LP_KINDS_MATROID_PROGRAM_H

#include "lp/dictionary.h"
#include "lp/kinds/chirotope.h"

typedef struct {
    chirotope_t *chirotope;
    uint32_t f;
    uint32_t g;
    dictionary_t *dictionary; /* The initial sign dictionary. */
    bool is_start_implied;    /* The input file does not specify the initial basis. */
    /* The sign dictionaries at the end of phase one, indexed by `is_dual`; NULL if not
     * specified. */
    dictionary_t *phase_one_results[2];
} matroid_program_t;

void matroid_program_free(matroid_program_t *program);

uint32_t matroid_get_element(const matroid_program_t *program, pdist_var variable);
/* Returns the variable of `element`, which must be neither `f` nor `g`. */
pdist_var matroid_get_variable(const matroid_program_t *program, uint32_t element);

/* A basis of the program or of its dual. */
typedef struct {
    const matroid_program_t *program;
    bool is_dual;
    subset_t columns; /* `g` and the primal nonbasis, including contracted variables. */
    int sign;         /* Sign of `columns`; 0 if they are not a basis. */
} matroid_basis_t;

/* Returns the matroid basis for `basis[1..m]` and `nonbasis[1..n]`. */
matroid_basis_t matroid_make_basis(const matroid_program_t *program, bool is_dual,
                                   const pdist_var *basis, uint32_t m, const pdist_var *nonbasis,
                                   uint32_t n);

/* Returns the sign of an entry. `row` and `column` are variables; 0 denotes the objective row or
 * the constant column. */
int matroid_get_entry_sign(const matroid_basis_t *basis, pdist_var row, pdist_var column);
/* Returns the sign of D[a][j] D[b][k] - D[a][k] D[b][j]. Rows and columns are given as in
 * `matroid_get_entry_sign`. */
int matroid_get_minor_sign(const matroid_basis_t *basis, pdist_var a, pdist_var b, pdist_var j,
                           pdist_var k);

/* Sets the entries of a sign `dictionary` from its variables. Returns false if they do not form a
 * basis. */
bool matroid_fill_dictionary(dictionary_t *dictionary, const matroid_program_t *program,
                             bool is_dual);

#endif
