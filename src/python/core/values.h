/* Converts the library's values and errors to Python objects.
 *
 * Throughout the extension, a function that returns an object returns a new reference, or NULL with
 * an exception set. Those with one parameter can be "O&" converters of `Py_BuildValue`. */
#ifndef PYTHON_VALUES_H
#define PYTHON_VALUES_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <pdist/binding.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
/* Initializes the first field of a static type. Python's own macro contains a trailing comma, which
 * breaks clang-format. */
#define TYPE_OBJECT_HEADER .ob_base = {PyObject_HEAD_INIT(NULL) 0}

bool values_init(void);

/* Calls the function `name` of pdist.pivots. `format` is a `Py_BuildValue` format for the argument
 * tuple. */
PyObject *values_call_python(const char *name, const char *format, ...);

PyObject *values_get_none(void);
/* Returns `value` as a Fraction, or None if `value` is NULL. */
PyObject *values_convert_rational(mpq_srcptr value);
/* Returns `text` as a str, or None if `text` is NULL. */
PyObject *values_convert_string(const char *text);
/* Returns `variable` as an int, or None for `PDIST_NO_VAR`. */
PyObject *values_convert_variable(pdist_var variable);
PyObject *values_convert_variables(const pdist_var *variables, size_t count);

const char *values_get_status_name(pdist_status status);

typedef PyObject *item_factory_t(const void *source, size_t index);
PyObject *values_build_tuple(item_factory_t *create_item, const void *source, size_t count);

/* Parses any integer type, including NumPy's and Sage's, in the range 0 to `max_value`. Otherwise
 * returns false and raises an error whose message names `description`. */
bool values_parse_integer(uint64_t *value, PyObject *object, uint64_t max_value,
                          const char *description);

/* Raises the exception of pdist.errors that corresponds to `error`. Returns NULL. */
PyObject *raise_library_error(const pdist_error *error);
/* Raises RuleError and returns NULL. `format` is a `PyUnicode_FromFormat` format. */
PyObject *raise_rule_error(const char *format, ...);
/* Raises InputError and returns NULL. `format` is a `PyUnicode_FromFormat` format. */
PyObject *raise_input_error(const char *format, ...);
/* Clears the pending exception and returns it, with its traceback attached. */
PyObject *exception_fetch(void);
/* Makes `exception` the pending exception, unless it is NULL, and steals its reference. Returns
 * NULL. */
PyObject *exception_restore(PyObject *exception);

#endif
