/* The `pdist` executable: arguments, streams and signals. Only code in this directory exits, prints
 * or has global state. */
#ifndef CLI_PROCESS_H
#define CLI_PROCESS_H

#include "commands/command.h"

/* Runs the command line and returns the exit status. Call it at most once per process.
 * `load_script` may be NULL. */
int process_run(int argc, char **argv, script_loader_t *load_script);

#endif
