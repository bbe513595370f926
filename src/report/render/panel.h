/* Draws one panel of a polytope graphic through a format-specific backend. */
#ifndef REPORT_RENDER_PANEL_H
#define REPORT_RENDER_PANEL_H

#include "report/render/projection.h"
#include "report/render/renderers.h"

typedef enum {
    STROKE_SOLID,
    STROKE_DASHED,
    STROKE_DOTTED
} stroke_pattern_t;

typedef enum {
    SYMBOL_DOT,
    SYMBOL_SQUARE,
    SYMBOL_STAR,
    SYMBOL_ARROWHEAD
} symbol_shape_t;

/* A drawing element and its points: a single point, the endpoints of an edge, or the corners of a
 * facet. */
typedef struct {
    const uint32_t *point_indices;
    uint32_t point_count;
    const char *colour; /* such as "#0072b2" */
    const char *fill;
    double size; /* the width of a line, or the scale of a symbol */
    stroke_pattern_t pattern;
    const polyhedron_edge_t *edge; /* the polyhedron edge that a line represents, or NULL */
} panel_element_t;

typedef struct panel panel_t;

typedef struct {
    void (*draw_facet)(panel_t *panel, panel_element_t element, uint32_t facet);
    void (*draw_line)(panel_t *panel, panel_element_t element);
    /* `angle` is in degrees. */
    void (*draw_symbol)(panel_t *panel, panel_element_t element, symbol_shape_t shape,
                        plot_point_t position, double angle);
    /* Draws `lines` centred on `layout->centre`. `leader` is the end of a leader line from
     * `layout->anchor`, or NULL. */
    void (*draw_label)(panel_t *panel, panel_element_t element, const label_layout_t *layout,
                       const label_line_t *lines, size_t line_count, const plot_point_t *leader);
} drawing_backend_t;

struct panel {
    FILE *stream;
    const drawing_backend_t *backend;
    const projection_t *projection;
    uint32_t rule_index;
    bool keeps_omitted_labels; /* `draw_label` is also called if `layout->gap` is 0 */
    buffer_t text;             /* scratch buffer for the backend */
};

enum {
    TITLE_HEIGHT = 26 /* reserved above the projection */
};

void panel_draw_polytope(panel_t *panel);

/* Writes all panels and `caption`. Returns false if out of memory. */
typedef bool graphic_writer_t(FILE *stream, const projection_t *projection, const char *caption);

/* Projects `graphic` and passes the projection and its caption to `write_graphic`. Returns false if
 * out of memory. */
bool panel_write_graphic(FILE *stream, const polytope_graphic_t *graphic,
                         graphic_writer_t *write_graphic, pdist_error *error);

/* Writes all panels as one SVG image. Returns false if out of memory. */
bool panel_svg_write_graphic(FILE *stream, const polytope_graphic_t *graphic, pdist_error *error);
/* Writes an HTML figure with one SVG image per panel. Returns false if out of memory. */
bool panel_svg_write_html_figure(FILE *stream, const polytope_graphic_t *graphic,
                                 pdist_error *error);
/* Writes one TikZ picture per panel. Returns false if out of memory. */
bool panel_tikz_write_graphic(FILE *stream, const polytope_graphic_t *graphic, pdist_error *error);

#endif
