/* Queries on an analysis, and their results. Include this header through pdist/pdist.h. */
#ifndef PDIST_RESULT_H
#define PDIST_RESULT_H

#include <pdist/analysis.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The outcome of one rule on one program, with the requested values. A result owns all data that
 * its accessors return by pointer. */
typedef struct pdist_result pdist_result;
typedef struct pdist_stats pdist_stats;
typedef struct pdist_distribution pdist_distribution;
typedef struct pdist_answer pdist_answer;

/* Queries. Each returns a result that the caller frees with pdist_result_free(). A rule without a
 * start, or a list that cannot be enumerated, is reported in the result's outcome. A query returns
 * NULL and sets `error` on invalid input, on a rule that violates its contract, or when a limit is
 * reached. */

/* Computes the mean run length of `analysis`. */
PDIST_API pdist_result *pdist_analyse_mean(const pdist_analysis *analysis, pdist_error *error);
/* Computes the mean and the statistics of `analysis` without the list of lengths, which can be far
 * more expensive. The outcome is PDIST_INFINITELY_MANY if the run length is unbounded. */
PDIST_API pdist_result *pdist_analyse_moments(const pdist_analysis *analysis, pdist_error *error);
/* Computes the mean and the statistics of `analysis`, including the probability of each run
 * length. */
PDIST_API pdist_result *pdist_analyse_stats(const pdist_analysis *analysis, pdist_error *error);
/* Computes the distribution of the pivot sequences of `analysis`, with their mean and statistics.
 * Lengths count pivots, regardless of the unit. */
PDIST_API pdist_result *pdist_analyse_distribution(const pdist_analysis *analysis,
                                                   pdist_error *error);
/* Computes a distribution with at most `max_count` sequences, the most probable ones. `max_count`
 * must be at least 1. The other sequences need not be enumerated, so this scales to far larger
 * programs than pdist_analyse_distribution(). Also computes the mean, unless that would take much
 * longer. */
PDIST_API pdist_result *pdist_analyse_most_probable(const pdist_analysis *analysis,
                                                    size_t max_count, pdist_error *error);
/* Computes the probability that a run consists of exactly the `length` pivots in `steps`. */
PDIST_API pdist_result *pdist_analyse_sequence(const pdist_analysis *analysis,
                                               const pdist_step *steps, size_t length,
                                               pdist_error *error);
/* Computes the probability that a run begins with the `length` pivots in `steps`, whether or not it
 * terminates. The status of a large program may be PDIST_UNDECIDED. */
PDIST_API pdist_result *pdist_analyse_prefix(const pdist_analysis *analysis,
                                             const pdist_step *steps, size_t length,
                                             pdist_error *error);
/* Executes the run that the seed of `analysis` determines, and computes the solution that it
 * reaches. */
PDIST_API pdist_result *pdist_analyse_run(const pdist_analysis *analysis, pdist_error *error);
/* Estimates the mean from `run_count` seeded runs, which must be at least 1. The result also
 * contains the first run and its solution, as from pdist_analyse_run(). */
PDIST_API pdist_result *pdist_analyse_sample(const pdist_analysis *analysis, uint64_t run_count,
                                             pdist_error *error);
/* Frees `result`, which may be NULL. */
PDIST_API void pdist_result_free(pdist_result *result);

/* Outcome, start and status */

/* The outcome of a query. This enum is extensible, so callers must accept unknown values. */
typedef enum {
    PDIST_FINISHED, /* all requested values are available */
    /* the rule needs a feasible basis and none exists; the solution proves it */
    PDIST_NO_START,
    PDIST_INFINITELY_MANY, /* infinitely many sequences or lengths, so no list */
    PDIST_TOO_MANY,        /* too many sequences or lengths to enumerate, so no list */
    PDIST_MAY_NEVER_END    /* a run can cycle forever: no mean, statistics or complete list */
} pdist_outcome;

/* The dictionary from which the rule started, without the contracted columns. */
typedef struct {
    const pdist_var *basis;
    size_t rows;
    const pdist_var *nonbasis;
    size_t columns;
    bool after_first_phase; /* phase one produced it; those pivots are not counted */
    bool is_terminal;       /* it already determines the program's status */
} pdist_start;

/* Returns the outcome of the query that produced `result`. */
PDIST_API pdist_outcome pdist_result_outcome(const pdist_result *result);
/* Returns the starting dictionary of `result`, or NULL if the rule has no start. */
PDIST_API const pdist_start *pdist_result_start(const pdist_result *result);
/* Returns the status of the primal program contracted by R: optimal, unbounded or infeasible.
 * Returns PDIST_UNDECIDED only if the bases that the runs visited do not determine the status, as
 * for an impossible sequence on a program that is expensive to solve. */
PDIST_API pdist_status pdist_result_status(const pdist_result *result);
/* Returns whether a tie in the ratio test was broken, so that the values in `result` are those of
 * the perturbed program. */
PDIST_API bool pdist_result_ties_broken(const pdist_result *result);

/* Returns whether the rule was found able to repeat a cycle any number of times, whether or not it
 * terminates. Queries about one sequence or about seeded runs do not test this. */
PDIST_API bool pdist_result_can_cycle(const pdist_result *result);

/* Computed values. Each accessor returns NULL if the result does not contain its value. */

typedef struct {
    const pdist_step *steps;
    size_t length;
    uint64_t events; /* the event count, in the unit of the analysis */
    bool is_endless; /* stopped after a cycle, so the run has no sink and no solution */
    /* The final vertex. On a cube, bit i is coordinate i + 1. On an oriented polytope, it is the
     * index of the vertex in the file, from 0. */
    uint32_t sink;
    /* on a chirotope, the final basis in ascending order; otherwise NULL */
    const pdist_var *basis;
    size_t rows;
} pdist_seeded_run;

/* Statistics of sampled runs. They are estimates, not exact values for the rule. */
typedef struct {
    uint64_t runs;
    uint64_t endless; /* the number of nonterminating runs, which the fields below exclude */
    mpq_t mean;
    mpq_t squared_error; /* the square of the mean's standard error; 0 for a single run */
    uint64_t least;
    uint64_t most;
} pdist_estimate;

/* A sequence of pivots that returns to its first basis. A nonterminating run can perform `lead_in`
 * and then repeat `steps` forever. */
typedef struct {
    const pdist_step *lead_in; /* the pivots from the start to the cycle */
    size_t lead_in_length;
    const pdist_step *steps;
    size_t length;
    const pdist_var *basis; /* the basis at which the cycle begins and ends */
    size_t rows;
    uint32_t vertex; /* the vertex of `basis`, encoded like pdist_seeded_run.sink */
} pdist_cycle;

/* Returns a cycle of a nonterminating run, or NULL unless the outcome of `result` is
 * PDIST_MAY_NEVER_END. */
PDIST_API const pdist_cycle *pdist_result_cycle(const pdist_result *result);
/* Returns the exact probability of nontermination, or NULL unless the outcome of `result` is
 * PDIST_MAY_NEVER_END. After seeded runs it may be NULL even then, since computing it can take far
 * longer than the runs. */
PDIST_API mpq_srcptr pdist_result_never_ends(const pdist_result *result);

/* Returns the exact mean run length, or NULL if `result` has none. */
PDIST_API mpq_srcptr pdist_result_mean(const pdist_result *result);
/* Returns the probability from pdist_analyse_sequence() or pdist_analyse_prefix(), or NULL if
 * `result` has none. */
PDIST_API mpq_srcptr pdist_result_probability(const pdist_result *result);
/* Returns the statistics of the run length, or NULL if `result` has none. */
PDIST_API const pdist_stats *pdist_result_stats(const pdist_result *result);
/* Returns the distribution of pivot sequences, or NULL if `result` has none. */
PDIST_API const pdist_distribution *pdist_result_distribution(const pdist_result *result);
/* Returns the run from pdist_analyse_run() or pdist_analyse_sample(), or NULL if `result` has
 * none. */
PDIST_API const pdist_seeded_run *pdist_result_run(const pdist_result *result);
/* Returns the estimate from pdist_analyse_sample(), or NULL if `result` has none. */
PDIST_API const pdist_estimate *pdist_result_estimate(const pdist_result *result);
/* Returns whether `result` has an estimate and the program or the tie-breaking policy allows
 * cycles. The sample may then miss nonterminating runs. */
PDIST_API bool pdist_result_mean_may_be_infinite(const pdist_result *result);
/* Returns the verified solution, or NULL if `result` has none. A program without numbers, such as a
 * cube or a chirotope, never has one. */
PDIST_API const pdist_answer *pdist_result_answer(const pdist_result *result);

/* Returns the exact mean run length, which `stats` has even without a list of lengths. */

PDIST_API mpq_srcptr pdist_stats_mean(const pdist_stats *stats);
/* Returns the exact variance of the run length, which `stats` has even without a list of
 * lengths. */
PDIST_API mpq_srcptr pdist_stats_variance(const pdist_stats *stats);
/* Sets `*length` to the minimum run length. Returns false if it was not computed: with infinitely
 * many lengths, only pdist_analyse_moments() searches for it. */
PDIST_API bool pdist_stats_min(uint64_t *length, const pdist_stats *stats);
/* Sets `*length` to the maximum run length. Returns false if the length is unbounded or its maximum
 * was not computed. */
PDIST_API bool pdist_stats_max(uint64_t *length, const pdist_stats *stats);
/* Returns the number of distinct run lengths in `stats`. Returns 0 if they are infinitely many, too
 * many to enumerate, or were not requested. */
PDIST_API size_t pdist_stats_size(const pdist_stats *stats);
/* Returns the run length at `index`, in ascending order. `index` must be less than
 * pdist_stats_size(). */
PDIST_API uint64_t pdist_stats_length(const pdist_stats *stats, size_t index);
/* Returns the probability of the run length at `index`, which must be less than
 * pdist_stats_size(). */
PDIST_API mpq_srcptr pdist_stats_probability(const pdist_stats *stats, size_t index);

/* Returns the number of sequences in `distribution`, which represents P(D,R). They are sorted by
 * descending probability, then by ascending length, then by variable numbers. */

PDIST_API size_t pdist_distribution_size(const pdist_distribution *distribution);
/* Sets `probability` to the probability of the sequence at `index`, which must be less than
 * pdist_distribution_size(). */
PDIST_API void pdist_distribution_probability(mpq_t probability,
                                              const pdist_distribution *distribution, size_t index);
/* Copies at most `capacity` pivots of the sequence at `index` to `steps`, and returns the
 * sequence's full length. `index` must be less than pdist_distribution_size(). */
PDIST_API size_t pdist_distribution_steps(pdist_step *steps, size_t capacity,
                                          const pdist_distribution *distribution, size_t index);
/* Sets `probability` to the total probability of the sequences that `distribution` omits, which is
 * 0 if it is complete. */
PDIST_API void pdist_distribution_left_out(mpq_t probability,
                                           const pdist_distribution *distribution);
/* Returns whether it is proved that no omitted sequence is more probable than the last one in
 * `distribution`. If not, it contains the most probable sequences that a search of a few seconds
 * found. Their probabilities are exact in either case. */
PDIST_API bool pdist_distribution_is_certain(const pdist_distribution *distribution);

/* A pdist_answer is the solution of the program in the variables of its file, with a certificate
 * that was verified against the input. */

/* A variable of the input file. */
typedef struct {
    const char *name;
    /* the value at a feasible point, which is optimal if an optimum exists */
    mpq_srcptr value;
    /* the component of an improving ray; NULL unless the program is unbounded */
    mpq_srcptr ray;
} pdist_coordinate;

/* The multiplier of a slack, which is the distance of a row or a variable from one of its bounds.
 * If an optimum exists, the objective is worse than it by the sum of multiplier times slack. For an
 * infeasible program that sum is a negative constant. */
typedef struct {
    const char *slack;
    bool is_upper;
    mpq_srcptr bound;
    mpq_srcptr value; /* never zero */
} pdist_multiplier;

/* Returns the status that `answer` proves: optimal, unbounded or infeasible. */
PDIST_API pdist_status pdist_answer_status(const pdist_answer *answer);
/* Returns the optimal objective value, in the file's objective sense, or NULL unless the status of
 * `answer` is PDIST_OPTIMAL. */
PDIST_API mpq_srcptr pdist_answer_value(const pdist_answer *answer);
/* Returns the coordinate at `index`, from 0, or NULL if `index` is out of range. An infeasible
 * program has no coordinates. */
PDIST_API const pdist_coordinate *pdist_answer_coordinate(const pdist_answer *answer, size_t index);
/* Returns the nonzero multiplier at `index`, from 0, or NULL if `index` is out of range. An
 * unbounded program has no multipliers. */
PDIST_API const pdist_multiplier *pdist_answer_multiplier(const pdist_answer *answer, size_t index);
/* Returns the name of the row that proves infeasibility, or NULL unless the status of `answer` is
 * PDIST_INFEASIBLE. */
PDIST_API const char *pdist_answer_proof_row(const pdist_answer *answer);

/* Sets `mean` to the mean run length of `analysis`, without reporting the start, status or ties.
 * Returns false and sets `error` on failure: PDIST_ERROR_INFEASIBLE if the rule has no start,
 * PDIST_ERROR_INFINITE if it may not terminate. */

PDIST_API bool pdist_mean(mpq_t mean, const pdist_analysis *analysis, pdist_error *error);
/* Sets `probability` to the probability that a run consists of exactly the `length` pivots in
 * `steps`. Returns false and sets `error` on failure: PDIST_ERROR_INFEASIBLE if the rule has no
 * start. */
PDIST_API bool pdist_probability(mpq_t probability, const pdist_analysis *analysis,
                                 const pdist_step *steps, size_t length, pdist_error *error);
/* Computes the statistics of `analysis`, which the caller frees with pdist_stats_free(). Returns
 * NULL and sets `error` on failure: PDIST_ERROR_INFEASIBLE if the rule has no start,
 * PDIST_ERROR_INFINITE if it may not terminate. */
PDIST_API pdist_stats *pdist_stats_new(const pdist_analysis *analysis, pdist_error *error);
/* Frees `stats`, which is NULL or was returned by pdist_stats_new(). */
PDIST_API void pdist_stats_free(pdist_stats *stats);
/* Computes the distribution of `analysis`, which the caller frees with pdist_distribution_free().
 * Returns NULL and sets `error` on failure: PDIST_ERROR_INFEASIBLE if the rule has no start,
 * PDIST_ERROR_INFINITE if it may not terminate or has infinitely many sequences, PDIST_ERROR_LIMIT
 * if they are too many to enumerate. */
PDIST_API pdist_distribution *pdist_distribution_new(const pdist_analysis *analysis,
                                                     pdist_error *error);
/* Frees `distribution`, which is NULL or was returned by pdist_distribution_new(). */
PDIST_API void pdist_distribution_free(pdist_distribution *distribution);

#ifdef __cplusplus
}
#endif

#endif
