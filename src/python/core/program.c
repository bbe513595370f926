#include "program.h"

#include "commands/convert.h"
#include "io/load.h"
#include "io/mdp/probability_sum.h"
#include "io/scan/number.h"
#include "memory_guard.h"
#include "report.h"
#include "spelling.h"

static const char CAPSULE_NAME[] = "pdist program";

pdist_program *program_unwrap_capsule(PyObject *capsule)
{
    return PyCapsule_GetPointer(capsule, CAPSULE_NAME);
}

static int parse_program_argument(PyObject *capsule, const pdist_program **program)
{
    return (*program = program_unwrap_capsule(capsule)) != NULL;
}

static void free_capsule(PyObject *capsule)
{
    pdist_program_free(PyCapsule_GetPointer(capsule, CAPSULE_NAME));
}

static PyObject *create_capsule(pdist_program *program, const pdist_error *error)
{
    if (!program)
        return raise_library_error(error);
    PyObject *capsule = PyCapsule_New(program, CAPSULE_NAME, free_capsule);
    if (!capsule)
        pdist_program_free(program);
    return capsule;
}

typedef struct {
    const char *name;
    const char *bytes;
    Py_ssize_t size;
    const char *format;
    const char *objective;
    const char *start;
    const char *infinity;
    const char *encoding;
} read_request_t;

static pdist_program *parse_request(const void *input, pdist_error *error)
{
    const read_request_t *request = input;
    pdist_program *program = NULL;
    pdist_reader *reader = pdist_reader_new(error);
    if (reader)
        reader->speller = python_spell_option;
    if (reader && pdist_reader_set_format(reader, request->format, error) &&
        pdist_reader_set_encoding(reader, request->encoding, error) &&
        pdist_reader_set_objective(reader, request->objective, error) &&
        pdist_reader_set_start(reader, request->start, error) &&
        pdist_reader_set_infinity(reader, request->infinity, error))
        program =
            pdist_reader_parse(reader, request->name, request->bytes, (size_t)request->size, error);
    pdist_reader_free(reader);
    return program;
}

static PyObject *read_file(PyObject *Py_UNUSED(module), PyObject *argument)
{
    const char *path;
    if (!PyArg_Parse(argument, "y", &path))
        return NULL;
    buffer_t bytes = {0};
    pdist_error error;
    PyThreadState *thread_state = PyEval_SaveThread();
    const bool ok = file_read_bytes(&bytes, path, &error);
    PyEval_RestoreThread(thread_state);
    PyObject *content =
        ok ? PyBytes_FromStringAndSize(buffer_get_text(&bytes), (Py_ssize_t)bytes.size)
           : raise_library_error(&error);
    buffer_clear(&bytes);
    return content;
}

static PyObject *read_program(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    read_request_t request = {0};
    if (!PyArg_ParseTuple(arguments, "yy#zzzz|z", &request.name, &request.bytes, &request.size,
                          &request.format, &request.objective, &request.start, &request.infinity,
                          &request.encoding))
        return NULL;
    pdist_error error;
    PyThreadState *thread_state = PyEval_SaveThread();
    pdist_program *program =
        build_with_memory_guard(parse_request, &request, (size_t)request.size, &error);
    PyEval_RestoreThread(thread_state);
    return create_capsule(program, &error);
}

typedef struct {
    const char *name;
    const char *const *entries;
    size_t row_count;
    size_t column_count;
} text_table_t;

static pdist_program *build_from_table(const void *input, pdist_error *error)
{
    const text_table_t *table = input;
    return pdist_program_from_table(table->name, table->entries, table->row_count,
                                    table->column_count, error);
}

static PyObject *create_from_table(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    const char *name;
    PyObject *texts;
    Py_ssize_t column_count;
    if (!PyArg_ParseTuple(arguments, "sO!n", &name, &PyTuple_Type, &texts, &column_count))
        return NULL;
    const Py_ssize_t count = PyTuple_Size(texts);
    const char **entries = PyMem_Calloc((size_t)count, sizeof *entries);
    if (!entries)
        return PyErr_NoMemory();
    bool ok = true;
    for (Py_ssize_t i = 0; ok && i < count; i++)
        ok = PyArg_Parse(PyTuple_GetItem(texts, i), "s", &entries[i]);
    const size_t row_count = column_count > 0 ? (size_t)(count / column_count) : 0;
    const text_table_t table = {name, entries, row_count, (size_t)column_count};
    pdist_error error;
    pdist_program *program =
        ok ? build_with_memory_guard(build_from_table, &table, (size_t)count, &error) : NULL;
    PyMem_Free(entries);
    return ok ? create_capsule(program, &error) : NULL;
}

static PyObject *check_table_size(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    unsigned long long row_count, column_count;
    if (!PyArg_ParseTuple(arguments, "KK", &row_count, &column_count))
        return NULL;
    pdist_error error;
    return !row_count || !column_count ||
                   dictionary_check_size(row_count - 1, column_count - 1, &error)
               ? values_get_none()
               : raise_library_error(&error);
}

/* Parses the str `object` into `value` and points `text` to it, or sets a ValueError. */
static bool parse_number_object(mpq_t value, span_t *text, PyObject *object)
{
    const char *characters;
    if (!PyArg_Parse(object, "s", &characters))
        return false;
    *text = span_trim_space(span_wrap_string(characters));
    const number_status_t status = number_parse(value, *text, 0);
    if (status != NUMBER_OK)
        PyErr_SetString(PyExc_ValueError, number_describe_status(status));
    return status == NUMBER_OK;
}

static PyObject *parse_number(PyObject *Py_UNUSED(module), PyObject *argument)
{
    mpq_t value;
    mpq_init(value);
    span_t text;
    PyObject *number =
        parse_number_object(value, &text, argument) ? values_convert_rational(value) : NULL;
    mpq_clear(value);
    return number;
}

static PyObject *needs_normalization(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    mpq_t value;
    mpq_init(value);
    probability_sum_t sum;
    probability_sum_init(&sum);
    bool ok = true;
    for (Py_ssize_t i = 0; ok && i < PyTuple_Size(arguments); i++) {
        span_t text;
        ok = parse_number_object(value, &text, PyTuple_GetItem(arguments, i));
        if (ok)
            probability_sum_add(&sum, value, text);
    }
    PyObject *result = ok ? PyBool_FromLong(probability_sum_classify(&sum) == SUM_NORMALIZE) : NULL;
    probability_sum_clear(&sum);
    mpq_clear(value);
    return result;
}

static PyObject *describe_program(PyObject *Py_UNUSED(module), PyObject *capsule)
{
    const pdist_program *program = program_unwrap_capsule(capsule);
    if (!program)
        return NULL;
    const dictionary_t *dictionary = program_get_dictionary(program);
    return Py_BuildValue("IIO&NN", pdist_program_rows(program), pdist_program_columns(program),
                         values_convert_string, pdist_program_notes(program),
                         dictionary ? values_convert_variables(dictionary->basis + 1, dictionary->m)
                                    : values_get_none(),
                         dictionary
                             ? values_convert_variables(dictionary->nonbasis + 1, dictionary->n)
                             : values_get_none());
}

static PyObject *convert_entry(const void *dictionary, size_t index)
{
    return values_convert_rational(((const dictionary_t *)dictionary)->entries[index]);
}

static PyObject *get_entries(PyObject *Py_UNUSED(module), PyObject *capsule)
{
    const pdist_program *program = program_unwrap_capsule(capsule);
    if (!program)
        return NULL;
    const dictionary_t *dictionary = program->dictionary;
    return dictionary ? values_build_tuple(convert_entry, dictionary,
                                           (size_t)(dictionary->m + 1) * (dictionary->n + 1))
                      : values_get_none();
}

static PyObject *render_preview(PyObject *Py_UNUSED(module), PyObject *capsule)
{
    const pdist_program *program = program_unwrap_capsule(capsule);
    if (!program)
        return NULL;
    report_t report;
    report_init(&report);
    report.speller = python_spell_option;
    convert_build_preview_report(&report, program);
    PyObject *summary = report_convert_to_summary(&report);
    report_clear(&report);
    return summary;
}

static PyObject *get_variable_name(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    const pdist_program *program;
    PyObject *number;
    uint64_t variable;
    if (!PyArg_ParseTuple(arguments, "O&O", parse_program_argument, &program, &number) ||
        !values_parse_integer(&variable, number, UINT32_MAX, "variable"))
        return NULL;
    return values_convert_string(pdist_program_name(program, (pdist_var)variable));
}

static PyObject *find_variable(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    const pdist_program *program;
    const char *name;
    if (!PyArg_ParseTuple(arguments, "O&s", parse_program_argument, &program, &name))
        return NULL;
    return values_convert_variable(pdist_program_find(program, name));
}

PyMethodDef program_functions[] = {
    {"read_file", read_file, METH_O, NULL},
    {"get_entries", get_entries, METH_O, NULL},
    {"render_preview", render_preview, METH_O, NULL},
    {"parse_program", read_program, METH_VARARGS, NULL},
    {"create_from_table", create_from_table, METH_VARARGS, NULL},
    {"check_table_size", check_table_size, METH_VARARGS, NULL},
    {"parse_number", parse_number, METH_O, NULL},
    {"needs_normalization", needs_normalization, METH_VARARGS, NULL},
    {"describe_program", describe_program, METH_O, NULL},
    {"get_variable_name", get_variable_name, METH_VARARGS, NULL},
    {"find_variable", find_variable, METH_VARARGS, NULL},

    {NULL, NULL, 0, NULL},
};
