/* Parser for the CPLEX LP format. Keywords are not reserved, so the next token and the line layout
 * distinguish them from names. */
#include "io/lp/lp.h"

#include "io/lp/ambiguity.h"
#include "io/lp/dialects.h"
#include "io/model/infinity.h"
#include "io/model/order_comment.h"
#include "io/scan/number.h"

#define OBJECTIVE_ROW NO_QUANTITY

/* The declarations of one variable in the sections after the constraints. */
typedef struct {
    span_t name; /* in its last declaration */
    bool has_bound[2];
    bool is_integer;
    bool is_binary;
} declaration_t;

typedef struct {
    model_reader_t *reader;
    span_t text;
    token_t current;
    lp_section_t section;
    name_table_t *labels;       /* all labels in the file, which generated row names must avoid */
    const char *first_line_end; /* end of the line with the objective sense */
    const char *constraints_header; /* an unambiguous header of the constraints section, or NULL */
    bool is_qsopt;
    bool has_writer_layout;
    span_t title;
    const char *bounds_begin;           /* the Bounds header, or the end of the text */
    VECTOR(declaration_t) declarations; /* by column index */
    size_t declaration_count;
    size_t term_count;      /* the terms with a variable in the last sum */
    const char *line_break; /* where the last sum could end at a line break, or NULL */
    mpq_t number;
    mpq_t constant;
} lp_parser_t;

static token_t peek_token(const lp_parser_t *parser)
{
    return token_scan_next(parser->current, parser->text);
}

static bool accept_token(lp_parser_t *parser, token_kind_t kind)
{
    bool is_match = parser->current.kind == kind;
    if (is_match)
        parser->current = peek_token(parser);
    return is_match;
}

static bool report_unexpected_token(lp_parser_t *parser, const char *expected)
{
    const char *position = parser->current.text.begin;
    if (parser->current.kind == TOKEN_UNCLOSED_COMMENT)
        return MODEL_READER_FAIL(parser->reader, position, "unterminated comment: expected */");
    if (*position == '*' && span_peek_char(peek_token(parser).text) == '(')
        return MODEL_READER_FAIL(parser->reader, position,
                                 "parentheses are not supported; write 2 x + 2 y, not 2*(x + y)");
    if (*position == '*')
        return MODEL_READER_FAIL(
            parser->reader, position,
            "unsupported operator '*': write 3 x, not 3*x; quadratic terms are not supported");
    if (parser->current.kind == TOKEN_QUADRATIC)
        return MODEL_READER_FAIL(
            parser->reader, position,
            "'%c' belongs to a quadratic term; only linear programs are supported", *position);
    if (parser->current.kind == TOKEN_INDICATOR)
        return MODEL_READER_FAIL(parser->reader, position,
                                 "indicator constraints are not supported");
    if (*position == '/')
        return lp_check_name(parser->reader, parser->current.text);
    if (parser->current.kind == TOKEN_END)
        return MODEL_READER_FAIL(parser->reader, position, "unexpected end of file: expected %s",
                                 expected);
    return MODEL_READER_FAIL(parser->reader, position, "expected %s, not '%.*s'", expected,
                             SPAN_ARGUMENTS(parser->current.text));
}

static bool is_column(const lp_parser_t *parser, span_t name)
{
    return model_reader_has_column(parser->reader, name);
}

static bool is_infinity(token_t token)
{
    return infinity_parse_sign(token.text) != 0;
}

/* Returns whether `token` starts a signed number or infinity that is followed by a relation. */
static bool is_leading_bound(const lp_parser_t *parser, token_t token)
{
    while (token.kind == TOKEN_SIGN)
        token = token_scan_next(token, parser->text);
    return (token.kind == TOKEN_NUMBER || (is_infinity(token) && !is_column(parser, token.text))) &&
           token_is_relation(token_scan_next(token, parser->text));
}

/* Returns whether the current keyword, which would open `section`, precedes the constraints header.
 * It is then a variable of the objective. */
static bool is_before_constraints(const lp_parser_t *parser, lp_section_t section)
{
    span_t keyword;
    const token_t next_token = peek_token(parser),
                  third_token = token_scan_next(next_token, parser->text);
    if (parser->constraints_header)
        return parser->current.text.begin < parser->constraints_header;
    return section != SECTION_CONSTRAINTS &&
           token_match_keyword(next_token, parser->text, &keyword) == SECTION_CONSTRAINTS &&
           !is_column(parser, next_token.text) && !token_is_relation(third_token) &&
           !span_equals_ignore_case(third_token.text, "free");
}

/* Returns the section that the current token opens and sets `keyword`, or returns SECTION_NONE if
 * the token starts a statement or a term. */
static lp_section_t detect_section_start(const lp_parser_t *parser, span_t *keyword)
{
    lp_section_t section = token_match_keyword(parser->current, parser->text, keyword);
    bool is_in_objective = parser->section < SECTION_CONSTRAINTS;
    if (section == SECTION_NONE && parser->current.text.begin == parser->constraints_header) {
        *keyword = parser->current.text;
        return SECTION_CONSTRAINTS;
    }
    if (section < SECTION_CONSTRAINTS || (section == SECTION_CONSTRAINTS && !is_in_objective))
        return SECTION_NONE;
    if (keyword->end > parser->current.text.end)
        return section;
    if (is_in_objective && is_before_constraints(parser, section))
        return SECTION_NONE;
    token_t next_token = peek_token(parser);
    bool is_known_column = is_column(parser, parser->current.text);
    if (next_token.kind == TOKEN_COLON)
        return is_in_objective && section == SECTION_CONSTRAINTS && parser->current.starts_line &&
                       !parser->current.is_indented
                   ? section
                   : SECTION_NONE;
    if (token_is_relation(next_token) ||
        (is_known_column && span_equals_ignore_case(next_token.text, "free")))
        return SECTION_NONE;
    bool may_have_sign = section == SECTION_CONSTRAINTS ||
                         (section == SECTION_BOUNDS && is_leading_bound(parser, next_token));
    if (next_token.kind == TOKEN_SIGN &&
        (!may_have_sign || (is_known_column && !next_token.starts_line)))
        return SECTION_NONE;
    bool is_in_variable_list =
        parser->section == SECTION_GENERAL || parser->section == SECTION_BINARY;
    bool is_end_of_file = section == SECTION_END && next_token.kind == TOKEN_END;
    return is_in_variable_list && is_known_column && !is_end_of_file &&
                   (parser->current.is_indented || section == parser->section)
               ? SECTION_NONE
               : section;
}

static bool is_at_section_end(const lp_parser_t *parser)
{
    span_t keyword;
    return parser->current.kind == TOKEN_END ||
           detect_section_start(parser, &keyword) != SECTION_NONE;
}

/* Consumes consecutive signs and returns their product, or 0 if there are none. */
static int consume_signs(lp_parser_t *parser)
{
    int sign = 0;
    for (; parser->current.kind == TOKEN_SIGN; parser->current = peek_token(parser))
        sign = (sign ? sign : 1) * (*parser->current.text.begin == '-' ? -1 : 1);
    return sign;
}

static bool consume_number(lp_parser_t *parser, int sign)
{
    if (!number_read(parser->number, parser->reader->file, parser->current.text, 0,
                     parser->reader->error))
        return false;
    if (sign < 0)
        mpq_neg(parser->number, parser->number);
    return accept_token(parser, TOKEN_NUMBER);
}

/* Returns whether the current token is the variable of the preceding coefficient. A keyword on the
 * same line is a variable unless a statement follows it on that line. */
static bool has_variable_after_number(const lp_parser_t *parser)
{
    if (parser->current.kind != TOKEN_NAME ||
        (peek_token(parser).kind == TOKEN_COLON && parser->current.starts_line))
        return false;
    if (!is_at_section_end(parser))
        return true;
    span_t keyword;
    token_match_keyword(parser->current, parser->text, &keyword);
    token_t next_token = peek_token(parser);
    bool has_next_statement = !next_token.starts_line &&
                              (next_token.kind == TOKEN_NAME || next_token.kind == TOKEN_NUMBER);
    return !parser->current.starts_line && !has_next_statement &&
           keyword.end == parser->current.text.end;
}

static quantity_t *find_or_add_column(lp_parser_t *parser, uint32_t *index, span_t name)
{
    if (!parser->has_writer_layout && !is_column(parser, name) &&
        !lp_check_name(parser->reader, name))
        return NULL;
    return (parser->section > SECTION_CONSTRAINTS
                ? model_reader_declare_column
                : model_reader_find_or_add_column)(parser->reader, index, name);
}

static bool add_term(lp_parser_t *parser, uint32_t row)
{
    uint32_t index;
    quantity_t *column = find_or_add_column(parser, &index, parser->current.text);
    if (column && row == OBJECTIVE_ROW)
        mpq_add(column->cost, column->cost, parser->number);
    else if (!column || !(model_add_entry(parser->reader->lp, row, index, parser->number,
                                          parser->reader->error) ||
                          model_reader_locate_error(parser->reader, parser->current.text.begin)))
        return false;
    return accept_token(parser, TOKEN_NAME);
}

/* Parses a term after its `sign` and adds it to `row`, or to `parser->constant` if it is a
 * constant. */
static bool read_term(lp_parser_t *parser, uint32_t row, int sign)
{
    const token_t first_token = parser->current;
    mpq_set_si(parser->number, sign < 0 ? -1 : 1, 1);
    if (first_token.kind == TOKEN_NUMBER) {
        if (!consume_number(parser, sign))
            return false;
        if (!has_variable_after_number(parser)) {
            mpq_add(parser->constant, parser->constant, parser->number);
            return row == OBJECTIVE_ROW || lp_check_constant(parser->reader, first_token.text);
        }
        if (parser->current.starts_line)
            parser->line_break = parser->current.text.begin;
    }
    parser->term_count++;
    return parser->current.kind == TOKEN_NAME ? add_term(parser, row)
                                              : report_unexpected_token(parser, "a term");
}

/* Parses a sum, adding its terms to `row` and storing the sum of its constants in
 * `parser->constant`. */
static bool read_linear_expression(lp_parser_t *parser, uint32_t row)
{
    mpq_set_ui(parser->constant, 0, 1);
    parser->term_count = 0;
    parser->line_break = NULL;
    while (read_term(parser, row, consume_signs(parser))) {
        if (parser->current.kind != TOKEN_SIGN)
            return true;
        if (parser->current.starts_line)
            parser->line_break = parser->current.text.begin;
    }
    return false;
}

/* A bound of the form "quantity RELATION value". */
typedef struct {
    token_kind_t relation;
    span_t token;      /* the value without its sign; {NULL, NULL} if the bound is absent */
    int infinity_sign; /* 1 or -1 if the value is infinite, otherwise 0 */
    mpq_t value;
} parsed_bound_t;

static bool read_bound_value(lp_parser_t *parser, parsed_bound_t *bound)
{
    int sign = consume_signs(parser);
    bound->token = parser->current.text;
    bound->infinity_sign = is_infinity(parser->current) ? (sign < 0 ? -1 : 1) : 0;
    if (bound->infinity_sign)
        return accept_token(parser, TOKEN_NAME);
    if (parser->current.kind == TOKEN_NAME && is_column(parser, parser->current.text))
        return MODEL_READER_FAIL(
            parser->reader, parser->current.text.begin,
            "expected a number, not the variable '%.*s'; write a constraint with "
            "all variables on the left, as in x - y <= 0",
            SPAN_ARGUMENTS(parser->current.text));
    if (parser->current.kind != TOKEN_NUMBER)
        return report_unexpected_token(parser, "a number");
    bool ok = consume_number(parser, sign);
    mpq_swap(bound->value, parser->number);
    return ok;
}

static bool read_leading_bound(lp_parser_t *parser, parsed_bound_t *bound)
{
    if (!read_bound_value(parser, bound))
        return false;
    token_kind_t kind = parser->current.kind;
    bound->relation = kind == TOKEN_LESS_EQUAL      ? TOKEN_GREATER_EQUAL
                      : kind == TOKEN_GREATER_EQUAL ? TOKEN_LESS_EQUAL
                                                    : kind;
    return accept_token(parser, kind);
}

/* Parses the relation and value after an expression. If `leading` is present, the trailing bound is
 * optional and must bound the opposite side. */
static bool read_trailing_bound(lp_parser_t *parser, parsed_bound_t *bound,
                                const parsed_bound_t *leading)
{
    if (!token_is_relation(parser->current))
        return leading->token.begin || report_unexpected_token(parser, "'<=', '>=' or '='");
    bound->relation = parser->current.kind;
    if (leading->token.begin &&
        (bound->relation == leading->relation || bound->relation == TOKEN_EQUAL ||
         leading->relation == TOKEN_EQUAL))
        return MODEL_READER_FAIL(parser->reader, parser->current.text.begin,
                                 "invalid range: expected a <= ... <= b");
    return accept_token(parser, bound->relation) && read_bound_value(parser, bound);
}

static bool bound_has_side(const parsed_bound_t *bound, bound_side_t side)
{
    return bound->token.begin &&
           bound->relation != (side == BOUND_LOWER ? TOKEN_LESS_EQUAL : TOKEN_GREATER_EQUAL);
}

static bool apply_bound(lp_parser_t *parser, quantity_t *quantity, const parsed_bound_t *bound)
{
    for (bound_side_t side = BOUND_LOWER; side <= BOUND_UPPER; side++) {
        if (!bound_has_side(bound, side))
            continue;
        const int sign = bound->infinity_sign ? bound->infinity_sign : mpq_sgn(bound->value);
        const bound_literal_t literal = {.token = bound->token,
                                         .value = bound->infinity_sign ? NULL : bound->value,
                                         .quantity_name = quantity->name,
                                         .is_row_bound = parser->section == SECTION_CONSTRAINTS,
                                         .is_relaxing = bound->relation != TOKEN_EQUAL &&
                                                        is_relaxing_sign(side, sign)};
        bool is_infinite;
        if (!bound_check_infinite(&is_infinite, parser->reader, &literal))
            return false;
        mpq_sub(parser->number, bound->value, parser->constant);
        quantity_set_bound(quantity, side, is_infinite ? NULL : parser->number);
    }
    return true;
}

static quantity_t *begin_row(lp_parser_t *parser, uint32_t *index)
{
    span_t label = parser->current.text;
    if (peek_token(parser).kind == TOKEN_COLON &&
        (accept_token(parser, TOKEN_NAME) || accept_token(parser, TOKEN_NUMBER)) &&
        accept_token(parser, TOKEN_COLON)) {
        accept_token(parser, TOKEN_COLON); /* MOSEK writes "name::" before a range */
        return model_reader_add_row(parser->reader, index, label, label.begin);
    }
    buffer_t name = {0};
    buffer_printf(&name, "c%zu", parser->reader->lp->rows.list.count + 1);
    while (!name.has_failed &&
           names_find_variable(parser->labels, name.text, name.size) != PDIST_NO_VAR)
        buffer_add_char(&name, '\'');
    quantity_t *row =
        buffer_check_error(&name, parser->reader->error)
            ? model_reader_add_row(parser->reader, index, span_wrap_string(name.text), label.begin)
            : NULL;
    buffer_clear(&name);
    return row;
}

/* Returns false if the tokens from `value` to `relation` are ambiguous: "y <= 4" after "x <= 2" may
 * be the next statement or part of a chained comparison. A single-line model gets a warning
 * instead, since it has no other statement separator. */
static bool check_no_chain(lp_parser_t *parser, span_t value, token_t relation)
{
    if (parser->current.kind == TOKEN_NUMBER)
        return true;
    const bool is_single_line = value.begin < parser->first_line_end;
    if (is_single_line && parser->current.kind == TOKEN_NAME &&
        value.end < parser->current.text.begin) {
        model_reader_warn_once(parser->reader, WARN_SHARED_LINE,
                               (span_t){value.begin, relation.text.end},
                               "is parsed as the end of one statement and, after its first number, "
                               "the start of another");
        return true;
    }
    return MODEL_READER_FAIL(
        parser->reader, parser->current.text.begin,
        "'%.*s' between two relations is ambiguous: part of a chained comparison, or a new "
        "statement after its first number; write one comparison per line, with one number on the "
        "right-hand side",
        SPAN_ARGUMENTS(span_trim_space((span_t){value.begin, relation.text.begin})));
}

/* Checks that the right side is a single number. Otherwise the y in "x >= 2 y" would silently start
 * the next constraint. */
static bool check_right_side_end(lp_parser_t *parser, const parsed_bound_t *trailing)
{
    if (parser->current.starts_line || is_at_section_end(parser))
        return true;
    if (parser->current.kind == TOKEN_INDICATOR)
        return report_unexpected_token(parser, "the next constraint");
    for (token_t token = parser->current; token.kind != TOKEN_END && !token.starts_line;
         token = token_scan_next(token, parser->text))
        if (token.kind == TOKEN_COLON || token_is_relation(token))
            return token.kind == TOKEN_COLON || !trailing->token.begin ||
                   check_no_chain(parser, trailing->token, token);
    return parser->section == SECTION_BOUNDS ||
           MODEL_READER_FAIL(parser->reader, parser->current.text.begin,
                             "unexpected '%.*s' after the right-hand side: expected one number; a "
                             "comment starts with \\",
                             SPAN_ARGUMENTS(parser->current.text));
}

/* Returns false if a range spans lines and may be two rows. It is unambiguous if `has_label` is
 * true and the next line starts with a plus sign. */
static bool check_range_lines(lp_parser_t *parser, bool has_label)
{
    return !parser->line_break || (has_label && *parser->line_break == '+') ||
           MODEL_READER_FAIL(parser->reader, parser->line_break,
                             "ambiguous line: the continuation of a range, or a new row; write a "
                             "range on one line, or name the new row");
}

static bool read_constraint(lp_parser_t *parser, parsed_bound_t *leading, parsed_bound_t *trailing)
{
    uint32_t index;
    const char *start = parser->current.text.begin;
    quantity_t *row = begin_row(parser, &index);
    const bool has_label = parser->current.text.begin != start;
    /* Solvers write a row without variables as "name: >= 1" or "name: 0 >= 1". */
    const bool is_empty = has_label && token_is_relation(parser->current);
    const bool is_zero = has_label && span_equals_ignore_case(parser->current.text, "0") &&
                         token_is_relation(peek_token(parser));
    mpq_set_ui(parser->constant, 0, 1);
    if (!row ||
        (is_leading_bound(parser, parser->current) && !read_leading_bound(parser, leading)) ||
        !(is_empty || read_linear_expression(parser, index)) ||
        !read_trailing_bound(parser, trailing, leading))
        return false;
    if (!is_empty && !is_zero && parser->term_count == 0)
        return MODEL_READER_FAIL(parser->reader, start,
                                 "row '%.*s' has no variable: it compares constants, or a name is "
                                 "missing; write 0 x for an empty sum, or add the variable",
                                 STRING_ARGUMENTS(row->name));
    return (!leading->token.begin || !trailing->token.begin ||
            check_range_lines(parser, has_label)) &&
           apply_bound(parser, row, leading) && apply_bound(parser, row, trailing) &&
           check_right_side_end(parser, trailing);
}

/* Consumes a variable name, sets `*declaration` and returns the column. Returns NULL on failure. */
static quantity_t *consume_column(lp_parser_t *parser, declaration_t **declaration)
{
    uint32_t index;
    span_t name = parser->current.text;
    quantity_t *column =
        accept_token(parser, TOKEN_NAME) || report_unexpected_token(parser, "a variable name")
            ? find_or_add_column(parser, &index, name)
            : NULL;
    if (!column ||
        !VECTOR_RESERVE(&parser->reader->lp->arena, parser->declarations, (size_t)index + 1))
        return NULL;
    if (index >= parser->declaration_count)
        parser->declaration_count = (size_t)index + 1;
    *declaration = &parser->declarations.items[index];
    (*declaration)->name = name;
    return column;
}

static bool read_bound(lp_parser_t *parser, parsed_bound_t *leading, parsed_bound_t *trailing)
{
    mpq_set_ui(parser->constant, 0, 1);
    declaration_t *declaration;
    quantity_t *column =
        !is_leading_bound(parser, parser->current) || read_leading_bound(parser, leading)
            ? consume_column(parser, &declaration)
            : NULL;
    if (!column)
        return false;
    if (!leading->token.begin && span_equals_ignore_case(parser->current.text, "free")) {
        column->has_bound[BOUND_LOWER] = column->has_bound[BOUND_UPPER] = false;
        declaration->has_bound[BOUND_LOWER] = declaration->has_bound[BOUND_UPPER] = true;
        return accept_token(parser, TOKEN_NAME);
    }
    if (!read_trailing_bound(parser, trailing, leading))
        return false;
    for (bound_side_t side = BOUND_LOWER; side <= BOUND_UPPER; side++)
        declaration->has_bound[side] |=
            bound_has_side(leading, side) || bound_has_side(trailing, side);
    return apply_bound(parser, column, leading) && apply_bound(parser, column, trailing) &&
           check_right_side_end(parser, trailing);
}

static bool read_integer_declaration(lp_parser_t *parser)
{
    declaration_t *declaration;
    if (!consume_column(parser, &declaration))
        return false;
    declaration->is_integer = true;
    declaration->is_binary |= parser->section == SECTION_BINARY;
    return true;
}

/* Intersects the bounds of `column` with [0, 1]. */
static void clamp_binary(lp_parser_t *parser, quantity_t *column)
{
    for (bound_side_t side = BOUND_LOWER; side <= BOUND_UPPER; side++) {
        mpq_set_ui(parser->number, side == BOUND_UPPER, 1);
        int comparison = mpq_cmp(column->bound[side], parser->number);
        if (column->has_bound[side] && (side == BOUND_LOWER ? comparison >= 0 : comparison <= 0))
            continue;
        if (side == BOUND_LOWER || column->has_bound[side])
            model_reader_warn_once(parser->reader, WARN_BINARY_BOUND,
                                   span_wrap_string(column->name),
                                   "is binary, so its bounds are clamped to [0, 1]");
        quantity_set_bound(column, side, parser->number);
    }
}

/* Returns false if a bound of `column` is absent from `declaration` and its default differs between
 * solvers. */
static bool check_default_bounds(lp_parser_t *parser, const quantity_t *column,
                                 const declaration_t *declaration)
{
    if (!declaration->has_bound[BOUND_LOWER] && column->has_bound[BOUND_UPPER] &&
        mpq_sgn(column->bound[BOUND_UPPER]) < 0)
        return MODEL_READER_FAIL(
            parser->reader, declaration->name.begin,
            "'%.*s' has a negative upper bound, so its lower bound is ambiguous: "
            "0 or -infinity; write 0 <= or -inf <= before it",
            STRING_ARGUMENTS(column->name));
    return !parser->is_qsopt || !declaration->is_integer || declaration->is_binary ||
           declaration->has_bound[BOUND_LOWER] || declaration->has_bound[BOUND_UPPER] ||
           MODEL_READER_FAIL(
               parser->reader, declaration->name.begin,
               "the upper bound of the integer variable '%.*s' is ambiguous: 1 in QSopt, "
               "or infinity; add the bound <= 1 or <= inf",
               STRING_ARGUMENTS(column->name));
}

static bool apply_declarations(lp_parser_t *parser)
{
    bool has_integers = false;
    for (size_t j = 0; j < parser->declaration_count; j++) {
        const declaration_t *declaration = &parser->declarations.items[j];
        quantity_t *column = &parser->reader->lp->columns.list.items[j];
        if (!check_default_bounds(parser, column, declaration))
            return false;
        if (declaration->is_binary)
            clamp_binary(parser, column);
        has_integers |= declaration->is_integer;
    }
    if (has_integers)
        model_reader_warn_relaxation(parser->reader);
    return true;
}

static bool read_statement(lp_parser_t *parser, span_t keyword)
{
    if (!is_column(parser, parser->current.text) &&
        !reject_gurobi_section(parser->reader, parser->current))
        return false;
    if (parser->section == SECTION_GENERAL || parser->section == SECTION_BINARY)
        return read_integer_declaration(parser);
    if (parser->section > SECTION_BINARY)
        return MODEL_READER_FAIL(parser->reader, keyword.begin, "%s ('%.*s') are not supported",
                                 parser->section == SECTION_SOS ? "SOS constraints"
                                 : parser->section == SECTION_SEMI_CONTINUOUS
                                     ? "semi-continuous variables"
                                     : "sections of this type",
                                 SPAN_ARGUMENTS(keyword));
    parsed_bound_t leading = {0}, trailing = {0};
    mpq_inits(leading.value, trailing.value, NULL);
    bool ok = (parser->section == SECTION_BOUNDS ? read_bound : read_constraint)(parser, &leading,
                                                                                 &trailing);
    mpq_clears(leading.value, trailing.value, NULL);
    return ok;
}

static void enter_section(lp_parser_t *parser, lp_section_t section, span_t keyword)
{
    parser->section = section;
    if (section == SECTION_BOUNDS && keyword.begin < parser->bounds_begin)
        parser->bounds_begin = keyword.begin;
    parser->current = token_scan_next((token_t){.text = keyword}, parser->text);
    accept_token(parser, TOKEN_COLON);
}

/* Returns whether the first line is a title, given that the second line starts with a sense. A
 * title may also start with a sense, but must not end so that the first token of the second line
 * could be a name. */
static bool is_title(const lp_parser_t *parser)
{
    span_t keyword;
    if (!section_is_sense(token_match_keyword(parser->current, parser->text, &keyword)))
        return true;
    token_t last_token = parser->current;
    for (token_t token = peek_token(parser); !token.starts_line;
         last_token = token, token = token_scan_next(token, parser->text))
        if (token_match_keyword(token, parser->text, &keyword) >= SECTION_CONSTRAINTS)
            return false;
    return last_token.text.begin != parser->current.text.begin && last_token.kind != TOKEN_SIGN &&
           last_token.kind != TOKEN_COLON;
}

static void skip_title(lp_parser_t *parser)
{
    span_t line =
               span_get_prefix_until((span_t){parser->current.text.begin, parser->text.end}, "\n"),
           keyword;
    token_t second_line_token = token_scan_first((span_t){line.end, parser->text.end});
    if (section_is_sense(token_match_keyword(second_line_token, parser->text, &keyword)) &&
        is_title(parser)) {
        model_reader_warn_title(parser->reader, line);
        parser->title = line;
        parser->current = second_line_token;
    }
}

/* Returns the position of an unambiguous constraints header, or NULL: a two-word keyword, or "s.t."
 * alone on a line. QSopt may omit the "To" of "Subject To". */
static const char *find_constraints_header(const lp_parser_t *parser)
{
    span_t keyword;
    const char *subject = NULL;
    for (token_t token = parser->current; token.kind != TOKEN_END && !token_is_relation(token);
         token = token_scan_next(token, parser->text)) {
        if (token_match_keyword(token, parser->text, &keyword) == SECTION_CONSTRAINTS &&
            (keyword.end > token.text.end ||
             (span_equals_ignore_case(token.text, "s.t.") && token.starts_line &&
              token_scan_next(token, parser->text).starts_line)))
            return keyword.begin;
        if (parser->is_qsopt && !subject && token.starts_line &&
            span_equals_ignore_case(token.text, "subject"))
            subject = token.text.begin;
    }
    return subject;
}

static bool read_objective(lp_parser_t *parser)
{
    span_t keyword;
    lp_section_t sense = token_match_keyword(parser->current, parser->text, &keyword);
    if (!section_is_sense(sense))
        return report_unexpected_token(parser, "'Minimize' or 'Maximize'");
    parser->first_line_end =
        span_get_prefix_until((span_t){keyword.end, parser->text.end}, "\n").end;
    enter_section(parser, sense, keyword);
    parser->constraints_header = find_constraints_header(parser);
    if (!reject_multiple_objectives(parser->reader, parser->current) ||
        !reject_split_names(parser->reader, parser->current))
        return false;
    parser->reader->lp->has_objective = true;
    parser->reader->lp->is_minimization = sense == SECTION_MINIMIZE;
    if (!is_at_section_end(parser) && peek_token(parser).kind == TOKEN_COLON &&
        accept_token(parser, TOKEN_NAME))
        accept_token(parser, TOKEN_COLON);
    if (!is_at_section_end(parser) && !read_linear_expression(parser, OBJECTIVE_ROW))
        return false;
    mpq_set(parser->reader->lp->constant, parser->constant);
    return is_at_section_end(parser) ||
           (reject_gurobi_section(parser->reader, parser->current) &&
            report_unexpected_token(parser, "'+', '-' or 'Subject To'"));
}

static bool read_sections(lp_parser_t *parser)
{
    for (span_t keyword; parser->current.kind != TOKEN_END && parser->section != SECTION_END;) {
        lp_section_t section = detect_section_start(parser, &keyword);
        enter_section(parser, section, keyword);
        while (section != SECTION_END && !is_at_section_end(parser))
            if (!read_statement(parser, keyword))
                return false;
    }
    return parser->current.kind == TOKEN_END ||
           report_unexpected_token(parser, "the end of the file after 'End'");
}

static bool collect_labels(lp_parser_t *parser)
{
    for (token_t token = parser->current, next_token; token.kind != TOKEN_END; token = next_token) {
        next_token = token_scan_next(token, parser->text);
        if (next_token.kind == TOKEN_COLON &&
            names_find_or_add(parser->labels, token.text.begin, span_get_size(token.text),
                              parser->reader->error) == PDIST_NO_VAR)
            return false;
    }
    return true;
}

bool lp_read(model_reader_t *reader)
{
    lp_parser_t parser = {.reader = reader,
                          .text = source_get_span(reader->file),
                          .labels = names_new(reader->error)};
    parser.current = token_scan_first(parser.text);
    mpq_inits(parser.number, parser.constant, NULL);
    reader->writer = writer_detect_conventions(reader->file);
    parser.is_qsopt = skip_qsopt_header(reader, &parser.current);
    if (!parser.is_qsopt)
        skip_title(&parser);
    const token_t first_token = parser.current;
    parser.bounds_begin = parser.text.end;
    parser.has_writer_layout = lp_has_writer_layout(first_token, parser.text);
    bool ok =
        parser.labels && reject_lp_solve_format(reader) && collect_labels(&parser) &&
        read_objective(&parser) && read_glpk_constant(reader) && read_sections(&parser) &&
        (parser.has_writer_layout || lp_check_tokens(reader, first_token, parser.bounds_begin)) &&
        (!parser.title.begin || lp_check_title(reader, parser.title)) &&
        model_reader_check_late_columns(reader) && apply_declarations(&parser) &&
        order_comment_read(reader, '\\');
    ok = context_finish(&reader->lp->context, reader->error) && ok;
    mpq_clears(parser.number, parser.constant, NULL);
    names_free(parser.labels);
    return ok;
}
