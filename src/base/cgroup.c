#include "base/cgroup.h"

#include "base/numbers/bits.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Returns the limit that the cgroup `directory` itself sets, or UINT64_MAX. */
typedef uint64_t limit_reader_t(const char *directory);

/* Returns the positive integer after the first `prefix` in the file `directory`/`name`. Returns
 * UINT64_MAX for a missing file and for "max" and "-1", which mean no limit. */
static uint64_t read_value(const char *directory, const char *name, const char *prefix)
{
    char text[PATH_MAX];
    FILE *stream =
        snprintf(text, sizeof text, "%s/%s", directory, name) < PATH_MAX ? fopen(text, "r") : NULL;
    if (!stream)
        return UINT64_MAX;
    text[fread(text, 1, sizeof text - 1, stream)] = '\0';
    fclose(stream);
    const char *match = strstr(text, prefix);
    const long long value = match ? strtoll(match + strlen(prefix), NULL, 10) : 0;
    return value > 0 ? (uint64_t)value : UINT64_MAX;
}

/* Also reads memory.stat, which covers the ancestors that a container does not mount. */
static uint64_t read_v1_memory_limit(const char *directory)
{
    return min_u64(read_value(directory, "memory.limit_in_bytes", ""),
                   read_value(directory, "memory.stat", "hierarchical_memory_limit "));
}

static uint64_t read_v2_memory_limit(const char *directory)
{
    return min_u64(read_value(directory, "memory.max", ""),
                   read_value(directory, "memory.high", ""));
}

/* Returns the quota in `quota_file` in whole cores, or UINT64_MAX. The period follows
 * `period_prefix` in `period_file`, which is read only if a quota is set. */
static uint64_t read_core_limit(const char *directory, const char *quota_file,
                                const char *period_file, const char *period_prefix)
{
    const uint64_t quota = read_value(directory, quota_file, "");
    if (quota == UINT64_MAX)
        return UINT64_MAX;
    const uint64_t period = read_value(directory, period_file, period_prefix);
    return period == UINT64_MAX ? UINT64_MAX : (quota - 1) / period + 1;
}

static uint64_t read_v1_cpu_limit(const char *directory)
{
    return read_core_limit(directory, "cpu.cfs_quota_us", "cpu.cfs_period_us", "");
}

static uint64_t read_v2_cpu_limit(const char *directory)
{
    return read_core_limit(directory, "cpu.max", "cpu.max", " ");
}

/* Returns the minimum of `read_limit` over the cgroup `group` and its ancestors, in the hierarchy
 * that is mounted at `root`/sys/fs/cgroup/`mount`. */
static uint64_t read_hierarchy_limit(const char *root, const char *mount, const char *group,
                                     limit_reader_t *read_limit)
{
    char path[PATH_MAX];
    const int length = snprintf(path, sizeof path, "%s/sys/fs/cgroup/%s", root, mount);
    if (length >= PATH_MAX)
        return UINT64_MAX;
    char *relative_path = path + length;
    const size_t capacity = sizeof path - (size_t)length;
    /* A container mounts a subtree, so skip the leading components of `group` that are absent. */
    for (int size; *group; group += size) {
        size = 1 + (int)strcspn(group + 1, "/");
        snprintf(relative_path, capacity, "%.*s", size, group);
        if (access(path, F_OK) == 0)
            break;
    }
    snprintf(relative_path, capacity, "%s", strcmp(group, "/") == 0 ? "" : group);
    uint64_t limit = UINT64_MAX;
    for (char *end = relative_path + strlen(relative_path); end;
         end = strrchr(relative_path, '/')) {
        *end = '\0';
        limit = min_u64(limit, read_limit(path));
    }
    return limit;
}

static bool has_controller(char *controllers, const char *controller)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, controller) == 0)
            return true;
    return false;
}

/* Returns the lowest limit of `controller` over the lines of /proc/self/cgroup. Each line is
 * ID:CONTROLLERS:GROUP, and CONTROLLERS is empty for v2. */
static uint64_t read_process_limit(const char *root, const char *controller,
                                   limit_reader_t *read_v1, limit_reader_t *read_v2)
{
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *stream = fopen(line, "r");
    if (!stream)
        return UINT64_MAX;
    uint64_t limit = UINT64_MAX;
    while (fgets(line, sizeof line, stream)) {
        char *fields = line;
        strsep(&fields, ":");
        char *controllers = strsep(&fields, ":");
        const char *group = strsep(&fields, "\n");
        if (group && !*controllers)
            limit = min_u64(limit, read_hierarchy_limit(root, "", group, read_v2));
        else if (group && has_controller(controllers, controller))
            limit = min_u64(limit, read_hierarchy_limit(root, controller, group, read_v1));
    }
    fclose(stream);
    return limit;
}

uint64_t cgroup_get_memory_limit(const char *root)
{
    return read_process_limit(root, "memory", read_v1_memory_limit, read_v2_memory_limit);
}

uint64_t cgroup_get_cpu_limit(const char *root)
{
    return read_process_limit(root, "cpu", read_v1_cpu_limit, read_v2_cpu_limit);
}
