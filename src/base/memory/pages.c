#include "base/memory/pages.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

/* Aligns the block to a huge page. State tables are accessed randomly, so small pages would add
 * page faults and TLB misses. */
void *pages_allocate(size_t size)
{
    const size_t page_size = (size_t)sysconf(_SC_PAGESIZE);
    if (size > SIZE_MAX / 2)
        return NULL;
    size = (size + page_size - 1) / page_size * page_size;
    char *mapping = mmap(NULL, size + HUGE_PAGE_SIZE, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) /* NOLINT(performance-no-int-to-ptr) */
        return NULL;
    const size_t alignment_offset = -(uintptr_t)mapping & (HUGE_PAGE_SIZE - 1);
    if (alignment_offset)
        munmap(mapping, alignment_offset);
    munmap(mapping + alignment_offset + size, HUGE_PAGE_SIZE - alignment_offset);
#ifdef MADV_HUGEPAGE
    madvise(mapping + alignment_offset, size, MADV_HUGEPAGE);
#endif
    return mapping + alignment_offset;
}

void pages_free(void *start, size_t size)
{
    munmap(start, size);
}
