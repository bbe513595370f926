#include "base/parallel.h"

#include "base/system.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    MAX_THREADS = 256,
    STACK_SIZE = 8 << 20 /* The Linux default; the macOS default is only 512 KB. */
};

typedef struct {
    size_t task_count;
    atomic_size_t next_index;
    void (*task)(void *, size_t);
    void *user_data;
} task_queue_t;

uint32_t parallel_get_core_count(void)
{
    return system_get_core_count();
}

static void *run_queued_tasks(void *argument)
{
    task_queue_t *queue = argument;
    for (size_t i; (i = atomic_fetch_add(&queue->next_index, 1)) < queue->task_count;)
        queue->task(queue->user_data, i);
    return NULL;
}

void parallel_for(size_t task_count, uint32_t thread_count,
                  void (*task)(void *user_data, size_t index), void *user_data)
{
    task_queue_t queue = {.task_count = task_count, .task = task, .user_data = user_data};
    pthread_t workers[MAX_THREADS];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    size_t worker_count = 0;
    while (worker_count + 1 < thread_count && worker_count + 1 < task_count &&
           worker_count < MAX_THREADS &&
           pthread_create(&workers[worker_count], &attributes, run_queued_tasks, &queue) == 0)
        worker_count++;
    pthread_attr_destroy(&attributes);
    run_queued_tasks(&queue);
    while (worker_count > 0)
        pthread_join(workers[--worker_count], NULL);
}
