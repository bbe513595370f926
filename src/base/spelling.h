/* How a message refers to an option or a command. Each front end has its own syntax, such as
 * --time-limit 5 or time_limit=5. */
#ifndef BASE_SPELLING_H
#define BASE_SPELLING_H

typedef struct {
    char text[128];
} spelling_t;

/* Returns the spelling of `option`, of `command`, or of a call of `command` with `option`; the
 * unused one is NULL. `value` is the option's value, "" for a flag that is set, or NULL to name the
 * option only. */
typedef spelling_t speller_t(const char *command, const char *option, const char *value);

/* Calls `speller`, or returns the command-line syntax if `speller` is NULL. */
spelling_t spelling_format(speller_t *speller, const char *command, const char *option,
                           const char *value);

/* These macros give a string that is valid until the end of the enclosing full expression. */
#define SPELL_OPTION(speller, option, value) (spelling_format(speller, NULL, option, value).text)
#define SPELL_COMMAND(speller, command, option, value)                                             \
    (spelling_format(speller, command, option, value).text)

#endif
