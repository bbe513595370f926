#include "commands/atomic_write.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void atomic_write_discard(atomic_write_t *file)
{
    if (file->has_temporary_file)
        unlink(file->temporary_path);
    file->has_temporary_file = 0;
}

static bool set_write_error(const atomic_write_t *file, pdist_error *error)
{
    return FAIL(error, PDIST_ERROR_INPUT, "%s: cannot write: %s", file->path, strerror(errno));
}

/* Creates a unique temporary file and returns its descriptor, or -1. Unlike mkstemp, it applies the
 * umask, which cannot be read without changing it for all threads. */
static int create_temporary_file(atomic_write_t *file, mode_t mode)
{
    for (unsigned suffix = (unsigned)getpid();; suffix++) {
        snprintf(file->temporary_path, sizeof file->temporary_path, "%s.%06x", file->final_path,
                 suffix);
        const int descriptor =
            open(file->temporary_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
}

bool resolve_links(char target[PATH_MAX], const char *path)
{
    enum {
        MAX_LINK_COUNT = 40
    };
    char link[PATH_MAX];
    size_t offset = 0;
    for (int count = 0; count <= MAX_LINK_COUNT; count++) {
        errno = ENAMETOOLONG;
        if (offset + (size_t)snprintf(target + offset, PATH_MAX - offset, "%s", path) >= PATH_MAX)
            return false;
        const ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0)
            return errno == EINVAL || errno == ENOENT;
        link[length] = '\0';
        path = link;
        const char *slash = strrchr(target, '/');
        offset = *link != '/' && slash ? (size_t)(slash + 1 - target) : 0;
    }
    errno = ELOOP;
    return false;
}

/* Opens the stream for `path`, or returns NULL. A device or pipe is written directly. A symbolic
 * link to a file is preserved. */
static FILE *open_stream(atomic_write_t *file, const char *path)
{
    struct stat existing_status;
    bool exists = stat(path, &existing_status) == 0;
    if (exists && !S_ISREG(existing_status.st_mode))
        return fopen(path, "w");
    if (exists ? access(path, W_OK) != 0 || !realpath(path, file->final_path)
               : errno != ENOENT || !resolve_links(file->final_path, path))
        return NULL;
    int descriptor = create_temporary_file(file, exists ? 0600 : 0666);
    if (descriptor < 0)
        return NULL;
    file->has_temporary_file = 1;
    if (exists)
        fchmod(descriptor, existing_status.st_mode & 0777);
    FILE *stream = fdopen(descriptor, "w");
    if (!stream) {
        close(descriptor);
        atomic_write_discard(file);
    }
    return stream;
}

FILE *atomic_write_open(atomic_write_t *file, const char *path, pdist_error *error)
{
    file->path = path;
    file->stream = open_stream(file, path);
    if (!file->stream)
        set_write_error(file, error);
    return file->stream;
}

bool atomic_write_close(atomic_write_t *file, bool ok, pdist_error *error)
{
    FILE *stream = file->stream;
    bool is_flushed = fflush(stream) == 0 && !ferror(stream) &&
                      (!file->has_temporary_file || fsync(fileno(stream)) == 0);
    ok = ok && (is_flushed || set_write_error(file, error));
    ok = (fclose(stream) == 0 || (ok && set_write_error(file, error))) && ok;
    if (ok && file->has_temporary_file)
        ok = rename(file->temporary_path, file->final_path) == 0 || set_write_error(file, error);
    if (ok)
        file->has_temporary_file = 0;
    atomic_write_discard(file);
    return ok;
}

bool atomic_write_buffer(atomic_write_t *file, const char *path, const buffer_t *text,
                         pdist_error *error)
{
    if (!buffer_check_error(text, error) || !atomic_write_open(file, path, error))
        return false;
    fwrite(buffer_get_text(text), 1, text->size, file->stream);
    return atomic_write_close(file, true, error);
}
