/* The settings of one rule on one program, and their validation. */
#ifndef ANALYSIS_ANALYSIS_H
#define ANALYSIS_ANALYSIS_H

#include "engine/rule/run.h"
#include "lp/program.h"

/* Internal code uses this struct as a value type. Zero is the default of every field. */
struct pdist_analysis {
    const pdist_program *program;
    rule_config_t rule_config;
    pdist_var *contracted;
    size_t contracted_count;
    pdist_engine engine;
    pdist_event counted_event;
    pdist_ties ties; /* as requested; see analysis_get_ties */
    uint64_t seed;
    uint32_t thread_count;                  /* 0 selects all cores */
    const struct start_point *shared_start; /* if NULL, each computation finds its start */
    budget_t *shared_budget; /* if NULL, each computation uses `max_bytes` and `timeout_ms` */
    size_t max_bytes;
    uint64_t timeout_ms;
    const budget_t *parent_budget; /* cancelling it also cancels this analysis; may be NULL */
};

static inline bool analysis_is_simplex(const pdist_analysis *analysis)
{
    return !(analysis->rule_config.rule->flags & PDIST_RULE_ANY_BASIS);
}

/* Returns whether each pivot of a run starts at the basis where the previous one ended. */
static inline bool analysis_has_contiguous_runs(const pdist_analysis *analysis)
{
    return !(analysis->rule_config.rule->flags & (PDIST_RULE_ANY_BASIS | PDIST_RULE_REVISITS));
}

/* Returns whether the rule of `rule_config`, or its explicit or default inner rule, is bland. */
bool rule_config_uses_bland(const rule_config_t *rule_config);
/* Returns the tie-breaking mode of `rule_config` under the setting `requested`. The zero value,
 * PDIST_TIES_LEXICOGRAPHIC, selects the rule's default unless `rule_config->forces_lexicographic`.
 */
pdist_ties rule_config_resolve_ties(const rule_config_t *rule_config, pdist_ties requested);

static inline pdist_ties analysis_get_ties(const pdist_analysis *analysis)
{
    return rule_config_resolve_ties(&analysis->rule_config, analysis->ties);
}

/* Returns whether simplex pivots may return to an earlier basis. */
bool analysis_may_cycle(const pdist_analysis *analysis);

/* Returns whether no run visits a basis twice. This is false for a rule with jumps, whose
 * individual pivots need not be improving. */
static inline bool analysis_never_revisits_basis(const pdist_analysis *analysis)
{
    return analysis_has_contiguous_runs(analysis) && !analysis_may_cycle(analysis) &&
           !(analysis->rule_config.rule->flags & PDIST_RULE_JUMPS);
}

/* The names used by --degenerate and .dist files, indexed by pdist_ties and NULL-terminated. */
extern const char *const TIES_NAMES[];

/* Returns whether the rule or the inner rule of `rule_config` is not built in. */
bool rule_config_has_user_rule(const rule_config_t *rule_config);
/* Checks the version, flags, name and body of `rule`. Returns false and sets `error` if `rule` is
 * NULL or invalid. */
bool rule_validate(const pdist_rule *rule, pdist_error *error);
/* Returns the oracle level that a program must provide for the flags of `rule`. */
oracle_level_t rule_get_required_oracle_level(const pdist_rule *rule);
/* Checks that the rules of `analysis` are valid and support its settings and its program. Returns
 * false and sets `error` otherwise. */
bool analysis_validate(const pdist_analysis *analysis, pdist_error *error);
/* Returns the shared budget of `analysis`. If there is none, initializes and returns
 * `local_budget`. */
budget_t *analysis_get_budget(const pdist_analysis *analysis, budget_t *local_budget);
uint32_t analysis_get_thread_count(const pdist_analysis *analysis);

#endif
