#include "analysis/compare/joint_table.h"

static mpz_ptr get_cell(const joint_table_t *table, size_t index, size_t column)
{
    return table->numerators[index * (table->column_count + 1) + column];
}

typedef VECTOR(uint32_t) index_map_t; /* maps a sequence to its index plus one */

static bool add_column(joint_table_t *table, index_map_t *indices,
                       const sequence_list_t *sequence_list, size_t column)
{
    sequence_store_t *store = &table->store;
    const series_t *series = sequence_list->probabilities;
    mpz_t scale, view;
    mpz_init(scale);
    mpz_divexact(scale, table->denominator, series_get_denominator(view, series));
    for (size_t i = 0; i < series->count; i++) {
        uint32_t sequence =
            sequences_import(store, &sequence_list->store, series_get_keys(series)[i]);
        if (!context_poll(store->arena.context, 1) ||
            !VECTOR_RESERVE(&store->arena, *indices, (size_t)sequence + 1))
            break;
        if (!indices->items[sequence]) {
            uint32_t new_index = (uint32_t)table->row_count++;
            table->rows[new_index] =
                (ranked_sequence_t){.store = store, .sequence = sequence, .index = new_index};
            indices->items[sequence] = new_index + 1;
            for (size_t k = 0; k <= table->column_count; k++)
                mpz_init(get_cell(table, new_index, k));
        }
        size_t index = indices->items[sequence] - 1;
        mpz_ptr sum = get_cell(table, index, table->column_count);
        mpz_mul(get_cell(table, index, column), scale, series_get_numerator(view, series, i));
        mpz_add(sum, sum, get_cell(table, index, column));
    }
    mpz_clear(scale);
    return !context_has_error(store->arena.context);
}

static size_t get_max_row_count(const sequence_list_t *sequence_lists, size_t column_count)
{
    size_t max_row_count = 0;
    for (const sequence_list_t *sequence_list = sequence_lists;
         sequence_list < sequence_lists + column_count; sequence_list++)
        max_row_count += sequence_list->probabilities ? sequence_list->probabilities->count : 0;
    return max_row_count;
}

size_t joint_table_estimate_bytes(const sequence_list_t *sequence_lists, size_t column_count)
{
    enum {
        LIMB_BYTES_PER_ROW = 64 /* for the entry's cell and for the sum */
    };
    size_t bytes =
        get_max_row_count(sequence_lists, column_count) *
        (sizeof(ranked_sequence_t) + (column_count + 1) * sizeof(mpz_t) + LIMB_BYTES_PER_ROW);
    for (const sequence_list_t *sequence_list = sequence_lists;
         sequence_list < sequence_lists + column_count; sequence_list++)
        bytes += 2 * sequence_list->store.arena.total_bytes;
    return bytes;
}

bool joint_table_build(joint_table_t *table, const sequence_list_t *sequence_lists,
                       size_t column_count, context_t *context)
{
    *table = (joint_table_t){.column_count = column_count};
    sequences_init(&table->store, context);
    arena_t *arena = &table->store.arena;
    size_t max_row_count = get_max_row_count(sequence_lists, column_count);
    table->rows = arena_alloc(arena, max_row_count * sizeof *table->rows);
    if (table->rows)
        table->numerators = arena_alloc(arena, max_row_count * (column_count + 1) * sizeof(mpz_t));
    if (!table->numerators)
        return false;
    mpz_t view;
    mpz_init_set_ui(table->denominator, 1);
    for (size_t k = 0; k < column_count; k++)
        if (sequence_lists[k].probabilities)
            mpz_lcm(table->denominator, table->denominator,
                    series_get_denominator(view, sequence_lists[k].probabilities));
    index_map_t indices = {0};
    for (size_t k = 0; k < column_count; k++)
        if (sequence_lists[k].probabilities && !add_column(table, &indices, &sequence_lists[k], k))
            return false;
    for (size_t i = 0; i < table->row_count; i++) {
        mpz_srcptr sum = get_cell(table, i, column_count);
        mpz_roinit_n(table->rows[i].rank, mpz_limbs_read(sum), (mp_size_t)mpz_size(sum));
    }
    ranked_sequences_sort(table->rows, table->row_count);
    return true;
}

void joint_table_clear(joint_table_t *table)
{
    for (size_t i = 0; i < table->row_count * (table->column_count + 1); i++)
        mpz_clear(table->numerators[i]);
    if (table->numerators)
        mpz_clear(table->denominator);
    arena_clear(&table->store.arena);
}

void joint_table_get_probability(mpq_t probability, const joint_table_t *table, size_t row,
                                 size_t column)
{
    mpq_set_num(probability, get_cell(table, table->rows[row].index, column));
    mpq_set_den(probability, table->denominator);
    mpq_canonicalize(probability);
}

size_t joint_table_get_steps(pdist_step *steps, size_t capacity, const joint_table_t *table,
                             size_t row)
{
    return sequences_get_steps(steps, capacity, &table->store, table->rows[row].sequence);
}

void joint_table_compute_excess(mpq_t distance, const joint_table_t *table, size_t a, size_t b)
{
    mpz_ptr excess = mpq_numref(distance);
    mpz_set_ui(excess, 0);
    for (size_t i = 0; i < table->row_count; i++) {
        if (mpz_cmp(get_cell(table, i, a), get_cell(table, i, b)) > 0) {
            mpz_add(excess, excess, get_cell(table, i, a));
            mpz_sub(excess, excess, get_cell(table, i, b));
        }
    }
    mpq_set_den(distance, table->denominator);
    mpq_canonicalize(distance);
}

size_t joint_table_find_first_difference(const joint_table_t *table, size_t a, size_t b)
{
    size_t row = 0;
    while (row < table->row_count && mpz_cmp(get_cell(table, table->rows[row].index, a),
                                             get_cell(table, table->rows[row].index, b)) == 0)
        row++;
    return row;
}
