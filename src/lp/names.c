#include "lp/names.h"

#include "base/intern.h"
#include "lp/dictionary.h"

#include <stdlib.h>
#include <string.h>

struct name_table {
    budget_t unlimited_budget;
    context_t context;
    arena_t arena;
    intern_table_t interned_names; /* Variable v has id v - 1. */
};

name_table_t *names_new(pdist_error *error)
{
    name_table_t *names = allocate_zeroed(1, sizeof *names, error);
    if (!names)
        return NULL;
    budget_init(&names->unlimited_budget, 0, 0);
    context_init(&names->context, &names->unlimited_budget);
    arena_init(&names->arena, &names->context);
    intern_init(&names->interned_names, &names->arena);
    return names;
}

name_table_t *names_create_numbered(pdist_var max_variable, pdist_error *error)
{
    name_table_t *names = names_new(error);
    for (pdist_var v = 1; names && v <= max_variable; v++)
        names = names_append_number(names, v, error);
    return names;
}

void names_free(name_table_t *names)
{
    if (names)
        arena_clear(&names->arena);
    free(names);
}

pdist_var names_get_count(const name_table_t *names)
{
    return (pdist_var)names->interned_names.keys.count;
}

pdist_var names_find_or_add(name_table_t *names, const char *name, size_t name_length,
                            pdist_error *error)
{
    uint32_t id = intern_add_key(&names->interned_names, name, name_length);
    return context_finish(&names->context, error) ? id + 1 : PDIST_NO_VAR;
}

name_table_t *names_append_name(name_table_t *names, const char *name, pdist_error *error)
{
    if (names && names_find_or_add(names, name, strlen(name), error) != PDIST_NO_VAR)
        return names;
    names_free(names);
    return NULL;
}

name_table_t *names_append_number(name_table_t *names, uint32_t number, pdist_error *error)
{
    char digits[16];
    snprintf(digits, sizeof digits, "%u", number);
    return names_append_name(names, digits, error);
}

static const char *get_artificial_name(const name_table_t *names)
{
    return intern_find_key(&names->interned_names, "0", 1) == INTERN_NONE ? "0"
                                                                          : "artificial variable";
}

pdist_var names_find_variable(const name_table_t *names, const char *name, size_t name_length)
{
    uint32_t id = intern_find_key(&names->interned_names, name, name_length);
    if (id != INTERN_NONE)
        return id + 1;
    const char *artificial_name = get_artificial_name(names);
    bool is_artificial =
        name_length == strlen(artificial_name) && memcmp(name, artificial_name, name_length) == 0;
    return is_artificial ? ARTIFICIAL_VARIABLE : PDIST_NO_VAR;
}

const char *names_get_name(const name_table_t *names, pdist_var variable)
{
    if (variable == ARTIFICIAL_VARIABLE)
        return get_artificial_name(names);
    if (variable > names_get_count(names))
        return NULL;
    return (const char *)intern_get_key(&names->interned_names, variable - 1)->words;
}

bool name_is_number(const char *name, size_t name_length)
{
    for (size_t i = 0; i < name_length; i++)
        if (name[i] < '0' || name[i] > '9')
            return false;
    return name_length == 1 || (name_length > 1 && name_length <= 15 && name[0] != '0');
}
