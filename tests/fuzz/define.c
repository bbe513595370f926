/* A libFuzzer target for the expression language of --define. */
#include "fuzz.h"

#include "bounds/recurrences/tabulation.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    budget_t budget;
    context_t context;
    budget_init(&budget, 1 << 26, 100);
    context_init(&context, &budget);
    text_source_t text;
    if (source_decode_bytes(&text, "fuzz", bytes, size, &context.error)) {
        const index_range_t small_range = index_range_create(0, 2);
        const tabulation_request_t request = {
            .definitions = &text, .k = small_range, .l = small_range, .thread_count = 1};
        tabulation_list_t results;
        tabulation_run_request(&results, &request, &context);
        tabulation_list_clear(&results);
    }
    source_clear(&text);
    return context_has_error(&context) ? require_input_error(&context.error) : 0;
}
