/* The entry point of the `pdist` script that pip installs. It is the extension's only use of
 * src/cli. */
#ifndef PYTHON_CONSOLE_SCRIPT_H
#define PYTHON_CONSOLE_SCRIPT_H

#include "values.h"

extern PyMethodDef console_script_functions[];

#endif
