#include "engine/graph/sign_filter.h"

enum {
    MAX_BACKOFF = 1 << 10,
    /* Smaller programs have so few bases that the exact tableau of an old vertex is usually
     * cached. */
    MIN_CELLS_FOR_OLD_VERTICES = 256
};

sign_filter_t *sign_filter_new(arena_t *arena, const tableau_t *initial)
{
    sign_filter_t *self = arena_alloc_array(arena, sizeof *self);
    return self && float_tableau_init(&self->tableau, arena, initial) ? self : NULL;
}

void sign_filter_record_fallback(sign_filter_t *self, const basis_query_t *query)
{
    if (!self->is_attempted || self->nonbasis != query->nonbasis.word)
        return;
    self->is_attempted = self->is_usable = false;
    self->skip_count = self->backoff;
    self->backoff = self->backoff < MAX_BACKOFF ? 2 * self->backoff + 2 : MAX_BACKOFF;
}

static bool should_attempt_basis(sign_filter_t *self, const basis_query_t *query)
{
    const sign_table_t *labels = &self->tableau.labels;
    if (query->vertex <= self->max_vertex && labels->m * labels->n < MIN_CELLS_FOR_OLD_VERTICES)
        return false;
    self->max_vertex = query->vertex;
    if (self->skip_count) {
        self->skip_count--;
        return false;
    }
    self->backoff = self->backoff * 3 / 4;
    return true;
}

/* Returns the float tableau at the basis of `query`, or NULL if it is skipped or has no error
 * bounds. */
static float_tableau_t *get_float_tableau(sign_filter_t *self, const basis_query_t *query)
{
    if (self->nonbasis != query->nonbasis.word) {
        self->nonbasis = query->nonbasis.word;
        self->is_attempted = should_attempt_basis(self, query);
        self->is_usable =
            self->is_attempted && float_tableau_move_to_basis(&self->tableau, query->nonbasis);
    }
    return self->is_usable ? &self->tableau : NULL;
}

bool sign_filter_list_improving_edges(source_edge_t *edges, size_t *edge_count, sign_filter_t *self,
                                      table_source_t *source, const basis_query_t *query)
{
    float_tableau_t *tableau = get_float_tableau(self, query);
    if (!tableau)
        return false;
    const sign_table_t *labels = &tableau->labels;
    ratio_scope_t scope;
    *edge_count = 0;
    if (!table_source_make_ratio_scope(&scope, source, labels, query))
        return true;
    if (!float_tableau_set_scope(tableau, &scope))
        return false;
    for (uint32_t j = 1; j <= labels->n; j++) {
        const int sign = float_tableau_get_sign(tableau, scope.increasing_row, j);
        uint32_t row;
        if (sign < 0)
            continue;
        if (sign == 0 || !float_tableau_find_leaving_row(&row, tableau, j))
            return false;
        edges[(*edge_count)++] =
            (source_edge_t){labels->nonbasis[j], row ? labels->basis[row] : PDIST_NO_VAR, false};
    }
    return true;
}

int sign_filter_get_entry_sign(sign_filter_t *self, const basis_query_t *query, pdist_var row,
                               pdist_var column)
{
    const float_tableau_t *tableau = get_float_tableau(self, query);
    uint32_t index[2];
    return tableau && table_source_locate_entry(index, &tableau->labels, row, column)
               ? float_tableau_get_sign(tableau, index[0], index[1])
               : 0;
}
