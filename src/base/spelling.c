#include "base/spelling.h"

#include <stdio.h>

spelling_t spelling_format(speller_t *speller, const char *command, const char *option,
                           const char *value)
{
    if (speller)
        return speller(command, option, value);
    spelling_t spelling = {""};
    char arguments[80] = "";
    if (option)
        snprintf(arguments, sizeof arguments, "%s%s%s%s", option[1] ? "--" : "-", option,
                 value && *value ? " " : "", value ? value : "");
    if (command)
        snprintf(spelling.text, sizeof spelling.text, "'pdist %s%s%s'", command, option ? " " : "",
                 arguments);
    else
        snprintf(spelling.text, sizeof spelling.text, "%s", arguments);
    return spelling;
}
