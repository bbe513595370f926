#include "io/formats.h"

#include "io/dic/dic.h"
#include "io/ine/ine.h"
#include "io/lp/lp.h"
#include "io/mdp/header.h"
#include "io/mdp/mdp.h"
#include "io/mps/mps.h"
#include "io/signs/chi.h"
#include "io/signs/chi_lines.h"
#include "io/signs/osp.h"
#include "io/signs/uso.h"

#include <string.h>

static void write_dic(buffer_t *out, const pdist_program *program)
{
    dic_write(out, program->dictionary, program->names);
}

static void write_ine(buffer_t *out, const pdist_program *program)
{
    ine_write(out, program->dictionary);
}

static void write_lp(buffer_t *out, const pdist_program *program)
{
    lp_write(out, program->dictionary, program->names);
}

static void write_uso(buffer_t *out, const pdist_program *program)
{
    uso_write(out, program->cube);
}

static void write_osp(buffer_t *out, const pdist_program *program)
{
    osp_write(out, program->polytope, program->names);
}

static void write_chi(buffer_t *out, const pdist_program *program)
{
    chi_write(out, program->matroid, program->names);
}

const char *const FILE_FORMAT_NAMES[FILE_FORMAT_COUNT + 1] = {"dic", "ine", "lp",  "mps",
                                                              "uso", "osp", "mdp", "chi"};

const format_info_t FILE_FORMATS[FILE_FORMAT_COUNT] = {
    [FILE_DIC] = {KIND_DICTIONARY, '#', .read_program = dic_read, .write_program = write_dic},
    [FILE_INE] = {KIND_DICTIONARY, '*', .alternate_extension = "ext", .read_model = ine_read,
                  .write_program = write_ine},
    [FILE_LP] = {KIND_DICTIONARY, '\\', .has_infinity = true, .read_model = lp_read,
                 .write_program = write_lp},
    [FILE_MPS] = {KIND_DICTIONARY, '*', .has_infinity = true, .read_model = mps_read},
    [FILE_USO] = {KIND_CUBE, '#', .matches_content = uso_matches_content, .read_program = uso_read,
                  .write_program = write_uso},
    [FILE_OSP] = {KIND_POLYTOPE, '#', .matches_content = osp_matches_content,
                  .read_program = osp_read, .write_program = write_osp},
    [FILE_MDP] = {KIND_DICTIONARY, '#', .matches_content = mdp_matches_content,
                  .read_mdp = mdp_read},
    [FILE_CHI] = {KIND_CHIROTOPE, '#', .matches_content = chi_matches_content,
                  .read_program = chi_read, .write_program = write_chi},
};

file_format_t format_find_by_name(span_t name)
{
    file_format_t format = FILE_DIC;
    while (format < FILE_FORMAT_COUNT && !span_equals_ignore_case(name, FILE_FORMAT_NAMES[format]))
        format++;
    return format;
}

file_format_t format_find_by_path(const char *path)
{
    for (file_format_t format = FILE_DIC; format < FILE_FORMAT_COUNT; format++)
        if (FILE_FORMATS[format].alternate_extension &&
            span_equals_ignore_case(path_get_format_extension(path),
                                    FILE_FORMATS[format].alternate_extension))
            return format;
    return format_find_by_name(path_get_format_extension(path));
}

bool format_has_infinity(span_t name)
{
    const file_format_t format = format_find_by_name(name);
    return format < FILE_FORMAT_COUNT && FILE_FORMATS[format].has_infinity;
}

const char *path_get_extension(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot + 1 : path + strlen(path);
}

bool path_is_gzip(const char *path)
{
    return span_equals_ignore_case(span_wrap_string(path_get_extension(path)), "gz");
}

span_t path_get_format_extension(const char *path)
{
    if (!path_is_gzip(path))
        return span_wrap_string(path_get_extension(path));
    const char *end = path_get_extension(path) - 1, *begin = end;
    while (begin > path && !is_one_of(begin[-1], "./"))
        begin--;
    return (span_t){begin > path && begin[-1] == '.' ? begin : end, end};
}
