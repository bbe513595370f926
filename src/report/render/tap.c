/* Renders the tests and messages of a report in the Test Anything Protocol (TAP). */
#include "report/render/renderers.h"

bool render_tap(const report_item_t *root, const render_target_t *target, pdist_error *error)
{
    (void)error;
    size_t test_count = 0, test_number = 0;
    for (const report_item_t *item = root->first_child; item; item = item->next)
        test_count += item->kind == ITEM_TEST;
    fprintf(target->stream, "TAP version 13\n1..%zu\n", test_count);
    for (const report_item_t *item = root->first_child; item; item = item->next) {
        emit_if_diagnostic(item, VIEW_DOCUMENT, target);
        if (item->kind == ITEM_MESSAGE)
            fprintf(target->stream, "# %s\n", item->text);
        if (item->kind != ITEM_TEST)
            continue;
        fprintf(target->stream, "%s %zu - ", item->outcome < TEST_FAILED ? "ok" : "not ok",
                ++test_number);
        text_write_test(target->stream, item, true);
    }
    return true;
}
