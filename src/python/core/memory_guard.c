/* GMP cannot recover from a failed allocation, and its allocator is shared with other modules such
 * as Sage. A reader's memory has no useful bound in advance, since it pivots to the starting basis.
 * So when memory is scarce, a forked child with the same heap and limits does a trial run first. */
#include "memory_guard.h"

#include "base/error.h"

#include <pdist/binding.h>

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

enum {
    SAFETY_MARGIN = 4 << 20, /* bytes that the trial run must leave unused */
    SMALL_INPUT_SIZE = 4 << 10
};

/* Several times the size of a dictionary with DICTIONARY_MAX_ENTRIES small entries. */
static const uint64_t SAFE_AVAILABLE_BYTES = UINT64_C(4) << 30;

static bool has_resource_limit(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

/* Under a resource limit malloc fails. Otherwise the kernel kills the largest process. */
static bool is_memory_scarce(size_t input_size)
{
    return has_resource_limit(RLIMIT_AS) || has_resource_limit(RLIMIT_DATA) ||
           (input_size > SMALL_INPUT_SIZE && pdist_available_memory() < SAFE_AVAILABLE_BYTES);
}

static void *reallocate_or_exit(void *block, size_t old_size, size_t size)
{
    (void)old_size;
    void *resized = realloc(block, size);
    if (!resized)
        _exit(EXIT_FAILURE);
    return resized;
}

static void *allocate_or_exit(size_t size)
{
    return reallocate_or_exit(NULL, 0, size);
}

static void *reallocate_padded_or_exit(void *block, size_t old_size, size_t size)
{
    return reallocate_or_exit(block, old_size, size + (size_t)sysconf(_SC_PAGESIZE));
}

static void *allocate_padded_or_exit(size_t size)
{
    return reallocate_padded_or_exit(NULL, 0, size);
}

/* glibc maps whole pages for every block of a thread that could not allocate an arena. A forked
 * child reuses a free arena instead, so the trial run must add that overhead itself. */
static bool allocates_whole_pages(void)
{
#ifdef __GLIBC__
    enum {
        PROBE_SIZE = 1100 /* too large for the thread's cache of freed blocks */
    };
    void *probe = malloc(PROBE_SIZE);
    const bool is_mapped = !probe || malloc_usable_size(probe) > (size_t)2 * PROBE_SIZE;
    free(probe);
    return is_mapped;
#else
    return false;
#endif
}

/* Runs in the child. It writes `outcome` only if `build` returns. */
static _Noreturn void run_trial(program_builder_t *build, const void *input, bool pads_blocks,
                                pdist_error *outcome)
{
    sigset_t signals; /* the interpreter's handlers must not run here */
    sigfillset(&signals);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    mp_set_memory_functions(pads_blocks ? allocate_padded_or_exit : allocate_or_exit,
                            pads_blocks ? reallocate_padded_or_exit : reallocate_or_exit, NULL);
    if (mmap(NULL, SAFETY_MARGIN, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) ==
        MAP_FAILED)
        _exit(EXIT_FAILURE);
    pdist_error error;
    *outcome = build(input, &error) ? (pdist_error){.kind = PDIST_OK} : error;
    _exit(EXIT_SUCCESS);
}

/* Returns false with the error of the trial run. Returns true if it succeeds, or if the system
 * forbids a child process. */
static bool try_in_child(program_builder_t *build, const void *input, pdist_error *error)
{
    pdist_error *outcome =
        mmap(NULL, sizeof *outcome, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (outcome == MAP_FAILED)
        return FAIL_MEMORY(error);
    error_set_out_of_memory(outcome);
    const bool pads_blocks = allocates_whole_pages();
    const pid_t child = fork();
    if (child == 0)
        run_trial(build, input, pads_blocks, outcome);
    if (child < 0 && errno != ENOMEM)
        outcome->kind = PDIST_OK;
    while (child > 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    *error = *outcome;
    munmap(outcome, sizeof *outcome);
    return error->kind == PDIST_OK;
}

pdist_program *build_with_memory_guard(program_builder_t *build, const void *input,
                                       size_t input_size, pdist_error *error)
{
    if (is_memory_scarce(input_size) && !try_in_child(build, input, error))
        return NULL;
    return build(input, error);
}
