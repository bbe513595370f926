/* The table of program families, for the gen and sweep commands. */
#ifndef COMMANDS_FAMILY_H
#define COMMANDS_FAMILY_H

#include "base/random.h"
#include "commands/command.h"
#include "io/formats.h"

typedef struct {
    uint32_t m;
    uint32_t n;
} family_size_t;

typedef struct family family_t;

typedef struct {
    const family_t *family;
    const char *start_vertex; /* "source", "far", "random" or a bit string; NULL means "source" */
    uint32_t entry_range;     /* range of random entries; 0 selects the default, 3 */
} family_config_t;

typedef struct generator_context generator_context_t;

struct family {
    const char *name;
    file_format_t format;
    uint32_t max_size; /* if nonzero, the size is a single number from 1 to `max_size` */
    /* Exactly one of the two generators is set. `generate_program` returns the same program as
     * reading the generated file would. */
    pdist_program *(*generate_program)(generator_context_t *generator);
    mdp_t *(*generate_mdp)(generator_context_t *generator);
    bool accepts_start_vertex;
    bool accepts_entry_range;
    bool requires_odd_size;
    bool is_random;
};

enum {
    FAMILY_COUNT = 10,
    FAMILY_MAX_ENTRY_RANGE = 1000000
};

extern const family_t FAMILIES[FAMILY_COUNT];

/* Returns true if the generated program depends on the seed. */
bool family_is_random(const family_config_t *config);
/* Formats the non-default options of `config`, each preceded by a space. */
const char *family_format_options(report_item_t *parent, const family_config_t *config);
/* Generates a program of the family. Thread-safe. Returns NULL on failure. */
pdist_program *family_generate_program(const family_config_t *config, family_size_t size,
                                       uint64_t seed, pdist_error *error);
/* Generates a program of the family, and appends it to `out` as a file in `format` that begins with
 * `comment`. Returns false on failure. */
bool family_write_program(buffer_t *out, const family_config_t *config, family_size_t size,
                          uint64_t seed, file_format_t format, const char *comment,
                          pdist_error *error);

#endif
