/* Tests the arena, the intern table and the top-k list. */
#include "../support.h"

#include "base/intern.h"
#include "base/numbers/bits.h"
#include "base/system.h"
#include "base/top_k_list.h"

/* After freeing a larger block, glibc's malloc would retain these blocks in its heap, below the
 * last one. */
START_TEST(test_large_blocks_are_returned_to_system)
{
    const size_t size = 4 << 20;
    test_context_t test_context;
    arena_t arena;
    arena_init(&arena, test_context_init(&test_context));
    arena_release_array(&arena, arena_alloc_array(&arena, 2 * size), 2 * size);
    void *blocks[9];
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        REQUIRE(blocks[i] = arena_alloc_array(&arena, size));
    const uint64_t peak = system_get_resident_memory();
    for (size_t i = 0; i + 1 < COUNT_OF(blocks); i++)
        arena_release_array(&arena, blocks[i], size);
    REQUIRE_UINT(system_get_resident_memory() + 6 * size, <, peak);
    arena_clear(&arena);
}
END_TEST

START_TEST(test_retained_keys_keep_their_ids)
{
    test_context_t test_context;
    arena_t arena;
    arena_init(&arena, test_context_init(&test_context));
    intern_table_t table;
    intern_init(&table, &arena);
    for (uint32_t key = 0; key < 100; key++)
        intern_add_key(&table, &key, sizeof key);
    const uint32_t retained_ids[] = {70, 1, 70, 3};
    REQUIRE(
        intern_retain_keys(&table, arena_new_child(&arena), retained_ids, COUNT_OF(retained_ids)));
    for (uint32_t key = 0; key < 100; key++)
        REQUIRE_UINT(intern_find_key(&table, &key, sizeof key), ==,
                     key == 1 || key == 3 || key == 70 ? key : INTERN_NONE);
    for (uint32_t key = 200, expected_id = 0; key < 400; key++, expected_id++) {
        expected_id += expected_id == 1 || expected_id == 3 || expected_id == 70;
        REQUIRE_UINT(intern_add_key(&table, &key, sizeof key), ==, expected_id);
    }
    arena_clear(&arena);
}
END_TEST

static int compare_items(const void *a, const void *b, const void *unused)
{
    (void)unused;
    return compare_u64(*(const uint32_t *)a, *(const uint32_t *)b);
}

/* The items 0 to 10 are inserted with stride `_i`, and item k has the score k modulo 4. */
START_TEST(test_top_k_is_independent_of_insertion_order)
{
    top_k_list_t list = {.item_size = sizeof(uint32_t), .compare_items = compare_items};
    REQUIRE(top_k_list_reserve(&list, 4, &last_error));
    mpq_t score;
    mpq_init(score);
    for (uint32_t k = 1; k <= 11; k++) {
        const uint32_t item = k * (uint32_t)_i % 11;
        REQUIRE((top_k_list_get_min_score(&list) == NULL) == (k <= 4));
        mpq_set_ui(score, item % 4, 1);
        top_k_list_insert_item(&list, &item, score);
    }
    const uint32_t expected[] = {3, 7, 2, 6};
    REQUIRE_UINT(list.count, ==, 4);
    for (size_t index = 0; index < 4; index++)
        REQUIRE(top_k_list_find_item(&list, &expected[index]) == top_k_list_get_item(&list, index));
    REQUIRE_FRACTION(top_k_list_get_min_score(&list), "2");
    REQUIRE(!top_k_list_find_item(&list, &(uint32_t){10}));
    mpq_clear(score);
    top_k_list_clear(&list);
}
END_TEST

void add_container_tests(TCase *tests)
{
    tcase_add_test(tests, test_large_blocks_are_returned_to_system);
    tcase_add_test(tests, test_retained_keys_keep_their_ids);
    tcase_add_loop_test(tests, test_top_k_is_independent_of_insertion_order, 1, 11);
}
