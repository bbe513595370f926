/* The output formats of a report. A renderer depends on the item kinds, and on no command. */
#ifndef REPORT_RENDER_RENDER_H
#define REPORT_RENDER_RENDER_H

#include "report/report.h"

#include <stdio.h>

typedef enum {
    FORMAT_TEXT,
    FORMAT_DOT,
    FORMAT_JSON,
    FORMAT_CSV,
    FORMAT_LATEX,
    FORMAT_SVG,
    FORMAT_TAP,
    FORMAT_HTML,
    FORMAT_COUNT
} output_format_t;

typedef struct {
    uint32_t width;
    bool supports_colour;
    bool supports_unicode;
} terminal_t;

#define PLAIN_TERMINAL ((terminal_t){.width = 80})

typedef struct {
    FILE *stream;
    terminal_t terminal;
    /* Receives the diagnostics: the warnings, messages and errors that are emitted separately from
     * the view. May be NULL. */
    void (*emit_diagnostic)(const report_item_t *diagnostic, void *user_data);
    void *user_data;
    bool follows_text; /* if true, a document begins with a blank line */
    const char *title; /* the HTML page title; NULL for a fragment without head and script */
    /* the cause of a partial report, which HTML displays; or NULL */
    const pdist_error *partial_error;
} render_target_t;

typedef bool renderer_t(const report_item_t *root, const render_target_t *target,
                        pdist_error *error);

typedef struct {
    const char *name;
    report_view_t view;
    bool supports_polytope;
    renderer_t *render;
} report_format_t;

extern const report_format_t REPORT_FORMATS[FORMAT_COUNT];

/* Writes `report` to `target` in `format`. Returns false and sets `error` on failure. The caller
 * must check `target->stream` for write errors. */
bool render_report(const report_t *report, output_format_t format, const render_target_t *target,
                   pdist_error *error);

#endif
