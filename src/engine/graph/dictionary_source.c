/* Sign source for a dictionary. Signs are computed by exact pivots on cached tableaux, unless the
 * sign filter decides them. */
#include "engine/graph/source.h"

#include "base/numbers/rationals.h"
#include "engine/graph/sign_filter.h"
#include "engine/graph/tableau_cache.h"
#include "lp/kinds/policy_evaluation.h"

enum {
    MAX_UNFILTERED_CELLS = 1024,
    MIN_EVALUATED_STATES = 40 /* With fewer, a pivot is faster than evaluating a policy. */
};

typedef struct {
    table_source_t table_source;
    tableau_cache_t cache;
    /* If not NULL, an MDP whose objective row is computed by policy evaluation at
     * `filtered_vertex`, which has no exact tableau. */
    const pdist_program *mdp_program;
    uint32_t filtered_vertex; /* The last vertex of the full program with edges from the filter. */
    policy_evaluation_t evaluation; /* Of `filtered_vertex`; zero until it is needed. */
} dictionary_source_t;

/* Exact pivots are about as fast as the filter on a small program whose entries fit in 128 bits,
 * and faster on a sparse program, where they change few rows. */
static bool should_start_filter(const sign_source_t *base, const tableau_t *tableau)
{
    return base->allows_filter && !tableau->shared->is_sparse &&
           (tableau->is_large || tableau->signs.m * tableau->signs.n > MAX_UNFILTERED_CELLS);
}

static const tableau_t *get_tableau(sign_source_t *base, const basis_query_t *query)
{
    tableau_cache_t *cache = &((dictionary_source_t *)base)->cache;
    const tableau_t *tableau = tableau_cache_get_tableau(cache, query);
    if (base->filter)
        sign_filter_record_fallback(base->filter, query);
    else if (tableau && should_start_filter(base, tableau))
        base->filter = sign_filter_new(cache->arena, cache->slots.items[0].tableau);
    return tableau;
}

static const sign_table_t *get_table(table_source_t *self, const basis_query_t *query)
{
    const tableau_t *tableau = get_tableau(&self->base, query);
    return tableau ? &tableau->signs : NULL;
}

static size_t list_improving_edges(source_edge_t *edges, sign_source_t *base,
                                   const basis_query_t *query)
{
    dictionary_source_t *self = (dictionary_source_t *)base;
    size_t edge_count;
    if (!base->filter || !sign_filter_list_improving_edges(edges, &edge_count, base->filter,
                                                           &self->table_source, query))
        return table_source_list_improving_edges(edges, base, query);
    if (!query->subprogram) {
        self->filtered_vertex = query->vertex;
        policy_evaluation_clear(&self->evaluation);
    }
    return edge_count;
}

static int get_entry_sign(sign_source_t *base, const basis_query_t *query, pdist_var row,
                          pdist_var column)
{
    const int sign =
        base->filter ? sign_filter_get_entry_sign(base->filter, query, row, column) : 0;
    return sign ? sign : table_source_get_entry_sign(base, query, row, column);
}

static bool is_violated(sign_source_t *base, const basis_query_t *query, pdist_var row)
{
    const int sign =
        base->filter ? sign_filter_get_entry_sign(base->filter, query, row, PDIST_CONSTANT) : 0;
    return sign ? sign < 0 : table_source_is_violated(base, query, row);
}

static dictionary_t *build_dictionary(sign_source_t *base, const basis_query_t *query)
{
    const tableau_t *tableau = get_tableau(base, query);
    context_t *context = ((dictionary_source_t *)base)->cache.arena->context;
    return tableau ? tableau_convert_to_dictionary(tableau, &context->error) : NULL;
}

static bool evaluate_objective_entry(mpq_t entry, dictionary_source_t *self,
                                     const basis_query_t *query, pdist_var column)
{
    context_t *context = self->cache.arena->context;
    if (!self->evaluation.program)
        policy_evaluation_init(&self->evaluation, self->mdp_program,
                               pdist_set_minus(self->table_source.base.variables, query->nonbasis),
                               context);
    if (context_has_error(context) ||
        (column != PDIST_CONSTANT && !pdist_set_has(query->nonbasis, column)))
        return false;
    policy_evaluation_compute_objective_entry(entry, &self->evaluation, column);
    return context_poll(context, rational_count_limbs(entry));
}

static bool read_entry(mpq_t entry, sign_source_t *base, const basis_query_t *query, pdist_var row,
                       pdist_var column)
{
    dictionary_source_t *self = (dictionary_source_t *)base;
    if (self->mdp_program && query->vertex == self->filtered_vertex && row == PDIST_OBJECTIVE)
        return evaluate_objective_entry(entry, self, query, column);
    const tableau_t *tableau = get_tableau(base, query);
    uint32_t index[2];
    if (!tableau || !table_source_locate_entry(index, &tableau->signs, row, column))
        return false;
    tableau_get_entry(entry, tableau, index[0], index[1]);
    return true;
}

static void clear_source(sign_source_t *base)
{
    dictionary_source_t *self = (dictionary_source_t *)base;
    policy_evaluation_clear(&self->evaluation);
    tableau_cache_clear(&self->cache);
}

static const source_methods_t METHODS = {
    .list_improving_edges = list_improving_edges,
    .get_edge = table_source_get_edge,
    .get_entry_sign = get_entry_sign,
    .has_zero_cost = table_source_has_zero_cost,
    .is_violated = is_violated,
    .list_tied_rows = table_source_list_tied_rows,
    .build_dictionary = build_dictionary,
    .get_entry = read_entry,
    .clear = clear_source,
};

static bool should_evaluate_policies(const source_start_t *start)
{
    return start->program && start->program->mdp && !start->is_dual &&
           start->dictionary->m >= MIN_EVALUATED_STATES &&
           !dictionary_find_column(start->dictionary, ARTIFICIAL_VARIABLE);
}

sign_source_t *dictionary_source_new(arena_t *arena, const source_start_t *start)
{
    dictionary_source_t *self = arena_alloc(arena, sizeof *self);
    if (!self)
        return NULL;
    *self = (dictionary_source_t){
        .table_source = {.base = {.methods = &METHODS, .kind = KIND_DICTIONARY},
                         .get_table = get_table},
        .mdp_program = should_evaluate_policies(start) ? start->program : NULL,
        .filtered_vertex = NO_VERTEX};
    if (table_source_init(&self->table_source, arena, start->dictionary) &&
        tableau_cache_init(&self->cache, arena, start->dictionary))
        return &self->table_source.base;
    tableau_cache_clear(&self->cache);
    return NULL;
}
