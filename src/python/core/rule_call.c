#include "rule_call.h"

typedef struct {
    PyObject base;
    rule_call_t *owner;
    pdist_basis d;
} basis_object_t;

PyObject *abandoned_type;

static void basis_free(PyObject *self)
{
    Py_DECREF(((basis_object_t *)self)->owner);
    PyObject_Free(self);
}

static PyObject *basis_compare(PyObject *left, PyObject *right, int operation)
{
    if (Py_TYPE(right) != &basis_type || (operation != Py_EQ && operation != Py_NE))
        Py_RETURN_NOTIMPLEMENTED;
    const basis_object_t *a = (basis_object_t *)left, *b = (basis_object_t *)right;
    const bool is_same = a->owner == b->owner && a->d.vertex == b->d.vertex && a->d.tag == b->d.tag;
    return PyBool_FromLong(is_same == (operation == Py_EQ));
}

/* Basis is unhashable, so that it cannot be stored as a cache key or in a tag. */
PyTypeObject basis_type = {
    TYPE_OBJECT_HEADER,
    .tp_name = "pdist.Basis",
    .tp_doc = "An opaque basis handle, valid only within one call of the rule.",
    .tp_basicsize = sizeof(basis_object_t),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_dealloc = basis_free,
    .tp_richcompare = basis_compare,
    .tp_hash = PyObject_HashNotImplemented,
};

bool rule_call_init(void)
{
    abandoned_type = PyErr_NewException("pdist._core.Abandoned", PyExc_BaseException, NULL);
    return abandoned_type != NULL;
}

bool rule_call_check_usable(const rule_call_t *self)
{
    if (self->state == RULE_CALL_FINISHED)
        raise_rule_error("this run belongs to a rule call that has returned");
    else if (self->state == RULE_CALL_WAITING)
        raise_rule_error(
            "this run belongs to an outer call; use the run argument of the current call");
    else if (self->thread_id != PyThread_get_thread_ident())
        raise_rule_error("this run belongs to another thread");
    else
        return true;
    return false;
}

PyObject *rule_call_wrap_basis(rule_call_t *owner, pdist_basis d)
{
    basis_object_t *basis = PyObject_New(basis_object_t, &basis_type);
    if (basis) {
        Py_INCREF(owner);
        basis->owner = owner;
        basis->d = d;
    }
    return (PyObject *)basis;
}

PyObject *rule_call_convert_set(pdist_set set)
{
    PyObject *members = PyFrozenSet_New(NULL);
    if (!members)
        return NULL;
    PDIST_FOR_EACH (variable, set) {
        PyObject *member = values_convert_variable(variable);
        const bool ok = member && PySet_Add(members, member) == 0;
        Py_XDECREF(member);
        if (!ok) {
            Py_DECREF(members);
            return NULL;
        }
    }
    return members;
}

bool rule_call_parse_basis(pdist_basis *d, const rule_call_t *self, PyObject *object)
{
    if (Py_TYPE(object) != &basis_type) {
        PyErr_Format(PyExc_TypeError, "expected a basis, not %R", object);
        return false;
    }
    if (((basis_object_t *)object)->owner != self) {
        raise_rule_error("this basis belongs to another call of the rule");
        return false;
    }
    *d = ((basis_object_t *)object)->d;
    return true;
}

bool rule_call_parse_variable(pdist_var *variable, const rule_call_t *self, PyObject *object)
{
    uint64_t number;
    if (!values_parse_integer(&number, object, pdist_last_variable(self->run), "variable"))
        return false;
    *variable = (pdist_var)number;
    return true;
}

bool rule_call_parse_row_or_column(pdist_var *variable, const rule_call_t *self, PyObject *object)
{
    int overflow;
    if (!PyLong_Check(object) || PyLong_AsLongAndOverflow(object, &overflow) != PDIST_OBJECTIVE)
        return rule_call_parse_variable(variable, self, object);
    *variable = PDIST_OBJECTIVE;
    return true;
}

static bool add_member(pdist_set *set, const rule_call_t *self, PyObject *member)
{
    pdist_var variable;
    if (!rule_call_parse_variable(&variable, self, member))
        return false;
    if (pdist_set_has(*set, variable)) {
        PyErr_Format(PyExc_ValueError, "duplicate variable %u in a set", variable);
        return false;
    }
    *set = pdist_set_with(*set, variable);
    return true;
}

bool rule_call_parse_set(pdist_set *set, const rule_call_t *self, PyObject *object)
{
    PyObject *members = PyObject_GetIter(object);
    if (!members)
        return false;
    *set = pdist_empty_set(self->run);
    bool ok = true;
    for (PyObject *member; ok && (member = PyIter_Next(members));) {
        ok = add_member(set, self, member);
        Py_DECREF(member);
    }
    Py_DECREF(members);
    return !PyErr_Occurred();
}
