#include "commands/analyses/solution.h"

#include "report/format.h"

const char *solution_get_status_name(pdist_status status)
{
    static const char *const names[PDIST_DUAL_INFEASIBLE + 1] = {[PDIST_OPTIMAL] = "optimal",
                                                                 [PDIST_UNBOUNDED] = "unbounded",
                                                                 [PDIST_INFEASIBLE] = "infeasible"};
    return names[status];
}

static void add_coordinates(report_item_t *parent, const pdist_answer *solution, bool is_ray)
{
    report_item_t *map = report_add_item(parent, ITEM_MAP, is_ray ? "ray" : "point", NULL);
    const pdist_coordinate *coordinate;
    for (size_t j = 0; (coordinate = pdist_answer_coordinate(solution, j)); j++)
        report_add_rational(map, coordinate->name, NULL,
                            is_ray ? coordinate->ray : coordinate->value);
}

static void write_multipliers(report_item_t *table, const void *solution)
{
    const pdist_multiplier *multiplier;
    for (size_t i = 0; (multiplier = pdist_answer_multiplier(solution, i)); i++) {
        report_item_t *row = report_add_row(table);
        report_add_name(row, "slack", multiplier->slack)->label = "slack of";
        report_add_text(row, "bound", NULL, multiplier->is_upper ? "upper" : "lower");
        report_add_text(row, NULL, "measured as",
                        format_string(row, "distance %s %s",
                                      multiplier->is_upper ? "below" : "above",
                                      format_exact_rational(row, multiplier->bound)));
        report_add_rational(row, "value", "multiplier", multiplier->value);
    }
}

static void add_policy(report_item_t *parent, const pdist_answer *solution)
{
    const bool has_values = pdist_answer_status(solution) == PDIST_OPTIMAL;
    report_item_t *policy = report_add_item(parent, ITEM_MAP, "policy", NULL);
    report_item_t *values =
        report_add_item(parent, has_values ? ITEM_MAP : ITEM_NONE, "values", NULL);
    const pdist_decision *decision;
    for (size_t i = 0; (decision = pdist_answer_decision(solution, i)); i++) {
        report_add_text(policy, decision->state, NULL, decision->action);
        if (has_values)
            report_add_rational(values, decision->state, NULL, decision->value);
    }
}

void solution_add_data(report_item_t *parent, const pdist_answer *solution)
{
    const pdist_status status = pdist_answer_status(solution);
    report_add_text(parent, "status", NULL, solution_get_status_name(status));
    report_add_rational(parent, "value", NULL, pdist_answer_value(solution));
    if (status == PDIST_INFEASIBLE)
        report_add_none(parent, "point", NULL, NULL);
    else
        add_coordinates(parent, solution, false);
    if (pdist_answer_decision(solution, 0))
        add_policy(parent, solution);
    report_item_t *certificate = report_add_record(parent, "certificate");
    report_add_bool(certificate, "verified", NULL, true);
    if (status == PDIST_INFEASIBLE)
        report_add_name(certificate, "row", pdist_answer_proof_row(solution));
    if (status == PDIST_UNBOUNDED)
        add_coordinates(certificate, solution, true);
    else
        write_multipliers(report_add_list(certificate, "multipliers"), solution);
}

/* Writes one row per variable. A hidden first row defines the column headers, because the program
 * may have no variables. */
static void write_point(report_item_t *table, const void *solution)
{
    const pdist_coordinate *coordinate = &(pdist_coordinate){.name = ""};
    for (size_t j = 0; coordinate; coordinate = pdist_answer_coordinate(solution, j++)) {
        report_item_t *row = report_restrict_views(j ? ALL_VIEWS : 0, report_add_row(table));
        report_add_text(row, NULL, "variable", coordinate->name);
        report_add_rational(row, NULL, "value", coordinate->value);
        if (pdist_answer_status(solution) == PDIST_UNBOUNDED)
            report_add_rational(row, NULL, "ray", coordinate->ray);
    }
}

static void write_policy(report_item_t *table, const void *solution)
{
    const pdist_decision *decision;
    for (size_t i = 0; (decision = pdist_answer_decision(solution, i)); i++) {
        report_item_t *row = report_add_row(table);
        report_add_text(row, NULL, "state", decision->state);
        report_add_text(row, NULL, "action", decision->action);
        report_add_rational(row, NULL, "value", decision->value);
        report_add_rational(row, NULL, "flux", decision->flux);
    }
}

void solution_add_document(report_item_t *parent, const pdist_answer *solution)
{
    const pdist_status status = pdist_answer_status(solution);
    report_add_text(parent, NULL, "status", solution_get_status_name(status));
    report_add_rational(parent, NULL, "value", pdist_answer_value(solution));
    if (status == PDIST_INFEASIBLE)
        report_add_message(
            parent,
            "row %s is a certificate: the slacks below, weighted by their multipliers, sum to a "
            "negative constant",
            pdist_answer_proof_row(solution));
    report_add_message(parent, "certificate: %s, verified against the input",
                       status == PDIST_OPTIMAL     ? "a dual solution"
                       : status == PDIST_UNBOUNDED ? "a feasible point and an improving ray"
                                                   : "that Farkas row");
    const bool has_policy = status == PDIST_OPTIMAL && pdist_answer_decision(solution, 0);
    report_add_table(parent, NULL, "",
                     status == PDIST_INFEASIBLE ? write_multipliers
                     : has_policy               ? write_policy
                                                : write_point,
                     solution);
}
