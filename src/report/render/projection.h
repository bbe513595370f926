/* The 2D projection of a polytope: view angles, hidden edges and label positions. It is shared by
 * all panels and formats. Lengths are in pixels, and y points up. */
#ifndef REPORT_RENDER_PROJECTION_H
#define REPORT_RENDER_PROJECTION_H

#include "report/polytope.h"

enum {
    LABEL_LINE_HEIGHT = 15,
    /* the distance from the anchor; a label at a greater distance gets a leader line */
    LABEL_GAP = 10
};

#define ARROWHEAD_POSITION 0.56 /* as a fraction of the edge's length */

typedef struct {
    plot_point_t anchor;
    plot_point_t centre;
    plot_point_t half_size; /* half the width and height; zero if the label has no text */
    double gap;
} label_layout_t;

typedef struct {
    const polytope_graphic_t *graphic;
    view_angles_t angles;
    double size; /* the side of the square, centred on 0, that contains all points */
    plot_point_t *points;
    bool *is_reversed;      /* per facet: its corners are clockwise when seen from outside */
    label_layout_t *labels; /* the labels of the points, followed by those of the arrows */
    size_t label_count;     /* the number of labels that have text */
    size_t omitted_label_count;
    bool has_too_many_labels; /* all are omitted, because their layout would take too long */
    plot_point_t low, high;   /* the bounding box of the points and labels */
} projection_t;

/* Projects `graphic` and positions its labels. Returns false if out of memory; projection_clear
 * must be called in either case. */
bool projection_init(projection_t *projection, const polytope_graphic_t *graphic,
                     pdist_error *error);
void projection_clear(projection_t *projection);

bool projection_is_front_facing(const projection_t *projection, uint32_t facet);
/* Returns the edge between the two `endpoints`, or NULL if there is none. */
const polyhedron_edge_t *projection_find_edge(const projection_t *projection,
                                              const uint32_t endpoints[2]);
/* Returns whether both facets of `edge` are back-facing. Returns false if `edge` is NULL. */
bool projection_is_edge_hidden(const projection_t *projection, const polyhedron_edge_t *edge);

#endif
