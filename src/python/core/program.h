/* Programs, which Python references through capsules. */
#ifndef PYTHON_PROGRAM_H
#define PYTHON_PROGRAM_H

#include "values.h"

/* Returns the program in `capsule`, or NULL with an exception set if it is not a program
 * capsule. */
pdist_program *program_unwrap_capsule(PyObject *capsule);

extern PyMethodDef program_functions[];

#endif
