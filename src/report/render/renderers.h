/* Internal declarations shared by the renderers. */
#ifndef REPORT_RENDER_RENDERERS_H
#define REPORT_RENDER_RENDERERS_H

#include "report/render/render.h"
#include "report/render/wrap.h"

renderer_t render_text, render_tap, render_json, render_csv, render_latex, render_svg, render_dot,
    render_html;

/* Returns the first child of `root` of kind `kind` in `view`, or NULL. Skips tables without a
 * caption. */
static inline const report_item_t *find_first_visible_item(const report_item_t *root,
                                                           item_kind_t kind, report_view_t view)
{
    const report_item_t *item = root->first_child;
    while (item &&
           !(item->kind == kind && item->views & view && (kind != ITEM_TABLE || item->label)))
        item = item->next;
    return item;
}

/* Returns whether `item` is a labelled value that `view` displays. */
static inline bool is_visible_value(const report_item_t *item, report_view_t view)
{
    return item_is_value(item) && item->label && item->views & view &&
           (item->kind != ITEM_NONE || item->text);
}

/* Passes `item` to `target->emit_diagnostic` if it is a diagnostic in `view`. */
static inline void emit_if_diagnostic(const report_item_t *item, report_view_t view,
                                      const render_target_t *target)
{
    const bool is_text = item->kind == ITEM_MESSAGE || item->kind == ITEM_VERBATIM ||
                         (item->kind == ITEM_WARNING && item->is_inline);
    const bool is_diagnostic =
        is_text
            ? view != VIEW_DOCUMENT
            : (item->kind == ITEM_WARNING && !item->is_already_emitted) || item->kind == ITEM_ERROR;
    if (is_diagnostic && item->views & view && target->emit_diagnostic)
        target->emit_diagnostic(item, target->user_data);
}

static inline const char *get_test_outcome_name(test_outcome_t outcome)
{
    static const char *const names[] = {"ok", "recorded", "updated", "FAILED", "ERROR"};
    return names[outcome];
}

/* Writes `table` in the format of `view`. If `table` is the root of a report, writes a table of its
 * top-level values. Returns false and sets `error` on failure. */
bool table_write_item(FILE *stream, const report_item_t *table, report_view_t view,
                      pdist_error *error);

/* Returns `outline` as plain text, which the caller frees, or NULL if out of memory. */
char *text_format_outline(const report_item_t *outline, pdist_error *error);

/* Writes the name and details of `test`. Flushes `stream` so that the test's diagnostics appear
 * after it. */
void text_write_test(FILE *stream, const report_item_t *test, bool is_tap);

/* Draws `chart` as a bar chart for `terminal`. Returns false if out of memory. */
bool bars_draw_chart(FILE *stream, const terminal_t *terminal, const length_chart_t *chart,
                     pdist_error *error);

#endif
