#include "engine/measure/earley.h"

/* A term of the goal's nonterminal, parsed up to `suffix`. */
struct earley_item {
    earley_goal_t *goal;
    const symbol_t *suffix;
    magnitude_t inside; /* probability of the parsed symbols */
    earley_item_t *next;
};

/* A nonterminal whose first pivot follows a particular prefix. */
struct earley_goal {
    const nonterminal_t *nonterminal;
    earley_item_t *waiting_items; /* items to advance when the goal completes */
    /* Upper bound on the probability of the surrounding symbols in any single sequence. */
    magnitude_t outside;
    magnitude_t inside; /* Probability that the goal ends at the current column. */
    uint64_t rank;      /* greater than the rank of every goal waiting for it */
};

static arena_t *get_arena(const earley_parser_t *self)
{
    return self->grammar->base.arena;
}

static void add_item(earley_parser_t *self, earley_item_t **list, earley_item_t item)
{
    earley_item_t *new_item = arena_alloc(get_arena(self), sizeof *new_item);
    if (!new_item)
        return;
    item.next = *list;
    *new_item = item;
    *list = new_item;
    self->step_count++;
}

static earley_goal_t *create_goal(earley_parser_t *self, const nonterminal_t *nonterminal)
{
    earley_goal_t *goal = arena_alloc(get_arena(self), sizeof *goal);
    if (goal)
        *goal = (earley_goal_t){.nonterminal = nonterminal};
    return goal;
}

static void add_waiting_item(earley_parser_t *self, const nonterminal_t *nonterminal,
                             earley_item_t advanced_item)
{
    earley_goal_t **goal = &self->goal_by_nonterminal.items[nonterminal->number];
    if (!*goal) {
        earley_goal_t **slot = VECTOR_PUSH(get_arena(self), self->predicted);
        if (slot)
            *slot = *goal = create_goal(self, nonterminal);
    }
    if (*goal)
        add_item(self, &(*goal)->waiting_items, advanced_item);
}

/* Advances `item` over each symbol that can produce `pivot` as the next pivot. */
static void scan_item(earley_parser_t *self, earley_item_t item, symbol_t pivot,
                      bool skips_nullable)
{
    while (item.inside && !symbol_is_term_end(*item.suffix)) {
        const symbol_t next = *item.suffix++;
        if (symbol_get_kind(next) == SYMBOL_PIVOT) {
            if (next == pivot)
                add_item(self, &self->scanned, item);
            return;
        }
        const nonterminal_t *nonterminal = grammar_get_nonterminal(self->grammar, next);
        if (nonterminal_can_start_with(nonterminal, pivot))
            add_waiting_item(self, nonterminal, item);
        item.inside =
            skips_nullable ? magnitude_mul(item.inside, nonterminal->empty_probability) : 0;
    }
}

static void predict_goals(earley_parser_t *self, const earley_column_t *prefix, symbol_t pivot)
{
    self->predicted.count = 0;
    self->scanned = NULL;
    for (const earley_item_t *item = prefix->pending; item; item = item->next)
        scan_item(self, *item, pivot, true);
    for (size_t i = 0; i < self->predicted.count && !context_has_error(get_arena(self)->context);
         i++) {
        earley_goal_t *goal = self->predicted.items[i];
        for (const symbol_t *symbol = nonterminal_get_symbols(goal->nonterminal);
             symbol_get_kind(*symbol) != SYMBOL_END; symbol++)
            if (symbol_get_kind(*symbol) == SYMBOL_PROBABILITY)
                scan_item(self,
                          (earley_item_t){goal, symbol + 1, symbol_get_probability(*symbol), NULL},
                          pivot, !goal->nonterminal->is_loop);
        heap_push(&self->prediction_heap, get_arena(self), goal->nonterminal->number, goal);
    }
}

/* Processes callers first: a nonterminal has a higher number than those with which it can begin. */
static void compute_outside_bounds(earley_parser_t *self)
{
    while (self->prediction_heap.count) {
        earley_goal_t *goal = heap_pop(&self->prediction_heap).value;
        goal->rank = ++self->goal_count;
        self->goal_by_nonterminal.items[goal->nonterminal->number] = NULL;
        for (const earley_item_t *item = goal->waiting_items; item; item = item->next) {
            const magnitude_t enclosing_bound = magnitude_mul(item->goal->outside, item->inside);
            goal->outside =
                magnitude_add(goal->outside,
                              magnitude_mul(enclosing_bound,
                                            grammar_get_suffix_bound(self->grammar, item->suffix)));
        }
    }
}

/* Processes an item that is parsed up to the current column. */
static void complete_item(earley_parser_t *self, earley_item_t **pending, earley_item_t item)
{
    if (!symbol_is_term_end(*item.suffix))
        add_item(self, pending, item);
    const magnitude_t end_probability = magnitude_mul(
        item.inside, grammar_get_suffix_empty_probability(self->grammar, item.suffix));
    if (end_probability && !item.goal->inside)
        heap_push(&self->completed, get_arena(self), item.goal->rank, item.goal);
    item.goal->inside = magnitude_add(item.goal->inside, end_probability);
}

static earley_column_t *complete_column(earley_parser_t *self, earley_column_t column)
{
    earley_item_t *pending = NULL;
    for (const earley_item_t *item = self->scanned; item; item = item->next)
        complete_item(self, &pending, *item);
    while (self->completed.count) {
        earley_goal_t *goal = heap_pop(&self->completed).value;
        for (const earley_item_t *item = goal->waiting_items; item; item = item->next)
            complete_item(self, &pending,
                          (earley_item_t){item->goal, item->suffix,
                                          magnitude_mul(item->inside, goal->inside), NULL});
        if (!goal->nonterminal)
            column.end_probability = goal->inside;
        goal->inside = 0;
    }
    column.pending = pending;
    earley_column_t *result = arena_alloc(get_arena(self), sizeof *result);
    if (!result || context_has_error(get_arena(self)->context))
        return NULL;
    *result = column;
    return result;
}

earley_column_t *earley_parse_empty_prefix(earley_parser_t *self, grammar_t *grammar,
                                           const weight_t *call)
{
    *self = (earley_parser_t){
        .grammar = grammar,
        .sentence = {make_symbol(SYMBOL_NONTERMINAL, ((const nonterminal_t *)call)->number),
                     make_symbol(SYMBOL_END, 0)}};
    earley_goal_t *root_goal = create_goal(self, NULL);
    if (!root_goal ||
        !VECTOR_RESERVE(get_arena(self), self->goal_by_nonterminal, grammar->nonterminals.count))
        return NULL;
    root_goal->outside = MAGNITUDE_ONE;
    add_item(self, &self->scanned, (earley_item_t){root_goal, self->sentence, MAGNITUDE_ONE, NULL});
    return complete_column(self, (earley_column_t){0});
}

earley_column_t *earley_extend_prefix(earley_parser_t *self, const earley_column_t *prefix,
                                      symbol_t pivot)
{
    const uint64_t initial_step_count = self->step_count;
    predict_goals(self, prefix, pivot);
    if (!context_poll(get_arena(self)->context, self->step_count - initial_step_count))
        return NULL;
    compute_outside_bounds(self);
    return complete_column(
        self,
        (earley_column_t){.previous = prefix, .last_pivot = pivot, .length = prefix->length + 1});
}

void earley_list_next_pivots(earley_parser_t *self, const earley_column_t *prefix)
{
    grammar_reset_first_set(self->grammar);
    for (const earley_item_t *item = prefix->pending; item; item = item->next)
        grammar_extend_first_set(self->grammar, item->suffix,
                                 magnitude_mul(item->goal->outside, item->inside));
}
