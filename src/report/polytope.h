/* The data of a polytope graphic, which has one panel per rule. */
#ifndef REPORT_POLYTOPE_H
#define REPORT_POLYTOPE_H

#include "polytope/polyhedron.h"
#include "report/plot.h"

enum {
    MAX_PANELS = 32,
    MAX_LABEL_LINES = 5
};

typedef enum {
    LINE_NUMBER,
    LINE_ROUNDED, /* prefixed with an approximation sign */
    LINE_ANNOTATION,
    LINE_TITLE,
    LINE_VARIABLE /* a numeric text is displayed as x with that subscript */
} line_kind_t;

typedef struct {
    const char *text; /* NULL if the line is absent */
    line_kind_t kind;
} label_line_t;

typedef enum {
    POINT_VERTEX,
    POINT_INFEASIBLE, /* the point of an infeasible basis */
    POINT_CLIPPED,
    POINT_AXIS
} point_kind_t;

typedef struct {
    double
        coordinates[3]; /* scaled per axis so that all points except the axis tips are in [0, 1] */
    point_kind_t kind;
    bool is_optimal;
    label_line_t lines[MAX_LABEL_LINES]; /* the layout adds "start" and "optimum" */
} polytope_point_t;

typedef struct {
    uint32_t endpoints[2];
    /* `text` is NULL in a panel whose rule does not use the arrow */
    label_line_t labels[MAX_PANELS];
    double weights[MAX_PANELS]; /* per panel, in [0, 1] */
} polytope_arrow_t;

typedef struct equations equations_t;

typedef struct {
    uint32_t point_index;
    const char *caption;
    const equations_t *equations;
} polytope_step_t;

/* A pivot sequence, with one step per dictionary. */
typedef struct {
    const char *name;
    const polytope_step_t *steps;
    size_t step_count;
    bool is_in_panel[MAX_PANELS]; /* the panel's rule takes the path with positive probability */
    uint32_t ray_ends[3];         /* the clipped ends of the improving rays from the last step */
    uint32_t ray_count;
} polytope_path_t;

/* Camera angles in degrees. At (0, 0) the first axis points at the viewer and the third points
 * up. */
typedef struct {
    double azimuth;
    double elevation;
} view_angles_t;

typedef struct {
    const polyhedron_t *polyhedron;
    /* The vertices of `polyhedron` come first. The last points are the origin of the axes, followed
     * by the axis tips. */
    const polytope_point_t *points;
    uint32_t point_count;
    const polytope_arrow_t *arrows;
    uint32_t arrow_count;
    bool
        shows_all_orientations; /* an arrow that a rule does not use is drawn as a grey arrowhead */
    uint32_t panel_count;
    const char *const *titles;
    uint32_t start_points[MAX_PANELS]; /* per panel: an index in `points`, or UINT32_MAX for none */
    const view_angles_t *angles;       /* NULL to choose them automatically */
    const char *caption;
    const polytope_path_t *paths; /* displayed only in HTML */
    size_t path_count;
} polytope_graphic_t;

#endif
