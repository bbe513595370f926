/* A report: the format-independent output of a command. A renderer writes it in one format.
 *
 * A report is a tree of items. An item with a key is machine-readable, one with a label is
 * human-readable, and most have both. Values are copied; keys and labels are not, and must outlive
 * the item. An allocation failure is sticky: the report_add functions need no checks, and rendering
 * fails afterwards. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "base/buffer.h"
#include "base/memory/arena.h"
#include "base/spelling.h"
#include "lp/names.h"
#include "report/diagram.h"
#include "report/polytope.h"

#include <stdarg.h>

/* A subset of a report's items. Each output format renders one view. */
typedef enum {
    VIEW_DOCUMENT = 1 << 0, /* all items with a label, and the messages */
    VIEW_DATA = 1 << 1,     /* all items with a key */
    VIEW_CSV = 1 << 2,      /* the first table in full, or else the top-level values */
    VIEW_LATEX = 1 << 3,    /* like VIEW_CSV, but long tables are truncated */
    VIEW_GRAPHIC = 1 << 4,  /* the first graphic */
    VIEW_WARNINGS = 1 << 5  /* only the warnings, for callers that read single values */
} report_view_t;

typedef uint32_t view_set_t;

enum {
    /* long tables are truncated in these views */
    HUMAN_READABLE_VIEWS = VIEW_DOCUMENT | VIEW_LATEX,
    TABLE_VIEWS = VIEW_CSV | VIEW_LATEX, /* these views cannot contain messages */
    ALL_VIEWS = (VIEW_WARNINGS << 1) - 1
};

typedef enum {
    /* Value kinds. A value is a child of the root, or a cell of a row. */
    ITEM_NONE, /* a missing value; `text` is the reason, or NULL */
    ITEM_BOOL,
    ITEM_NUMERAL,
    ITEM_RATIONAL,
    ITEM_ROUNDED, /* a rational that is displayed as a rounded decimal */
    ITEM_TEXT,
    ITEM_NAME, /* the name of a variable */
    ITEM_VARIABLES,
    ITEM_PIVOT,
    ITEM_SEQUENCE,
    /* Container kinds and the kinds of their children. */
    ITEM_RECORD,
    ITEM_MAP, /* a record whose keys are user-defined names */
    ITEM_LIST,
    ITEM_TABLE,     /* contains records; the labels of the first are the headers */
    ITEM_OUTLINE,   /* contains ITEM_LINE and ITEM_DICTIONARY */
    ITEM_DIAGRAM,   /* contains ITEM_NODE and ITEM_EDGE; `text` is the caption */
    ITEM_SUBREPORT, /* a complete report, for a front end; no renderer shows it */
    ITEM_LINE,
    ITEM_DICTIONARY, /* see report/equations.h */
    ITEM_NODE,
    ITEM_EDGE,
    /* The remaining kinds occur only as children of the root. */
    ITEM_PLOT,
    ITEM_LENGTH_CHART,
    ITEM_POLYTOPE,
    ITEM_MESSAGE,
    ITEM_VERBATIM,
    ITEM_PARAGRAPH_BREAK,
    ITEM_WARNING,
    ITEM_TEST,
    ITEM_ERROR /* an error in one part of a command */
} item_kind_t;

/* The machine-readable category of a warning, so that no code parses its text. */
typedef enum {
    WARNING_INPUT, /* concerns how a file was read or written */
    WARNING_START,
    WARNING_NO_START,
    WARNING_TERMINAL_START,
    WARNING_TIES,
    WARNING_STATUS,
    WARNING_NONTERMINATING,
    WARNING_NOTHING_COUNTED,
    WARNING_IMPOSSIBLE_PIVOT,
    WARNING_OMITTED, /* a result is not computed or not displayed */
    WARNING_NOT_PROVED,
    WARNING_SAMPLED,
    WARNING_ASSUMPTION, /* an assumption of a bound is violated */
    WARNING_HINT
} warning_cause_t;

typedef enum {
    TEST_PASSED,
    TEST_RECORDED,
    TEST_UPDATED,
    TEST_FAILED,
    TEST_ERROR /* an ITEM_ERROR follows the test item */
} test_outcome_t;

typedef enum {
    ALIGN_BY_KIND, /* right for numbers and ITEM_NONE, otherwise left */
    ALIGN_LEFT,
    ALIGN_RIGHT
} column_alignment_t;

typedef struct report report_t;
typedef struct report_item report_item_t;

/* Adds the rows of a table, outline or diagram to `container`; called on every traversal. A row and
 * its strings are freed when the next row begins, so memory use is independent of the row count. */
typedef void row_writer_t(report_item_t *container, const void *user_data);

struct report_item {
    item_kind_t kind;
    const char *key;
    const char *label; /* for a table: the caption, which may be empty */
    const char *text;
    const char *formula; /* the substring of `label` or `text` to typeset as math, or NULL */
    view_set_t views;    /* the views that include the item; initially all that support its kind */
    column_alignment_t alignment; /* for a cell in the first row: its column's alignment */
    bool begins_section;          /* for a row: a horizontal line precedes it */
    report_t *owner;
    report_item_t *next;
    report_item_t *first_child;
    report_item_t *last_child;
    union {
        bool bool_value;
        mpq_t number;
        struct {
            size_t depth; /* the indentation level in an outline */
            equations_t *dictionary;
        };
        struct {
            const name_table_t *names;
            const pdist_var *variables;
            const pdist_step *steps;
            size_t count;
        };
        struct {
            row_writer_t *write_rows; /* NULL if the rows are stored as children */
            const void *user_data;
            bool has_custom_rounding; /* no rounded columns are added for long fractions */
        };
        struct {
            warning_cause_t cause;
            bool is_inline; /* VIEW_DOCUMENT renders it inline instead of as a diagnostic */
            bool is_already_emitted; /* it is not emitted again as a diagnostic */
        };
        struct {
            test_outcome_t outcome;
            const char *details; /* newline-separated lines */
        };
        diagram_element_t element;
        const plot_t *plot;
        const length_chart_t *length_chart;
        const polytope_graphic_t *polytope;
        const pdist_error *error;
        const report_t *subreport;
    };
};

/* Called for each row in order. Returns false to stop the traversal. */
typedef bool row_visitor_t(const report_item_t *row, void *user_data);

typedef enum {
    REPORT_DONE,
    REPORT_CHECK_FAILED, /* the checked property is false */
    REPORT_UNDECIDED
} report_status_t;

/* Contains pointers to itself, so it must not be moved or copied after report_init. */
struct report {
    report_item_t root;
    report_status_t status;
    bool is_partial;    /* the command failed, and the report contains its partial results */
    report_view_t view; /* the view being rendered, for use by a row writer */
    speller_t *speller; /* of the front end; NULL for the command line */
                        /* called by report_flush_items; may be NULL */
    void (*flush_callback)(report_t *report, void *user_data);
    void *flush_user_data;
    /* The remaining fields are private. */
    budget_t budget;
    context_t context;
    arena_t arena;
    buffer_t format_buffer;
    report_item_t fallback_item; /* returned instead of an item whose allocation failed */
    struct attached_resource *resources;
    row_visitor_t *visitor;
    void *visitor_user_data;
    bool is_stopped;
};

void report_init(report_t *report);
void report_clear(report_t *report);
/* Returns false and sets `error` if an allocation for `report` has failed. */
bool report_check_error(const report_t *report, pdist_error *error);

/* Calls `flush_callback`, if set, which may output the items added so far; they must be final. Call
 * it before a slow computation. */
static inline void report_flush_items(report_t *report)
{
    if (report->flush_callback)
        report->flush_callback(report, report->flush_user_data);
}

/* These macros give the front end's spelling of an option or a command, for a message in `parent`.
 * See base/spelling.h. */
#define REPORT_OPTION(parent, option, value) SPELL_OPTION((parent)->owner->speller, option, value)
#define REPORT_COMMAND(parent, command, option, value)                                             \
    SPELL_COMMAND((parent)->owner->speller, command, option, value)

/* Returns a zeroed array that has the lifetime of `parent`, or NULL if out of memory. */
void *report_allocate_array(report_item_t *parent, size_t count, size_t size);
/* Allocates `size` zeroed bytes that `report` owns, typically the input of a row writer.
 * report_clear calls `clear` on each resource, newest first. Returns NULL if out of memory. */
void *report_attach_resource(report_t *report, size_t size, void (*clear)(void *data),
                             pdist_error *error);
/* Returns the newest attached resource whose destructor is `clear`, or NULL. */
const void *report_find_resource(const report_t *report, void (*clear)(void *data));
/* Returns a copy of `text` with the lifetime of `parent`: NULL if `text` is NULL, and "" if out of
 * memory. See also report/format.h. */
const char *report_copy_string(report_item_t *parent, const char *text);
/* Returns a formatted string with the lifetime of `parent`, or "" if out of memory. */
const char *report_vformat_string(report_item_t *parent, const char *format, va_list arguments);

/* Appends an item to `parent`. Like every report_add function that returns an item, it never
 * returns NULL. */

report_item_t *report_add_item(report_item_t *parent, item_kind_t kind, const char *key,
                               const char *label);
/* Intersects `item->views` with `views`. Returns `item`. */
report_item_t *report_restrict_views(view_set_t views, report_item_t *item);

/* Adds an ITEM_NONE. At the top level it is displayed only if `reason` is not NULL. The functions
 * below also add an ITEM_NONE if their string or rational value is NULL. */

report_item_t *report_add_none(report_item_t *parent, const char *key, const char *label,
                               const char *reason);
report_item_t *report_add_bool(report_item_t *parent, const char *key, const char *label,
                               bool value);
report_item_t *report_add_count(report_item_t *parent, const char *key, const char *label,
                                uint64_t count);
report_item_t *report_add_numeral(report_item_t *parent, const char *key, const char *label,
                                  const char *digits);
typedef report_item_t *report_number_adder_t(report_item_t *parent, const char *key,
                                             const char *label, mpq_srcptr value);
report_number_adder_t report_add_rational, report_add_rounded;
report_item_t *report_add_text(report_item_t *parent, const char *key, const char *label,
                               const char *text);
/* Marks the substring `formula` of the label or text of `value` as math, in the expression syntax
 * of `pdist bounds`. Returns `value`. */
report_item_t *report_set_formula(const char *formula, report_item_t *value);
/* Converts `value` to an ITEM_NONE if `is_known` is false. Returns `value`. */
report_item_t *report_keep_value_if(bool is_known, report_item_t *value);
/* Sets the text of `value` to `reason` if it is an ITEM_NONE. Returns `value`. */
report_item_t *report_set_none_reason(const char *reason, report_item_t *value);
report_item_t *report_add_name(report_item_t *parent, const char *key, const char *name);
report_item_t *report_add_variables(report_item_t *parent, const char *key, const char *label,
                                    const name_table_t *names, const pdist_var *variables,
                                    size_t count);
report_item_t *report_add_pivot(report_item_t *parent, const char *key, const char *label,
                                const name_table_t *names, pdist_step pivot);
report_item_t *report_add_sequence(report_item_t *parent, const char *key, const char *label,
                                   const name_table_t *names, const pdist_step *steps,
                                   size_t length);

/* Adds a record. Records and lists may also group the cells within a table row. */

report_item_t *report_add_record(report_item_t *parent, const char *key);
report_item_t *report_add_list(report_item_t *parent, const char *key);
/* Adds a table. If `row_writer` is NULL, the rows are stored as its children. */
report_item_t *report_add_table(report_item_t *parent, const char *key, const char *caption,
                                row_writer_t *row_writer, const void *user_data);
report_item_t *report_add_row(report_item_t *table);
/* Returns false if the row writer can stop: the visitor has stopped, or an allocation failed. */
bool report_needs_rows(const report_item_t *container);
/* Adds an outline. If `row_writer` is NULL, the lines are stored as its children. */
report_item_t *report_add_outline(report_item_t *parent, row_writer_t *row_writer,
                                  const void *user_data);
void report_add_line(report_item_t *outline, size_t depth, const char *text);

/* Adds a shallow copy of `plot`. The data that it points to must outlive the report. */

void report_add_plot(report_item_t *parent, plot_t plot);
/* Adds a shallow copy of `chart`. The data that it points to must outlive the report. */
report_item_t *report_add_length_chart(report_item_t *parent, length_chart_t chart);
report_item_t *report_add_diagram(report_item_t *parent, const char *caption,
                                  row_writer_t *row_writer, const void *user_data);
/* Adds an edge if `element.head` is set, otherwise a node. `label` may be NULL. */
void report_add_diagram_element(report_item_t *diagram, diagram_element_t element,
                                const char *label);

/* Messages and warnings. */

/* Adds a message of one or more sentences to VIEW_DOCUMENT. */
void report_add_message(report_item_t *parent, const char *format, ...) PRINTF_LIKE(2);
/* Adds a message to VIEW_DOCUMENT, and as a diagnostic to `views`. */
void report_add_message_to_views(view_set_t views, report_item_t *parent, const char *format, ...)
    PRINTF_LIKE(3);
/* Adds preformatted lines, such as a file's contents. Takes ownership of the memory of `text`. */
report_item_t *report_add_verbatim(report_item_t *parent, buffer_t *text);
void report_add_paragraph_break(report_item_t *parent);
/* Adds a warning, which every view emits as a diagnostic. The text is one line, without an initial
 * capital or a final period. */
report_item_t *report_add_warning(report_item_t *parent, warning_cause_t cause, const char *format,
                                  ...) PRINTF_LIKE(3);
/* Renders `warning` inline in VIEW_DOCUMENT and restricts it to `views`, which should be the views
 * that do not otherwise contain the information. Returns `warning`. */
report_item_t *report_set_warning_inline(view_set_t views, report_item_t *warning);
void report_add_test(report_item_t *parent, const char *name, test_outcome_t outcome,
                     const char *details);
void report_add_error(report_item_t *parent, const pdist_error *error);

/* Functions that read a report. */

static inline bool item_is_value(const report_item_t *item)
{
    return item->kind <= ITEM_SEQUENCE;
}

/* Returns the first child of `parent` with `key`, or NULL. */
const report_item_t *report_find_item(const report_item_t *parent, const char *key);
/* Calls `visitor` for each stored or generated row of `container`, regardless of the row's views.
 * Returns false and sets `error` if out of memory. */
bool report_visit_rows(const report_item_t *container, report_view_t view, row_visitor_t *visitor,
                       void *user_data, pdist_error *error);

#endif
