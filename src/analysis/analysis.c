#include "analysis/analysis.h"

#include "base/numbers/rationals.h"
#include "base/parallel.h"
#include "engine/rule/coordinates.h"
#include "rules/rules.h"

#include <pdist/binding.h>
#include <stdlib.h>

const char *const TIES_NAMES[] = {"lex", "refuse", "least", "random", NULL};

bool rule_validate(const pdist_rule *rule, pdist_error *error)
{
    if (!rule)
        return FAIL(error, PDIST_ERROR_INPUT, "invalid rule: NULL");
    if (rule->version != PDIST_RULE_VERSION)
        return FAIL(error, PDIST_ERROR_RULE,
                    "incompatible ABI version %u of the rule (expected %d); recompile it "
                    "against the headers of pdist " PDIST_VERSION,
                    rule->version, PDIST_RULE_VERSION);
    if (rule->flags & PDIST_RULE_JUMPS &&
        rule->flags & (PDIST_RULE_ANY_BASIS | PDIST_RULE_ARTIFICIAL))
        return FAIL(error, PDIST_ERROR_RULE,
                    "%s and the any-basis and artificial flags exclude each other",
                    FORMAT_FLAG_MESSAGE(script_cast_rule(rule), "", JUMPS, jumps));
    return (rule->name && rule->body) ||
           FAIL(error, PDIST_ERROR_RULE, "invalid rule: 'name' or 'body' is NULL");
}

static bool is_user_rule(const pdist_rule *rule)
{
    for (size_t i = 0; pdist_any_rule_at(i); i++)
        if (pdist_any_rule_at(i) == rule)
            return false;
    return true;
}

bool rule_config_has_user_rule(const rule_config_t *rule_config)
{
    return is_user_rule(rule_config->rule) ||
           (rule_config->inner && is_user_rule(rule_config->inner));
}

bool rule_config_uses_bland(const rule_config_t *rule_config)
{
    return rule_config->inner ? rule_config->inner == &rule_bland
                              : rule_config->rule == &rule_bland || rule_config->rule == &rule_cbc;
}

pdist_ties rule_config_resolve_ties(const rule_config_t *rule_config, pdist_ties requested)
{
    const bool is_default =
        requested == PDIST_TIES_LEXICOGRAPHIC && !rule_config->forces_lexicographic;
    return is_default && rule_config_uses_bland(rule_config) ? PDIST_TIES_LEAST : requested;
}

bool analysis_may_cycle(const pdist_analysis *analysis)
{
    const rule_config_t *rule_config = &analysis->rule_config;
    const pdist_ties ties = analysis_get_ties(analysis);
    /* Bland's theorem excludes cycles, unless a user rule that calls bland adds other pivots. */
    const bool is_finite = ties == PDIST_TIES_LEAST && rule_config_uses_bland(rule_config) &&
                           !is_user_rule(rule_config->rule);
    return analysis->program->may_cycle || !(ties_are_perturbed(ties) || is_finite);
}

oracle_level_t rule_get_required_oracle_level(const pdist_rule *rule)
{
    return rule->flags & (PDIST_RULE_NEEDS_NUMBERS | PDIST_RULE_ARTIFICIAL) ? ORACLE_NUMBERS
           : rule->flags & PDIST_RULE_ANY_BASIS                             ? ORACLE_SIGNS
                                                                            : ORACLE_EDGES;
}

static bool check_program_support(const pdist_rule *rule, const pdist_program *program,
                                  pdist_error *error)
{
    if (rule->flags & PDIST_RULE_JUMPS && !program_has_states(program))
        return FAIL(error, PDIST_ERROR_INPUT,
                    "rule %s switches multiple states per iteration: expected an MDP (.mdp) or a "
                    "cube (.uso), got %s",
                    rule->name, program_get_kind_name(program));
    return program_get_oracle_level(program) >= rule_get_required_oracle_level(rule) ||
           FAIL(error, PDIST_ERROR_INPUT, "rule %s requires %s, which %s does not provide",
                rule->name, oracle_level_get_name(rule_get_required_oracle_level(rule)),
                program_get_kind_name(program));
}

static bool check_shadow_objective(const rule_config_t *rule_config, const pdist_program *program,
                                   pdist_error *error)
{
    if (!rule_config_accepts_shadow(rule_config))
        return FAIL(error, PDIST_ERROR_INPUT, "rule %s does not accept a shadow objective",
                    rule_config->rule->name);
    if (program_get_oracle_level(program) < ORACLE_NUMBERS)
        return FAIL(error, PDIST_ERROR_INPUT, "%s does not support a shadow objective",
                    program_get_kind_name(program));
    const uint32_t expected_count = coordinates_get_count(program, rule_config->is_dual);
    return rule_config->shadow_size == expected_count ||
           FAIL(error, PDIST_ERROR_INPUT,
                "invalid shadow objective: expected one cost per %s and no constant (%u values), "
                "got %zu",
                rule_config->is_dual ? "dictionary row" : "input variable", expected_count,
                rule_config->shadow_size);
}

bool analysis_validate(const pdist_analysis *analysis, pdist_error *error)
{
    const rule_config_t *rule_config = &analysis->rule_config;
    if (!rule_validate(rule_config->rule, error) ||
        !check_program_support(rule_config->rule, analysis->program, error))
        return false;
    if (rule_config->inner && !(rule_config->rule->flags & PDIST_RULE_TAKES_INNER))
        return FAIL(error, PDIST_ERROR_INPUT, "rule %s does not accept an inner rule",
                    rule_config->rule->name);
    if (rule_config->sample_size && !(rule_config->rule->flags & PDIST_RULE_TAKES_SAMPLE_SIZE))
        return FAIL(error, PDIST_ERROR_INPUT, "rule %s does not accept a sample size",
                    rule_config->rule->name);
    if (rule_config->inner &&
        (!rule_validate(rule_config->inner, error) ||
         !check_program_support(rule_config->inner, analysis->program, error)))
        return false;
    if (rule_config->inner && rule_config->inner->flags & (PDIST_RULE_ANY_BASIS | PDIST_RULE_JUMPS))
        return FAIL(error, PDIST_ERROR_INPUT,
                    "invalid inner rule %s for %s: expected a simplex rule",
                    rule_config->inner->name, rule_config->rule->name);
    if (rule_config->inner && rule_config->inner->flags & PDIST_RULE_REVISITS)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "invalid inner rule %s for %s: expected a rule that does not revisit bases",
                    rule_config->inner->name, rule_config->rule->name);
    if (rule_config->is_dual && rule_config->rule->flags & PDIST_RULE_JUMPS)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "rule %s switches MDP states and cannot run on the dual",
                    rule_config->rule->name);
    if (rule_config->is_dual && program_get_oracle_level(analysis->program) < ORACLE_SIGNS)
        return FAIL(error, PDIST_ERROR_INPUT, "%s has no dual",
                    program_get_kind_name(analysis->program));
    return !rule_config->shadow || check_shadow_objective(rule_config, analysis->program, error);
}

pdist_analysis *pdist_analysis_new(const pdist_program *program, const pdist_rule *rule,
                                   pdist_error *error)
{
    const pdist_analysis settings = {.program = program, .rule_config.rule = rule};
    pdist_analysis *analysis =
        analysis_validate(&settings, error) ? allocate_zeroed(1, sizeof *analysis, error) : NULL;
    if (analysis)
        *analysis = settings;
    return analysis;
}

void pdist_analysis_free(pdist_analysis *analysis)
{
    if (!analysis)
        return;
    free(analysis->contracted);
    rationals_free(analysis->rule_config.shadow, analysis->rule_config.shadow_size);
    free(analysis);
}

bool pdist_analysis_contract(pdist_analysis *analysis, pdist_var variable, pdist_error *error)
{
    if (variable == ARTIFICIAL_VARIABLE || variable > names_get_count(analysis->program->names))
        return FAIL(error, PDIST_ERROR_INPUT,
                    "cannot contract variable %u: no such variable in the program", variable);
    size_t count = analysis->contracted_count + 1;
    pdist_var *contracted = realloc(analysis->contracted, count * sizeof *contracted);
    if (!contracted)
        return FAIL_MEMORY(error);
    contracted[count - 1] = variable;
    analysis->contracted = contracted;
    analysis->contracted_count = count;
    return true;
}

static bool set_rule_config(pdist_analysis *analysis, rule_config_t rule_config, pdist_error *error)
{
    if (!analysis_validate(
            &(pdist_analysis){.program = analysis->program, .rule_config = rule_config}, error))
        return false;
    analysis->rule_config = rule_config;
    return true;
}

bool pdist_analysis_set_dual(pdist_analysis *analysis, bool is_dual, pdist_error *error)
{
    rule_config_t rule_config = analysis->rule_config;
    rule_config.is_dual = is_dual;
    return set_rule_config(analysis, rule_config, error);
}

bool pdist_analysis_set_inner(pdist_analysis *analysis, const pdist_rule *inner_rule,
                              pdist_error *error)
{
    rule_config_t rule_config = analysis->rule_config;
    rule_config.inner = inner_rule;
    return set_rule_config(analysis, rule_config, error);
}

static bool check_max_value(uint32_t value, uint32_t max_value, const char *description,
                            pdist_error *error)
{
    return value <= max_value || FAIL(error, PDIST_ERROR_INPUT, "invalid %s %u: expected 0 to %u",
                                      description, value, max_value);
}

bool pdist_analysis_set_sample_size(pdist_analysis *analysis, uint32_t sample_size,
                                    pdist_error *error)
{
    rule_config_t rule_config = analysis->rule_config;
    rule_config.sample_size = sample_size;
    return check_max_value(sample_size, UINT16_MAX, "sample size", error) &&
           set_rule_config(analysis, rule_config, error);
}

bool pdist_analysis_set_shadow(pdist_analysis *analysis, const mpq_srcptr *costs, size_t cost_count,
                               pdist_error *error)
{
    const rule_config_t old_config = analysis->rule_config;
    rule_config_t rule_config = old_config;
    rule_config.shadow_size = costs ? cost_count : 0;
    rule_config.shadow = costs ? rationals_new(cost_count, error) : NULL;
    if (costs && !rule_config.shadow)
        return false;
    for (size_t k = 0; k < rule_config.shadow_size; k++)
        mpq_set(rule_config.shadow[k], costs[k]);
    const bool ok = set_rule_config(analysis, rule_config, error);
    const rule_config_t *unused_config = ok ? &old_config : &rule_config;
    rationals_free(unused_config->shadow, unused_config->shadow_size);
    return ok;
}

bool pdist_analysis_set_unit(pdist_analysis *analysis, pdist_event unit, pdist_error *error)
{
    if (!check_max_value(unit, PDIST_EVENT_ROUND, "pdist_event", error))
        return false;
    analysis->counted_event = unit;
    return true;
}

bool pdist_analysis_set_ties(pdist_analysis *analysis, pdist_ties ties, pdist_error *error)
{
    if (!check_max_value(ties, PDIST_TIES_RANDOM, "pdist_ties", error))
        return false;
    analysis->ties = ties;
    analysis->rule_config.forces_lexicographic = ties == PDIST_TIES_LEXICOGRAPHIC;
    return true;
}

bool pdist_analysis_set_engine(pdist_analysis *analysis, pdist_engine engine, pdist_error *error)
{
    if (!check_max_value(engine, PDIST_ENGINE_TREE, "pdist_engine", error))
        return false;
    analysis->engine = engine;
    return true;
}

void pdist_analysis_set_seed(pdist_analysis *analysis, uint64_t seed)
{
    analysis->seed = seed;
}

void pdist_analysis_set_threads(pdist_analysis *analysis, uint32_t thread_count)
{
    analysis->thread_count = thread_count;
}

void pdist_analysis_set_context(pdist_analysis *analysis, void *user_data)
{
    analysis->rule_config.user_data = user_data;
}

void pdist_analysis_set_budget(pdist_analysis *analysis, pdist_budget *budget)
{
    analysis->shared_budget = budget;
}

void pdist_analysis_limit(pdist_analysis *analysis, size_t max_bytes, uint64_t timeout_ms)
{
    analysis->max_bytes = max_bytes;
    analysis->timeout_ms = timeout_ms;
}

budget_t *analysis_get_budget(const pdist_analysis *analysis, budget_t *local_budget)
{
    if (analysis->shared_budget)
        return analysis->shared_budget;
    budget_init(local_budget, analysis->max_bytes, analysis->timeout_ms);
    local_budget->parent = analysis->parent_budget;
    return local_budget;
}

uint32_t analysis_get_thread_count(const pdist_analysis *analysis)
{
    return parallel_resolve_thread_count(analysis->thread_count);
}
