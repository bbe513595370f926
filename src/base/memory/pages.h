/* Allocates large blocks directly from the operating system. */
#ifndef BASE_MEMORY_PAGES_H
#define BASE_MEMORY_PAGES_H

#include <stddef.h>

enum {
    HUGE_PAGE_SIZE = 1 << 21
};

/* Maps `size` bytes directly from the operating system. Returns NULL on failure. Unlike malloc
 * blocks, they are unmapped when freed, so accounted memory equals resident memory. */
void *pages_allocate(size_t size);
void pages_free(void *start, size_t size);

#endif
