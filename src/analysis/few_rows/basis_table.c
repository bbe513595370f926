#include "analysis/few_rows/basis_table.h"

#include "rules/rules.h"

#include <string.h>

/* An edge that has not been followed is encoded as these flags, and above them the leaving
 * variable.
 */
enum {
    LINK_IS_PENDING = 1,
    LINK_ENTERS_AT_UPPER = 2,
    LINK_FLAG_BITS = 2
};

void basis_table_init(basis_table_t *table, const workspace_t *workspace)
{
    const size_t width = workspace->graph.last_variable / 64 + 1;
    size_t bitset_count = analysis_is_simplex(&workspace->analysis) ? 1 : 2;
    if (workspace->analysis.rule_config.rule == &rule_seidel)
        bitset_count++;
    *table = (basis_table_t){.width = width, .key_size = bitset_count * width * sizeof(uint64_t)};
    context_init(&table->context, workspace->analysis.shared_budget);
    arena_init(&table->arena, &table->context);
    intern_init(&table->keys, &table->arena);
}

bool basis_table_clear(basis_table_t *table, pdist_error *error)
{
    arena_clear(&table->arena);
    return context_finish(&table->context, error);
}

bool basis_cursor_init(basis_cursor_t *cursor, basis_table_t *table, const pdist_analysis *analysis)
{
    cursor->table = table;
    return oracle_init(&cursor->oracle, analysis) &&
           (cursor->key =
                arena_alloc_array(&cursor->oracle.workspace.graph.arena, table->key_size));
}

/* Creates a basis from the edges of the cursor's oracle. Returns NULL on failure. */
static basis_record_t *create_basis(basis_cursor_t *cursor)
{
    oracle_t *oracle = &cursor->oracle;
    const size_t width = oracle->width, bitset_size = width * sizeof(uint64_t);
    const size_t key_size = cursor->table->key_size;
    arena_t *arena = &oracle->workspace.graph.arena;
    basis_record_t *basis = arena_alloc(arena, sizeof *basis + bitset_size + key_size +
                                                   oracle->edge_count * sizeof(uint32_t));
    if (!basis)
        return NULL;
    /* The record has its own copy of the key, which saves a cache miss in each step. */
    uint64_t *key = memcpy(basis->improving + width, cursor->key, key_size);
    *basis = (basis_record_t){.basic = key,
                              .links = (atomic_uint_least32_t *)(key + key_size / sizeof *key)};
    memset(basis->improving, 0, bitset_size);
    pdist_var *links_by_variable = oracle->variables;
    for (const oracle_edge_t *edge = oracle->edges; edge < oracle->edges + oracle->edge_count;
         edge++) {
        bitset_assign(basis->improving, edge->entering, true);
        links_by_variable[edge->entering] = edge->leaving << LINK_FLAG_BITS | LINK_IS_PENDING |
                                            (edge->enters_at_upper ? LINK_ENTERS_AT_UPPER : 0);
        if (edge->is_tied && !basis->tied && !(basis->tied = arena_alloc_array(arena, bitset_size)))
            return NULL;
        if (edge->is_tied)
            bitset_assign(basis->tied, edge->entering, true);
    }
    atomic_uint_least32_t *link = basis->links;
    FOR_EACH_COMMON (entering, basis->improving, basis->improving, width)
        atomic_init(link++, links_by_variable[entering]);
    return basis;
}

/* Other threads may still read the previous array, so it is not released. */
static bool reserve_entry(basis_table_t *table)
{
    const size_t count = table->keys.keys.count, capacity = count ? 2 * count : 64;
    if (count < table->capacity)
        return true;
    if (count > INT32_MAX / 2)
        context_set_memory_error(&table->context); /* a link could not hold the index */
    const basis_record_t **bases = context_has_error(&table->context)
                                       ? NULL
                                       : arena_alloc_array(&table->arena, capacity * sizeof *bases);
    if (!bases)
        return false;
    table->bases = count ? memcpy(bases, table->bases, count * sizeof *bases) : bases;
    table->capacity = capacity;
    return true;
}

/* Adds `basis` under `key`, unless another thread has added that key meanwhile. Returns the index
 * of the key, or INTERN_NONE on failure. */
static uint32_t insert_basis(basis_table_t *table, basis_record_t *basis, const uint64_t *key)
{
    spinlock_acquire(&table->lock);
    const size_t count = table->keys.keys.count;
    const uint32_t index =
        reserve_entry(table) ? intern_add_key(&table->keys, key, table->key_size) : INTERN_NONE;
    if (index == count) {
        basis->index = index;

        atomic_load(&table->bases)[index] = basis;
    }
    spinlock_release(&table->lock);
    return index;
}

/* Returns the index of the cursor's key, or NO_BASIS after it stops the table. */
static uint32_t find_or_add_basis(basis_cursor_t *cursor, const uint64_t *neighbor_key)
{
    basis_table_t *table = cursor->table;
    spinlock_acquire(&table->lock);
    uint32_t index = intern_find_key(&table->keys, cursor->key, table->key_size);
    spinlock_release(&table->lock);
    if (index == INTERN_NONE && !table->is_stopped &&
        oracle_list_edges(&cursor->oracle, cursor->key, neighbor_key)) {
        basis_record_t *basis = create_basis(cursor);
        index = basis ? insert_basis(table, basis, cursor->key) : INTERN_NONE;
    }
    if (index == NO_BASIS)
        table->is_stopped = true;
    return index;
}

const basis_record_t *basis_cursor_find_start(basis_cursor_t *cursor)
{
    memset(cursor->key, 0, cursor->table->key_size);
    oracle_get_start(cursor->key, &cursor->oracle);
    const uint32_t index = find_or_add_basis(cursor, cursor->key);
    return index == NO_BASIS ? NULL : basis_table_get(cursor->table, index);
}

const basis_record_t *basis_cursor_fix_row(basis_cursor_t *cursor, const basis_record_t *start,
                                           pdist_var row, bool is_at_upper)
{
    basis_table_t *table = cursor->table;
    memcpy(cursor->key, start->basic, table->key_size);
    if (!oracle_fix_row(cursor->key, &cursor->oracle, row, is_at_upper)) {
        table->is_stopped = true;
        return NULL;
    }
    const uint32_t index = find_or_add_basis(cursor, start->basic);
    return index == NO_BASIS ? NULL : basis_table_get(table, index);
}

uint32_t basis_cursor_link_edge(basis_cursor_t *cursor, const basis_record_t *basis,
                                pdist_var entering, atomic_uint_least32_t *link)
{
    basis_table_t *table = cursor->table;
    const uint32_t value = atomic_load_explicit(link, memory_order_acquire);
    if (!(value & LINK_IS_PENDING))
        return value >> 1;
    const oracle_edge_t edge = {entering, value >> LINK_FLAG_BITS,
                                .enters_at_upper = value & LINK_ENTERS_AT_UPPER};
    if (edge.leaving == entering) {
        table->is_stopped = true;
        return NO_BASIS;
    }
    oracle_apply_edge(memcpy(cursor->key, basis->basic, table->key_size), &cursor->oracle, &edge);
    const uint32_t neighbor = find_or_add_basis(cursor, basis->basic);
    if (neighbor != NO_BASIS)
        atomic_store_explicit(link, neighbor << 1, memory_order_release);
    return neighbor;
}
