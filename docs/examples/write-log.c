/* Runs Random-Facet on Example 1 with its own tableau and generator, and prints one run per line.
 */
#include <stdio.h>
#include <stdlib.h>

enum {
    ROWS = 3,
    COLUMNS = 3
};

typedef struct {
    double entries[ROWS + 1][COLUMNS + 1];
    int basis[ROWS + 1];
    int nonbasis[COLUMNS + 1];
} tableau_t;

static void apply_pivot(tableau_t *t, int column)
{
    double(*a)[COLUMNS + 1] = t->entries;
    int row = 0;
    for (int i = 1; i <= ROWS; i++)
        if (a[i][column] < 0 && (!row || a[i][0] / a[i][column] > a[row][0] / a[row][column]))
            row = i;
    const double element = a[row][column];
    for (int j = 0; j <= COLUMNS; j++)
        a[row][j] = (j == column ? 1 : -a[row][j]) / element;
    for (int i = 0; i <= ROWS; i++) {
        const double factor = a[i][column];
        for (int j = 0; i != row && j <= COLUMNS; j++)
            a[i][j] = (j == column ? 0 : a[i][j]) + factor * a[row][j];
    }
    const int leaving = t->basis[row], entering = t->nonbasis[column];
    printf("(%d,%d) ", leaving, entering);
    t->basis[row] = entering;
    t->nonbasis[column] = leaving;
}

/* Bit j of `fixed` is set if the variable in column j stays nonbasic. */
static void solve_face(tableau_t *t, unsigned fixed, unsigned short seed[3])
{
    int open[COLUMNS], open_count = 0;
    for (int j = 1; j <= COLUMNS; j++)
        if (!(fixed >> j & 1))
            open[open_count++] = j;
    if (!open_count)
        return;
    const int column = open[(int)(erand48(seed) * open_count)];
    solve_face(t, fixed | 1U << column, seed);
    if (t->entries[0][column] > 0) {
        apply_pivot(t, column);
        solve_face(t, fixed, seed);
    }
}

int main(void)
{
    unsigned short seed[3] = {1, 2, 3};
    for (int run = 0; run < 4000; run++) {
        tableau_t t = {{{0, -1, 3, -1}, {1, 2, -1, -1}, {2, 1, -1, 0}, {2, -1, 0, 0}},
                       {0, 4, 5, 6},
                       {0, 1, 2, 3}};
        solve_face(&t, 0, seed);
        putchar('\n');
    }
    return 0;
}
