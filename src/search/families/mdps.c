#include "search/families/mdps.h"

/* After the first failure `ok` is false, and later operations have no effect. */
typedef struct {
    mdp_t *mdp;
    bool ok;
    mpq_t scratch;
    pdist_error *error;
} builder_t;

static void builder_init(builder_t *builder, uint64_t state_count, uint64_t action_count,
                         pdist_error *error)
{
    builder->error = error;
    builder->mdp = mdp_check_size(state_count, action_count, error) ? mdp_new(error) : NULL;
    builder->ok = builder->mdp != NULL;
    mpq_init(builder->scratch);
}

static mdp_t *builder_finish(builder_t *builder)
{
    mpq_clear(builder->scratch);
    if (builder->ok)
        return builder->mdp;
    mdp_free(builder->mdp);
    return NULL;
}

static mpq_srcptr set_scratch_fraction(builder_t *builder, int64_t numerator, uint64_t denominator)
{
    mpq_set_si(builder->scratch, numerator, denominator);
    mpq_canonicalize(builder->scratch);
    return builder->scratch;
}

static void add_states(builder_t *builder, char prefix, uint32_t first, uint32_t last)
{
    for (uint32_t k = first; builder->ok && k <= last; k++) {
        char name[16];
        int name_length = snprintf(name, sizeof name, "%c%u", prefix, k);
        builder->ok =
            mdp_add_state(builder->mdp, name, (size_t)name_length, builder->error) != PDIST_NO_VAR;
    }
}

static void add_action(builder_t *builder, uint32_t state, uint32_t action_index, mpq_srcptr reward)
{
    char name[16];
    int name_length = snprintf(name, sizeof name, "a%u", action_index);
    builder->ok = builder->ok && mdp_add_action(builder->mdp, state, name, (size_t)name_length,
                                                reward, builder->error);
}

static void add_transition(builder_t *builder, uint32_t target_state, mpq_srcptr probability)
{
    builder->ok =
        builder->ok && mdp_add_transition(builder->mdp, target_state, probability, builder->error);
}

static void add_random_transitions(builder_t *builder, uint32_t state_count, random_state_t *random)
{
    const uint64_t first_target = random_generate_below(random, state_count);
    const int64_t tenths = state_count > 1 ? random_generate_in_range(random, 1, 9) : 10;
    add_transition(builder, (uint32_t)first_target + 1, set_scratch_fraction(builder, tenths, 10));
    if (state_count > 1)
        add_transition(
            builder,
            (uint32_t)((first_target + 1 + random_generate_below(random, state_count - 1)) %
                       state_count) +
                1,
            set_scratch_fraction(builder, 10 - tenths, 10));
}

mdp_t *family_generate_random_mdp(uint32_t state_count, uint32_t action_count,
                                  uint32_t reward_range, random_state_t *random, pdist_error *error)
{
    builder_t builder;
    builder_init(&builder, state_count, (uint64_t)state_count * action_count, error);
    add_states(&builder, 's', 1, state_count);
    for (uint32_t state = 1; builder.ok && state <= state_count; state++) {
        for (uint32_t k = 1; k <= action_count; k++) {
            add_action(&builder, state, k,
                       set_scratch_fraction(
                           &builder,
                           random_generate_in_range(random, -(int64_t)reward_range, reward_range),
                           1));
            add_random_transitions(&builder, state_count, random);
        }
    }
    if (builder.ok)
        mpq_set(builder.mdp->discount, set_scratch_fraction(&builder, 9, 10));
    return builder_finish(&builder);
}

/* The decision state s_i has index i, and the random state r_i has index n + i - 1. */
mdp_t *family_generate_melekopoglou_condon(uint32_t n, pdist_error *error)
{
    builder_t builder;
    builder_init(&builder, 2 * (uint64_t)n - 1, 3 * (uint64_t)n - 1, error);
    add_states(&builder, 's', 1, n);
    add_states(&builder, 'r', 2, n);
    for (uint32_t i = 1; builder.ok && i <= n; i++) {
        for (uint32_t k = 1; k <= 2; k++) {
            add_action(&builder, i, k, set_scratch_fraction(&builder, i == n && k == 2, 1));
            if (i < n)
                add_transition(&builder, k == 1 ? i + 1 : n + i,
                               set_scratch_fraction(&builder, 1, 1));
        }
    }
    for (uint32_t i = 2; builder.ok && i <= n; i++) {
        add_action(&builder, n + i - 1, 1, set_scratch_fraction(&builder, i == n, 2));
        for (uint32_t k = 1; i < n && k <= 2; k++)
            add_transition(&builder, k == 1 ? i + 1 : n + i, set_scratch_fraction(&builder, 1, 2));
    }
    return builder_finish(&builder);
}
