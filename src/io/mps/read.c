/* Parser for free and fixed MPS. A blank name is detectable from the field count, so both formats
 * are first split at whitespace. Column positions matter only for names with spaces and for
 * sequence numbers, and are used if that first attempt fails. */
#include "io/mps/mps.h"

#include "io/mps/bounds.h"
#include "io/mps/lines.h"
#include "io/scan/number.h"
#include "io/scan/sense.h"

typedef struct {
    row_bounds_t bounds;
    uint32_t last_column; /* 1 + the index of the last column with an entry in this row */
} row_data_t;

typedef struct {
    model_reader_t *reader;
    bool is_fixed_format;
    const char *position;
    /* start of the possible sequence number on the current line */
    const char *sequence_number;
    mps_section_t section;
    VECTOR(row_data_t) rows;
    VECTOR(column_data_t) columns;
    bool is_from_lp_solve;
    bool was_maximization; /* the original sense, from lp_solve's metadata */
    bool has_sense;
    span_t objective_name;
    uint32_t objective;
    uint32_t column; /* index of the current column */
    bool is_in_integer_block;
    span_t set_names[MPS_ENDATA]; /* by section */
    span_t maximization_title;    /* a title or comment with a maximum, or {NULL, NULL} */
    mpq_t number;
} mps_parser_t;

static uint32_t find_quantity(const quantity_table_t *table, span_t name)
{
    return quantity_table_find(table, name.begin, span_get_size(name));
}

static bool is_known_name(const mps_parser_t *parser, span_t field)
{
    return find_quantity(&parser->reader->lp->rows, field) != NO_QUANTITY ||
           find_quantity(&parser->reader->lp->columns, field) != NO_QUANTITY;
}

static void drop_comment(const mps_parser_t *parser, mps_record_t *record)
{
    for (size_t k = 2; k < record->field_count; k++)
        if (is_one_of(*record->fields[k].begin, "$*") && !is_known_name(parser, record->fields[k]))
            record->field_count = k;
}

static bool expect_fields(mps_parser_t *parser, bool is_valid, const char *description)
{
    return is_valid ||
           MODEL_READER_FAIL(parser->reader, parser->position, "expected %s", description);
}

static bool read_sense(mps_parser_t *parser, span_t token)
{
    bool is_minimization = span_is_sense(token, "min");
    if (!is_minimization && !span_is_sense(token, "max"))
        return MODEL_READER_FAIL(parser->reader, token.begin, "expected MIN or MAX, not '%.*s'",
                                 SPAN_ARGUMENTS(token));
    if (parser->has_sense && is_minimization != parser->reader->lp->is_minimization)
        return MODEL_READER_FAIL(parser->reader, token.begin,
                                 "conflicting objective senses MIN and MAX; delete one OBJSENSE "
                                 "entry or *SENSE comment");
    parser->has_sense = true;
    parser->reader->lp->is_minimization = is_minimization;
    return true;
}

static void warn_about_extra_fields(mps_parser_t *parser, const mps_record_t *record,
                                    size_t used_count)
{
    if (record->field_count > used_count && !is_one_of(*record->fields[used_count].begin, "$*"))
        model_reader_warn_once(
            parser->reader, WARN_UNUSED_VALUE,
            span_get_prefix_until(
                (span_t){record->fields[0].begin, source_get_span(parser->reader->file).end}, "\n"),
            "has extra fields, which are ignored");
}

static bool read_objective_name(mps_parser_t *parser, span_t name)
{
    if (parser->objective_name.begin && !span_equals(name, parser->objective_name))
        return MODEL_READER_FAIL(parser->reader, name.begin, "duplicate OBJNAME entry '%.*s'",
                                 SPAN_ARGUMENTS(name));
    parser->objective_name = name;
    return true;
}

/* Handles a line before ROWS that belongs to no section. */
static bool read_title(mps_parser_t *parser, const mps_record_t *record)
{
    span_t first_field = record->fields[0], last_field = record->fields[record->field_count - 1],
           stem = first_field;
    if (parser->section == MPS_NAME && span_equals_ignore_case(first_field, "N"))
        return expect_fields(parser, false, "ROWS before the first row");
    if (span_is_sense(last_field, "max") &&
        (record->field_count == 1 || span_consume_prefix(&stem, "OBJ")))
        return MODEL_READER_FAIL(parser->reader, last_field.begin,
                                 "expected OBJSENSE before '%.*s'", SPAN_ARGUMENTS(last_field));
    const span_t title = span_get_prefix_until(
        (span_t){first_field.begin, source_get_span(parser->reader->file).end}, "\n");
    if (span_mentions_sense(title, "max"))
        parser->maximization_title = title;
    model_reader_warn_title(parser->reader, title);
    return true;
}

static bool read_row(mps_parser_t *parser, const mps_record_t *record)
{
    span_t type = record->fields[0], name = record->fields[1];
    if (record->field_count == 6 && span_equals_ignore_case(type, "N") &&
        is_one_of(*record->fields[5].begin, "0123456789"))
        return MODEL_READER_FAIL(
            parser->reader, record->fields[2].begin,
            "multi-objectives (N rows with a priority and a weight) are not supported");
    if (!expect_fields(parser,
                       record->field_count == 2 && span_get_size(type) == 1 &&
                           is_one_of(*type.begin, "NLGEnlge"),
                       "a row type (N, L, G or E) and a name"))
        return false;
    uint32_t index;
    row_data_t *row = model_reader_add_row(parser->reader, &index, name, name.begin)
                          ? VECTOR_PUSH(&parser->reader->lp->arena, parser->rows)
                          : NULL;
    if (!row)
        return false;
    row->bounds.type = (char)(*type.begin & ~' ');
    mpq_inits(row->bounds.rhs.value, row->bounds.range.value, NULL);
    if (row->bounds.type == 'N' && parser->objective == NO_QUANTITY &&
        (!parser->objective_name.begin || span_equals(name, parser->objective_name)))
        parser->objective = index;
    else if (row->bounds.type == 'N' && !parser->objective_name.begin)
        model_reader_warn_once(parser->reader, WARN_UNUSED_ROW, name,
                               "is ignored: only the first N row is the objective");
    return true;
}

static bool store_pair(mps_parser_t *parser, uint32_t index, span_t name, span_t token)
{
    lp_model_t *lp = parser->reader->lp;
    row_data_t *row = &parser->rows.items[index];
    row_value_t *slot = parser->section == MPS_RANGES ? &row->bounds.range : &row->bounds.rhs;
    if (parser->section == MPS_COLUMNS ? row->last_column == parser->column + 1
                                       : slot->token.begin != NULL)
        return MODEL_READER_FAIL(parser->reader, name.begin, "duplicate value for row '%.*s'",
                                 SPAN_ARGUMENTS(name));
    row->last_column = parser->column + 1;
    if (parser->section == MPS_RANGES && row->bounds.type == 'N')
        model_reader_warn_once(parser->reader, WARN_UNUSED_VALUE, name,
                               "is an N row, so its range is ignored");
    if (parser->section != MPS_COLUMNS) {
        slot->token = token;
        mpq_set(slot->value, parser->number);
    } else if (index == parser->objective) {
        mpq_ptr cost = lp->columns.list.items[parser->column].cost;
        mpq_add(cost, cost, parser->number);
    } else if (!model_add_entry(lp, index, parser->column, parser->number, parser->reader->error)) {
        return model_reader_locate_error(parser->reader, name.begin);
    }
    return true;
}

static bool read_pairs(mps_parser_t *parser, const mps_record_t *record)
{
    for (size_t k = record->field_count % 2; k < record->field_count; k += 2) {
        span_t name = record->fields[k], token = record->fields[k + 1];
        uint32_t index = find_quantity(&parser->reader->lp->rows, name);
        if (index == NO_QUANTITY)
            return MODEL_READER_FAIL(parser->reader, name.begin, "unknown row '%.*s'",
                                     SPAN_ARGUMENTS(name));
        if (!mps_read_value(parser->number, parser->reader, token,
                            parser->section != MPS_COLUMNS && index != parser->objective) ||
            !store_pair(parser, index, name, token))
            return false;
    }
    return true;
}

static bool read_marker(mps_parser_t *parser, span_t kind)
{
    parser->is_in_integer_block = span_equals_ignore_case(kind, "'INTORG'");
    return parser->is_in_integer_block || span_equals_ignore_case(kind, "'INTEND'") ||
           MODEL_READER_FAIL(parser->reader, kind.begin,
                             "marker %.*s: SOS and other markers are not supported",
                             SPAN_ARGUMENTS(kind));
}

static bool read_column(mps_parser_t *parser, const mps_record_t *record)
{
    if (span_equals_ignore_case(record->fields[record->field_count - 2], "'MARKER'"))
        return read_marker(parser, record->fields[record->field_count - 1]);
    if (record->field_count % 2 &&
        !model_reader_find_or_add_column(parser->reader, &parser->column, record->fields[0]))
        return false;
    if (!expect_fields(parser, parser->column != NO_QUANTITY, "a column name") ||
        !VECTOR_RESERVE(&parser->reader->lp->arena, parser->columns, (size_t)parser->column + 1))
        return false;
    parser->columns.items[parser->column].position = parser->position;
    parser->columns.items[parser->column].is_integer |= parser->is_in_integer_block;
    return read_pairs(parser, record);
}

/* Returns false if the current section already has a set with another name. */
static bool enter_set(mps_parser_t *parser, span_t name)
{
    span_t *first_field = &parser->set_names[parser->section];
    if (!first_field->begin)
        *first_field = name;
    return span_equals(name, *first_field) ||
           MODEL_READER_FAIL(parser->reader, name.begin,
                             "set '%.*s' is ambiguous: part of set '%.*s', or an alternative to "
                             "it; use the same name, in the same case, or delete one set",
                             SPAN_ARGUMENTS(name), SPAN_ARGUMENTS(*first_field));
}

/* Applies a bound to the column `name`, adding the column if it is new. */
static bool set_column_bounds(mps_parser_t *parser, const bound_type_t *type, span_t name,
                              span_t token)
{
    uint32_t index;
    quantity_t *column = model_reader_declare_column(parser->reader, &index, name);
    return column &&
           VECTOR_RESERVE(&parser->reader->lp->arena, parser->columns, (size_t)index + 1) &&
           mps_set_column_bounds(column, &parser->columns.items[index], parser->number,
                                 parser->reader, type, token);
}

static bool read_bound(mps_parser_t *parser, const mps_record_t *record)
{
    const bound_type_t *type = mps_find_bound_type(record->fields[0]);
    if (!type)
        return MODEL_READER_FAIL(
            parser->reader, record->fields[0].begin, "%s bound type '%.*s' is not supported",
            span_equals_ignore_case(record->fields[0], "SC") ? "the semi-continuous" : "the",
            SPAN_ARGUMENTS(record->fields[0]));
    bool has_value = type->actions[BOUND_LOWER] == BOUND_ACTION_SET ||
                     type->actions[BOUND_UPPER] == BOUND_ACTION_SET;
    if (!expect_fields(parser, record->field_count >= 2U + has_value && record->field_count <= 4,
                       "a bound type, a set, a column and a value"))
        return false;
    const quantity_table_t *columns = &parser->reader->lp->columns;
    bool has_set =
        record->field_count == 4 || (record->field_count == 3 && !has_value &&
                                     (find_quantity(columns, record->fields[2]) != NO_QUANTITY ||
                                      find_quantity(columns, record->fields[1]) == NO_QUANTITY));
    if (has_set && !enter_set(parser, record->fields[1]))
        return false;
    span_t name = record->fields[1 + has_set], last_field = record->fields[record->field_count - 1];
    if (find_quantity(columns, name) == NO_QUANTITY && name.begin == parser->sequence_number)
        return expect_fields(parser, false, "a bound type, a set, a column and a value");
    /* In the fixed format, the fields of a free-format record would be parsed as one new name. */
    if (find_quantity(columns, name) == NO_QUANTITY && !has_set && span_has_any(name, " "))
        return MODEL_READER_FAIL(parser->reader, name.begin, "unknown column '%.*s'",
                                 SPAN_ARGUMENTS(name));
    if (!has_value && record->field_count > 2U + has_set &&
        !mps_is_placeholder(parser->number, last_field, type)) {
        if (find_quantity(columns, name) ==
            NO_QUANTITY) /* the fields may be parts of a name with spaces */
            return MODEL_READER_FAIL(parser->reader, name.begin, "unknown column '%.*s'",
                                     SPAN_ARGUMENTS(name));
        return MODEL_READER_FAIL(parser->reader, last_field.begin,
                                 "'%.*s' is ambiguous: a bound, or a placeholder, since type %s "
                                 "has no value; write a bound as UP or LO, or delete the value",
                                 SPAN_ARGUMENTS(last_field), type->name);
    }
    return set_column_bounds(parser, type, name, last_field);
}

/* Rejects a space inside a number, whose first part would be parsed as a name, as in "- 2", or in
 * "UP x 1 000" with an unnamed set. */
static bool check_no_split_numbers(mps_parser_t *parser, const mps_record_t *record)
{
    const bool is_in_bounds_section = parser->section == MPS_BOUNDS;
    for (size_t k = 1 + is_in_bounds_section; k + 1 < record->field_count; k++) {
        const span_t field = record->fields[k], joined = {field.begin, record->fields[k + 1].end};
        const bool is_sign = span_get_size(field) == 1 && is_one_of(*field.begin, "+-.");
        const bool follows_column =
            is_in_bounds_section && k == 2 &&
            find_quantity(&parser->reader->lp->columns, record->fields[1]) != NO_QUANTITY &&
            number_parse(parser->number, field, NUMBER_FORTRAN_EXPONENT) == NUMBER_OK;
        if ((is_sign || follows_column) && !is_known_name(parser, field))
            return MODEL_READER_FAIL(parser->reader, field.begin,
                                     "invalid number '%.*s': delete the whitespace in it",
                                     SPAN_ARGUMENTS(joined));
    }
    return true;
}

static bool read_record(mps_parser_t *parser, mps_record_t record)
{
    drop_comment(parser, &record);
    if (parser->section == MPS_OBJSENSE || parser->section == MPS_OBJNAME) {
        warn_about_extra_fields(parser, &record, 1);
        return (parser->section == MPS_OBJSENSE ? read_sense
                                                : read_objective_name)(parser, record.fields[0]);
    }
    if (parser->section < MPS_ROWS)
        return read_title(parser, &record);
    if (record.field_count == 1)
        return MODEL_READER_FAIL(parser->reader, parser->position, "unknown section '%.*s'",
                                 SPAN_ARGUMENTS(record.fields[0]));
    if (parser->section == MPS_ROWS)
        return read_row(parser, &record);
    if (!check_no_split_numbers(parser, &record))
        return false;
    if (parser->section == MPS_BOUNDS)
        return read_bound(parser, &record);
    if (!expect_fields(parser, record.field_count <= 5,
                       "a name and at most two rows with their values"))
        return false;
    if (parser->section == MPS_COLUMNS)
        return read_column(parser, &record);
    return (record.field_count % 2 == 0 || enter_set(parser, record.fields[0])) &&
           read_pairs(parser, &record);
}

static bool enter_section(mps_parser_t *parser, mps_section_t section, span_t line)
{
    const mps_record_t full_record = mps_split_record(line, false);
    span_t token;
    span_read_token(&line, &token);
    if (section > MPS_ENDATA)
        return MODEL_READER_FAIL(parser->reader, token.begin,
                                 "the %s section %.*s is not supported",
                                 mps_describe_unsupported_section(token), SPAN_ARGUMENTS(token));
    if (section > MPS_ROWS && parser->rows.count == 0 && parser->section != MPS_ROWS &&
        parser->section < MPS_COLUMNS)
        return MODEL_READER_FAIL(parser->reader, token.begin, "expected ROWS before %.*s",
                                 SPAN_ARGUMENTS(token));
    parser->section = section;
    if (section >= MPS_ROWS)
        warn_about_extra_fields(parser, &full_record, 1);
    mps_record_t inline_record = mps_split_record(line, false);
    bool has_record = (section == MPS_OBJSENSE || section == MPS_OBJNAME) &&
                      inline_record.field_count && !is_one_of(*inline_record.fields[0].begin, "$*");
    return !has_record || read_record(parser, inline_record);
}

/* Sets the objective constant from the objective's RHS entry. Its sign differs between solvers, so
 * a nonzero entry is accepted only from a known writer. lp_solve writes the constant itself except
 * under OBJSENSE MAX. In the fixed format lp_solve has no OBJSENSE, and negates a maximization
 * objective.
 */
static bool set_constant(mps_parser_t *parser)
{
    lp_model_t *lp = parser->reader->lp;
    const row_value_t *rhs = &parser->rows.items[parser->objective].bounds.rhs;
    const int lp_solve_sign = lp->is_minimization ? 1 : -1;
    const int sign =
        parser->is_from_lp_solve ? lp_solve_sign : parser->reader->writer.constant_sign;
    if (mpq_sgn(rhs->value) != 0 && sign == 0)
        return MODEL_READER_FAIL(
            parser->reader, rhs->token.begin,
            "the RHS entry '%.*s' of the objective row is ambiguous: minus the "
            "constant (CPLEX), or the constant (GLPK); replace it by a column whose "
            "cost is the constant and whose bound is FX 1",
            SPAN_ARGUMENTS(rhs->token));
    (sign > 0 ? mpq_set : mpq_neg)(lp->constant, rhs->value);
    if (parser->was_maximization && lp->is_minimization)
        MODEL_READER_WARN(parser->reader,
                          "lp_solve wrote this maximization as a minimization of the "
                          "negated objective; its -wfmps option preserves the sense");
    return true;
}

static bool finish_model(mps_parser_t *parser)
{
    lp_model_t *lp = parser->reader->lp;
    for (size_t i = 0; i < parser->rows.count; i++)
        if (parser->rows.items[i].bounds.type != 'N' &&
            !mps_set_row_bounds(&lp->rows.list.items[i], parser->number, parser->reader,
                                &parser->rows.items[i].bounds))
            return false;
    if (parser->maximization_title.begin && !parser->has_sense)
        return MODEL_READER_FAIL(parser->reader, parser->maximization_title.begin,
                                 "'%.*s' is ambiguous: a maximization objective, or the title of a "
                                 "minimization; add OBJSENSE MAX or OBJSENSE MIN",
                                 SPAN_ARGUMENTS(parser->maximization_title));
    lp->has_objective = parser->objective != NO_QUANTITY;
    if (!model_reader_check_late_columns(parser->reader) ||
        !mps_finish_columns(parser->reader, parser->columns.items, parser->is_from_lp_solve) ||
        (lp->has_objective && !set_constant(parser)))
        return false;
    return lp->has_objective || !parser->objective_name.begin ||
           MODEL_READER_FAIL(parser->reader, parser->objective_name.begin,
                             "invalid OBJNAME '%.*s': it must precede ROWS and name an N row",
                             SPAN_ARGUMENTS(parser->objective_name));
}

/* Returns whether `comment` starts with a maximum or has a form of "maximize", and does not state
 * that the objective is minimized or negated. */
static bool may_specify_maximization(span_t comment)
{
    span_skip_chars(&comment, "* \t");
    return (span_mentions_sense(span_get_prefix_until(comment, " \t"), "max") ||
            span_has_word_prefix(comment, "maximi")) &&
           !span_has_word_prefix(comment, "minimi") && !span_has_word_prefix(comment, "negated");
}

/* Parses the metadata that some MPS writers store in comments. */
static bool read_comment(mps_parser_t *parser, span_t text)
{
    if (parser->section < MPS_COLUMNS && span_peek_char(text) == '*' &&
        may_specify_maximization(text))
        parser->maximization_title = text;
    parser->was_maximization |=
        parser->is_from_lp_solve && span_equals_ignore_case(text, "*<meta origsense='MAX'>");
    parser->is_from_lp_solve |= span_consume_prefix(&text, "*<meta creator='lp_solve");
    span_t key, sense;
    /* PuLP writes "*SENSE:Maximize" instead of OBJSENSE. */
    if (!span_consume_prefix(&text, "*") || !span_read_field(&text, &key, " \t:") ||
        !span_equals_ignore_case(key, "SENSE") || !span_read_field(&text, &sense, " \t:"))
        return true;
    return !(span_is_sense(sense, "min") || span_is_sense(sense, "max")) ||
           read_sense(parser, sense);
}

/* Skips a `line` after ENDATA. Returns false if it is the header of `section` or a record of the
 * model. */
static bool skip_trailing_line(mps_parser_t *parser, span_t line, mps_section_t section)
{
    const mps_record_t record = mps_split_record(line, false);
    const bool is_record = record.field_count > 2 &&
                           is_known_name(parser, record.fields[record.field_count - 2]) &&
                           number_parse(parser->number, record.fields[record.field_count - 1],
                                        NUMBER_FORTRAN_EXPONENT) == NUMBER_OK;
    if (is_record || (section > MPS_NAME && section != MPS_ENDATA))
        return MODEL_READER_FAIL(
            parser->reader, parser->position,
            "'%.*s' after ENDATA is ambiguous: part of the model, or unused text; "
            "move it before ENDATA, or delete it",
            SPAN_ARGUMENTS(span_trim_space(line)));
    model_reader_warn_once(parser->reader, WARN_TEXT_AFTER_END, span_trim_space(line),
                           "and all other text after ENDATA is ignored");
    return true;
}

static bool read_line(mps_parser_t *parser, span_t line)
{
    const mps_section_t section = mps_parse_section_header(line, parser->section);
    /* Some MPS writers put a quadratic section after ENDATA. */
    if (parser->section == MPS_ENDATA && section != MPS_QUADRATIC)
        return skip_trailing_line(parser, line, section);
    return section == MPS_RECORD
               ? read_record(parser, mps_split_record(line, parser->is_fixed_format))
               : enter_section(parser, section, line);
}

static bool read_lines(mps_parser_t *parser)
{
    span_t remainder = source_get_span(parser->reader->file);
    for (span_t line; span_read_line(&remainder, &line);) {
        const span_t sequence_number = mps_get_sequence_number(line);
        parser->sequence_number = sequence_number.begin;
        if (parser->is_fixed_format && !span_is_empty(sequence_number)) {
            model_reader_warn_once(
                parser->reader, WARN_SEQUENCE_NUMBER, sequence_number,
                "and all other text in columns 73 to 80 is skipped as a sequence number");
            line.end = sequence_number.begin;
        }
        span_t text = span_trim_space(line);
        parser->position = text.begin;
        if (!read_comment(parser, text))
            return false;
        if (span_is_empty(text) || *line.begin == '*' ||
            (is_one_of(*text.begin, "*$") && is_one_of(text.begin[1], " \t\n")))
            continue;
        if (!read_line(parser, line))
            return false;
    }
    parser->position = remainder.end;
    if (parser->section != MPS_ENDATA)
        return MODEL_READER_FAIL(parser->reader, remainder.end,
                                 "unexpected end of file: expected %s",
                                 parser->section < MPS_ROWS ? "ROWS" : "ENDATA");
    return finish_model(parser);
}

/* Parses the file in the free or the fixed format, and sets `*stop_position` to where parsing
 * stopped. */
static bool parse_file(model_reader_t *reader, bool is_fixed_format, const char **stop_position)
{
    mps_parser_t parser = {.reader = reader,
                           .is_fixed_format = is_fixed_format,
                           .objective = NO_QUANTITY,
                           .column = NO_QUANTITY};
    mpq_init(parser.number);
    reader->lp->is_minimization = true;
    reader->writer = writer_detect_conventions(reader->file);
    bool ok = read_lines(&parser);
    for (size_t i = 0; i < parser.rows.count; i++)
        mpq_clears(parser.rows.items[i].bounds.rhs.value, parser.rows.items[i].bounds.range.value,
                   NULL);
    mpq_clear(parser.number);
    *stop_position = parser.position;
    return context_finish(&reader->lp->context, reader->error) && ok;
}

bool mps_read(model_reader_t *reader)
{
    const char *free_stop_position, *fixed_stop_position;
    if (parse_file(reader, false, &free_stop_position))
        return true;
    pdist_error free_format_error = *reader->error;
    if (free_format_error.kind != PDIST_ERROR_INPUT)
        return false;
    model_free(reader->lp);
    buffer_reset(&reader->warnings);
    *reader = (model_reader_t){.file = reader->file,
                               .warnings = reader->warnings,
                               .infinity = reader->infinity,
                               .error = reader->error};
    reader->lp = model_new(reader->error);
    if (!reader->lp)
        return false;
    if (parse_file(reader, true, &fixed_stop_position))
        return true;
    if (fixed_stop_position <= free_stop_position && reader->error->kind == PDIST_ERROR_INPUT)
        *reader->error = free_format_error;
    return false;
}
