/* One call of a command. A front end fills in the operands and the typed option values, calls
 * invocation_prepare and invocation_run, and reads the report. A function that returns false or
 * NULL has set `invocation->error`. */
#ifndef COMMANDS_INVOCATION_H
#define COMMANDS_INVOCATION_H

#include "commands/options/value.h"
#include "commands/rule_list.h"
#include "io/formats.h"
#include "report/render/render.h"

#include <pthread.h>

typedef struct command command_t;
typedef struct invocation invocation_t;

/* What a front end provides to the commands. Only `save_file` is required. */
typedef struct {
    speller_t *speller;
    /* Emits a warning immediately. If NULL, warnings are only stored in the report. */
    void (*emit_warning)(const char *message);
    /* The callbacks of file_access_t. Their `user_data` is the invocation. */
    bool (*check_readable)(const char *path, void *user_data, pdist_error *error);
    bool (*save_file)(const char *path, const buffer_t *text, void *user_data, pdist_error *error);
    script_loader_t *load_script;
    /* Fails if the destination cannot hold output in the format named `format`. */
    bool (*check_destination)(invocation_t *invocation, const char *format);
    /* Fails if the destination cannot hold a program in `format`. */
    bool (*check_program_destination)(invocation_t *invocation, file_format_t format);
    /* The front end renders several views of one report. */
    bool reads_all_views;
} front_end_t;

struct invocation {
    front_end_t front_end;
    const command_t *command;
    option_value_t values[OPTION_ID_COUNT];
    char **operands;
    int operand_count;
    /* If not NULL, these replace the rules and the programs that the options and operands name.
     * Rules without labels are labeled and validated like rules loaded from a file. */
    const rule_list_t *rules;
    pdist_program *const *programs; /* indexed by operand */
    output_format_t format;         /* the command may change it, as for a shard file */
    bool needs_result_fields;       /* invocation_run calls result_fields_add */
    /* The program format that the destination implies, or FILE_FORMAT_COUNT. */
    file_format_t destination_format;

    /* invocation_prepare and the command set the fields below. */

    common_settings_t common;
    budget_t budget;
    bool is_memory_limit_from_ulimit; /* the memory limit was derived from `ulimit -v` */
    bool has_empty_result;            /* a search found nothing */
    pdist_error error;
    struct {
        atomic_uint_fast64_t extra_timeout_ms; /* added to the time limit */
        atomic_uint_fast64_t restart_time_ms;  /* elapsed time at the last clock restart */
        pthread_mutex_t lock;                  /* protects `stage` */
        char stage[64];
    } progress;
    report_t report; /* also owns the option values and the command's settings */
};

#define USAGE_FAIL(invocation, ...) FAIL(&(invocation)->error, PDIST_ERROR_INPUT, __VA_ARGS__)

/* Initializes `invocation`, which must not be moved afterwards. Calling report_clear on its
 * `report` frees all its resources. */
void invocation_init(invocation_t *invocation, const front_end_t *front_end);
/* Sets `invocation->format` and the view that belongs to `format`. */
void invocation_set_format(invocation_t *invocation, output_format_t format);
/* Applies the options common to all commands, and starts the clock of the time limit. */
void invocation_prepare(invocation_t *invocation);
/* Runs the command. After a failure the report is valid only if its `is_partial` is set. */
bool invocation_run(invocation_t *invocation);

/* The remaining functions are for the commands. */

/* Returns `size` zeroed bytes owned by `invocation->report`. */
void *invocation_allocate(invocation_t *invocation, size_t size);
/* Stores `message` as a warning in the report, and emits it if the front end does so. */
void invocation_add_warning(invocation_t *invocation, const char *message);
/* Fails if the front end forbids reading `path`, because the output would overwrite it. */
bool invocation_check_input_path(invocation_t *invocation, const char *path);
/* Fails if the destination cannot hold output in the format named `format`. Call it before any
 * computation. */
bool invocation_check_destination(invocation_t *invocation, const char *format);
/* Changes `*format` from FILE_DIC to the dictionary format that the destination implies, if any.
 * Fails if the destination implies another kind of program. */
bool invocation_select_program_format(invocation_t *invocation, file_format_t *format);

#endif
