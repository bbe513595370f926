#include "io/mdp/header.h"

/* The accepted names of each column. Error messages use the first. */
static const char *const COLUMN_NAMES[MDP_COLUMN_COUNT] = {
    [COLUMN_STATE] = "state s from source src fromstate statefrom idstatefrom currentstate",
    [COLUMN_ACTION] = "action a act idaction",
    [COLUMN_REWARD] = "reward r rew payoff cost c",
    [COLUMN_NEXT_STATE] =
        ("next nextstate to target dst destination successor tostate stateto idstateto "
         "newstate s' state' sprime snext nexts"),
    [COLUMN_PROBABILITY] =
        ("probability p pr prob proba chance likelihood transitionprobability transitionprob"),
    [COLUMN_COMMENT] = "remark remarks comment comments note notes description",
};

/* Returns whether `text` matches `name`, ignoring case, the characters " _-.", a numeric suffix and
 * anything from an opening bracket on. */
static bool is_spelling_of(span_t text, span_t name)
{
    text = span_get_prefix_until(text, "([");
    for (span_skip_chars(&text, " _-."); !span_is_empty(name); span_skip_chars(&text, " _-."))
        if (!span_consume_prefix(&text, (const char[]){*name.begin++, '\0'}))
            return false;
    span_consume_digits(&text);
    return span_is_empty(text);
}

static mdp_column_t find_column_by_name(span_t text)
{
    for (mdp_column_t column = COLUMN_STATE; column < MDP_COLUMN_COUNT; column++)
        for (span_t remainder = span_wrap_string(COLUMN_NAMES[column]), name;
             span_read_token(&remainder, &name);)
            if (is_spelling_of(text, name))
                return column;
    return MDP_COLUMN_COUNT;
}

/* Consumes a column name of one or two tokens, such as "next state". */
static bool consume_column_name(mdp_row_t *row, span_t *name)
{
    if (!mdp_read_field(row, name))
        return false;
    mdp_row_t lookahead = *row;
    span_t second_name;
    if (mdp_read_field(&lookahead, &second_name) &&
        span_equals_ignore_case((span_t){name->end, second_name.begin}, " ") &&
        find_column_by_name((span_t){name->begin, second_name.end}) < MDP_COLUMN_COUNT &&
        !span_has_any(*name, "([")) {
        name->end = second_name.end;
        *row = lookahead;
    }
    return true;
}

/* Returns whether `header` is consistent with the default column order. Unknown names may be
 * synonyms of the default columns. */
static bool has_default_order(const mdp_header_t *header)
{
    const size_t *column_index = header->column_index,
                 next_state_index = column_index[COLUMN_NEXT_STATE],
                 probability_index = column_index[COLUMN_PROBABILITY];
    return column_index[COLUMN_STATE] == 1 && column_index[COLUMN_ACTION] == 2 &&
           column_index[COLUMN_REWARD] <= 3 && next_state_index != 3 && probability_index != 3 &&
           (!probability_index || next_state_index < probability_index) &&
           !(header->column_count == 5 && (next_state_index == 5 || probability_index == 4)) &&
           (!column_index[COLUMN_COMMENT] || header->first_invalid_name.begin);
}

bool mdp_header_parse(mdp_header_t *header, mdp_row_t row, bool is_after_sense)
{
    mdp_row_t lookahead = row;
    span_t first_name;
    consume_column_name(&lookahead, &first_name);
    const span_t second_name = mdp_get_field(lookahead, 0);
    *header = (mdp_header_t){.text = row.text,
                             .unnamed_column_count = mdp_count_leading_empty_fields(&row),
                             .is_delimited =
                                 span_has_any((span_t){first_name.end, second_name.begin}, ",;\t")};
    const bool may_be_free_text = !is_after_sense && !header->is_delimited;
    const bool has_standard_prefix = !may_be_free_text &&
                                     span_equals_ignore_case(first_name, "state") &&
                                     span_equals_ignore_case(second_name, "action");
    size_t known_column_count = 0;
    for (span_t name; consume_column_name(&row, &name);) {
        const mdp_column_t column = find_column_by_name(name);
        if ((++header->column_count <= 3 || !has_standard_prefix) && grid_has_only_numbers(name))
            return false;
        header->has_unknown_column |= column == MDP_COLUMN_COUNT;
        if (column < MDP_COLUMN_COUNT && !header->column_index[column]) {
            header->column_index[column] = header->column_count;
            header->has_costs |= column == COLUMN_REWARD && is_one_of(*name.begin, "cC");
            known_column_count++;
        } else if (!header->first_invalid_name.begin) {
            header->first_invalid_name = name;
        }
    }
    header->has_custom_order =
        !has_default_order(header) || (header->has_unknown_column && !has_standard_prefix);
    if (has_standard_prefix || !header->has_unknown_column)
        return has_standard_prefix ? header->column_count >= 3 : known_column_count >= 3;
    return !may_be_free_text && known_column_count >= 3;
}

bool mdp_header_validate(const mdp_header_t *header, bool has_sense, const text_source_t *file,
                         pdist_error *error)
{
    if (header->has_custom_order ? header->first_invalid_name.begin != NULL
                                 : header->has_unknown_column && !has_sense)
        return SOURCE_FAIL(file, header->first_invalid_name.begin, error,
                           "unknown or duplicate column '%.*s': expected state, action, reward, "
                           "next or probability; rename or delete it",
                           SPAN_ARGUMENTS(header->first_invalid_name));
    const bool is_free_text = !header->is_delimited && span_has_any(header->text, ",");
    if (header->has_unknown_column && header->column_count > COLUMN_PROBABILITY && !is_free_text &&
        !header->column_index[COLUMN_PROBABILITY])
        return SOURCE_FAIL(file, header->first_invalid_name.begin, error,
                           "unknown column '%.*s' makes column 5 ambiguous: probabilities, or "
                           "other data; name it 'probability', or delete the unknown columns",
                           SPAN_ARGUMENTS(header->first_invalid_name));
    const mdp_column_t last_required_column =
        header->column_index[COLUMN_PROBABILITY] ? COLUMN_NEXT_STATE : COLUMN_REWARD;
    for (mdp_column_t column = COLUMN_STATE;
         header->has_custom_order && column <= last_required_column; column++)
        if (!header->column_index[column])
            return SOURCE_FAIL(
                file, header->text.begin, error, "missing column '%.*s' in the transition table",
                SPAN_ARGUMENTS(span_get_prefix_until(span_wrap_string(COLUMN_NAMES[column]), " ")));
    return true;
}

/* Single-letter names are not sufficient, since they could also label the columns of a
 * dictionary. */
bool mdp_matches_content(const text_source_t *file)
{
    row_cursor_t cursor = {.remainder = source_get_head(file)};
    mdp_header_t header;
    for (mdp_row_t row; mdp_read_row(&cursor, &row) && !grid_has_only_numbers(row.text);)
        if (mdp_header_parse(&header, row, false))
            return header.column_index[COLUMN_NEXT_STATE] ||
                   span_equals_ignore_case(mdp_get_column_field(&header, &row, COLUMN_ACTION),
                                           "action");
    return false;
}

static mdp_row_t create_action_row(const mdp_header_t *header, span_t text, bool preserves_spaces)
{
    mdp_row_t row = mdp_create_row(text, preserves_spaces);
    span_t field;
    for (size_t k = mdp_count_leading_empty_fields(&row);
         k < header->unnamed_column_count && mdp_read_field(&row, &field); k++)
        row.field_count--;
    return row;
}

/* Spaces also separate fields, unless the row matches `header` without splitting at spaces. */
mdp_row_t mdp_create_action_row(const mdp_header_t *header, span_t text)
{
    if (header->is_delimited && (header->has_custom_order || !header->first_invalid_name.begin)) {
        const mdp_row_t row = create_action_row(header, text, true);
        if (mdp_header_matches_row(header, &row))
            return row;
    }
    return create_action_row(header, text, false);
}

bool mdp_header_matches_row(const mdp_header_t *header, const mdp_row_t *row)
{
    return row->field_count == header->column_count ||
           (row->field_count + 1 == header->column_count &&
            header->column_index[COLUMN_COMMENT] == header->column_count);
}

span_t mdp_get_column_field(const mdp_header_t *header, const mdp_row_t *row, mdp_column_t column)
{
    if (!header->has_custom_order)
        return mdp_get_field(*row, column);
    return mdp_get_field(*row, header->column_index[column] ? header->column_index[column] - 1
                                                            : row->field_count);
}
