#include "commands/family.h"

#include "commands/program_file.h"
#include "io/mdp/mdp.h"
#include "report/format.h"
#include "search/families/mdps.h"
#include "search/families/programs.h"

#include <string.h>

enum {
    MAX_MELEKOPOGLOU_CONDON_SIZE = 1000,
    MAX_DEFORMED_CUBE_SIZE = 300
};

struct generator_context {
    uint32_t m;
    uint32_t n;
    const char *start_vertex;
    uint32_t entry_range;
    random_state_t random;
    pdist_error *error;
};

/* Pivots `dictionary` to `generator->start_vertex`. Bit i is 1 if column i is basic. The optimum is
 * 0..01, and the far vertex is 1..10. Returns false if the value is invalid. */
static bool pivot_to_start_vertex(generator_context_t *generator, dictionary_t *dictionary)
{
    const char *start_vertex = generator->start_vertex;
    const bool is_far = strcmp(start_vertex, "far") == 0,
               is_random = strcmp(start_vertex, "random") == 0;
    const bool is_bit_string =
        strlen(start_vertex) == dictionary->n && strspn(start_vertex, "01") == dictionary->n;
    if (!is_far && !is_random && !is_bit_string && strcmp(start_vertex, "source") != 0)
        return FAIL(
            generator->error, PDIST_ERROR_INPUT,
            "invalid start vertex '%s': expected source, far, random or a string of %u bits",
            start_vertex, dictionary->n);
    for (uint32_t i = 1; i <= dictionary->n; i++) {
        if (is_far      ? i < dictionary->n
            : is_random ? random_generate_below(&generator->random, 2) == 1
                        : is_bit_string && start_vertex[i - 1] == '1')
            dictionary_pivot(dictionary, i, i);
        dictionary->nonbasis[i] = i; /* the file format assigns labels by position */
        dictionary->basis[i] = dictionary->n + i;
    }
    return true;
}

/* Creates a program that starts at the selected vertex. Takes ownership of `dictionary`, which may
 * be NULL. Returns NULL on failure. */
static pdist_program *create_program_at_start_vertex(generator_context_t *generator,
                                                     dictionary_t *dictionary)
{
    if (dictionary && pivot_to_start_vertex(generator, dictionary))
        return program_create_from_dictionary(dictionary, NULL, generator->error);
    dictionary_free(dictionary);
    return NULL;
}

static pdist_program *generate_klee_minty(generator_context_t *generator)
{
    return create_program_at_start_vertex(
        generator, family_generate_klee_minty(generator->n, generator->error));
}

static pdist_program *generate_goldfarb_sit(generator_context_t *generator)
{
    return create_program_at_start_vertex(
        generator, family_generate_goldfarb_sit(generator->n, generator->error));
}

static pdist_program *generate_goldfarb(generator_context_t *generator)
{
    return create_program_at_start_vertex(generator,
                                          family_generate_goldfarb(generator->n, generator->error));
}

static pdist_program *generate_matousek(generator_context_t *generator)
{
    return program_create_from_cube(
        family_generate_matousek(generator->n, &generator->random, generator->error),
        generator->error);
}

static pdist_program *generate_morris(generator_context_t *generator)
{
    pdist_program *program = program_create_from_cube(
        family_generate_morris(generator->n, generator->error), generator->error);
    if (program)
        program->may_cycle = generator->n > 1;
    return program;
}

static pdist_program *generate_kuhn_quandt(generator_context_t *generator)
{
    dictionary_t *dictionary = family_generate_kuhn_quandt(generator->m, generator->n,
                                                           &generator->random, generator->error);
    return program_create_from_dictionary(dictionary, NULL, generator->error);
}

static pdist_program *generate_dual_kuhn_quandt(generator_context_t *generator)
{
    dictionary_t *dictionary = family_generate_dual_kuhn_quandt(
        generator->m, generator->n, &generator->random, generator->error);
    return program_create_from_dictionary(dictionary, NULL, generator->error);
}

static pdist_program *generate_random_dictionary(generator_context_t *generator)
{
    dictionary_t *dictionary = dictionary_new(generator->m, generator->n, generator->error);
    if (dictionary)
        family_fill_random_entries(dictionary, generator->entry_range, &generator->random);
    return program_create_from_dictionary(dictionary, NULL, generator->error);
}

static mdp_t *generate_random_mdp(generator_context_t *generator)
{
    if (generator->m > 0 && generator->n > 0)
        return family_generate_random_mdp(generator->m, generator->n, generator->entry_range,
                                          &generator->random, generator->error);
    error_set(generator->error, PDIST_ERROR_INPUT,
              "invalid MDP size %ux%u: expected at least 1 state and 1 action", generator->m,
              generator->n);
    return NULL;
}

static mdp_t *generate_melekopoglou_condon(generator_context_t *generator)
{
    return family_generate_melekopoglou_condon(generator->n, generator->error);
}

const family_t FAMILIES[FAMILY_COUNT] = {
    {"klee-minty", FILE_DIC, .generate_program = generate_klee_minty, .accepts_start_vertex = true,
     .max_size = MAX_DEFORMED_CUBE_SIZE},
    {"goldfarb-sit", FILE_DIC, .generate_program = generate_goldfarb_sit,
     .accepts_start_vertex = true, .max_size = MAX_DEFORMED_CUBE_SIZE},
    {"goldfarb", FILE_DIC, .generate_program = generate_goldfarb, .accepts_start_vertex = true,
     .max_size = MAX_DEFORMED_CUBE_SIZE},
    {"matousek", FILE_USO, .generate_program = generate_matousek, .max_size = CUBE_MAX_DIMENSION,
     .is_random = true},
    {"morris", FILE_USO, .generate_program = generate_morris,
     .max_size = (CUBE_MAX_DIMENSION - 1) | 1, .requires_odd_size = true},
    {"kuhn-quandt", FILE_DIC, .generate_program = generate_kuhn_quandt, .is_random = true},
    {"dual-kuhn-quandt", FILE_DIC, .generate_program = generate_dual_kuhn_quandt,
     .is_random = true},
    {"random", FILE_DIC, .generate_program = generate_random_dictionary,
     .accepts_entry_range = true, .is_random = true},
    {"random-process", FILE_MDP, .generate_mdp = generate_random_mdp, .accepts_entry_range = true,
     .is_random = true},
    {"melekopoglou-condon", FILE_MDP, .generate_mdp = generate_melekopoglou_condon,
     .max_size = MAX_MELEKOPOGLOU_CONDON_SIZE},
};

bool family_is_random(const family_config_t *config)
{
    return config->family->is_random ||
           (config->start_vertex && strcmp(config->start_vertex, "random") == 0);
}

const char *family_format_options(report_item_t *parent, const family_config_t *config)
{
    return config->start_vertex  ? format_string(parent, " --from %s", config->start_vertex)
           : config->entry_range ? format_string(parent, " --range %u", config->entry_range)
                                 : "";
}

static bool init_generator(generator_context_t *generator, const family_config_t *config,
                           family_size_t size, uint64_t seed, pdist_error *error)
{
    const family_t *family = config->family;
    *generator = (generator_context_t){size.m,
                                       size.n,
                                       config->start_vertex ? config->start_vertex : "source",
                                       config->entry_range ? config->entry_range : 3,
                                       random_create_stream(seed, 0),
                                       error};
    return !family->max_size ||
           (size.m == size.n && size.n > 0 && size.n <= family->max_size &&
            (size.n % 2 == 1 || !family->requires_odd_size)) ||
           FAIL(error, PDIST_ERROR_INPUT,
                "invalid size %ux%u for %s: expected a single %snumber from 1 to %u", size.m,
                size.n, family->name, family->requires_odd_size ? "odd " : "", family->max_size);
}

/* Generates an MDP and writes it to `out`, without the cost of building a dictionary. */
static bool write_generated_mdp(buffer_t *out, const family_t *family,
                                generator_context_t *generator)
{
    mdp_t *mdp = family->generate_mdp(generator);
    if (!mdp)
        return false;
    mdp_write(out, mdp);
    mdp_free(mdp);
    return buffer_check_error(out, generator->error);
}

pdist_program *family_generate_program(const family_config_t *config, family_size_t size,
                                       uint64_t seed, pdist_error *error)
{
    generator_context_t generator;
    if (!init_generator(&generator, config, size, seed, error))
        return NULL;
    if (config->family->generate_program)
        return config->family->generate_program(&generator);
    buffer_t text = {0};
    pdist_program *program = write_generated_mdp(&text, config->family, &generator)
                                 ? pdist_program_parse("family.mdp", text.text, text.size, error)
                                 : NULL;
    buffer_clear(&text);
    return program;
}

bool family_write_program(buffer_t *out, const family_config_t *config, family_size_t size,
                          uint64_t seed, file_format_t format, const char *comment,
                          pdist_error *error)
{
    const family_t *family = config->family;
    generator_context_t generator;
    if (!init_generator(&generator, config, size, seed, error))
        return false;
    pdist_program *program = family->generate_program ? family->generate_program(&generator) : NULL;
    program_file_write(out, format, comment, program);
    const bool ok =
        family->generate_program ? program != NULL : write_generated_mdp(out, family, &generator);
    pdist_program_free(program);
    return ok;
}
