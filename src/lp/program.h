/* A program of any kind, with its variable names, as described by an input file. */
#ifndef LP_PROGRAM_H
#define LP_PROGRAM_H

#include "lp/kinds/cube.h"
#include "lp/kinds/matroid_program.h"
#include "lp/kinds/mdp.h"
#include "lp/kinds/polytope.h"
#include "lp/model/reduction.h"

/* Code outside the files of a kind tests the program's oracle level, not its kind. */
typedef enum {
    KIND_DICTIONARY,
    KIND_CUBE,
    KIND_POLYTOPE,
    KIND_CHIROTOPE
} program_kind_t;

/* The information that a program provides. Each level includes the previous ones. */
typedef enum {
    ORACLE_EDGES,  /* A vertex list with each edge's direction and endpoint. */
    ORACLE_SIGNS,  /* The sign of every entry at every basis, and thus a dual. */
    ORACLE_NUMBERS /* The numeric value of every entry. */
} oracle_level_t;

oracle_level_t program_kind_get_oracle_level(program_kind_t kind);
/* Returns a description, for messages, of the information missing from a program below `level`. */
const char *oracle_level_get_name(oracle_level_t level);
/* Returns the name of `kind` with its article, for messages: "a cube orientation". */
const char *program_kind_get_name(program_kind_t kind);

struct pdist_program {
    /* Exactly one of `dictionary`, `cube`, `polytope` and `matroid` is not NULL. */
    dictionary_t *dictionary; /* The initial dictionary; may be infeasible. */
    cube_t *cube;
    polytope_t *polytope; /* Linked by `polytope_link_vertices`. */
    matroid_program_t *matroid;

    name_table_t *names;
    reduction_t *reduction;  /* NULL if the file contained only `dictionary`. */
    mdp_t *mdp;              /* Set if `dictionary` is its flux program at a policy; else NULL. */
    buffer_t warnings;       /* Warnings from the reader, one per line. */
    bool is_after_phase_one; /* Phase one replaced the MDP's nonterminating initial policy. */
    bool may_cycle;          /* The improving edges are not known to be acyclic. */
};

/* Creates a program from `dictionary`. Takes ownership of `dictionary` and `names`, even on
 * failure. If `names` is NULL, variables are named by their numbers. Returns NULL on failure, and
 * leaves `error` unchanged if `dictionary` is NULL. */
pdist_program *program_create_from_dictionary(dictionary_t *dictionary, name_table_t *names,
                                              pdist_error *error);
/* Creates a program from `cube` and takes ownership of it, even on failure. Returns NULL on
 * failure, and leaves `error` unchanged if `cube` is NULL. */
pdist_program *program_create_from_cube(cube_t *cube, pdist_error *error);
/* Creates a program from `polytope`. Ownership and NULL arguments are handled as in
 * `program_create_from_dictionary`. */
pdist_program *program_create_from_polytope(polytope_t *polytope, name_table_t *names,
                                            pdist_error *error);
/* Creates a program from `model` and takes ownership of it, even on failure. Returns NULL on
 * failure, and leaves `error` unchanged if `model` is NULL. */
pdist_program *program_create_from_model(lp_model_t *model, pdist_error *error);
/* Creates a program from `matroid`. Takes ownership of `matroid` and `names`, even on failure.
 * Returns NULL if `names` is NULL or memory is exhausted. */
pdist_program *program_create_from_matroid(matroid_program_t *matroid, name_table_t *names,
                                           pdist_error *error);

program_kind_t program_get_kind(const pdist_program *program);

typedef struct {
    uint32_t row_count;
    uint32_t column_count;
    uint32_t vertex_count; /* Explicitly listed vertices; 0 unless the level is `ORACLE_EDGES`. */
} program_size_t;

program_size_t program_get_size(const pdist_program *program);

static inline oracle_level_t program_get_oracle_level(const pdist_program *program)
{
    return program_kind_get_oracle_level(program_get_kind(program));
}

static inline const char *program_get_kind_name(const pdist_program *program)
{
    return program_kind_get_name(program_get_kind(program));
}

/* Returns the initial dictionary: a sign dictionary for `ORACLE_SIGNS`, and NULL for
 * `ORACLE_EDGES`. */
static inline const dictionary_t *program_get_dictionary(const pdist_program *program)
{
    return program->matroid ? program->matroid->dictionary : program->dictionary;
}

/* Returns whether the initial dictionary appears in the input file, rather than being derived from
 * the file or from an option. */
bool program_has_explicit_start(const pdist_program *program);

enum {
    NO_MDP_STATE = 0
};

/* Returns whether `program` is an MDP or a cube, whose coordinates are treated as states. */
static inline bool program_has_states(const pdist_program *program)
{
    return program->mdp || program->cube;
}

/* Returns the 1-based state of which `variable` is an action, or `NO_MDP_STATE`. `program` must
 * have states. */
uint32_t program_get_state(const pdist_program *program, pdist_var variable);

/* Pivots the dictionary of an MDP program to the policy `is_nonbasic`, which must satisfy
 * `mdp_check_policy`. */
void program_move_to_policy(pdist_program *program, const bool *is_nonbasic);

/* Returns whether `variable` is nonbasic at the initial basis of `program`. */
bool program_has_column(const pdist_program *program, pdist_var variable);

#endif
