#include "commands/search_report.h"

#include "commands/program_file.h"
#include "report/format.h"

#include <inttypes.h>

static uint64_t count_tried_candidates(const search_context_t *self)
{
    const search_t *search = &self->search;
    return search->plan.use_cubes ? search->cubes.total_count << search->plan.column_count
           : self->best_program && search->plan.goal == GOAL_DIFFER
               ? top_list_get_candidate_id(search->top_lists, 0) + 1
               : search->plan.candidate_count;
}

static mpq_srcptr get_max_score(const search_context_t *self, size_t rule_index)
{
    return self->search.top_lists[1 + rule_index].scores[0];
}

static void add_comment_value(buffer_t *out, const char *label_prefix, const char *label,
                              mpq_srcptr value)
{
    buffer_printf(out, "%s%s: ", label_prefix, label);
    format_append_rational(out, value);
    buffer_add_char(out, '\n');
}

static void describe_cubes(buffer_t *out, const search_context_t *self)
{
    const search_t *search = &self->search;
    buffer_printf(out,
                  "Exhaustive: %" PRIu64 " acyclic %sorientations (%" PRIu64
                  " up to symmetry), %" PRIu64 " with a start.\n",
                  search->cubes.total_count, search->plan.only_holt_klee ? "Holt-Klee " : "",
                  search->cubes.class_count, count_tried_candidates(self));
    for (size_t k = 0; k < search->plan.rule_count; k++) {
        buffer_printf(out, "The largest %s of %s is ",
                      search->plan.goal == GOAL_MAX ? "max" : "mean", self->labels[k]);
        format_append_rational(out, get_max_score(self, k));
        buffer_add_text(out, ".\n");
    }
}

static void describe_best_program(buffer_t *out, const search_context_t *self)
{
    const search_plan_t *plan = &self->search.plan;
    if (plan->goal == GOAL_DIFFER)
        buffer_printf(out, "%s and %s differ on this program.\n", self->labels[0], self->labels[1]);
    else
        buffer_printf(out, "This program has the largest %s%s.\n",
                      plan->rule_count == 1 ? SEARCH_GOAL_NAMES[plan->goal] : "gap",
                      plan->use_cubes ? "" : " that was found; a larger one may exist");
    if (plan->goal == GOAL_MAX)
        buffer_printf(out, "max of %s: %" PRIu64 "\n", self->labels[0], self->max_run_length);
    for (size_t k = 0; k < plan->rule_count; k++)
        add_comment_value(out, "mean of ", self->labels[k], self->means[k]);
    if (self->bound_name)
        add_comment_value(out, "bound for the size searched, ", self->bound_name, self->bound);
}

/* Returns the comment header of the output file. */
static const char *describe_search(const search_context_t *self)
{
    const search_plan_t *plan = &self->search.plan;
    buffer_t *out = format_begin_string(self->root);
    buffer_printf(out, "pdist search %s\n", self->options);
    if (plan->counted_event != PDIST_EVENT_PIVOT)
        buffer_printf(out, "All values count %s.\n", UNIT_NAMES[plan->counted_event]);
    if (plan->use_cubes)
        describe_cubes(out, self);
    else if (plan->use_annealing)
        buffer_printf(out,
                      "Annealing runs: %" PRIu64
                      ". Only bounded, nondegenerate programs are accepted.\n",
                      plan->candidate_count);
    else
        buffer_printf(
            out, "Random candidates tried: %" PRIu64 ". %s\n", count_tried_candidates(self),
            plan->accept_any_program ? "All programs are accepted."
                                     : "Only bounded, nondegenerate programs are accepted.");
    if (self->best_program)
        describe_best_program(out, self);
    else if (!plan->use_cubes)
        buffer_add_text(out, "No candidate satisfies the goal. The search was not exhaustive.\n");
    else if (plan->goal == GOAL_DIFFER)
        buffer_printf(out,
                      "No candidate satisfies the goal: %s and %s agree on every orientation.\n",
                      self->labels[0], self->labels[1]);
    else
        buffer_printf(out, "No candidate satisfies the goal: no orientation has %s.\n",
                      plan->rule_count == 1 ? "a run with a counted event" : "a positive gap");
    return format_end_string(self->root);
}

static void add_search_data(const search_context_t *self)
{
    report_item_t *root = self->root;
    const search_t *search = &self->search;
    const bool is_max = search->plan.goal == GOAL_MAX;
    report_add_text(root, "settings", NULL, self->options);
    report_add_text(root, "count", NULL, UNIT_NAMES[search->plan.counted_event]);
    report_add_bool(root, "found", NULL, self->best_program != NULL);
    report_add_bool(root, "exhaustive", NULL, search->plan.use_cubes);
    report_add_count(root, "tried", NULL, count_tried_candidates(self));
    if (search->plan.use_cubes) {
        report_add_bool(root, "holt_klee", NULL, search->plan.only_holt_klee);
        report_add_count(root, "orientations", NULL, search->cubes.total_count);
        report_add_count(root, "up_to_symmetry", NULL, search->cubes.class_count);
    }
    report_item_t *rules = report_add_list(root, "rules");
    for (size_t k = 0; k < search->plan.rule_count; k++) {
        report_item_t *rule_row = report_add_row(rules);
        report_add_text(rule_row, "rule", NULL, self->labels[k]);
        report_add_rational(rule_row, "mean", NULL, self->best_program ? self->means[k] : NULL);
        report_add_rational(rule_row, "largest_mean", NULL,
                            search->plan.use_cubes && !is_max ? get_max_score(self, k) : NULL);
        if (is_max)
            report_keep_value_if(self->best_program,
                                 report_add_count(rule_row, "max", NULL, self->max_run_length));
    }
    report_add_rational(root, "bound", NULL, self->bound_name ? self->bound : NULL);
    program_file_add_data(root, search->plan.use_cubes ? FILE_USO : FILE_DIC, self->best_program);
}

void search_report_add_result(const search_context_t *self, file_format_t format)
{
    program_file_add_document(self->root, format, describe_search(self), self->best_program);
    add_search_data(self);
}
