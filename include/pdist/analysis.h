/* An analysis is a rule, a program and settings. Include this header through pdist/pdist.h. */
#ifndef PDIST_ANALYSIS_H
#define PDIST_ANALYSIS_H

#include <pdist/program.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A pivot rule. pdist/rule.h declares the interface for writing one. */

typedef struct pdist_rule pdist_rule;

/* Returns the built-in rule called `name`, or NULL if there is none. */
PDIST_API const pdist_rule *pdist_rule_find(const char *name);
/* Returns the built-in rule at `index`, from 0, or NULL if `index` is out of range. A rule with
 * PDIST_RULE_JUMPS runs only on an MDP or a cube. */
PDIST_API const pdist_rule *pdist_any_rule_at(size_t index);

/* The events that can be counted in a run. The engines count pivots and calls; a rule reports the
 * other events with pdist_count(). */
typedef enum {
    PDIST_EVENT_PIVOT,
    PDIST_EVENT_CALL,
    PDIST_EVENT_VIOLATION_TEST,
    PDIST_EVENT_ROUND
} pdist_event;

/* Which row leaves when several tie in the ratio test. With the last two a rule may cycle. The
 * default is PDIST_TIES_LEAST if the rule or its inner rule is bland, else
 * PDIST_TIES_LEXICOGRAPHIC. */
typedef enum {
    PDIST_TIES_LEXICOGRAPHIC,
    PDIST_TIES_REFUSED, /* a tie is an error with PDIST_CAUSE_DEGENERATE */
    PDIST_TIES_LEAST,   /* the row with the smallest variable number */
    PDIST_TIES_RANDOM   /* a tied row chosen uniformly at random */
} pdist_ties;

typedef enum {
    PDIST_ENGINE_MEMO, /* memoizes calls, so each is evaluated once */
    PDIST_ENGINE_TREE  /* no memoization; gives the same results */
} pdist_engine;

typedef struct pdist_analysis pdist_analysis;

/* Creates an analysis of `rule` on `program` with default settings. Both must outlive the analysis
 * and its results. Returns NULL and sets `error` if `rule` is NULL or invalid, or does not support
 * `program`. */
PDIST_API pdist_analysis *pdist_analysis_new(const pdist_program *program, const pdist_rule *rule,
                                             pdist_error *error);
/* Frees `analysis`, which may be NULL. */
PDIST_API void pdist_analysis_free(pdist_analysis *analysis);

/* Settings. Each defaults to false, zero, NULL or the first constant of its enum. A setter that
 * fails returns false, sets `error` and leaves `analysis` unchanged. */

/* Adds `variable` to the contraction set R. It must be nonbasic when the rule starts. Fails if the
 * program has no such variable. */
PDIST_API bool pdist_analysis_contract(pdist_analysis *analysis, pdist_var variable,
                                       pdist_error *error);
/* Sets whether the rule runs on the dual dictionary. Pivots and starts are still reported as primal
 * ones. Fails if `is_dual` is true and the program has no dual, or the rule has
 * PDIST_RULE_JUMPS. */
PDIST_API bool pdist_analysis_set_dual(pdist_analysis *analysis, bool is_dual, pdist_error *error);
/* Sets the simplex rule that runs inside a rule such as cbc; NULL removes it. Fails if the outer
 * rule lacks PDIST_RULE_TAKES_INNER, or `inner_rule` is not a simplex rule that supports the
 * program. */
PDIST_API bool pdist_analysis_set_inner(pdist_analysis *analysis, const pdist_rule *inner_rule,
                                        pdist_error *error);
/* Sets the sample size of a rule that draws samples, such as clarkson. Fails if `sample_size`
 * exceeds 65,535, or is nonzero and the rule lacks PDIST_RULE_TAKES_SAMPLE_SIZE. */
PDIST_API bool pdist_analysis_set_sample_size(pdist_analysis *analysis, uint32_t sample_size,
                                              pdist_error *error);
/* Sets the second objective, which is maximised, of a rule such as shadow-vertex. Copies `costs`;
 * NULL restores the default. Fails if the rule accepts no second objective or `cost_count` differs
 * from the number of coordinates (see pdist/rule.h), so set the dual and the inner rule first. A
 * later query fails if the start is not optimal for `costs`. */
PDIST_API bool pdist_analysis_set_shadow(pdist_analysis *analysis, const mpq_srcptr *costs,
                                         size_t cost_count, pdist_error *error);
/* Sets the event that means and run lengths count. Fails if `unit` is not a pdist_event
 * constant. */
PDIST_API bool pdist_analysis_set_unit(pdist_analysis *analysis, pdist_event unit,
                                       pdist_error *error);
/* Sets the tie-breaking policy of the ratio test. Fails if `ties` is not a pdist_ties constant. */
PDIST_API bool pdist_analysis_set_ties(pdist_analysis *analysis, pdist_ties ties,
                                       pdist_error *error);
/* Sets the engine that evaluates the rule. Fails if `engine` is not a pdist_engine constant. */
PDIST_API bool pdist_analysis_set_engine(pdist_analysis *analysis, pdist_engine engine,
                                         pdist_error *error);
/* Sets the `seed` of seeded runs and fingerprints. The default is 0 in the library and 1 on the
 * command line. */
PDIST_API void pdist_analysis_set_seed(pdist_analysis *analysis, uint64_t seed);
/* Sets the maximum number of threads. A `thread_count` of 0 selects all cores available to the
 * process. Results do not depend on it. */
PDIST_API void pdist_analysis_set_threads(pdist_analysis *analysis, uint32_t thread_count);
/* Limits each later computation of `analysis` to `max_bytes` of memory and `timeout_ms`
 * milliseconds. A value of 0 disables that limit. */
PDIST_API void pdist_analysis_limit(pdist_analysis *analysis, size_t max_bytes,
                                    uint64_t timeout_ms);

/* Limits shared by several computations: on their total memory in use, and on the time since the
 * budget was created. */
typedef struct pdist_budget pdist_budget;

/* Creates a budget of `max_bytes` of memory that expires `timeout_ms` milliseconds from now. A
 * value of 0 disables that limit. Returns NULL and sets `error` if allocation fails. */
PDIST_API pdist_budget *pdist_budget_new(size_t max_bytes, uint64_t timeout_ms, pdist_error *error);
/* Frees `budget`, which may be NULL. */
PDIST_API void pdist_budget_free(pdist_budget *budget);
/* Makes the computations that use `budget` fail with PDIST_CAUSE_CANCELLED at their next check. It
 * is thread-safe and async-signal-safe. */
PDIST_API void pdist_budget_cancel(pdist_budget *budget);
/* Makes `analysis` use `budget` instead of the limits of pdist_analysis_limit(). `budget` must
 * outlive the computations, but need not outlive their results. */
PDIST_API void pdist_analysis_set_budget(pdist_analysis *analysis, pdist_budget *budget);

#ifdef __cplusplus
}
#endif

#endif
