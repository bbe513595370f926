"""Python implementations of built-in rules, under their names, for comparison with those in C."""
from pdist import CONSTANT, OBJECTIVE


def msw(run, d, fixed):
    columns = run.open_columns(d, fixed)
    if not columns:
        return d
    e = run.choose(columns)
    d = run.call(d, fixed | {e})
    if run.is_terminal(d, fixed):
        return d
    return run.call(run.pivot(d, e), fixed)


def kalai(run, d, fixed):
    if run.is_terminal(d, fixed):
        return d
    columns = run.open_columns(d, fixed)
    if len(columns) == 1:
        return run.pivot(d, min(columns))
    e = run.choose(columns - {run.nearly_optimal(d, fixed)})
    return run.call(run.call(d, fixed | {e}), fixed)


def create_rule(select_column):
    """Returns the rule that enters select_column(run, d, sorted improving columns)."""
    def rule(run, d, fixed):
        if run.is_terminal(d, fixed):
            return d
        e = select_column(run, d, sorted(run.improving_columns(d, fixed)))
        return run.call(run.pivot(d, e), fixed)
    return rule


random_edge = create_rule(lambda run, d, columns: run.choose(columns))
coin = create_rule(lambda run, d, columns: run.choose({columns[0], columns[-1]}))
weighted_edge = create_rule(lambda run, d,
                            columns: columns[run.choose_weighted(7 for _ in columns)])
dantzig = create_rule(lambda run, d,
                      columns: max(columns, key=lambda j: run.entry(d, OBJECTIVE, j)))
greatest_improvement = create_rule(lambda run, d, columns: max(
    columns, key=lambda j: run.entry(d, OBJECTIVE, j) * run.step_length(d, j)))


def howard(run, d, fixed):
    if run.is_terminal(d, fixed):
        return d
    improving = run.improving_columns(d, fixed)
    states = {run.same_state(improving, e) for e in improving}
    best = {max(sorted(actions), key=lambda j: run.entry(d, OBJECTIVE, j)) for actions in states}
    return run.call(run.jump(d, best), fixed)


def rejecting_edge(run, d, fixed):
    """Random-Edge by rejection sampling: draws open columns until one is improving."""
    if run.is_terminal(d, fixed):
        return d
    e = run.choose(run.open_columns(d, fixed))
    run.count("rounds")
    if e not in run.improving_columns(d, fixed):
        return run.repeat()
    return run.call(run.pivot(d, e), fixed)


def zadeh(run, d, fixed):
    if run.is_terminal(d, fixed):
        return d
    entered = run.recall(d, ())
    improving = run.improving_columns(d, fixed)
    min_count = min(map(entered.count, improving))
    e = run.choose(j for j in improving if entered.count(j) == min_count)
    return run.call(run.remember(run.pivot(d, e), tuple(sorted(entered + (e,)))), fixed)


def criss_cross(run, d, fixed):
    rows, columns = run.rows(d), run.open_columns(d, ())
    violations = ({i for i in rows if run.entry_sign(d, i, CONSTANT) < 0}
                  | {j for j in columns if run.entry_sign(d, OBJECTIVE, j) > 0})
    if not violations:
        return run.conclude(d, "optimal")
    k = min(violations)
    if k in rows:
        pivots = [(k, j) for j in sorted(columns) if run.entry_sign(d, k, j) > 0]
    else:
        pivots = [(i, k) for i in sorted(rows) if run.entry_sign(d, i, k) < 0]
    if not pivots:
        return run.conclude(d, "infeasible" if k in rows else "dual-infeasible")
    return run.call(run.exchange(d, *pivots[0]), fixed)


def cbc(run, d, processed):
    enforced = run.starting_columns | processed
    k = min(run.rows(d) - enforced, default=None)
    if k is None:
        d = run.call_inner(run.stage(d, OBJECTIVE, enforced), ())
        return run.conclude(d, "unbounded" if run.improving_columns(d, ()) else "optimal")
    if run.entry(d, k, CONSTANT) < 0:
        d = run.call_inner(run.stage(d, k, enforced), ())
        if k in run.rows(d):
            return run.conclude(d, "infeasible")
    return run.call(d, processed | {k})
