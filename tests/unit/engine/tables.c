/* Tests the storage and eviction of the memo engine's states. */
#include "../support.h"

#include "engine/table/state_table.h"
#include "search/families/programs.h"

enum {
    ITEM_COUNT = 40000,
    MAX_VALUE_SIZE = 300
};

/* Returns whether `item` is in `table`, and adds it otherwise. One bucket exceeds the pooled block
 * sizes, and the others span several segments. */
static bool find_or_add_item(state_table_t *table, block_cache_t *block_cache, uint64_t item,
                             bool should_mark)
{
    const uint64_t key = random_mix_bits(item) >> item % 32 << 16 | item,
                   size = item % MAX_VALUE_SIZE;
    uint8_t value[MAX_VALUE_SIZE + BYTES_PADDING];
    memset(value, (int)(item % 251), sizeof value);
    bucket_t *bucket = state_table_lock_bucket(table, item % 2 ? 0 : (uint32_t)(item % 999));
    REQUIRE(bucket);
    const entry_bytes_t entry = bucket_find_entry(bucket, key, should_mark);
    if (entry.begin)
        REQUIRE(entry.end == entry.begin + size && memcmp(entry.begin, value, size) == 0);
    else
        REQUIRE(bucket_add_entry(bucket, block_cache, key, (entry_bytes_t){value, value + size},
                                 should_mark));
    state_table_unlock_bucket(bucket);
    return entry.begin != NULL;
}

START_TEST(test_table_finds_entries_and_retains_marked_ones)
{
    test_context_t test_context;
    arena_t arena;
    arena_init(&arena, test_context_init(&test_context));
    state_table_t table;
    state_table_init(&table, &arena, _i);
    block_cache_t block_cache = {.store = &table.blocks};
    for (uint64_t item = 0; item < ITEM_COUNT; item++)
        REQUIRE(!find_or_add_item(&table, &block_cache, item, item % 11 == 0));
    for (uint64_t item = 0; item < ITEM_COUNT; item++)
        REQUIRE(find_or_add_item(&table, &block_cache, item, item % 13 == 0));
    REQUIRE_UINT(table.segments[0]->entries_class, >, POOLED_CLASS_COUNT);
    const size_t bytes = state_table_get_size(&table);
    state_table_prune_entries(&table);
    REQUIRE_UINT(state_table_get_size(&table), <, bytes / 2);
    block_cache = (block_cache_t){.store = &table.blocks};
    for (uint64_t item = 0; item < ITEM_COUNT; item++)
        REQUIRE_INT(find_or_add_item(&table, &block_cache, item, false), ==,
                    item % 11 == 0 || item % 13 == 0);
    arena_clear(&arena);
}
END_TEST

/* Each case exceeds its memory limit without eviction. The means come from a loop over all orders,
 * and from MSW's recurrence on this cube. */
static const struct {
    const char *rule;
    uint32_t size;
    pdist_engine engine;
    size_t max_bytes;
    const char *mean;
} MEMORY_LIMIT_CASES[] = {
    {"random-bland", 5, PDIST_ENGINE_MEMO, 300000, "7369/1008"},
    {"random-bland", 5, PDIST_ENGINE_TREE, 300000, "7369/1008"},
    {"msw-permutation", 5, PDIST_ENGINE_MEMO, 8 << 20, "153401/20160"},
    {"msw", 6, PDIST_ENGINE_TREE, 200000, "158/15"},
};

START_TEST(test_memory_is_bounded_by_recursion_depth)
{
    pdist_analysis analysis = create_test_analysis(
        create_far_klee_minty(MEMORY_LIMIT_CASES[_i].size), MEMORY_LIMIT_CASES[_i].rule);
    analysis.engine = MEMORY_LIMIT_CASES[_i].engine;
    pdist_analysis_limit(&analysis, MEMORY_LIMIT_CASES[_i].max_bytes, 0);
    REQUIRE_MEAN(&analysis, MEMORY_LIMIT_CASES[_i].mean);
}
END_TEST

/* Dantzig's rule visits every vertex of the cube, and recurses at each. */
START_TEST(test_deep_recursion_fits_small_memory_limit)
{
    pdist_analysis analysis = create_test_analysis(
        set_current_dictionary(family_generate_klee_minty(10, &last_error)), "dantzig");
    pdist_analysis_limit(&analysis, 7 << 20, 0);
    REQUIRE_MEAN(&analysis, "1023");
}
END_TEST

void add_table_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_table_finds_entries_and_retains_marked_ones, 0, 2);
    tcase_add_test(tests, test_deep_recursion_fits_small_memory_limit);
    tcase_add_loop_test(tests, test_memory_is_bounded_by_recursion_depth, 0,
                        COUNT_OF(MEMORY_LIMIT_CASES));
}
