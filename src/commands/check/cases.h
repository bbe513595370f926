/* Test case discovery. A case is a .dist file and the input file with the same stem. */
#ifndef COMMANDS_CHECK_CASES_H
#define COMMANDS_CHECK_CASES_H

#include "base/intern.h"

typedef struct {
    const char *snapshot_path;
    const char *input_path;       /* NULL if no input file exists */
    const char *conflicting_path; /* another input with the same stem, which is ignored; or NULL */
    bool only_conflicting_file_given; /* the user named `conflicting_path` and not `input_path` */
    bool is_new;                      /* the snapshot does not exist yet */
} check_case_t;

typedef struct {
    arena_t arena;
    intern_table_t paths;
    VECTOR(check_case_t) cases;
} case_list_t;

/* Initializes an empty list. Release it with arena_clear(&list->arena). */
void cases_init(case_list_t *list, context_t *context);
/* Adds the cases at `path`: a .dist file, an input file, or a directory, which is searched
 * recursively in name order. In a directory, an input without a snapshot is added only if
 * `includes_new`. Returns false on failure. */
bool cases_add_path(case_list_t *list, const char *path, bool includes_new);

#endif
