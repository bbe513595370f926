/* The Python class Run, which exposes pdist/rule.h as methods. `run_NAME` implements the method
 * NAME. */
#ifndef PYTHON_RUN_H
#define PYTHON_RUN_H

#include "values.h"

extern PyTypeObject run_type;

#endif
