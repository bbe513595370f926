#include "commands/shared_object.h"

#include "io/scan/text.h"

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct shared_object {
    struct shared_object *next;
    char path[PATH_MAX + 2]; /* with a slash, or dlopen would search the system directories */
    char real_path[PATH_MAX];
    buffer_t contents;
    void *handle;
    const pdist_rule *rule;
} shared_object_t;

/* Process-wide, like the dynamic loader's own table. */
static shared_object_t *loaded_objects;
static pthread_mutex_t loaded_objects_mutex = PTHREAD_MUTEX_INITIALIZER;

static const shared_object_t *find_unchanged(const shared_object_t *file)
{
    const shared_object_t *object = loaded_objects;
    while (object && (strcmp(object->real_path, file->real_path) != 0 ||
                      object->contents.size != file->contents.size ||
                      memcmp(object->contents.text, file->contents.text, file->contents.size) != 0))
        object = object->next;
    return object;
}

/* Loads `contents` from a temporary file, which no later write to the original can alter. Returns
 * the handle, or NULL on failure. */
static void *open_private_copy(const buffer_t *contents)
{
    const char *directory = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/pdist-rule-XXXXXX",
             directory && *directory ? directory : "/tmp");
    const int descriptor = mkstemp(path);
    if (descriptor < 0)
        return NULL;
    const bool is_written =
        write(descriptor, contents->text, contents->size) == (ssize_t)contents->size;
    void *handle =
        close(descriptor) == 0 && is_written ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : NULL;
    unlink(path);
    return handle;
}

/* Sets `file->handle`. The original is loaded if a copy cannot be: its dependencies may be relative
 * to $ORIGIN, or the temporary directory may forbid execution. */
static bool open_object(shared_object_t *file, pdist_error *error)
{
    file->handle = open_private_copy(&file->contents);
    if (file->handle)
        return true;
    file->handle = dlopen(file->path, RTLD_NOW | RTLD_LOCAL);
    if (!file->handle)
        return FAIL(error, PDIST_ERROR_INPUT, "%s", dlerror());
    for (const shared_object_t *object = loaded_objects; object; object = object->next)
        if (object->handle == file->handle)
            return FAIL(error, PDIST_ERROR_INPUT,
                        "%s has changed since this process loaded it, and a "
                        "copy in TMPDIR cannot be loaded; rename the file or restart the process",
                        file->path);
    return true;
}

/* Returns whether a null-terminated string in `contents` ends with one of the space-separated
 * `symbols`. The linker may store a symbol as the suffix of another, and Mach-O prefixes an
 * underscore. */
static bool has_symbol(const buffer_t *contents, const char *symbols)
{
    const char *end = contents->text + contents->size;
    for (span_t remainder = span_wrap_string(symbols), symbol;
         span_read_token(&remainder, &symbol);) {
        const size_t size = span_get_size(symbol);
        for (const char *c = contents->text; (size_t)(end - c) > size; c++)
            if (c[size] == '\0' && *c == *symbol.begin && memcmp(c, symbol.begin, size) == 0)
                return true;
    }
    return false;
}

/* Returns false if `file` imports both a seed function of libc and a source of varying seeds.
 * Repeating a call cannot detect a seed such as time(NULL), nor a draw in a constructor. */
static bool check_seed_imports(const shared_object_t *file, pdist_error *error)
{
    return !has_symbol(&file->contents, "srand srandom srand48 seed48 initstate") ||
           !has_symbol(&file->contents,
                       "time gettimeofday clock getpid getrandom getentropy /dev/urandom") ||
           FAIL(error, PDIST_ERROR_RULE,
                "%s is nondeterministic: it imports a seed function such as srand and a clock or "
                "entropy source such as time; make random choices with pdist_choose, and remove "
                "the seed call",
                file->path);
}

static bool read_object(shared_object_t *file, const char *path, pdist_error *error)
{
    snprintf(file->path, sizeof file->path, "%s%s", strchr(path, '/') ? "" : "./", path);
    if (!realpath(path, file->real_path))
        return FAIL(error, PDIST_ERROR_INPUT, "%s: %s", file->path, strerror(errno));
    return file_read_bytes(&file->contents, file->path, error);
}

bool shared_object_load(const pdist_rule **rule, const char *path, pdist_error *error)
{
    shared_object_t *file = allocate_zeroed(1, sizeof *file, error);
    if (!file)
        return false;
    const shared_object_t *object = NULL;
    if (read_object(file, path, error) && check_seed_imports(file, error)) {
        pthread_mutex_lock(&loaded_objects_mutex);
        object = find_unchanged(file);
        if (!object && open_object(file, error)) {
            file->rule = dlsym(file->handle, "pdist_plugin");
            file->next = loaded_objects;
            object = loaded_objects = file;
        }
        pthread_mutex_unlock(&loaded_objects_mutex);
    }
    *rule = object ? object->rule : NULL;
    if (object != file) {
        buffer_clear(&file->contents);
        free(file);
    }
    return object != NULL;
}

const char *shared_object_get_path(const pdist_rule *rule)
{
    pthread_mutex_lock(&loaded_objects_mutex);
    const shared_object_t *object = loaded_objects;
    while (object && object->rule != rule)
        object = object->next;
    pthread_mutex_unlock(&loaded_objects_mutex);
    return object ? object->path : NULL;
}
