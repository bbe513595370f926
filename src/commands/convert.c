#include "commands/convert.h"

#include "commands/program_file.h"
#include "io/scan/number.h"
#include "lp/pivoting.h"
#include "polytope/minors.h"
#include "polytope/skeleton.h"
#include "report/equations.h"
#include "report/format.h"

#include <stdlib.h>

enum {
    MAX_PREVIEW_ROWS = 30,
    MAX_PREVIEW_COLUMNS = 20
};

typedef struct {
    report_item_t *root;
    const pdist_program *program;
    file_format_t target_format;
    bool skip_phase_one;
    report_view_t view;
    context_t context;
} convert_context_t;

static void warn_renamed_variables(const convert_context_t *self)
{
    report_add_warning(self->root, WARNING_INPUT,
                       "the .%s format cannot store these variable names; a comment in the file "
                       "lists the replacements",
                       FILE_FORMAT_NAMES[self->target_format]);
}

static void add_equations(convert_context_t *self, const pdist_program *program,
                          const char *comment)
{
    dictionary_t *dictionary = dictionary_copy(program->dictionary, &self->context.error);
    if (*comment)
        report_add_message_to_views(VIEW_LATEX, self->root, "%s", comment);
    if (dictionary)
        equations_add_to_outline(report_add_outline(self->root, NULL, NULL),
                                 equations_create(self->root, dictionary, program, false));
    dictionary_free(dictionary);
}

static void add_dictionary(convert_context_t *self, const pdist_program *program,
                           bool is_after_phase_one)
{
    report_item_t *root = self->root;
    const uint32_t infeasible_row = dictionary_find_inconsistent_row(program->dictionary);
    const char *comment =
        is_after_phase_one ? "This is the feasible basis that the first phase finds." : "";
    if (infeasible_row) {
        const char *row_name =
            names_get_name(program->names, program->dictionary->basis[infeasible_row]);
        comment =
            format_string(root, "The program is infeasible: row %s is a certificate.", row_name);
        report_add_warning(root, WARNING_STATUS,
                           "the program is infeasible: row %s is a certificate", row_name);
    }
    if (program->reduction && program->reduction->model->is_minimization)
        comment = format_join_strings(
            root, comment, "\n",
            "The input is a minimization problem, so this objective is negated.");
    if (self->view == VIEW_LATEX) {
        add_equations(self, program, comment);
        return;
    }
    if (program_file_has_renamed_variables(self->target_format, program))
        warn_renamed_variables(self);
    program_file_add_document(root, self->target_format, comment, program);
}

static void convert_to_dictionary(convert_context_t *self)
{
    pdist_program feasible_program = *self->program;
    if (program_get_oracle_level(&feasible_program) < ORACLE_NUMBERS) {
        CONTEXT_FAIL(&self->context, PDIST_ERROR_INPUT, "%s has no dictionary; %s writes its graph",
                     program_get_kind_name(&feasible_program),
                     REPORT_OPTION(self->root, "to", "osp"));
    } else if (self->skip_phase_one || dictionary_is_feasible(feasible_program.dictionary)) {
        add_dictionary(self, self->program, false);
    } else {
        feasible_program.dictionary =
            dictionary_copy(feasible_program.dictionary, &self->context.error);
        if (feasible_program.dictionary &&
            pivoting_run_phase_one(feasible_program.dictionary, &self->context))
            add_dictionary(self, &feasible_program, true);
        dictionary_free(feasible_program.dictionary);
    }
}

static const char *describe_skeleton(convert_context_t *self, const skeleton_t *skeleton)
{
    if (skeleton->after_first_phase && self->skip_phase_one)
        CONTEXT_FAIL(&self->context, PDIST_ERROR_INPUT,
                     "the input start is infeasible, so it is not a vertex of the graph; omit %s",
                     REPORT_OPTION(self->root, "as-given", ""));
    if (skeleton->ties_broken)
        report_add_warning(
            self->root, WARNING_TIES,
            "the program is degenerate: this is the graph of its lexicographic perturbation");
    return format_string(
        self->root, "%s%s",
        skeleton->after_first_phase
            ? "The start is the feasible basis that the first phase finds.\n"
            : "",
        skeleton->ties_broken
            ? "The program is degenerate, and this is its lexicographic perturbation.\n"
            : "");
}

static void convert_to_polytope(convert_context_t *self)
{
    skeleton_t skeleton;
    if (skeleton_compute_polytope(&skeleton, self->program, self->context.budget,
                                  &self->context.error))
        program_file_add_document(
            self->root, FILE_OSP, describe_skeleton(self, &skeleton),
            &(pdist_program){.polytope = skeleton.polytope, .names = self->program->names});
    free(skeleton.polytope);
}

/* Returns a comment that lists the renamed variables, or "" if there are none. Variable k of the
 * cube is `variables[k]` of the program. */
static const char *describe_cube_names(const convert_context_t *self, const pdist_var *variables,
                                       pdist_var max_variable)
{
    buffer_t *comment = format_begin_string(self->root);
    bool is_renamed = false;
    for (pdist_var k = 1; k <= max_variable; k++) {
        const char *name = names_get_name(self->program->names, variables[k]);
        uint64_t number;
        is_renamed |= !count_parse(&number, span_wrap_string(name)) || number != k;
        program_file_add_renaming(comment, k, FILE_USO, k, name);
    }
    if (is_renamed)
        warn_renamed_variables(self);
    return is_renamed ? format_end_string(self->root) : "";
}

static void preserve_label_order(cube_t *cube, const pdist_var *variables)
{
    for (uint32_t variable = 1; variable <= 2 * cube->dimension; variable++) {
        cube->variables[variable] = 0;
        for (uint32_t other_variable = 1; other_variable <= 2 * cube->dimension; other_variable++)
            cube->variables[variable] += variables[other_variable] <= variables[variable];
    }
}

static void convert_to_cube(convert_context_t *self)
{
    skeleton_t skeleton;
    pdist_var variables[2 * CUBE_MAX_DIMENSION + 1];
    cube_t *cube = skeleton_compute_cube(&skeleton, variables, self->program, self->context.budget,
                                         &self->context.error);
    if (cube) {
        const char *comment = describe_skeleton(self, &skeleton);
        comment = format_join_strings(self->root, comment, "",
                                      describe_cube_names(self, variables, 2 * cube->dimension));
        preserve_label_order(cube, variables);
        program_file_add_document(self->root, FILE_USO, comment, &(pdist_program){.cube = cube});
    }
    free(cube);
    free(skeleton.polytope);
}

/* Writes the chirotope. The file has the input start and also records the phase-one results, so
 * --as-given has no effect. */
static void convert_to_chirotope(convert_context_t *self)
{
    const pdist_program *program = self->program;
    if (program_get_oracle_level(program) < ORACLE_SIGNS)
        CONTEXT_FAIL(&self->context, PDIST_ERROR_INPUT,
                     "%s has no chirotope: it defines only edge orientations",
                     program_get_kind_name(program));
    matroid_program_t *matroid =
        program->dictionary ? minors_create_matroid_program(program->dictionary, &self->context)
                            : NULL;
    if (!context_has_error(&self->context))
        program_file_add_document(
            self->root, FILE_CHI, "",
            matroid ? &(pdist_program){.matroid = matroid, .names = program->names} : program);
    matroid_program_free(matroid);
}

bool convert_build_report(report_t *report, const common_settings_t *common,
                          const pdist_program *program, file_format_t target_format,
                          bool skip_phase_one, pdist_error *error)
{
    static void (*const converters[])(convert_context_t *) = {
        [KIND_DICTIONARY] = convert_to_dictionary,
        [KIND_CUBE] = convert_to_cube,
        [KIND_POLYTOPE] = convert_to_polytope,
        [KIND_CHIROTOPE] = convert_to_chirotope};
    convert_context_t self = {&report->root, program, target_format, skip_phase_one,
                              .view = common->view};
    context_init(&self.context, common->budget);
    converters[FILE_FORMATS[target_format].program_kind](&self);
    return context_finish(&self.context, error);
}

void convert_build_preview_report(report_t *report, const pdist_program *program)
{
    const program_size_t size = program_get_size(program);
    convert_context_t self = {.root = &report->root, .program = program, .view = VIEW_LATEX};
    context_init(&self.context, &report->budget);
    span_t warnings = span_wrap_string(pdist_program_notes(program));
    for (span_t line; span_read_line(&warnings, &line);)
        report_add_warning(self.root, WARNING_INPUT, "%.*s", (int)span_get_size(line), line.begin);
    if (program->dictionary && size.row_count <= MAX_PREVIEW_ROWS &&
        size.column_count <= MAX_PREVIEW_COLUMNS)
        add_dictionary(&self, program, false);
    else
        report_add_message(self.root, "%s with m = %u and n = %u", program_get_kind_name(program),
                           size.row_count, size.column_count);
    context_finish(&self.context, &report->context.error);
}
