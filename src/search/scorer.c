#include "search/scorer.h"

#include "analysis/compare/comparison.h"
#include "analysis/mean/mean.h"
#include "analysis/mean/stats.h"
#include "search/anneal.h"
#include "search/families/programs.h"

#include <stdlib.h>

void scorer_init(scorer_t *scorer, const search_t *search)
{
    scorer->search = search;
    scorer->program = (pdist_program){.names = search->names};
    context_init(&scorer->context, search->context.budget);
    mpq_inits(scorer->statistics[0], scorer->statistics[1], scorer->score, NULL);
}

void scorer_clear(scorer_t *scorer)
{
    dictionary_free(scorer->program.dictionary);
    free(scorer->program.cube);
    mpq_clears(scorer->statistics[0], scorer->statistics[1], scorer->score, NULL);
}

static bool load_generated_candidate(scorer_t *scorer, uint64_t candidate_id)
{
    const search_plan_t *plan = &scorer->search->plan;
    pdist_program *program = &scorer->program;
    if (!program->dictionary && !plan->use_cubes)
        program->dictionary =
            dictionary_new(plan->row_count, plan->column_count, &scorer->context.error);
    if (!program->cube && plan->use_cubes)
        program->cube = cube_new(plan->column_count, &scorer->context.error);
    random_state_t random = random_create_stream(plan->seed, candidate_id);
    if (program->dictionary)
        family_fill_random_entries(program->dictionary, plan->entry_range, &random);
    if (program->cube) {
        cube_orientations_unpack(
            program->cube, scorer->search->cubes.packed.items[candidate_id >> plan->column_count]);
        program->cube->start = (uint32_t)candidate_id & ((1U << plan->column_count) - 1);
    }
    return context_poll(&scorer->context, 64);
}

static bool load_annealed_candidate(scorer_t *scorer, uint64_t candidate_id)
{
    const search_plan_t *plan = &scorer->search->plan;
    const annealing_plan_t annealing_plan = {plan->rules[0], plan->row_count, plan->column_count,
                                             plan->column_count,
                                             .step_count = ANNEALING_STEP_COUNT};
    random_state_t random = random_create_stream(plan->seed, candidate_id);
    dictionary_free(scorer->program.dictionary);
    scorer->program.dictionary = anneal_program(&annealing_plan, &random, &scorer->context);
    return scorer->program.dictionary != NULL;
}

bool scorer_load_candidate(scorer_t *scorer, uint64_t candidate_id)
{
    return (scorer->search->plan.use_annealing ? load_annealed_candidate
                                               : load_generated_candidate)(scorer, candidate_id);
}

bool scorer_load_placeholder(scorer_t *scorer)
{
    return load_generated_candidate(scorer, 0);
}

static pdist_analysis create_analysis(const scorer_t *scorer, rule_config_t choice)
{
    return (pdist_analysis){.program = &scorer->program,
                            .rule_config = choice,
                            .counted_event = scorer->search->plan.counted_event,
                            .thread_count = 1,
                            .shared_budget = scorer->context.budget};
}

static bool follows_primal_path(const rule_config_t *choice)
{
    return !choice->is_dual &&
           !(choice->rule->flags & (PDIST_RULE_ANY_BASIS | PDIST_RULE_REVISITS));
}

static bool accepts_all_programs(const scorer_t *scorer)
{
    return scorer->search->plan.accept_any_program || scorer->search->plan.use_cubes;
}

/* Returns whether a basis visited so far has an unbounded column or a tie that excludes the
 * candidate. This rejects most candidates early. */
static bool is_excluded(const scorer_t *scorer, const graph_t *graph)
{
    for (uint32_t vertex = 0; !accepts_all_programs(scorer) && vertex < graph->vertices.count;
         vertex++) {
        const graph_vertex_t *v = graph_get_vertex(graph, vertex);
        if (v->unbounded)
            return true;
        for (uint32_t k = set_get_size(graph_make_set(graph, v->improving)); k-- > 0;)
            if (edge_is_tied(&v->edges[k]))
                return true;
    }
    return false;
}

static bool compute_statistic(mpq_t *statistic, const scorer_t *scorer, workspace_t *workspace)
{
    if (scorer->search->plan.goal != GOAL_MAX)
        return mean_compute_from_starts(statistic, 1, workspace);
    extremes_t range;
    if (!stats_compute_range(&range, workspace))
        return false;
    mpq_set_ui(*statistic, range.max_events, 1);
    return range.max_events != EVENT_COUNT_OVERFLOW ||
           FAIL(&workspace->context.error, PDIST_ERROR_INFINITE,
                "rule %s has unbounded run length on some candidates; use the goal 'mean'",
                workspace->analysis.rule_config.rule->name);
}

/* Computes `statistic` for the rule `choice` in a separate workspace. Returns false without an
 * error if the rule has no start on the candidate. */
static bool compute_statistic_in_new_workspace(mpq_t *statistic, scorer_t *scorer,
                                               rule_config_t choice)
{
    const pdist_analysis analysis = create_analysis(scorer, choice);
    workspace_t workspace;
    bool ok =
        workspace_open(&workspace, &analysis) && compute_statistic(statistic, scorer, &workspace);
    return workspace_close(&workspace, &scorer->context.error) && ok;
}

/* Computes `scorer->statistics` for each rule. Primal simplex rules share the graph in
 * `workspace`. */
static bool compute_statistics(scorer_t *scorer, workspace_t *workspace)
{
    const search_plan_t *plan = &scorer->search->plan;
    for (size_t k = 0; k < plan->rule_count; k++) {
        if (follows_primal_path(&plan->rules[k]))
            workspace->analysis.rule_config = plan->rules[k];
        if (!(follows_primal_path(&plan->rules[k])
                  ? compute_statistic(&scorer->statistics[k], scorer, workspace)
                  : compute_statistic_in_new_workspace(&scorer->statistics[k], scorer,
                                                       plan->rules[k])))
            return false;
    }
    return true;
}

/* Returns whether no basis on the path from the start has two improving columns. All simplex rules
 * then agree, as they do on half of the small candidates. */
static bool has_unique_path(graph_t *graph)
{
    for (uint32_t vertex = 0; vertex != NO_VERTEX;) {
        const graph_vertex_t *v = graph_get_vertex(graph, vertex);
        if (set_get_size(graph_make_set(graph, v->improving)) > 1)
            return false;
        vertex =
            v->improving == v->unbounded ? NO_VERTEX : graph_follow_edge(graph, vertex, v->edges);
    }
    return true;
}

/* Returns whether the fingerprints of the two rules differ. One different residue proves that the
 * distributions differ. */
static bool are_fingerprints_different(const scorer_t *scorer, workspace_t *workspace)
{
    fingerprint_t fingerprints[2] = {{{0}, 0}, {{0}, 0}};
    fingerprint_measure_t measure;
    fingerprint_init(&measure, &workspace->graph.arena, &scorer->search->fingerprint_key,
                     &workspace->graph);
    for (size_t k = 0; k < 2; k++) {
        workspace->analysis.rule_config = scorer->search->plan.rules[k];
        const weight_t *weight = workspace_run_pass(workspace, &measure.base, NULL);
        if (!weight || is_excluded(scorer, &workspace->graph))
            return false;
        fingerprints[k] = *(const fingerprint_t *)weight;
    }
    return !fingerprint_is_equal(&fingerprints[0], &fingerprints[1]);
}

/* Returns whether the distributions of the two rules differ. For cubes they are enumerated, because
 * a statement about all cubes must be exact. */
static bool are_rules_different(scorer_t *scorer, workspace_t *workspace)
{
    const search_plan_t *plan = &scorer->search->plan;
    if (!plan->use_cubes && follows_primal_path(&plan->rules[0]) &&
        follows_primal_path(&plan->rules[1]))
        return !has_unique_path(&workspace->graph) && are_fingerprints_different(scorer, workspace);
    const pdist_analysis analyses[] = {create_analysis(scorer, plan->rules[0]),
                                       create_analysis(scorer, plan->rules[1])};
    comparison_plan_t comparison_plan =
        comparison_make_plan((pdist_compare_options){.verdict_only = true});
    comparison_plan.skips_fast_paths = true;
    pdist_comparison *result;
    bool are_different =
        comparison_compute(&result, (const pdist_analysis *const[]){analyses, analyses + 1}, 2,
                           comparison_plan, &scorer->context.error) &&
        pdist_comparison_verdict(result) == PDIST_DIFFERENT;
    pdist_comparison_free(result);
    return are_different;
}

static bool satisfies_goal(scorer_t *scorer, workspace_t *workspace)
{
    const search_plan_t *plan = &scorer->search->plan;
    if ((plan->goal != GOAL_DIFFER || plan->use_cubes) && !compute_statistics(scorer, workspace))
        return false;
    if (plan->goal == GOAL_DIFFER) {
        mpq_set_ui(scorer->score, 1, 1);
        return (plan->use_cubes && !mpq_equal(scorer->statistics[0], scorer->statistics[1])) ||
               are_rules_different(scorer, workspace);
    }
    mpq_set(scorer->score, scorer->statistics[0]);
    if (plan->rule_count == 2)
        mpq_sub(scorer->score, scorer->score, scorer->statistics[1]);
    if (plan->goal == GOAL_SECOND_SLOWER || (plan->goal == GOAL_GAP && mpq_sgn(scorer->score) < 0))
        mpq_neg(scorer->score, scorer->score);
    return mpq_sgn(scorer->score) > 0;
}

/* Completes `graph` and checks it. The start is nondegenerate, so a degenerate vertex appears as a
 * tie on an edge into it. */
static bool is_bounded_and_nondegenerate(const scorer_t *scorer, graph_t *graph)
{
    bool has_tie;
    return !is_excluded(scorer, graph) && graph_enumerate_bases(graph, &has_tie) && !has_tie &&
           !is_excluded(scorer, graph);
}

/* Completing the graph costs more than running the rules, so it is the last check. */
bool scorer_evaluate_candidate(scorer_t *scorer, mpq_srcptr min_score)
{
    const pdist_analysis any_simplex_rule =
        create_analysis(scorer, (rule_config_t){.rule = pdist_rule_find("msw")});
    workspace_t workspace;
    bool is_accepted =
        workspace_open(&workspace, &any_simplex_rule) && !is_excluded(scorer, &workspace.graph) &&
        satisfies_goal(scorer, &workspace) &&
        (!min_score || mpq_cmp(scorer->score, min_score) >= 0) &&
        (accepts_all_programs(scorer) || is_bounded_and_nondegenerate(scorer, &workspace.graph));
    return workspace_close(&workspace, &scorer->context.error) && is_accepted;
}
