/* Generators for families of MDPs, which docs/processes.md defines. */
#ifndef SEARCH_FAMILIES_MDPS_H
#define SEARCH_FAMILIES_MDPS_H

#include "base/random.h"
#include "lp/kinds/mdp.h"

/* Returns a random MDP with `action_count` actions per state and rewards from -`reward_range` to
 * `reward_range`, or NULL on failure. */
mdp_t *family_generate_random_mdp(uint32_t state_count, uint32_t action_count,
                                  uint32_t reward_range, random_state_t *random,
                                  pdist_error *error);
/* Returns the Melekopoglou-Condon MDP with `n` decision states, or NULL on failure. */
mdp_t *family_generate_melekopoglou_condon(uint32_t n, pdist_error *error);

#endif
