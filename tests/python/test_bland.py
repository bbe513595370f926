"""The rule bland against the textbook's rule, on degenerate programs."""
import random
from fractions import Fraction

import pdist


def run_textbook_bland(table, rows, columns):
    """Returns the pivots (leaving, entering) from the dictionary `table`, whose row 0 is the
    objective and column 0 the constants. `rows` and `columns` hold the labels of the others."""
    table = [list(map(Fraction, row)) for row in table]
    rows, columns, pivots = [None, *rows], [None, *columns], []
    while True:
        improving = [j for j in range(1, len(columns)) if table[0][j] > 0]
        if not improving or any(all(row[j] >= 0 for row in table[1:]) for j in improving):
            return pivots
        j = min(improving, key=columns.__getitem__)
        i = min((i for i in range(1, len(rows)) if table[i][j] < 0),
                key=lambda i: (table[i][0] / -table[i][j], rows[i]))
        solved = [(-1 if k == j else entry) / -table[i][j] for k, entry in enumerate(table[i])]
        table = [[(k != j) * entry + row[j] * solved[k] for k, entry in enumerate(row)]
                 for row in table]
        table[i] = solved
        pivots.append((rows[i], columns[j]))
        rows[i], columns[j] = columns[j], rows[i]


def get_pivots(table, rule, **settings):
    return [tuple(pivot) for pivot in pdist.run(pdist.Program(table), rule, **settings).pivots]


def test_default_ties_follow_the_textbook():
    generator = random.Random(1)
    first_labels, last_labels = range(1, 5), range(5, 9)
    difference_count = 0
    for _ in range(100):
        table = [[0] + [generator.randint(-1, 3) for _ in range(4)]]
        table += [[generator.randint(0, 1)] + [generator.randint(-3, 1) for _ in range(4)]
                  for _ in range(4)]
        expected = run_textbook_bland(table, last_labels, first_labels)
        for rule in "bland", "cbc", pdist.Rule("cbc", inner="bland"):
            assert get_pivots(table, rule) == expected
        difference_count += get_pivots(table, "bland", degenerate="lex") != expected
        negated_transpose = [[-entry for entry in column] for column in zip(*table)]
        assert get_pivots(negated_transpose, pdist.Rule("bland", dual=True)) == [
            pivot[::-1] for pivot in run_textbook_bland(table, first_labels, last_labels)]
    assert difference_count > 10
