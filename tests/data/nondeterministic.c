/* Random-Edge with a source of randomness that pdist does not control, selected by -DSOURCE=... */
#include <pdist/rule.h>
#include <stdlib.h>
#include <time.h>

#ifndef SOURCE
#define SOURCE RAND
#endif

enum {
    RAND,
    COUNTER,
    CLOCK,
    TIME_SEED,  /* constant within one second */
    RANDOM_TAG, /* the first call only stores a random number */
    UNUSED_TAG /* deterministic: the tag differs between calls, as padding may, but is never read */
};

/* NOLINTBEGIN(cert-msc30-c,cert-msc32-c,cert-msc50-cpp,cert-msc51-cpp): the fault under test */
static unsigned draw_number(void)
{
    static unsigned call_count;
    struct timespec now;
    if (SOURCE == TIME_SEED)
        srand((unsigned)time(NULL));
    clock_gettime(CLOCK_MONOTONIC, &now);
    return SOURCE == COUNTER ? call_count++
           : SOURCE == CLOCK ? (unsigned)now.tv_nsec * 2654435761U >> 16
                             : (unsigned)rand();
}

static pdist_basis run_rule(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    unsigned number = draw_number();
    if (SOURCE >= RANDOM_TAG && !pdist_recall(run, d, &number, sizeof number))
        return pdist_call(run, pdist_remember(run, d, &number, sizeof number), fixed);
    const pdist_set improving = pdist_improving_columns(run, d, fixed);
    pdist_var entering = pdist_set_next(improving, 0);
    for (unsigned k = SOURCE == UNUSED_TAG ? 0 : number % pdist_set_size(improving); k > 0; k--)
        entering = pdist_set_next(improving, entering + 1);
    return pdist_call(run, pdist_pivot(run, d, entering), fixed);
}
/* NOLINTEND(cert-msc30-c,cert-msc32-c,cert-msc50-cpp,cert-msc51-cpp) */

const pdist_rule pdist_plugin = {PDIST_RULE_VERSION, PDIST_RULE_SYMMETRIC | PDIST_RULE_REENTRANT,
                                 "mine", "", run_rule};
