"""Random-Facet with its own tableau, and a test that it has the distribution of msw."""
import pdist


def apply_pivot(table, basis, nonbasis, j):
    """Pivots in column `j`, and returns the pair (leaving, entering)."""
    i = min((i for i in range(1, len(table)) if table[i][j] < 0),
            key=lambda i: table[i][0] / -table[i][j])
    new_row = [(1 if k == j else -entry) / table[i][j] for k, entry in enumerate(table[i])]
    table[:] = [[(k != j) * entry + row[j] * new_row[k] for k, entry in enumerate(row)]
                for row in table]
    table[i] = new_row
    pivot = basis[i - 1], nonbasis[j - 1]
    nonbasis[j - 1], basis[i - 1] = pivot
    return pivot


def solve_random_facet(program, rng):
    table, basis, nonbasis = list(program.rows), list(program.basis), list(program.nonbasis)
    pivots = []

    def solve_face(fixed):
        columns = [column for column in nonbasis if column not in fixed]
        if columns:
            entering = rng.choice(columns)
            solve_face(fixed | {entering})
            j = nonbasis.index(entering) + 1
            if table[0][j] > 0:
                pivots.append(apply_pivot(table, basis, nonbasis, j))
                solve_face(fixed)

    solve_face(set())
    return pivots


def test_random_facet_is_msw():
    program = pdist.read("cases/example1.dic")
    assert pdist.verify(program, "msw", solver=solve_random_facet)
