/* Operating system queries for cores and memory, and the configuration of malloc. */
#ifndef BASE_SYSTEM_H
#define BASE_SYSTEM_H

#include "base/error.h"

/* Returns the number of cores on which this process may run. */
uint32_t system_get_core_count(void);

/* Returns the available memory in bytes, like `pdist_available_memory`. Sets `*is_set_by_ulimit` to
 * whether `ulimit -v` is the effective limit. */
size_t system_get_available_memory(bool *is_set_by_ulimit);
uint64_t system_get_resident_memory(void); /* In bytes; 0 if unavailable. */
/* Configures malloc to return large freed blocks to the operating system. Otherwise freed memory
 * can remain in per-thread heaps and accumulate over many large computations. */
void system_enable_large_block_release(void);
/* Returns the free memory that malloc has retained to the operating system. */
void system_release_free_memory(void);
/* Backs the start of the heap with huge pages, which reduces the page fault time of a short
 * computation. Uses up to 2 MB of additional memory. */
void system_preallocate_huge_page_heap(void);

#endif
