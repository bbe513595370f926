#include "commands/search.h"

#include "analysis/analysis.h"
#include "bounds/recurrences/recurrence_solver.h"
#include "commands/plugin.h"
#include "commands/search_report.h"
#include "report/format.h"

#include <inttypes.h>
#include <string.h>

enum {
    ANNEALING_HINT_MIN_VARIABLES = 8 /* hill climbing can miss the maximum from this size on */
};

const char *const SEARCH_GOAL_NAMES[] = {"differ", "gap", "first-slower", "second-slower", "mean",
                                         "max",    NULL};
const shard_kind_t SEARCH_SHARD_KIND = {"search", "search",
                                        (size_t)TOP_LIST_COUNT *TOP_LIST_CAPACITY};

static const char *quote_for_shell(report_item_t *parent, const char *argument)
{
    bool is_shell_safe = true;
    buffer_t *quoted = format_begin_string(parent);
    for (const char *c = argument; *c; c++) {
        is_shell_safe &= is_letter(*c) || is_digit(*c) || is_one_of(*c, "+,-./:=@_");
        buffer_add_text(quoted, *c == '\'' ? "'\\''" : (const char[]){*c, '\0'});
    }
    return is_shell_safe ? argument : format_string(parent, "'%s'", format_end_string(parent));
}

static const char *get_path_or_name(const pdist_rule *rule)
{
    const char *path = plugin_get_path(rule);
    return path ? path : rule->name;
}

static const char *format_rules_for_shell(report_item_t *parent, const search_plan_t *plan)
{
    const char *list = "",
               *separate_inner_path = NULL; /* a path with a comma must be passed with --inner */
    for (const rule_config_t *config = plan->rules; config < plan->rules + plan->rule_count;
         config++) {
        list = format_string(parent, "%s%s%s%s", list, *list ? "," : "",
                             config->is_dual ? "dual:" : "", get_path_or_name(config->rule));
        const char *inner = config->inner ? get_path_or_name(config->inner) : NULL;
        if (inner && strchr(inner, ','))
            separate_inner_path = inner;
        else if (inner)
            list = format_join_strings(parent, list, ":", inner);
        else if (config->sample_size)
            list = format_string(parent, "%s:%u", list, config->sample_size);
    }
    list = quote_for_shell(parent, list);
    return separate_inner_path ? format_join_strings(parent, list, " --inner ",
                                                     quote_for_shell(parent, separate_inner_path))
                               : list;
}

static const char *format_options(report_item_t *parent, const char *rules,
                                  const search_plan_t *plan)
{
    buffer_t *out = format_begin_string(parent);
    buffer_printf(out, "--rules %s --goal %s --size %ux%u", rules, SEARCH_GOAL_NAMES[plan->goal],
                  plan->row_count, plan->column_count);
    if (plan->counted_event != PDIST_EVENT_PIVOT) /* the shard format omits the default */
        buffer_printf(out, " --count %s", UNIT_NAMES[plan->counted_event]);
    if (plan->use_cubes)
        buffer_printf(out, " --family uso%s", plan->only_holt_klee ? " --holt-klee" : "");
    else if (plan->use_annealing)
        buffer_printf(out, " --method anneal --tries %" PRIu64 " --seed %" PRIu64,
                      plan->candidate_count, plan->seed);
    else
        buffer_printf(out, " --range %u --tries %" PRIu64 " --seed %" PRIu64 "%s",
                      plan->entry_range, plan->candidate_count, plan->seed,
                      plan->accept_any_program ? " --any-program" : "");
    return format_end_string(parent);
}

static bool compute_rule_statistics(search_context_t *self, size_t rule_index)
{
    search_t *search = &self->search;
    const pdist_analysis analysis = {.program = self->best_program,
                                     .rule_config = search->plan.rules[rule_index],
                                     .counted_event = search->plan.counted_event,
                                     .shared_budget = search->context.budget};
    if (search->plan.goal != GOAL_MAX)
        return pdist_mean(self->means[rule_index], &analysis, &search->context.error);
    pdist_result *result = pdist_analyse_moments(&analysis, &search->context.error);
    if (!result)
        return false;
    mpq_set(self->means[rule_index], pdist_result_mean(result));
    pdist_stats_max(&self->max_run_length, pdist_result_stats(result));
    pdist_result_free(result);
    return true;
}

/* Computes each rule's statistics on the best program and, for MSW and Kalai's rule, the recurrence
 * value. Theorems 3 and 4 use beta(m,n) and beta~(m+n,n), which the recurrences bound from
 * above. */
static void evaluate_best_program(search_context_t *self)
{
    const search_plan_t *plan = &self->search.plan;
    for (size_t k = 0; k < plan->rule_count; k++)
        if (!compute_rule_statistics(self, k))
            return;
    const bool is_kalai = plan->rules->rule == pdist_rule_find("kalai");
    if (plan->goal != GOAL_MEAN || plan->counted_event != PDIST_EVENT_PIVOT ||
        plan->rules->is_dual || (!is_kalai && plan->rules->rule != pdist_rule_find("msw")))
        return;
    self->bound_name = is_kalai ? "the recurrence kalai(m+n,n)" : "the recurrence msw(m,n)";
    recurrence_solver_compute_value(self->bound, is_kalai ? RECURRENCE_KALAI : RECURRENCE_MSW,
                                    plan->row_count + (is_kalai ? plan->column_count : 0),
                                    plan->column_count, NULL, &self->search.context);
}

static bool check_plan(const search_plan_t *plan, const rule_list_t *rules, pdist_error *error)
{
    if (rules->count != plan->rule_count)
        return FAIL(error, PDIST_ERROR_INPUT, "the goal '%s' requires %s, not %zu",
                    SEARCH_GOAL_NAMES[plan->goal], plan->rule_count == 1 ? "1 rule" : "2 rules",
                    rules->count);
    for (size_t k = 0; k < rules->count; k++)
        if (rules->configs[k].rule->flags & PDIST_RULE_JUMPS && !plan->use_cubes)
            return FAIL(
                error, PDIST_ERROR_INPUT,
                "rule %s requires states, which random programs do not have; use the family 'uso'",
                rules->labels[k]);
    return true;
}

static void clear_search_context(void *resource)
{
    search_context_t *self = resource;
    pdist_program_free(self->best_program);
    mpq_clears(self->means[0], self->means[1], self->bound, NULL);
    search_clear(&self->search);
}

static search_context_t *create_search_context(report_t *report, const search_settings_t *settings,
                                               pdist_error *error)
{
    search_plan_t plan = settings->plan;
    plan.rule_count = search_goal_get_rule_count(plan.goal);
    plan.seed = settings->common.seed;
    plan.thread_count = settings->common.thread_count;
    memcpy(plan.rules, settings->rules.configs, sizeof plan.rules);
    if (!check_plan(&plan, &settings->rules, error))
        return NULL;
    const char *options =
        format_options(&report->root, format_rules_for_shell(&report->root, &plan), &plan);
    if (strpbrk(options, "\r\n")) {
        error_set(error, PDIST_ERROR_INPUT,
                  "a rule path contains a line break, which the header of the result cannot store");
        return NULL;
    }
    search_context_t *self =
        report_attach_resource(report, sizeof *self, clear_search_context, error);
    if (!self)
        return NULL;
    *self = (search_context_t){&report->root, settings->rules.labels, .options = options};
    mpq_inits(self->means[0], self->means[1], self->bound, NULL);
    search_init(&self->search, &plan, settings->common.budget);
    return context_finish(&self->search.context, error) ? self : NULL;
}

/* Fails if the shards have different versions and a rule's ties depend on the version. */
static bool check_shard_versions(const search_settings_t *settings, pdist_error *error)
{
    for (size_t i = 1; settings->shards && i < settings->shard_count; i++)
        for (size_t k = 0; k < settings->rules.count; k++)
            if (settings->shards[i].version != settings->shards->version &&
                rule_config_uses_bland(&settings->rules.configs[k]))
                return FAIL(
                    error, PDIST_ERROR_INPUT,
                    "cannot merge shards of versions 1 and 2: they break the ties of rule %s "
                    "differently; recompute the shards of version 1",
                    settings->rules.labels[k]);
    return true;
}

bool search_build_report(report_t *report, const search_settings_t *settings, pdist_error *error)
{
    if (!check_shard_versions(settings, error))
        return false;
    search_context_t *self = create_search_context(report, settings, error);
    if (!self)
        return false;
    search_t *search = &self->search;
    bool ok = settings->shards || search_scan_candidates(search, 0, 1);
    for (size_t i = 0; settings->shards && i < settings->shard_count; i++)
        for (size_t k = 0; ok && k < settings->shards[i].number_count; k++)
            ok = search_evaluate_candidate(search, settings->shards[i].numbers[k]);
    if (ok && search->top_lists->count && (self->best_program = search_refine_best(search)))
        evaluate_best_program(self);
    if (!context_finish(&search->context, error))
        return false;
    search_report_add_result(self, settings->format);
    /* Hill climbing is the default method, so that the result for a given seed is stable. */
    if (!settings->has_explicit_method && !search->plan.use_cubes &&
        !search->plan.accept_any_program &&
        search->plan.row_count + search->plan.column_count >= ANNEALING_HINT_MIN_VARIABLES &&
        search_can_anneal(&search->plan, &(pdist_error){0}))
        report_add_warning(self->root, WARNING_HINT, "at this size %s may find a larger mean",
                           REPORT_OPTION(&report->root, "method", "anneal"));
    return true;
}

/* The shard header identifies a plug-in by its name, because its path may differ between
 * machines. */
bool search_build_shard_report(report_t *report, const search_settings_t *settings,
                               uint64_t shard_index, uint64_t shard_count, pdist_error *error)
{
    search_context_t *self = create_search_context(report, settings, error);
    if (!self)
        return false;
    search_t *search = &self->search;
    search_scan_candidates(search, shard_index - 1, shard_count);
    const char *rules = "";
    for (size_t k = 0; k < search->plan.rule_count; k++)
        rules = format_join_strings(self->root, rules, ",", self->labels[k]);
    buffer_t text = {0};
    shard_write_header(&text, &SEARCH_SHARD_KIND, format_options(self->root, rules, &search->plan),
                       rule_list_format_built_in_names(self->root, &settings->rules), shard_index,
                       shard_count);
    for (const top_k_list_t *top_list = search->top_lists;
         top_list < search->top_lists + TOP_LIST_COUNT; top_list++)
        for (size_t i = 0; i < top_list->count; i++)
            buffer_printf(&text, " %" PRIu64, top_list_get_candidate_id(top_list, i));
    shard_write_footer(&text);
    report_add_verbatim(self->root, &text);
    return context_finish(&search->context, error);
}
