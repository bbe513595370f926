#include "commands/analyses/drawing.h"

#include "lp/model/solution.h"

#include <math.h>
#include <string.h>

enum {
    MAX_FRACTION_LENGTH = 7, /* in characters; longer fractions are rounded */
    MAX_POINT_LABEL_LENGTH = 24,
    MAX_BASIS_LABEL_LENGTH = 13,
    LABEL_DIGITS = 3
};

typedef struct {
    mpq_t coordinates[3]; /* values of the column variables of the input dictionary */
    const char *basis_names[MAX_LABEL_LINES - 1];
    size_t basis_count; /* visited bases; `basis_names` stores only the first few */
    bool is_ray_end;    /* a path ends with an improving ray towards this point */
} exact_point_t;

struct polytope_drawing {
    const analysis_task_t *task;
    context_t *context;
    arena_t arena;
    polyhedron_t polyhedron;
    coordinates_t model_coordinates;
    VECTOR(exact_point_t) exact_points; /* the vertices, followed by the infeasible points */
    VECTOR(polytope_arrow_t) arrows;
    VECTOR(polytope_path_t) paths;
    polytope_graphic_t graphic;
    bool has_degenerate_pivot;
};

const char *drawing_get_unsupported_reason(const analysis_task_t *task)
{
    const program_size_t size = program_get_size(task->program);
    if (program_get_oracle_level(task->program) != ORACLE_NUMBERS)
        return format_string(task->root, "%s has no coordinates",
                             program_get_kind_name(task->program));
    if (size.column_count < 2 || size.column_count > 3)
        return format_string(task->root, "the program has %u columns, expected 2 or 3",
                             size.column_count);
    if (task->rule_count > MAX_PANELS)
        return format_string(task->root, "a drawing supports at most %d rules", MAX_PANELS);
    return size.row_count > POLYHEDRON_MAX_ROWS
               ? format_string(task->root,
                               "a drawing supports at most %d rows, and the program has %u",
                               POLYHEDRON_MAX_ROWS, size.row_count)
               : NULL;
}

static void clear_drawing(void *resource)
{
    polytope_drawing_t *self = resource;
    for (exact_point_t *exact_point = self->exact_points.items; self->exact_points.count--;
         exact_point++)
        mpq_clears(exact_point->coordinates[0], exact_point->coordinates[1],
                   exact_point->coordinates[2], NULL);
    polyhedron_clear(&self->polyhedron);
    coordinates_clear(&self->model_coordinates);
    arena_clear(&self->arena);
}

/* Returns the index of the point at `coordinates`, adding it if it is new. Returns 0 on failure. */
static uint32_t find_or_add_point(polytope_drawing_t *self, mpq_srcptr coordinates)
{
    const uint32_t dimension = self->polyhedron.dictionary->n;
    for (uint32_t i = 0; i < self->exact_points.count; i++) {
        uint32_t j = 0;
        while (j < dimension &&
               mpq_equal(self->exact_points.items[i].coordinates[j], coordinates + j))
            j++;
        if (j == dimension)
            return i;
    }
    exact_point_t *new_point = VECTOR_PUSH(&self->arena, self->exact_points);
    if (!new_point)
        return 0;
    mpq_inits(new_point->coordinates[0], new_point->coordinates[1], new_point->coordinates[2],
              NULL);
    for (uint32_t j = 0; j < dimension; j++)
        mpq_set(new_point->coordinates[j], coordinates + j);
    return (uint32_t)self->exact_points.count - 1;
}

polytope_drawing_t *drawing_create(const analysis_task_t *task, context_t *context)
{
    polytope_drawing_t *self =
        report_attach_resource(task->root->owner, sizeof *self, clear_drawing, &context->error);
    if (!self)
        return NULL;
    *self =
        (polytope_drawing_t){task, context, .graphic = {&self->polyhedron, .titles = task->labels}};
    self->graphic.panel_count = (uint32_t)task->rule_count;
    memset(self->graphic.start_points, 0xff, sizeof self->graphic.start_points);
    arena_init(&self->arena, context);
    polyhedron_compute(&self->polyhedron, task->program->dictionary, task->settings->contracted,
                       task->settings->contracted_count, &self->arena);
    for (size_t i = 0; i < self->polyhedron.vertices.count; i++)
        find_or_add_point(self, self->polyhedron.vertices.items[i].coordinates[1]);
    return !context_has_error(context) &&
                   coordinates_init(&self->model_coordinates, task->program, &context->error)
               ? self
               : NULL;
}

static uint32_t add_basis_at_point(polytope_drawing_t *self, mpq_srcptr coordinates,
                                   const pdist_var *basis, size_t basis_size)
{
    const uint32_t index = find_or_add_point(self, coordinates);
    if (context_has_error(self->context))
        return 0;
    exact_point_t *exact_point = &self->exact_points.items[index];
    const char *name = format_basis(self->task->root, self->task->program, basis, basis_size, 0);
    for (size_t k = 0; k < exact_point->basis_count && k < MAX_LABEL_LINES - 1; k++)
        if (strcmp(exact_point->basis_names[k], name) == 0)
            return index;
    if (exact_point->basis_count++ < MAX_LABEL_LINES - 1)
        exact_point->basis_names[exact_point->basis_count - 1] = name;
    return index;
}

uint32_t drawing_add_basis_point(polytope_drawing_t *self, dictionary_t *dictionary, bool is_dual)
{
    dictionary_sort_by_label(dictionary);
    const dictionary_t *input_dictionary = self->polyhedron.dictionary;
    mpq_t coordinates[3];
    mpq_inits(coordinates[0], coordinates[1], coordinates[2], NULL);
    for (uint32_t j = 0; j < input_dictionary->n; j++) {
        const uint32_t position = (is_dual ? dictionary_find_column : dictionary_find_row)(
            dictionary, input_dictionary->nonbasis[j + 1]);
        if (position && is_dual)
            mpq_neg(coordinates[j], dictionary_get_entry(dictionary, 0, position));
        else if (position)
            mpq_set(coordinates[j], dictionary_get_entry(dictionary, position, 0));
    }
    const uint32_t point_index = add_basis_at_point(
        self, *coordinates, (is_dual ? dictionary->nonbasis : dictionary->basis) + 1,
        input_dictionary->m);
    mpq_clears(coordinates[0], coordinates[1], coordinates[2], NULL);
    return point_index;
}

static polytope_arrow_t *add_arrow(polytope_drawing_t *self, uint32_t source, uint32_t target)
{
    polytope_arrow_t *arrow = VECTOR_PUSH(&self->arena, self->arrows);
    if (arrow)
        *arrow = (polytope_arrow_t){.endpoints = {source, target}};
    return arrow;
}

void drawing_set_start_point(polytope_drawing_t *self, uint32_t point_index)
{
    self->graphic.start_points[0] = point_index;
}

void drawing_add_pivot(polytope_drawing_t *self, uint32_t source, uint32_t target, pdist_step pivot)
{
    polytope_arrow_t *arrow = source != target ? add_arrow(self, source, target) : NULL;
    self->has_degenerate_pivot |= source == target;
    if (arrow) {
        arrow->labels[0].text = format_sequence(self->task->root, self->task->names, &pivot, 1);
        arrow->weights[0] = 0.6;
    }
}

uint32_t drawing_get_start_point(const polytope_drawing_t *self, size_t rule_index)
{
    return self->graphic.start_points[rule_index];
}

uint32_t drawing_add_ray(polytope_drawing_t *self, const dictionary_t *dictionary, uint32_t column)
{
    const analysis_settings_t *settings = self->task->settings;
    const uint32_t index = polyhedron_find_ray_end(
        &self->polyhedron, dictionary, column, settings->contracted, settings->contracted_count);
    if (index < self->exact_points.count)
        self->exact_points.items[index].is_ray_end = true;
    return index;
}

void drawing_add_path(polytope_drawing_t *self, polytope_path_t path)
{
    polytope_path_t *copy = VECTOR_PUSH(&self->arena, self->paths);
    if (copy)
        *copy = path;
}

static label_line_t format_probability_label(report_item_t *parent, mpq_srcptr probability)
{
    const char *exact = format_exact_rational(parent, probability);
    return strlen(exact) <= MAX_FRACTION_LENGTH
               ? (label_line_t){exact, LINE_NUMBER}
               : (label_line_t){format_decimal(parent, probability, LABEL_DIGITS), LINE_ROUNDED};
}

/* Returns true if no rule can decrease the objective, jump or revisit a basis. A run then moves
 * between two given points at most once, so the probabilities of the pivots between them can be
 * summed. */
static bool are_all_rules_monotone(const analysis_task_t *task)
{
    for (size_t k = 0; k < task->rule_count; k++)
        if (task->configs[k].is_dual ||
            task->configs[k].rule->flags &
                (PDIST_RULE_ANY_BASIS | PDIST_RULE_JUMPS | PDIST_RULE_REVISITS))
            return false;
    return true;
}

static bool connects_points(const flow_edge_t *edge, const uint32_t *point_indices, uint32_t source,
                            uint32_t target)
{
    return point_indices[edge->from_node] == source && point_indices[edge->to_node] == target;
}

/* Adds the arrow of `edge`, unless it is merged into the arrow of an earlier edge. */
static void add_flow(polytope_drawing_t *self, const flow_graph_t *flows, const flow_edge_t *edge,
                     const uint32_t *point_indices, mpq_srcptr threshold)
{
    const uint32_t source = point_indices[edge->from_node], target = point_indices[edge->to_node];
    const bool should_merge = are_all_rules_monotone(self->task);
    const flow_edge_t *end = should_merge ? flows->edges.items + flows->edges.count : edge + 1;
    for (const flow_edge_t *other_edge = flows->edges.items; should_merge && other_edge < edge;
         other_edge++)
        if (connects_points(other_edge, point_indices, source, target))
            return;
    polytope_arrow_t *arrow = add_arrow(self, source, target);
    bool is_displayed = false, is_used = false;
    mpq_t sum;
    mpq_init(sum);
    for (size_t k = 0; arrow && k < flows->rule_count; k++) {
        mpq_set_ui(sum, 0, 1);
        for (const flow_edge_t *other_edge = edge; other_edge < end; other_edge++)
            if (connects_points(other_edge, point_indices, source, target))
                mpq_add(sum, sum, other_edge->probabilities[k]);
        if (mpq_sgn(sum))
            arrow->labels[k] = format_probability_label(self->task->root, sum);
        arrow->weights[k] = mpq_get_d(sum);
        is_used |= mpq_sgn(sum) > 0;
        is_displayed |= !threshold || mpq_cmp(sum, threshold) >= 0;
    }
    mpq_clear(sum);
    const bool has_equal_values = mpq_equal(flows->nodes.items[edge->from_node].objective_value,
                                            flows->nodes.items[edge->to_node].objective_value);
    self->has_degenerate_pivot |= is_used && source == target;
    if (arrow && (source == target || !is_displayed || (!is_used && has_equal_values)))
        self->arrows.count--;
}

void drawing_add_flows(polytope_drawing_t *self, const flow_graph_t *flows, mpq_srcptr threshold)
{
    uint32_t *point_indices = arena_alloc(&self->arena, flows->nodes.count * sizeof *point_indices);
    for (size_t i = 0; point_indices && i < flows->nodes.count; i++) {
        const flow_node_t *node = &flows->nodes.items[i];
        point_indices[i] =
            add_basis_at_point(self, *node->column_values, node->basis, node->basis_size);
        for (size_t k = 0; k < flows->rule_count; k++)
            if (node->start_mask >> k & 1)
                self->graphic.start_points[k] = point_indices[i];
    }
    for (size_t i = 0;
         point_indices && i < flows->edges.count && context_poll(self->context, flows->edges.count);
         i++)
        add_flow(self, flows, &flows->edges.items[i], point_indices, threshold);
}

/* Formats the coordinates of `exact_point`: exactly if the label is short, otherwise rounded. */
static label_line_t format_point_label(report_item_t *parent, const exact_point_t *exact_point,
                                       uint32_t dimension)
{
    const char *exact = "", *rounded = "";
    for (uint32_t j = 0; j < dimension; j++) {
        exact = format_join_strings(parent, exact, ", ",
                                    format_exact_rational(parent, exact_point->coordinates[j]));
        rounded =
            format_join_strings(parent, rounded, ", ",
                                format_decimal(parent, exact_point->coordinates[j], LABEL_DIGITS));
    }
    const bool is_exact =
        strlen(exact) <= MAX_POINT_LABEL_LENGTH || strlen(exact) <= strlen(rounded);
    return (label_line_t){format_string(parent, "(%s)", is_exact ? exact : rounded),
                          is_exact ? LINE_NUMBER : LINE_ROUNDED};
}

static void set_point_label(const polytope_drawing_t *self, polytope_point_t *point,
                            const exact_point_t *exact_point)
{
    bool labels_fit = exact_point->basis_count < MAX_LABEL_LINES;
    for (size_t k = 0; labels_fit && k < exact_point->basis_count; k++)
        labels_fit = strlen(exact_point->basis_names[k]) <= MAX_BASIS_LABEL_LENGTH;
    point->lines[0] =
        format_point_label(self->task->root, exact_point, self->polyhedron.dictionary->n);
    for (size_t k = 0; labels_fit && k < exact_point->basis_count; k++)
        point->lines[k + 1] = (label_line_t){exact_point->basis_names[k], LINE_ANNOTATION};
    if (!labels_fit && exact_point->basis_count > 1)
        point->lines[1] = (label_line_t){"several bases", LINE_ANNOTATION};
}

/* Returns the index of the model variable that has the name of `column` of the input dictionary, or
 * NO_QUANTITY if that column is another slack. */
static uint32_t find_model_variable(const polytope_drawing_t *self, uint32_t column)
{
    const reduction_t *reduction = self->model_coordinates.reduction;
    const slack_t slack = reduction->slacks[self->polyhedron.dictionary->nonbasis[column]];
    return slack_has_column_name(reduction->model, slack) ? slack.index : NO_QUANTITY;
}

/* Converts the points to the variables of the original model, and labels the axes. A model with
 * equality constraints has more variables than there are axes; the axes are then the dictionary's
 * columns, without their shifts. */
static void convert_to_model_coordinates(polytope_drawing_t *self, polytope_point_t *axis_endpoints)
{
    const dictionary_t *input_dictionary = self->polyhedron.dictionary;
    const coordinates_t *coordinates = &self->model_coordinates;
    const uint32_t dimension = input_dictionary->n;
    uint32_t variables[3];
    for (uint32_t j = 0; j < dimension; j++) {
        variables[j] =
            coordinates->coordinate_count == dimension ? j : find_model_variable(self, j + 1);
        axis_endpoints[j].lines[0] = (label_line_t){
            variables[j] == NO_QUANTITY
                ? names_get_name(self->task->names, input_dictionary->nonbasis[j + 1])
                : coordinates_get_name(coordinates, variables[j]),
            LINE_VARIABLE};
    }
    mpq_t values[3];
    mpq_inits(values[0], values[1], values[2], NULL);
    for (size_t i = 0; i < self->exact_points.count; i++) {
        mpq_t *point = self->exact_points.items[i].coordinates;
        for (uint32_t j = 0; j < dimension; j++)
            mpq_set(values[j], point[j]);
        for (uint32_t j = 0; j < dimension; j++)
            if (variables[j] != NO_QUANTITY)
                coordinates_compute_value(point[j], coordinates, variables[j], *values);
    }
    mpq_clears(values[0], values[1], values[2], NULL);
}

/* Scales coordinate `j` of all points to [0, 1]. Returns the scaled position of the value 0. */
static double scale_axis(const polytope_drawing_t *self, polytope_point_t *points, uint32_t j)
{
    const exact_point_t *exact_points = self->exact_points.items;
    mpq_srcptr low = exact_points->coordinates[j], high = low;
    for (const exact_point_t *exact_point = exact_points;
         exact_point < exact_points + self->exact_points.count; exact_point++) {
        low = mpq_cmp(exact_point->coordinates[j], low) < 0 ? exact_point->coordinates[j] : low;
        high = mpq_cmp(exact_point->coordinates[j], high) > 0 ? exact_point->coordinates[j] : high;
    }
    mpq_t range, offset;
    mpq_inits(range, offset, NULL);
    mpq_sub(range, high, low);
    if (!mpq_sgn(range))
        mpq_set_ui(range, 1, 1);
    for (size_t i = 0; i < self->exact_points.count; i++) {
        mpq_sub(offset, exact_points[i].coordinates[j], low);
        mpq_div(offset, offset, range);
        points[i].coordinates[j] = mpq_get_d(offset);
    }
    mpq_div(offset, low, range);
    const double origin_position = -mpq_get_d(offset);
    mpq_clears(range, offset, NULL);
    return origin_position;
}

/* Adds the axes. They intersect at the origin, unless it is so distant that the polytope would be
 * scaled down; returns false in that case. In 3D each axis ends just beyond the last point on
 * it. */
static bool add_axes(const polytope_drawing_t *self, polytope_point_t *points)
{
    const uint32_t dimension = self->polyhedron.dictionary->n;
    polytope_point_t *origin = &points[self->exact_points.count];
    bool is_origin_at_zero = true;
    for (uint32_t j = 0; j < dimension; j++) {
        const double origin_position = scale_axis(self, points, j);
        is_origin_at_zero &= fabs(origin_position - 0.5) <= 1;
        for (uint32_t k = 0; k <= dimension; k++) {
            origin[k].kind = POINT_AXIS;
            origin[k].coordinates[j] = fabs(origin_position - 0.5) <= 1 ? origin_position : -0.1;
        }
    }
    for (uint32_t j = 0; j < dimension; j++) {
        double *endpoint = &origin[j + 1].coordinates[j];
        for (const polytope_point_t *point = points; point < origin; point++)
            if (dimension == 2 ||
                (point->coordinates[(j + 1) % 3] == origin->coordinates[(j + 1) % 3] &&
                 point->coordinates[(j + 2) % 3] == origin->coordinates[(j + 2) % 3]))
                *endpoint = fmax(*endpoint, point->coordinates[j]);
        *endpoint += dimension == 2 ? 0.1 : 0.25;
    }
    return is_origin_at_zero;
}

static void describe_point(const polytope_drawing_t *self, polytope_point_t *point, size_t index)
{
    const polyhedron_vertex_t *vertex =
        index < self->polyhedron.vertices.count ? &self->polyhedron.vertices.items[index] : NULL;
    const exact_point_t *exact_point = &self->exact_points.items[index];
    point->kind = !vertex ? POINT_INFEASIBLE : vertex->is_on_cut ? POINT_CLIPPED : POINT_VERTEX;
    point->is_optimal = point->kind == POINT_VERTEX && vertex->is_optimal;
    bool is_displayed = point->is_optimal;
    for (size_t k = 0; k < self->task->rule_count; k++)
        is_displayed |= self->graphic.start_points[k] == index;
    for (const polytope_arrow_t *arrow = self->arrows.items;
         arrow && arrow < self->arrows.items + self->arrows.count; arrow++)
        is_displayed |= arrow->endpoints[0] == index || arrow->endpoints[1] == index;
    if (point->kind == POINT_CLIPPED && (vertex->is_optimal || exact_point->is_ray_end))
        point->lines[0] = (label_line_t){"unbounded", LINE_TITLE};
    else if (is_displayed || (self->graphic.shows_all_orientations && point->kind == POINT_VERTEX))
        set_point_label(self, point, exact_point);
}

/* Returns a sentence for each free column of the input dictionary. It spans a line in the feasible
 * set, of which the dictionary has only the improving half. */
static const char *describe_free_columns(const polytope_drawing_t *self)
{
    const dictionary_t *input_dictionary = self->polyhedron.dictionary;
    const char *text = "";
    for (uint32_t j = 1; j <= input_dictionary->n; j++) {
        const pdist_var variable = input_dictionary->nonbasis[j];
        const slack_t slack = self->model_coordinates.reduction->slacks[variable];
        if (slack.kind == SLACK_FREE)
            text = format_string(self->task->root,
                                 "%s The free variable %s is drawn only where it is at %s 0.", text,
                                 names_get_name(self->task->names, variable),
                                 slack.side == BOUND_UPPER ? "most" : "least");
    }
    return text;
}

report_item_t *drawing_add_to_report(polytope_drawing_t *self, const char *arrow_caption,
                                     bool shows_unused)
{
    report_item_t *root = self->task->root;
    polytope_graphic_t *graphic = &self->graphic;
    const size_t point_count = self->exact_points.count;
    graphic->point_count = (uint32_t)point_count + self->polyhedron.dictionary->n + 1;
    polytope_point_t *points =
        arena_alloc_array(&self->arena, graphic->point_count * sizeof *points);
    if (context_has_error(self->context) || !self->polyhedron.vertices.count)
        return NULL;
    graphic->points = points;
    graphic->arrows = self->arrows.items;
    graphic->arrow_count = (uint32_t)self->arrows.count;
    graphic->paths = self->paths.items;
    graphic->path_count = self->paths.count;
    graphic->shows_all_orientations = shows_unused;
    graphic->angles = self->task->settings->angles;
    convert_to_model_coordinates(self, points + point_count + 1);
    bool is_clipped = false;
    for (size_t i = 0; i < point_count; i++) {
        describe_point(self, &points[i], i);
        is_clipped |= points[i].kind == POINT_CLIPPED;
    }
    graphic->caption = format_string(
        root, "%s%s%s%s%s Each axis has its own scale%s.", arrow_caption,
        self->has_degenerate_pivot ? " A degenerate pivot has no arrow." : "",
        point_count > self->polyhedron.vertices.count ? " A hollow point has an infeasible basis."
                                                      : "",
        is_clipped ? " The feasible set is clipped at the dotted lines." : "",
        describe_free_columns(self),
        add_axes(self, points) ? "" : ", and the axes do not intersect at 0");
    report_item_t *item = report_add_item(root, ITEM_POLYTOPE, NULL, NULL);
    item->polytope = graphic;
    return item;
}
