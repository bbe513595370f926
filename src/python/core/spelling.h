/* Python's spelling of the options and commands in messages. */
#ifndef PYTHON_SPELLING_H
#define PYTHON_SPELLING_H

#include "base/spelling.h"

/* Returns the keyword of the option named `option`, such as time_limit. */
spelling_t python_get_keyword(const char *option);
speller_t python_spell_option;

#endif
