/* The floating-point floors of the benchmark: MSW in doubles, with no rule interface, no error
 * bounds and no error handling. The input is a bounded, nondegenerate .dic file of integers.
 *
 *     floor FILE              the mean, by memoization without idle columns; m + n <= 64
 *     floor FILE RUN_COUNT    the mean length of sampled runs */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_CELL_COUNT = 1 << 20,
    BASIS_SLOT_BITS = 20
};

/* Both counts include the objective row and the constant column. */
static size_t height, width;

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count ? count : 1, size);
    if (!memory)
        abort();
    return memory;
}

static size_t find_leaving_row(const double *cells, size_t column)
{
    size_t row = 0;
    double min_ratio = 0;
    for (size_t i = 1; i < height; i++) {
        const double entry = cells[i * width + column];
        if (entry < 0 && (!row || cells[i * width] < -entry * min_ratio)) {
            min_ratio = cells[i * width] / -entry;
            row = i;
        }
    }
    return row;
}

static void pivot_cells(double *cells, size_t row, size_t column)
{
    double *pivot_row = cells + row * width;
    const double scale = -1 / pivot_row[column];
    pivot_row[column] = -1;
    for (size_t j = 0; j < width; j++)
        pivot_row[j] *= scale;
    for (double *target = cells; target < cells + height * width; target += width) {
        if (target == pivot_row)
            continue;
        const double factor = target[column];
        target[column] = 0;
        for (size_t j = 0; j < width; j++)
            target[j] += factor * pivot_row[j];
    }
}

/* Runs the list rule: the first improving column enters, and the list is shuffled up to it. */
static size_t sample_run(double *cells, size_t *list)
{
    for (size_t pivot_count = 0, end = width - 1;; pivot_count++) {
        for (size_t i = 1; i < end; i++) {
            const size_t other = (size_t)random() % (i + 1), column = list[i];
            list[i] = list[other];
            list[other] = column;
        }
        for (end = 0; end < width - 1 && cells[list[end]] <= 0;)
            end++;
        if (end == width - 1)
            return pivot_count;
        pivot_cells(cells, find_leaving_row(cells, list[end]), list[end]);
        end++;
    }
}

static double sample_mean(const double *start, size_t run_count)
{
    double *cells = allocate(height * width, sizeof *cells);
    size_t *list = allocate(width, sizeof *list), pivot_count = 0;
    for (size_t j = 1; j < width; j++)
        list[j - 1] = j;
    for (size_t run = 0; run < run_count; run++)
        pivot_count += sample_run(memcpy(cells, start, height * width * sizeof *cells), list);
    free(list);
    free(cells);
    return (double)pivot_count / (double)run_count;
}

typedef struct basis basis_t;

/* The result of a call. All sets are masks of variables. */
typedef struct {
    uint64_t open;     /* 0 in an empty slot */
    uint64_t relevant; /* the variables that are improving at some visited basis */
    basis_t *optimum;
    double mean;
} state_t;

struct basis {
    uint64_t nonbasis;
    uint64_t improving;
    state_t *states;
    uint32_t state_count;
    uint32_t slot_bits;
    basis_t **neighbors;   /* by variable */
    uint8_t variables[66]; /* of each column, then of each row */
    double *cells;
    basis_t *next; /* in its slot of `bases` */
};

static basis_t *bases[1 << BASIS_SLOT_BITS];

static size_t hash_set(uint64_t set, uint32_t bit_count)
{
    return set * UINT64_C(0x9e3779b97f4a7c15) >> (64 - bit_count);
}

/* Adds a basis that owns `cells`. */
static basis_t *add_basis(double *cells, const uint8_t *variables)
{
    basis_t *basis = allocate(1, sizeof *basis);
    memcpy(basis->variables, variables, sizeof basis->variables);
    for (size_t j = 1; j < width; j++) {
        basis->nonbasis |= UINT64_C(1) << variables[j];
        basis->improving |= (uint64_t)(cells[j] > 0) << variables[j];
    }
    basis->cells = cells;
    basis->neighbors = allocate(height + width, sizeof(basis_t *));
    basis->slot_bits = 2;
    basis->states = allocate(4, sizeof(state_t));
    basis_t **slot = &bases[hash_set(basis->nonbasis, BASIS_SLOT_BITS)];
    basis->next = *slot;
    return *slot = basis;
}

static basis_t *find_neighbor(const basis_t *basis, int entering)
{
    size_t column = 1;
    while (basis->variables[column] != entering)
        column++;
    const size_t row = find_leaving_row(basis->cells, column), size = height * width;
    uint8_t variables[sizeof basis->variables];
    memcpy(variables, basis->variables, sizeof variables);
    variables[column] = variables[width + row];
    variables[width + row] = (uint8_t)entering;
    const uint64_t nonbasis =
        basis->nonbasis ^ UINT64_C(1) << entering ^ UINT64_C(1) << variables[column];
    for (basis_t *known = bases[hash_set(nonbasis, BASIS_SLOT_BITS)]; known; known = known->next)
        if (known->nonbasis == nonbasis)
            return known;
    double *cells = memcpy(allocate(size, sizeof *cells), basis->cells, size * sizeof *cells);
    pivot_cells(cells, row, column);
    return add_basis(cells, variables);
}

static inline state_t *find_slot(const basis_t *basis, uint64_t open)
{
    size_t i = hash_set(open, basis->slot_bits);
    while (basis->states[i].open && basis->states[i].open != open)
        i = (i + 1) & (((size_t)1 << basis->slot_bits) - 1);
    return &basis->states[i];
}

static void store_state(basis_t *basis, state_t state)
{
    const size_t slot_count = (size_t)1 << basis->slot_bits;
    if (++basis->state_count > slot_count / 4 * 3) {
        state_t *old_states = basis->states;
        basis->states = allocate(2 * slot_count, sizeof(state_t));
        basis->slot_bits++;
        for (size_t i = 0; i < slot_count; i++)
            if (old_states[i].open)
                *find_slot(basis, old_states[i].open) = old_states[i];
        free(old_states);
    }
    *find_slot(basis, state.open) = state;
}

static state_t compute_state(basis_t *basis, uint64_t open);

/* Opens the columns of `open` as they become relevant, so that no state has an idle column. */
static inline state_t evaluate_call(basis_t *basis, uint64_t open)
{
    state_t state = {0, basis->improving, basis, 0};
    while (open & state.relevant & ~state.open) {
        const uint64_t key = open & state.relevant;
        const state_t *slot = find_slot(basis, key);
        state = slot->open ? *slot : compute_state(basis, key);
    }
    return state;
}

static state_t compute_state(basis_t *basis, uint64_t open)
{
    state_t state = {open, basis->improving, basis, 0};
    const uint64_t fixed = basis->nonbasis & ~open;
    for (uint64_t remaining = open; remaining; remaining &= remaining - 1) {
        const int entering = __builtin_ctzll(remaining);
        state_t inner = evaluate_call(basis, open ^ UINT64_C(1) << entering);
        state.relevant |= inner.relevant;
        state.mean += inner.mean;
        if (inner.optimum->improving >> entering & 1) {
            basis_t **link = &inner.optimum->neighbors[entering];
            *link = *link ? *link : find_neighbor(inner.optimum, entering);
            inner = evaluate_call(*link, (*link)->nonbasis & ~fixed);
            state.relevant |= inner.relevant;
            state.mean += 1 + inner.mean;
        }
        state.optimum = inner.optimum;
    }
    state.mean /= __builtin_popcountll(open);
    store_state(basis, state);
    return state;
}

static double compute_mean(double *start)
{
    uint8_t variables[sizeof bases[0]->variables] = {0};
    for (size_t j = 1; j < width; j++)
        variables[j] = (uint8_t)(j - 1);
    for (size_t i = 1; i < height; i++)
        variables[width + i] = (uint8_t)(width + i - 2);
    basis_t *basis = add_basis(start, variables);
    return evaluate_call(basis, basis->nonbasis).mean;
}

static void read_cells(double *cells, FILE *file)
{
    char *line = NULL;
    size_t capacity = 0, cell_count = 0;
    while (getline(&line, &capacity, file) > 0) {
        const size_t previous_count = cell_count;
        for (char *cursor = line, *end; cell_count < MAX_CELL_COUNT; cursor = end, cell_count++) {
            cells[cell_count] = strtod(cursor, &end);
            if (end == cursor)
                break;
        }
        height += cell_count > previous_count;
        width = width ? width : cell_count;
    }
    free(line);
}

int main(int argument_count, char **arguments)
{
    static double cells[MAX_CELL_COUNT];
    FILE *file = argument_count > 1 ? fopen(arguments[1], "r") : NULL;
    if (!file)
        return 2;
    read_cells(cells, file);
    fclose(file);
    if (!width || (argument_count == 2 && height + width > 66))
        return 2;
    printf("%.4f\n", argument_count > 2 ? sample_mean(cells, strtoul(arguments[2], NULL, 10))
                                        : compute_mean(cells));
    return 0;
}
