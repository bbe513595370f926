#include "values.h"

#include <stdarg.h>

static PyObject *rational_module;
static PyObject *errors_module;
static PyObject *pivots_module;

bool values_init(void)
{
    rational_module = PyImport_ImportModule("pdist.rational");
    errors_module = rational_module ? PyImport_ImportModule("pdist.errors") : NULL;
    pivots_module = errors_module ? PyImport_ImportModule("pdist.pivots") : NULL;
    return pivots_module != NULL;
}

PyObject *values_call_python(const char *name, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    PyObject *tuple = Py_VaBuildValue(format, arguments);
    va_end(arguments);
    PyObject *function = tuple ? PyObject_GetAttrString(pivots_module, name) : NULL;
    PyObject *value = function ? PyObject_CallObject(function, tuple) : NULL;
    Py_XDECREF(function);
    Py_XDECREF(tuple);
    return value;
}

PyObject *values_get_none(void)
{
    Py_RETURN_NONE;
}

/* Converts a large `value` through base 16, because Python limits the length of decimal strings. */
static PyObject *convert_integer(mpz_srcptr value)
{
    if (mpz_fits_slong_p(value))
        return PyLong_FromLong(mpz_get_si(value));
    char *digits = PyMem_Malloc(mpz_sizeinbase(value, 16) + 2);
    if (!digits)
        return PyErr_NoMemory();
    PyObject *integer = PyLong_FromString(mpz_get_str(digits, 16, value), NULL, 16);
    PyMem_Free(digits);
    return integer;
}

PyObject *values_convert_rational(mpq_srcptr value)
{
    if (!value)
        return values_get_none();
    return PyObject_CallMethod(rational_module, "Rational", "O&O&", convert_integer,
                               mpq_numref(value), convert_integer, mpq_denref(value));
}

/* Invalid UTF-8 is replaced, because a message may be truncated within a character. */
PyObject *values_convert_string(const char *text)
{
    return text ? PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace")
                : values_get_none();
}

PyObject *values_convert_variable(pdist_var variable)
{
    return variable == PDIST_NO_VAR ? values_get_none() : PyLong_FromUnsignedLong(variable);
}

PyObject *values_build_tuple(item_factory_t *create_item, const void *source, size_t count)
{
    PyObject *tuple = PyTuple_New((Py_ssize_t)count);
    for (size_t i = 0; tuple && i < count; i++) {
        PyObject *item = create_item(source, i);
        if (!item || PyTuple_SetItem(tuple, (Py_ssize_t)i, item) < 0) {
            Py_DECREF(tuple);
            return NULL;
        }
    }
    return tuple;
}

static PyObject *convert_variable_at(const void *variables, size_t index)
{
    return values_convert_variable(((const pdist_var *)variables)[index]);
}

PyObject *values_convert_variables(const pdist_var *variables, size_t count)
{
    return values_build_tuple(convert_variable_at, variables, count);
}

/* Enum names come from switch statements, so that the compiler reports a missing case. */
const char *values_get_status_name(pdist_status status)
{
    switch (status) {
    case PDIST_OPTIMAL:
        return "optimal";
    case PDIST_UNBOUNDED:
        return "unbounded";
    case PDIST_INFEASIBLE:
        return "infeasible";
    case PDIST_DUAL_INFEASIBLE:
        return "dual-infeasible";
    case PDIST_UNDECIDED:
        break;
    }
    return "undecided";
}

bool values_parse_integer(uint64_t *value, PyObject *object, uint64_t max_value,
                          const char *description)
{
    if (!PyIndex_Check(object)) {
        PyErr_Format(PyExc_TypeError, "invalid %s %R: expected an integer", description, object);
        return false;
    }
    PyObject *integer = PyNumber_Index(object);
    if (!integer)
        return false;
    *value = PyLong_AsUnsignedLongLong(integer);
    Py_DECREF(integer);
    if (!PyErr_Occurred() && *value <= max_value)
        return true;
    PyErr_Clear();
    PyErr_Format(PyExc_ValueError, "invalid %s %R: expected 0 to %llu", description, object,
                 (unsigned long long)max_value);
    return false;
}

static const char *get_exception_class_name(pdist_error_kind kind)
{
    switch (kind) {
    case PDIST_ERROR_INPUT:
        return "InputError";
    case PDIST_ERROR_RULE:
        return "RuleError";
    case PDIST_ERROR_LIMIT:
        return "LimitError";
    case PDIST_ERROR_INTERNAL:
        return "InternalError";
    case PDIST_ERROR_INFINITE:
    case PDIST_ERROR_INFEASIBLE:
    case PDIST_OK:
        break;
    }
    return "Error";
}

static const char *get_cause_name(pdist_cause cause)
{
    switch (cause) {
    case PDIST_CAUSE_TIME_LIMIT:
        return "time-limit";
    case PDIST_CAUSE_MEMORY_LIMIT:
        return "memory-limit";
    case PDIST_CAUSE_OUT_OF_MEMORY:
        return "out-of-memory";
    case PDIST_CAUSE_CANCELLED:
        return "cancelled";
    case PDIST_CAUSE_UNREADABLE:
        return "unreadable";
    case PDIST_CAUSE_NOT_A_NUMBER:
        return "not-a-number";
    case PDIST_CAUSE_UNKNOWN_NAME:
        return "unknown-name";
    case PDIST_CAUSE_DEGENERATE:
        return "degenerate";
    case PDIST_CAUSE_OTHER:
        break;
    }
    return NULL;
}

static PyObject *convert_error_location(const pdist_error *error)
{
    pdist_place location;
    if (!pdist_error_place(&location, error))
        return values_get_none();
    PyObject *file =
        PyUnicode_DecodeFSDefaultAndSize(location.file, (Py_ssize_t)location.file_size);
    return file ? PyObject_CallMethod(errors_module, "Place", "NII", file, location.line,
                                      location.column)
                : NULL;
}

PyObject *raise_library_error(const pdist_error *error)
{
    return exception_restore(PyObject_CallMethod(
        errors_module, get_exception_class_name(error->kind), "O&zO&", values_convert_string,
        pdist_error_reason(error), get_cause_name(pdist_error_cause(error)), convert_error_location,
        error));
}

static PyObject *raise_formatted_error(const char *class_name, const char *format,
                                       va_list arguments)
{
    PyObject *reason = PyUnicode_FromFormatV(format, arguments);
    return reason ? exception_restore(PyObject_CallMethod(errors_module, class_name, "N", reason))
                  : NULL;
}

PyObject *raise_rule_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    raise_formatted_error("RuleError", format, arguments);
    va_end(arguments);
    return NULL;
}

PyObject *raise_input_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    raise_formatted_error("InputError", format, arguments);
    va_end(arguments);
    return NULL;
}

PyObject *exception_fetch(void)
{
    PyObject *type, *exception, *traceback;
    PyErr_Fetch(&type, &exception, &traceback);
    PyErr_NormalizeException(&type, &exception, &traceback);
    if (traceback)
        PyException_SetTraceback(exception, traceback);
    Py_XDECREF(type);
    Py_XDECREF(traceback);
    return exception;
}

PyObject *exception_restore(PyObject *exception)
{
    if (exception)
        PyErr_Restore(PyObject_Type(exception), exception, PyException_GetTraceback(exception));
    return NULL;
}
