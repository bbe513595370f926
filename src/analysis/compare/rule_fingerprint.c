#include "analysis/compare/rule_fingerprint.h"

#include "base/numbers/bits.h"

void fingerprint_config_init(fingerprint_config_t *fingerprint_config,
                             const pdist_analysis *analyses, size_t analysis_count)
{
    fingerprint_config->is_time_indexed = false;
    for (size_t k = 0; k < analysis_count; k++)
        fingerprint_config->is_time_indexed |= !analysis_never_revisits_basis(&analyses[k]) ||
                                               !starts_are_equal(&analyses[k], analyses);
    fingerprint_key_init(&fingerprint_config->key, FINGERPRINT_LANES, analyses->seed);
}

uint32_t rule_fingerprint_get_error_bits(const fingerprint_config_t *fingerprint_config,
                                         const rule_fingerprint_t *a, const rule_fingerprint_t *b)
{
    return fingerprint_get_security_bits(&fingerprint_config->key,
                                         a->fingerprint.size + b->fingerprint.size,
                                         max_u64(a->max_denominator, b->max_denominator));
}

bool rule_fingerprint_compute(rule_fingerprint_t *out, workspace_t *workspace,
                              const fingerprint_config_t *fingerprint_config, run_filter_t filter)
{
    arena_t arena;
    arena_init(&arena, &workspace->context);
    fingerprint_measure_t measure;
    fingerprint_init(&measure, &arena, &fingerprint_config->key,
                     fingerprint_config->is_time_indexed ? NULL : &workspace->graph);
    filter.tracks_time = fingerprint_config->is_time_indexed;
    const weight_t *weight = workspace_run_pass(workspace, &measure.base, &filter);
    if (weight)
        *out = (rule_fingerprint_t){*(const fingerprint_t *)weight, measure.max_denominator};
    arena_clear(&arena);
    return weight != NULL;
}
