/* Renders a diagram in the DOT format of Graphviz. */
#include "report/render/renderers.h"

enum {
    MAX_LINE_BYTES = 1000 /* Graphviz rejects a line of more than 16384 bytes */
};

/* Writes `text` escaped, because Graphviz expands backslash codes and HTML entities in a label.
 * Breaks a line at the first character boundary after MAX_LINE_BYTES. */
static void write_label(FILE *stream, const char *text)
{
    for (const char *line_start = text; *text; text++) {
        const bool is_line_full =
            text - line_start >= MAX_LINE_BYTES && !is_continuation_byte(*text);
        if (is_line_full && *text != '\n')
            fputs("\\n", stream);
        if (is_line_full || *text == '\n')
            line_start = text;
        if (*text == '\n' || *text == '&')
            fputs(*text == '&' ? "&amp;" : "\\n", stream);
        else
            fprintf(stream, "%s%c", *text == '"' || *text == '\\' ? "\\" : "", *text);
    }
}

static bool write_element(const report_item_t *item, void *stream)
{
    /* Per style: the attributes written before and after the label. */
    static const char *const attributes[][2] = {
        [STYLE_DEFAULT] = {"", ""},
        [STYLE_BOX] = {"style=solid, ", ""},
        [STYLE_FILLED] = {"style=\"rounded,filled\", fillcolor=\"#dbeef9\", ", ""},
        [STYLE_DASHED] = {"style=\"rounded,dashed\", ", ""},
        [STYLE_POINT] = {"shape=point, ", ""},
        [STYLE_CIRCLE] = {"", ", shape=circle, width=0.15"},
        [STYLE_BOLD] = {"", ", penwidth=2.2"},
        [STYLE_HIGHLIGHTED] = {"", ", color=\"#d55e00\", fontcolor=\"#a04500\", penwidth=2.2"},
        [STYLE_DIMMED] = {"", ", color=\"#999999\", fontcolor=\"#666666\", style=dashed"},
        [STYLE_LINK] = {"color=\"#0072b2\"", ""},
    };
    const diagram_element_t *element = &item->element;
    fprintf(stream, "  %c%zu", element->node.prefix, element->node.number);
    if (item->kind == ITEM_EDGE)
        fprintf(stream, " -> %c%zu", element->head.prefix, element->head.number);
    fprintf(stream, " [%s", attributes[element->style][0]);
    if (item->label) {
        fputs("label=\"", stream);
        write_label(stream, item->label);
        fputc('"', stream);
    }
    fprintf(stream, "%s%s];\n", attributes[element->style][1],
            element->is_start ? ", peripheries=2" : "");
    return !ferror(stream);
}

bool render_dot(const report_item_t *root, const render_target_t *target, pdist_error *error)
{
    const report_item_t *diagram = find_first_visible_item(root, ITEM_DIAGRAM, VIEW_GRAPHIC);
    if (!diagram)
        return FAIL(error, PDIST_ERROR_INPUT, "the report contains no diagram");
    fputs("digraph pdist {\n  rankdir=LR;\n  graph [fontname=Helvetica, fontsize=10, label=\"\\n",
          target->stream);
    write_label(target->stream, diagram->text);
    fputs("\"];\n  node [shape=box, style=rounded, fontname=Helvetica, fontsize=11];\n"
          "  edge [fontname=Helvetica, fontsize=10];\n",
          target->stream);
    const bool ok = report_visit_rows(diagram, VIEW_GRAPHIC, write_element, target->stream, error);
    fputs("}\n", target->stream);
    return ok;
}
