#include "procedures.h"

#include "engine/rule/determinism.h"
#include "recursion.h"

typedef struct {
    procedure_table_t *table;
    PyObject *function;
    pdist_run *run;
    pdist_basis d; /* the argument before the call, the result after it */
    pdist_set fixed;
    bool checks_generators; /* after the function returns */
} pending_call_t;

static bool parse_result(pending_call_t *call, const rule_call_t *self, PyObject *result)
{
    if (Py_TYPE(result) == &basis_type)
        return rule_call_parse_basis(&call->d, self, result);
    raise_rule_error("%R returned %R: expected its final basis", call->function, result);
    return false;
}

static bool call_function(pending_call_t *call, rule_call_t *self)
{
    PyObject *d = rule_call_wrap_basis(self, call->d);
    PyObject *fixed = d ? rule_call_convert_set(call->fixed) : NULL;
    PyObject *result =
        fixed ? PyObject_CallFunctionObjArgs(call->function, self, d, fixed, NULL) : NULL;
    self->state = RULE_CALL_FINISHED;
    const bool ok = result && parse_result(call, self, result);
    Py_XDECREF(result);
    Py_XDECREF(fixed);
    Py_XDECREF(d);
    return ok;
}

static void store_if_unset(PyObject **slot, PyObject *object)
{
    if (*slot)
        Py_DECREF(object);
    else
        *slot = object;
}

static void handle_exception(procedure_table_t *table, pdist_run *run)
{
    const bool is_expected =
        PyErr_ExceptionMatches(abandoned_type) && (table->is_cancelled || pdist_is_abandoned(run));
    if (!is_expected) {
        PyObject *exception = exception_fetch();
        run_report_error(run, "raised %s", Py_TYPE(exception)->tp_name);
        store_if_unset(&table->exception, exception);
        if (table->budget)
            procedures_cancel(table);
    } else if (pdist_has_failed(run)) {
        store_if_unset(&table->abandoned_exception, exception_fetch());
    } else {
        PyErr_Clear();
    }
}

/* Creates the monitor unless the table has one. Returns false with an exception. */
static bool start_generator_monitor(procedure_table_t *table)
{
    if (table->generator_monitor)
        return true;
    PyObject *module = PyImport_ImportModule("pdist.generators");
    PyObject *monitor = module ? PyObject_CallMethod(module, "GeneratorMonitor", NULL) : NULL;
    Py_XDECREF(module);
    if (monitor) /* another thread may have set it during the import */
        store_if_unset(&table->generator_monitor, monitor);
    return monitor != NULL;
}

/* Fails `run` if a rule has used a global random generator. Returns false with an exception. */
static bool check_generators(const procedure_table_t *table, pdist_run *run)
{
    PyObject *name = PyObject_CallMethod(table->generator_monitor, "find_used_generator", NULL);
    if (!name)
        return false;
    if (name != Py_None)
        run_report_error(
            run,
            "is nondeterministic: it uses the global generator of %s; make random choices "
            "with run.choose",
            PyUnicode_AsUTF8(name));
    Py_DECREF(name);
    return true;
}

static void execute_call(void *argument)
{
    pending_call_t *call = argument;
    procedure_table_t *table = call->table;
    rule_call_t *self = PyObject_New(rule_call_t, table->run_type);
    if (!self) {
        handle_exception(table, call->run);
        return;
    }
    self->run = call->run;
    self->state = RULE_CALL_RUNNING;
    self->thread_id = PyThread_get_thread_ident();
    self->previous = table->active_calls;
    table->active_calls = self;
    const bool ok =
        table->is_cancelled || (start_generator_monitor(table) && call_function(call, self));
    rule_call_t **link = &table->active_calls;
    while (*link != self)
        link = &(*link)->previous;
    *link = self->previous;
    if (!ok)
        handle_exception(table, call->run);
    if (call->checks_generators && table->generator_monitor && !table->is_cancelled &&
        !pdist_has_failed(call->run) && !check_generators(table, call->run))
        handle_exception(table, call->run);
    Py_DECREF(self);
}

static pdist_basis invoke_procedure(size_t index, pdist_run *run, pdist_basis d, pdist_set fixed)
{
    enum {
        STEPS_PER_CALL = 256 /* the cost of a Python call, in engine steps */
    };
    static _Thread_local size_t depth;
    context_poll(run->context, STEPS_PER_CALL);
    const PyGILState_STATE gil_state = PyGILState_Ensure();
    procedure_table_t *table = pdist_context(run);
    pending_call_t call = {table, table->functions[index],
                           run,   d,
                           fixed, depth == 0 && !determinism_is_repeating(run)};
    recursion_call_with_reset_depth(execute_call, &call, depth++);
    depth--;
    if (table->is_cancelled) {
        pdist_fail(run, "was stopped");
        /* clears an undelivered exception */
        PyThreadState_SetAsyncExc(PyThread_get_thread_ident(), NULL);
    }
    PyGILState_Release(gil_state);
    return call.d;
}

/* The engine identifies a procedure by its address, so each slot of the table needs its own C
 * function. */
/* clang-format off */
#define REPEAT_8(X, a) X(a##0) X(a##1) X(a##2) X(a##3) X(a##4) X(a##5) X(a##6) X(a##7)
#define REPEAT_64(X, a) \
    REPEAT_8(X, a##0) REPEAT_8(X, a##1) REPEAT_8(X, a##2) REPEAT_8(X, a##3) \
    REPEAT_8(X, a##4) REPEAT_8(X, a##5) REPEAT_8(X, a##6) REPEAT_8(X, a##7)
#define FOR_EACH_SLOT(X) \
    REPEAT_64(X, 00) REPEAT_64(X, 01) REPEAT_64(X, 02) REPEAT_64(X, 03) \
    REPEAT_64(X, 04) REPEAT_64(X, 05) REPEAT_64(X, 06) REPEAT_64(X, 07)
/* clang-format on */
#define DEFINE_TRAMPOLINE(octal)                                                                   \
    static pdist_basis entry_##octal(pdist_run *run, pdist_basis d, pdist_set fixed)               \
    {                                                                                              \
        return invoke_procedure(octal, run, d, fixed);                                             \
    }
#define LIST_TRAMPOLINE(octal) entry_##octal,

FOR_EACH_SLOT(DEFINE_TRAMPOLINE)

static pdist_procedure *const TRAMPOLINES[] = {FOR_EACH_SLOT(LIST_TRAMPOLINE)};
_Static_assert(COUNT_OF(TRAMPOLINES) == MAX_PROCEDURES, "one trampoline per slot");

pdist_procedure *procedures_register(procedure_table_t *table, PyObject *function)
{
    for (size_t i = 0; i < table->count; i++) {
        const int is_same = PyObject_RichCompareBool(table->functions[i], function, Py_EQ);
        if (is_same)
            return is_same > 0 ? TRAMPOLINES[i] : NULL;
    }
    if (!PyCallable_Check(function)) {
        PyErr_Format(PyExc_TypeError, "invalid procedure %R: expected a function (run, d, fixed)",
                     function);
        return NULL;
    }
    if (table->count == MAX_PROCEDURES) {
        raise_rule_error(
            "too many procedures: the maximum is %d; define them once, outside the rule",
            MAX_PROCEDURES);
        return NULL;
    }
    Py_INCREF(function);
    table->functions[table->count] = function;
    return TRAMPOLINES[table->count++];
}

/* Returns whether `a` and `b` may come from the same expression, such as a closure or a partial
 * application that a rule creates in each call. */
static bool have_same_definition(PyObject *a, PyObject *b)
{
    if (Py_TYPE(a) != Py_TYPE(b))
        return false;
    if (PyMethod_Check(a))
        return have_same_definition(PyMethod_Function(a), PyMethod_Function(b));
    return !PyFunction_Check(a) || PyFunction_GetCode(a) == PyFunction_GetCode(b);
}

pdist_procedure *procedures_find_callee(procedure_table_t *table, pdist_run *run,
                                        PyObject *function)
{
    if (!determinism_is_repeating(run))
        return procedures_register(table, function);
    pdist_procedure *expected = determinism_get_expected_procedure(run);
    bool is_expected = false;
    for (size_t i = 0; i < table->count; i++) {
        const int is_known = PyObject_RichCompareBool(table->functions[i], function, Py_EQ);
        if (is_known)
            return is_known > 0 ? TRAMPOLINES[i] : NULL;
        is_expected |=
            TRAMPOLINES[i] == expected && have_same_definition(table->functions[i], function);
    }
    /* An object that is passed twice was not created by the call, so it is another procedure. */
    if (!is_expected || function == table->last_new_callee)
        return procedures_register(table, function);
    Py_INCREF(function);
    Py_XSETREF(table->last_new_callee, function);
    return expected;
}

void procedures_cancel(procedure_table_t *table)
{
    table->is_cancelled = true;
    pdist_budget_cancel(table->budget);
    for (const rule_call_t *active_call = table->active_calls; active_call;
         active_call = active_call->previous)
        if (active_call->state == RULE_CALL_RUNNING)
            PyThreadState_SetAsyncExc(active_call->thread_id, abandoned_type);
}

bool procedures_raise_exception(procedure_table_t *table)
{
    PyObject *exception = table->exception;
    table->exception = NULL;
    exception_restore(exception);
    return exception != NULL;
}

void procedures_attach_traceback(const procedure_table_t *table)
{
    PyObject *traceback =
        table->abandoned_exception ? PyException_GetTraceback(table->abandoned_exception) : NULL;
    if (!traceback)
        return;
    PyObject *exception = exception_fetch();
    PyException_SetTraceback(exception, traceback);
    Py_DECREF(traceback);
    exception_restore(exception);
}

void procedures_clear(procedure_table_t *table)
{
    while (table->count > 0)
        Py_DECREF(table->functions[--table->count]);
    tags_clear(&table->tags);
    Py_CLEAR(table->generator_monitor);
    Py_CLEAR(table->last_new_callee);
    Py_CLEAR(table->exception);
    Py_CLEAR(table->abandoned_exception);
}
