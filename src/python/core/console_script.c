#include "console_script.h"

#include "cli/process.h"
#include "rules.h"

/* run_cli is called at most once per process. */
static rule_store_t store;
static PyObject *describe_script;

static bool load_script(rule_config_t *config, const char *text, void *invocation,
                        pdist_error *error)
{
    const PyGILState_STATE gil_state = PyGILState_Ensure();
    rules_init(&store, invocation);
    const char *label;
    PyObject *description = PyObject_CallFunction(describe_script, "y", text);
    const bool ok = description && rules_parse_config(config, &label, &store, description);
    Py_XDECREF(description);
    if (!ok) {
        PyObject *exception = exception_fetch(), *reason = PyObject_Str(exception);
        const char *message = reason ? PyUnicode_AsUTF8(reason) : NULL;
        error_set(error, PDIST_ERROR_INPUT, "%s", message ? message : "cannot load the rule");
        PyErr_Clear();
        Py_XDECREF(reason);
        Py_DECREF(exception);
    }
    PyGILState_Release(gil_state);
    return ok;
}

static PyObject *run_cli(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *argument_tuple;
    if (!PyArg_ParseTuple(arguments, "O!O", &PyTuple_Type, &argument_tuple, &describe_script))
        return NULL;
    const int count = (int)PyTuple_Size(argument_tuple);
    char **argv = (char **)PyMem_Calloc((size_t)count + 1, sizeof *argv);
    if (!argv)
        return PyErr_NoMemory();
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = PyArg_Parse(PyTuple_GetItem(argument_tuple, i), "y", &argv[i]);
    rules_export_interface();
    PyThreadState *state = PyEval_SaveThread();
    const int status = ok ? process_run(count, argv, load_script) : 0;
    PyEval_RestoreThread(state);
    PyMem_Free((void *)argv);
    return ok && !procedures_raise_exception(&store.procedures) ? PyLong_FromLong(status) : NULL;
}

PyMethodDef console_script_functions[] = {
    {"run_cli", run_cli, METH_VARARGS, NULL},

    {NULL, NULL, 0, NULL},
};
