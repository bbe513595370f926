#include "io/ine/ine.h"

#include "io/ine/options.h"
#include "io/model/order_comment.h"
#include "io/scan/number.h"

#include <inttypes.h>

typedef struct {
    model_reader_t *reader;
    span_t remainder;
    ine_options_t options;
    mpq_t number;
    VECTOR(bool) has_sign_row; /* by column: whether a row is the constraint variable >= 0 */
} ine_parser_t;

static bool add_columns(ine_parser_t *parser, uint64_t column_count)
{
    for (uint64_t j = 1; j <= column_count; j++) {
        char name[24];
        int size = snprintf(name, sizeof name, "x%" PRIu64, j);
        if (model_find_or_add_column(parser->reader->lp, name, (size_t)size,
                                     parser->reader->error) == NO_QUANTITY)
            return false;
        parser->reader->lp->columns.list.items[j - 1].has_bound[BOUND_LOWER] =
            parser->options.is_nonnegative;
    }
    return VECTOR_RESERVE(&parser->reader->lp->arena, parser->has_sign_row, column_count) ||
           context_finish(&parser->reader->lp->context, parser->reader->error);
}

/* Parses the matrix header and adds the columns. Sets `*row_count` to UINT64_MAX for lrs's
 * placeholder "*****". */
static bool read_header(ine_parser_t *parser, uint64_t *row_count)
{
    span_t row_count_token, column_count_token, number_type, lookahead = parser->remainder;
    uint64_t column_count;
    *row_count = UINT64_MAX;
    if (span_read_token(&lookahead, &row_count_token) &&
        span_equals_ignore_case(row_count_token, "*****"))
        parser->remainder = lookahead;
    else if (!ine_read_token(&parser->remainder, &row_count_token) ||
             !count_parse(row_count, row_count_token))
        return MODEL_READER_FAIL(parser->reader, row_count_token.begin, "expected the row count");
    if (!ine_read_token(&parser->remainder, &column_count_token) ||
        !count_parse(&column_count, column_count_token) || column_count == 0)
        return MODEL_READER_FAIL(parser->reader, column_count_token.begin,
                                 "expected a column count of at least 1");
    ine_read_token(&parser->remainder, &number_type);
    if (!span_equals_ignore_case(number_type, "integer") &&
        !span_equals_ignore_case(number_type, "rational") &&
        !span_equals_ignore_case(number_type, "real"))
        return MODEL_READER_FAIL(parser->reader, number_type.begin,
                                 "expected 'integer', 'rational' or 'real'");
    return (dictionary_check_size(span_equals_ignore_case(row_count_token, "*****") ? 0
                                                                                    : *row_count,
                                  column_count - 1, parser->reader->error) &&
            add_columns(parser, column_count - 1)) ||
           model_reader_locate_error(parser->reader, row_count_token.begin);
}

static bool read_number(ine_parser_t *parser, span_t *remainder, const char *description)
{
    span_t token;
    if (!ine_read_token(remainder, &token) || span_equals_ignore_case(token, "end"))
        return MODEL_READER_FAIL(parser->reader, token.begin,
                                 "%s is incomplete: expected %zu numbers", description,
                                 parser->reader->lp->columns.list.count + 1);
    return number_read(parser->number, parser->reader->file, token, 0, parser->reader->error);
}

static bool read_row(ine_parser_t *parser)
{
    lp_model_t *lp = parser->reader->lp;
    char name[24];
    snprintf(name, sizeof name, "%zu", lp->rows.list.count + 1);
    uint32_t index;
    quantity_t *row = model_reader_add_row(parser->reader, &index, span_wrap_string(name),
                                           parser->remainder.begin);
    if (!row || !read_number(parser, &parser->remainder, "the last row"))
        return false;
    mpq_neg(parser->number, parser->number);
    quantity_set_bound(row, BOUND_LOWER, parser->number);
    bool is_sign_row = mpq_sgn(parser->number) == 0;
    uint32_t variable = NO_QUANTITY;
    for (uint32_t j = 0; j < lp->columns.list.count; j++) {
        if (!read_number(parser, &parser->remainder, "the last row") ||
            !model_add_entry(lp, index, j, parser->number, parser->reader->error))
            return false;
        if (mpq_sgn(parser->number) != 0) {
            is_sign_row &= mpq_sgn(parser->number) > 0 && variable == NO_QUANTITY;
            variable = j;
        }
    }
    if (is_sign_row && variable != NO_QUANTITY)
        parser->has_sign_row.items[variable] = true;
    return true;
}

/* Skips one sign constraint row and returns whether there was one. The lrs examples list such rows
 * after the declared rows, although 'nonnegative' makes them redundant. */
static bool skip_sign_constraint(ine_parser_t *parser)
{
    span_t remainder = parser->remainder, token;
    size_t one_count = 0;
    for (size_t j = 0; j <= parser->reader->lp->columns.list.count; j++) {
        if (!ine_read_token(&remainder, &token) ||
            !(span_equals_ignore_case(token, "0") ||
              (j > 0 && span_equals_ignore_case(token, "1"))))
            return false;
        one_count += span_equals_ignore_case(token, "1");
    }
    if (one_count == 1)
        parser->remainder = remainder;
    return one_count == 1;
}

static bool read_matrix(ine_parser_t *parser)
{
    uint64_t declared_row_count;
    if (!read_header(parser, &declared_row_count))
        return false;
    for (;;) {
        size_t row_count = parser->reader->lp->rows.list.count;
        if (row_count == declared_row_count && parser->options.is_nonnegative &&
            skip_sign_constraint(parser))
            continue;
        span_t lookahead = parser->remainder, token;
        if (!ine_read_token(&lookahead, &token))
            return MODEL_READER_FAIL(parser->reader, token.begin,
                                     "unexpected end of file: expected 'end'");
        bool is_end = span_equals_ignore_case(token, "end");
        if (declared_row_count != UINT64_MAX && is_end != (row_count == declared_row_count))
            return MODEL_READER_FAIL(parser->reader, token.begin,
                                     "the header declares %" PRIu64 " rows, but the matrix has %s",
                                     declared_row_count, is_end ? "fewer" : "more");
        if (is_end) {
            parser->remainder = lookahead;
            return true;
        }
        if (!read_row(parser))
            return false;
    }
}

static bool check_no_extra_number(ine_parser_t *parser, span_t remainder, const char *description)
{
    return !ine_starts_with_number(remainder) ||
           MODEL_READER_FAIL(parser->reader, span_trim_space(remainder).begin,
                             "%s has too many numbers", description);
}

static bool apply_linearity(ine_parser_t *parser)
{
    const quantity_table_t *rows = &parser->reader->lp->rows;
    span_t remainder = parser->options.linearity.numbers, token;
    uint64_t count, index;
    if (!ine_read_token(&remainder, &token) || !count_parse(&count, token))
        return MODEL_READER_FAIL(parser->reader, token.begin,
                                 "expected the equality count after 'linearity'");
    for (; count > 0; count--) {
        if (!ine_read_token(&remainder, &token) || !count_parse(&index, token) || index == 0 ||
            index > rows->list.count)
            return MODEL_READER_FAIL(parser->reader, token.begin,
                                     "expected a row number from 1 to %zu", rows->list.count);
        quantity_t *row = &rows->list.items[index - 1];
        quantity_set_bound(row, BOUND_UPPER, row->bound[BOUND_LOWER]);
    }
    return check_no_extra_number(parser, remainder, "the 'linearity' option");
}

static bool apply_objective(ine_parser_t *parser)
{
    lp_model_t *lp = parser->reader->lp;
    span_t remainder = parser->options.objective.numbers,
           keyword = parser->options.objective.keyword;
    lp->is_minimization = span_consume_prefix(&keyword, "min");
    for (size_t j = 0; j <= lp->columns.list.count; j++) {
        if (!read_number(parser, &remainder, "the objective"))
            return false;
        mpq_set(j ? lp->columns.list.items[j - 1].cost : lp->constant, parser->number);
    }
    lp->has_objective = true;
    return check_no_extra_number(parser, remainder, "the objective");
}

/* lrs ignores "nonnegative" after "end". Fails unless the rows make that option redundant. */
static bool check_trailing_nonnegative(ine_parser_t *parser)
{
    if (!parser->options.trailing_nonnegative || parser->options.is_nonnegative)
        return true;
    for (size_t j = 0; j < parser->reader->lp->columns.list.count; j++)
        if (!parser->has_sign_row.items[j])
            return MODEL_READER_FAIL(
                parser->reader, parser->options.trailing_nonnegative,
                "'nonnegative' after 'end' is ambiguous: sign constraints, or no "
                "effect as in lrs; move it before 'begin', or delete it");
    return true;
}

static bool read_file(ine_parser_t *parser)
{
    const ine_options_t *options = &parser->options;
    if (!ine_read_preamble(&parser->options, parser->reader, &parser->remainder) ||
        !read_matrix(parser) ||
        !ine_read_trailer(&parser->options, parser->reader, parser->remainder) ||
        !check_trailing_nonnegative(parser))
        return false;
    parser->reader->start = (span_t){options->cobasis.numbers.begin, options->cobasis.numbers_end};
    return (!options->linearity.keyword.begin || apply_linearity(parser)) &&
           (!options->objective.keyword.begin || apply_objective(parser));
}

bool ine_read(model_reader_t *reader)
{
    ine_parser_t parser = {.reader = reader, .remainder = source_get_span(reader->file)};
    mpq_init(parser.number);
    bool ok = read_file(&parser) && order_comment_read(reader, '*');
    mpq_clear(parser.number);
    return ok;
}

static void write_row(buffer_t *out, const dictionary_t *dictionary, uint32_t row)
{
    for (uint32_t j = 0; j <= dictionary->n; j++) {
        buffer_add_char(out, ' ');
        buffer_add_rational(out, dictionary_get_entry(dictionary, row, j));
    }
    buffer_add_char(out, '\n');
}

static void write_order(buffer_t *out, const dictionary_t *dictionary)
{
    for (pdist_var v = 1; v <= dictionary->max_variable; v++) {
        char row[16];
        snprintf(row, sizeof row, "%u", dictionary_find_position(dictionary, v));
        order_comment_write_name(out, '*', row, v, dictionary->max_variable);
    }
}

/* Writes the sign constraints first, so that row k is variable k of a .dic file with default
 * names. */
void ine_write(buffer_t *out, const dictionary_t *dictionary)
{
    if (!dictionary_has_default_labels(dictionary))
        write_order(out, dictionary);
    buffer_printf(out, "H-representation\nbegin\n%u %u rational\n", dictionary->m + dictionary->n,
                  dictionary->n + 1);
    for (uint32_t k = 1; k <= dictionary->n; k++) {
        for (uint32_t j = 0; j <= dictionary->n; j++)
            buffer_add_text(out, j == k ? " 1" : " 0");
        buffer_add_char(out, '\n');
    }
    for (uint32_t i = 1; i <= dictionary->m; i++)
        write_row(out, dictionary, i);
    buffer_add_text(out, "end\nmaximize");
    write_row(out, dictionary, 0);
}
