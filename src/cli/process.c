#include "cli/process.h"

#include "cli/arguments.h"
#include "cli/destination.h"
#include "cli/help.h"
#include "cli/monitor.h"
#include "cli/report_output.h"
#include "commands/options/options.h"

#include <signal.h>
#include <string.h>

static bool show_help(invocation_t *invocation)
{
    if (invocation->command)
        help_print_command(stdout, invocation->command);
    else
        help_print_overview(stdout);
    return true;
}

/* Runs the command and writes its report. A partial report is also written, before the command's
 * error is printed. */
static bool run_command_line(invocation_t *invocation)
{
    invocation->report.flush_callback = output_write_partial_report;
    invocation->report.flush_user_data = invocation;
    bool ok = invocation_run(invocation);
    if (ok || invocation->report.is_partial)
        ok &= output_write_report(invocation, !ok);
    return ok;
}

static bool dispatch_command(invocation_t *invocation, int argc, char **argv)
{

    if (strcmp(argv[1], "--version") == 0) {
        fputs("pdist " PDIST_VERSION "\n", stdout);
        return true;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
        strcmp(argv[1], "help") == 0)
        return (argc == 2 || arguments_find_command(invocation, argv[2])) && show_help(invocation);
    if (!arguments_find_command(invocation, argv[1]) ||
        !arguments_parse(invocation, argc - 1, argv + 1))
        return false;
    if (option_is_set(invocation, OPTION_HELP))
        return show_help(invocation);
    if (!arguments_check_operands(invocation) || !destination_select_format(invocation))
        return false;
    invocation_prepare(invocation);
    monitor_start(invocation, output_discard_pending_file);
    if (invocation->command->tune_heap)
        invocation->command->tune_heap();
    return run_command_line(invocation);
}

int process_run(int argc, char **argv, script_loader_t *load_script)
{
    static invocation_t invocation; /* static, since the monitor thread may outlive main */
    if (argc < 2) {
        help_print_overview(stderr);
        return EXIT_INVALID_INPUT;
    }
    /* an oversized write then fails, and the partial file is removed */
    signal(SIGXFSZ, SIG_IGN);
    invocation_init(&invocation,
                    &(front_end_t){.emit_warning = message_print_warning,
                                   .check_readable = destination_check_input,
                                   .save_file = output_save_file,
                                   .load_script = load_script,
                                   .check_destination = destination_check_extension,
                                   .check_program_destination = destination_check_program_format});
    bool ok = dispatch_command(&invocation, argc, argv);
    report_clear(&invocation.report);
    monitor_stop();
    const exit_status_t status = ok && output_flush_stdout(&invocation)
                                     ? EXIT_OK
                                     : message_print_error(&invocation, &invocation.error);
    return (int)(status > output_get_exit_status() ? status : output_get_exit_status());
}
