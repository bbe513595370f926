#include "report/report.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct attached_resource {
    struct attached_resource *next;
    void (*clear)(void *data);
    void *data;
} attached_resource_t;

void report_init(report_t *report)
{
    *report = (report_t){.root = {.kind = ITEM_RECORD, .views = ALL_VIEWS, .owner = report}};
    /* no limits: partial results are reported after a timeout */
    budget_init(&report->budget, 0, 0);
    context_init(&report->context, &report->budget);
    arena_init(&report->arena, &report->context);
}

void report_clear(report_t *report)
{
    for (; report->resources; report->resources = report->resources->next) {
        report->resources->clear(report->resources->data);
        free(report->resources->data);
    }
    arena_clear(&report->arena);
    buffer_clear(&report->format_buffer);
    report->root.first_child = report->root.last_child = NULL;
}

bool report_check_error(const report_t *report, pdist_error *error)
{
    return context_finish(&report->context, error);
}

void *report_allocate_array(report_item_t *parent, size_t count, size_t size)
{
    if (size && count > PTRDIFF_MAX / size) {
        context_set_memory_error(&parent->owner->context);
        return NULL;
    }
    void *memory = arena_alloc(&parent->owner->arena, count * size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

void *report_attach_resource(report_t *report, size_t size, void (*clear)(void *data),
                             pdist_error *error)
{
    attached_resource_t *resource = report_allocate_array(&report->root, 1, sizeof *resource);
    void *data = resource ? calloc(1, size) : NULL;
    if (!data) {
        error_set_out_of_memory(error);
        return NULL;
    }
    *resource = (attached_resource_t){report->resources, clear, data};
    report->resources = resource;
    return data;
}

const void *report_find_resource(const report_t *report, void (*clear)(void *data))
{
    const attached_resource_t *resource = report->resources;
    while (resource && resource->clear != clear)
        resource = resource->next;
    return resource ? resource->data : NULL;
}

static const void *copy_bytes(report_item_t *parent, const void *bytes, size_t size)
{
    void *copy = arena_alloc(&parent->owner->arena, size);
    return copy && size ? memcpy(copy, bytes, size) : copy;
}

const char *report_copy_string(report_item_t *parent, const char *text)
{
    const char *copy = text ? copy_bytes(parent, text, strlen(text) + 1) : NULL;
    return text && !copy ? "" : copy;
}

const char *report_vformat_string(report_item_t *parent, const char *format, va_list arguments)
{
    va_list arguments_copy;
    va_copy(arguments_copy, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments_copy) + 1;
    va_end(arguments_copy);
    char *text = arena_alloc(&parent->owner->arena, size);
    return text && vsnprintf(text, size, format, arguments) >= 0 ? text : "";
}

report_item_t *report_add_item(report_item_t *parent, item_kind_t kind, const char *key,
                               const char *label)
{
    report_t *owner = parent->owner;
    report_item_t *item = arena_alloc(&owner->arena, sizeof *item);
    if (item)
        parent->last_child =
            *(parent->last_child ? &parent->last_child->next : &parent->first_child) = item;
    else
        item = &owner->fallback_item;
    *item = (report_item_t){kind, key, label, .views = ALL_VIEWS, .owner = owner};
    return item;
}

static report_item_t *add_text_item(report_item_t *parent, item_kind_t kind, const char *key,
                                    const char *label, const char *text)
{
    report_item_t *item = report_add_item(parent, text ? kind : ITEM_NONE, key, label);
    item->text = report_copy_string(parent, text);
    return item;
}

report_item_t *report_restrict_views(view_set_t views, report_item_t *item)
{
    item->views &= views;
    return item;
}

report_item_t *report_add_none(report_item_t *parent, const char *key, const char *label,
                               const char *reason)
{
    return add_text_item(parent, ITEM_NONE, key, label, reason);
}

report_item_t *report_add_bool(report_item_t *parent, const char *key, const char *label,
                               bool value)
{
    report_item_t *item = report_add_item(parent, ITEM_BOOL, key, label);
    item->text = value ? "yes" : "no";
    item->bool_value = value;
    return item;
}

report_item_t *report_add_count(report_item_t *parent, const char *key, const char *label,
                                uint64_t count)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, count);
    return report_add_numeral(parent, key, label, digits);
}

report_item_t *report_add_numeral(report_item_t *parent, const char *key, const char *label,
                                  const char *digits)
{
    return add_text_item(parent, ITEM_NUMERAL, key, label, digits);
}

/* Copies `value` into the arena of `parent`. `copy` is read-only and needs no mpz_clear. */
static void copy_integer(report_item_t *parent, mpz_ptr copy, mpz_srcptr value)
{
    const size_t size = mpz_size(value);
    const mp_limb_t *limbs = copy_bytes(parent, mpz_limbs_read(value), size * sizeof *limbs);
    if (limbs)
        mpz_roinit_n(copy, limbs, mpz_sgn(value) * (mp_size_t)size);
}

static report_item_t *add_number_item(report_item_t *parent, item_kind_t kind, const char *key,
                                      const char *label, mpq_srcptr value)
{
    report_item_t *item = report_add_item(parent, value ? kind : ITEM_NONE, key, label);
    if (value) {
        copy_integer(parent, mpq_numref(item->number), mpq_numref(value));
        copy_integer(parent, mpq_denref(item->number), mpq_denref(value));
    }
    return item;
}

report_item_t *report_add_rational(report_item_t *parent, const char *key, const char *label,
                                   mpq_srcptr value)
{
    return add_number_item(parent, ITEM_RATIONAL, key, label, value);
}

report_item_t *report_add_rounded(report_item_t *parent, const char *key, const char *label,
                                  mpq_srcptr value)
{
    return add_number_item(parent, ITEM_ROUNDED, key, label, value);
}

report_item_t *report_add_text(report_item_t *parent, const char *key, const char *label,
                               const char *text)
{
    return add_text_item(parent, ITEM_TEXT, key, label, text);
}

report_item_t *report_set_formula(const char *formula, report_item_t *value)
{
    value->formula = formula;
    return value;
}

report_item_t *report_keep_value_if(bool is_known, report_item_t *value)
{
    if (!is_known) {
        value->kind = ITEM_NONE;
        value->text = NULL;
    }
    return value;
}

report_item_t *report_set_none_reason(const char *reason, report_item_t *value)
{
    if (value->kind == ITEM_NONE)
        value->text = report_copy_string(value, reason);
    return value;
}

report_item_t *report_add_name(report_item_t *parent, const char *key, const char *name)
{
    return add_text_item(parent, ITEM_NAME, key, NULL, name);
}

report_item_t *report_add_variables(report_item_t *parent, const char *key, const char *label,
                                    const name_table_t *names, const pdist_var *variables,
                                    size_t count)
{
    report_item_t *item = report_add_item(parent, ITEM_VARIABLES, key, label);
    item->names = names;
    item->variables = copy_bytes(parent, variables, count * sizeof *variables);
    item->count = item->variables ? count : 0;
    return item;
}

report_item_t *report_add_pivot(report_item_t *parent, const char *key, const char *label,
                                const name_table_t *names, pdist_step pivot)
{
    report_item_t *item = report_add_sequence(parent, key, label, names, &pivot, 1);
    item->kind = ITEM_PIVOT;
    return item;
}

report_item_t *report_add_sequence(report_item_t *parent, const char *key, const char *label,
                                   const name_table_t *names, const pdist_step *steps,
                                   size_t length)
{
    report_item_t *item = report_add_item(parent, ITEM_SEQUENCE, key, label);
    item->names = names;
    item->steps = copy_bytes(parent, steps, length * sizeof *steps);
    item->count = item->steps ? length : 0;
    return item;
}

report_item_t *report_add_record(report_item_t *parent, const char *key)
{
    return report_add_item(parent, ITEM_RECORD, key, NULL);
}

report_item_t *report_add_list(report_item_t *parent, const char *key)
{
    return report_add_item(parent, ITEM_LIST, key, NULL);
}

report_item_t *report_add_table(report_item_t *parent, const char *key, const char *caption,
                                row_writer_t *row_writer, const void *user_data)
{
    report_item_t *table = report_add_item(parent, ITEM_TABLE, key, caption);
    table->write_rows = row_writer;
    table->user_data = user_data;
    return table;
}

/* If a row writer is generating `container`, passes its completed row to the visitor and frees the
 * row. */
static void emit_pending_row(report_item_t *container)
{
    report_t *owner = container->owner;
    if (container != &owner->root || !owner->visitor || !container->first_child)
        return;
    owner->is_stopped = !report_needs_rows(container) ||
                        !owner->visitor(container->first_child, owner->visitor_user_data);
    container->first_child = container->last_child = NULL;
    arena_clear(&owner->arena);
}

report_item_t *report_add_row(report_item_t *table)
{
    emit_pending_row(table);
    return report_add_record(table, NULL);
}

bool report_needs_rows(const report_item_t *container)
{
    return !container->owner->is_stopped && !context_has_error(&container->owner->context);
}

report_item_t *report_add_outline(report_item_t *parent, row_writer_t *row_writer,
                                  const void *user_data)
{
    report_item_t *outline = report_add_table(parent, NULL, "", row_writer, user_data);
    outline->kind = ITEM_OUTLINE;
    return outline;
}

void report_add_line(report_item_t *outline, size_t depth, const char *text)
{
    add_text_item(outline, ITEM_LINE, NULL, NULL, text)->depth = depth;
    emit_pending_row(outline);
}

void report_add_plot(report_item_t *parent, plot_t plot)
{
    report_restrict_views(VIEW_GRAPHIC, report_add_item(parent, ITEM_PLOT, NULL, NULL))->plot =
        copy_bytes(parent, &plot, sizeof plot);
}

report_item_t *report_add_length_chart(report_item_t *parent, length_chart_t chart)
{
    report_item_t *item = report_add_item(parent, ITEM_LENGTH_CHART, NULL, NULL);
    item->length_chart = copy_bytes(parent, &chart, sizeof chart);
    return item;
}

report_item_t *report_add_diagram(report_item_t *parent, const char *caption,
                                  row_writer_t *row_writer, const void *user_data)
{
    report_item_t *diagram = report_restrict_views(
        VIEW_GRAPHIC, report_add_table(parent, NULL, NULL, row_writer, user_data));
    diagram->kind = ITEM_DIAGRAM;
    diagram->text = report_copy_string(parent, caption);
    return diagram;
}

void report_add_diagram_element(report_item_t *diagram, diagram_element_t element,
                                const char *label)
{
    report_add_item(diagram, element.head.prefix ? ITEM_EDGE : ITEM_NODE, NULL, label)->element =
        element;
    emit_pending_row(diagram);
}

static report_item_t *add_formatted_item(report_item_t *parent, item_kind_t kind, view_set_t views,
                                         const char *format, va_list arguments)
{
    report_item_t *item = report_restrict_views(views, report_add_item(parent, kind, NULL, NULL));
    item->text = report_vformat_string(parent, format, arguments);
    return item;
}

void report_add_message(report_item_t *parent, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_formatted_item(parent, ITEM_MESSAGE, VIEW_DOCUMENT, format, arguments);
    va_end(arguments);
}

void report_add_message_to_views(view_set_t views, report_item_t *parent, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_formatted_item(parent, ITEM_MESSAGE, VIEW_DOCUMENT | views, format, arguments);
    va_end(arguments);
}

static void clear_buffer(void *text)
{
    buffer_clear(text);
}

report_item_t *report_add_verbatim(report_item_t *parent, buffer_t *text)
{
    report_t *report = parent->owner;
    buffer_t *owned_text = text->has_failed
                               ? NULL
                               : report_attach_resource(report, sizeof *owned_text, clear_buffer,
                                                        &report->context.error);
    report_item_t *item =
        report_restrict_views(VIEW_DOCUMENT, report_add_item(parent, ITEM_VERBATIM, NULL, NULL));
    if (owned_text) {
        *owned_text = *text;
        *text = (buffer_t){0};
        item->text = buffer_get_text(owned_text);
    } else {
        context_set_memory_error(&report->context);
        buffer_clear(text);
    }
    return item;
}

void report_add_paragraph_break(report_item_t *parent)
{
    report_add_item(parent, ITEM_PARAGRAPH_BREAK, NULL, NULL);
}

report_item_t *report_add_warning(report_item_t *parent, warning_cause_t cause, const char *format,
                                  ...)
{
    va_list arguments;
    va_start(arguments, format);
    report_item_t *warning = add_formatted_item(parent, ITEM_WARNING, ALL_VIEWS, format, arguments);
    va_end(arguments);
    warning->cause = cause;
    return warning;
}

report_item_t *report_set_warning_inline(view_set_t views, report_item_t *warning)
{
    warning->is_inline = true;
    return report_restrict_views(views, warning);
}

void report_add_test(report_item_t *parent, const char *name, test_outcome_t outcome,
                     const char *details)
{
    report_item_t *test = add_text_item(parent, ITEM_TEST, NULL, NULL, name);
    test->outcome = outcome;
    test->details = report_copy_string(parent, details);
}

void report_add_error(report_item_t *parent, const pdist_error *error)
{
    report_add_item(parent, ITEM_ERROR, NULL, NULL)->error =
        copy_bytes(parent, error, sizeof *error);
}

const report_item_t *report_find_item(const report_item_t *parent, const char *key)
{
    const report_item_t *item = parent->first_child;
    while (item && !(item->key && strcmp(item->key, key) == 0))
        item = item->next;
    return item;
}

bool report_visit_rows(const report_item_t *container, report_view_t view, row_visitor_t *visitor,
                       void *user_data, pdist_error *error)
{
    if (container->kind < ITEM_TABLE || !container->write_rows) {
        for (const report_item_t *row = container->first_child; row && visitor(row, user_data);)
            row = row->next;
        return true;
    }
    report_t row_report;
    report_init(&row_report);
    row_report.view = view;
    row_report.speller = container->owner->speller;
    row_report.visitor = visitor;
    row_report.visitor_user_data = user_data;
    container->write_rows(&row_report.root, container->user_data);
    emit_pending_row(&row_report.root);
    const bool ok = report_check_error(&row_report, error);
    report_clear(&row_report);
    return ok;
}
