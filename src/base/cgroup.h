/* Resource limits of the process's Linux control groups, v1 and v2. */
#ifndef BASE_CGROUP_H
#define BASE_CGROUP_H

#include <stdint.h>

/* Returns the lowest memory limit in bytes of the process's cgroups and their ancestors, or
 * UINT64_MAX if there is none. `root` is prepended to /proc and /sys; it is "" except in tests. */
uint64_t cgroup_get_memory_limit(const char *root);
/* Returns the lowest CPU quota of the process's cgroups and their ancestors, rounded up to whole
 * cores, or UINT64_MAX if there is none. `root` is prepended to /proc and /sys. */
uint64_t cgroup_get_cpu_limit(const char *root);

#endif
