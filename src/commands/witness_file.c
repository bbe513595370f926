#include "commands/witness_file.h"

#include "analysis/analysis.h"
#include "commands/plugin.h"
#include "commands/program_file.h"
#include "io/scan/number.h"
#include "report/format.h"

#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const beta_settings_t *settings;
    const rule_config_t *rule;
    const char *stem; /* the path without the extension */
    file_format_t format;
    const char *mean_prefix; /* the text before the mean in the header comment */
} witness_target_t;

/* Whether `mean` is the mean of `target->rule` on the program at `path`. */
static bool verify_mean(const witness_target_t *target, const char *path, mpq_srcptr mean)
{
    pdist_error error;
    pdist_program *program = pdist_program_read(path, &error);
    const pdist_analysis analysis = {.program = program,
                                     .rule_config = *target->rule,
                                     .thread_count = target->settings->common.thread_count,
                                     .shared_budget = target->settings->common.budget};
    mpq_t actual;
    mpq_init(actual);
    const bool is_equal =
        program && pdist_mean(actual, &analysis, &error) && mpq_equal(actual, mean);
    mpq_clear(actual);
    pdist_program_free(program);
    return is_equal;
}

/* Reads `mean` from the header comment of `path`. Returns false unless the file is a witness for
 * `target->rule`. The name of a user rule does not identify its code, so its mean is recomputed. */
static bool read_stored_mean(mpq_t mean, const witness_target_t *target, const char *path)
{
    text_source_t file;
    const char *match = source_load_file(&file, path, &(pdist_error){0})
                            ? strstr(buffer_get_text(&file.text), target->mean_prefix)
                            : NULL;
    span_t digits = span_get_prefix_until(
        span_wrap_string(match ? match + strlen(target->mean_prefix) : ""), " .\n");
    const bool has_mean = number_scan(mean, &digits, 0) == NUMBER_OK;
    source_clear(&file);
    const rule_config_t *config = target->rule;
    return has_mean && ((rule_is_built_in(config->rule) &&
                         (!config->inner || rule_is_built_in(config->inner))) ||
                        verify_mean(target, path, mean));
}

/* Returns the path to which a witness with `mean` is written, or NULL to keep the stored one. */
static const char *choose_path(report_item_t *root, const witness_target_t *target, mpq_srcptr mean)
{
    const char *extension = FILE_FORMAT_NAMES[target->format];
    const char *default_path = format_string(root, "%s.%s", target->stem, extension);
    const char *path = default_path;
    mpq_t stored_mean;
    mpq_init(stored_mean);
    struct stat status;
    bool exists;
    for (unsigned index = 2; (exists = stat(path, &status) == 0 && S_ISREG(status.st_mode)) &&
                             !read_stored_mean(stored_mean, target, path);
         index++)
        path = format_string(root, "%s.%u.%s", target->stem, index, extension);
    const int order = exists ? mpq_cmp(mean, stored_mean) : 1;
    if (order < 0)
        report_add_warning(root, WARNING_INPUT,
                           "%s was not replaced: its mean %s is larger than %s", path,
                           format_fraction(root, stored_mean), format_fraction(root, mean));
    else if (path != default_path)
        report_add_warning(root, WARNING_INPUT,
                           "%s is not a verified witness for this rule; using %s", default_path,
                           path);
    mpq_clear(stored_mean);
    return order > 0 ? path : NULL;
}

/* Replaces the characters of `label` that are unsafe in a file name, such as '/'. */
static const char *sanitize_label(report_item_t *root, const char *label)
{
    buffer_t *name = format_begin_string(root);
    for (const char *c = label; *c; c++)
        buffer_add_char(name, (char)(is_letter(*c) || is_digit(*c) || *c == '_' ? *c : '-'));
    return format_end_string(root);
}

bool witness_file_save(report_item_t *root, const beta_settings_t *settings, size_t rule_index,
                       const beta_cell_t *cell, const witness_file_t *file, pdist_error *error)
{
    if (!file->program)
        return true;
    const char *label = settings->rules.labels[rule_index];
    const bool strongly_active = settings->plan.strongly_active;
    const witness_target_t target = {
        settings, &settings->rules.configs[rule_index],
        format_string(root, "%s/beta-%s%s-%u-%u%s", settings->witness_directory,
                      sanitize_label(root, label), strongly_active ? "-strongly-active" : "",
                      cell->k, cell->l, file->suffix),
        file->program->polytope ? FILE_OSP : FILE_DIC,
        format_string(root, "The mean of %s is ", label)};
    format_append_rational(format_begin_string(root), file->mean);
    const char *mean = format_end_string(root);
    buffer_t text = {0};
    program_file_write(&text, target.format,
                       format_string(root, "%s for beta(%u,%u), where k counts %s.\n%s%s.%s",
                                     file->title, cell->k, cell->l,
                                     beta_get_k_unit(strongly_active), target.mean_prefix, mean,
                                     file->remark),
                       file->program);
    /* The lock makes the comparison and the write atomic among concurrent processes. */
    const int directory = open(settings->witness_directory, O_RDONLY | O_CLOEXEC);
    if (directory >= 0)
        flock(directory, LOCK_EX);
    const char *path = choose_path(root, &target, file->mean);
    const file_access_t *files = &settings->common.files;
    const bool ok = report_check_error(root->owner, error) &&
                    (!path || files->save_file(path, &text, files->user_data, error));
    if (directory >= 0)
        close(directory);
    buffer_clear(&text);
    return ok;
}
