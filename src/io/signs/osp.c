#include "io/signs/osp.h"

#include "io/scan/name_list.h"
#include "io/scan/notation.h"
#include "lp/kinds/polytope_check.h"

#include <stdlib.h>
#include <string.h>

static void write_facet(buffer_t *out, const name_table_t *names, pdist_var facet)
{
    if (names)
        name_write(out, names_get_name(names, facet));
    else
        buffer_printf(out, "%u", facet);
}

static void write_facets(buffer_t *out, const polytope_t *polytope, const name_table_t *names,
                         uint32_t vertex, uint32_t facet_mask)
{
    for (uint32_t k = 0; k < polytope->dimension; k++) {
        if (!(facet_mask >> k & 1))
            continue;
        buffer_add_text(out, facet_mask & ((1U << k) - 1) ? " " : "");
        write_facet(out, names, polytope_get_facets(polytope, vertex)[k]);
    }
}

void osp_write_facet_set(buffer_t *out, const polytope_t *polytope, const name_table_t *names,
                         uint32_t vertex, uint32_t facet_mask)
{
    buffer_add_char(out, '{');
    write_facets(out, polytope, names, vertex, facet_mask);
    buffer_add_char(out, '}');
}

static void write_vertex(buffer_t *out, const polytope_t *polytope, const name_table_t *names,
                         uint32_t vertex)
{
    write_facets(out, polytope, names, vertex, UINT32_MAX);
    buffer_add_text(out, polytope->outgoing[vertex] ? " ; " : " ;");
    write_facets(out, polytope, names, vertex, polytope->outgoing[vertex]);
    buffer_add_char(out, '\n');
}

void osp_write(buffer_t *out, const polytope_t *polytope, const name_table_t *names)
{
    buffer_add_text(out, "facets:");
    for (pdist_var facet = 1; facet <= polytope->facet_count; facet++) {
        buffer_add_char(out, ' ');
        write_facet(out, names, facet);
    }
    buffer_add_char(out, '\n');
    write_vertex(out, polytope, names, polytope->start);
    for (uint32_t vertex = 0; vertex < polytope->vertex_count; vertex++)
        if (vertex != polytope->start)
            write_vertex(out, polytope, names, vertex);
}

bool osp_matches_content(const text_source_t *file)
{
    span_t remainder = source_get_span(file), line;
    return line_read_nonblank(&remainder, &line) && line_consume_keyword(&line, "facets");
}

typedef struct {
    const text_source_t *file;
    span_t vertex_lines;
    name_table_t *names;
    bool has_facet_list;
    buffer_t name;
    pdist_error *error;
} osp_reader_t;

#define READER_FAIL(reader, position, ...)                                                         \
    SOURCE_FAIL((reader)->file, position, (reader)->error, __VA_ARGS__)

/* The facets on one side of the semicolon in a vertex line. */
typedef struct {
    uint32_t count;
    pdist_var facets[POLYTOPE_MAX_DIMENSION]; /* in ascending order */
} facet_set_t;

static bool read_facet(pdist_var *facet, osp_reader_t *reader, span_t *line)
{
    const char *position = line->begin;
    bool has_name = name_scan(&reader->name, line);
    if (!buffer_check_error(&reader->name, reader->error) ||
        !(has_name || READER_FAIL(reader, position, "expected a facet name")))
        return false;
    pdist_var initial_count = names_get_count(reader->names);
    *facet = names_find_or_add(reader->names, reader->name.text, reader->name.size, reader->error);
    if (*facet == PDIST_NO_VAR || *facet <= initial_count)
        return *facet != PDIST_NO_VAR;
    if (reader->has_facet_list)
        return READER_FAIL(reader, position,
                           "unknown facet '%.*s': it is not in the 'facets:' line",
                           STRING_ARGUMENTS(reader->name.text));
    return *facet <= POLYTOPE_MAX_FACETS ||
           READER_FAIL(reader, position, "facet count exceeds the limit of %d",
                       POLYTOPE_MAX_FACETS);
}

static bool read_facet_set(facet_set_t *facet_set, osp_reader_t *reader, span_t *line)
{
    facet_set->count = 0;
    for (span_skip_chars(line, " \t,"); !span_is_empty(*line) && span_peek_char(*line) != ';';
         span_skip_chars(line, " \t,")) {
        const char *position = line->begin;
        pdist_var facet;
        if (!read_facet(&facet, reader, line))
            return false;
        if (facet_set->count == POLYTOPE_MAX_DIMENSION)
            return READER_FAIL(reader, position, "polytope dimension exceeds the limit of %d",
                               POLYTOPE_MAX_DIMENSION);
        uint32_t k = facet_set->count++;
        for (; k > 0 && facet_set->facets[k - 1] > facet; k--)
            facet_set->facets[k] = facet_set->facets[k - 1];
        facet_set->facets[k] = facet;
        if (k > 0 && facet_set->facets[k - 1] == facet)
            return READER_FAIL(reader, position, "duplicate facet '%.*s'",
                               STRING_ARGUMENTS(reader->name.text));
    }
    return true;
}

static bool read_line(facet_set_t facet_sets[2], osp_reader_t *reader, span_t line)
{
    if (!read_facet_set(&facet_sets[0], reader, &line))
        return false;
    bool has_semicolon = span_consume_prefix(&line, ";");
    return read_facet_set(&facet_sets[1], reader, &line) &&
           ((has_semicolon && span_is_empty(line)) ||
            READER_FAIL(reader, line.begin,
                        "invalid vertex line: expected the facets of the vertex, one semicolon, "
                        "and the facets that its outgoing edges leave"));
}

/* Runs the first pass, which collects the facet names and determines the size. Returns a polytope
 * of that size, or NULL on failure. */
static polytope_t *allocate_polytope(osp_reader_t *reader)
{
    uint32_t vertex_count = 0, dimension = 0;
    facet_set_t facet_sets[2];
    for (span_t remainder = reader->vertex_lines, line; line_read_nonblank(&remainder, &line);
         vertex_count++) {
        if (!read_line(facet_sets, reader, line))
            return NULL;
        dimension = vertex_count ? dimension : facet_sets[0].count;
        if (facet_sets[0].count != dimension)
            source_set_error(reader->file, line.begin, reader->error,
                             "vertex has %u facets: expected %u, as for the first vertex, since "
                             "the polytope must be simple",
                             facet_sets[0].count, dimension);
        else if (vertex_count == POLYTOPE_MAX_VERTICES)
            source_set_error(reader->file, line.begin, reader->error,
                             "vertex count exceeds the limit of %d", POLYTOPE_MAX_VERTICES);
        else
            continue;
        return NULL;
    }
    if (vertex_count)
        return polytope_new(dimension, names_get_count(reader->names), vertex_count, reader->error);
    error_set(reader->error, PDIST_ERROR_INPUT, "%s: empty file: expected at least one vertex line",
              reader->file->name);
    return NULL;
}

static bool read_vertices(polytope_t *polytope, osp_reader_t *reader)
{
    facet_set_t facet_sets[2];
    span_t remainder = reader->vertex_lines, line;
    for (uint32_t vertex = 0; line_read_nonblank(&remainder, &line); vertex++) {
        if (!read_line(facet_sets, reader, line))
            return false;
        memcpy(polytope_get_facets(polytope, vertex), facet_sets[0].facets,
               polytope->dimension * sizeof(pdist_var));
        for (uint32_t i = 0; i < facet_sets[1].count; i++) {
            uint32_t edge = polytope_find_leaving_edge(polytope, vertex, facet_sets[1].facets[i]);
            if (edge == polytope->dimension)
                return READER_FAIL(
                    reader, line.begin,
                    "invalid outgoing facet '%.*s': it is not a facet of this vertex",
                    STRING_ARGUMENTS(names_get_name(reader->names, facet_sets[1].facets[i])));
            polytope->outgoing[vertex] |= 1U << edge;
        }
    }
    return true;
}

static void describe_face_violation(buffer_t *out, const polytope_t *polytope,
                                    const name_table_t *names,
                                    const polytope_validation_error_t *violation)
{
    buffer_add_text(out, "not a unique sink orientation: ");
    buffer_add_text(out, violation->face ? "the face on the facets " : "the polytope");
    if (violation->face)
        osp_write_facet_set(out, polytope, names, violation->vertex, violation->face);
    if (violation->kind == POLYTOPE_NO_SINK) {
        buffer_add_text(out, " has no sink");
        return;
    }
    buffer_add_text(out, " has two sinks, this vertex and ");
    osp_write_facet_set(out, polytope, names, violation->other_vertex, UINT32_MAX);
}

static void describe_violation(buffer_t *out, const polytope_t *polytope, const name_table_t *names,
                               const polytope_validation_error_t *violation)
{
    switch (violation->kind) {
    case POLYTOPE_DUPLICATE_VERTEX:
        buffer_add_text(out, "duplicate line for vertex ");
        osp_write_facet_set(out, polytope, names, violation->vertex, UINT32_MAX);
        break;
    case POLYTOPE_DANGLING_EDGE:
    case POLYTOPE_EXCESS_ENDPOINTS:
        buffer_add_text(out, "the edge on the facets ");
        osp_write_facet_set(out, polytope, names, violation->vertex, ~(1U << violation->edge));
        buffer_add_text(out, violation->kind == POLYTOPE_DANGLING_EDGE
                                 ? " has only one endpoint"
                                 : " has more than two endpoints");
        break;
    case POLYTOPE_BIDIRECTED_EDGE:
    case POLYTOPE_UNDIRECTED_EDGE:
        buffer_add_text(out, "the edge to ");
        osp_write_facet_set(out, polytope, names, violation->other_vertex, UINT32_MAX);
        buffer_printf(out, " is outgoing at %s",
                      violation->kind == POLYTOPE_BIDIRECTED_EDGE ? "both endpoints"
                                                                  : "neither endpoint");
        break;
    default:
        describe_face_violation(out, polytope, names, violation);
    }
}

static const char *find_vertex_line(const osp_reader_t *reader, uint32_t vertex)
{
    span_t remainder = reader->vertex_lines, line = remainder;
    for (uint32_t line_index = 0; line_index <= vertex; line_index++)
        line_read_nonblank(&remainder, &line);
    return line.begin;
}

static bool check_polytope(uint32_t *cycle_vertex, polytope_t *polytope, osp_reader_t *reader)
{
    polytope_validation_error_t violation;
    if (!polytope_link_vertices(&violation, polytope, reader->error) ||
        (violation.kind == POLYTOPE_VALID &&
         !polytope_validate(&violation, cycle_vertex, polytope, reader->error)))
        return false;
    if (violation.kind == POLYTOPE_VALID)
        return true;
    buffer_t reason = {0};
    describe_violation(&reason, polytope, reader->names, &violation);
    if (buffer_check_error(&reason, reader->error))
        source_set_error(reader->file, find_vertex_line(reader, violation.vertex), reader->error,
                         "%s", buffer_get_text(&reason));
    buffer_clear(&reason);
    return false;
}

static bool read_facet_list(osp_reader_t *reader)
{
    span_t remainder = reader->vertex_lines, line;
    reader->has_facet_list =
        line_read_nonblank(&remainder, &line) && line_consume_keyword(&line, "facets");
    if (!reader->has_facet_list)
        return true;
    reader->vertex_lines = remainder;
    return name_list_read(reader->names, reader->file, line, reader->error);
}

static bool sort_names(osp_reader_t *reader)
{
    if (reader->has_facet_list)
        return true;
    name_table_t *unsorted_names = reader->names;
    reader->names = name_list_create_in_default_order(unsorted_names, reader->error);
    names_free(unsorted_names);
    return reader->names != NULL;
}

static pdist_program *record_cycle(pdist_program *program, uint32_t cycle_vertex)
{
    if (!program || cycle_vertex == NO_CYCLE)
        return program;
    program->may_cycle = true;
    buffer_add_text(&program->warnings, "the orientation has a directed cycle through vertex ");
    osp_write_facet_set(&program->warnings, program->polytope, program->names, cycle_vertex,
                        UINT32_MAX);
    buffer_add_char(&program->warnings, '\n');
    return program;
}

pdist_program *osp_read(const text_source_t *file, pdist_error *error)
{
    osp_reader_t reader = {file, source_get_span(file), names_new(error), .error = error};
    polytope_t *polytope =
        reader.names && read_facet_list(&reader) ? allocate_polytope(&reader) : NULL;
    uint32_t cycle_vertex = NO_CYCLE;
    bool ok = polytope && sort_names(&reader) && read_vertices(polytope, &reader) &&
              check_polytope(&cycle_vertex, polytope, &reader);
    buffer_clear(&reader.name);
    if (ok)
        return record_cycle(program_create_from_polytope(polytope, reader.names, error),
                            cycle_vertex);
    free(polytope);
    names_free(reader.names);
    return NULL;
}
