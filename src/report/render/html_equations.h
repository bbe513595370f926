/* Renders dictionaries, and the legend of their annotations, as HTML. */
#ifndef REPORT_RENDER_HTML_EQUATIONS_H
#define REPORT_RENDER_HTML_EQUATIONS_H

#include "report/equations.h"

#include <stdio.h>

/* The annotations that occur in dictionaries and need a legend entry. */
typedef struct {
    bool has_improving_column;
    bool has_pivot;
    bool has_ratio_test;
    bool has_shifted_variable;
    const char *negated_objective; /* its name, or NULL */
} legend_entries_t;

/* Writes `equations` as a table, and adds its annotations to `legend`. */
void html_equations_write_dictionary(FILE *stream, legend_entries_t *legend,
                                     const equations_t *equations);
/* Writes `legend`, if it has entries, and clears it. */
void html_equations_flush_legend(FILE *stream, legend_entries_t *legend);

#endif
