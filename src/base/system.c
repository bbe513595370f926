#define _GNU_SOURCE /* NOLINT: for sched_getaffinity */
#include "base/system.h"

#include "base/cgroup.h"
#include "base/memory/pages.h"

#include <pdist/binding.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef __APPLE__
#include <mach/mach.h>
#include <malloc/malloc.h>
#endif

/* Returns the number that follows `label` and `skipped_token_count` tokens in the small file at
 * `path`, or 0 if there is none. */
static uint64_t read_system_number(const char *path, const char *label, int skipped_token_count)
{
    char text[4096];
    FILE *stream = fopen(path, "r");
    if (!stream)
        return 0;
    text[fread(text, 1, sizeof text - 1, stream)] = '\0';
    fclose(stream);
    const char *match = strstr(text, label);
    const char *token = match ? match + strlen(label) : "";
    for (; skipped_token_count > 0; skipped_token_count--) {
        token += strspn(token, " ");
        token += strcspn(token, " ");
    }
    return strtoull(token, NULL, 10);
}

/* Returns the smaller limit. An `other_limit` of 0 means unknown and is ignored. */
static uint64_t combine_limits(uint64_t limit, uint64_t other_limit)
{
    return other_limit && other_limit < limit ? other_limit : limit;
}

size_t system_get_available_memory(bool *is_set_by_ulimit)
{
    uint64_t bytes = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    bytes = combine_limits(bytes, read_system_number("/proc/meminfo", "MemAvailable:", 0) << 10);
    bytes = combine_limits(bytes, cgroup_get_memory_limit(""));
    struct rlimit address_space;
    *is_set_by_ulimit = getrlimit(RLIMIT_AS, &address_space) == 0 && address_space.rlim_cur < bytes;
    return *is_set_by_ulimit ? address_space.rlim_cur : bytes;
}

size_t pdist_available_memory(void)
{
    return system_get_available_memory(&(bool){false});
}

uint64_t system_get_resident_memory(void)
{
#ifdef __APPLE__
    /* `resident_size` would include freed pages and exclude compressed pages. */
    task_vm_info_data_t usage = {0};
    mach_msg_type_number_t count = TASK_VM_INFO_COUNT;
    task_info(mach_task_self(), TASK_VM_INFO, (task_info_t)&usage, &count);
    return usage.phys_footprint;
#else
    return read_system_number("/proc/self/statm", "", 1) * (uint64_t)sysconf(_SC_PAGESIZE);
#endif
}

/* Batch schedulers restrict a process to some cores through its affinity mask. */
uint32_t system_get_core_count(void)
{
    long core_count = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT_S
    cpu_set_t affinity_mask[8]; /* One `cpu_set_t` covers only 1024 cores. */
    if (sched_getaffinity(0, sizeof affinity_mask, affinity_mask) == 0)
        core_count = CPU_COUNT_S(sizeof affinity_mask, affinity_mask);
#endif
    return core_count > 1 ? (uint32_t)combine_limits((uint64_t)core_count, cgroup_get_cpu_limit(""))
                          : 1;
}

void system_enable_large_block_release(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 1 << 19);
    mallopt(M_TRIM_THRESHOLD, 1 << 21);
#endif
}

/* Requests huge pages for a block and frees it immediately; malloc retains it for later
 * allocations. */
void system_preallocate_huge_page_heap(void)
{
#if defined __GLIBC__ && defined MADV_HUGEPAGE
    const size_t size = (size_t)4 * HUGE_PAGE_SIZE;
    mallopt(M_MMAP_THRESHOLD, 5 * HUGE_PAGE_SIZE);
    mallopt(M_TRIM_THRESHOLD, 5 * HUGE_PAGE_SIZE);
    char *block = malloc(size);
    if (block)
        madvise(block + (-(uintptr_t)block & (HUGE_PAGE_SIZE - 1)), size - HUGE_PAGE_SIZE,
                MADV_HUGEPAGE);
    free(block);
#endif
}

void system_release_free_memory(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#elif defined __APPLE__
    malloc_zone_pressure_relief(NULL, 0);
#endif
}
