#include "lp/program.h"

#include "lp/kinds/matroid_pivots.h"
#include "lp/kinds/mdp_policy.h"

#include <stdlib.h>
#include <string.h>

static program_size_t get_dictionary_size(const pdist_program *program)
{
    return (program_size_t){program_get_dictionary(program)->m, program_get_dictionary(program)->n,
                            0};
}

static program_size_t get_cube_size(const pdist_program *program)
{
    const uint32_t n = program->cube->dimension;
    return (program_size_t){n, n, UINT32_C(1) << n};
}

static program_size_t get_polytope_size(const pdist_program *program)
{
    const polytope_t *polytope = program->polytope;
    return (program_size_t){polytope->facet_count - polytope->dimension, polytope->dimension,
                            polytope->vertex_count};
}

static bool is_column_of_dictionary(const pdist_program *program, pdist_var variable)
{
    return dictionary_find_column(program_get_dictionary(program), variable) != 0;
}

static bool is_column_of_cube(const pdist_program *program, pdist_var variable)
{
    return cube_find_variable_name(program->cube, variable) - 1 < program->cube->dimension;
}

static bool is_column_of_polytope(const pdist_program *program, pdist_var variable)
{
    const polytope_t *polytope = program->polytope;
    return polytope_find_leaving_edge(polytope, polytope->start, variable) < polytope->dimension;
}

static const struct {
    const char *display_name;
    oracle_level_t oracle_level;
    program_size_t (*get_size)(const pdist_program *program);
    bool (*has_column)(const pdist_program *program, pdist_var variable);
} KINDS[] = {
    [KIND_DICTIONARY] = {"a dictionary", ORACLE_NUMBERS, get_dictionary_size,
                         is_column_of_dictionary},
    [KIND_CUBE] = {"a cube orientation", ORACLE_EDGES, get_cube_size, is_column_of_cube},
    [KIND_POLYTOPE] = {"an oriented polytope", ORACLE_EDGES, get_polytope_size,
                       is_column_of_polytope},
    [KIND_CHIROTOPE] = {"a chirotope", ORACLE_SIGNS, get_dictionary_size, is_column_of_dictionary},
};

oracle_level_t program_kind_get_oracle_level(program_kind_t kind)
{
    return KINDS[kind].oracle_level;
}

const char *program_kind_get_name(program_kind_t kind)
{
    return KINDS[kind].display_name;
}

const char *oracle_level_get_name(oracle_level_t level)
{
    return level == ORACLE_NUMBERS ? "numbers" : "the signs of entries";
}

program_size_t program_get_size(const pdist_program *program)
{
    return KINDS[program_get_kind(program)].get_size(program);
}

bool program_has_column(const pdist_program *program, pdist_var variable)
{
    return KINDS[program_get_kind(program)].has_column(program, variable);
}

static void free_components(pdist_program *program)
{
    dictionary_free(program->dictionary);
    free(program->cube);
    free(program->polytope);
    matroid_program_free(program->matroid);
    names_free(program->names);
    reduction_free(program->reduction);
    mdp_free(program->mdp);
    buffer_clear(&program->warnings);
}

static pdist_program *create_program(pdist_program components, pdist_error *error)
{
    pdist_program *program = components.names ? allocate_zeroed(1, sizeof *program, error) : NULL;
    if (program)
        *program = components;
    else
        free_components(&components);
    return program;
}

pdist_program *program_create_from_dictionary(dictionary_t *dictionary, name_table_t *names,
                                              pdist_error *error)
{
    if (!dictionary) {
        names_free(names);
        return NULL;
    }
    if (!names)
        names = names_create_numbered(dictionary->max_variable, error);
    return create_program((pdist_program){.dictionary = dictionary, .names = names}, error);
}

pdist_program *program_create_from_cube(cube_t *cube, pdist_error *error)
{
    if (!cube)
        return NULL;
    name_table_t *names = names_new(error);
    for (pdist_var v = 1; v <= 2 * cube->dimension; v++)
        names = names_append_number(names, cube_find_variable_name(cube, v), error);
    return create_program((pdist_program){.cube = cube, .names = names}, error);
}

pdist_program *program_create_from_polytope(polytope_t *polytope, name_table_t *names,
                                            pdist_error *error)
{
    if (!polytope) {
        names_free(names);
        return NULL;
    }
    if (!names)
        names = names_create_numbered(polytope->facet_count, error);
    return create_program((pdist_program){.polytope = polytope, .names = names}, error);
}

pdist_program *program_create_from_model(lp_model_t *model, pdist_error *error)
{
    pdist_program components = {0};
    components.reduction =
        reduction_create_from_model(&components.dictionary, &components.names, model, error);
    return create_program(components, error);
}

/* Sets `may_cycle` without testing whether the program is Euclidean, since its dual and its
 * subprograms would also have to be. */
pdist_program *program_create_from_matroid(matroid_program_t *matroid, name_table_t *names,
                                           pdist_error *error)
{
    return create_program((pdist_program){.matroid = matroid, .names = names, .may_cycle = true},
                          error);
}

program_kind_t program_get_kind(const pdist_program *program)
{
    return program->cube       ? KIND_CUBE
           : program->polytope ? KIND_POLYTOPE
           : program->matroid  ? KIND_CHIROTOPE
                               : KIND_DICTIONARY;
}

bool program_has_explicit_start(const pdist_program *program)
{
    return !program->reduction && !(program->matroid && program->matroid->is_start_implied);
}

uint32_t program_get_state(const pdist_program *program, pdist_var variable)
{
    const mdp_t *mdp = program->mdp;
    if (mdp)
        return variable - 1 < mdp->actions.count ? mdp_get_action(mdp, variable)->state
                                                 : NO_MDP_STATE;
    const uint32_t name = cube_find_variable_name(program->cube, variable);
    return name > program->cube->dimension ? name - program->cube->dimension : name;
}

static bool mark_start_variables(bool *is_nonbasic, const pdist_program *program,
                                 const pdist_var *variables, size_t count, bool are_nonbasic,
                                 pdist_error *error)
{
    const uint32_t expected_count =
        are_nonbasic ? pdist_program_columns(program) : pdist_program_rows(program);
    const pdist_var max_variable = names_get_count(program->names);
    const char *set_name = are_nonbasic ? "nonbasis" : "basis";
    if (count != expected_count)
        return FAIL(error, PDIST_ERROR_INPUT, "the starting %s has %zu variables: expected %u",
                    set_name, count, expected_count);
    memset(is_nonbasic, !are_nonbasic, max_variable + 1);
    for (size_t i = 0; i < count; i++) {
        if (variables[i] > max_variable)
            return FAIL(error, PDIST_ERROR_INPUT, "invalid variable number %u: expected 1 to %u",
                        variables[i], max_variable);
        if (variables[i] == ARTIFICIAL_VARIABLE || is_nonbasic[variables[i]] == are_nonbasic)
            return FAIL(error, PDIST_ERROR_INPUT, "%s variable %s in the starting %s",
                        variables[i] ? "duplicate" : "invalid",
                        names_get_name(program->names, variables[i]), set_name);
        is_nonbasic[variables[i]] = are_nonbasic;
    }
    return true;
}

static bool move_to_vertex(polytope_t *polytope, const bool *is_nonbasic, pdist_error *error)
{
    pdist_var facets[POLYTOPE_MAX_DIMENSION] = {0}, *next_facet = facets;
    for (pdist_var facet = 1; facet <= polytope->facet_count; facet++)
        if (is_nonbasic[facet])
            *next_facet++ = facet;
    uint32_t vertex = polytope_find_vertex(polytope, facets);
    if (vertex == NOT_A_VERTEX)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "the starting nonbasis is not a vertex of the polytope");
    polytope->start = vertex;
    return true;
}

void program_move_to_policy(pdist_program *program, const bool *is_nonbasic)
{
    dictionary_move_to_basis(program->dictionary, is_nonbasic);
    dictionary_sort_by_label(program->dictionary);
}

static bool move_dictionary_to_basis(pdist_program *program, const bool *is_nonbasic,
                                     pdist_error *error)
{
    if (program->mdp) {
        bool is_policy = mdp_check_policy(program->mdp, is_nonbasic, error);
        if (is_policy) {
            program_move_to_policy(program, is_nonbasic);
            program->is_after_phase_one = false;
        }
        return is_policy;
    }
    if (program->dictionary && !program->reduction &&
        !(program->reduction =
              reduction_create_from_dictionary(program->dictionary, program->names, error)))
        return false;
    return (program->dictionary ? dictionary_move_to_basis(program->dictionary, is_nonbasic)
                                : matroid_move_to_basis(program->matroid, is_nonbasic)) ||
           FAIL(error, PDIST_ERROR_INPUT,
                "the starting basis is singular: its constraints are linearly dependent");
}

bool pdist_program_start_at(pdist_program *program, const pdist_var *variables, size_t count,
                            bool are_nonbasic, pdist_error *error)
{
    if (program->cube)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "a starting basis is not supported for a cube: its start is the vertex on the "
                    "first line of the file");
    bool *is_nonbasic = allocate_zeroed(names_get_count(program->names) + 1, sizeof(bool), error);
    bool ok = is_nonbasic &&
              mark_start_variables(is_nonbasic, program, variables, count, are_nonbasic, error) &&
              (program->polytope ? move_to_vertex(program->polytope, is_nonbasic, error)
                                 : move_dictionary_to_basis(program, is_nonbasic, error));
    free(is_nonbasic);
    return ok;
}

void pdist_program_free(pdist_program *program)
{
    if (program)
        free_components(program);
    free(program);
}

const char *pdist_program_notes(const pdist_program *program)
{
    return buffer_get_text(&program->warnings);
}

uint32_t pdist_program_rows(const pdist_program *program)
{
    return program_get_size(program).row_count;
}

uint32_t pdist_program_columns(const pdist_program *program)
{
    return program_get_size(program).column_count;
}

const char *pdist_program_name(const pdist_program *program, pdist_var variable)
{
    return names_get_name(program->names, variable);
}

pdist_var pdist_program_find(const pdist_program *program, const char *name)
{
    return names_find_variable(program->names, name, strlen(name));
}
