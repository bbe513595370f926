#include "analysis/explain/description.h"

void describer_init(describer_t *self, arena_t *arena, const pdist_analysis *analysis)
{
    *self = (describer_t){.analysis = analysis};
    intern_init(&self->lists, arena);
    intern_init(&self->subroutines, arena);
}

variable_list_t describe_set(describer_t *self, pdist_set set)
{
    size_t count = 0;
    if (!VECTOR_RESERVE(self->lists.arena, self->scratch, (size_t)pdist_set_size(set) + 1))
        return (variable_list_t){0};
    PDIST_FOR_EACH (variable, set)
        self->scratch.items[count++] = variable;
    const uint32_t id =
        intern_add_key(&self->lists, self->scratch.items, count * sizeof(pdist_var));
    if (id == INTERN_NONE)
        return (variable_list_t){0};
    return (variable_list_t){(const pdist_var *)intern_get_key(&self->lists, id)->words, count};
}

basis_description_t describe_basis(describer_t *self, const graph_t *graph, pdist_basis call_basis)
{
    const pdist_set basis =
        graph_get_primal_basis(graph, call_basis.vertex, self->analysis->rule_config.is_dual);
    return (basis_description_t){describe_set(self, basis),
                                 graph_get_oracle_level(graph) == ORACLE_EDGES
                                     ? graph_get_input_index(graph, call_basis.vertex)
                                     : 0,
                                 call_basis.tag >> CONCLUSION_BITS};
}

static const pdist_rule *find_rule_by_body(const rule_config_t *rule_config, pdist_procedure *body)
{
    const pdist_rule *rule = rule_config->inner ? rule_config->inner : rule_config->rule;
    for (size_t i = 0; rule && rule->body != body; i++)
        rule = pdist_any_rule_at(i);
    return rule;
}

call_description_t describe_call(describer_t *self, const graph_t *graph,
                                 const call_arguments_t *call)
{
    const pdist_analysis *analysis = self->analysis;
    pdist_set fixed = graph_make_set(graph, call->fixed);
    if (analysis_is_simplex(analysis) && !analysis->rule_config.is_dual)
        for (size_t i = 0; i < analysis->contracted_count; i++)
            fixed = pdist_set_with(fixed, analysis->contracted[i]);
    call_description_t description = {.fixed = describe_set(self, fixed)};
    if (call->procedure == analysis->rule_config.rule->body)
        return description;
    const pdist_rule *other_rule = find_rule_by_body(&analysis->rule_config, call->procedure);
    if (other_rule)
        description.rule_name = other_rule->name;
    else
        description.subroutine_id =
            intern_add_key(&self->subroutines, &call->procedure, sizeof call->procedure) + 1;
    return description;
}

int variable_list_compare(variable_list_t a, variable_list_t b)
{
    if (a.count != b.count)
        return a.count > b.count ? 1 : -1;
    for (size_t i = 0; i < a.count; i++)
        if (a.items[i] != b.items[i])
            return a.items[i] > b.items[i] ? 1 : -1;
    return 0;
}
