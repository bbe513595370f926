#include "analysis/few_rows/recursion.h"

#include "analysis/few_rows/seidel_calls.h"

#include <string.h>

enum {
    /* A term with more relevant undecided columns has too many subsets to sum over. */
    MAX_UNDECIDED_COUNT = 24,
    STEPS_PER_WORD = 16, /* the work on the edges of a basis, by the width of a bitset */
    /* Terms with different entering variables share few states, so a larger table is flushed. */
    MAX_RETAINED_STATE_BYTES = 1 << 20,
    /* Near the memory limit the states are flushed within a term too. Flushing them in deeper calls
     * would repeat too much work. */
    MAX_FLUSH_DEPTH = 1
};

typedef struct {
    /* Contains every variable that is improving at a basis that a run visits. */
    const uint64_t *relevant;
    /* The mean number of pivots plus 1, for the pivot that starts the call; or the mean number of
     * violation tests, followed by the mean number of those that one more idle column would add. */
    const uint64_t *polynomial;
    uint32_t length; /* the number of optional columns plus 1 */
    uint32_t present_count;
    uint32_t optimum; /* the index of the last basis if no optional column is open */
    uint32_t height;  /* bounds the nesting depth of the calls that pivot, including itself */
} state_value_t;

/* The call that is being evaluated at one depth. All pointers are scratch bitsets. */
typedef struct level {
    /* A key is one word with the start basis and the leading column, then the present and the
     * optional columns. */
    uint64_t *request; /* the key that the caller asks for */
    uint64_t *key;     /* `request` without its idle columns */

    uint64_t *fixed;     /* the start basis and the leading column, which arrive at time 0 */
    uint64_t *variables; /* `fixed` and the open columns */
    uint64_t *relevant;  /* see state_value_t */
    uint64_t *allowed;   /* the variables of a subproblem that is being optimized */
    /* At the current optimum: */
    uint64_t *undecided; /* the present columns that are neither basic nor improving; followed by
                            the stack of add_nested_terms */
    key_index_t bases;
    integral_t mean;
    integral_t idle_weight; /* if tests are counted */
    uint32_t optimum;       /* see state_value_t */
    uint32_t inner_height;  /* the maximum height of its inner calls */
    bool may_tie;
} level_t;

static context_t *get_context(recursion_t *recursion)
{
    return &recursion->cursor.oracle.workspace.context;
}

/* Accounts for `step_count` steps. Returns false once any thread has stopped the table. */
static bool should_continue(recursion_t *recursion, size_t step_count)
{
    if (!context_poll(get_context(recursion), step_count))
        recursion->cursor.table->is_stopped = true;
    return !atomic_load_explicit(&recursion->cursor.table->is_stopped, memory_order_relaxed);
}

static uint64_t pack_start(const basis_record_t *start, pdist_var leading)
{
    return (uint64_t)start->index << 32 | leading;
}

static uint32_t get_start_index(const uint64_t *key)
{
    return (uint32_t)(key[0] >> 32);
}

static const basis_record_t *get_start(const recursion_t *recursion, const uint64_t *key)
{
    return basis_table_get(recursion->cursor.table, get_start_index(key));
}

/* Returns the leading column, or 0 if there is none. */
static pdist_var get_leading(const uint64_t *key)
{
    return (pdist_var)key[0];
}

/* Pivots from the basis `index` until no variable in `allowed` is improving. Returns the index of
 * the last basis, or NO_BASIS if the table stops. */
static uint32_t find_optimum(basis_cursor_t *cursor, uint32_t index, const uint64_t *allowed)
{
    while (index != NO_BASIS) {
        const basis_record_t *basis = basis_table_get(cursor->table, index);
        const pdist_var entering =
            bitset_find_common(basis->improving, allowed, 0, cursor->table->width);
        if (entering == UINT32_MAX)
            break;
        index = basis_cursor_find_neighbor(cursor, basis, entering);
    }
    return index;
}

void recursion_add_successors(key_index_t *successors, recursion_t *recursion, uint32_t depth,
                              const basis_record_t *basis)
{
    const level_t *level = &recursion->levels[depth];
    basis_cursor_t *cursor = &recursion->cursor;
    const size_t width = cursor->table->width;
    const bool optimizes = !recursion_uses_closed_form(&recursion->options, depth);
    for (size_t i = 0; i < width; i++)
        level->allowed[i] = level->fixed[i] | basis->basic[i];
    FOR_EACH_COMMON (entering, basis->improving, level->variables, width) {
        uint32_t next = basis_cursor_find_neighbor(cursor, basis, entering);
        if (optimizes) /* `entering` stays basic, so it need not be allowed */
            next = find_optimum(cursor, next, level->allowed);
        if (next == NO_BASIS)
            return;
        key_index_add(successors, level->mean.arena, next);
    }
    should_continue(recursion, width * STEPS_PER_WORD);
}

static bool has_tie(const basis_record_t *basis, const uint64_t *columns, size_t width)
{
    return basis->tied && bitset_count_common(basis->tied, columns, width);
}

/* Whether a call at `depth` takes the successors of its bases from the `optimum` of its inner
 * states, which saves the search. An inner call of `seidel` has bases of its own. */
static bool uses_inner_optima(const recursion_options_t *options, uint32_t depth)
{
    return depth && !options->is_seidel && !recursion_uses_closed_form(options, depth);
}

/* Extends the level's `bases` to their closure under recursion_add_successors. */
static void search_bases(recursion_t *recursion, uint32_t depth)
{
    level_t *level = &recursion->levels[depth];
    const basis_table_t *table = recursion->cursor.table;
    for (size_t next = 0; next < level->bases.keys.count && should_continue(recursion, 1); next++) {
        const basis_record_t *basis = basis_table_get(table, level->bases.keys.items[next]);
        level->may_tie |= has_tie(basis, level->variables, table->width);
        recursion_add_successors(&level->bases, recursion, depth, basis);
    }
}

/* Whether a run of the one-row call `request` can make a pivot whose ratio test is tied. Each
 * improving column can enter at the start, and at the basis of each worse one. */
static bool has_tie_in_one_row(recursion_t *recursion, const level_t *level)
{
    const uint64_t *request = level[1].request;
    uint64_t *open = level[1].allowed;
    const size_t width = recursion->cursor.table->width;
    const basis_record_t *start = get_start(recursion, request);
    for (size_t i = 0; i < width; i++)
        open[i] = request[1 + i] | request[1 + width + i] | level->undecided[i];
    FOR_EACH_COMMON (entering, start->improving, open, width) {
        const basis_record_t *next = basis_cursor_follow_edge(&recursion->cursor, start, entering);
        if (next && has_tie(next, open, width))
            return true;
    }
    return has_tie(start, open, width);
}

/* Adds a term whose inner call `request` starts at `child` and has one row. With k open improving
 * columns its mean is the harmonic number H(k), so only the sizes of the subsets matter. */
static void add_one_row_term(recursion_t *recursion, level_t *level, const basis_record_t *child,
                             exponents_t exponents)
{
    const size_t width = recursion->cursor.table->width;
    const uint64_t *request = level[1].request;
    const uint32_t undecided_count = bitset_count_common(child->improving, level->undecided, width);
    const uint32_t present_count =
        bitset_count_common(child->improving, request + 1, width) + undecided_count;
    const uint32_t optional_count =
        bitset_count_common(child->improving, request + 1 + width, width);

    if (undecided_count > MAX_UNDECIDED_COUNT)
        recursion->cursor.table->is_stopped = true;
    exponents.early += undecided_count;
    uint64_t subset_count = 1;
    for (uint32_t late = 0; late <= undecided_count; late++, exponents.early--, exponents.late++) {
        integral_add_harmonic(&level->mean, exponents, present_count - late, optional_count,
                              subset_count);
        subset_count = subset_count * (undecided_count - late) / (late + 1);
    }
    if (level->may_tie && !recursion->tie_encountered)
        recursion->tie_encountered = has_tie_in_one_row(recursion, level);
}

/* An idle column is tested once in each call in which it is open. In the inner call a present one
 * is open with probability 1, an undecided one with s, and an optional one with Ts. */
static void add_idle_tests(recursion_t *recursion, level_t *level, const state_value_t *inner,
                           exponents_t exponents, uint32_t idle_undecided_count)
{
    const size_t width = recursion->cursor.table->width;
    const uint64_t *request = level[1].request;
    const uint64_t *weights =
        inner->polynomial + inner->length * recursion->options.system->prime_count;
    integral_add(&level->mean, exponents, weights, inner->length,
                 bitset_count(request + 1, width) - inner->present_count);
    exponents.early++;
    integral_add(&level->mean, exponents, weights, inner->length, idle_undecided_count);
    integral_add(&level->idle_weight, exponents, weights, inner->length, 1);
    exponents.t++;
    integral_add(&level->mean, exponents, weights, inner->length,
                 bitset_count(request + 1 + width, width) + 1 - inner->length);
}

static inline state_value_t evaluate_request(recursion_t *recursion, uint32_t depth,
                                             const uint64_t *known_relevant);

/* Adds the terms in which the inner call has its present columns and any subset of `undecided`.
 * `known_relevant` is a subset of the inner call's relevant variables. An undecided column that is
 * not relevant is idle, so one term covers all subsets without a relevant column. The others are
 * split by their last relevant column. The words after `undecided` are scratch space. Returns the
 * `optimum` of the empty subset, or NO_BASIS if the table stops. */
static uint32_t add_nested_terms(recursion_t *recursion, uint32_t depth, exponents_t exponents,
                                 uint64_t *undecided, const uint64_t *known_relevant)
{
    level_t *level = &recursion->levels[depth];
    const size_t width = recursion->cursor.table->width;
    const state_value_t inner = evaluate_request(recursion, depth + 1, known_relevant);
    if (!inner.polynomial)
        return NO_BASIS;
    uint64_t *present = level[1].request + 1, *relevant = undecided + width,
             *remaining = relevant + width;
    for (size_t i = 0; i < width; i++) {
        relevant[i] = inner.relevant[i]; /* a flush invalidates `inner` */
        remaining[i] = undecided[i] & ~relevant[i];
        level->relevant[i] |= relevant[i];
    }
    level->inner_height = (uint32_t)max_u64(level->inner_height, inner.height);
    const uint32_t relevant_count = bitset_count_common(undecided, relevant, width);
    exponents.late += relevant_count;
    integral_add(&level->mean, exponents, inner.polynomial, inner.length, 1);
    if (recursion->options.counts_tests)
        add_idle_tests(recursion, level, &inner, exponents, bitset_count(remaining, width));
    if (!relevant_count)
        return inner.optimum;
    if (remaining == level->undecided + 2 * width * MAX_UNDECIDED_COUNT) {
        recursion->cursor.table->is_stopped = true;
        return NO_BASIS;
    }
    exponents.early++;
    FOR_EACH_COMMON (column, undecided, relevant, width) {
        exponents.late--;
        bitset_assign(present, column, true);
        add_nested_terms(recursion, depth, exponents, remaining, relevant);
        bitset_assign(present, column, false);
        bitset_assign(remaining, column, true);
    }
    return inner.optimum;
}

/* Sets the start and the present columns of `request`, the call after the pivot from `optimum` to
 * `child`, without the undecided columns. */
static void set_inner_request(uint64_t *request, const recursion_t *recursion, const level_t *level,
                              const basis_record_t *optimum, const basis_record_t *child)
{
    request[0] = pack_start(child, 0);
    for (uint32_t i = 0; i < recursion->cursor.table->width; i++) {
        const uint64_t leaving =
            recursion->options.is_kalai ? optimum->basic[i] & ~child->basic[i] : 0;
        if (leaving)
            request[0] = pack_start(child, 64 * i + bits_find_lowest(leaving));
        request[1 + i] = ((level->fixed[i] | optimum->basic[i]) & ~child->basic[i] & ~leaving);
    }
}

/* Whether half of the memory limit is in use, and a quarter of this thread's share by its states.
 */
static bool is_near_memory_limit(recursion_t *recursion)
{
    const budget_t *budget = get_context(recursion)->budget;
    const size_t used_bytes = atomic_load_explicit(&budget->reserved_bytes, memory_order_relaxed);
    return budget->max_bytes && used_bytes > budget->max_bytes / 2 &&
           recursion->states.arena.total_bytes > used_bytes / 4 / recursion->options.thread_count;
}

/* Adds the terms of the call at `depth` in which a variable of `candidates` enters at `optimum`. It
 * has none if a variable of `fixed` is improving there. */
static void add_terms(recursion_t *recursion, uint32_t depth, const basis_record_t *optimum,
                      const uint64_t *candidates)
{
    level_t *level = &recursion->levels[depth];
    const size_t width = recursion->cursor.table->width;
    const uint64_t *present = level->key + 1, *optional = present + width;
    if (bitset_find_common(optimum->improving, candidates, 0, width) == UINT32_MAX ||
        bitset_find_common(optimum->improving, level->fixed, 0, width) != UINT32_MAX ||
        !should_continue(recursion, width * STEPS_PER_WORD))
        return;
    if (depth <= MAX_FLUSH_DEPTH && is_near_memory_limit(recursion))
        state_cache_clear(&recursion->states);
    uint64_t *request = level[1].request;
    exponents_t shared = {0};
    for (size_t i = 0; i < width; i++) {
        const uint64_t basic = optimum->basic[i], improving = optimum->improving[i];
        level->undecided[i] = present[i] & ~basic & ~improving;
        request[1 + width + i] = optional[i] & ~basic & ~improving;
        shared.t += bits_count_ones(optional[i] & basic);
        shared.early += bits_count_ones((present[i] | optional[i]) & basic);
        shared.late += bits_count_ones(present[i] & improving);
        shared.absent += bits_count_ones(optional[i] & improving);
    }
    FOR_EACH_COMMON (entering, optimum->improving, candidates, width) {
        const basis_record_t *child =
            basis_cursor_follow_edge(&recursion->cursor, optimum, entering);
        if (child && recursion->options.is_seidel)
            child = seidel_calls_find_start(recursion, get_start(recursion, level->key), child,
                                            entering);
        if (!child)
            return;
        recursion->tie_encountered |= optimum->tied && bitset_has(optimum->tied, entering);
        const bool is_optional = bitset_has(optional, entering);
        const exponents_t exponents = {shared.t + is_optional, shared.early,
                                       shared.late - !is_optional, shared.absent - is_optional};
        set_inner_request(request, recursion, level, optimum, child);
        if (!recursion_uses_closed_form(&recursion->options, depth)) {
            const uint32_t next =
                add_nested_terms(recursion, depth, exponents, level->undecided, child->improving);
            if (next != NO_BASIS && uses_inner_optima(&recursion->options, depth))
                key_index_add(&level->bases, level->mean.arena, next);
        } else if (recursion->options.is_seidel) {
            seidel_calls_add_base_case(&level->mean, recursion, child, request + 1,
                                       level->undecided, exponents);
        } else {
            add_one_row_term(recursion, level, child, exponents);
        }
    }
}

/* Starts the sums of the call whose key the level holds. */
static void begin_call(recursion_t *recursion, level_t *level)
{
    const size_t width = recursion->cursor.table->width;
    memcpy(level->fixed, get_start(recursion, level->key)->basic, width * sizeof(uint64_t));
    if (get_leading(level->key))
        bitset_assign(level->fixed, get_leading(level->key), true);
    for (size_t i = 0; i < width; i++) {
        level->variables[i] = level->fixed[i] | level->key[1 + i] | level->key[1 + width + i];
        level->relevant[i] = 0;
    }
    level->may_tie = false;
    const size_t length = bitset_count(level->key + 1 + width, width) + 1;
    integral_reset(&level->mean, length);
    integral_reset(&level->idle_weight, length);
}

/* Stores the sums of the level as the value of its key. Returns NULL on failure. */
static const state_value_t *store_value(recursion_t *recursion, level_t *level)
{
    const size_t width = recursion->cursor.table->width;
    const size_t size = level->mean.length * recursion->options.system->prime_count;
    const bool counts_tests = recursion->options.counts_tests;
    const uint64_t *one = recursion->zero_and_one + recursion->options.system->prime_count;
    const size_t word_count = width + (counts_tests ? 2 * size : size);
    state_value_t *value = state_cache_add(&recursion->states, level->key,
                                           sizeof *value + word_count * sizeof(uint64_t));
    if (!value)
        return NULL;
    uint64_t *relevant = memcpy(value + 1, level->relevant, width * sizeof(uint64_t));
    uint64_t *polynomial = relevant + width;
    *value = (state_value_t){relevant,
                             polynomial,
                             (uint32_t)level->mean.length,
                             bitset_count(level->key + 1, width),
                             level->optimum,
                             level->inner_height + 1};
    if (counts_tests) { /* each open column is tested once in the call itself */
        integral_add(&level->mean, (exponents_t){0}, one, 1, value->present_count);
        integral_add(&level->mean, (exponents_t){.t = 1}, one, 1, value->length - 1);
        integral_add(&level->idle_weight, (exponents_t){0}, one, 1, 1);
        integral_get_polynomial(polynomial + size, &level->idle_weight);
    } else {
        integral_add(&level->mean, (exponents_t){0}, one, 1, 1);
    }
    integral_get_polynomial(polynomial, &level->mean);
    get_context(recursion)->state_count++;
    return value;
}

/* Whether `basis` is optimal for the start basis and the present columns of the level's key. */
static bool is_optimal_without_optional(const level_t *level, const basis_record_t *basis,
                                        size_t width)
{
    const uint64_t *present = level->key + 1, *optional = present + width;
    uint64_t violations = 0;
    for (size_t i = 0; i < width; i++)
        violations |= (basis->improving[i] & (level->fixed[i] | present[i])) |
                      (basis->basic[i] & optional[i]);
    return !violations;
}

/* Computes and stores the value of the key at `depth`. Returns NULL if the table stops. Most keys
 * are found in the cache, and that path is faster if this function is not inlined. */
static __attribute__((noinline)) const state_value_t *compute_state(recursion_t *recursion,
                                                                    uint32_t depth)
{
    level_t *level = &recursion->levels[depth];
    const basis_table_t *table = recursion->cursor.table;
    if (depth >= recursion->options.rank)
        CONTEXT_FAIL(get_context(recursion), PDIST_ERROR_INTERNAL,
                     "few-rows method: call depth %u exceeds the number of rows", depth + 1);
    if (!should_continue(recursion, 1))
        return NULL;
    begin_call(recursion, level);
    level->inner_height = recursion_uses_closed_form(&recursion->options, depth);
    key_index_reset(&level->bases);
    key_index_add(&level->bases, level->mean.arena, get_start_index(level->key));
    if (!uses_inner_optima(&recursion->options, depth))
        search_bases(recursion, depth);
    for (size_t next = 0; next < level->bases.keys.count && should_continue(recursion, 1); next++) {
        const basis_record_t *basis = basis_table_get(table, level->bases.keys.items[next]);
        for (size_t i = 0; i < table->width; i++)
            level->relevant[i] |= basis->improving[i];
        if (is_optimal_without_optional(level, basis, table->width))
            level->optimum = basis->index;
        add_terms(recursion, depth, basis, level->variables);
    }
    /* A height may count a closed form that makes no pivot, so it is not compared with the rank. */
    const uint32_t max_height = recursion->options.max_height;
    if (max_height < recursion->options.rank && depth + level->inner_height >= max_height) {
        recursion->exceeds_max_height = true;
        recursion->cursor.table->is_stopped = true;
    }
    const state_value_t *value = table->is_stopped ? NULL : store_value(recursion, level);
    return should_continue(recursion, 1) ? value : NULL;
}

/* Adds the columns of the level's request that are in `relevant` to its key. Returns whether one is
 * new. */
static inline bool extend_key(level_t *level, const uint64_t *relevant, size_t width)
{
    const uint64_t *request = level->request;
    uint64_t *key = level->key, new_columns = 0;
    const pdist_var leading = get_leading(request);
    if (leading && bitset_has(relevant, leading)) {
        new_columns = key[0] ^ request[0];
        key[0] = request[0];
    }
    for (size_t i = 1; i <= width; i++) {
        const uint64_t present = request[i] & relevant[i - 1],
                       optional = request[width + i] & relevant[i - 1];
        new_columns |= (present & ~key[i]) | (optional & ~key[width + i]);
        key[i] |= present;
        key[width + i] |= optional;
    }
    return new_columns;
}

/* Sets the level's key to the columns of its request that are in `relevant`. Returns false if there
 * is none. */
static inline bool init_key(level_t *level, const uint64_t *relevant, size_t width)
{
    const uint64_t *request = level->request;
    const pdist_var leading = get_leading(request);
    uint64_t *key = level->key, columns = leading && bitset_has(relevant, leading);
    key[0] = columns ? request[0] : request[0] - leading;
    for (size_t i = 1; i <= width; i++) {
        key[i] = request[i] & relevant[i - 1];
        key[width + i] = request[width + i] & relevant[i - 1];
        columns |= key[i] | key[width + i];
    }
    return columns;
}

/* Returns the value of the request at `depth` without its idle columns. It opens those in
 * `known_relevant`, and then those that were improving in a run, until there is no new one. The
 * polynomial is NULL if the table stops. */
static inline state_value_t evaluate_request(recursion_t *recursion, uint32_t depth,
                                             const uint64_t *known_relevant)
{
    level_t *level = &recursion->levels[depth];
    const recursion_options_t *options = &recursion->options;
    const size_t width = recursion->cursor.table->width;
    /* A base case of `seidel` tests each row once, as if all were idle. */
    if (!init_key(level, known_relevant, width) ||
        (options->is_seidel && depth + 1 == options->rank)) {
        const size_t offset = options->counts_tests ? 0 : options->system->prime_count;
        return (state_value_t){known_relevant, recursion->zero_and_one + offset, .length = 1,
                               .optimum = get_start_index(level->key)};
    }
    for (;;) {
        const state_value_t *value = state_cache_find(&recursion->states, level->key);
        if (!value && !(value = compute_state(recursion, depth)))
            return (state_value_t){0};
        if (!extend_key(level, value->relevant, width))
            return *value;
    }
}

void recursion_add_outer_terms(recursion_t *recursion, const key_index_t *optima,
                               const uint64_t *entering, bool may_tie)
{
    if (recursion->states.arena.total_bytes > MAX_RETAINED_STATE_BYTES)
        state_cache_clear(&recursion->states);
    recursion->levels[0].may_tie = may_tie;
    for (size_t i = 0; i < optima->keys.count && should_continue(recursion, 1); i++)
        add_terms(recursion, 0, basis_table_get(recursion->cursor.table, optima->keys.items[i]),
                  entering);
}

void recursion_add_total(uint64_t *number, recursion_t *recursion)
{
    integral_add_value_at_one(number, &recursion->levels[0].mean);
}

static bool level_init(level_t *level, const residue_system_t *system, arena_t *arena, size_t width)
{
    uint64_t **bitsets[] = {&level->fixed, &level->variables, &level->allowed, &level->relevant};
    for (size_t i = 0; i < sizeof bitsets / sizeof *bitsets; i++)
        *bitsets[i] = arena_alloc_array(arena, width * sizeof(uint64_t));
    level->undecided =
        arena_alloc_array(arena, (2 * MAX_UNDECIDED_COUNT + 1) * width * sizeof(uint64_t));
    level->request = arena_alloc_array(arena, (1 + 2 * width) * sizeof(uint64_t));
    level->key = arena_alloc_array(arena, (1 + 2 * width) * sizeof(uint64_t));
    integral_init(&level->mean, system, arena);
    integral_init(&level->idle_weight, system, arena);
    return !context_has_error(arena->context);
}

static bool allocate_levels(recursion_t *recursion)
{
    arena_t *arena = &recursion->cursor.oracle.workspace.graph.arena;
    const residue_system_t *system = recursion->options.system;
    const size_t level_count = (size_t)recursion->options.rank + 1;
    recursion->levels = arena_alloc_array(arena, level_count * sizeof(level_t));
    recursion->zero_and_one = arena_alloc_array(arena, 2 * system->prime_count * sizeof(uint64_t));
    for (size_t k = 0; recursion->zero_and_one && k < system->prime_count; k++)
        recursion->zero_and_one[system->prime_count + k] = 1;
    for (size_t depth = 0; recursion->levels && depth < level_count; depth++)
        level_init(&recursion->levels[depth], system, arena, recursion->cursor.table->width);
    return !context_has_error(arena->context);
}

const basis_record_t *recursion_init(recursion_t *recursion, basis_table_t *table,
                                     const pdist_analysis *analysis,
                                     const recursion_options_t *options)
{
    *recursion = (recursion_t){.options = *options};
    state_cache_init(&recursion->states, get_context(recursion), 1 + 2 * table->width);
    state_cache_init(&recursion->inner_starts, get_context(recursion), 1);
    const basis_record_t *start =
        basis_cursor_init(&recursion->cursor, table, analysis) && allocate_levels(recursion)
            ? basis_cursor_find_start(&recursion->cursor)
            : NULL;
    if (!start) {
        table->is_stopped = true;
        return NULL;
    }
    uint64_t *key = recursion->levels[0].key;
    key[0] = pack_start(start, 0);
    PDIST_FOR_EACH (variable, recursion->cursor.oracle.workspace.graph.variables)
        bitset_assign(key + 1 + table->width, variable, !bitset_has(start->basic, variable));
    begin_call(recursion, &recursion->levels[0]);
    return start;
}

bool recursion_clear(recursion_t *recursion, pdist_error *error)
{
    state_cache_clear(&recursion->states);
    state_cache_clear(&recursion->inner_starts);
    return oracle_clear(&recursion->cursor.oracle, error);
}
