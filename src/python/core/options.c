#include "options.h"

#include "commands/command_table.h"
#include "commands/options/options.h"
#include "commands/options/setters.h"
#include "spelling.h"

/* Sets `integer` to the attribute `name` of `number`. */
static bool convert_integer_attribute(mpz_t integer, PyObject *number, const char *name)
{
    PyObject *attribute = PyObject_GetAttrString(number, name),
             *digits = attribute ? PyNumber_ToBase(attribute, 16) : NULL;
    const char *text = digits ? PyUnicode_AsUTF8(digits) : NULL;
    if (text)
        mpz_set_str(integer, text, 0);
    Py_XDECREF(digits);
    Py_XDECREF(attribute);
    return text != NULL;
}

static bool convert_rational(mpq_t rational, PyObject *number)
{
    return convert_integer_attribute(mpq_numref(rational), number, "numerator") &&
           convert_integer_attribute(mpq_denref(rational), number, "denominator");
}

mpq_t *options_convert_rationals(invocation_t *invocation, PyObject *numbers)
{
    const Py_ssize_t length = PyTuple_Size(numbers);
    mpq_t *rationals = length < 0 ? NULL : option_allocate_rationals(invocation, (size_t)length);
    if (!rationals && length >= 0)
        raise_library_error(&invocation->error);
    for (Py_ssize_t i = 0; rationals && i < length; i++)
        if (!convert_rational(rationals[i], PyTuple_GetItem(numbers, i)))
            return NULL;
    return rationals;
}

static bool convert_number(invocation_t *invocation, option_id_t id, PyObject *object)
{
    mpq_t number;
    mpq_init(number);
    const bool ok = convert_rational(number, object) && option_set_number(invocation, id, number);
    mpq_clear(number);
    return ok;
}

static bool convert_sizes(invocation_t *invocation, option_value_t *value, PyObject *tuple)
{
    value->sizes = invocation_allocate(invocation, value->length * sizeof *value->sizes);
    for (size_t i = 0; value->sizes && i < value->length; i++) {
        size_range_t *size = &value->sizes[i];
        PyObject *item = PyTuple_GetItem(tuple, (Py_ssize_t)i);
        if (!PyArg_ParseTuple(item, "(III)|(III)", &size->rows.first, &size->rows.last,
                              &size->rows.step, &size->columns.first, &size->columns.last,
                              &size->columns.step))
            return false;
        size->has_columns = PyTuple_Size(item) == 2;
    }
    return value->sizes != NULL;
}

static bool convert_names(invocation_t *invocation, option_value_t *value, PyObject *tuple)
{
    value->names =
        (const char **)invocation_allocate(invocation, (value->length + 1) * sizeof *value->names);
    for (size_t i = 0; value->names && i < value->length; i++) {
        const char *name;
        if (!PyArg_Parse(PyTuple_GetItem(tuple, (Py_ssize_t)i), "s", &name))
            return false;
        value->names[i] = report_copy_string(&invocation->report.root, name);
    }
    return value->names != NULL;
}

/* Sets option `id` from the pair (text, value). On failure, either an exception or
 * `invocation->error` is set. */
static bool convert_option(invocation_t *invocation, option_id_t id, PyObject *pair)
{
    option_value_t *value = &invocation->values[id];
    const char *text;
    PyObject *object;
    if (!PyArg_ParseTuple(pair, "yO", &text, &object))
        return false;
    value->text = report_copy_string(&invocation->report.root, text);
    if (object == Py_None)
        return option_reject_value(invocation, id);
    if (PyUnicode_Check(object))
        return option_parse_text(invocation, id, value->text);
    if (!PyTuple_Check(object))
        return convert_number(invocation, id, object);
    value->length = (size_t)PyTuple_Size(object);
    if (OPTIONS[id].type == VALUE_RATIONALS)
        return (value->rationals = options_convert_rationals(invocation, object)) != NULL;
    return (OPTIONS[id].type == VALUE_SIZES ? convert_sizes : convert_names)(invocation, value,
                                                                             object);
}

bool options_convert_dict(invocation_t *invocation, PyObject *options)
{
    PyObject *key, *pair;
    for (Py_ssize_t position = 0; PyDict_Next(options, &position, &key, &pair);) {
        uint64_t id;
        if (!values_parse_integer(&id, key, OPTION_ID_COUNT - 1, "option index") ||
            !convert_option(invocation, (option_id_t)id, pair))
            return PyErr_Occurred() ? false : raise_library_error(&invocation->error) != NULL;
    }
    return true;
}

static PyObject *describe_option(const void *command, size_t id)
{
    static const char *const type_names[] = {
        [VALUE_FLAG] = "flag",    [VALUE_TEXT] = "text",           [VALUE_INTEGER] = "number",
        [VALUE_BYTES] = "number", [VALUE_MILLISECONDS] = "number", [VALUE_RATIONALS] = "rationals",
        [VALUE_SIZES] = "sizes",  [VALUE_VARIABLES] = "variables", [VALUE_PIVOTS] = "pivots"};
    if (OPTIONS[id].is_command_line_only || (command && !(command_get_options(command) >> id & 1)))
        return values_get_none();
    return Py_BuildValue("ssN", python_get_keyword(OPTIONS[id].name).text,
                         type_names[OPTIONS[id].type],
                         PyBool_FromLong((long)(INPUT_OPTIONS >> id & 1)));
}

PyObject *options_list(PyObject *Py_UNUSED(module), PyObject *argument)
{
    const char *name;
    if (!PyArg_Parse(argument, "z", &name))
        return NULL;
    const command_t *command = name ? command_find(name) : NULL;
    return name && !command ? PyErr_Format(PyExc_ValueError, "unknown command '%s'", name)
                            : values_build_tuple(describe_option, command, OPTION_ID_COUNT);
}
