#include "commands/options/table.h"

#include "commands/family.h"

#define OPTION_ROW(identifier, option_name, option_help, ...)                                      \
    {.name = (option_name), .help = (option_help), __VA_ARGS__},

const option_info_t OPTIONS[OPTION_ID_COUNT] = {OPTION_TABLE(OPTION_ROW)};
