/* The lines of an MPS file: section headers, and records split into fields. */
#ifndef IO_MPS_LINES_H
#define IO_MPS_LINES_H

#include "io/scan/text.h"

typedef enum {
    MPS_RECORD, /* not a section header */
    MPS_NAME,
    MPS_OBJSENSE,
    MPS_OBJNAME,
    MPS_ROWS,
    MPS_COLUMNS,
    MPS_RHS,
    MPS_RANGES,
    MPS_BOUNDS,
    MPS_ENDATA,
    MPS_QUADRATIC, /* MPS_QUADRATIC and MPS_UNSUPPORTED are rejected */
    MPS_UNSUPPORTED
} mps_section_t;

enum {
    MPS_MAX_FIELDS = 7 /* one more than any valid record has */
};

typedef struct {
    size_t field_count;
    span_t fields[MPS_MAX_FIELDS];
} mps_record_t;

/* Returns the nonblank fields of `line`: by column position if `is_fixed_format` and `line` matches
 * that format, otherwise by whitespace. */
mps_record_t mps_split_record(span_t line, bool is_fixed_format);
/* Returns the punched-card sequence number in columns 73 to 80 of `line`, or an empty span at the
 * end of `line`. */
span_t mps_get_sequence_number(span_t line);
/* Returns the section that `line` opens, or MPS_RECORD. A data record may also start in the first
 * column, and with a name such as RHS. */
mps_section_t mps_parse_section_header(span_t line, mps_section_t current_section);
/* Returns a short description of the unsupported section whose keyword is `token`. */
const char *mps_describe_unsupported_section(span_t token);

#endif
