/* The extension module pdist._core, which exposes the commands and the rule interface to Python.
 * _core.pyi declares its API. */
#include "console_script.h"
#include "options.h"
#include "program.h"
#include "rule_call.h"
#include "rules.h"
#include "run.h"
#include "task.h"

static PyObject *create_rule_entry(const void *Py_UNUSED(source), size_t index)
{
    return Py_BuildValue("ss", pdist_any_rule_at(index)->name, pdist_any_rule_at(index)->summary);
}

static PyObject *list_rules(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments))
{
    size_t count = 0;
    while (pdist_any_rule_at(count))
        count++;
    return values_build_tuple(create_rule_entry, NULL, count);
}

static PyObject *get_rule_name(PyObject *Py_UNUSED(module), PyObject *body)
{
    const pdist_rule *rule = rules_find_native(body);
    return rule ? values_convert_string(rule->name) : NULL;
}

static PyObject *get_available_memory(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments))
{
    return PyLong_FromSize_t(pdist_available_memory());
}

static PyObject *create_constants(void)
{
    /* clang-format off */
    return Py_BuildValue(
        "{ss sO sI sI s{si si si si si si si si si si}}",
        "VERSION", PDIST_VERSION,
        "Abandoned", abandoned_type,
        "OBJECTIVE", PDIST_OBJECTIVE,
        "CONSTANT", PDIST_CONSTANT,
        "FLAGS",
            "idle_columns", PDIST_RULE_IDLE_COLUMNS,
            "needs_numbers", PDIST_RULE_NEEDS_NUMBERS,
            "any_basis", PDIST_RULE_ANY_BASIS,
            "artificial", PDIST_RULE_ARTIFICIAL,
            "symmetric", PDIST_RULE_SYMMETRIC,
            "jumps", PDIST_RULE_JUMPS,
            "revisits", PDIST_RULE_REVISITS,
            "takes_shadow", PDIST_RULE_TAKES_SHADOW,
            "inner", PDIST_RULE_TAKES_INNER,
            "sample_size", PDIST_RULE_TAKES_SAMPLE_SIZE);
    /* clang-format on */
}

static bool populate_module(PyObject *module)
{
    PyObject *constants = create_constants();
    const bool ok = constants && PyDict_Update(PyModule_GetDict(module), constants) == 0 &&
                    PyModule_AddFunctions(module, program_functions) == 0 &&
                    PyModule_AddFunctions(module, console_script_functions) == 0 &&
                    PyModule_AddType(module, &basis_type) == 0 &&
                    PyModule_AddType(module, &run_type) == 0 &&
                    PyModule_AddType(module, &task_type) == 0;
    Py_XDECREF(constants);
    return ok;
}

static PyMethodDef module_functions[] = {
    {"list_rules", list_rules, METH_NOARGS, NULL},
    {"list_options", options_list, METH_O, NULL},
    {"load_plugin", rules_load_plugin, METH_O, NULL},
    {"get_rule_name", get_rule_name, METH_O, NULL},
    {"get_available_memory", get_available_memory, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef module_definition = {
    .m_base = PyModuleDef_HEAD_INIT,
    .m_name = "pdist._core",
    .m_size = -1,
    .m_methods = module_functions,
};

PyMODINIT_FUNC PyInit__core(void);

PyMODINIT_FUNC PyInit__core(void)
{
    PyObject *module =
        values_init() && rule_call_init() ? PyModule_Create(&module_definition) : NULL;
    if (module && !populate_module(module))
        Py_CLEAR(module);
    return module;
}
