/* Serializes the statistics of an enumeration as the integers of a shard file: the orientation
 * count, the entry count, and for each entry its sphere, its start and the outgoing edges of every
 * vertex. Means are recomputed on reading. */
#ifndef BOUNDS_ENUMERATION_SHARD_STATISTICS_H
#define BOUNDS_ENUMERATION_SHARD_STATISTICS_H

#include "base/buffer.h"
#include "bounds/enumeration/enumeration.h"

/* Appends the statistics of `enumeration` to `out`, each number preceded by a space. */
void shard_statistics_write(buffer_t *out, const orientation_enumeration_t *enumeration);

/* The unread numbers of a shard file. */
typedef struct {
    const char *file_name;
    const uint64_t *next;
    const uint64_t *end;
} shard_cursor_t;

/* Reads the statistics of one cell from `cursor` and merges them into `enumeration`. Returns false
 * on failure. */
bool shard_statistics_read(orientation_enumeration_t *enumeration, shard_cursor_t *cursor);
/* Stores an input error that names `cursor->file_name` in `context`. Returns false. */
bool shard_cursor_report_corruption(const shard_cursor_t *cursor, context_t *context);

#endif
