/* The Python type Task: one invocation of a command, and access to its report. */
#include "task.h"

#include "commands/atomic_write.h"
#include "commands/command_table.h"
#include "commands/error_hint.h"
#include "commands/progress.h"
#include "options.h"
#include "program.h"
#include "report.h"
#include "rules.h"
#include "spelling.h"

#include <mpfr.h>

typedef struct {
    PyObject base;
    PyObject *operands; /* keeps the programs alive */
    invocation_t invocation;
    rule_list_t rules;
    rule_store_t store;
    bool is_started;
    bool is_finished;
} task_t;

static void task_free(PyObject *object)
{
    task_t *self = (task_t *)object;
    report_clear(&self->invocation.report);
    procedures_clear(&self->store.procedures);
    Py_XDECREF(self->operands);
    PyObject_Free(self);
}

static bool save_file(const char *path, const buffer_t *text, void *invocation, pdist_error *error)
{
    return budget_check_cancellation(&((invocation_t *)invocation)->budget, error) &&
           atomic_write_buffer(&(atomic_write_t){0}, path, text, error);
}

/* Returns an array with one element of `size` bytes per item of `tuple`, and one more. */
static void *allocate_for_tuple(task_t *self, PyObject *tuple, size_t size)
{
    void *memory = invocation_allocate(&self->invocation, (size_t)(PyTuple_Size(tuple) + 1) * size);
    return memory ? memory : PyErr_NoMemory();
}

static bool convert_operands(task_t *self, PyObject *operands)
{
    invocation_t *invocation = &self->invocation;
    pdist_program **programs =
        (pdist_program **)allocate_for_tuple(self, operands, sizeof *programs);
    if (!programs ||
        !(invocation->operands = (char **)allocate_for_tuple(self, operands, sizeof(char *))))
        return false;
    for (; invocation->operand_count < PyTuple_Size(operands); invocation->operand_count++) {
        const char *name;
        PyObject *program;
        if (!PyArg_ParseTuple(PyTuple_GetItem(operands, invocation->operand_count), "yO", &name,
                              &program) ||
            (program != Py_None &&
             !(programs[invocation->operand_count] = program_unwrap_capsule(program))))
            return false;
        invocation->operands[invocation->operand_count] =
            (char *)report_copy_string(&invocation->report.root, name);
    }
    invocation->programs = *programs ? programs : NULL;
    self->operands = Py_BuildValue("O", operands);
    return invocation->operand_count >= invocation->command->min_operand_count ||
           raise_input_error("%s requires at least one operand: %s", invocation->command->name,
                             invocation->command->operands);
}

static bool convert_rules(task_t *self, PyObject *descriptions)
{
    invocation_t *invocation = &self->invocation;
    rule_list_t *rules = &self->rules;
    if (PyTuple_Size(descriptions) > MAX_RULES)
        return raise_input_error("too many rules (%zd): the maximum is %d",
                                 PyTuple_Size(descriptions), MAX_RULES);
    for (size_t k = 0; k < (size_t)PyTuple_Size(descriptions); k = ++rules->count) {
        if (!rules_parse_config(&rules->configs[k], &rules->labels[k], &self->store,
                                PyTuple_GetItem(descriptions, (Py_ssize_t)k)))
            return false;
        invocation->rules = rules;
        invocation->values[OPTION_RULES].text = "";
        if (rules->configs[k].shadow)
            invocation->values[OPTION_SHADOW].text = "";
    }
    return !invocation->values[OPTION_SHADOW].text ||
           command_get_options(invocation->command) & OPTION_BIT(SHADOW) ||
           raise_input_error("shadow applies to one program, but %s analyzes several",
                             invocation->command->name);
}

/* A converter for PyArg_ParseTuple from a format name to an output_format_t. */
static int convert_format(PyObject *argument, void *result)
{
    const char *name;
    if (!PyArg_Parse(argument, "s", &name))
        return false;
    output_format_t *format = result;
    for (*format = 0; *format < FORMAT_COUNT; ++*format)
        if (strcmp(name, REPORT_FORMATS[*format].name) == 0)
            return true;
    PyErr_Format(PyExc_ValueError, "unknown format '%s'", name);
    return false;
}

static bool prepare_invocation(task_t *self, PyObject *arguments)
{
    invocation_t *invocation = &self->invocation;
    const char *name;
    PyObject *operands, *options, *rules;
    output_format_t format;
    int needs_result_fields, needs_polytope;
    if (!PyArg_ParseTuple(arguments, "sO!O!O!O&pp", &name, &PyTuple_Type, &operands, &PyDict_Type,
                          &options, &PyTuple_Type, &rules, convert_format, &format,
                          &needs_result_fields, &needs_polytope))
        return false;
    if (!(invocation->command = command_find(name)))
        return raise_input_error("unknown command '%s'", name);
    if (!convert_operands(self, operands) || !options_convert_dict(invocation, options) ||
        !convert_rules(self, rules))
        return false;
    self->store.procedures.budget = &invocation->budget;
    invocation->needs_result_fields = needs_result_fields;
    invocation_set_format(invocation, format);
    invocation->common.supports_polytope |= needs_polytope != 0;
    invocation_prepare(invocation);
    return true;
}

static PyObject *task_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords))
{
    static const front_end_t front_end = {
        .speller = python_spell_option, .save_file = save_file, .reads_all_views = true};
    task_t *self = (task_t *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    invocation_init(&self->invocation, &front_end);
    rules_init(&self->store, &self->invocation);
    if (!prepare_invocation(self, arguments))
        Py_CLEAR(self);
    return (PyObject *)self;
}

static PyObject *raise_with_hint(const task_t *self, pdist_error error)
{
    error_hint_append(&error, &self->invocation);
    return raise_library_error(&error);
}

/* Returns whether the checked property holds, or raises the error of the command or of a rule. */
static PyObject *convert_status(task_t *self, bool ok)
{
    const invocation_t *invocation = &self->invocation;
    if (procedures_raise_exception(&self->store.procedures))
        return NULL;
    if (ok)
        return PyBool_FromLong(invocation->report.status == REPORT_DONE);
    raise_with_hint(self, invocation->error);
    if (invocation->error.kind == PDIST_ERROR_RULE)
        procedures_attach_traceback(&self->store.procedures);
    return NULL;
}

static PyObject *task_run(PyObject *object, PyObject *Py_UNUSED(arguments))
{
    task_t *self = (task_t *)object;
    if (self->is_started)
        return PyErr_Format(PyExc_ValueError, "the task has already been started");
    self->is_started = true;
    PyThreadState *thread_state = PyEval_SaveThread();
    const bool ok = invocation_run(&self->invocation);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); /* this thread is about to exit */
    PyEval_RestoreThread(thread_state);
    self->is_finished = true;
    PyObject *status = convert_status(self, ok);
    /* A result that kept the functions could be part of a cycle that Python cannot collect. */
    procedures_clear(&self->store.procedures);
    return status;
}

/* Returns the progress line, or raises LimitError after a timeout. Another thread may be in
 * task_run. */
static PyObject *task_poll_progress(PyObject *object, PyObject *Py_UNUSED(arguments))
{
    task_t *self = (task_t *)object;
    if (!self->is_finished && progress_is_timed_out(&self->invocation)) {
        pdist_error error;
        budget_report_time_limit(&self->invocation.budget, &error);
        return raise_with_hint(self, error);
    }
    char line[PROGRESS_LINE_SIZE];
    progress_format_line(line, &self->invocation);
    return values_convert_string(line);
}

static PyObject *task_cancel(PyObject *object, PyObject *Py_UNUSED(arguments))
{
    procedures_cancel(&((task_t *)object)->store.procedures);
    return values_get_none();
}

static PyObject *task_is_partial(PyObject *object, PyObject *Py_UNUSED(arguments))
{
    const task_t *self = (task_t *)object;
    return PyBool_FromLong(self->is_finished && self->invocation.report.is_partial &&
                           !self->store.procedures.is_cancelled);
}

/* Returns the report, or NULL with an exception set if the task has not finished. */
static report_t *get_report(PyObject *object)
{
    task_t *self = (task_t *)object;
    if (!self->is_finished)
        PyErr_Format(PyExc_ValueError, "the task has not finished");
    return self->is_finished ? &self->invocation.report : NULL;
}

static PyObject *task_get_data(PyObject *object, PyObject *Py_UNUSED(arguments))
{
    const report_t *report = get_report(object);
    return report ? report_convert_to_dict(report, &((task_t *)object)->invocation.budget) : NULL;
}

static PyObject *task_get_value(PyObject *object, PyObject *argument)
{
    const report_t *report = get_report(object);
    const char *key;
    return report && PyArg_Parse(argument, "s", &key)
               ? report_convert_value(report, key, &((task_t *)object)->invocation.budget)
               : NULL;
}

static PyObject *task_count_rows(PyObject *object, PyObject *argument)
{
    const report_t *report = get_report(object);
    const char *key;
    if (!report || !PyArg_Parse(argument, "s", &key))
        return NULL;
    const indexed_table_t *table = indexed_table_find(&report->root, key);
    return table ? PyLong_FromSize_t(table->row_count) : values_get_none();
}

static PyObject *task_get_row(PyObject *object, PyObject *arguments)
{
    const report_t *report = get_report(object);
    const char *key;
    Py_ssize_t index;
    if (!report || !PyArg_ParseTuple(arguments, "sn", &key, &index))
        return NULL;
    const indexed_table_t *table = indexed_table_find(&report->root, key);
    return table && (size_t)index < table->row_count
               ? report_convert_row(table, (size_t)index, &((task_t *)object)->invocation.budget)
               : PyErr_Format(PyExc_IndexError, "table '%s' has no row %zd", key, index);
}

static PyObject *task_get_warnings(PyObject *object, PyObject *Py_UNUSED(arguments))
{
    const report_t *report = get_report(object);
    return report ? report_convert_warnings(report) : NULL;
}

static PyObject *task_add_warning(PyObject *object, PyObject *argument)
{
    report_t *report = get_report(object);
    const char *text;
    if (!report || !PyArg_Parse(argument, "s", &text))
        return NULL;
    report_add_warning(&report->root, WARNING_OMITTED, "%s", text);
    return values_get_none();
}

/* Returns the subreport of rule `rule_index` in the "results" of `report`, or NULL with an
 * exception set. */
static const report_t *find_rule_report(const report_t *report, Py_ssize_t rule_index)
{
    const report_item_t *results = report_find_item(&report->root, "results"),
                        *record = results ? results->first_child : NULL;
    for (Py_ssize_t k = 0; record && k < rule_index; k++)
        record = record->next;
    const report_item_t *item = record ? report_find_item(record, "report") : NULL;
    if (!item)
        PyErr_Format(PyExc_IndexError, "rule %zd has no report", rule_index);
    return item ? item->subreport : NULL;
}

/* Takes a format name, an optional title, without which HTML is a fragment, and an optional index
 * of a compared rule, whose report is then rendered. */
static PyObject *task_render(PyObject *object, PyObject *arguments)
{
    const report_t *report = get_report(object);
    output_format_t format;
    const char *title = NULL;
    Py_ssize_t rule_index = -1;
    if (!report ||
        !PyArg_ParseTuple(arguments, "O&|zn", convert_format, &format, &title, &rule_index) ||
        (rule_index >= 0 && !(report = find_rule_report(report, rule_index))))
        return NULL;
    return report_render_to_string(report, format, title);
}

/* Returns the names of the output formats of the command. */
static PyObject *task_get_formats(PyObject *object, PyObject *Py_UNUSED(arguments))
{
    const uint32_t formats = command_get_formats(((task_t *)object)->invocation.command);
    PyObject *names = PyList_New(0);
    for (output_format_t format = 0; names && format < FORMAT_COUNT; format++) {
        PyObject *name = PyUnicode_FromString(REPORT_FORMATS[format].name);
        if (!name || (formats >> format & 1 && PyList_Append(names, name) != 0))
            Py_CLEAR(names);
        Py_XDECREF(name);
    }
    return names;
}

static PyMethodDef methods[] = {
    {"run", task_run, METH_NOARGS, NULL},
    {"poll_progress", task_poll_progress, METH_NOARGS, NULL},
    {"cancel", task_cancel, METH_NOARGS, NULL},
    {"is_partial", task_is_partial, METH_NOARGS, NULL},
    {"get_data", task_get_data, METH_NOARGS, NULL},
    {"get_value", task_get_value, METH_O, NULL},
    {"count_rows", task_count_rows, METH_O, NULL},
    {"get_row", task_get_row, METH_VARARGS, NULL},
    {"get_warnings", task_get_warnings, METH_NOARGS, NULL},
    {"add_warning", task_add_warning, METH_O, NULL},
    {"render", task_render, METH_VARARGS, NULL},
    {"get_formats", task_get_formats, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

PyTypeObject task_type = {
    TYPE_OBJECT_HEADER,
    .tp_name = "pdist._core.Task",
    .tp_basicsize = sizeof(task_t),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_new = task_new,
    .tp_dealloc = task_free,
    .tp_methods = methods,
};
