/* One call of a Python function by the engine, and the conversion of its values.
 *
 * Python may retain any object indefinitely and pass it to any thread, but a `pdist_run` is valid
 * for one call only. Each use of a Run or Basis object is therefore validated, and sets are
 * frozensets that reference no library memory. */
#ifndef PYTHON_RULE_CALL_H
#define PYTHON_RULE_CALL_H

#include "values.h"

typedef enum {
    RULE_CALL_RUNNING,
    RULE_CALL_WAITING, /* blocked in a nested call */
    RULE_CALL_FINISHED
} rule_call_state_t;

/* The Python object Run. */
typedef struct rule_call {
    PyObject base;
    pdist_run *run;
    rule_call_state_t state;
    unsigned long thread_id;
    struct rule_call *previous; /* the next older active call */
} rule_call_t;

/* The exception raised in a replay that the engine has abandoned, so that a Python rule never sees
 * the placeholder results that a C rule receives. It derives from BaseException, so `except
 * Exception` does not catch it. */
extern PyObject *abandoned_type;
extern PyTypeObject basis_type;

bool rule_call_init(void);
/* Returns whether `self` is running on the current thread. Raises RuleError otherwise. */
bool rule_call_check_usable(const rule_call_t *self);

PyObject *rule_call_wrap_basis(rule_call_t *owner, pdist_basis d);
PyObject *rule_call_convert_set(pdist_set set);

bool rule_call_parse_basis(pdist_basis *d, const rule_call_t *self, PyObject *object);
bool rule_call_parse_variable(pdist_var *variable, const rule_call_t *self, PyObject *object);
/* Parses a variable, `PDIST_OBJECTIVE` or `PDIST_CONSTANT`. Returns false with an exception set on
 * failure. */
bool rule_call_parse_row_or_column(pdist_var *variable, const rule_call_t *self, PyObject *object);
/* Parses an iterable of distinct variables. Returns false with an exception set on failure. */
bool rule_call_parse_set(pdist_set *set, const rule_call_t *self, PyObject *object);

#endif
