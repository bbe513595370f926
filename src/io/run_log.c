#include "io/run_log.h"

#include "io/scan/line_reader.h"
#include "io/scan/notation.h"
#include "io/scan/pivot_list.h"

#include <stdlib.h>

typedef struct {
    const name_table_t *names;
    run_visitor_t *visitor;
    void *user_data;
    bool has_runs;
} log_reader_t;

static bool read_run(void *user_data, const text_source_t *file, span_t line, uint32_t line_number,
                     pdist_error *error)
{
    log_reader_t *self = user_data;
    line = span_trim_space(line_strip_comment(line));
    if (span_is_empty(line))
        return true;
    size_t length;
    pdist_step *steps = (pivot_list_has_opening(line) ? pivot_list_read : sequence_read)(
        &length, file, line, self->names, error);
    self->has_runs = true;
    const bool ok = steps && self->visitor(self->user_data, steps, length, line_number);
    free(steps);
    return ok;
}

bool run_log_read_file(const char *path, const name_table_t *names, run_visitor_t *visitor,
                       void *user_data, pdist_error *error)
{
    log_reader_t self = {names, visitor, user_data, false};
    if (!line_reader_visit_lines(path, read_run, &self, error))
        return false;
    if (!self.has_runs) {
        error_set(error, PDIST_ERROR_INPUT,
                  "empty log: expected one run per line, such as (4,2) (5,1), or () for a run "
                  "without pivots");
        error_set_location(error, file_get_display_name(path), 1, 1);
    }
    return self.has_runs;
}
