/* Wraps the Python functions of one command as procedures that the engine can call. The table is
 * the user data of that command's analyses. The GIL guards all of its fields. */
#ifndef PYTHON_PROCEDURES_H
#define PYTHON_PROCEDURES_H

#include "rule_call.h"
#include "tags.h"

enum {
    MAX_PROCEDURES = 512
};

typedef struct {
    PyTypeObject *run_type; /* type of the first argument of each function */
    pdist_budget *budget;   /* if not NULL, the first exception cancels it */
    PyObject *functions[MAX_PROCEDURES];
    size_t count;
    tag_table_t tags;
    rule_call_t *active_calls;   /* most recent first; NULL if no call is active */
    PyObject *generator_monitor; /* see pdist/generators.py; NULL before the first call */
    PyObject *last_new_callee;   /* the last function matched to a recorded one by definition */
    bool is_cancelled;
    PyObject *exception; /* the first exception that a function raised */
    /* the first Abandoned raised in a failed analysis; its traceback locates the failure */
    PyObject *abandoned_exception;
} procedure_table_t;

/* Returns the procedure for `function`; equal functions give the same procedure. Returns NULL with
 * an exception set if `function` is not callable or the table is full. */
pdist_procedure *procedures_register(procedure_table_t *table, PyObject *function);
/* Returns the procedure for `function`, which a rule is about to call in `run`. In a repetition, a
 * new function with the definition of the recorded one counts as that one. Returns NULL with an
 * exception. */
pdist_procedure *procedures_find_callee(procedure_table_t *table, pdist_run *run,
                                        PyObject *function);
/* Cancels the budget and interrupts the running functions, even those that never call the library.
 * May be called from any thread. */
void procedures_cancel(procedure_table_t *table);
/* Re-raises the exception of a function that failed the analysis. Returns false if there is
 * none. */
bool procedures_raise_exception(procedure_table_t *table);
/* Attaches the traceback of `table->abandoned_exception`, if any, to the pending exception. */
void procedures_attach_traceback(const procedure_table_t *table);
void procedures_clear(procedure_table_t *table);

#endif
