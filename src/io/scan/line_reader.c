#include "io/scan/line_reader.h"

#include <string.h>
#include <unistd.h>
#include <zlib.h>

typedef struct {
    const char *name;
    line_visitor_t *visitor;
    void *user_data;
    uint32_t line_count;
    pdist_error *error;
} line_reader_t;

/* Visits the lines of `bytes`, which must end with a complete line. */
static bool visit_block(line_reader_t *self, const buffer_t *bytes)
{
    const uint32_t line_offset = self->line_count;
    text_source_t file = {0};
    bool ok =
        buffer_check_error(bytes, self->error) &&
        source_decode_bytes(&file, self->name, buffer_get_text(bytes), bytes->size, self->error);
    for (span_t remainder = source_get_span(&file), line; ok && span_read_line(&remainder, &line);)
        ok = ++self->line_count
                 ? self->visitor(self->user_data, &file, line, self->line_count, self->error)
                 : FAIL(self->error, PDIST_ERROR_INPUT, "%s: line count exceeds the limit of %u",
                        self->name, UINT32_MAX);
    source_clear(&file);
    if (!ok && self->error->line) {
        const pdist_error original = *self->error;
        error_set(self->error, original.kind, "%s", pdist_error_reason(&original));
        error_set_cause(self->error, original.cause);
        error_set_location(self->error, self->name, line_offset + original.line, original.column);
    }
    return ok;
}

bool line_reader_visit_lines(const char *path, line_visitor_t *visitor, void *user_data,
                             pdist_error *error)
{
    line_reader_t self = {file_get_display_name(path), visitor, user_data, 0, error};
    gzFile stream = strcmp(path, "-") == 0 ? gzdopen(dup(STDIN_FILENO), "rb") : gzopen(path, "rb");
    if (!stream)
        return file_set_read_error(path, error);
    buffer_t bytes = {0};
    char chunk[1 << 14];
    bool ok = true;
    for (int size; ok && (size = gzread(stream, chunk, sizeof chunk)) > 0;) {
        size_t complete_size = (size_t)size;
        while (complete_size && chunk[complete_size - 1] != '\n')
            complete_size--;
        buffer_add_bytes(&bytes, chunk, complete_size);
        if (complete_size || bytes.size > TEXT_MAX_BYTES || bytes.has_failed) {
            ok = visit_block(&self, &bytes);
            buffer_reset(&bytes);
        }
        buffer_add_bytes(&bytes, chunk + complete_size, (size_t)size - complete_size);
    }
    int status;
    gzerror(stream, &status);
    if (ok && status != Z_OK)
        ok = status == Z_ERRNO || status == Z_MEM_ERROR
                 ? file_set_read_error(path, error)
                 : FAIL(error, PDIST_ERROR_INPUT, "%s: corrupt or truncated gzip data", self.name);
    ok = ok && visit_block(&self, &bytes);
    buffer_clear(&bytes);
    gzclose(stream);
    return ok;
}
