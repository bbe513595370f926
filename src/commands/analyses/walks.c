#include "commands/analyses/walks.h"

#include "commands/analyses/drawing.h"
#include "report/equations.h"

enum {
    MAX_DRAWN_ROWS = 30,
    MAX_WALKS = 100,
    MAX_WALK_LENGTH = 200
};

typedef struct {
    const analysis_task_t *task;
    arrow_source_t arrow_source;
    context_t context;
    polytope_drawing_t *drawing;
    size_t walk_count;
    size_t omitted_count;
} walk_context_t;

/* Adds the improving rays of the unbounded `dictionary` to `path`. Returns their variables. */
static const char *add_rays(walk_context_t *self, polytope_path_t *path,
                            const dictionary_t *dictionary, const equations_t *equations)
{
    const char *names = "";
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        const uint32_t end = equations_is_improving(equations, j)
                                 ? drawing_add_ray(self->drawing, dictionary, j)
                                 : UINT32_MAX;
        if (end == UINT32_MAX)
            continue;
        path->ray_ends[path->ray_count++] = end;
        names = format_join_strings(self->task->root, names, " or ", equations->columns[j].name);
    }
    return names;
}

/* Returns a sentence with the status of the last `dictionary` of `path`, which is feasible. Adds
 * its rays to `path`. */
static const char *describe_status(walk_context_t *self, polytope_path_t *path,
                                   const dictionary_t *dictionary, const equations_t *equations,
                                   bool is_dual)
{
    report_item_t *root = self->task->root;
    const pdist_status status = dictionary_get_status(dictionary);
    const bool is_contracted = self->task->settings->contracted_count > 0;
    const char *subject = is_contracted ? "the contracted program" : "the program";
    if (status == PDIST_OPTIMAL)
        return format_string(root, " No column improves: this point is optimal%s.",
                             is_contracted ? " for the contracted program" : "");
    if (status != PDIST_UNBOUNDED)
        return " It is not terminal.";
    if (is_dual)
        return format_string(root, " The dual is unbounded: %s is infeasible.", subject);
    const char *names = add_rays(self, path, dictionary, equations);
    return format_string(root, " No row bounds %s: %s is unbounded along %s marked ray.", names,
                         subject, path->ray_count > 1 ? "each" : "the");
}

/* Returns the caption of step `index` of `steps`, without the status. Requires the point indices of
 * the adjacent steps. */
static const char *describe_step(const walk_context_t *self, const polytope_step_t *steps,
                                 size_t index, const report_item_t *sequence, bool is_dual)
{
    report_item_t *root = self->task->root;
    const uint32_t point_index = steps[index].point_index;
    const char *text =
        format_string(root, "The %sdictionary after %zu of %zu pivot%s.", is_dual ? "dual " : "",
                      index, sequence->count, sequence->count == 1 ? "" : "s");
    if (index > 0 && steps[index - 1].point_index == point_index)
        text =
            format_string(root, "%s %s was a degenerate pivot: the point did not move.", text,
                          format_sequence(root, self->task->names, &sequence->steps[index - 1], 1));
    if (index < sequence->count)
        text = format_string(root, "%s The next is %s%s.", text,
                             format_sequence(root, self->task->names, &sequence->steps[index], 1),
                             steps[index + 1].point_index == point_index ? ", a degenerate pivot"
                                                                         : "");
    return text;
}

/* Sets the steps of `path` to the points and dictionaries along `sequence`, pivoting `dictionary`
 * in place. Pivots use the primal naming even if `is_dual`. Returns false if out of memory. */
static bool compute_steps(walk_context_t *self, polytope_path_t *path, dictionary_t *dictionary,
                          bool is_dual, const report_item_t *sequence)
{
    report_item_t *root = self->task->root;
    path->step_count = sequence->count + 1;
    polytope_step_t *steps = report_allocate_array(root, path->step_count, sizeof *steps);
    path->steps = steps;
    if (!steps)
        return false;
    steps->point_index = drawing_add_basis_point(self->drawing, dictionary, is_dual);
    for (size_t i = 0; i < path->step_count; i++) {
        equations_t *equations = equations_create(root, dictionary, self->task->program, is_dual);
        if (!equations)
            return false;
        const char *status = "";
        if (i < sequence->count) {
            const pdist_step primal = sequence->steps[i],
                             pivot =
                                 is_dual ? (pdist_step){primal.entering, primal.leaving} : primal;
            equations_mark_pivot(root, equations, dictionary, pivot);
            dictionary_pivot(dictionary, dictionary_find_row(dictionary, pivot.leaving),
                             dictionary_find_column(dictionary, pivot.entering));
            steps[i + 1].point_index = drawing_add_basis_point(self->drawing, dictionary, is_dual);
        } else {
            status = describe_status(self, path, dictionary, equations, is_dual);
        }
        steps[i].equations = equations;
        steps[i].caption =
            format_string(root, "%s%s", describe_step(self, steps, i, sequence, is_dual), status);
    }
    return true;
}

static void add_run_arrows(walk_context_t *self, const polytope_path_t *path,
                           const report_item_t *sequence)
{
    drawing_set_start_point(self->drawing, path->steps->point_index);
    for (size_t i = 0; i < sequence->count; i++)
        drawing_add_pivot(self->drawing, path->steps[i].point_index, path->steps[i + 1].point_index,
                          sequence->steps[i]);
}

/* Adds the walk of `sequence` from the start of the first simplex rule in `is_possible`, which is
 * indexed by rule. Otherwise counts it as omitted, because `sequence` does not record where another
 * rule returns to an earlier basis. */
static void add_walk(walk_context_t *self, const bool *is_possible, const report_item_t *sequence)
{
    const analysis_task_t *task = self->task;
    const pdist_analysis *analysis = NULL;
    for (size_t k = 0; !analysis && k < task->rule_count; k++)
        if (is_possible[k] && analysis_has_contiguous_runs(task->analyses[k]))
            analysis = task->analyses[k];
    if (!analysis || self->walk_count == MAX_WALKS || sequence->count > MAX_WALK_LENGTH) {
        self->omitted_count++;
        return;
    }
    start_point_t start;
    dictionary_t *dictionary = start_find(&start, analysis, &self->context)
                                   ? dictionary_copy(start.dictionary, &self->context.error)
                                   : NULL;
    polytope_path_t path = {
        .name = format_sequence(task->root, task->names, sequence->steps, sequence->count)};
    if (dictionary &&
        compute_steps(self, &path, dictionary, analysis->rule_config.is_dual, sequence)) {
        if (self->arrow_source == ARROWS_OF_RUN)
            add_run_arrows(self, &path, sequence);
        for (size_t k = 0; k < task->rule_count; k++)
            path.is_in_panel[k] = is_possible[k] && drawing_get_start_point(self->drawing, k) ==
                                                        path.steps->point_index;
        drawing_add_path(self->drawing, path);
    }
    self->walk_count++;
    dictionary_free(dictionary);
    start_clear(&start);
}

/* Returns the probability cell of rule `rule_index` in a row of a sequence table, or NULL. */
static const report_item_t *find_probability_cell(const report_item_t *row, size_t rule_index)
{
    const report_item_t *list = report_find_item(row, "probabilities");
    const report_item_t *cell = list ? list->first_child : row->first_child->next;
    while (cell && rule_index--)
        cell = cell->next;
    return cell && cell->kind == ITEM_RATIONAL ? cell : NULL;
}

/* Adds the walk for the sequence in `row`, if a rule gives it a positive probability. */
static bool add_walk_for_row(const report_item_t *row, void *user_data)
{
    walk_context_t *self = user_data;
    if (!row->first_child || row->first_child->kind != ITEM_SEQUENCE)
        return true;
    bool is_possible[MAX_PANELS] = {0}, has_rule = false;
    for (size_t k = 0; k < self->task->rule_count; k++) {
        const report_item_t *probability = find_probability_cell(row, k);
        is_possible[k] = probability && mpq_sgn(probability->number) > 0;
        has_rule |= is_possible[k];
    }
    if (has_rule)
        add_walk(self, is_possible, row->first_child);
    return !context_has_error(&self->context);
}

static void add_flows(walk_context_t *self)
{
    const analysis_task_t *task = self->task;
    flow_graph_t flows;
    bool ok = flows_compute(&flows, task->analyses, task->rule_count, FLOWS_WITH_POINTS,
                            &self->context.error);
    for (size_t k = 0; ok && k < task->rule_count; k++)
        ok = pdist_result_outcome(flows.results[k]) == PDIST_FINISHED ||
             pdist_result_outcome(flows.results[k]) == PDIST_NO_START ||
             result_set_no_list_error(flows.results[k], &self->context.error);
    if (ok)
        drawing_add_flows(self->drawing, &flows, NULL);
    flows_clear(&flows);
}

/* Returns the reason why the program is not drawn, as a clause, or NULL. */
static const char *get_unsupported_reason(const analysis_task_t *task)
{
    const char *reason = drawing_get_unsupported_reason(task);
    const uint32_t row_count = program_get_size(task->program).row_count;
    if (reason || row_count <= MAX_DRAWN_ROWS)
        return reason;
    return format_string(task->root, "the program has %u rows, expected at most %d; use %s",
                         row_count, MAX_DRAWN_ROWS,
                         REPORT_COMMAND(task->root, "graph", NULL, NULL));
}

void walks_add_polytope(const analysis_task_t *task, arrow_source_t arrow_source)
{
    report_item_t *root = task->root;
    const char *reason = get_unsupported_reason(task);
    if (reason && task->settings->angles)
        report_add_warning(root, WARNING_OMITTED, "the polytope is omitted: %s", reason);
    if (reason || !(task->view & (VIEW_DOCUMENT | VIEW_DATA)))
        return;
    if (!task->settings->common.supports_polytope) {
        report_restrict_views(0, report_add_bool(root, "omits_polytope", NULL, true));
        return;
    }
    /* the drawing keeps a pointer to `context` */
    walk_context_t *self = report_allocate_array(root, 1, sizeof *self);
    if (!self)
        return;
    *self = (walk_context_t){.task = task, .arrow_source = arrow_source};
    context_init(&self->context, task->settings->common.budget);
    self->drawing = drawing_create(task, &self->context);
    if (self->drawing && arrow_source == ARROWS_OF_RULES)
        add_flows(self);
    for (const report_item_t *item = root->first_child; item && !context_has_error(&self->context);
         item = item->next) {
        if (item->kind == ITEM_TABLE && item->label && item->views & VIEW_DOCUMENT)
            report_visit_rows(item, VIEW_DOCUMENT, add_walk_for_row, self, &self->context.error);
        if (item->kind == ITEM_SEQUENCE && item->label && arrow_source == ARROWS_OF_RUN)
            add_walk(self, (bool[MAX_PANELS]){true}, item);
    }
    const char *arrow_caption = arrow_source == ARROWS_OF_RULES ? PROBABILITY_ARROW_CAPTION
                                : self->omitted_count           ? "The run is not drawn."
                                                      : "The arrows are the pivots of the run.";
    report_item_t *graphic =
        self->drawing ? drawing_add_to_report(self->drawing, arrow_caption, false) : NULL;
    if (graphic)
        report_restrict_views(VIEW_DOCUMENT, graphic);
    if (context_has_error(&self->context))
        report_restrict_views(ALL_VIEWS & ~VIEW_WARNINGS,
                              report_add_warning(root, WARNING_OMITTED,
                                                 "the polytope is omitted: %s",
                                                 self->context.error.message));
    else if (graphic && self->omitted_count)
        report_set_warning_inline(
            VIEW_DOCUMENT,
            report_add_warning(root, WARNING_OMITTED,
                               "the drawing shows only sequences of simplex rules, at most %d with "
                               "at most %d pivots each; omitted sequences: %zu",
                               MAX_WALKS, MAX_WALK_LENGTH, self->omitted_count));
}
