#include "report.h"

#include "report/format.h"
#include "report/render/renderers.h"

enum {
    ROUNDED_DIGITS = 12 /* the same precision as JSON output */
};

/* Appends `value` to `list` and steals its reference. Returns false if `value` is NULL or the
 * append fails. */
static bool append_owned(PyObject *list, PyObject *value)
{
    const bool ok = value && PyList_Append(list, value) == 0;
    Py_XDECREF(value);
    return ok;
}

/* Sets `dict[key]` to `value` and steals both references. Returns false if either is NULL or the
 * insertion fails. */
static bool set_owned_item(PyObject *dict, PyObject *key, PyObject *value)
{
    const bool ok = key && value && PyDict_SetItem(dict, key, value) == 0;
    Py_XDECREF(key);
    Py_XDECREF(value);
    return ok;
}

static PyObject *convert_label(const char *name)
{
    return values_call_python("parse_label", "(O&)", values_convert_string, name);
}

static PyObject *convert_named_element(const void *list, size_t index)
{
    const report_item_t *item = list;
    if (item->kind == ITEM_VARIABLES)
        return convert_label(names_get_name(item->names, item->variables[index]));
    return values_call_python(
        "Pivot", "O&O&", convert_label, names_get_name(item->names, item->steps[index].leaving),
        convert_label, names_get_name(item->names, item->steps[index].entering));
}

static PyObject *convert_rounded(mpq_srcptr value)
{
    buffer_t digits = {0};
    buffer_add_decimal(&digits, value, ROUNDED_DIGITS);
    PyObject *number =
        digits.has_failed ? PyErr_NoMemory() : values_call_python("Decimal", "(s)", digits.text);
    buffer_clear(&digits);
    return number;
}

static PyObject *convert_item(const report_item_t *item, const budget_t *budget);

static PyObject *convert_members(const report_item_t *record, const budget_t *budget)
{
    PyObject *members = PyDict_New();
    for (const report_item_t *item = record->first_child; members && item; item = item->next) {
        if (!item->key || !(item->views & VIEW_DATA))
            continue;
        PyObject *key =
            (record->kind == ITEM_MAP ? convert_label : values_convert_string)(item->key);
        if (!key || !set_owned_item(members, key, convert_item(item, budget)))
            Py_CLEAR(members);
    }
    return members;
}

typedef struct {
    PyObject *list;
    const budget_t *budget;
    pdist_error error;
} row_collector_t;

static bool collect_row(const report_item_t *row, void *user_data)
{
    row_collector_t *collector = user_data;
    return budget_check_cancellation(collector->budget, &collector->error) &&
           (!(row->views & VIEW_DATA) ||
            append_owned(collector->list, convert_item(row, collector->budget)));
}

static PyObject *convert_rows(const report_item_t *rows, const budget_t *budget)
{
    row_collector_t collector = {PyList_New(0), budget, {0}};
    if (collector.list)
        report_visit_rows(rows, VIEW_DATA, collect_row, &collector, &collector.error);
    if (collector.error.kind != PDIST_OK && !PyErr_Occurred())
        raise_library_error(&collector.error);
    if (PyErr_Occurred())
        Py_CLEAR(collector.list);
    return collector.list;
}

static PyObject *convert_item(const report_item_t *item, const budget_t *budget)
{
    switch (item->kind) {
    case ITEM_NONE:
        return values_get_none();
    case ITEM_BOOL:
        return PyBool_FromLong(item->bool_value);
    case ITEM_NUMERAL:
        return values_call_python("parse_numeral", "(s)", item->text);
    case ITEM_RATIONAL:
        return values_convert_rational(item->number);
    case ITEM_ROUNDED:
        return convert_rounded(item->number);
    case ITEM_TEXT:
        return values_convert_string(item->text);
    case ITEM_NAME:
        return convert_label(item->text);
    case ITEM_PIVOT:
        return convert_named_element(item, 0);
    case ITEM_VARIABLES:
    case ITEM_SEQUENCE:
        return values_build_tuple(convert_named_element, item, item->count);
    case ITEM_RECORD:
        return values_call_python("create_record", "(N)", convert_members(item, budget));
    case ITEM_MAP:
        return convert_members(item, budget);
    case ITEM_SUBREPORT:
        return report_convert_warnings(item->subreport);
    default:
        return convert_rows(item, budget);
    }
}

PyObject *report_convert_to_dict(const report_t *report, const budget_t *budget)
{
    PyObject *data = convert_members(&report->root, budget), *tests = data ? PyList_New(0) : NULL;
    bool ok = tests != NULL;
    for (const report_item_t *item = report->root.first_child; ok && item; item = item->next) {
        if (item->kind == ITEM_VERBATIM)
            ok = set_owned_item(data, values_convert_string("text"),
                                values_convert_string(item->text));
        if (item->kind == ITEM_TEST)
            ok = PyDict_SetItemString(data, "tests", tests) == 0 &&
                 append_owned(tests,
                              values_call_python("create_record", "({sN ss sO&})", "file",
                                                 PyUnicode_DecodeFSDefault(item->text), "outcome",
                                                 get_test_outcome_name(item->outcome), "details",
                                                 values_convert_string, item->details));
    }
    Py_XDECREF(tests);
    if (!ok)
        Py_CLEAR(data);
    return data;
}

PyObject *report_convert_value(const report_t *report, const char *key, const budget_t *budget)
{
    const report_item_t *item = report_find_item(&report->root, key);
    return item ? convert_item(item, budget) : values_get_none();
}

static bool convert_single_row(const report_item_t *row, void *user_data)
{
    row_collector_t *collector = user_data;
    return (collector->list = convert_item(row, collector->budget)) != NULL;
}

PyObject *report_convert_row(const indexed_table_t *table, size_t index, const budget_t *budget)
{
    row_collector_t collector = {.budget = budget};
    return indexed_table_visit_row(table, index, convert_single_row, &collector, &collector.error)
               ? collector.list
               : raise_library_error(&collector.error);
}

static const char *get_warning_cause_name(warning_cause_t cause)
{
    static const char *const names[] = {[WARNING_INPUT] = "input",
                                        [WARNING_START] = "start",
                                        [WARNING_NO_START] = "no-start",
                                        [WARNING_TERMINAL_START] = "terminal-start",
                                        [WARNING_TIES] = "ties",
                                        [WARNING_STATUS] = "status",
                                        [WARNING_NONTERMINATING] = "never-ends",
                                        [WARNING_NOTHING_COUNTED] = "nothing-counted",
                                        [WARNING_IMPOSSIBLE_PIVOT] = "impossible-pivot",
                                        [WARNING_OMITTED] = "left-out",
                                        [WARNING_NOT_PROVED] = "not-proved",
                                        [WARNING_SAMPLED] = "sampled",
                                        [WARNING_ASSUMPTION] = "assumption",
                                        [WARNING_HINT] = "advice"};
    return cause < COUNT_OF(names) ? names[cause] : NULL;
}

PyObject *report_convert_warnings(const report_t *report)
{
    PyObject *warnings = PyList_New(0);
    for (const report_item_t *item = report->root.first_child; warnings && item; item = item->next)
        if (item->kind == ITEM_WARNING && item->views & VIEW_WARNINGS &&
            !append_owned(warnings, Py_BuildValue("O&z", values_convert_string, item->text,
                                                  get_warning_cause_name(item->cause))))
            Py_CLEAR(warnings);
    return warnings;
}

static void print_diagnostic(const report_item_t *diagnostic, void *stream)
{
    if (diagnostic->kind == ITEM_WARNING)
        fprintf(stream, "Note: %s.\n", diagnostic->text);
    else if (diagnostic->kind == ITEM_ERROR)
        fprintf(stream, "    %s\n", diagnostic->error->message);
}

PyObject *report_render_to_string(const report_t *report, output_format_t format, const char *title)
{
    char *text = NULL;
    size_t size;
    pdist_error error;
    error_set_out_of_memory(&error);
    PyThreadState *thread_state = PyEval_SaveThread();
    FILE *stream = open_memstream(&text, &size);
    const render_target_t target = {.stream = stream,
                                    .terminal = PLAIN_TERMINAL,
                                    .emit_diagnostic =
                                        format == FORMAT_TEXT ? print_diagnostic : NULL,
                                    .user_data = stream,
                                    .title = title};
    bool ok = stream && render_report(report, format, &target, &error) && !ferror(stream);
    ok = stream && fclose(stream) == 0 && ok;
    PyEval_RestoreThread(thread_state);
    PyObject *result = ok ? values_convert_string(text) : raise_library_error(&error);
    free(text);
    return result;
}

PyObject *report_convert_to_summary(const report_t *report)
{
    PyObject *text = report_render_to_string(report, FORMAT_TEXT, NULL),
             *html = text ? report_render_to_string(report, FORMAT_HTML, NULL) : NULL;
    PyObject *summary =
        html ? Py_BuildValue("NOO", report_convert_warnings(report), text, html) : NULL;
    Py_XDECREF(text);
    Py_XDECREF(html);

    return summary;
}
