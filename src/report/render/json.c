/* Renders VIEW_DATA as one JSON object.
 *
 * A long fraction under KEY is followed by its decimal under KEY_rounded. A list or map that
 * contains long fractions is followed by a rounded copy under KEY_rounded. Each table row is
 * written on a separate line. */
#include "report/format.h"
#include "report/render/renderers.h"

#include <string.h>

enum {
    DECIMAL_DIGITS = 12,
    COMPACT_DEPTH = 3, /* from this depth on, no space follows a comma in a list */
    FLUSH_THRESHOLD = 1 << 16
};

typedef struct {
    FILE *stream;
    buffer_t pending;
    uint32_t depth;
    uint32_t table_depth; /* the depth of the table written one row per line, or 0 */
    bool is_after_value;
    bool is_rounding;
    bool has_failed;
    pdist_error *error;
} json_writer_t;

static const char ROUNDED_SUFFIX[] = "_rounded";

static void append_quoted_string(buffer_t *out, const char *text, const char *suffix)
{
    buffer_add_char(out, '"');
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            buffer_add_char(out, '\\');
        if ((unsigned char)*text < ' ')
            buffer_printf(out, "\\u%04x", (unsigned)*text);
        else
            buffer_add_char(out, *text);
    }
    buffer_add_text(out, suffix);
    buffer_add_char(out, '"');
}

static void append_name(buffer_t *out, const char *name)
{
    const size_t size = strlen(name);
    if (name_is_number(name, size))
        buffer_add_bytes(out, name, size);
    else
        append_quoted_string(out, name, "");
}

static void append_pivot(buffer_t *out, const name_table_t *names, pdist_step pivot)
{
    buffer_add_char(out, '[');
    append_name(out, names_get_name(names, pivot.leaving));
    buffer_add_char(out, ',');
    append_name(out, names_get_name(names, pivot.entering));
    buffer_add_char(out, ']');
}

static void append_name_list(json_writer_t *writer, const report_item_t *list)
{
    const bool is_compact = list->kind == ITEM_SEQUENCE || writer->depth + 1 >= COMPACT_DEPTH;
    buffer_add_char(&writer->pending, '[');
    for (size_t i = 0; i < list->count; i++) {
        if (i)
            buffer_add_char(&writer->pending, ',');
        if (i && !is_compact)
            buffer_add_char(&writer->pending, ' ');
        if (list->kind == ITEM_SEQUENCE)
            append_pivot(&writer->pending, list->names, list->steps[i]);
        else
            append_name(&writer->pending, names_get_name(list->names, list->variables[i]));
    }
    buffer_add_char(&writer->pending, ']');
}

static void flush_output(json_writer_t *writer)
{
    fwrite(buffer_get_text(&writer->pending), 1, writer->pending.size, writer->stream);
    buffer_reset(&writer->pending);
}

/* Writes the separator and key that precede a value. `key` is NULL for a list element. */
static void begin_value(json_writer_t *writer, const char *key, const char *suffix)
{
    if (writer->pending.size > FLUSH_THRESHOLD)
        flush_output(writer);
    if (writer->is_after_value)
        buffer_add_char(&writer->pending, ',');
    if (writer->depth == writer->table_depth)
        buffer_add_text(&writer->pending, "\n  ");
    else if (writer->is_after_value && (key || writer->depth < COMPACT_DEPTH))
        buffer_add_char(&writer->pending, ' ');
    if (key) {
        append_quoted_string(&writer->pending, key, suffix);
        buffer_add_text(&writer->pending, ": ");
    }
}

static void write_value(json_writer_t *writer, const report_item_t *item);

static bool write_element(const report_item_t *element, void *user_data)
{
    json_writer_t *writer = user_data;
    if (element->views & VIEW_DATA) {
        begin_value(writer, NULL, "");
        write_value(writer, element);
    }
    return !writer->has_failed && !ferror(writer->stream);
}

static bool has_long_fraction(const report_item_t *item)
{
    if (item->kind != ITEM_LIST && item->kind != ITEM_MAP)
        return item->kind == ITEM_RATIONAL && is_long_fraction(item->number);
    const report_item_t *child = item->first_child;
    while (child && !has_long_fraction(child))
        child = child->next;
    return child != NULL;
}

static bool has_rounded_sibling(const report_item_t *item)
{
    const size_t size = strlen(item->key);
    const char *next_key = item->next ? item->next->key : NULL;
    return next_key && strncmp(next_key, item->key, size) == 0 &&
           strcmp(next_key + size, ROUNDED_SUFFIX) == 0;
}

static void write_member(json_writer_t *writer, const report_item_t *item, bool is_in_map)
{
    begin_value(writer, item->key, "");
    write_value(writer, item);
    if (is_in_map || !has_long_fraction(item) || has_rounded_sibling(item))
        return;
    begin_value(writer, item->key, ROUNDED_SUFFIX);
    writer->is_rounding = true;
    write_value(writer, item);
    writer->is_rounding = false;
}

static void write_members(json_writer_t *writer, const report_item_t *record)
{
    for (const report_item_t *item = record->first_child; item; item = item->next)
        if (item->key && item->views & VIEW_DATA)
            write_member(writer, item, record->kind == ITEM_MAP);
}

static void write_container(json_writer_t *writer, const report_item_t *item)
{
    const bool is_object = item->kind == ITEM_RECORD || item->kind == ITEM_MAP;
    buffer_add_char(&writer->pending, is_object ? '{' : '[');
    writer->depth++;
    writer->is_after_value = false;
    if (item->kind == ITEM_TABLE && !writer->table_depth)
        writer->table_depth = writer->depth;
    if (is_object)
        write_members(writer, item);
    else if (!report_visit_rows(item, VIEW_DATA, write_element, writer, writer->error))
        writer->has_failed = true;
    if (writer->depth-- == writer->table_depth)
        writer->table_depth = 0;
    buffer_add_char(&writer->pending, is_object ? '}' : ']');
}

static void write_value(json_writer_t *writer, const report_item_t *item)
{
    buffer_t *text = &writer->pending;
    switch (item->kind == ITEM_RATIONAL && writer->is_rounding ? ITEM_ROUNDED : item->kind) {
    case ITEM_NONE:
        buffer_add_text(text, "null");
        break;
    case ITEM_BOOL:
        buffer_add_text(text, item->bool_value ? "true" : "false");
        break;
    case ITEM_NUMERAL:
        buffer_add_text(text, item->text);
        break;
    case ITEM_RATIONAL:
        buffer_add_char(text, '"');
        buffer_add_rational(text, item->number);
        buffer_add_char(text, '"');
        break;
    case ITEM_ROUNDED:
        buffer_add_decimal(text, item->number, DECIMAL_DIGITS);
        break;
    case ITEM_TEXT:
        append_quoted_string(text, item->text, "");
        break;
    case ITEM_NAME:
        append_name(text, item->text);
        break;
    case ITEM_PIVOT:
        append_pivot(text, item->names, *item->steps);
        break;
    case ITEM_VARIABLES:
    case ITEM_SEQUENCE:
        append_name_list(writer, item);
        break;
    default:
        write_container(writer, item);
    }
    writer->is_after_value = true;
}

bool render_json(const report_item_t *root, const render_target_t *target, pdist_error *error)
{
    json_writer_t writer = {.stream = target->stream, .error = error};
    write_value(&writer, root);
    buffer_add_char(&writer.pending, '\n');
    flush_output(&writer);
    const bool ok = !writer.has_failed && buffer_check_error(&writer.pending, error);
    buffer_clear(&writer.pending);
    return ok;
}
