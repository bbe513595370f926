/* Selects the format of a file and reads a program from it. */
#include "io/load.h"

#include "io/model/build.h"
#include "io/model/objective.h"
#include "io/scan/number.h"
#include "io/start_text.h"
#include "io/unsupported_format.h"

/* Returns the format that matches the content of `file`, or FILE_DIC. FILE_USO is tested last,
 * since pairs of bit strings can also occur in the other sign formats. */
static file_format_t detect_format(const text_source_t *file)
{
    file_format_t format = FILE_FORMAT_COUNT - 1;
    while (format > FILE_DIC &&
           !(FILE_FORMATS[format].matches_content && FILE_FORMATS[format].matches_content(file)))
        format--;
    return format;
}

/* Reads `file` in `format`. Rejects a cube orientation or a transition table given as FILE_DIC,
 * since either would parse as numbers. */
static pdist_program *read_program(const text_source_t *file, file_format_t format,
                                   bool is_detected, speller_t *speller, pdist_error *error)
{
    const bool is_cube = format == FILE_DIC && FILE_FORMATS[FILE_USO].matches_content(file);
    if (is_cube || (format == FILE_DIC && FILE_FORMATS[FILE_MDP].matches_content(file))) {
        error_set(error, PDIST_ERROR_INPUT, "%s: the content is %s, not a dictionary; use %s",
                  file->name, is_cube ? "a cube orientation" : "a transition table",
                  SPELL_OPTION(speller, "input-format", is_cube ? "uso" : "mdp"));
        return NULL;
    }
    pdist_program *program = FILE_FORMATS[format].read_program(file, error);
    if (!program && is_detected && format == FILE_DIC &&
        pdist_error_cause(error) == PDIST_CAUSE_NOT_A_NUMBER)
        error_append_message(error, "; for a format other than .dic, use %s",
                             SPELL_OPTION(speller, "input-format", NULL));
    return program;
}

static pdist_program *read_with_format(const text_source_t *file, file_format_t format,
                                       bool is_detected, const pdist_reader *options,
                                       pdist_error *error)
{
    const format_info_t *info = &FILE_FORMATS[format];
    model_reader_t reader = {.file = file,
                             .speller = options->speller,
                             .infinity = options->infinity ? *options->infinity : NULL,
                             .error = error};
    if (info->read_mdp)
        return build_mdp_program(&reader, info->read_mdp(&reader), options->objective,
                                 options->start);
    if (info->read_model) {
        reader.lp = model_new(error);
        bool ok = reader.lp && info->read_model(&reader);
        return build_model_program(&reader, ok, options->objective);
    }
    pdist_program *program = read_program(file, format, is_detected, options->speller, error);
    if (!program || !options->objective ||
        objective_apply_to_program(program, &reader, options->objective))
        return program;
    pdist_program_free(program);
    return NULL;
}

static pdist_program *read_source(const text_source_t *file, const pdist_reader *options,
                                  pdist_error *error)
{
    const file_format_t declared_format =
        options->format ? format_find_by_name(span_wrap_string(options->format))
                        : format_find_by_path(file->name);
    const file_format_t format =
        declared_format < FILE_FORMAT_COUNT ? declared_format : detect_format(file);
    if (!numbers_check_exponents(file, error) ||
        (format == FILE_DIC && !reject_unsupported_format(file, MATCH_ALL_KEYWORDS, error)))
        return NULL;
    pdist_program *program =
        read_with_format(file, format, format != declared_format, options, error);
    if (!program && error->kind == PDIST_ERROR_INPUT)
        reject_unsupported_format(file, MATCH_ALL_KEYWORDS, error);
    if (program && options->infinity && mpq_sgn(*options->infinity) &&
        !FILE_FORMATS[format].has_infinity)
        buffer_printf(&program->warnings,
                      "%s has no effect: only .lp and MPS have infinite bounds\n",
                      SPELL_OPTION(options->speller, "infinity", NULL));
    if (!program ||
        (buffer_check_error(&program->warnings, error) &&
         (!options->start || program->mdp ||
          start_text_apply_to_program(program, options->start, options->speller, error))))
        return program;
    pdist_program_free(program);
    return NULL;
}

pdist_program *pdist_reader_parse(const pdist_reader *reader, const char *name, const void *bytes,
                                  size_t size, pdist_error *error)
{
    text_source_t file;
    pdist_program *program = source_decode_with_encoding(&file, name, bytes, size, reader->encoding,
                                                         reader->speller, error)
                                 ? read_source(&file, reader, error)
                                 : NULL;
    source_clear(&file);
    return program;
}

pdist_program *pdist_reader_read(const pdist_reader *reader, const char *path, pdist_error *error)
{
    text_source_t file;
    pdist_program *program =
        source_load_with_encoding(&file, path, reader->encoding, reader->speller, error)
            ? read_source(&file, reader, error)
            : NULL;
    source_clear(&file);
    return program;
}

pdist_program *pdist_program_parse(const char *name, const void *bytes, size_t size,
                                   pdist_error *error)
{
    return pdist_reader_parse(&(pdist_reader){0}, name, bytes, size, error);
}

pdist_program *pdist_program_read(const char *path, pdist_error *error)
{
    return pdist_reader_read(&(pdist_reader){0}, path, error);
}
