/* A text source: a file or string decoded to normalized UTF-8, and errors located in it. */
#ifndef IO_SCAN_TEXT_H
#define IO_SCAN_TEXT_H

#include "base/buffer.h"
#include "base/span.h"
#include "base/spelling.h"

enum {
    TEXT_MAX_BYTES = 1 << 28
};

/* A decoded file. Line endings are LF; typographic minus signs, spaces and box-drawing characters
 * are replaced by ASCII. */
typedef struct {
    const char *name;
    buffer_t text;
    bool has_crlf; /* the original file has CRLF line endings */
} text_source_t;

/* Returns the name of the file `path` in messages. */
const char *file_get_display_name(const char *path);
/* Sets `error` from `errno` for a failure to read `path`. Returns false. */
bool file_set_read_error(const char *path, pdist_error *error);
/* Appends the content of the file `path` to `bytes`; "-" means standard input. Returns false on a
 * read error or if the file exceeds TEXT_MAX_BYTES. */
bool file_read_bytes(buffer_t *bytes, const char *path, pdist_error *error);
/* Decodes `bytes` into `file` as UTF-8; gzip input is decompressed first. `name` is used in error
 * messages. Returns false for an invalid byte or a control character. Call source_clear even after
 * a failure. */
bool source_decode_bytes(text_source_t *file, const char *name, const void *bytes, size_t size,
                         pdist_error *error);
/* Reads the file `path` and decodes it with source_decode_bytes. Call source_clear even after a
 * failure. */
bool source_load_file(text_source_t *file, const char *path, pdist_error *error);
/* Decodes `bytes` as source_decode_bytes does, but preserves typographic characters. */
bool source_decode_verbatim(text_source_t *file, const char *name, const void *bytes, size_t size,
                            pdist_error *error);
/* Decodes `bytes` into `file` from `encoding`, the value of --encoding; NULL means UTF-8. Returns
 * false, with an error that names that option, for an invalid byte or a control character. */
bool source_decode_with_encoding(text_source_t *file, const char *name, const void *bytes,
                                 size_t size, const char *encoding, speller_t *speller,
                                 pdist_error *error);
/* Reads the file `path` and decodes it with source_decode_with_encoding. Call source_clear even
 * after a failure. */
bool source_load_with_encoding(text_source_t *file, const char *path, const char *encoding,
                               speller_t *speller, pdist_error *error);
/* Returns false and sets `error` if iconv cannot convert from `encoding`. */
bool encoding_check_name(const char *encoding, pdist_error *error);
void source_clear(text_source_t *file);
span_t source_get_span(const text_source_t *file);
/* Returns the complete lines in the first 64 KiB of `file`, for format detection. */
span_t source_get_head(const text_source_t *file);

/* Adds the file name, line and column of `position` to `error`, which must already be set. */
void source_set_error_location(const text_source_t *file, const char *position, pdist_error *error);
/* Sets `error` to an input error located at `position` in the text of `file`. */
void source_set_error(const text_source_t *file, const char *position, pdist_error *error,
                      const char *format, ...) PRINTF_LIKE(4);
#define SOURCE_FAIL(file, position, error, ...)                                                    \
    (source_set_error(file, position, error, __VA_ARGS__), false)

/* Appends `bytes` to `out` as one line of UTF-8, escaping unprintable bytes as \xNN. */
void text_add_printable(buffer_t *out, const char *bytes);

#endif
