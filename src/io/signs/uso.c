#include "io/signs/uso.h"

#include "io/model/model_reader.h"
#include "io/scan/number.h"

#include <stdlib.h>

#define UNSET_OUTGOING UINT32_MAX

cube_vertex_string_t uso_format_vertex(uint32_t vertex, uint32_t dimension)
{
    cube_vertex_string_t text = {{0}};
    for (uint32_t i = 0; i < dimension; i++)
        text.bits[i] = vertex >> i & 1 ? '1' : '0';
    return text;
}

/* Parses `text` into `*vertex`. Returns false unless `text` has exactly `dimension` binary
 * digits. */
static bool parse_vertex(uint32_t *vertex, span_t text, uint32_t dimension)
{
    *vertex = 0;
    if (span_get_size(text) != dimension || dimension > CUBE_MAX_DIMENSION)
        return false;
    for (uint32_t i = 0; i < dimension; i++) {
        if (!is_one_of(text.begin[i], "01"))
            return false;
        *vertex |= (uint32_t)(text.begin[i] == '1') << i;
    }
    return true;
}

static void write_order(buffer_t *out, const cube_t *cube)
{
    bool is_needed = false;
    for (uint32_t name = 1; name <= 2 * cube->dimension; name++)
        is_needed |= cube->variables[name] != name;
    for (pdist_var v = 1; is_needed && v <= 2 * cube->dimension; v++)
        buffer_printf(out, "%s %u%s", v == 1 ? "order:" : "", cube_find_variable_name(cube, v),
                      v == 2 * cube->dimension ? "\n" : "");
}

void uso_write(buffer_t *out, const cube_t *orientation)
{
    uint32_t n = orientation->dimension;
    write_order(out, orientation);
    for (uint32_t k = 0; k < 1U << n; k++) {
        uint32_t vertex = k ^ orientation->start;
        buffer_printf(out, "%s %s\n", uso_format_vertex(vertex, n).bits,
                      uso_format_vertex(orientation->outgoing[vertex], n).bits);
    }
}

static const char SEPARATORS[] = " \t,;:|\"";

static span_t consume_field(span_t *line)
{
    span_t field;
    span_read_field(line, &field, SEPARATORS);
    return field;
}

/* Reads the next `line`, skipping comments and blank lines. */
static bool read_nonblank_line(span_t *remainder, span_t *line)
{
    while (span_read_line(remainder, line)) {
        *line = span_get_prefix_until(*line, "#");
        span_skip_chars(line, SEPARATORS);
        if (!span_is_empty(*line))
            return true;
    }
    return false;
}

/* Consumes the keyword of a `line` such as "order: 1 3 2 4". Returns false for any other line,
 * including a title that has no colon and fewer than two numbers. */
static bool consume_order_keyword(span_t *line)
{
    span_t remainder = *line;
    if (!span_equals_ignore_case(consume_field(&remainder), "order"))
        return false;
    span_t numbers = remainder;
    for (int k = 0; k < 2 && span_peek_char(span_trim_space(remainder)) != ':'; k++)
        if (!is_digit(span_peek_char(consume_field(&numbers))))
            return false;
    *line = remainder;
    return true;
}

/* Reads the next `line`, skipping comments, blank lines and the order line. */
static bool read_vertex_line(span_t *remainder, span_t *line)
{
    while (read_nonblank_line(remainder, line))
        if (!consume_order_keyword(line))
            return true;
    return false;
}

static bool read_order(cube_t *cube, const text_source_t *file, span_t line, pdist_error *error)
{
    const uint32_t variable_count = 2 * cube->dimension;
    uint64_t seen_mask = 0, name;
    pdist_var count = 0;
    for (span_t field; !span_is_empty(field = consume_field(&line));
         seen_mask |= UINT64_C(1) << name) {
        if (!count_parse(&name, field) || name == 0 || name > variable_count)
            return SOURCE_FAIL(file, field.begin, error,
                               "invalid variable '%.*s' in the 'order:' line: expected 1 to %u",
                               SPAN_ARGUMENTS(field), variable_count);
        if (seen_mask >> name & 1)
            return SOURCE_FAIL(file, field.begin, error,
                               "duplicate variable '%.*s' in the 'order:' line",
                               SPAN_ARGUMENTS(field));
        cube->variables[name] = ++count;
    }
    return count == variable_count ||
           SOURCE_FAIL(file, line.end, error, "the 'order:' line has %u variables: expected %u",
                       count, variable_count);
}

static bool find_order(cube_t *cube, const text_source_t *file, pdist_error *error)
{
    bool has_order = false;
    for (span_t remainder = source_get_span(file), line; read_nonblank_line(&remainder, &line);) {
        const char *start = line.begin;
        if (!consume_order_keyword(&line))
            continue;
        if (has_order)
            return SOURCE_FAIL(file, start, error, "duplicate 'order:' line");
        if (!read_order(cube, file, line, error))
            return false;
        has_order = true;
    }
    return true;
}

/* Returns whether `line` starts with three letters and has no bit string of length 2 or more. */
static bool is_title(span_t line)
{
    bool may_be_title = is_letter(line.begin[0]) && span_get_size(line) > 2 &&
                        is_letter(line.begin[1]) && is_letter(line.begin[2]);
    for (span_t field; may_be_title && !span_is_empty(field = consume_field(&line));) {
        uint32_t vertex;
        may_be_title = span_get_size(field) < 2 ||
                       !parse_vertex(&vertex, field, (uint32_t)span_get_size(field));
    }
    return may_be_title;
}

bool uso_matches_content(const text_source_t *file)
{
    span_t remainder = source_get_span(file), line;
    for (bool is_first = true; read_vertex_line(&remainder, &line); is_first = false) {
        span_t vertex_field = consume_field(&line), outgoing_field = consume_field(&line);
        uint32_t size = (uint32_t)span_get_size(vertex_field), vertex, outgoing;
        bool is_bit_string_pair = size >= 2 && parse_vertex(&vertex, vertex_field, size) &&
                                  parse_vertex(&outgoing, outgoing_field, size) &&
                                  span_is_empty(consume_field(&line));
        if (is_bit_string_pair ? vertex == 0 : !is_first)
            return is_bit_string_pair;
    }
    return false;
}

static bool read_vertex(cube_t *cube, uint32_t *vertex, const text_source_t *file, span_t line,
                        pdist_error *error)
{
    const char *start = line.begin;
    uint32_t outgoing;
    for (int k = 0; k < 2; k++) {
        span_t field = consume_field(&line);
        if (!parse_vertex(k ? &outgoing : vertex, field, cube->dimension))
            return SOURCE_FAIL(file, field.begin, error, "expected %u binary digits for the %s",
                               cube->dimension, k ? "outgoing edges" : "vertex");
    }
    span_t extra_field = consume_field(&line);
    if (!span_is_empty(extra_field))
        return SOURCE_FAIL(file, extra_field.begin, error,
                           "unexpected field '%.*s': expected only a vertex and its outgoing edges",
                           SPAN_ARGUMENTS(extra_field));
    if (cube->outgoing[*vertex] != UNSET_OUTGOING)
        return SOURCE_FAIL(file, start, error, "duplicate line for vertex %s",
                           uso_format_vertex(*vertex, cube->dimension).bits);
    cube->outgoing[*vertex] = outgoing;
    for (uint32_t i = 0; i < cube->dimension; i++) {
        uint32_t neighbor = *vertex ^ 1U << i;
        if (cube->outgoing[neighbor] != UNSET_OUTGOING &&
            !((cube->outgoing[neighbor] ^ outgoing) >> i & 1))
            return SOURCE_FAIL(file, start, error, "the edge to %s is outgoing at %s",
                               uso_format_vertex(neighbor, cube->dimension).bits,
                               outgoing >> i & 1 ? "both endpoints" : "neither endpoint");
    }
    return true;
}

static bool check_orientation(cube_validation_result_t *validation, const cube_t *cube,
                              const text_source_t *file, pdist_error *error)
{
    uint32_t n = cube->dimension;
    for (uint32_t vertex = 0; vertex < 1U << n; vertex++)
        if (cube->outgoing[vertex] == UNSET_OUTGOING)
            return FAIL(error, PDIST_ERROR_INPUT, "%s: missing line for vertex %s", file->name,
                        uso_format_vertex(vertex, n).bits);
    if (!cube_validate(validation, cube, error))
        return false;
    return validation->sink_status == CUBE_UNIQUE_SINKS ||
           FAIL(error, PDIST_ERROR_INPUT,
                "%s: not a unique sink orientation: the face between %s and %s has %s sink",
                file->name, uso_format_vertex(validation->corners[0], n).bits,
                uso_format_vertex(validation->corners[1], n).bits,
                validation->sink_status == CUBE_NO_SINK ? "no" : "more than one");
}

static cube_t *read_cube(model_reader_t *reader)
{
    span_t remainder = source_get_span(reader->file), line;
    bool has_line;
    while ((has_line = read_vertex_line(&remainder, &line)) && is_title(line))
        model_reader_warn_title(reader, line);
    if (!has_line) {
        error_set(reader->error, PDIST_ERROR_INPUT,
                  "%s: empty file: expected at least one vertex line", reader->file->name);
        return NULL;
    }
    cube_t *cube =
        cube_new((uint32_t)span_get_size(span_get_prefix_until(line, SEPARATORS)), reader->error);
    if (!cube) {
        model_reader_locate_error(reader, line.begin);
        return NULL;
    }
    for (uint32_t vertex = 0; vertex < 1U << cube->dimension; vertex++)
        cube->outgoing[vertex] = UNSET_OUTGOING;
    bool ok = read_vertex(cube, &cube->start, reader->file, line, reader->error);
    for (uint32_t vertex; ok && read_vertex_line(&remainder, &line);)
        ok = read_vertex(cube, &vertex, reader->file, line, reader->error);
    if (ok && find_order(cube, reader->file, reader->error))
        return cube;
    free(cube);
    return NULL;
}

pdist_program *uso_read(const text_source_t *file, pdist_error *error)
{
    model_reader_t reader = {.file = file, .error = error};
    cube_t *cube = read_cube(&reader);
    cube_validation_result_t validation = {.cycle_vertex = NO_CYCLE};
    bool ok = cube && check_orientation(&validation, cube, file, error);
    if (ok && validation.cycle_vertex != NO_CYCLE)
        MODEL_READER_WARN(&reader, "the orientation has a directed cycle through vertex %s",
                          uso_format_vertex(validation.cycle_vertex, cube->dimension).bits);
    if (!ok || !buffer_check_error(&reader.warnings, error)) {
        free(cube);
        cube = NULL;
    }
    pdist_program *program = program_create_from_cube(cube, error);
    if (!program) {
        buffer_clear(&reader.warnings);
        return NULL;
    }
    program->may_cycle = validation.cycle_vertex != NO_CYCLE;
    program->warnings = reader.warnings;
    return program;
}
