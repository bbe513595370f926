#include "rules.h"

#include "commands/plugin.h"
#include "options.h"
#include "run.h"

#include <dlfcn.h>

void rules_init(rule_store_t *self, invocation_t *invocation)
{
    self->invocation = invocation;
    self->procedures.run_type = &run_type;
}

void rules_export_interface(void)
{
    Dl_info library_info;
    if (dladdr(&run_type, &library_info))
        dlopen(library_info.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_GLOBAL);
}

static const char PLUGIN_CAPSULE_NAME[] = "pdist.plugin";

PyObject *rules_load_plugin(PyObject *Py_UNUSED(module), PyObject *argument)
{
    const char *path;
    pdist_error error;
    if (!PyArg_Parse(argument, "y", &path))
        return NULL;
    rules_export_interface();
    const pdist_rule *rule = plugin_load_rule(path, &error);
    return rule ? PyCapsule_New((void *)rule, PLUGIN_CAPSULE_NAME, NULL)
                : raise_library_error(&error);
}

const pdist_rule *rules_find_native(PyObject *body)
{
    const char *name;
    pdist_error error;
    if (PyCapsule_CheckExact(body))
        return PyCapsule_GetPointer(body, PLUGIN_CAPSULE_NAME);
    if (!PyArg_Parse(body, "s", &name))
        return NULL;
    const pdist_rule *rule = rule_resolve_name(span_wrap_string(name), &(rule_scope_t){0}, &error);
    if (!rule)
        raise_library_error(&error);
    return rule;
}

/* Returns the stored rule equal to `script`, adding it if it is new, so that equal descriptions
 * give one rule. Returns NULL if the store is full. */
static const pdist_rule *intern_script(rule_store_t *self, script_rule_t script)
{
    script_rule_t *stored = self->scripts;
    for (; stored < self->scripts + self->script_count; stored++)
        if (stored->rule.body == script.rule.body && stored->rule.flags == script.rule.flags &&
            strcmp(stored->rule.name, script.rule.name) == 0)
            return &stored->rule;
    if (self->script_count == COUNT_OF(self->scripts)) {
        error_set(&self->invocation->error, PDIST_ERROR_INPUT, "too many rules");
        return NULL;
    }
    script.rule.name = report_copy_string(&self->invocation->report.root, script.rule.name);
    script.path = report_copy_string(&self->invocation->report.root, script.path);
    self->scripts[self->script_count++] = script;
    return &stored->rule;
}

static const pdist_rule *find_rule(rule_store_t *self, PyObject *body, bool is_for_files)
{
    pdist_error *error = &self->invocation->error;
    script_rule_t script = {{PDIST_RULE_VERSION, .summary = SCRIPT_SUMMARY},
                            .user_data = &self->procedures};
    PyObject *function;
    if (!PyTuple_Check(body))
        return rules_find_native(body);
    const bool ok = PyArg_ParseTuple(body, "sIOy", &script.rule.name, &script.rule.flags, &function,
                                     &script.path) &&
                    (script.rule.body = procedures_register(&self->procedures, function)) &&
                    (!is_for_files || plugin_validate_rule(&script.rule, script.path, error));
    const pdist_rule *rule = ok ? intern_script(self, script) : NULL;
    if (!rule && !PyErr_Occurred())
        raise_library_error(error);
    return rule;
}

bool rules_parse_config(rule_config_t *config, const char **label, rule_store_t *self,
                        PyObject *description)
{
    PyObject *body, *inner, *shadow;
    int is_dual;
    *config = (rule_config_t){0};
    if (!PyArg_ParseTuple(description, "zOOpIO", label, &body, &inner, &is_dual,
                          &config->sample_size, &shadow) ||
        !(config->rule = find_rule(self, body, !*label)) ||
        (inner != Py_None && !(config->inner = find_rule(self, inner, !*label))))
        return false;
    *label = report_copy_string(&self->invocation->report.root, *label);
    config->is_dual = is_dual;
    if (shadow == Py_None)
        return true;
    config->shadow = options_convert_rationals(self->invocation, shadow);
    config->shadow_size = config->shadow ? (size_t)PyTuple_Size(shadow) : 0;
    return config->shadow != NULL;
}
