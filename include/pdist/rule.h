/* The interface for pivot rules, both built-in and loaded from a file.
 *
 * A rule is a function that maps a basis and a set to the basis at which it stops. To follow every
 * branch, an engine replays that function once per outcome of its choices and calls, and may reuse
 * the result of an earlier call with the same arguments. So a rule must depend only on its
 * arguments and the functions below, and must recurse through pdist_call(), never directly.
 *
 * An engine may abandon a replay: on an error, at a limit, or when it deviates from the sequence
 * being followed. From then on every basis is terminal, every oracle returns an empty set and every
 * action has no effect, so that the function returns. Its return value is ignored. */
#ifndef PDIST_RULE_H
#define PDIST_RULE_H

#include <pdist/pdist.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct pdist_run pdist_run;

/* Bases and sets are value types that may be copied. Their fields are private to the library. */
typedef struct {
    uint32_t vertex;
    uint32_t tag;
} pdist_basis;

typedef struct {
    uint64_t word;
    struct pdist_set_pool *pool;
} pdist_set;

typedef pdist_basis pdist_procedure(pdist_run *run, pdist_basis d, pdist_set fixed);

enum {
    /* Declares that P(D,R) = P(D, R + e) if column e is improving at no basis that a run of (D, R +
     * e) visits, and that the rule does not pivot without an improving open column. Engines do not
     * verify this: setting it incorrectly gives wrong results. */
    PDIST_RULE_IDLE_COLUMNS = 1 << 0,
    /* The rule calls pdist_entry(), so it requires a program with numbers. pdist_entry_sign() needs
     * no flag: a chirotope supports it too, and on a cube or a polytope calling it fails the
     * run. */
    PDIST_RULE_NEEDS_NUMBERS = 1 << 1,
    /* The rule starts from the input dictionary, feasible or not, and may call the functions in the
     * section "Non-simplex algorithms" below. */
    PDIST_RULE_ANY_BASIS = 1 << 2,
    /* The dictionary has an additional column, variable 0, with a 1 in each constraint row. */
    PDIST_RULE_ARTIFICIAL = 1 << 3,
    /* The rule calls pdist_inner_rule(), or pdist_sample_size(), respectively. */
    PDIST_RULE_TAKES_INNER = 1 << 4,
    PDIST_RULE_TAKES_SAMPLE_SIZE = 1 << 5,
    /* Renaming the variables only renames the pivots, so a search may skip symmetric cases. */
    PDIST_RULE_SYMMETRIC = 1 << 6,
    /* The rule's procedures are thread-safe, so several threads can share one analysis. */
    PDIST_RULE_REENTRANT = 1 << 7,
    /* The rule calls pdist_jump() or pdist_same_state(), so it requires an MDP or a cube. */
    PDIST_RULE_JUMPS = 1 << 8,
    /* The rule calls pdist_shadow_cost(). Set PDIST_RULE_NEEDS_NUMBERS too. */
    PDIST_RULE_TAKES_SHADOW = 1 << 9,
    /* The rule's tags (see pdist_remember()) are self-contained: none contains a basis or refers to
     * external data. An engine may then evict the tags that no pending call uses, and reuse their
     * numbers. */
    PDIST_RULE_PLAIN_NOTES = 1 << 10,
    /* A simplex rule may pivot from, call with or return any basis that it obtained earlier in the
     * same call. Going back to that basis is not a pivot. */
    PDIST_RULE_REVISITS = 1 << 11
};

/* The ABI version. A rule that was compiled with another value is rejected. */
#define PDIST_RULE_VERSION 2

struct pdist_rule {
    uint32_t version; /* must be PDIST_RULE_VERSION */
    uint32_t flags;
    /* For the pdist command to load the rule, `name` must be a single word that is unique among
     * rules. See docs/api.md. */
    const char *name;
    const char *summary;
    /* The entry point. It is called with an empty set, since the columns of the contraction set are
     * already removed. */
    pdist_procedure *body;
};

/* The symbol that a shared object defines to export its rule. */
PDIST_API extern const pdist_rule pdist_plugin;

/* Sets of variables */

/* Returns the empty set over the variables of `run`. */
PDIST_API pdist_set pdist_empty_set(pdist_run *run);
/* Returns whether `set` has no members. */
PDIST_API bool pdist_set_is_empty(pdist_set set);
/* Returns the number of members of `set`. */
PDIST_API uint32_t pdist_set_size(pdist_set set);
/* Returns whether `variable` is a member of `set`. */
PDIST_API bool pdist_set_has(pdist_set set, pdist_var variable);
/* Returns `set` with `variable` added. A `variable` beyond the capacity of `set` is ignored. */
PDIST_API pdist_set pdist_set_with(pdist_set set, pdist_var variable);
/* Returns `set` with `variable` removed. */
PDIST_API pdist_set pdist_set_without(pdist_set set, pdist_var variable);
/* Returns the union of `a` and `b`. */
PDIST_API pdist_set pdist_set_union(pdist_set a, pdist_set b);
/* Returns the intersection of `a` and `b`. */
PDIST_API pdist_set pdist_set_intersection(pdist_set a, pdist_set b);
/* Returns the members of `a` that are not in `b`. */
PDIST_API pdist_set pdist_set_minus(pdist_set a, pdist_set b);
/* Returns the smallest member of `set` that is at least `min_variable`, or PDIST_NO_VAR if there is
 * none. */
PDIST_API pdist_var pdist_set_next(pdist_set set, pdist_var min_variable);

/* NOLINTBEGIN(bugprone-macro-parentheses): `v` is being declared */
#define PDIST_FOR_EACH(v, set)                                                                     \
    for (pdist_var v = pdist_set_next(set, 0); v != PDIST_NO_VAR; v = pdist_set_next(set, v + 1))
/* NOLINTEND(bugprone-macro-parentheses) */

/* Oracles. A column is open if it is nonbasic and not in `fixed`. */

/* Returns the basic variables of `d`. */
PDIST_API pdist_set pdist_rows(pdist_run *run, pdist_basis d);
/* Returns the nonbasic variables of `d` that are not in `fixed`. */
PDIST_API pdist_set pdist_open_columns(pdist_run *run, pdist_basis d, pdist_set fixed);
/* Returns the columns of `d` that are not in `fixed` and have a positive reduced cost. */
PDIST_API pdist_set pdist_improving_columns(pdist_run *run, pdist_basis d, pdist_set fixed);
/* Returns whether `d` is terminal for `fixed`: no open column is improving, or an improving open
 * column is unbounded. */
PDIST_API bool pdist_is_terminal(pdist_run *run, pdist_basis d, pdist_set fixed);
/* Implements NearlyOptimal: returns the improving column of `d` outside `fixed` if there is exactly
 * one, and PDIST_NO_VAR otherwise. */
PDIST_API pdist_var pdist_nearly_optimal(pdist_run *run, pdist_basis d, pdist_set fixed);
/* Returns the variable that leaves `d` if the improving column `entering` enters, or PDIST_NO_VAR
 * if that column is unbounded. Under PDIST_TIES_RANDOM this may be a random choice, which remains
 * valid until the rule pivots or makes a call. */
PDIST_API pdist_var pdist_leaving(pdist_run *run, pdist_basis d, pdist_var entering);

/* Actions */

/* Returns a uniformly random member of `set`. Fails the run and returns PDIST_NO_VAR if `set` is
 * empty. */
PDIST_API pdist_var pdist_choose(pdist_run *run, pdist_set set);
/* Returns index i < `count` with probability `weights[i]` divided by the sum of `weights`. Fails
 * the run unless the sum is positive and fits in 64 bits. */
PDIST_API uint32_t pdist_choose_weighted(pdist_run *run, const uint64_t *weights, uint32_t count);
/* Performs the simplex pivot in the bounded improving column `entering`, and returns the new basis.
 * `d` must be the run's current basis, unless the rule has PDIST_RULE_REVISITS. */
PDIST_API pdist_basis pdist_pivot(pdist_run *run, pdist_basis d, pdist_var entering);
/* Calls the current procedure recursively with `d` and `fixed`, and returns its result. */
PDIST_API pdist_basis pdist_call(pdist_run *run, pdist_basis d, pdist_set fixed);
/* Calls `procedure`, which must not be NULL, with `d` and `fixed`, and returns its result. */
PDIST_API pdist_basis pdist_call_procedure(pdist_run *run, pdist_procedure *procedure,
                                           pdist_basis d, pdist_set fixed);
/* Returns a sentinel basis: `return pdist_repeat(run)` restarts the current call with the same
 * arguments. */
PDIST_API pdist_basis pdist_repeat(pdist_run *run);
/* Returns whether the engine has abandoned the current replay of `run`. */
PDIST_API bool pdist_is_abandoned(const pdist_run *run);

/* Adds `count` occurrences of `event` to the run. Has no effect for PDIST_EVENT_PIVOT and
 * PDIST_EVENT_CALL. The total of one run must not exceed 2^64 - 1. */
PDIST_API void pdist_count(pdist_run *run, pdist_event event, uint32_t count);

/* Jumps, for PDIST_RULE_JUMPS. Each variable is an action of one state, and a basis has one action
 * of each state. On a cube, a state is a coordinate. */

/* Returns the members of `candidates` that belong to the same state as `variable`. */
PDIST_API pdist_set pdist_same_state(pdist_run *run, pdist_set candidates, pdist_var variable);
/* Switches several states at once, counts one PDIST_EVENT_ROUND and returns the new basis. `d` must
 * be the run's current basis. `entering` must be a nonempty set of bounded improving columns, at
 * most one per state. The run records one pivot per column, in state order. If the next pivot would
 * give a nonterminating policy, the jump stops at the basis where that column is unbounded. */
PDIST_API pdist_basis pdist_jump(pdist_run *run, pdist_basis d, pdist_set entering);

/* Rule-owned state: a tag is a byte string that stays attached to a basis through pivots, calls and
 * returns. */

/* Returns `d` with a copy of the `size` bytes at `tag` as its tag. A `size` of 0 removes the
 * tag. */
PDIST_API pdist_basis pdist_remember(pdist_run *run, pdist_basis d, const void *tag, size_t size);
/* Copies at most `size` bytes of the tag of `d` to `tag`. Returns false and copies nothing if `d`
 * has no tag. */
PDIST_API bool pdist_recall(pdist_run *run, pdist_basis d, void *tag, size_t size);
/* Returns `size` zeroed bytes that are valid until the next pdist_scratch() or procedure call.
 * Returns NULL in an abandoned replay. */
PDIST_API void *pdist_scratch(pdist_run *run, size_t size);
/* Returns an upper bound on the variable numbers of `run`. */
PDIST_API pdist_var pdist_last_variable(const pdist_run *run);

/* Numbers, for PDIST_RULE_NEEDS_NUMBERS. Row i reads x_i = D[i][constant] + sum of D[i][j] x_j. */

#define PDIST_OBJECTIVE (UINT32_MAX - 1) /* the objective, as a `row` argument */
#define PDIST_CONSTANT (UINT32_MAX - 1)  /* the constant, as a `column` argument */

/* Sets `entry` to D[`row`][`column`] in the dictionary of `d`. Fails the run if there is no such
 * entry. On failure or in an abandoned replay, sets `entry` to 1. */
PDIST_API void pdist_entry(mpq_t entry, pdist_run *run, pdist_basis d, pdist_var row,
                           pdist_var column);
/* Returns the sign (-1, 0 or 1) of D[`row`][`column`] in the dictionary of `d`. Fails the run and
 * returns 0 if there is no such entry. */
PDIST_API int pdist_entry_sign(pdist_run *run, pdist_basis d, pdist_var row, pdist_var column);
/* Sets `length` to the maximum feasible increase at `d` of `entering`, which must be a bounded
 * improving column. A tie in the ratio test causes no random choice. */
PDIST_API void pdist_step_length(mpq_t length, pdist_run *run, pdist_basis d, pdist_var entering);
/* Returns the number of coordinates. The coordinates are the file's variables, in file order,
 * whether or not the dictionary still contains them. For the dual they are the row variables of the
 * input dictionary. */
PDIST_API uint32_t pdist_coordinate_count(const pdist_run *run);
/* Sets `rate` to the change in coordinate `index`, from 0, per unit increase of the variable
 * `column` at `d`. Fails the run unless `index` is less than pdist_coordinate_count(). */
PDIST_API void pdist_coordinate_rate(mpq_t rate, pdist_run *run, pdist_basis d, uint32_t index,
                                     pdist_var column);
/* Sets `cost` to the reduced cost of `column` at `d` in the second objective, for which the start
 * is optimal. That objective is the negated sum of the starting columns, unless
 * pdist_analysis_set_shadow() set another. */
PDIST_API void pdist_shadow_cost(mpq_t cost, pdist_run *run, pdist_basis d, pdist_var column);

/* Non-simplex algorithms, for PDIST_RULE_ANY_BASIS. In such a rule, the oracles for improving
 * columns require a subprogram. */

/* Returns the columns of the starting dictionary, without the artificial variable. */
PDIST_API pdist_set pdist_starting_columns(pdist_run *run);
/* Pivots `d` on the entry in row `leaving` and column `entering`, and returns the new basis, which
 * is outside any subprogram. `d` may be any basis that the rule has obtained. Fails the run unless
 * the entry exists and is nonzero. */
PDIST_API pdist_basis pdist_exchange(pdist_run *run, pdist_basis d, pdist_var leaving,
                                     pdist_var entering);
/* Returns whether the constant of `row` is negative at `d`. Uses the perturbed constant if ties are
 * broken by perturbation. */
PDIST_API bool pdist_is_violated(pdist_run *run, pdist_basis d, pdist_var row);
/* Returns `d` as a basis of the subprogram in which only the variables in `enforced` must be
 * nonnegative; `d` must satisfy those constraints. `goal` is PDIST_OBJECTIVE, or a violated row to
 * increase until it leaves the basis. */
PDIST_API pdist_basis pdist_subprogram(pdist_run *run, pdist_basis d, pdist_var goal,
                                       pdist_set enforced);
/* Returns `d` as a basis of a subprogram like pdist_subprogram(), except that a row that is exactly
 * zero counts as satisfied: it may be in `enforced`, it cannot be `goal`, and `goal` leaves the
 * basis as soon as it reaches zero. */
PDIST_API pdist_basis pdist_stage(pdist_run *run, pdist_basis d, pdist_var goal,
                                  pdist_set enforced);
/* Returns the procedure of the simplex rule that the user selected for subprograms, or NULL if none
 * is set. */
PDIST_API pdist_procedure *pdist_inner_rule(const pdist_run *run);
/* Returns the sample size that the user selected, or 0 if none is set. */
PDIST_API uint32_t pdist_sample_size(const pdist_run *run);

/* Returns `d` with `status` as the rule's conclusion. The final basis of a PDIST_RULE_ANY_BASIS
 * rule must have a conclusion. */
PDIST_API pdist_basis pdist_conclude(pdist_basis d, pdist_status status);
/* Returns the status that pdist_conclude() attached to `d`, or PDIST_UNDECIDED if there is none. */
PDIST_API pdist_status pdist_conclusion(pdist_basis d);

#ifdef __cplusplus
}
#endif

#endif
