/* The file formats for reading and writing programs. See docs/formats.md. */
#ifndef IO_FORMATS_H
#define IO_FORMATS_H

#include "io/model/model_reader.h"

typedef enum {
    FILE_DIC,
    FILE_INE,
    FILE_LP,
    FILE_MPS,
    FILE_USO,
    FILE_OSP,
    FILE_MDP,
    FILE_CHI,
    FILE_FORMAT_COUNT /* also denotes an unknown format */
} file_format_t;

typedef struct {
    program_kind_t program_kind;
    char comment_char;               /* starts a comment line */
    bool has_infinity;               /* a large number can denote an infinite bound */
    const char *alternate_extension; /* may be NULL */
    /* Returns whether the content of `file` matches this format; used if the file name does not
     * determine the format. May be NULL. */
    bool (*matches_content)(const text_source_t *file);
    /* Exactly one of `read_program`, `read_model` and `read_mdp` is not NULL. */
    pdist_program *(*read_program)(const text_source_t *file, pdist_error *error);
    bool (*read_model)(model_reader_t *reader);
    mdp_t *(*read_mdp)(model_reader_t *reader);
    /* Writes `program`, which is of kind `program_kind` and may have no names. NULL if programs
     * cannot be converted to this format. */
    void (*write_program)(buffer_t *out, const pdist_program *program);
} format_info_t;

/* Both tables are indexed by file_format_t. The names are also the file extensions, and are
 * NULL-terminated. */
extern const char *const FILE_FORMAT_NAMES[FILE_FORMAT_COUNT + 1];
extern const format_info_t FILE_FORMATS[FILE_FORMAT_COUNT];

/* Returns the format called `name`, or FILE_FORMAT_COUNT if there is none. */
file_format_t format_find_by_name(span_t name);
/* Returns the format whose name or `alternate_extension` is the extension of `path`, or
 * FILE_FORMAT_COUNT. */
file_format_t format_find_by_path(const char *path);
bool format_has_infinity(span_t name);

/* Returns the text after the last dot of the file name in `path`, or the empty string at the end of
 * `path`. */
const char *path_get_extension(const char *path);
bool path_is_gzip(const char *path);
/* Returns the extension of `path`, ignoring a final ".gz": "mps" for both "a.mps" and
 * "a.mps.gz". */
span_t path_get_format_extension(const char *path);

#endif
