/* cgroup limits, on mock /proc and /sys trees. */
#include "base/cgroup.h"
#include "../support.h"

#include <sys/stat.h>
#include <unistd.h>

#define NO_LIMIT UINT64_MAX
#define V1_UNLIMITED "9223372036854771712\n"

typedef struct {
    const char *membership; /* the content of /proc/self/cgroup, or NULL */
    uint64_t expected_bytes;
    uint64_t expected_cores;
    const char *files[6][2]; /* the path under /sys/fs/cgroup, and the content */
} cgroup_case_t;

static const cgroup_case_t CASES[] = {
    {NULL, NO_LIMIT, NO_LIMIT, {{"memory.max", "1000\n"}}},
    {"malformed\n0::/\n", NO_LIMIT, NO_LIMIT, {{NULL}}},
    /* v1 under Slurm: the job has the limit, and the process is in a task below it. */
    {"5:cpuset:/\n4:memory:/slurm/uid_7/job_9/step_0\n0::/\n",
     4000,
     NO_LIMIT,
     {{"memory/memory.limit_in_bytes", V1_UNLIMITED},
      {"memory/slurm/memory.limit_in_bytes", "9000\n"},
      {"memory/slurm/uid_7/job_9/memory.limit_in_bytes", "4000\n"},
      {"memory/slurm/uid_7/job_9/step_0/memory.limit_in_bytes", V1_UNLIMITED},
      {"memory/slurm/uid_7/job_8/memory.limit_in_bytes", "10\n"}}},
    /* v1 in a container, which mounts /docker/abc as the root of the hierarchy. */
    {"4:memory:/docker/abc\n", 3000, NO_LIMIT, {{"memory/memory.limit_in_bytes", "3000\n"}}},
    {"4:memory:/docker/abc/job\n",
     2000,
     NO_LIMIT,
     {{"memory/memory.limit_in_bytes", "3000\n"}, {"memory/job/memory.limit_in_bytes", "2000\n"}}},
    {"4:memory:/\n",
     700,
     NO_LIMIT,
     {{"memory/memory.limit_in_bytes", V1_UNLIMITED},
      {"memory/memory.stat", "cache 5\nhierarchical_memory_limit 700\n"}}},
    /* v1 CPU quota: 2.5 cores in the parent. cpuset is another controller. */
    {"3:cpuset:/other\n2:cpuacct,cpu:/a/b\n",
     NO_LIMIT,
     3,
     {{"cpu/a/cpu.cfs_quota_us", "125000\n"},
      {"cpu/a/cpu.cfs_period_us", "50000\n"},
      {"cpu/a/b/cpu.cfs_quota_us", "-1\n"},
      {"cpu/a/b/cpu.cfs_period_us", "100000\n"},
      {"cpu/other/cpu.cfs_quota_us", "1000\n"},
      {"cpu/other/cpu.cfs_period_us", "100000\n"}}},
    /* v2 */
    {"0::/a\n",
     NO_LIMIT,
     NO_LIMIT,
     {{"a/memory.max", "max\n"}, {"a/memory.high", "max\n"}, {"a/cpu.max", "max 100000\n"}}},
    {"0::/a/b:c\n",
     5000,
     2,
     {{"a/memory.max", "5000\n"},
      {"a/b:c/memory.high", "6000\n"},
      {"a/cpu.max", "400000 100000\n"},
      {"a/b:c/cpu.max", "200000 100000\n"}}},
    {"0::/a/b\n",
     8589934592,
     1,
     {{"a/memory.high", "8589934592\n"},
      {"a/b/memory.max", "17179869184\n"},
      {"cpu.max", "10000 100000\n"},
      {"a/b/cpu.max", "800000 100000\n"}}},
};

typedef struct {
    char root[32];
    char paths[24][256]; /* the files and directories, in the order of creation */
    size_t path_count;
} mock_tree_t;

static void record_path(mock_tree_t *tree, const char *path)
{
    REQUIRE_UINT(tree->path_count, <, COUNT_OF(tree->paths));
    snprintf(tree->paths[tree->path_count++], sizeof *tree->paths, "%s", path);
}

static void create_file(mock_tree_t *tree, const char *directory, const char *name,
                        const char *content)
{
    char path[sizeof *tree->paths];
    snprintf(path, sizeof path, "%s/%s/%s", tree->root, directory, name);
    for (char *slash = path + strlen(tree->root); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (mkdir(path, 0700) == 0)
            record_path(tree, path);
        *slash = '/';
    }
    FILE *stream = fopen(path, "w");
    REQUIRE(stream);
    record_path(tree, path);
    fputs(content, stream);
    REQUIRE(fclose(stream) == 0);
}

START_TEST(test_limit_is_minimum_over_ancestors)
{
    const cgroup_case_t *given = &CASES[_i];
    mock_tree_t tree = {.root = "/tmp/pdist-cgroup-XXXXXX"};
    REQUIRE(mkdtemp(tree.root));
    if (given->membership)
        create_file(&tree, "proc/self", "cgroup", given->membership);
    for (size_t i = 0; i < COUNT_OF(given->files) && given->files[i][0]; i++)
        create_file(&tree, "sys/fs/cgroup", given->files[i][0], given->files[i][1]);
    const uint64_t bytes = cgroup_get_memory_limit(tree.root);
    const uint64_t cores = cgroup_get_cpu_limit(tree.root);
    while (tree.path_count > 0)
        remove(tree.paths[--tree.path_count]);
    rmdir(tree.root);
    REQUIRE_UINT(bytes, ==, given->expected_bytes);
    REQUIRE_UINT(cores, ==, given->expected_cores);
}
END_TEST

void add_cgroup_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_limit_is_minimum_over_ancestors, 0, COUNT_OF(CASES));
}
