/* Atomic file output: writes a temporary file and renames it on success. */
#ifndef COMMANDS_ATOMIC_WRITE_H
#define COMMANDS_ATOMIC_WRITE_H

#include "base/buffer.h"

#include <limits.h>
#include <signal.h>

/* A zero-initialized value is not in use. */
typedef struct {
    const char *path; /* as passed by the caller */
    FILE *stream;
    char temporary_path[PATH_MAX + 32];
    char final_path[PATH_MAX];
    volatile sig_atomic_t has_temporary_file;
} atomic_write_t;

/* Sets `target` to `path` with the symbolic links of its last component resolved. Unlike realpath,
 * it accepts a target that does not exist. Returns false and sets errno on failure. */
bool resolve_links(char target[PATH_MAX], const char *path);

/* Returns a stream whose content replaces `path` in atomic_write_close, or NULL on failure. */
FILE *atomic_write_open(atomic_write_t *file, const char *path, pdist_error *error);
/* Closes the stream, and commits the file if `ok` or discards it otherwise. Returns whether the
 * file was committed. */
bool atomic_write_close(atomic_write_t *file, bool ok, pdist_error *error);
/* Removes the temporary file, if any. Async-signal-safe. */
void atomic_write_discard(atomic_write_t *file);
/* Writes `text` to `path` atomically. Returns false on failure. */
bool atomic_write_buffer(atomic_write_t *file, const char *path, const buffer_t *text,
                         pdist_error *error);

#endif
