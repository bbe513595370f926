#include "io/mdp/ambiguity.h"

#include <stdlib.h>

static const char DIGITS[] = "0123456789";

void mdp_scan_title(mdp_layout_t *layout, span_t title)
{
    const bool has_digit = span_has_any(title, DIGITS);
    for (span_t remainder = title, token;
         span_read_field(&remainder, &token, " \t,;:=()[]\"'._-$\\|");) {
        if (span_is_listed(token, "min minimize minimise minimizing minimising minimization "
                                  "minimisation minimum"))
            layout->minimize_title = title;
        if (span_is_listed(token, "max maximize maximise maximizing maximising maximization "
                                  "maximisation maximum"))
            layout->maximize_title = title;
        if (has_digit &&
            span_is_listed(token, "discount discounted discounting discountfactor "
                                  "discountrate gamma \u03b3 beta \u03b2 lambda \u03bb"))
            layout->discount_title = title;
        if (has_digit && token.begin == title.begin && span_get_size(title) < 32 &&
            span_is_listed(token, "horizon terminal terminals absorbing goal goals"))
            layout->setting_title = title;
    }
}

bool mdp_check_titles(const mdp_layout_t *layout)
{
    const bool is_minimization = layout->mdp->is_minimization;
    span_t title = is_minimization ? layout->maximize_title : layout->minimize_title;
    if (title.begin && !layout->has_sense)
        return MODEL_READER_FAIL(layout->reader, title.begin,
                                 "title '%.*s' specifies '%s', but the header implies the "
                                 "opposite; add a line 'maximize' or 'minimize'",
                                 SPAN_ARGUMENTS(title), is_minimization ? "maximize" : "minimize");
    title = layout->discount_title;
    if (title.begin && !layout->has_discount)
        return MODEL_READER_FAIL(layout->reader, title.begin,
                                 "'%.*s' is ambiguous: a discount setting, or a title; add a line "
                                 "'discount D', or comment it out with # to use discount 1",
                                 SPAN_ARGUMENTS(title));
    title = layout->setting_title;
    return !title.begin ||
           MODEL_READER_FAIL(
               layout->reader, title.begin,
               "'%.*s' is ambiguous: a setting, or a title; the only setting is 'discount D', so "
               "model it with states and actions, or comment a title out with #",
               SPAN_ARGUMENTS(title));
}

typedef struct {
    size_t action_count;
    bool is_successor;
} state_usage_t;

static bool has_unique_name(const mdp_layout_t *layout, size_t index)
{
    for (size_t k = 0; k < layout->actions.count; k++)
        if (k != index &&
            span_equals(layout->actions.items[k].name, layout->actions.items[index].name))
            return false;
    return true;
}

static bool is_setting_word(span_t name)
{
    return span_is_listed(name, "horizon start initial init terminal goal discount gamma epsilon "
                                "tolerance seed iterations steps episodes num number is =");
}

/* Returns whether the action at `index` may be a setting: its state name has no digit, and either
 * its action name is a typical settings keyword or neither name occurs on another line. The latter
 * is no evidence in an MDP without transitions, unless a name is typical of a setting. */
static bool may_be_setting(const mdp_layout_t *layout, size_t index, const state_usage_t *usage)
{
    const mdp_action_t *action = &layout->mdp->actions.items[index];
    const span_t state = span_wrap_string(names_get_name(layout->mdp->state_names, action->state));
    if (span_has_any(state, DIGITS) || (usage->is_successor && action->transition_count))
        return false;
    if (span_is_listed(layout->actions.items[index].name,
                       "state states actions distribution factor"))
        return true;
    if (layout->mdp->transitions.count == 0 && !is_setting_word(state) &&
        !is_setting_word(layout->actions.items[index].name))
        return false;
    return !usage->is_successor && !action->transition_count && usage->action_count == 1 &&
           text_count_characters(state) > 1 && has_unique_name(layout, index);
}

bool mdp_check_setting_lines(const mdp_layout_t *layout)
{
    const mdp_t *mdp = layout->mdp;
    if (layout->header.has_custom_order || mdp->actions.count == 1)
        return true;
    state_usage_t *usages = allocate_zeroed((size_t)names_get_count(mdp->state_names) + 1,
                                            sizeof *usages, layout->reader->error);
    if (!usages)
        return false;
    for (size_t k = 0; k < mdp->transitions.count; k++)
        usages[mdp->transitions.items[k].next_state].is_successor = true;
    for (size_t k = 0; k < mdp->actions.count; k++)
        usages[mdp->actions.items[k].state].action_count++;
    size_t index = 0;
    while (index < mdp->actions.count &&
           !may_be_setting(layout, index, &usages[mdp->actions.items[index].state]))
        index++;
    free(usages);
    if (index == mdp->actions.count)
        return true;
    const action_layout_t *action = &layout->actions.items[index];
    const span_t line = layout->lines.items[action->first_line].text;
    const char *state = names_get_name(mdp->state_names, action->state);
    return MODEL_READER_FAIL(
        layout->reader, line.begin,
        "'%.*s' is ambiguous: a setting, or an action of state '%.*s'; comment a setting out with "
        "# (the MDP starts once in every state), or append '%.*s 0' to an action",
        SPAN_ARGUMENTS(line), STRING_ARGUMENTS(state), STRING_ARGUMENTS(state));
}
