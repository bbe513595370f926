#include "io/mps/bounds.h"

#include "io/model/infinity.h"
#include "io/scan/number.h"

const bound_type_t *mps_find_bound_type(span_t name)
{
    static const bound_type_t types[] = {
        {"UP", {BOUND_ACTION_KEEP, BOUND_ACTION_SET}, false},
        {"LO", {BOUND_ACTION_SET, BOUND_ACTION_KEEP}, false},
        {"FX", {BOUND_ACTION_SET, BOUND_ACTION_SET}, false},
        {"FR", {BOUND_ACTION_REMOVE, BOUND_ACTION_REMOVE}, false},
        {"MI", {BOUND_ACTION_REMOVE, BOUND_ACTION_KEEP}, false},
        {"PL", {BOUND_ACTION_KEEP, BOUND_ACTION_REMOVE}, false},
        {"UI", {BOUND_ACTION_KEEP, BOUND_ACTION_SET}, true},
        {"LI", {BOUND_ACTION_SET, BOUND_ACTION_KEEP}, true},
        {"BV", {BOUND_ACTION_BINARY, BOUND_ACTION_BINARY}, true},
    };
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (span_equals_ignore_case(name, types[i].name))
            return &types[i];
    return NULL;
}

bool mps_read_value(mpq_t value, model_reader_t *reader, span_t token, bool may_be_infinite)
{
    int sign = may_be_infinite ? infinity_parse_sign(token) : 0;
    mpq_set_si(value, sign, 1);
    return sign || number_read(value, reader->file, token, NUMBER_FORTRAN_EXPONENT, reader->error);
}

/* Sets `*value` to NULL if `bound` is infinite. Returns false for an infinity keyword that is not
 * relaxing. */
static bool resolve_infinite_value(model_reader_t *reader, mpq_srcptr *value, bound_literal_t bound)
{
    bound.value = infinity_parse_sign(bound.token) ? NULL : *value;
    bool is_infinite = false;
    if (bound.token.begin && !bound_check_infinite(&is_infinite, reader, &bound))
        return false;
    if (is_infinite)
        *value = NULL;
    return true;
}

bool mps_set_column_bounds(quantity_t *column, column_data_t *data, mpq_t scratch,
                           model_reader_t *reader, const bound_type_t *type, span_t token)
{
    bool sets_both_sides = type->actions[BOUND_LOWER] == type->actions[BOUND_UPPER];
    data->has_bounds = true;
    data->is_integer |= type->is_integer;
    data->has_lower_bound |= type->actions[BOUND_LOWER] != BOUND_ACTION_KEEP;
    for (bound_side_t side = BOUND_LOWER; side <= BOUND_UPPER; side++) {
        bound_action_t action = type->actions[side];
        mpq_srcptr value = action == BOUND_ACTION_REMOVE ? NULL : scratch;
        mpq_set_ui(scratch, side == BOUND_UPPER, 1);
        if (action == BOUND_ACTION_SET && !mps_read_value(scratch, reader, token, true))
            return false;
        const bound_literal_t literal = {.token = token,
                                         .quantity_name = column->name,
                                         .is_relaxing = !sets_both_sides &&
                                                        is_relaxing_sign(side, mpq_sgn(scratch))};
        if (action == BOUND_ACTION_SET && !resolve_infinite_value(reader, &value, literal))
            return false;
        if (action != BOUND_ACTION_KEEP)
            quantity_set_bound(column, side, value);
        if (action != BOUND_ACTION_KEEP && side == BOUND_UPPER)
            data->negative_upper = value && mpq_sgn(value) < 0 ? token.begin : NULL;
    }
    return true;
}

bool mps_is_placeholder(mpq_t scratch, span_t token, const bound_type_t *type)
{
    span_t remainder = token;
    if (number_scan(scratch, &remainder, NUMBER_FORTRAN_EXPONENT) != NUMBER_OK)
        return infinity_parse_sign(token) != 0;
    return mpq_sgn(scratch) == 0 || span_has_any(token, "eEdD") ||
           (type->is_integer && mpq_cmp_ui(scratch, 1, 1) == 0);
}

/* The right-hand side bounds one side, and the range is the distance to the other bound. With two
 * bounds, a larger right-hand side shifts both, so it is not relaxing. */
bool mps_set_row_bounds(quantity_t *quantity, mpq_t scratch, model_reader_t *reader,
                        const row_bounds_t *row)
{
    mpq_srcptr rhs = row->rhs.value, range = row->range.value;
    bound_side_t rhs_side =
        row->type == 'L' || (row->type == 'E' && mpq_sgn(range) < 0) ? BOUND_UPPER : BOUND_LOWER;
    if (!row->range.token.begin && row->type != 'E')
        range = NULL;
    bound_literal_t literal = {.token = row->range.token,
                               .quantity_name = quantity->name,
                               .is_row_bound = true,
                               .is_relaxing = true};
    if (!resolve_infinite_value(reader, &range, literal))
        return false;
    literal.token = row->rhs.token;
    literal.is_relaxing = !range && is_relaxing_sign(rhs_side, mpq_sgn(rhs));
    if (!resolve_infinite_value(reader, &rhs, literal))
        return false;
    quantity_set_bound(quantity, rhs_side, rhs);
    if (range) {
        mpq_abs(scratch, range);
        (rhs_side == BOUND_UPPER ? mpq_sub : mpq_add)(scratch, rhs, scratch);
        quantity_set_bound(quantity, rhs_side == BOUND_UPPER ? BOUND_LOWER : BOUND_UPPER, scratch);
    }
    return true;
}

bool mps_finish_columns(model_reader_t *reader, const column_data_t *columns,
                        bool keeps_zero_lower_bound)
{
    bool has_integer = false;
    for (size_t j = 0; j < reader->lp->columns.list.count; j++) {
        const column_data_t *data = &columns[j];
        const char *name = reader->lp->columns.list.items[j].name;
        has_integer |= data->is_integer;
        if (data->is_integer && !data->has_bounds && !keeps_zero_lower_bound)
            return MODEL_READER_FAIL(
                reader, data->position,
                "the MARKER column '%.*s' has no bounds, so its upper bound is "
                "ambiguous: 1 or infinity; add the bound UP 1 or PL",
                STRING_ARGUMENTS(name));
        if (data->negative_upper && !data->has_lower_bound && !keeps_zero_lower_bound)
            return MODEL_READER_FAIL(
                reader, data->negative_upper,
                "'%.*s' has a negative UP bound, so its lower bound is ambiguous: "
                "0 or -infinity; add the bound LO 0 or MI",
                STRING_ARGUMENTS(name));
    }
    if (has_integer)
        model_reader_warn_relaxation(reader);
    return true;
}
