#include "cli/monitor.h"

#include "base/system.h"
#include "cli/messages.h"
#include "commands/progress.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* AddressSanitizer quarantines freed memory and adds its own overhead. */
#ifdef __SANITIZE_ADDRESS__
#define SANITIZER_BYTES (512 << 20)
#else
#define SANITIZER_BYTES 0
#endif

enum {
    POLL_INTERVAL_MS = 25,
    MEMORY_OVERHEAD_BYTES = (32 << 20) + SANITIZER_BYTES, /* the executable and thread stacks */
    PROGRESS_DELAY_MS = 1000,
    PROGRESS_INTERVAL_MS = 250
};

static struct {
    pthread_mutex_t lock;
    invocation_t *invocation;
    void (*cleanup_callback)(void);
    bool is_running;
    bool is_writing;
    bool is_progress_visible;
} monitor = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void erase_progress(void)
{
    if (monitor.is_progress_visible)
        fputs("\r\033[K", stderr);
    monitor.is_progress_visible = false;
}

/* Runs the cleanup callback, prints `error` and exits. The caller must hold `monitor.lock`. */
static _Noreturn void exit_with_error(const pdist_error *error)
{
    erase_progress();
    monitor.cleanup_callback();
    _exit((int)message_print_error(monitor.invocation, error));
}

static void poll_limits_and_progress(uint64_t *next_progress_ms)
{
    const budget_t *budget = &monitor.invocation->budget;
    uint64_t elapsed_ms = budget_get_elapsed_ms(budget);
    uint64_t resident_bytes = system_get_resident_memory();
    pdist_error error = {0};
    if (!monitor.is_writing && progress_is_timed_out(monitor.invocation))
        budget_report_time_limit(budget, &error);
    if (resident_bytes > budget->max_bytes + MEMORY_OVERHEAD_BYTES)
        budget_report_memory_limit(budget, &error);
    if (error.kind != PDIST_OK)
        exit_with_error(&error);
    if (monitor.is_writing || elapsed_ms < *next_progress_ms || !isatty(STDERR_FILENO))
        return;
    char line[PROGRESS_LINE_SIZE];
    progress_format_line(line, monitor.invocation);
    fprintf(stderr, "\r\033[K%s", line);
    monitor.is_progress_visible = true;
    *next_progress_ms = elapsed_ms + PROGRESS_INTERVAL_MS;
}

static void *run_monitor_thread(void *unused)
{
    uint64_t next_progress_ms = PROGRESS_DELAY_MS;
    for (bool is_running = true; is_running;) {
        nanosleep(&(struct timespec){0, POLL_INTERVAL_MS * 1000000L}, NULL);
        pthread_mutex_lock(&monitor.lock);
        is_running = monitor.is_running;
        if (is_running)
            poll_limits_and_progress(&next_progress_ms);
        pthread_mutex_unlock(&monitor.lock);
    }
    return unused;
}

/* Returns `memory`, or exits if it is NULL, since GMP cannot recover from a failed allocation. */
static void *check_allocation(void *memory)
{
    if (memory)
        return memory;
    pdist_error error;
    error_set_out_of_memory(&error);
    error_append_message(&error, " inside GMP");
    pthread_mutex_lock(&monitor.lock);
    exit_with_error(&error);
}

static void *allocate_for_gmp(size_t size)
{
    return check_allocation(malloc(size));
}

static void *reallocate_for_gmp(void *old_memory, size_t old_size, size_t size)
{
    (void)old_size;
    return check_allocation(realloc(old_memory, size));
}

void monitor_start(invocation_t *invocation, void (*cleanup_callback)(void))
{
    monitor.invocation = invocation;
    monitor.cleanup_callback = cleanup_callback;
    monitor.is_running = true;
    mp_set_memory_functions(allocate_for_gmp, reallocate_for_gmp, NULL);
    pthread_t thread;
    if (pthread_create(&thread, NULL, run_monitor_thread, NULL) == 0)
        pthread_detach(thread);
}

void monitor_erase_progress(void)
{
    pthread_mutex_lock(&monitor.lock);
    erase_progress();
    pthread_mutex_unlock(&monitor.lock);
}

void monitor_begin_writing(void)
{
    pthread_mutex_lock(&monitor.lock);
    erase_progress();
    monitor.is_writing = true;
    pthread_mutex_unlock(&monitor.lock);
}

void monitor_stop(void)
{
    pthread_mutex_lock(&monitor.lock);
    erase_progress();
    monitor.is_running = false;
    pthread_mutex_unlock(&monitor.lock);
}
