/* Converts Python objects to typed option values. _core.pyi describes the objects. */
#ifndef PYTHON_OPTIONS_H
#define PYTHON_OPTIONS_H

#include "values.h"

#include "commands/invocation.h"

/* Sets the options of `invocation` from the dict `options`. Returns false with an exception set on
 * failure. */
bool options_convert_dict(invocation_t *invocation, PyObject *options);
/* Converts the tuple `numbers` to an array that `invocation->report` owns. Returns NULL with an
 * exception set on failure. */
mpq_t *options_convert_rationals(invocation_t *invocation, PyObject *numbers);
/* _core.list_options: describes the options of the command named `argument` that have a keyword,
 * or those of all commands for None. */
PyObject *options_list(PyObject *module, PyObject *argument);

#endif
