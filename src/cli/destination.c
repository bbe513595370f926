#include "cli/destination.h"

#include "commands/atomic_write.h"
#include "commands/command_table.h"
#include "commands/options/options.h"
#include "commands/suggestion.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *destination_get_path(const invocation_t *invocation)
{
    const char *path = option_get_text(invocation, OPTION_OUTPUT);
    return path && strcmp(path, "-") != 0 && strcmp(path, "/dev/stdout") != 0 ? path : NULL;
}

/* Returns whether the extension of -o, in any letter case, is the name of `format` or an alias of
 * it. */
static bool has_output_extension(const invocation_t *invocation, const char *format)
{
    static const char *const aliases[][2] = {{"tex", "latex"}, {"htm", "html"}, {"gv", "dot"}};
    const span_t extension = span_wrap_string(
        destination_get_path(invocation) ? path_get_extension(destination_get_path(invocation))
                                         : "");
    for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++)
        if (span_equals_ignore_case(extension, aliases[i][0]))
            return strcmp(format, aliases[i][1]) == 0;
    return span_equals_ignore_case(extension, format);
}

/* Returns the index of the extension of -o in `choices`, or -1. */
static int find_extension(const invocation_t *invocation, const char *const *choices)
{
    for (int i = 0; choices[i]; i++)
        if (has_output_extension(invocation, choices[i]))
            return i;
    return -1;
}

/* Returns whether the extension of -o names a program format. */
static bool has_program_extension(const invocation_t *invocation)
{
    return destination_get_path(invocation) &&
           format_find_by_path(destination_get_path(invocation)) != FILE_FORMAT_COUNT;
}

/* Extensions that denote a format, besides those of programs. Any other, such as .txt, .log or
 * .out, is accepted for every format. */
static const char *const FORMAT_EXTENSIONS[] = {
    /* pdist's reports and stored results */
    "dot", "json", "csv", "latex", "svg", "tap", "html", "dist", "shard",
    /* documents */
    "pdf", "ps", "eps", "dvi", "doc", "docx", "odt", "rtf", "ppt", "pptx", "odp", "epub", "xhtml",
    "pages", "ipynb",
    /* images and videos */
    "png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "avif", "heic", "ico", "svgz", "emf",
    "wmf", "ppm", "mp4",
    /* tables and data */
    "tsv", "xls", "xlsx", "xlsm", "xlsb", "ods", "numbers", "xml", "yaml", "yml", "toml", "jsonl",
    "ndjson", "parquet", "feather", "arrow", "h5", "hdf5", "npy", "npz", "mat", "pkl", "pickle",
    "rds", "rdata", "sobj", "db", "sqlite", "graphml", "gml",
    /* models of other solvers */
    "qps", "nl", "gms", "mod",
    /* archives and compressed files */
    "gz", "tgz", "bz2", "xz", "lzma", "lz4", "zst", "zip", "7z", "rar", "tar",
    /* rules */
    "c", "h", "py", "so", "dylib", NULL};

bool destination_check_extension(invocation_t *invocation, const char *format)
{
    format = invocation->format == FORMAT_HTML ? REPORT_FORMATS[FORMAT_HTML].name : format;
    if (has_output_extension(invocation, format) ||
        (!has_program_extension(invocation) && find_extension(invocation, FORMAT_EXTENSIONS) < 0))
        return true;
    const char *path = destination_get_path(invocation);
    return USAGE_FAIL(
        invocation, "-o %s: the extension .%s does not match the output format '%s'; %s", path,
        path_get_extension(path), format,
        path_is_gzip(path)                         ? "output is not compressed, so pipe it to gzip"
        : has_output_extension(invocation, "dist") ? "'pdist check --update' writes .dist files"
                                                   : "change the extension or the format");
}

static file_format_t get_output_file_format(const invocation_t *invocation)
{
    return destination_get_path(invocation)
               ? format_find_by_name(path_get_format_extension(destination_get_path(invocation)))
               : FILE_FORMAT_COUNT;
}

static file_format_t get_writable_format(const invocation_t *invocation)
{
    const file_format_t extension_format = get_output_file_format(invocation);
    return extension_format < FILE_FORMAT_COUNT && FILE_FORMATS[extension_format].write_program
               ? extension_format
               : FILE_FORMAT_COUNT;
}

bool destination_check_program_format(invocation_t *invocation, file_format_t format)
{
    if (has_program_extension(invocation) && get_output_file_format(invocation) != format)
        return USAGE_FAIL(invocation, "%s: %s", destination_get_path(invocation),
                          format == FILE_USO ? "a cube orientation is written as .uso only"
                          : format == FILE_MDP
                              ? "an MDP is written as .mdp only"
                              : "a dictionary is written as .dic, .ine or .lp only");

    return destination_check_extension(invocation, FILE_FORMAT_NAMES[format]);
}

bool destination_select_format(invocation_t *invocation)
{
    const char *format_names[(size_t)FORMAT_COUNT + FILE_FORMAT_COUNT + 1] = {0};
    output_format_t formats[FORMAT_COUNT] = {FORMAT_TEXT};
    int count = 0;
    for (int format = 0; format < FORMAT_COUNT; format++) {
        if (command_get_formats(invocation->command) >> format & 1) {
            formats[count] = (output_format_t)format;
            format_names[count++] = REPORT_FORMATS[format].name;
        }
    }
    const char *argument = option_get_text(invocation, OPTION_FORMAT);
    if (argument && strcmp(argument, "tex") == 0 &&
        invocation->command->formats & FORMAT_BIT(LATEX))
        return suggestion_set_error(
            &(suggestion_t){.input = argument, .best_candidate = REPORT_FORMATS[FORMAT_LATEX].name},
            "--format", "", NULL,
            &invocation->error); /* edit distance alone would suggest 'text' */
    const int extension_index = find_extension(invocation, format_names);
    int format_index = extension_index < 0 ? 0 : extension_index;
    command_list_program_formats(format_names + count, invocation->command);
    bool ok = option_read_choice(invocation, OPTION_FORMAT, format_names, &format_index);
    if (format_index >= count) { /* a program format: --format is an alias of --to */
        ok = options_check_exclusive(invocation, OPTION_BIT(TO), OPTION_FORMAT);
        invocation->values[OPTION_TO].text = argument;
        invocation->values[OPTION_FORMAT].text = NULL;
        format_index = 0;
    }
    invocation_set_format(invocation, formats[format_index]);
    invocation->destination_format = get_writable_format(invocation);
    return ok && (invocation->command->writes_programs || option_is_set(invocation, OPTION_SHARD) ||
                  destination_check_extension(invocation, REPORT_FORMATS[invocation->format].name));
}

static bool stat_parent_directory(const char *path, struct stat *status, const char **name)
{
    const char *slash = strrchr(path, '/');
    *name = slash ? slash + 1 : path;
    char directory[PATH_MAX];
    snprintf(directory, sizeof directory, "%.*s.", (int)(*name - path), path);
    return stat(directory, status) == 0;
}

/* Returns whether `output_path` and `input_path` refer to the same file. A file that does not exist
 * yet is identified by its directory and name. */
static bool would_overwrite_input(const char *output_path, const char *input_path)
{
    struct stat output_status, input_status;
    const char *output_name = "", *input_name = "";
    char target_path[PATH_MAX], other_path[PATH_MAX];
    bool is_comparable =
        stat(output_path, &output_status) == 0
            ? S_ISREG(output_status.st_mode) &&
                  (strcmp(input_path, "-") == 0 ? fstat(STDIN_FILENO, &input_status)
                                                : stat(input_path, &input_status)) == 0
            : resolve_links(target_path, output_path) && resolve_links(other_path, input_path) &&
                  stat_parent_directory(target_path, &output_status, &output_name) &&
                  stat_parent_directory(other_path, &input_status, &input_name);
    return is_comparable && output_status.st_dev == input_status.st_dev &&
           output_status.st_ino == input_status.st_ino && strcmp(output_name, input_name) == 0;
}

bool destination_check_input(const char *input_path, void *user_data, pdist_error *error)
{
    if (!destination_get_path(user_data) ||
        !would_overwrite_input(destination_get_path(user_data), input_path))
        return true;
    return strcmp(input_path, "-") == 0
               ? FAIL(error, PDIST_ERROR_INPUT, "-o would overwrite the file on standard input")
               : FAIL(error, PDIST_ERROR_INPUT, "-o would overwrite the input %s", input_path);
}
