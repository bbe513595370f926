/* Converts Python's rule descriptions to the rule configurations of a command. */
#ifndef PYTHON_RULES_H
#define PYTHON_RULES_H

#include "procedures.h"

#include "commands/invocation.h"

/* The rules of one command. The struct must not be moved. */
typedef struct {
    invocation_t *invocation; /* its report owns the strings of the rules */
    procedure_table_t procedures;
    script_rule_t scripts[2 * MAX_RULES];
    size_t script_count;
} rule_store_t;

void rules_init(rule_store_t *self, invocation_t *invocation);
/* Makes the extension's symbols global. Python loads it with local visibility, but a compiled rule
 * must resolve the rule API from it. */
void rules_export_interface(void);
/* _core.load_plugin: returns a capsule with the rule of the shared object at the path `argument`.
 */
PyObject *rules_load_plugin(PyObject *module, PyObject *argument);
/* `body` is a built-in name or a capsule from rules_load_plugin. Returns NULL with an exception. */
const pdist_rule *rules_find_native(PyObject *body);
/* Parses `description`, whose fields _core.pyi lists, into `config` and `label`. Returns false with
 * an exception set on failure. */
bool rules_parse_config(rule_config_t *config, const char **label, rule_store_t *self,
                        PyObject *description);

#endif
