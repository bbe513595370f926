#include "io/start_text.h"

#include "io/scan/notation.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    pdist_var *variables;
    size_t count;
    bool is_basis;
    bool is_nonbasis;
} start_list_t;

static bool read_start_list(start_list_t *list, const char *text, const name_table_t *names,
                            speller_t *speller, pdist_error *error)
{
    const spelling_t option = spelling_format(speller, NULL, "start", NULL);
    text_source_t source;
    *list = (start_list_t){0};
    if (source_decode_bytes(&source, option.text, text, strlen(text), error)) {
        span_t remainder = span_trim_space(source_get_span(&source));
        list->is_nonbasis = span_consume_prefix(&remainder, "nonbasis:");
        list->is_basis = !list->is_nonbasis && span_consume_prefix(&remainder, "basis:");
        list->variables = variables_read(&list->count, &source, remainder, names, error);
    }
    source_clear(&source);
    return list->variables != NULL;
}

/* Infers from `list->count` whether a list without a keyword is a basis or a nonbasis. Returns
 * false if it matches both or neither. */
static bool infer_list_kind(start_list_t *list, const pdist_program *program, pdist_error *error)
{
    const uint32_t m = pdist_program_rows(program), n = pdist_program_columns(program);
    if (list->is_basis || list->is_nonbasis || program_get_kind(program) == KIND_CUBE)
        return true;
    list->is_nonbasis = list->count == n;
    return list->is_nonbasis != (list->count == m) ||
           FAIL(error, PDIST_ERROR_INPUT,
                "the start has %zu variables; a basis has %u and a nonbasis %u, so %s", list->count,
                m, n,
                list->is_nonbasis ? "prefix the list with basis: or nonbasis:"
                                  : "it matches neither");
}

bool start_text_apply_to_program(pdist_program *program, const char *text, speller_t *speller,
                                 pdist_error *error)
{
    start_list_t list;
    bool ok = read_start_list(&list, text, program->names, speller, error);
    if (!ok && pdist_error_cause(error) == PDIST_CAUSE_UNKNOWN_NAME && program->reduction)
        error_append_message(error,
                             " in the dictionary; the command 'convert' prints its variable names");
    ok = ok && infer_list_kind(&list, program, error) &&
         pdist_program_start_at(program, list.variables, list.count, list.is_nonbasis, error);
    free(list.variables);
    return ok;
}

static bool select_default_actions(bool *nonbasic, const mdp_t *mdp, pdist_error *error)
{
    bool *has_action =
        allocate_zeroed((size_t)names_get_count(mdp->state_names) + 1, sizeof(bool), error);
    if (!has_action)
        return false;
    for (pdist_var v = 1; v <= mdp->actions.count; v++)
        has_action[mdp_get_action(mdp, v)->state] |= !nonbasic[v];
    for (pdist_var v = 1; v <= mdp->actions.count; v++) {
        bool *state_has_action = &has_action[mdp_get_action(mdp, v)->state];
        nonbasic[v] &= *state_has_action;
        *state_has_action = true;
    }
    free(has_action);
    return true;
}

bool start_text_parse_policy(bool *nonbasic, const mdp_t *mdp, const char *text, speller_t *speller,
                             pdist_error *error)
{
    start_list_t list;
    bool ok = read_start_list(&list, text ? text : "", mdp->variable_names, speller, error);
    if (!ok && pdist_error_cause(error) == PDIST_CAUSE_UNKNOWN_NAME)
        error_append_message(error, "; an action is named STATE.ACTION");
    memset(nonbasic, !list.is_nonbasis, mdp->actions.count + 1);
    for (size_t i = 0; ok && i < list.count; i++) {
        nonbasic[list.variables[i]] = list.is_nonbasis;
        ok = list.variables[i] != ARTIFICIAL_VARIABLE ||
             FAIL(error, PDIST_ERROR_INPUT, "invalid start action '0': expected STATE.ACTION");
    }
    free(list.variables);
    return ok && (list.is_nonbasis || select_default_actions(nonbasic, mdp, error));
}
