/* Reports the call tree of one rule as an outline, as a diagram and as data. */
#include "commands/analyses/calls.h"

#include "analysis/explain/call_tree.h"
#include "commands/analyses/outcome.h"

enum {
    DEFAULT_MAX_EXPANDED_CALLS = 100 /* applies if no depth limit is given */
};

const char *calls_format_call(report_item_t *parent, const pdist_program *program,
                              const call_description_t *call)
{
    const char *fixed_names =
        format_variables(parent, program->names, call->fixed.items, call->fixed.count);
    return call->rule_name ? format_string(parent, "R = {%s} in %s", fixed_names, call->rule_name)
           : call->subroutine_id ? format_string(parent, "R = {%s} in subroutine %u", fixed_names,
                                                 call->subroutine_id)
                                 : format_string(parent, "R = {%s}", fixed_names);
}

const char *calls_format_basis(report_item_t *parent, const pdist_program *program,
                               const basis_description_t *basis)
{
    const char *name = format_basis(parent, program, basis->variables.items, basis->variables.count,
                                    basis->input_index);
    return basis->tag_id ? format_string(parent, "%s with tag %u", name, basis->tag_id) : name;
}

void calls_add_call_data(report_item_t *parent, const pdist_program *program,
                         const call_description_t *call)
{
    report_add_variables(parent, "R", NULL, program->names, call->fixed.items, call->fixed.count);
    if (call->rule_name)
        report_add_text(parent, "procedure", NULL, call->rule_name);
    else if (call->subroutine_id)
        report_add_count(parent, "subroutine", NULL, call->subroutine_id);
}

void calls_add_basis_data(report_item_t *parent, const pdist_program *program,
                          const basis_description_t *basis)
{
    report_add_variables(parent, "basis", NULL, program->names, basis->variables.items,
                         basis->variables.count);
    if (basis->tag_id)
        report_add_count(parent, "note", NULL, basis->tag_id);
}

typedef struct {
    size_t next_step;
    size_t end_step;
    size_t indent;
} outline_frame_t;

typedef struct {
    const pdist_program *program;
    call_tree_t tree;
    outline_frame_t *stack; /* for write_outline: one frame per call depth */
    node_id_t *ancestors;   /* for write_diagram: the current node at each level */
} tree_context_t;

static const char *format_numbered_call(report_item_t *parent, const tree_context_t *self,
                                        uint32_t call_index, const char *separator)
{
    const tree_call_t *call = &self->tree.calls.items[call_index];
    return format_string(parent, "call %u: %s%sat %s", call_index + 1,
                         calls_format_call(parent, self->program, &call->call), separator,
                         calls_format_basis(parent, self->program, &call->basis));
}

static const char *format_step(report_item_t *parent, const tree_context_t *self,
                               const tree_step_t *step)
{
    const name_table_t *names = self->program->names;
    switch (step->kind) {
    case TREE_CHOICE:
        return step->chosen_variable == PDIST_NO_VAR
                   ? format_string(parent, "choose outcome %u", step->index + 1)
                   : format_string(parent, "choose %s",
                                   format_variables(parent, names, &step->chosen_variable, 1));
    case TREE_OUTCOME:
        return format_string(parent, "if it returns %s",
                             calls_format_basis(parent, self->program, &step->basis));
    case TREE_RETURN:
        return format_string(parent, "return %s",
                             calls_format_basis(parent, self->program, &step->basis));
    case TREE_PIVOT:
        return format_string(parent, "pivot %s", format_sequence(parent, names, &step->pivot, 1));
    case TREE_CALL:
        return format_string(parent, "call %u", step->index + 1);
    case TREE_TAIL_RETURN:
        return "return its result";
    default:
        return "repeat this call";
    }
}

/* Adds the outline line of `step`. Returns the call to expand below it, or NULL. */
static const tree_call_t *add_step_line(report_item_t *outline, const tree_context_t *self,
                                        const tree_step_t *step, size_t indent)
{
    const tree_call_t *call = step->kind == TREE_CALL ? &self->tree.calls.items[step->index] : NULL;
    const bool should_expand = call && call->step_count && step->is_first_use;
    const char *text = call ? format_numbered_call(outline, self, step->index, " ")
                            : format_step(outline, self, step);
    if (call && !should_expand)
        text =
            format_join_strings(outline, text, " ", call->step_count ? "(shown elsewhere)" : "...");
    if (tree_step_is_branch(step))
        text = format_join_strings(outline, text, ", with probability ",
                                   format_fraction(outline, step->probability));
    report_add_line(outline, indent, text);
    return should_expand ? call : NULL;
}

static void write_outline(report_item_t *outline, const void *user_data)
{
    const tree_context_t *self = user_data;
    report_add_line(outline, 0, format_numbered_call(outline, self, 0, " "));
    self->stack[0] = (outline_frame_t){0, self->tree.calls.items->step_count, 1};
    for (size_t stack_size = 1; stack_size > 0 && report_needs_rows(outline);) {
        outline_frame_t *frame = &self->stack[stack_size - 1];
        if (frame->next_step == frame->end_step) {
            stack_size--;
            continue;
        }
        const tree_step_t *step = &self->tree.steps.items[frame->next_step++];
        const size_t indent = frame->indent + step->level;
        const tree_call_t *callee = add_step_line(outline, self, step, indent);
        if (callee)
            self->stack[stack_size++] = (outline_frame_t){
                callee->first_step, callee->first_step + callee->step_count, indent + 1};
    }
}

/* Draws `node` with the steps from `first` up to the next branching step. Returns that step, or
 * `end`. Node c<N> is call N, and node s<N> is the branch that starts with step N. */
static const tree_step_t *draw_node(report_item_t *diagram, const tree_context_t *self,
                                    node_id_t node, const tree_step_t *first,
                                    const tree_step_t *end)
{
    const tree_step_t *branch = first;
    for (; branch < end && !tree_step_is_branch(branch); branch++)
        if (branch->kind == TREE_CALL)
            report_add_diagram_element(
                diagram, (diagram_element_t){node, {'c', branch->index + 1}, .style = STYLE_LINK},
                NULL);
    const bool is_call = node.prefix == 'c';
    const char *text =
        is_call ? format_numbered_call(diagram, self, (uint32_t)node.number - 1, "\n") : "";
    for (const tree_step_t *step = first; step < branch; step++)
        text = format_join_strings(diagram, text, "\n", format_step(diagram, self, step));
    const diagram_style_t style =
        is_call ? (first < end ? STYLE_FILLED : STYLE_DASHED) : (*text ? STYLE_BOX : STYLE_POINT);
    report_add_diagram_element(diagram, (diagram_element_t){node, .style = style}, text);
    return branch;
}

static void write_diagram(report_item_t *diagram, const void *user_data)
{
    const tree_context_t *self = user_data;
    const tree_step_t *steps = self->tree.steps.items;
    for (size_t call_index = 0; call_index < self->tree.calls.count; call_index++) {
        const tree_call_t *call = &self->tree.calls.items[call_index];
        const tree_step_t *end = steps + call->first_step + call->step_count;
        self->ancestors[0] = (node_id_t){'c', call_index + 1};
        const tree_step_t *step =
            draw_node(diagram, self, self->ancestors[0], steps + call->first_step, end);
        while (step < end) {
            const node_id_t branch = {'s', (size_t)(step - steps)};
            self->ancestors[step->level + 1] = branch;
            report_add_diagram_element(
                diagram, (diagram_element_t){self->ancestors[step->level], .head = branch},
                format_join_strings(diagram, format_step(diagram, self, step), "\n",
                                    format_exact_rational(diagram, step->probability)));
            step = draw_node(diagram, self, branch, step + 1, end);
        }
    }
}

static void add_step_data(report_item_t *parent, const pdist_program *program,
                          const tree_step_t *step)
{
    static const char *const step_kind_names[] = {"choice", "outcome", "pivot", "call",
                                                  "return", "pass-on", "repeat"};
    report_add_text(parent, "step", NULL, step_kind_names[step->kind]);
    report_add_count(parent, "level", NULL, step->level);
    if (step->kind == TREE_CHOICE && step->chosen_variable != PDIST_NO_VAR)
        report_add_name(parent, "variable", names_get_name(program->names, step->chosen_variable));
    if (step->kind == TREE_OUTCOME || step->kind == TREE_RETURN)
        calls_add_basis_data(parent, program, &step->basis);
    if (step->kind == TREE_PIVOT)
        report_add_pivot(parent, "pivot", NULL, program->names, step->pivot);
    if (step->kind == TREE_CALL)
        report_add_count(parent, "call", NULL, step->index + 1);
    if (tree_step_is_branch(step))
        report_add_rational(parent, "probability", NULL, step->probability);
}

static void write_calls(report_item_t *table, const void *user_data)
{
    const tree_context_t *self = user_data;
    for (size_t call_index = 0; call_index < self->tree.calls.count; call_index++) {
        const tree_call_t *call = &self->tree.calls.items[call_index];
        report_item_t *row = report_add_row(table);
        report_add_count(row, "call", NULL, call_index + 1);
        report_add_count(row, "depth", NULL, call->depth);
        calls_add_call_data(row, self->program, &call->call);
        calls_add_basis_data(row, self->program, &call->basis);
        report_item_t *steps =
            report_add_item(row, call->step_count ? ITEM_LIST : ITEM_NONE, "steps", NULL);
        for (size_t i = call->first_step; i < call->first_step + call->step_count; i++)
            add_step_data(report_add_row(steps), self->program, &self->tree.steps.items[i]);
    }
}

static void add_tree(const analysis_task_t *task, tree_context_t *self, bool has_depth_limit)
{
    report_item_t *root = task->root;
    const call_tree_t *tree = &self->tree;
    const bool is_truncated = tree->expanded_count < tree->calls.count;
    size_t level_count = 1;
    for (size_t i = 0; i < tree->steps.count; i++)
        level_count =
            tree->steps.items[i].level < level_count ? level_count : tree->steps.items[i].level + 1;
    self->program = task->program;
    self->ancestors = report_allocate_array(root, level_count + 1, sizeof *self->ancestors);
    self->stack = report_allocate_array(root, tree->depth, sizeof *self->stack);
    outcome_add_warnings(task);
    if (is_truncated && !has_depth_limit)
        report_add_warning(
            root, WARNING_OMITTED,
            "calls below depth %u are not expanded; increase %s, or set it to 0 for all calls",
            tree->depth, REPORT_OPTION(root, "depth", NULL));
    report_restrict_views(VIEW_DOCUMENT, report_add_outline(root, write_outline, self));
    report_add_diagram(
        root,
        format_string(
            root,
            "Rounded box: a call, drawn once%s. Square box: its steps after a choice, in order.",
            is_truncated ? ", and dashed if it is not expanded" : ""),
        write_diagram, self);
    rule_add_data(root, task->configs);
    outcome_add_data(task);
    report_add_table(root, "calls", NULL, write_calls, self);
}

static void clear_tree_context(void *resource)
{
    call_tree_clear(&((tree_context_t *)resource)->tree);
}

bool calls_build_tree_report(report_t *report, const analysis_settings_t *settings,
                             uint32_t max_depth, pdist_error *error)
{
    const tree_limits_t bounds = {
        max_depth ? max_depth : UINT32_MAX,
        max_depth || settings->common.view == VIEW_DATA ? SIZE_MAX : DEFAULT_MAX_EXPANDED_CALLS};
    analysis_task_t *task = task_create(report, settings, error);
    tree_context_t *self =
        task ? report_attach_resource(report, sizeof *self, clear_tree_context, error) : NULL;
    if (!self || !call_tree_compute(&self->tree, task->analyses[0], bounds, error))
        return false;
    task->results[0] = self->tree.result;
    if (!outcome_has_statistics(task))
        return outcome_report_missing_statistics(task);
    if (pdist_result_can_cycle(self->tree.result))
        return FAIL(error, PDIST_ERROR_INFINITE,
                    "cannot build the call tree: runs can cycle; use %s for a single run",
                    REPORT_COMMAND(&report->root, "run", "trace", ""));
    add_tree(task, self, max_depth != 0);
    return true;
}
