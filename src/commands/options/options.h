/* Reads and cross-checks the option values of an invocation. The commands call these functions. One
 * that returns false or NULL has set `invocation->error`, unless it is a predicate or a getter. */
#ifndef COMMANDS_OPTIONS_OPTIONS_H
#define COMMANDS_OPTIONS_OPTIONS_H

#include "bounds/recurrences/index_range.h"
#include "commands/invocation.h"

/* These macros give the front end's spelling of an option, for use within one expression: its name
 * alone, or the option set to `value`, which is "" for a flag. */
#define OPTION_NAME(invocation, id) OPTION_WITH_VALUE(invocation, id, NULL)
#define OPTION_WITH_VALUE(invocation, id, value)                                                   \
    SPELL_OPTION((invocation)->report.speller, OPTIONS[id].name, value)
#define COMMAND_NAME(invocation, name) SPELL_COMMAND((invocation)->report.speller, name, NULL, NULL)

static inline bool option_is_set(const invocation_t *invocation, option_id_t id)
{
    return invocation->values[id].text != NULL;
}

/* Returns the text of option `id`, or NULL if it is not set. */
static inline const char *option_get_text(const invocation_t *invocation, option_id_t id)
{
    return invocation->values[id].text;
}

static inline uint64_t option_get_integer(const invocation_t *invocation, option_id_t id,
                                          uint64_t default_value)
{
    return option_is_set(invocation, id) ? invocation->values[id].integer : default_value;
}

option_set_t options_get_present(const invocation_t *invocation);

/* Sets `*index` to the index of the value of option `id` in the NULL-terminated `choices`. Leaves
 * it unchanged if the option is not set. */
bool option_read_choice(invocation_t *invocation, option_id_t id, const char *const *choices,
                        int *index);
/* Sets `*index` to the index of `argument` in the NULL-terminated `choices`. Fails, naming `kind`
 * in the error, if there is no match. */
bool option_match_choice(invocation_t *invocation, const char *kind, const char *argument,
                         const char *const *choices, int *index);
/* Sets `range` to the integers of option `id`, which must not exceed `max_value`, in ascending
 * order. Leaves it unchanged if the option is not set. */
bool option_read_range(invocation_t *invocation, option_id_t id, uint32_t max_value,
                       index_range_t *range);
/* Reads --size as a single size. The default is 3x3. */
bool option_read_size(invocation_t *invocation, uint32_t *row_count, uint32_t *column_count);
/* Returns the `*count` variables of `program` that option `id` lists. The caller frees them. */
pdist_var *option_read_variables(size_t *count, invocation_t *invocation, option_id_t id,
                                 const pdist_program *program);
/* Returns the `*length` pivots of `program` that option `id` lists. The caller frees them. */
pdist_step *option_read_pivots(size_t *length, invocation_t *invocation, option_id_t id,
                               const pdist_program *program);
/* Decodes the text of option `id` into `source`, for parsers that report error locations. Call
 * source_clear even after a failure. */
bool option_decode_text(invocation_t *invocation, option_id_t id, text_source_t *source);

/* Fails with "invalid OPTION 'VALUE': expected ...", from the row of `id` in OPTIONS. */
bool option_reject_value(invocation_t *invocation, option_id_t id);
/* Fails with "OPTION `reason`" if any of `options` is set. */
bool options_reject(invocation_t *invocation, option_set_t options, const char *reason);
/* Fails if option `id` is set together with any of `options`. */
bool options_check_exclusive(invocation_t *invocation, option_set_t options, option_id_t id);
/* Fails if any of `options` is set without the flag `id`. */
bool options_check_dependency(invocation_t *invocation, option_set_t options, option_id_t id);

#endif
