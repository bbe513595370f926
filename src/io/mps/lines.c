#include "io/mps/lines.h"

static mps_record_t split_fixed_record(span_t line)
{
    static const size_t field_offsets[] = {1, 4, 14, 24, 39, 49, SIZE_MAX};
    mps_record_t record = {0};
    for (size_t k = 0; field_offsets[k] < span_get_size(line); k++) {
        size_t end =
            field_offsets[k + 1] < span_get_size(line) ? field_offsets[k + 1] : span_get_size(line);
        span_t field = span_trim_space((span_t){line.begin + field_offsets[k], line.begin + end});
        if (!span_is_empty(field))
            record.fields[record.field_count++] = field;
    }
    return record;
}

/* Returns whether `line` is blank between the fields of the fixed format. */
static bool matches_fixed_format(span_t line)
{
    static const size_t separator_offsets[] = {0, 3, 12, 13, 22, 23, 36, 37, 38, 47, 48};
    for (size_t k = 0; k < sizeof separator_offsets / sizeof *separator_offsets &&
                       separator_offsets[k] < span_get_size(line);
         k++)
        if (line.begin[separator_offsets[k]] != ' ')
            return false;
    return true;
}

span_t mps_get_sequence_number(span_t line)
{
    enum {
        FIELDS_END = 61,
        CARD_TEXT_END = 72,
        CARD_END = 80
    };
    const span_t text = span_trim_space(line), empty_span = {line.end, line.end};
    if (span_is_empty(text) || text.end - line.begin <= CARD_TEXT_END ||
        text.end - line.begin > CARD_END)
        return empty_span;
    const span_t tail = span_trim_space((span_t){line.begin + FIELDS_END, line.end});
    return tail.begin - line.begin >= CARD_TEXT_END ? tail : empty_span;
}

mps_record_t mps_split_record(span_t line, bool is_fixed_format)
{
    if (is_fixed_format && matches_fixed_format(line))
        return split_fixed_record(line);
    mps_record_t record = {0};
    while (record.field_count < MPS_MAX_FIELDS &&
           span_read_token(&line, &record.fields[record.field_count]))
        record.field_count++;
    return record;
}

typedef struct {
    const char *keyword;
    mps_section_t section;
    const char *description; /* NULL for a supported section */
} section_header_t;

static const section_header_t *find_section_header(span_t token)
{
    static const section_header_t headers[] = {
        {"NAME", MPS_NAME, NULL},
        {"OBJSENSE", MPS_OBJSENSE, NULL},
        {"OBJSENCE", MPS_OBJSENSE, NULL},
        {"OBJNAME", MPS_OBJNAME, NULL},
        {"ROWS", MPS_ROWS, NULL},
        {"COLUMNS", MPS_COLUMNS, NULL},
        {"RHS", MPS_RHS, NULL},
        {"RANGES", MPS_RANGES, NULL},
        {"BOUNDS", MPS_BOUNDS, NULL},
        {"ENDATA", MPS_ENDATA, NULL},
        {"QUADOBJ", MPS_QUADRATIC, "quadratic"},
        {"QMATRIX", MPS_QUADRATIC, "quadratic"},
        {"QSECTION", MPS_QUADRATIC, "quadratic"},
        {"QCMATRIX", MPS_QUADRATIC, "quadratic"},
        {"CSECTION", MPS_QUADRATIC, "quadratic"},
        {"SOS", MPS_UNSUPPORTED, "SOS"},
        {"SETS", MPS_UNSUPPORTED, "SOS"},
        {"INDICATORS", MPS_UNSUPPORTED, "indicator"},
        {"LAZYCONS", MPS_UNSUPPORTED, "lazy-constraint"},
        {"USERCUTS", MPS_UNSUPPORTED, "user-cut"},
        {"PWLOBJ", MPS_UNSUPPORTED, "piecewise-linear"},
        {"GENCONS", MPS_UNSUPPORTED, "general-constraint"},
        {"SCENARIOS", MPS_UNSUPPORTED, "scenario"},
    };
    for (size_t i = 0; i < sizeof headers / sizeof *headers; i++)
        if (span_equals_ignore_case(token, headers[i].keyword))
            return &headers[i];
    return NULL;
}

mps_section_t mps_parse_section_header(span_t line, mps_section_t current_section)
{
    mps_record_t record = mps_split_record(line, false);
    const section_header_t *header = find_section_header(record.fields[0]);
    if (!header)
        return MPS_RECORD;
    size_t token_count =
        record.field_count > 1 && is_one_of(*record.fields[1].begin, "$*") ? 1 : record.field_count;
    bool is_indented = record.fields[0].begin > line.begin;
    /* such as "Bounds test" */
    bool is_title = current_section == MPS_RECORD && header->section > MPS_ROWS;
    return token_count == 1 || (current_section < MPS_ROWS && header->section <= MPS_OBJNAME) ||
                   (!is_indented && !is_title &&
                    (token_count == 2 || header->section == MPS_ENDATA))
               ? header->section
               : MPS_RECORD;
}

const char *mps_describe_unsupported_section(span_t token)
{
    return find_section_header(token)->description;
}
