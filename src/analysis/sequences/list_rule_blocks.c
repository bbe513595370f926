/* The block algorithm: tracks the list as blocks of uniformly ordered columns. */
#include "analysis/sequences/list_rule_common.h"

#include <stdlib.h>
#include <string.h>

/* `count` columns of one class in one block. A list is a sorted array of groups. */
typedef struct {
    uint32_t block;
    uint32_t class_id;
    uint32_t count;
} column_group_t;

typedef struct {
    const sign_path_t *path;
    const uint32_t *classes;
    uint32_t time;
    bool *must_follow_entering; /* per column: it cannot precede the entering column */
    rational_map_t next_lists;  /* the lists after the current pivot */
    column_group_t *groups;     /* scratch buffer for one list */
    uint32_t *preceding_counts; /* per group: the number of columns before the entering one */
    uint64_t *remaining_steps;
    context_t *context;
} block_pass_t;

static int compare_groups(const void *left, const void *right)
{
    const column_group_t *a = left, *b = right;
    return a->block != b->block ? compare_u64(a->block, b->block)
                                : compare_u64(a->class_id, b->class_id);
}

/* Converts the list in `self->groups` to canonical form, and adds `probability` to its entry in
 * `self->next_lists`. */
static void add_list(block_pass_t *self, size_t group_count, mpq_srcptr probability)
{
    column_group_t *groups = self->groups;
    qsort(groups, group_count, sizeof *groups, compare_groups);
    size_t merged_count = 0;
    for (uint32_t i = 0, block_count = 0, last_block = UINT32_MAX; i < group_count; i++) {
        const column_group_t group = groups[i];
        if (!group.class_id || !group.count)
            continue;
        if (group.block == last_block && groups[merged_count - 1].class_id == group.class_id) {
            groups[merged_count - 1].count += group.count;
            continue;
        }
        block_count += group.block != last_block;
        last_block = group.block;
        groups[merged_count++] = (column_group_t){block_count, group.class_id, group.count};
    }
    const uint32_t index =
        find_or_add_key(&self->next_lists, groups, merged_count * sizeof *groups);
    if (index != INTERN_NONE)
        mpq_add(self->next_lists.values.items[index], self->next_lists.values.items[index],
                probability);
}

static bool is_improving(const block_pass_t *self, const column_group_t *group)
{
    return self->path
        ->improving[(size_t)self->time * self->path->column_count + group->class_id - 1];
}

/* Adds the list that results from the pivot when the columns counted by `self->preceding_counts`
 * precede the entering column in `block`. */
static void add_split(block_pass_t *self, const column_group_t *list, size_t group_count,
                      uint32_t block, mpq_srcptr probability)
{
    enum {
        FIRST_BLOCK,
        FRONT_BLOCK,
        REAR_BLOCK
    };
    const sign_path_t *path = self->path;
    const uint32_t entering = path->entering[self->time];
    const uint32_t *next_classes = self->classes + ((size_t)self->time + 1) * path->column_count;
    mpq_t split_probability;
    mpz_t combination_count;
    mpq_init(split_probability);
    mpz_init(combination_count);
    mpq_set(split_probability, probability);
    uint32_t block_size = 0, preceding_count = 0;
    column_group_t *out = self->groups;
    *out++ =
        (column_group_t){path->is_kalai ? FIRST_BLOCK : FRONT_BLOCK, next_classes[entering], 1};
    for (size_t i = 0; i < group_count; i++) {
        const uint32_t class_id =
            list[i].class_id == entering + 1 ? 0 : next_classes[list[i].class_id - 1];
        const uint32_t front_count =
            list[i].block < block ? list[i].count : self->preceding_counts[i];
        *out++ = (column_group_t){FRONT_BLOCK, class_id, front_count};
        *out++ =
            (column_group_t){REAR_BLOCK + list[i].block, class_id, list[i].count - front_count};
        if (list[i].block != block)
            continue;
        block_size += list[i].count;
        preceding_count += front_count;
        mpz_bin_uiui(combination_count, list[i].count, front_count);
        mpz_mul(mpq_numref(split_probability), mpq_numref(split_probability), combination_count);
    }
    /* c! (s-1-c)! / s! = 1 / (s * binomial(s-1, c)) */
    mpz_bin_uiui(combination_count, block_size - 1, preceding_count);
    mpz_mul_ui(combination_count, combination_count, block_size);
    mpz_mul(mpq_denref(split_probability), mpq_denref(split_probability), combination_count);
    mpq_canonicalize(split_probability);
    add_list(self, (size_t)(out - self->groups), split_probability);
    mpq_clear(split_probability);
    mpz_clear(combination_count);
}

/* Computes `self->must_follow_entering`. No improving column can precede the entering one. Nor can
 * a column that would then be the first improving one when the path enters a column that has been
 * improving since `self->time`. */
static void mark_following_columns(block_pass_t *self)
{
    const sign_path_t *path = self->path;
    const size_t column_count = path->column_count;
    memset(self->must_follow_entering, 0, column_count);
    for (size_t later_time = self->time; later_time < path->length; later_time++) {
        for (size_t time = self->time; time < later_time; time++)
            if (!path->improving[time * column_count + path->entering[later_time]])
                return;
        for (size_t j = 0; j < column_count; j++)
            self->must_follow_entering[j] |= path->improving[later_time * column_count + j];
    }
}

/* Advances to the next selection of the columns of `block` that precede the entering one. Returns
 * false after the last selection. */
static bool advance_split(block_pass_t *self, const column_group_t *list, size_t group_count,
                          uint32_t block)
{
    for (size_t i = 0; i < group_count; i++) {
        if (list[i].block != block || self->must_follow_entering[list[i].class_id - 1])
            continue;
        if (self->preceding_counts[i]++ < list[i].count)
            return true;
        self->preceding_counts[i] = 0;
    }
    return false;
}

static void apply_pivot_to_list(block_pass_t *self, const interned_key_t *key,
                                mpq_srcptr probability)
{
    const column_group_t *list = (const column_group_t *)key->words, *first_improving = list,
                         *entering = list;
    const size_t group_count = key->size / sizeof *list;
    while (!is_improving(self, first_improving))
        first_improving++;
    while (entering->class_id != self->path->entering[self->time] + 1)
        entering++;
    for (bool has_more = entering->block == first_improving->block;
         has_more && consume_steps(self->remaining_steps, self->context, 2 + group_count / 8);
         has_more = advance_split(self, list, group_count, first_improving->block))
        add_split(self, list, group_count, first_improving->block, probability);
}

bool list_rule_compute_by_blocks(mpq_t probability, const sign_path_t *path, arena_t *arena,
                                 uint64_t *remaining_steps)
{
    const size_t column_count = path->column_count;
    block_pass_t self = {
        .path = path,
        .classes = list_rule_compute_column_classes(path, arena),
        .groups = arena_alloc_array(arena, (2 * column_count + 1) * sizeof(column_group_t)),
        .preceding_counts = arena_alloc_array(arena, (column_count + 1) * sizeof(uint32_t)),
        .must_follow_entering = arena_alloc_array(arena, column_count + 1),
        .remaining_steps = remaining_steps,
        .context = arena->context};
    if (!self.classes || context_has_error(self.context))
        return false;
    for (size_t j = 0; j < column_count; j++)
        self.groups[j] = (column_group_t){0, self.classes[j], 1};
    intern_init(&self.next_lists.keys, arena);
    mpq_set_ui(probability, 1, 1);
    add_list(&self, column_count, probability);
    for (; self.time < path->length; self.time++) {
        rational_map_t current_lists = self.next_lists;
        self.next_lists = (rational_map_t){0};
        intern_init(&self.next_lists.keys, arena);
        mark_following_columns(&self);
        for (uint32_t i = 0;
             i < current_lists.values.count && consume_steps(remaining_steps, self.context, 1); i++)
            apply_pivot_to_list(&self, intern_get_key(&current_lists.keys, i),
                                current_lists.values.items[i]);
        clear_values(&current_lists);
    }
    if (self.next_lists.values.count) /* only the empty list can remain */
        mpq_set(probability, self.next_lists.values.items[0]);
    else
        mpq_set_ui(probability, 0, 1);
    clear_values(&self.next_lists);
    return *remaining_steps && !context_has_error(self.context);
}
