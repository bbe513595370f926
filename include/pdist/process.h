/* The solution of a Markov decision process (MDP). Include this header through pdist/pdist.h. */
#ifndef PDIST_PROCESS_H
#define PDIST_PROCESS_H

#include <pdist/result.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The action that a policy selects in one state. */
typedef struct {
    const char *state;
    const char *action;
    pdist_var variable; /* the variable of `action` */
    mpq_srcptr flux;    /* the value of `variable` */
    mpq_srcptr value;   /* the expected total reward or cost from `state`; NULL if unbounded */
} pdist_decision;

/* Returns the optimal policy's decision in the state at `index`, from 0. Returns NULL if `index` is
 * out of range or the program is not an MDP. For an unbounded MDP, the policy is the one at which
 * unboundedness was detected. */
PDIST_API const pdist_decision *pdist_answer_decision(const pdist_answer *answer, size_t index);

#ifdef __cplusplus
}
#endif

#endif
