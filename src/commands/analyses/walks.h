#ifndef COMMANDS_ANALYSES_WALKS_H
#define COMMANDS_ANALYSES_WALKS_H

#include "commands/analyses/task.h"

typedef enum {
    ARROWS_OF_RULES, /* the rules' edges, labelled with probabilities */
    ARROWS_OF_RUN    /* the edges of one run, labelled with pivots */
} arrow_source_t;

/* Adds the polytope graphic if the format supports it and the program is small. For each pivot
 * sequence already in the document, adds its walk on the polytope with its dictionaries. A failure
 * is reported as a warning. If only the format prevents the graphic, adds the hidden item
 * "omits_polytope" instead. */
void walks_add_polytope(const analysis_task_t *task, arrow_source_t arrow_source);

#endif
