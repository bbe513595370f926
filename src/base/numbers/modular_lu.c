#include "base/numbers/modular_lu.h"

#include "base/numbers/int128.h"

typedef struct {
    uint32_t column;
    uint32_t value;
} lu_entry_t;

typedef VECTOR(lu_entry_t) lu_entries_t;

typedef struct lu_line {
    uint32_t diagonal; /* Replaced by its inverse when it is used as the pivot. */
    bool is_eliminated;
    uint32_t column_entry_count;  /* Off-diagonal entries of this column in uneliminated rows. */
    lu_entries_t row;             /* Off-diagonal entries in uneliminated columns. */
    lu_entries_t multipliers;     /* Multipliers of the pivot rows added to this row. */
    VECTOR(uint32_t) column_rows; /* Rows that have or had an entry in this column. */
} lu_line_t;

bool modular_lu_init(modular_lu_t *self, context_t *context, uint32_t size, uint32_t prime)
{
    *self = (modular_lu_t){.size = size, .prime = prime};
    arena_init(&self->arena, context);
    self->lines = arena_alloc_array(&self->arena, size * sizeof *self->lines);
    self->pivot_row_positions =
        arena_alloc_array(&self->arena, size * sizeof *self->pivot_row_positions);
    return VECTOR_RESERVE(&self->arena, self->pivot_order, size) &&
           VECTOR_RESERVE(&self->arena, self->is_matched, size) && !context_has_error(context);
}

static uint32_t add_mod(uint32_t a, uint32_t b, uint32_t prime)
{
    return a + b >= prime ? a + b - prime : a + b;
}

static uint32_t multiply_mod(uint32_t a, uint32_t b, uint32_t prime)
{
    return (uint32_t)((uint64_t)a * b % prime);
}

static uint32_t invert_mod(uint32_t x, uint32_t prime)
{
    uint32_t power = 1;
    for (uint32_t exponent = prime - 2; exponent; exponent >>= 1, x = multiply_mod(x, x, prime))
        if (exponent & 1)
            power = multiply_mod(power, x, prime);
    return power;
}

/* A factor with the precomputed `quotient` = floor(`value` * 2^32 / `prime`), which avoids a
 * division in each product (Shoup). */
typedef struct {
    uint32_t value;
    uint32_t quotient;
    uint32_t prime;
} shoup_factor_t;

static uint32_t multiply_shoup(shoup_factor_t a, uint32_t b)
{
    const uint32_t remainder = a.value * b - (uint32_t)((uint64_t)a.quotient * b >> 32) * a.prime;
    return remainder >= a.prime ? remainder - a.prime : remainder;
}

/* Inserts `value` at (`row`, `column`), which must have no entry unless it is on the diagonal.
 * Returns false if out of memory. */
static bool insert_entry(modular_lu_t *self, uint32_t row, uint32_t column, uint32_t value)
{
    lu_line_t *row_line = &self->lines[row], *column_line = &self->lines[column];
    if (row == column) {
        row_line->diagonal = add_mod(row_line->diagonal, value, self->prime);
        return true;
    }
    lu_entry_t *entry = VECTOR_PUSH(&self->arena, row_line->row);
    uint32_t *column_row = VECTOR_PUSH(&self->arena, column_line->column_rows);
    if (!entry || !column_row)
        return false;
    *entry = (lu_entry_t){column, value};
    *column_row = row;
    column_line->column_entry_count++;
    return true;
}

static lu_entry_t *find_entry(const lu_entries_t *entries, uint32_t column)
{
    for (size_t k = 0; k < entries->count; k++)
        if (entries->items[k].column == column)
            return &entries->items[k];
    return NULL;
}

bool modular_lu_add_entry(modular_lu_t *self, uint32_t row, uint32_t column, uint32_t value)
{
    lu_entry_t *entry = find_entry(&self->lines[row].row, column);
    if (entry)
        entry->value = add_mod(entry->value, value, self->prime);
    return entry || insert_entry(self, row, column, value);
}

/* Adds to `row` the multiple of row `pivot` that zeroes its entry in column `pivot`. */
static bool eliminate_entry(modular_lu_t *self, uint32_t row, uint32_t pivot)
{
    const uint32_t prime = self->prime;
    const lu_entries_t *source = &self->lines[pivot].row;
    lu_entries_t *target = &self->lines[row].row;
    lu_entry_t *eliminated = find_entry(target, pivot);
    lu_entry_t *multiplier = VECTOR_PUSH(&self->arena, self->lines[row].multipliers);
    if (!multiplier)
        return false;
    const uint32_t value =
        multiply_mod(prime - eliminated->value, self->lines[pivot].diagonal, prime);
    const shoup_factor_t scale = {value, (uint32_t)(((uint64_t)value << 32) / prime), prime};
    *multiplier = (lu_entry_t){pivot, value};
    *eliminated = target->items[--target->count];

    bool *is_matched = self->is_matched.items;
    for (lu_entry_t *entry = target->items, *end = entry + target->count; entry < end; entry++) {
        const uint32_t index = self->pivot_row_positions[entry->column];
        if (index) {
            entry->value =
                add_mod(entry->value, multiply_shoup(scale, source->items[index - 1].value), prime);
            is_matched[index - 1] = true;
        }
    }
    for (size_t k = 0; k < source->count; k++) {
        const lu_entry_t *entry = &source->items[k];
        if (!is_matched[k] &&
            !insert_entry(self, row, entry->column, multiply_shoup(scale, entry->value)))
            return false;
        is_matched[k] = false;
    }
    return context_poll(self->arena.context, 1 + target->count / 16);
}

static bool eliminate_column(modular_lu_t *self, uint32_t pivot)
{
    lu_line_t *line = &self->lines[pivot];
    if (!line->diagonal)
        return false;
    line->diagonal = invert_mod(line->diagonal, self->prime);
    line->is_eliminated = true;
    self->pivot_order.items[self->pivot_order.count++] = pivot;
    for (uint32_t k = 0; k < line->row.count; k++) {
        self->pivot_row_positions[line->row.items[k].column] = k + 1;
        self->lines[line->row.items[k].column].column_entry_count--;
    }
    for (size_t k = 0; k < line->column_rows.count; k++) {
        const uint32_t row = line->column_rows.items[k];
        if (!self->lines[row].is_eliminated && !eliminate_entry(self, row, pivot))
            return false;
    }
    for (size_t k = 0; k < line->row.count; k++)
        self->pivot_row_positions[line->row.items[k].column] = 0;
    return true;
}

/* The Markowitz cost of a pivot is the entry count of its row times that of its column. Each
 * iteration eliminates the pivots of cost at most `max_cost`, which increases gradually. */
bool modular_lu_factor(modular_lu_t *self)
{
    for (uint64_t max_cost = 1; self->pivot_order.count < self->size;
         max_cost += 1 + max_cost / 8) {
        for (uint32_t k = 0; k < self->size; k++) {
            const lu_line_t *line = &self->lines[k];
            if (!line->is_eliminated && line->row.count * line->column_entry_count <= max_cost &&
                !eliminate_column(self, k))
                return false;
        }
    }
    return true;
}

static uint32_t compute_dot_product(const lu_entries_t *entries, const uint32_t *values,
                                    uint32_t prime)
{
    uint128_t sum = 0;
    for (size_t k = 0; k < entries->count; k++)
        sum += (uint64_t)entries->items[k].value * values[entries->items[k].column];
    return (uint32_t)(sum % prime);
}

void modular_lu_solve(const modular_lu_t *self, uint32_t *values)
{
    const uint32_t prime = self->prime;
    for (uint32_t k = 0; k < self->size; k++) {
        const uint32_t i = self->pivot_order.items[k];
        values[i] = add_mod(values[i],
                            compute_dot_product(&self->lines[i].multipliers, values, prime), prime);
    }
    for (uint32_t k = self->size; k-- > 0;) {
        const uint32_t i = self->pivot_order.items[k];
        const uint32_t remainder =
            values[i] + prime - compute_dot_product(&self->lines[i].row, values, prime);
        values[i] = multiply_mod(remainder, self->lines[i].diagonal, prime);
    }
}
