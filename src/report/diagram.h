/* The nodes and edges of a report's diagram. */
#ifndef REPORT_DIAGRAM_H
#define REPORT_DIAGRAM_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    STYLE_DEFAULT,
    /* Node styles. */
    STYLE_BOX,
    STYLE_FILLED,
    STYLE_DASHED,
    STYLE_POINT,
    STYLE_CIRCLE,
    /* Edge styles. */
    STYLE_BOLD,
    STYLE_HIGHLIGHTED, /* bold and coloured */
    STYLE_DIMMED,
    STYLE_LINK
} diagram_style_t;

/* A node identifier such as n3. `prefix` distinguishes the kinds of node. */
typedef struct {
    char prefix;
    size_t number;
} node_id_t;

/* A diagram node, or an edge from `node` to `head`. */
typedef struct {
    node_id_t node;
    node_id_t head; /* zeroed if the element is a node */
    diagram_style_t style;
    bool is_start;
} diagram_element_t;

#endif
