#include "commands/check/cases.h"

#include "io/load.h"
#include "io/scan/text.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void cases_init(case_list_t *list, context_t *context)
{
    *list = (case_list_t){0};
    arena_init(&list->arena, context);
    intern_init(&list->paths, &list->arena);
}

static bool set_read_error(case_list_t *list, const char *path)
{
    return FAIL(&list->arena.context->error, PDIST_ERROR_INPUT, "%s: cannot read: %s", path,
                strerror(errno));
}

static const char *intern_path(case_list_t *list, const char *path)
{
    uint32_t id = intern_add_key(&list->paths, path, strlen(path));
    return id == INTERN_NONE ? NULL : (const char *)intern_get_key(&list->paths, id)->words;
}

static bool is_input(const char *path)
{
    return format_find_by_name(path_get_format_extension(path)) < FILE_FORMAT_COUNT;
}

static bool is_case_file(const char *path)
{
    return is_input(path) || span_equals_ignore_case(path_get_format_extension(path), "dist");
}

static bool is_same_file(const char *a, const char *b)
{
    struct stat a_status, b_status;
    return stat(a, &a_status) == 0 && stat(b, &b_status) == 0 &&
           a_status.st_dev == b_status.st_dev && a_status.st_ino == b_status.st_ino;
}

typedef struct {
    char text[PATH_MAX + 16];
} path_buffer_t;

/* The compression suffixes that may follow an extension. Uncompressed files have priority. */
static const char *const SUFFIXES[] = {"", ".gz", ".GZ", NULL};

/* Sets `sibling` to `path` with its extension replaced by `extension` and `suffix`. Letter i of
 * `extension` is uppercased if bit i of `uppercase_mask` is set. Returns whether that file
 * exists. */
static bool find_sibling(path_buffer_t *sibling, const char *path, const char *extension,
                         unsigned uppercase_mask, const char *suffix)
{
    int stem_length = (int)(path_get_format_extension(path).begin - path);
    snprintf(sibling->text, sizeof sibling->text, "%.*s%s%s", stem_length, path, extension, suffix);
    for (size_t i = 0; extension[i]; i++)
        if (uppercase_mask >> i & 1)
            sibling->text[(size_t)stem_length + i] += 'A' - 'a';
    return access(sibling->text, F_OK) == 0;
}

static unsigned count_case_variants(const char *extension)
{
    return 1U << strlen(extension);
}

/* Sets `snapshot` to the .dist file for `path`. If none exists, sets it to the path for a new one
 * and returns false. */
static bool find_snapshot(path_buffer_t *snapshot, const char *path)
{
    for (const char *const *suffix = SUFFIXES; *suffix; suffix++)
        for (unsigned uppercase_mask = 0; uppercase_mask < count_case_variants("dist");
             uppercase_mask++)
            if (find_sibling(snapshot, path, "dist", uppercase_mask, *suffix))
                return true;
    return find_sibling(snapshot, path, "dist", 0, "");
}

/* Sets the input and conflicting paths of `test_case`. Lowercase extensions have priority. */
static void find_inputs(check_case_t *test_case, case_list_t *list, const char *suffix)
{
    for (unsigned uppercase_mask = 0; uppercase_mask < count_case_variants("dic");
         uppercase_mask++) {
        for (const char *const *format = FILE_FORMAT_NAMES; *format && !test_case->conflicting_path;
             format++) {
            path_buffer_t input;
            if (uppercase_mask >= count_case_variants(*format) ||
                !find_sibling(&input, test_case->snapshot_path, *format, uppercase_mask, suffix))
                continue;
            if (!test_case->input_path)
                test_case->input_path = intern_path(list, input.text);
            else if (!is_same_file(test_case->input_path, input.text))
                test_case->conflicting_path = intern_path(list, input.text);
        }
    }
}

/* Returns the case with the path `snapshot`, or NULL. Searches backwards, because the files of one
 * case are almost always added consecutively. */
static check_case_t *find_case(case_list_t *list, const char *snapshot)
{
    if (intern_find_key(&list->paths, snapshot, strlen(snapshot)) == INTERN_NONE)
        return NULL;
    for (size_t i = list->cases.count; i-- > 0;)
        if (strcmp(list->cases.items[i].snapshot_path, snapshot) == 0)
            return &list->cases.items[i];
    return NULL;
}

static bool is_conflicting_input(const check_case_t *test_case, const char *path)
{
    return test_case->conflicting_path && is_input(path) &&
           !is_same_file(path, test_case->input_path);
}

static bool add_file(case_list_t *list, const char *path, bool includes_new)
{
    path_buffer_t snapshot;
    bool is_new = is_input(path) && !find_snapshot(&snapshot, path);
    if (is_new && !includes_new)
        return true;
    const char *snapshot_path = is_input(path) ? snapshot.text : path;
    check_case_t *test_case = find_case(list, snapshot_path);
    if (test_case) {
        test_case->only_conflicting_file_given &= is_conflicting_input(test_case, path);
        return true;
    }
    snapshot_path = intern_path(list, snapshot_path);
    test_case = snapshot_path ? VECTOR_PUSH(&list->arena, list->cases) : NULL;
    if (!test_case)
        return false;
    *test_case = (check_case_t){.snapshot_path = snapshot_path, .is_new = is_new};
    for (const char *const *suffix = SUFFIXES; *suffix; suffix++)
        find_inputs(test_case, list, *suffix);
    test_case->only_conflicting_file_given = is_conflicting_input(test_case, path);
    if (test_case->only_conflicting_file_given)
        test_case->conflicting_path = intern_path(list, path);
    return !context_has_error(list->arena.context);
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static int compare_names(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static bool add_directory(case_list_t *list, const char *directory, bool includes_new);

/* Adds the entry `name` of `directory`. Symbolic links to directories are not followed, because
 * they can form a cycle. */
static bool add_entry(case_list_t *list, const char *directory, const char *name, bool includes_new)
{
    buffer_t path = {0};
    buffer_printf(&path, "%s%s%s", directory, directory[strlen(directory) - 1] == '/' ? "" : "/",
                  name);
    struct stat status;
    bool ok = buffer_check_error(&path, &list->arena.context->error);
    if (ok && lstat(path.text, &status) != 0)
        ok = set_read_error(list, path.text);
    else if (ok && S_ISDIR(status.st_mode))
        ok = add_directory(list, path.text, includes_new);
    else if (ok && is_case_file(path.text))
        ok = add_file(list, path.text, includes_new);
    buffer_clear(&path);
    return ok;
}

static bool add_directory(case_list_t *list, const char *directory, bool includes_new)
{
    struct dirent **entries;
    int entry_count = scandir(directory, &entries, is_visible, compare_names);
    if (entry_count < 0)
        return set_read_error(list, directory);
    bool ok = true;
    for (int i = 0; i < entry_count; i++) {
        ok = ok && add_entry(list, directory, entries[i]->d_name, includes_new);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

bool cases_add_path(case_list_t *list, const char *path, bool includes_new)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return set_read_error(list, path);
    if (S_ISDIR(status.st_mode))
        return add_directory(list, path, includes_new);
    if (!is_case_file(path))
        return FAIL(&list->arena.context->error, PDIST_ERROR_INPUT,
                    "%s: unsupported extension: expected a .dist file or a program file", path);
    return add_file(list, path, true);
}
