#include "run.h"

#include "procedures.h"

#include <stdarg.h>

static pdist_run *get_run(PyObject *self)
{
    return ((rule_call_t *)self)->run;
}

static procedure_table_t *get_procedure_table(PyObject *self)
{
    return pdist_context(get_run(self));
}

/* Returns true if the rule may continue. Otherwise raises Abandoned and returns false. */
static bool check_not_abandoned(PyObject *self)
{
    if (get_procedure_table(self)->is_cancelled)
        pdist_fail(get_run(self), "was stopped");
    if (!pdist_is_abandoned(get_run(self)))
        return true;
    PyErr_SetNone(abandoned_type);
    return false;
}

static bool check_usable(PyObject *self)
{
    return rule_call_check_usable((rule_call_t *)self) && check_not_abandoned(self);
}

static bool parse_argument(void *target, char kind, const rule_call_t *self, PyObject *object)
{
    switch (kind) {
    case 'b':
        return rule_call_parse_basis(target, self, object);
    case 's':
        return rule_call_parse_set(target, self, object);
    case 'v':
        return rule_call_parse_variable(target, self, object);
    case 'x':
        return rule_call_parse_row_or_column(target, self, object);
    default:
        *(PyObject **)target = object;
        return true;
    }
}

/* Validates `self` and parses `arguments`. `format` has one letter per argument: b (basis), s
 * (set), v (variable), x (row or column) or o (any object). The last `optional_count` arguments may
 * be omitted. Returns false with an exception set on failure. */
static bool parse_arguments(PyObject *self, PyObject *arguments, const char *format,
                            Py_ssize_t optional_count, ...)
{
    if (!check_usable(self))
        return false;
    const Py_ssize_t argument_count = PyTuple_Size(arguments),
                     max_count = (Py_ssize_t)strlen(format);
    if (argument_count < max_count - optional_count || argument_count > max_count) {
        PyErr_Format(PyExc_TypeError, "expected %zd argument%s, got %zd", max_count,
                     max_count == 1 ? "" : "s", argument_count);
        return false;
    }
    va_list targets;
    va_start(targets, optional_count);
    bool ok = true;
    for (Py_ssize_t i = 0; ok && i < argument_count; i++)
        ok = parse_argument(va_arg(targets, void *), format[i], (rule_call_t *)self,
                            PyTuple_GetItem(arguments, i));
    va_end(targets);
    return ok;
}

/* Each `return_*` function converts a method's result, or raises Abandoned if the run is
 * abandoned. */

static PyObject *return_basis(PyObject *self, pdist_basis d)
{
    return check_not_abandoned(self) ? rule_call_wrap_basis((rule_call_t *)self, d) : NULL;
}

static PyObject *return_set(PyObject *self, pdist_set set)
{
    return check_not_abandoned(self) ? rule_call_convert_set(set) : NULL;
}

static PyObject *return_variable(PyObject *self, pdist_var variable)
{
    return check_not_abandoned(self) ? values_convert_variable(variable) : NULL;
}

static PyObject *return_bool(PyObject *self, bool value)
{
    return check_not_abandoned(self) ? PyBool_FromLong(value) : NULL;
}

/* Converts `number` to a Fraction, and clears `number`. */
static PyObject *return_rational(PyObject *self, mpq_t number)
{
    PyObject *fraction = check_not_abandoned(self) ? values_convert_rational(number) : NULL;
    mpq_clear(number);
    return fraction;
}

/* Oracles */

static PyObject *run_rows(PyObject *self, PyObject *arguments)
{
    pdist_basis d = {0};
    return parse_arguments(self, arguments, "b", 0, &d)
               ? return_set(self, pdist_rows(get_run(self), d))
               : NULL;
}

/* Defines the method `name`, whose arguments are a basis and one value of `type`. */
#define DEFINE_BASIS_METHOD(name, type, letter, convert)                                           \
    static PyObject *run_##name(PyObject *self, PyObject *arguments)                               \
    {                                                                                              \
        pdist_basis d = {0};                                                                       \
        type value = {0};                                                                          \
        if (!parse_arguments(self, arguments, "b" letter, 0, &d, &value))                          \
            return NULL;                                                                           \
        return convert(self, pdist_##name(get_run(self), d, value));                               \
    }

DEFINE_BASIS_METHOD(open_columns, pdist_set, "s", return_set)
DEFINE_BASIS_METHOD(improving_columns, pdist_set, "s", return_set)
DEFINE_BASIS_METHOD(is_terminal, pdist_set, "s", return_bool)
DEFINE_BASIS_METHOD(nearly_optimal, pdist_set, "s", return_variable)
DEFINE_BASIS_METHOD(leaving, pdist_var, "v", return_variable)
DEFINE_BASIS_METHOD(pivot, pdist_var, "v", return_basis)
DEFINE_BASIS_METHOD(is_violated, pdist_var, "v", return_bool)

/* Jumps */

DEFINE_BASIS_METHOD(jump, pdist_set, "s", return_basis)

static PyObject *run_same_state(PyObject *self, PyObject *arguments)
{
    pdist_set candidates = {0};
    pdist_var variable = 0;
    if (!parse_arguments(self, arguments, "sv", 0, &candidates, &variable))
        return NULL;
    return return_set(self, pdist_same_state(get_run(self), candidates, variable));
}

/* Random choices and calls */

static PyObject *run_choose(PyObject *self, PyObject *arguments)
{
    pdist_set set = {0};
    if (!parse_arguments(self, arguments, "s", 0, &set))
        return NULL;
    return return_variable(self, pdist_choose(get_run(self), set));
}

static PyObject *choose_weighted_index(PyObject *self, PyObject *tuple)
{
    const uint32_t count = (uint32_t)PyTuple_Size(tuple);
    uint64_t *weights = PyMem_Calloc(count, sizeof *weights);
    if (!weights)
        return PyErr_NoMemory();
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++)
        ok = values_parse_integer(&weights[i], PyTuple_GetItem(tuple, i), UINT64_MAX, "weight");
    PyObject *index =
        ok ? return_variable(self, pdist_choose_weighted(get_run(self), weights, count)) : NULL;
    PyMem_Free(weights);
    return index;
}

static PyObject *run_choose_weighted(PyObject *self, PyObject *arguments)
{
    PyObject *weights = NULL;
    PyObject *tuple =
        parse_arguments(self, arguments, "o", 0, &weights) ? PySequence_Tuple(weights) : NULL;
    PyObject *index = tuple ? choose_weighted_index(self, tuple) : NULL;
    Py_XDECREF(tuple);
    return index;
}

/* Calls `procedure`, or the current one if it is NULL. Releases the GIL, because the engine may
 * continue on another thread. */
static PyObject *call_procedure_without_gil(PyObject *self, pdist_procedure *procedure,
                                            pdist_basis d, pdist_set fixed)
{
    rule_call_t *caller = (rule_call_t *)self;
    caller->state = RULE_CALL_WAITING;
    PyThreadState *thread_state = PyEval_SaveThread();
    d = procedure ? pdist_call_procedure(caller->run, procedure, d, fixed)
                  : pdist_call(caller->run, d, fixed);
    PyEval_RestoreThread(thread_state);
    caller->state = RULE_CALL_RUNNING;
    return return_basis(self, d);
}

static PyObject *run_call(PyObject *self, PyObject *arguments)
{
    pdist_basis d = {0};
    pdist_set fixed = {0};
    return parse_arguments(self, arguments, "bs", 0, &d, &fixed)
               ? call_procedure_without_gil(self, NULL, d, fixed)
               : NULL;
}

static PyObject *run_call_procedure(PyObject *self, PyObject *arguments)
{
    PyObject *function = NULL;
    pdist_basis d = {0};
    pdist_set fixed = {0};
    if (!parse_arguments(self, arguments, "obs", 0, &function, &d, &fixed))
        return NULL;
    pdist_procedure *procedure =
        procedures_find_callee(get_procedure_table(self), get_run(self), function);
    return procedure ? call_procedure_without_gil(self, procedure, d, fixed) : NULL;
}

static PyObject *run_call_inner(PyObject *self, PyObject *arguments)
{
    pdist_basis d = {0};
    pdist_set fixed = {0};
    if (!parse_arguments(self, arguments, "bs", 0, &d, &fixed))
        return NULL;
    pdist_procedure *inner = pdist_inner_rule(get_run(self));
    return inner ? call_procedure_without_gil(self, inner, d, fixed)
                 : raise_rule_error("no inner rule is set; pass one with Rule(..., inner=...)");
}

static PyObject *run_repeat(PyObject *self, PyObject *arguments)
{
    return parse_arguments(self, arguments, "", 0) ? return_basis(self, pdist_repeat(get_run(self)))
                                                   : NULL;
}

static bool equals_string(PyObject *object, const char *text)
{
    return PyUnicode_Check(object) && PyUnicode_CompareWithASCIIString(object, text) == 0;
}

static PyObject *run_count(PyObject *self, PyObject *arguments)
{
    PyObject *unit = Py_None, *number = NULL;
    uint64_t increment = 1;
    if (!parse_arguments(self, arguments, "oo", 1, &unit, &number) ||
        (number && !values_parse_integer(&increment, number, UINT32_MAX, "count")))
        return NULL;
    const bool is_round = equals_string(unit, "rounds");
    if (!is_round && !equals_string(unit, "violation-tests"))
        return PyErr_Format(PyExc_ValueError,
                            "invalid unit %R: expected 'rounds' or 'violation-tests'", unit);
    pdist_count(get_run(self), is_round ? PDIST_EVENT_ROUND : PDIST_EVENT_VIOLATION_TEST,
                (uint32_t)increment);
    return check_not_abandoned(self) ? values_get_none() : NULL;
}

/* Tags */

static PyObject *run_remember(PyObject *self, PyObject *arguments)
{
    pdist_basis d = {0};
    PyObject *tag = NULL;
    if (!parse_arguments(self, arguments, "bo", 0, &d, &tag) ||
        !tags_store(&get_procedure_table(self)->tags, get_run(self), &d, tag))
        return NULL;
    return return_basis(self, d);
}

static PyObject *run_recall(PyObject *self, PyObject *arguments)
{
    pdist_basis d = {0};
    PyObject *default_value = Py_None;
    if (!parse_arguments(self, arguments, "bo", 1, &d, &default_value))
        return NULL;
    PyObject *tag = tags_load(&get_procedure_table(self)->tags, get_run(self), d, default_value);
    if (tag && !check_not_abandoned(self))
        Py_CLEAR(tag);
    return tag;
}

/* Numbers */

static PyObject *run_entry(PyObject *self, PyObject *arguments)
{
    pdist_basis d = {0};
    pdist_var row = 0, column = 0;
    if (!parse_arguments(self, arguments, "bxx", 0, &d, &row, &column))
        return NULL;
    mpq_t entry;
    mpq_init(entry);
    pdist_entry(entry, get_run(self), d, row, column);
    return return_rational(self, entry);
}

static PyObject *run_entry_sign(PyObject *self, PyObject *arguments)
{
    pdist_basis d = {0};
    pdist_var row = 0, column = 0;
    if (!parse_arguments(self, arguments, "bxx", 0, &d, &row, &column))
        return NULL;
    const int sign = pdist_entry_sign(get_run(self), d, row, column);
    return check_not_abandoned(self) ? PyLong_FromLong(sign) : NULL;
}

/* Defines the method `name`, which returns a rational for a basis and a column. */
#define DEFINE_COLUMN_METHOD(name, letter)                                                         \
    static PyObject *run_##name(PyObject *self, PyObject *arguments)                               \
    {                                                                                              \
        pdist_basis d = {0};                                                                       \
        pdist_var column = 0;                                                                      \
        if (!parse_arguments(self, arguments, "b" letter, 0, &d, &column))                         \
            return NULL;                                                                           \
        mpq_t number;                                                                              \
        mpq_init(number);                                                                          \
        pdist_##name(number, get_run(self), d, column);                                            \
        return return_rational(self, number);                                                      \
    }

DEFINE_COLUMN_METHOD(step_length, "v")
DEFINE_COLUMN_METHOD(shadow_cost, "v")

static PyObject *run_coordinate_rate(PyObject *self, PyObject *arguments)
{
    pdist_basis d = {0};
    PyObject *index_object = NULL;
    pdist_var column = 0;
    uint64_t index;
    if (!parse_arguments(self, arguments, "bov", 0, &d, &index_object, &column) ||
        !values_parse_integer(&index, index_object, UINT32_MAX, "coordinate"))
        return NULL;
    mpq_t rate;
    mpq_init(rate);
    pdist_coordinate_rate(rate, get_run(self), d, (uint32_t)index, column);
    return return_rational(self, rate);
}

/* Non-simplex operations */

/* Defines the method `name`, which maps a basis and two more arguments to a basis. */
#define DEFINE_TRANSITION_METHOD(name, type, letters)                                              \
    static PyObject *run_##name(PyObject *self, PyObject *arguments)                               \
    {                                                                                              \
        pdist_basis d = {0};                                                                       \
        pdist_var row = 0;                                                                         \
        type value = {0};                                                                          \
        if (!parse_arguments(self, arguments, "b" letters, 0, &d, &row, &value))                   \
            return NULL;                                                                           \
        return return_basis(self, pdist_##name(get_run(self), d, row, value));                     \
    }

DEFINE_TRANSITION_METHOD(exchange, pdist_var, "vv")
DEFINE_TRANSITION_METHOD(subprogram, pdist_set, "xs")
DEFINE_TRANSITION_METHOD(stage, pdist_set, "xs")

static PyObject *run_conclude(PyObject *self, PyObject *arguments)
{
    pdist_basis d = {0};
    PyObject *name = Py_None;
    if (!parse_arguments(self, arguments, "bo", 0, &d, &name))
        return NULL;
    for (pdist_status status = PDIST_UNDECIDED; status <= PDIST_DUAL_INFEASIBLE; status++)
        if (equals_string(name, values_get_status_name(status)))
            return return_basis(self, pdist_conclude(d, status));
    return PyErr_Format(PyExc_ValueError,
                        "invalid status %R: expected 'optimal', 'unbounded', 'infeasible', "
                        "'dual-infeasible' or 'undecided'",
                        name);
}

static PyObject *run_conclusion(PyObject *self, PyObject *arguments)
{
    pdist_basis d = {0};
    return parse_arguments(self, arguments, "b", 0, &d)
               ? values_convert_string(values_get_status_name(pdist_conclusion(d)))
               : NULL;
}

/* Attributes */

static PyObject *get_last_variable(PyObject *self, void *Py_UNUSED(closure))
{
    return check_usable(self) ? values_convert_variable(pdist_last_variable(get_run(self))) : NULL;
}

static PyObject *get_starting_columns(PyObject *self, void *Py_UNUSED(closure))
{
    return check_usable(self) ? return_set(self, pdist_starting_columns(get_run(self))) : NULL;
}

static PyObject *get_coordinate_count(PyObject *self, void *Py_UNUSED(closure))
{
    return check_usable(self) ? PyLong_FromUnsignedLong(pdist_coordinate_count(get_run(self)))
                              : NULL;
}

static PyObject *get_sample_size(PyObject *self, void *Py_UNUSED(closure))
{
    if (!check_usable(self))
        return NULL;
    const uint32_t size = pdist_sample_size(get_run(self));
    return size ? PyLong_FromUnsignedLong(size) : values_get_none();
}

/* Expands to a method table entry. The first lines of the docstring are the signature that help()
 * shows. */
#define METHOD_ENTRY(name, parameters, text)                                                       \
    {                                                                                              \
#name, run_##name, METH_VARARGS, #name "($self" parameters ", /)\n--\n\n" text             \
    }

static PyMethodDef methods[] = {
    METHOD_ENTRY(rows, ", d", "Returns the basic variables of d."),
    METHOD_ENTRY(open_columns, ", d, fixed",
                 "Returns the nonbasic variables that are not in fixed."),
    METHOD_ENTRY(improving_columns, ", d, fixed",
                 "Returns the open columns with a positive reduced cost."),
    METHOD_ENTRY(is_terminal, ", d, fixed",
                 "Returns whether no open column is improving, or an improving one is unbounded."),
    METHOD_ENTRY(nearly_optimal, ", d, fixed",
                 "Returns the improving open column if it is unique, otherwise None."),
    METHOD_ENTRY(leaving, ", d, entering",
                 "Returns the leaving variable, or None if the column is unbounded."),
    METHOD_ENTRY(choose, ", variables", "Returns one of variables, uniformly at random."),
    METHOD_ENTRY(choose_weighted, ", weights",
                 "Returns index i with probability weights[i] / sum(weights)."),
    METHOD_ENTRY(pivot, ", d, entering",
                 "Returns the basis after the simplex pivot in a bounded improving column."),
    METHOD_ENTRY(same_state, ", candidates, variable",
                 "Returns the candidates that are actions of the state of variable."),
    METHOD_ENTRY(jump, ", d, entering",
                 "Switches to improving actions of several states, in one round."),
    METHOD_ENTRY(call, ", d, fixed", "Calls the current function recursively, through the engine."),
    METHOD_ENTRY(call_procedure, ", function, d, fixed",
                 "Calls another function through the engine."),
    METHOD_ENTRY(call_inner, ", d, fixed",
                 "Calls the rule that was passed as Rule(..., inner=...)."),
    METHOD_ENTRY(repeat, "",
                 "`return run.repeat()` starts this call again with the same arguments."),
    METHOD_ENTRY(count, ", unit, increment=1",
                 "Adds increment to the counter 'rounds' or 'violation-tests'."),
    METHOD_ENTRY(remember, ", d, tag",
                 "Returns d with the hashable tag attached; None removes the tag."),
    METHOD_ENTRY(recall, ", d, default=None", "Returns the tag of d, or default if it has none."),
    METHOD_ENTRY(entry, ", d, row, column",
                 "Returns a dictionary entry; row may be OBJECTIVE and column CONSTANT."),
    METHOD_ENTRY(entry_sign, ", d, row, column", "Returns the sign of an entry: -1, 0 or 1."),
    METHOD_ENTRY(step_length, ", d, entering",
                 "Returns the minimum ratio of a bounded improving column."),
    METHOD_ENTRY(shadow_cost, ", d, column",
                 "Returns the reduced cost of column in the shadow objective."),
    METHOD_ENTRY(coordinate_rate, ", d, index, column",
                 "Returns the rate of change of input variable index along column."),
    METHOD_ENTRY(exchange, ", d, leaving, entering",
                 "Returns the basis after a pivot on any nonzero entry."),
    METHOD_ENTRY(is_violated, ", d, row",
                 "Returns whether the constant of row is negative, with ties broken."),
    METHOD_ENTRY(subprogram, ", d, goal, enforced",
                 "Returns d in the subprogram in which only enforced must be nonnegative."),
    METHOD_ENTRY(stage, ", d, goal, enforced",
                 "Returns d in a subprogram in which a zero row counts as satisfied."),
    METHOD_ENTRY(conclude, ", d, status", "Returns d marked with status."),
    METHOD_ENTRY(conclusion, ", d", "Returns the status that conclude set on d, or 'undecided'."),
    {NULL, NULL, 0, NULL},
};

static PyGetSetDef attributes[] = {
    {"last_variable", get_last_variable, NULL, "The maximum variable number.", NULL},
    {"starting_columns", get_starting_columns, NULL, "The columns of the starting basis.", NULL},
    {"coordinate_count", get_coordinate_count, NULL, "The number of variables in the input file.",
     NULL},
    {"sample_size", get_sample_size, NULL, "The sample_size argument of Rule, or None.", NULL},
    {NULL, NULL, NULL, NULL, NULL},
};

PyTypeObject run_type = {
    TYPE_OBJECT_HEADER,
    .tp_name = "pdist.Run",
    .tp_doc = "The queries and operations of a rule, valid only within the call that receives it.",
    .tp_basicsize = sizeof(rule_call_t),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_methods = methods,
    .tp_getset = attributes,
};
