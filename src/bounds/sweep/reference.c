#include "bounds/sweep/reference.h"

#include "bounds/recurrences/expression.h"

#include <string.h>

/* Sets the `relation` of each cell of `line`. Returns false if one is SWEEP_UNDECIDED. */
static bool try_compare_line(sweep_line_t *line, size_t rule_count)
{
    const enclosure_t *bound = &line->reference_bound;
    bool is_decided = true;
    for (sweep_cell_t *cell = line->cells; cell < line->cells + rule_count; cell++) {
        cell->relation = cell->outcome != SWEEP_EXACT                         ? SWEEP_NOT_COMPARED
                         : mpq_cmp(cell->mean, bound->low) < 0                ? SWEEP_MEAN_BELOW
                         : mpq_cmp(cell->mean, enclosure_get_high(bound)) > 0 ? SWEEP_MEAN_ABOVE
                         : bound->is_exact                                    ? SWEEP_MEAN_EQUAL
                                                                              : SWEEP_UNDECIDED;
        is_decided &= cell->relation != SWEEP_UNDECIDED;
    }
    return is_decided;
}

bool sweep_reference_evaluate_bound(sweep_grid_t *grid, const char *name, const char *expression,
                                    context_t *context)
{
    definition_table_t definitions;
    definition_table_init(&definitions, context);
    table_cell_t cell;
    enclosure_init(&cell.value);
    text_source_t source;
    const node_t *curve = NULL;
    if (source_decode_bytes(&source, name, expression, strlen(expression), &context->error))
        curve = expression_parse_curve(
            &definitions, &source, (const span_t[]){span_wrap_string("m"), span_wrap_string("n")});
    for (size_t i = 0; !context_has_error(context) && i < grid->line_count; i++) {
        sweep_line_t *line = &grid->lines[i];
        cell.k = line->m;
        cell.l = line->n;
        for (uint32_t precision = MIN_PRECISION;
             expression_evaluate_at_cell(&line->reference_bound, &definitions, curve, &cell,
                                         precision) &&
             !try_compare_line(line, grid->rule_count) && precision < MAX_PRECISION;)
            precision *= 4;
    }
    source_clear(&source);
    enclosure_clear(&cell.value);
    definition_table_clear(&definitions);
    return !context_has_error(context);
}

static sweep_verdict_t choose_verdict(const sweep_comparison_t *comparison, size_t line_count)
{
    const bool is_below = comparison->first_lines[SWEEP_MEAN_BELOW] < line_count,
               is_above = comparison->first_lines[SWEEP_MEAN_ABOVE] < line_count;
    if (is_below && is_above)
        return SWEEP_VERDICT_NEITHER;
    if (comparison->compared_count == 0 || comparison->first_lines[SWEEP_UNDECIDED] < line_count)
        return SWEEP_VERDICT_UNDECIDED;
    return is_below   ? SWEEP_VERDICT_UPPER_BOUND
           : is_above ? SWEEP_VERDICT_LOWER_BOUND
                      : SWEEP_VERDICT_EQUAL;
}

sweep_comparison_t sweep_reference_summarize_rule(const sweep_grid_t *grid, size_t rule_index)
{
    sweep_comparison_t comparison = {0};
    for (size_t relation = 0; relation < SWEEP_RELATION_COUNT; relation++)
        comparison.first_lines[relation] = grid->line_count;
    for (size_t i = grid->line_count; i-- > 0;) {
        const sweep_relation_t relation = grid->lines[i].cells[rule_index].relation;
        comparison.first_lines[relation] = i;
        comparison.compared_count += relation != SWEEP_NOT_COMPARED;
    }
    comparison.verdict = choose_verdict(&comparison, grid->line_count);
    return comparison;
}
