#include "tags.h"

/* The header of a Python tag. `magic` distinguishes it from the tag of a built-in inner rule. */
typedef struct {
    uint64_t magic;
    Py_ssize_t index;
} tag_header_t;

#define TAG_MAGIC UINT64_C(0xfedcba9876543210)

/* Returns the size to which the header is padded: an estimate of Python's memory for `value`, so
 * that the memory limit covers tags too. Returns 0 with an exception set on failure. */
static size_t get_padded_size(PyObject *value)
{
    enum {
        BYTES_PER_VALUE = 256,
        BYTES_PER_ITEM = 24
    };
    const Py_ssize_t item_count = PyObject_LengthHint(value, 0);
    return item_count < 0 ? 0 : BYTES_PER_VALUE + BYTES_PER_ITEM * (size_t)(uint32_t)item_count;
}

/* Returns a lookup key that includes the types of `value` and its elements. 1, 1.0 and Fraction(1)
 * compare equal, but a rule must get back the type that it stored. */
static PyObject *create_key(PyObject *value)
{
    if (PyLong_CheckExact(value) || PyUnicode_CheckExact(value))
        return Py_BuildValue("O", value);
    if (!PyTuple_Check(value) && !PyFrozenSet_Check(value))
        return Py_BuildValue("OO", Py_TYPE(value), value);
    if (Py_EnterRecursiveCall(" in a tag"))
        return NULL;
    PyObject *element_keys = PySequence_List(value);
    for (Py_ssize_t i = 0; element_keys && i < PyList_Size(element_keys); i++) {
        PyObject *element_key = create_key(PyList_GetItem(element_keys, i));
        if (!element_key || PyList_SetItem(element_keys, i, element_key) < 0)
            Py_CLEAR(element_keys);
    }
    Py_LeaveRecursiveCall();
    PyObject *key =
        element_keys
            ? Py_BuildValue("ON", Py_TYPE(value),
                            (PyTuple_Check(value) ? PyList_AsTuple : PyFrozenSet_New)(element_keys))
            : NULL;
    Py_XDECREF(element_keys);
    return key;
}

/* Returns the index of `key`, appending `value` if the key is new. Returns -1 with an exception set
 * on failure. */
static Py_ssize_t intern_value(tag_table_t *table, PyObject *key, PyObject *value)
{
    if ((!table->indices && !(table->indices = PyDict_New())) ||
        (!table->values && !(table->values = PyList_New(0))))
        return -1;
    PyObject *existing_index = PyDict_GetItemWithError(table->indices, key);
    if (existing_index || PyErr_Occurred())
        return existing_index ? PyLong_AsSsize_t(existing_index) : -1;
    const Py_ssize_t index = PyList_Size(table->values);
    PyObject *index_object = PyLong_FromSsize_t(index);
    const bool ok = index_object && PyList_Append(table->values, value) == 0 &&
                    PyDict_SetItem(table->indices, key, index_object) == 0;
    Py_XDECREF(index_object);
    return ok ? index : -1;
}

bool tags_store(tag_table_t *table, pdist_run *run, pdist_basis *d, PyObject *value)
{
    if (value == Py_None) {
        *d = pdist_remember(run, *d, NULL, 0);
        return true;
    }
    PyObject *key = create_key(value);
    const Py_ssize_t index = key ? intern_value(table, key, value) : -1;
    Py_XDECREF(key);
    const size_t size = index < 0 ? 0 : get_padded_size(PyList_GetItem(table->values, index));
    tag_header_t *header = size ? pdist_scratch(run, size) : NULL;
    if (header) {
        *header = (tag_header_t){TAG_MAGIC, index};
        *d = pdist_remember(run, *d, header, size);
    }
    return size != 0;
}

PyObject *tags_load(const tag_table_t *table, pdist_run *run, pdist_basis d,
                    PyObject *default_value)
{
    tag_header_t header = {0};
    if (!pdist_recall(run, d, &header, sizeof header))
        return Py_BuildValue("O", default_value);
    if (header.magic != TAG_MAGIC || !table->values)
        return raise_rule_error("cannot read the tag of this basis: a built-in rule set it");
    return Py_BuildValue("O", PyList_GetItem(table->values, header.index));
}

void tags_clear(tag_table_t *table)
{
    Py_CLEAR(table->indices);
    Py_CLEAR(table->values);
}
