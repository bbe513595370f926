#include "report/render/panel.h"

#include <stdlib.h>

static bool render_svg_graphic(const report_item_t *root, const render_target_t *target,
                               pdist_error *error)
{
    const report_item_t *item = find_first_visible_item(root, ITEM_POLYTOPE, VIEW_GRAPHIC);
    return item ? panel_svg_write_graphic(target->stream, item->polytope, error)
                : render_svg(root, target, error);
}

static bool render_latex_with_polytope(const report_item_t *root, const render_target_t *target,
                                       pdist_error *error)
{
    const report_item_t *item = find_first_visible_item(root, ITEM_POLYTOPE, VIEW_LATEX);
    return (!item || panel_tikz_write_graphic(target->stream, item->polytope, error)) &&
           render_latex(root, target, error);
}

const report_format_t REPORT_FORMATS[FORMAT_COUNT] = {
    [FORMAT_TEXT] = {"text", VIEW_DOCUMENT, false, render_text},
    [FORMAT_DOT] = {"dot", VIEW_GRAPHIC, false, render_dot},
    [FORMAT_JSON] = {"json", VIEW_DATA, false, render_json},
    [FORMAT_CSV] = {"csv", VIEW_CSV, false, render_csv},
    [FORMAT_LATEX] = {"latex", VIEW_LATEX, true, render_latex_with_polytope},
    [FORMAT_SVG] = {"svg", VIEW_GRAPHIC, true, render_svg_graphic},
    [FORMAT_TAP] = {"tap", VIEW_DOCUMENT, false, render_tap},
    [FORMAT_HTML] = {"html", VIEW_DOCUMENT, true, render_html},
};

/* Emits `item` if it is a diagnostic in `view`. An outline that `view` cannot contain is emitted as
 * text. Returns false if out of memory. */
static bool emit_item_diagnostics(const report_item_t *item, report_view_t view,
                                  const render_target_t *target, pdist_error *error)
{
    emit_if_diagnostic(item, view, target);
    if (item->kind != ITEM_OUTLINE || view & HUMAN_READABLE_VIEWS || !(item->views & view) ||
        !target->emit_diagnostic)
        return true;
    char *text = text_format_outline(item, error);
    const bool ok = text != NULL;
    if (ok)
        target->emit_diagnostic(&(report_item_t){ITEM_VERBATIM, .text = text}, target->user_data);
    free(text);
    return ok;
}

/* The VIEW_DOCUMENT renderers emit each diagnostic at its position. Other views are written in one
 * call, and the diagnostics that follow a table are emitted after it, so that they do not scroll
 * off the screen. */
bool render_report(const report_t *report, output_format_t format, const render_target_t *target,
                   pdist_error *error)
{
    const report_format_t *descriptor = &REPORT_FORMATS[format];
    if (!report_check_error(report, error))
        return false;
    const report_item_t *item = descriptor->view == VIEW_DOCUMENT ? NULL : report->root.first_child;
    for (; item && !(item->kind == ITEM_TABLE && item->label && descriptor->view != VIEW_DATA);
         item = item->next)
        if (!emit_item_diagnostics(item, descriptor->view, target, error))
            return false;
    if (!descriptor->render(&report->root, target, error))
        return false;
    fflush(target->stream);
    while (item && emit_item_diagnostics(item, descriptor->view, target, error))
        item = item->next;
    return !item;
}
