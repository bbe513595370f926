#include "cli/report_output.h"

#include "cli/destination.h"
#include "cli/monitor.h"
#include "commands/atomic_write.h"
#include "commands/command_table.h"
#include "commands/options/options.h"
#include "io/scan/number.h"
#include "report/format.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

/* The file being written; there is at most one. Global so that the signal handler can remove it. */
static atomic_write_t pending_file;
static exit_status_t exit_status;
static bool has_written_text;

void output_discard_pending_file(void)
{
    atomic_write_discard(&pending_file);
}

static void handle_termination_signal(int signal_number)
{
    output_discard_pending_file();
    raise(signal_number);
}

static void install_signal_handlers(void)
{
    static const int signal_numbers[] = {SIGINT, SIGTERM, SIGHUP};
    const struct sigaction action = {.sa_handler = handle_termination_signal,
                                     .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; i < sizeof signal_numbers / sizeof *signal_numbers; i++) {
        struct sigaction previous_action;
        if (sigaction(signal_numbers[i], NULL, &previous_action) == 0 &&
            previous_action.sa_handler != SIG_IGN)
            sigaction(signal_numbers[i], &action, NULL);
    }
}

static FILE *open_file(const char *path, pdist_error *error)
{
    install_signal_handlers();
    return atomic_write_open(&pending_file, path, error);
}

bool output_save_file(const char *path, const buffer_t *text, void *user_data, pdist_error *error)
{
    (void)user_data;
    monitor_begin_writing();
    install_signal_handlers();
    return atomic_write_buffer(&pending_file, path, text, error);
}

static const char *get_environment_variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static bool is_utf8_locale(void)
{
    const char *locale = get_environment_variable("LC_ALL");
    locale = locale ? locale : get_environment_variable("LC_CTYPE");
    locale = locale ? locale : get_environment_variable("LANG");
    return locale && (strstr(locale, "UTF-8") || strstr(locale, "utf8"));
}

static terminal_t detect_terminal(const invocation_t *invocation)
{
    terminal_t terminal = PLAIN_TERMINAL;
    if (destination_get_path(invocation) || !isatty(STDOUT_FILENO))
        return terminal;
    struct winsize size;
    uint64_t column_count;
    const char *columns_text = get_environment_variable("COLUMNS"),
               *terminal_type = get_environment_variable("TERM");
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
        terminal.width = size.ws_col;
    else if (columns_text && count_parse(&column_count, span_wrap_string(columns_text)) &&
             column_count < UINT16_MAX)
        terminal.width = (uint32_t)column_count;
    terminal.supports_colour = !get_environment_variable("NO_COLOR") && terminal_type &&
                               strcmp(terminal_type, "dumb") != 0;
    terminal.supports_unicode = is_utf8_locale();
    return terminal;
}

static void escalate_exit_status(exit_status_t status)
{
    exit_status = status > exit_status ? status : exit_status;
}

exit_status_t output_get_exit_status(void)
{
    return exit_status;
}

static void print_to_stderr(const report_item_t *item, void *user_data)
{
    if (item->kind == ITEM_WARNING)
        message_print_warning(item->text);
    else if (item->kind == ITEM_ERROR)
        escalate_exit_status(message_print_error(user_data, item->error));
    else
        fprintf(stderr, "%s%s", item->text, item->kind == ITEM_MESSAGE ? "\n" : "");
}

void output_write_partial_report(report_t *report, void *user_data)
{
    invocation_t *invocation = user_data;
    if (invocation->format != FORMAT_TEXT || destination_get_path(invocation))
        return;
    monitor_erase_progress();
    const render_target_t target = {stdout, detect_terminal(invocation), print_to_stderr,
                                    invocation, .follows_text = has_written_text};
    if (!render_report(report, FORMAT_TEXT, &target, &(pdist_error){0}))
        return;
    has_written_text = true;
    for (report_item_t *item = report->root.first_child; item; item = item->next)
        item->views &= ~(view_set_t)VIEW_DOCUMENT;
}

/* Returns the command line of `invocation` without --format and --output. */
static const char *format_command_line(invocation_t *invocation)
{
    buffer_t *line = format_begin_string(&invocation->report.root);
    buffer_printf(line, "pdist %s", invocation->command->name);
    for (int i = 0; i < invocation->operand_count; i++)
        buffer_printf(line, " %s", invocation->operands[i]);
    for (int id = 0; id < OPTION_ID_COUNT; id++) {
        const char *value = invocation->values[id].text;
        if (value && id != OPTION_FORMAT && id != OPTION_OUTPUT)
            buffer_printf(line, strchr(value, ' ') ? " --%s%s\"%s\"" : " --%s%s%s",
                          OPTIONS[id].name, *value ? " " : "", value);
    }
    return format_end_string(&invocation->report.root);
}

/* Returns whether `result` makes the exit status 2 or more. */
static bool has_errors(const report_t *result)
{
    for (const report_item_t *item = result->root.first_child; item; item = item->next)
        if (item->kind == ITEM_ERROR)
            return true;
    return result->status == REPORT_UNDECIDED;
}

static bool has_content(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
}

/* Returns the path of -o, or NULL for standard output. A failed or empty result never replaces
 * a file, and a program file is not created without a program. */
static const char *choose_destination(const invocation_t *invocation, bool has_failed)
{
    const char *path = destination_get_path(invocation);
    if (!path || !(invocation->has_empty_result || has_failed || has_errors(&invocation->report)))
        return path;
    if (!has_content(path) && !(invocation->has_empty_result && invocation->format == FORMAT_TEXT))
        return path;
    char note[PATH_MAX + 64];
    snprintf(note, sizeof note, "%s, so %s was not written",
             invocation->has_empty_result ? "no program was found" : "the result is incomplete",
             path);
    message_print_warning(note);
    return NULL;
}

bool output_write_report(invocation_t *invocation, bool has_failed)
{
    static const exit_status_t exit_statuses[] = {[REPORT_DONE] = EXIT_OK,
                                                  [REPORT_CHECK_FAILED] = EXIT_CHECK_FAILED,
                                                  [REPORT_UNDECIDED] = EXIT_INVALID_INPUT};
    monitor_begin_writing();
    const char *path = choose_destination(invocation, has_failed);
    const render_target_t target = {path ? open_file(path, &invocation->error) : stdout,
                                    detect_terminal(invocation),
                                    print_to_stderr,
                                    invocation,
                                    has_written_text,
                                    format_command_line(invocation),
                                    invocation->report.is_partial ? &invocation->error : NULL};
    if (!target.stream)
        return false;
    escalate_exit_status(exit_statuses[invocation->report.status]);
    bool ok = render_report(&invocation->report, invocation->format, &target, &invocation->error);
    if (ok && path && ftell(target.stream) == 0 && has_content(path))
        ok = USAGE_FAIL(invocation, "the output is empty, so %s was not written", path);
    return path ? atomic_write_close(&pending_file, ok, &invocation->error)
                : ok && output_flush_stdout(invocation);
}

bool output_flush_stdout(invocation_t *invocation)
{
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           USAGE_FAIL(invocation, "standard output: cannot write: %s", strerror(errno));
}
