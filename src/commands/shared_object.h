/* Loads the current contents of a shared object. The dynamic loader identifies an object by its
 * path or inode, so it would return stale code after a recompilation or a change of directory. */
#ifndef COMMANDS_SHARED_OBJECT_H
#define COMMANDS_SHARED_OBJECT_H

#include "base/error.h"

#include <pdist/rule.h>

/* Sets `*rule` to the symbol pdist_plugin of the file at `path`, or to NULL if it has none. An
 * unchanged file gives the same address. Every object stays loaded until the process ends.
 * Sets a PDIST_ERROR_RULE if the object may seed a generator of libc from a clock. Thread-safe. */
bool shared_object_load(const pdist_rule **rule, const char *path, pdist_error *error);
/* Returns the path from which `rule` was first loaded, or NULL if it is from no shared object. */
const char *shared_object_get_path(const pdist_rule *rule);

#endif
