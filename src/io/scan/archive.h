/* Compressed files: gzip is supported; other archive formats are detected and rejected. */
#ifndef IO_SCAN_ARCHIVE_H
#define IO_SCAN_ARCHIVE_H

#include "base/buffer.h"

bool is_gzip(const void *bytes, size_t size);
/* Appends the decompressed content of all gzip members to `out`, stopping as soon as its size
 * exceeds `max_size`. `size` must be below 4 GiB. `name` is used in error messages. Returns false
 * if the data is corrupt or memory runs out. */
bool gzip_decompress(buffer_t *out, size_t max_size, const char *name, const void *bytes,
                     size_t size, pdist_error *error);
/* Replaces `text` with its gzip encoding. Returns false if `text` is 4 GiB or larger or memory runs
 * out. */
bool gzip_compress(buffer_t *text, pdist_error *error);

/* Returns false, with an error that names the extraction command, if `bytes` has the signature of a
 * known archive format. */
bool archive_reject_known_formats(const char *name, const void *bytes, size_t size,
                                  pdist_error *error);

#endif
