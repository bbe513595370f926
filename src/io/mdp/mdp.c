#include "io/mdp/mdp.h"

#include "io/mdp/ambiguity.h"
#include "io/mdp/probability_sum.h"
#include "io/unsupported_format.h"

#include <stdlib.h>

typedef struct {
    model_reader_t *reader;
    mdp_t *mdp;
    const mdp_layout_t *layout;
    mpq_t number;
    mpq_t reward;                      /* of the current line */
    mpq_t weighted_reward;             /* sum of probability times reward over the current action */
    probability_sum_t probability_sum; /* of the current action */
    span_t
        short_decimal; /* its first probability with two to five decimal places, or {NULL, NULL} */
    size_t short_decimal_index; /* the index of that transition */
    span_t excess_field;        /* the probability with which its sum exceeds 1, or {NULL, NULL} */
} mdp_parser_t;

/* Returns whether 0 <= `value` <= 1.00001. The tolerance covers floating-point error and rounding
 * to six digits. */
static bool is_probability(mpq_srcptr value)
{
    return mpq_sgn(value) >= 0 && mpq_cmp_ui(value, 100001, 100000) <= 0;
}

static bool find_state(mdp_parser_t *parser, uint32_t *state, span_t name)
{
    *state = names_find_variable(parser->mdp->state_names, name.begin, span_get_size(name));
    if (*state != PDIST_NO_VAR && *state != ARTIFICIAL_VARIABLE)
        return true;
    source_set_error(parser->reader->file, name.begin, parser->reader->error,
                     "unknown state '%.*s': it has no action; to terminate the MDP, %s",
                     SPAN_ARGUMENTS(name),
                     parser->layout->header.has_custom_order
                         ? "add a self-loop action with reward 0 to that state"
                         : "omit this NEXT P pair");
    error_set_cause(parser->reader->error, PDIST_CAUSE_UNKNOWN_NAME);
    return false;
}

/* Parses a transition to the state `name` with the probability `field`. The probability is 1 if the
 * header has no probability column. */
static bool read_transition(mdp_parser_t *parser, const mdp_row_t *row, span_t name, span_t field)
{
    const mdp_header_t *header = &parser->layout->header;
    uint32_t next_state;
    if (!find_state(parser, &next_state, name))
        return false;
    if (header->column_index[COLUMN_NEXT_STATE] && !header->column_index[COLUMN_PROBABILITY] &&
        (header->has_custom_order || row->field_count == 4))
        mpq_set_ui(parser->number, 1, 1);
    else if (field.begin == row->text.end)
        return MODEL_READER_FAIL(parser->reader, name.end,
                                 "expected the probability of the transition to '%.*s'",
                                 SPAN_ARGUMENTS(name));
    else if (!mdp_read_number(parser->number, parser->reader->file, row, field,
                              parser->reader->error))
        return false;
    if (!is_probability(parser->number))
        return MODEL_READER_FAIL(parser->reader, field.begin,
                                 "invalid probability %.*s: expected 0 <= probability <= 1",
                                 SPAN_ARGUMENTS(field));
    if (probability_sum_add(&parser->probability_sum, parser->number, field) &&
        !parser->short_decimal.begin) {
        parser->short_decimal = field;
        parser->short_decimal_index = parser->mdp->transitions.count;
    }
    if (!parser->excess_field.begin && mpq_cmp_ui(parser->probability_sum.total, 1, 1) > 0)
        parser->excess_field = field;
    if (!mdp_add_transition(parser->mdp, next_state, parser->number, parser->reader->error))
        return model_reader_locate_error(parser->reader, name.begin);
    mpq_mul(parser->number, parser->number, parser->reward);
    mpq_add(parser->weighted_reward, parser->weighted_reward, parser->number);
    return true;
}

static span_t get_action_name(const mdp_parser_t *parser)
{
    return span_wrap_string(
        names_get_name(parser->mdp->variable_names, names_get_count(parser->mdp->variable_names)));
}

static bool reject_rounded_sum(mdp_parser_t *parser)
{
    const span_t field = parser->short_decimal, name = get_action_name(parser);
    if (parser->excess_field.begin)
        return MODEL_READER_FAIL(parser->reader, field.begin,
                                 "the probabilities of '%.*s' sum to more than 1; if %.*s is "
                                 "rounded, write fractions or at least six decimal places",
                                 SPAN_ARGUMENTS(name), SPAN_ARGUMENTS(field));
    mpq_srcptr literal = parser->mdp->transitions.items[parser->short_decimal_index].probability;
    mpq_div(parser->number, literal, parser->probability_sum.total);
    char normalized_text[32], literal_text[32];
    gmp_snprintf(normalized_text, sizeof normalized_text, "%Qd", parser->number);
    gmp_snprintf(literal_text, sizeof literal_text, "%Qd", literal);
    return MODEL_READER_FAIL(parser->reader, field.begin,
                             "the probabilities of '%.*s' sum to slightly less than 1, which is "
                             "ambiguous: rounding error, or a termination probability; write "
                             "fractions, such as %s for %.*s if rounded, or %s if exact",
                             SPAN_ARGUMENTS(name), normalized_text, SPAN_ARGUMENTS(field),
                             literal_text);
}

/* Handles an `action` of a transition table whose probabilities sum to less than 1. Returns false
 * if its reward is nonzero, since no line specifies the reward on termination. */
static bool check_incomplete_table(mdp_parser_t *parser, const mdp_action_t *action, span_t line)
{
    const span_t name = get_action_name(parser);
    if (mpq_sgn(action->reward))
        return MODEL_READER_FAIL(parser->reader, line.begin,
                                 "the probabilities of '%.*s' sum to less than 1, so the reward on "
                                 "termination is ambiguous: 0, or the action's reward; add a "
                                 "transition with that reward to an absorbing state with reward 0",
                                 SPAN_ARGUMENTS(name));
    model_reader_warn_once(
        parser->reader, WARN_INCOMPLETE_PROBABILITIES, name,
        "has probabilities that sum to less than 1; the remainder is the termination probability");
    return true;
}

/* Accepts, normalizes or rejects the probabilities of `action`, whose first line is `line`. */
static bool normalize_probabilities(mdp_parser_t *parser, const mdp_action_t *action, span_t line,
                                    bool is_tabular)
{
    const probability_sum_kind_t kind = probability_sum_classify(&parser->probability_sum);
    if (kind == SUM_AMBIGUOUS)
        return reject_rounded_sum(parser);
    if (kind == SUM_TOO_LARGE)
        return MODEL_READER_FAIL(parser->reader, parser->excess_field.begin,
                                 "probability %.*s makes the sum for this action exceed 1",
                                 SPAN_ARGUMENTS(parser->excess_field));
    if (kind == SUM_EXACT)
        return !is_tabular || !action->transition_count ||
               mpq_cmp_ui(parser->probability_sum.total, 1, 1) == 0 ||
               check_incomplete_table(parser, action, line);
    for (size_t k = action->first_transition;
         k < action->first_transition + action->transition_count; k++) {
        mpq_ptr probability = parser->mdp->transitions.items[k].probability;
        mpq_div(probability, probability, parser->probability_sum.total);
    }
    model_reader_warn_once(
        parser->reader, WARN_SCALED_PROBABILITIES, get_action_name(parser),
        parser->excess_field.begin
            ? "has probabilities that sum to slightly more than 1; all such actions are normalized"
            : "has probabilities that sum to slightly less than 1; all such actions are "
              "normalized");
    return true;
}

static bool read_line(mdp_parser_t *parser, span_t text)
{
    const mdp_header_t *header = &parser->layout->header;
    mdp_row_t row = mdp_create_action_row(header, text);
    if (!mdp_read_number(parser->reward, parser->reader->file, &row,
                         mdp_get_column_field(header, &row, COLUMN_REWARD), parser->reader->error))
        return false;
    if (header->has_custom_order)
        return !header->column_index[COLUMN_NEXT_STATE] ||
               read_transition(parser, &row, mdp_get_column_field(header, &row, COLUMN_NEXT_STATE),
                               mdp_get_column_field(header, &row, COLUMN_PROBABILITY));
    span_t name, field;
    for (int k = 0; k < COLUMN_NEXT_STATE; k++)
        mdp_read_field(&row, &field);
    while (mdp_read_field(&row, &name))
        if (!read_transition(parser, &row, name,
                             mdp_read_field(&row, &field) ? field : (span_t){text.end, text.end}))
            return false;
    return true;
}

/* Parses the action described by `layout`. Its reward is the probability-weighted mean of the
 * rewards on its lines. */
static bool read_action(mdp_parser_t *parser, const action_layout_t *layout)
{
    const action_line_t *lines = parser->layout->lines.items;
    mdp_t *mdp = parser->mdp;
    if (!mdp_add_action(mdp, layout->state, layout->name.begin, span_get_size(layout->name),
                        parser->reward, parser->reader->error))
        return model_reader_locate_error(parser->reader, layout->name.begin);
    parser->short_decimal = parser->excess_field = (span_t){NULL, NULL};
    probability_sum_reset(&parser->probability_sum);
    mpq_set_ui(parser->weighted_reward, 0, 1);
    size_t line_index = layout->first_line;
    do {
        if (!read_line(parser, lines[line_index].text))
            return false;
    } while ((line_index = lines[line_index].next_line));
    mdp_action_t *action = &mdp->actions.items[mdp->actions.count - 1];
    if (mpq_sgn(parser->probability_sum.total))
        mpq_div(action->reward, parser->weighted_reward, parser->probability_sum.total);
    else
        mpq_set(action->reward, parser->reward);
    return normalize_probabilities(parser, action, lines[layout->first_line].text,
                                   parser->layout->header.has_custom_order ||
                                       layout->last_line > layout->first_line);
}

static bool is_zero_reward_self_loop(const mdp_t *mdp, const mdp_action_t *action)
{
    bool is_self_loop = mpq_sgn(action->reward) == 0 && !mdp_can_terminate_immediately(mdp, action);
    for (size_t k = action->first_transition;
         is_self_loop && k < action->first_transition + action->transition_count; k++)
        is_self_loop = mdp->transitions.items[k].next_state == action->state ||
                       mpq_sgn(mdp->transitions.items[k].probability) == 0;
    return is_self_loop;
}

/* Makes every zero-reward absorbing state terminal. Textbooks model goal states this way, but with
 * discount 1 no policy would terminate there. */
static bool terminate_at_absorbing_states(mdp_parser_t *parser)
{
    mdp_t *mdp = parser->mdp;
    bool *is_non_absorbing = allocate_zeroed((size_t)names_get_count(mdp->state_names) + 1,
                                             sizeof(bool), parser->reader->error);
    if (!is_non_absorbing)
        return false;
    for (size_t k = 0; k < mdp->actions.count; k++)
        is_non_absorbing[mdp->actions.items[k].state] |=
            !is_zero_reward_self_loop(mdp, &mdp->actions.items[k]);
    for (size_t k = 0; k < mdp->actions.count; k++) {
        mdp_action_t *action = &mdp->actions.items[k];
        if (is_non_absorbing[action->state])
            continue;
        action->transition_count = 0;
        model_reader_warn_once(
            parser->reader, WARN_ABSORBING_STATE,
            span_wrap_string(names_get_name(mdp->state_names, action->state)),
            "is an absorbing state with reward 0; the MDP terminates at every such state");
    }
    free(is_non_absorbing);
    return true;
}

/* Returns false if the optimum depends on whether a zero-reward self-loop is allowed. No
 * terminating policy selects one, so this is the case if no reward improves the objective and all
 * other actions of that state worsen it. */
static bool check_self_loops(mdp_parser_t *parser)
{
    const mdp_t *mdp = parser->mdp;
    const int gain_sign = mdp->is_minimization ? -1 : 1;
    for (size_t k = 0; k < mdp->actions.count; k++)
        if (mpq_sgn(mdp->actions.items[k].reward) == gain_sign)
            return true;
    bool *has_zero_reward_alternative = allocate_zeroed(
        (size_t)names_get_count(mdp->state_names) + 1, sizeof(bool), parser->reader->error);
    if (!has_zero_reward_alternative)
        return false;
    for (size_t k = 0; k < mdp->actions.count; k++) {
        const mdp_action_t *action = &mdp->actions.items[k];
        has_zero_reward_alternative[action->state] |=
            mpq_sgn(action->reward) == 0 && !is_zero_reward_self_loop(mdp, action);
    }
    size_t index = 0;
    while (index < mdp->actions.count &&
           (has_zero_reward_alternative[mdp->actions.items[index].state] ||
            !is_zero_reward_self_loop(mdp, &mdp->actions.items[index])))
        index++;
    free(has_zero_reward_alternative);
    return index == mdp->actions.count ||
           MODEL_READER_FAIL(
               parser->reader, parser->layout->actions.items[index].name.begin,
               "action '%.*s' is a self-loop with reward 0, which is better than "
               "every terminating policy; to allow it, make it terminate (no "
               "successor); otherwise delete it",
               STRING_ARGUMENTS(names_get_name(mdp->variable_names, (pdist_var)index + 1)));
}

mdp_t *mdp_read(model_reader_t *reader)
{
    mdp_parser_t parser = {.reader = reader, .mdp = mdp_new(reader->error)};
    if (!parser.mdp)
        return NULL;
    mdp_layout_t layout = {.reader = reader, .mdp = parser.mdp};
    parser.layout = &layout;
    mpq_inits(parser.number, parser.reward, parser.weighted_reward, NULL);
    probability_sum_init(&parser.probability_sum);
    bool ok = mdp_layout_read(&layout);
    for (size_t k = 0; ok && k < layout.actions.count; k++)
        ok = read_action(&parser, &layout.actions.items[k]);
    ok = ok && mdp_check_setting_lines(&layout) && terminate_at_absorbing_states(&parser) &&
         check_self_loops(&parser);
    mpq_clears(parser.number, parser.reward, parser.weighted_reward, NULL);
    probability_sum_clear(&parser.probability_sum);
    mdp_layout_clear(&layout);
    if (ok)
        return parser.mdp;
    if (!layout.has_sense && !layout.header.column_count &&
        reader->error->kind == PDIST_ERROR_INPUT)
        reject_unsupported_format(reader->file, MATCH_ANY_KEYWORD, reader->error);
    mdp_free(parser.mdp);
    return NULL;
}

void mdp_write(buffer_t *out, const mdp_t *mdp)
{
    buffer_add_text(out, mdp->is_minimization ? "minimize\n" : "maximize\n");
    if (mpq_cmp_ui(mdp->discount, 1, 1) != 0) {
        buffer_add_text(out, "discount ");
        buffer_add_rational(out, mdp->discount);
        buffer_add_char(out, '\n');
    }
    for (pdist_var v = 1; v <= mdp->actions.count; v++) {
        const mdp_action_t *action = mdp_get_action(mdp, v);
        buffer_printf(out, "%s %s ", names_get_name(mdp->state_names, action->state),
                      mdp_get_action_name(mdp, v));
        buffer_add_rational(out, action->reward);
        for (size_t k = action->first_transition;
             k < action->first_transition + action->transition_count; k++) {
            const transition_t *transition = &mdp->transitions.items[k];
            buffer_printf(out, " %s ", names_get_name(mdp->state_names, transition->next_state));
            buffer_add_rational(out, transition->probability);
        }
        buffer_add_char(out, '\n');
    }
}
