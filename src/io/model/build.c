#include "io/model/build.h"

#include "io/model/objective.h"
#include "io/scan/number.h"
#include "io/start_text.h"
#include "lp/kinds/mdp_policy.h"

#include <stdlib.h>

/* Sets the start of `program` to the cobasis in `reader->start`. lrs numbers the sign constraints
 * after the rows, and allows equalities in the list. */
static bool set_start_from_cobasis(pdist_program *program, model_reader_t *reader)
{
    const lp_model_t *lp = program->reduction->model;
    pdist_var *variables =
        allocate_zeroed(span_get_size(reader->start), sizeof *variables, reader->error);
    size_t count = 0;
    bool ok = variables != NULL;
    for (span_t remainder = reader->start, token; ok && span_read_token(&remainder, &token);) {
        uint64_t index;
        char name[32];
        ok = count_parse(&index, token) && index > 0;
        bool is_row = index <= lp->rows.list.count;
        if (ok && is_row && quantity_is_fixed(&lp->rows.list.items[index - 1]))
            continue;
        snprintf(name, sizeof name, "%s%zu", is_row ? "" : "x",
                 (size_t)(is_row ? index : index - lp->rows.list.count));
        variables[count] = ok ? pdist_program_find(program, name) : PDIST_NO_VAR;
        ok =
            variables[count++] != PDIST_NO_VAR ||
            MODEL_READER_FAIL(reader, token.begin, "unknown constraint '%.*s' in 'startingcobasis'",
                              SPAN_ARGUMENTS(token));
    }
    ok = ok && (pdist_program_start_at(program, variables, count, true, reader->error) ||
                model_reader_locate_error(reader, reader->start.begin));
    free(variables);
    return ok;
}

pdist_program *build_model_program(model_reader_t *reader, bool ok, const char *objective)
{
    pdist_program *program = NULL;
    if (ok && objective_apply_to_model(reader, objective)) {
        program = program_create_from_model(reader->lp, reader->error);
        reader->lp = NULL;
    }
    model_free(reader->lp);
    if (program && buffer_check_error(&reader->warnings, reader->error) &&
        (!reader->start.begin || set_start_from_cobasis(program, reader))) {
        program->warnings = reader->warnings;
        return program;
    }
    buffer_clear(&reader->warnings);
    pdist_program_free(program);
    return NULL;
}

/* Sets `nonbasic` to the starting policy. An explicit `start` is only validated; phase one runs
 * only if `start` is NULL. */
static bool select_start_policy(bool *is_policy_changed, bool *nonbasic, const mdp_t *mdp,
                                model_reader_t *reader, const char *start)
{
    if (!start_text_parse_policy(nonbasic, mdp, start, reader->speller, reader->error))
        return false;
    pdist_error policy_error;
    return (start ? mdp_check_policy(mdp, nonbasic, &policy_error)
                  : mdp_run_phase_one(is_policy_changed, nonbasic, mdp, &policy_error)) ||
           (policy_error.kind == PDIST_ERROR_INPUT
                ? FAIL(reader->error, policy_error.kind, "%s: %s", reader->file->name,
                       policy_error.message)
                : FAIL_MEMORY(reader->error));
}

/* The policy is checked first, since the flux program has no basis without a terminating policy. */
pdist_program *build_mdp_program(model_reader_t *reader, mdp_t *mdp, const char *objective,
                                 const char *start)
{
    bool *nonbasic =
        mdp ? allocate_zeroed(mdp->actions.count + 1, sizeof(bool), reader->error) : NULL;
    bool is_policy_changed = false;
    if (nonbasic && select_start_policy(&is_policy_changed, nonbasic, mdp, reader, start))
        reader->lp = mdp_build_flux_model(mdp, nonbasic, reader->error);
    pdist_program *program = build_model_program(reader, reader->lp != NULL, objective);
    if (program) {
        program->mdp = mdp;
        program->is_after_phase_one = is_policy_changed;
        program_move_to_policy(program, nonbasic);
    } else {
        mdp_free(mdp);
    }
    free(nonbasic);
    return program;
}
