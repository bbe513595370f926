#include "bounds/recurrences/tabulation.h"

#include "base/parallel.h"

#include <stdlib.h>

enum {
    MIN_ACCURATE_BITS = 70 /* the 20 digits of the output, and a margin */
};

typedef struct {
    tabulation_t *result;
    tabulation_request_t request;
    definition_table_t definitions;
    uint32_t k_kinds; /* a bit mask of the k_kind_t values encountered */
    span_t parameters[2];
    enclosure_t constant_value; /* of the free constant */
} tabulation_state_t;

static bool tabulate_definition(tabulation_state_t *state, uint32_t index)
{
    definition_t *definition = &state->definitions.entries.items[index];
    tabulation_t *result = state->result;
    pdist_error *error = &state->definitions.context->error;
    if (definition->arity > 2)
        return SOURCE_FAIL(state->request.definitions, definition->name.begin, error,
                           "cannot tabulate '%.*s': expected 1 or 2 parameters",
                           SPAN_ARGUMENTS(definition->name));
    if (state->request.checks_closed_form)
        return FAIL(error, PDIST_ERROR_INPUT, "%s requires a built-in recurrence; use %s",
                    SPELL_OPTION(state->request.speller, "closed-form", NULL),
                    SPELL_OPTION(state->request.speller, "against", NULL));
    snprintf(result->name, sizeof result->name, "%.*s", SPAN_ARGUMENTS(definition->name));
    result->description = "the solution of a user-defined recurrence";
    result->has_l = definition->arity == 2;
    state->parameters[0] = definition->parameters[0];
    state->parameters[1] = result->has_l ? definition->parameters[1] : span_wrap_string("l");
    if (!result->has_l)
        state->request.l = index_range_create(0, 0);
    result->values =
        value_table_new(RECURRENCE_USER_DEFINED, state->request.k, state->request.l, error);
    return result->values && expression_fill_table(result->values, &state->definitions, definition,
                                                   state->request.k, state->request.l);
}

static bool tabulate_built_in(tabulation_state_t *state)
{
    const recurrence_info_t *info = &RECURRENCES[state->result->kind];
    tabulation_t *result = state->result;
    snprintf(result->name, sizeof result->name, "%s", info->name);
    result->description = info->description;
    result->has_l = true;
    state->parameters[0] = span_wrap_string(info->parameters[0]);
    state->parameters[1] = span_wrap_string(info->parameters[1]);
    result->values = recurrence_solver_compute_table(
        state->result->kind, state->request.k, state->request.l, state->request.is_approximate,
        &state->definitions.cache, state->definitions.context);
    state->k_kinds |= 1U << info->k_kind;
    return result->values &&
           (result->values->count > 0 ||
            FAIL(&state->definitions.context->error, PDIST_ERROR_INPUT,
                 "recurrence %s is undefined in the requested range: expected %s", info->name,
                 state->result->kind == RECURRENCE_SEIDEL ? "l (delta) <= k (n)" : "l >= 1"));
}

/* Tabulates the recurrence `name`, or the default recurrence if `name.begin` is NULL. */
static bool tabulate_recurrence(tabulation_state_t *state, span_t name)
{
    recurrence_kind_t *kind = &state->result->kind;
    *kind = RECURRENCE_USER_DEFINED;
    for (uint32_t i = 0; i < state->definitions.entries.count; i++)
        if (!name.begin || span_equals(state->definitions.entries.items[i].name, name))
            return tabulate_definition(state, i);
    for (*kind = RECURRENCE_MSW; *kind < RECURRENCE_COUNT; ++*kind)
        if (!name.begin || span_equals_ignore_case(name, RECURRENCES[*kind].name))
            return tabulate_built_in(state);
    return FAIL(&state->definitions.context->error, PDIST_ERROR_INPUT, "unknown recurrence '%.*s'",
                SPAN_ARGUMENTS(name));
}

static bool check_bound_column(bound_column_t *column, tabulation_state_t *state, const char *name,
                               const char *text)
{
    const value_table_t *table = state->result->values;
    pdist_error *error = &state->definitions.context->error;
    column->text = text;
    column->bounds =
        value_table_new(state->result->kind, state->request.k, state->request.l, error);
    column->verdicts =
        column->bounds ? allocate_zeroed(table->count, sizeof(bound_verdict_t), error) : NULL;
    formula_t bound_formula = {0};
    bool ok = column->verdicts &&
              formula_parse(&bound_formula, &state->definitions, name, text, state->parameters) &&
              (!bound_formula.constant_name.begin ||
               free_constant_find_minimum(&state->result->free_constant, &state->constant_value,
                                          &state->definitions, &bound_formula, table));
    for (size_t i = 0; ok && i < table->count; i++) {
        ok = formula_check_bound(&column->verdicts[i], &column->bounds->cells[i].value,
                                 &state->definitions, &bound_formula, &table->cells[i]);
        bound_verdict_t verdict = column->verdicts[i];
        if (verdict != BOUND_SATISFIED && verdict != column->overall_verdict &&
            column->overall_verdict != BOUND_VIOLATED) {
            column->overall_verdict = verdict;
            column->first_exception_index = i;
        }
    }
    state->k_kinds |= ok ? formula_get_k_kinds(&bound_formula) : 0;
    formula_clear(&bound_formula);
    return ok;
}

static bool compute_tabulation(tabulation_state_t *state, span_t name)
{
    tabulation_t *result = state->result;
    const tabulation_request_t *request = &state->request;
    result->is_approximate = request->is_approximate;
    enclosure_init(&result->min_constant);
    enclosure_init(&result->free_constant.minimum);
    if (!tabulate_recurrence(state, name))
        return false;
    for (size_t k = 0; k < 2; k++)
        snprintf(result->parameters[k], sizeof result->parameters[k], "%.*s",
                 SPAN_ARGUMENTS(state->parameters[k]));
    const recurrence_kind_t kind = result->kind;
    const bool has_min_constant = kind == RECURRENCE_MSW || kind == RECURRENCE_KALAI ||
                                  kind == RECURRENCE_USER_DEFINED ||
                                  RECURRENCES[kind].cached_rule_name;
    return (!request->checks_closed_form ||
            check_bound_column(&result->closed_form, state, "closed form",
                               RECURRENCES[kind].closed_form)) &&
           (!request->reference_bound ||
            check_bound_column(&result->reference_bound, state,
                               SPELL_OPTION(request->speller, "against", NULL),
                               request->reference_bound)) &&
           (!has_min_constant || *result->free_constant.name ||
            (result->values->count == 1 && !request->checks_closed_form) ||
            formula_find_min_constant(&result->min_constant, &result->critical_cell,
                                      &state->definitions, result->values));
}

static bool add_tabulation(tabulation_list_t *results, tabulation_state_t *state, span_t name)
{
    pdist_error *error = &state->definitions.context->error;
    if (results->count == MAX_TABULATIONS)
        return FAIL(error, PDIST_ERROR_INPUT, "too many recurrences: the limit is %d",
                    MAX_TABULATIONS);
    state->result = &results->items[results->count++];
    return compute_tabulation(state, name) &&
           (state->result->has_l == results->items->has_l ||
            FAIL(error, PDIST_ERROR_INPUT, "recurrences %s and %s have different parameter counts",
                 results->items->name, state->result->name));
}

/* Returns whether `x` has at least MIN_ACCURATE_BITS significant bits. */
static bool is_narrow(const enclosure_t *x, mpq_t scratch)
{
    if (x->is_exact)
        return true;
    mpq_sub(scratch, x->high, x->low);
    mpq_mul_2exp(scratch, scratch, MIN_ACCURATE_BITS);
    if (mpq_sgn(x->low) >= 0)
        return mpq_cmp(scratch, x->low) <= 0;
    mpq_neg(scratch, scratch);
    return mpq_cmp(x->high, scratch) <= 0;
}

static bool are_values_narrow(const tabulation_list_t *results)
{
    mpq_t scratch;
    mpq_init(scratch);
    bool ok = true;
    for (const tabulation_t *item = results->items; item < results->items + results->count; item++)
        for (size_t i = 0; ok && item->kind == RECURRENCE_USER_DEFINED && i < item->values->count;
             i++)
            ok = is_narrow(&item->values->cells[i].value, scratch);
    mpq_clear(scratch);
    return ok;
}

/* Runs `request` with `fraction_bits` in fixed point, or exactly if that is 0. Sets `is_imprecise`
 * if more bits could avoid an error or a wide enclosure. */
static bool run_with_precision(tabulation_list_t *results, bool *is_imprecise,
                               const tabulation_request_t *request, uint32_t fraction_bits,
                               context_t *context)
{
    *results = (tabulation_list_t){0};
    tabulation_state_t state = {.request = *request};
    definition_table_init(&state.definitions, context);
    enclosure_init(&state.constant_value);
    state.definitions.free_constant = &state.constant_value;
    state.definitions.arithmetic.fraction_bits = fraction_bits;
    /* A transposed scan keeps columns of l cells, and another about k columns of k cells. */
    state.definitions.allows_transposition =
        request->l.last <= (request->k.last + 1UL) * (request->k.last + 1UL);
    state.definitions.cache.thread_count = parallel_resolve_thread_count(request->thread_count);
    bool ok = !context_has_error(context) &&
              (!request->definitions ||
               expression_parse_definitions(&state.definitions, request->definitions));
    if (ok && !request->recurrence_names)
        ok = add_tabulation(results, &state, (span_t){0});
    for (const char *next_name = request->recurrence_names; ok && next_name;) {
        const span_t name = span_get_prefix_until(span_wrap_string(next_name), ",");
        ok = add_tabulation(results, &state, span_trim_space(name));
        next_name = *name.end ? name.end + 1 : NULL;
    }
    results->has_mixed_k_kinds = formula_has_conflicting_k_kinds(state.k_kinds);
    *is_imprecise =
        fraction_bits && (ok ? !are_values_narrow(results) : state.definitions.is_imprecise);
    definition_table_clear(&state.definitions);
    enclosure_clear(&state.constant_value);
    return ok;
}

bool tabulation_run_request(tabulation_list_t *results, const tabulation_request_t *request,
                            context_t *context)
{
    for (uint32_t fraction_bits = request->is_approximate ? MIN_FRACTION_BITS : 0;;
         fraction_bits *= 4) {
        bool is_imprecise;
        const bool ok = run_with_precision(results, &is_imprecise, request, fraction_bits, context);
        if (!is_imprecise || fraction_bits >= MAX_PRECISION)
            return ok;
        tabulation_list_clear(results);
        context_clear_error(context);
    }
}

static void tabulation_clear(tabulation_t *result)
{
    bound_column_t *columns[] = {&result->closed_form, &result->reference_bound};
    for (size_t k = 0; k < 2; k++) {
        value_table_free(columns[k]->bounds);
        free(columns[k]->verdicts);
    }
    value_table_free(result->values);
    enclosure_clear(&result->min_constant);
    enclosure_clear(&result->free_constant.minimum);
}

void tabulation_list_clear(tabulation_list_t *results)
{
    for (size_t i = 0; i < results->count; i++)
        tabulation_clear(&results->items[i]);
}
