#include "engine/measure/sequences.h"

#include "base/numbers/bits.h"
#include "base/random.h"

void sequences_init(sequence_store_t *store, context_t *context)
{
    *store = (sequence_store_t){.cells.count = 1};
    arena_init(&store->arena, context);
}

static uint32_t *find_slot(const sequence_store_t *store, sequence_cell_t key)
{
    for (size_t i = random_mix_bits((uint64_t)key.head << 32 | key.tail);; i++) {
        uint32_t *slot = &store->slots[i & (store->slot_count - 1)];
        const sequence_cell_t *cell = &store->cells.items[*slot];
        if (!*slot || (cell->head == key.head && cell->tail == key.tail))
            return slot;
    }
}

static bool grow_table(sequence_store_t *store)
{
    size_t count = store->slot_count ? 2 * store->slot_count : 64;
    if (count > UINT32_MAX)
        context_set_memory_error(store->arena.context);
    if (context_has_error(store->arena.context) ||
        !VECTOR_RESERVE(&store->arena, store->cells, count / 2))
        return false;
    uint32_t *slots = arena_alloc_array(&store->arena, count * sizeof *slots);
    if (!slots)
        return false;
    arena_release_array(&store->arena, store->slots, store->slot_count * sizeof *slots);
    store->slots = slots;
    store->slot_count = count;
    for (uint32_t sequence = 1; sequence < store->cells.count; sequence++)
        *find_slot(store, store->cells.items[sequence]) = sequence;
    return true;
}

/* Returns the ID of the cell (`head`, `tail`), or 0 on failure. */
static uint32_t prepend_cell(sequence_store_t *store, uint32_t head, uint32_t tail)
{
    if (2 * store->cells.count >= store->slot_count && !grow_table(store))
        return 0;
    sequence_cell_t cell = {tail, head};
    uint32_t *slot = find_slot(store, cell);
    if (!*slot) {
        *slot = (uint32_t)store->cells.count++;
        store->cells.items[*slot] = cell;
    }
    return *slot;
}

uint32_t sequences_prepend(sequence_store_t *store, pdist_step step, uint32_t tail)
{
    return prepend_cell(store, step.leaving << 16 | step.entering, tail);
}

/* Replaces `store->stack` with the pivots of `sequence` in `source`. */
static void unpack_sequence(sequence_store_t *store, const sequence_store_t *source,
                            uint32_t sequence)
{
    store->stack.count = 0;
    for (; sequence; sequence = source->cells.items[sequence].tail) {
        uint32_t *head = VECTOR_PUSH(&store->arena, store->stack);
        if (!head)
            return;
        *head = source->cells.items[sequence].head;
    }
}

uint32_t sequences_import(sequence_store_t *store, const sequence_store_t *other, uint32_t sequence)
{
    unpack_sequence(store, other, sequence);
    uint32_t imported = 0;
    for (size_t k = store->stack.count; k-- > 0;)
        imported = prepend_cell(store, store->stack.items[k], imported);
    return imported;
}

size_t sequences_get_steps(pdist_step *steps, size_t capacity, const sequence_store_t *store,
                           uint32_t sequence)
{
    size_t length = 0;
    for (; sequence; sequence = store->cells.items[sequence].tail, length++) {
        uint32_t head = store->cells.items[sequence].head;
        if (length < capacity)
            steps[length] = (pdist_step){head >> 16, head & UINT16_MAX};
    }
    return length;
}

int sequences_compare(const sequence_store_t *store, uint32_t a, uint32_t b)
{
    const sequence_cell_t *cells = store->cells.items;
    int order = 0;
    for (; a != b; a = cells[a].tail, b = cells[b].tail) {
        if (!a || !b)
            return a ? 1 : -1;
        if (!order)
            order = compare_u64(cells[a].head, cells[b].head);
    }
    return order;
}

static void add_pivot(series_measure_t *self, accumulator_t *out, const factor_t *pivot)
{
    mpz_set_ui(
        accumulator_get_coefficient(self, out, sequences_prepend(self->user_data, pivot->step, 0)),
        1);
}

static void concatenate_sequences(series_measure_t *self, accumulator_t *out, operand_t left,
                                  operand_t right)
{
    sequence_store_t *store = self->user_data;
    bool right_is_unit = right.count == 1 && right.keys[0] == 0;
    for (size_t i = 0; i < left.count; i++) {
        unpack_sequence(store, store, right_is_unit ? 0 : left.keys[i]);
        for (size_t j = 0; j < right.count; j++) {
            if (!series_count_steps(self, 1 + store->stack.count))
                return;
            uint32_t concatenation = right_is_unit ? left.keys[i] : right.keys[j];
            for (size_t k = store->stack.count; k-- > 0;)
                concatenation = prepend_cell(store, store->stack.items[k], concatenation);
            mpz_addmul(accumulator_get_coefficient(self, out, concatenation), left.values[i],
                       right.values[j]);
        }
    }
}

const series_algebra_t sequences_algebra = {series_add_scalar, add_pivot, concatenate_sequences,
                                            false};
