#include "../support.h"

#include "base/memory/pages.h"
#include "base/system.h"

static pdist_error get_parse_error(const char *name, const char *text)
{
    pdist_error error;
    REQUIRE(!pdist_program_parse(name, text, strlen(text), &error));
    return error;
}

START_TEST(test_error_has_source_location)
{
    const pdist_error error = get_parse_error("a:1:2: b.dic", "0 1 1\n1 -1 x\n");
    pdist_place location;
    ck_assert(pdist_error_place(&location, &error));
    ck_assert_uint_eq(location.line, 2);
    ck_assert_uint_eq(location.column, 6);
    ck_assert_uint_eq(location.file_size, strlen("a:1:2: b.dic"));
    ck_assert_mem_eq(location.file, "a:1:2: b.dic", location.file_size);
    ck_assert_str_eq(pdist_error_reason(&error), "'x' is not a number");
    ck_assert_int_eq(pdist_error_cause(&error), PDIST_CAUSE_NOT_A_NUMBER);
}
END_TEST

START_TEST(test_file_name_does_not_affect_location_or_cause)
{
    pdist_error error;
    ck_assert(!pdist_program_read("no:1:2: time limit", &error));
    ck_assert(!pdist_error_place(&(pdist_place){0}, &error));
    ck_assert_int_eq(pdist_error_cause(&error), PDIST_CAUSE_UNREADABLE);
    error = get_parse_error("this is not a number", "0 1\n1 1/0\n");
    ck_assert_ptr_null(strstr(error.message, "--input-format"));
}
END_TEST

START_TEST(test_long_message_preserves_metadata)
{
    char name[3000] = {0};
    memset(name, 'n', sizeof name - 1);
    pdist_error error = get_parse_error(name, "0 1\n1 x\n");
    error_append_message(&error, "%s", name);
    pdist_place location;
    ck_assert(pdist_error_place(&location, &error));
    ck_assert_uint_eq(location.column, 3);
    ck_assert_int_eq(pdist_error_cause(&error), PDIST_CAUSE_NOT_A_NUMBER);
    ck_assert_mem_eq(pdist_error_reason(&error), "'x' is", 6);
}
END_TEST

START_TEST(test_each_limit_sets_its_cause)
{
    const pdist_program *program =
        set_current_program(pdist_program_read("tests/bench/klee-minty-far-18.dic", &last_error));
    pdist_analysis *msw = pdist_analysis_new(program, pdist_rule_find("msw"), &last_error);
    pdist_analysis_limit(msw, _i ? 1 << 20 : 0, _i ? 0 : 1);
    ck_assert(!pdist_stats_new(msw, &last_error));
    ck_assert_int_eq(pdist_error_cause(&last_error),
                     _i ? PDIST_CAUSE_MEMORY_LIMIT : PDIST_CAUSE_TIME_LIMIT);
    pdist_analysis_free(msw);
}
END_TEST

/* The program's memory limit check has no effect on a system where this test fails. */
START_TEST(test_resident_memory_tracks_used_pages)
{
    const size_t size = (size_t)32 << 20;
    void *block = pages_allocate(size);
    ck_assert(block);
    const uint64_t resident_before = system_get_resident_memory();
    memset(block, 1, size);
    const uint64_t resident_during = system_get_resident_memory();
    pages_free(block, size);
    REQUIRE_UINT(resident_during, >, resident_before + size / 2);
    REQUIRE_UINT(resident_during, <, resident_before + 2 * size);
    REQUIRE_UINT(system_get_resident_memory(), <, resident_during - size / 2);
}
END_TEST

void add_error_tests(TCase *tests)
{
    tcase_add_test(tests, test_error_has_source_location);
    tcase_add_test(tests, test_file_name_does_not_affect_location_or_cause);
    tcase_add_test(tests, test_long_message_preserves_metadata);
    tcase_add_loop_test(tests, test_each_limit_sets_its_cause, 0, 2);
    tcase_add_test(tests, test_resident_memory_tracks_used_pages);
}
