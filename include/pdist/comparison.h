/* Tests which rules have the same distribution P(D,R) on one program. Include this header through
 * pdist/pdist.h. */
#ifndef PDIST_COMPARISON_H
#define PDIST_COMPARISON_H

#include <pdist/result.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The result of comparing rules. It owns all data that its accessors return by pointer. A rule is
 * identified by the index of its analysis. */
typedef struct pdist_comparison pdist_comparison;

typedef enum {
    PDIST_DIFFERENT,      /* proved by a witness */
    PDIST_EQUAL,          /* proved by enumeration, or by a corollary for msw and kalai */
    PDIST_PROBABLY_EQUAL, /* too many sequences to enumerate; equal fingerprints */
    PDIST_NO_VERDICT      /* no difference was found, but some rule could not be compared */
} pdist_verdict;

/* A pivot sequence, or a prefix of runs, to which two rules assign different probabilities. */
typedef struct {
    size_t rules[2];
    const pdist_step *steps;
    size_t length;
    mpq_t probabilities[2];
} pdist_witness;

enum {
    PDIST_DISTANCE_UNIT = 1000000
};

/* A sampled estimate of the total variation distance between two rules, with a 99% confidence
 * interval, in units of 1/PDIST_DISTANCE_UNIT. The runs are those of `rules[0]`. */
typedef struct {
    uint32_t run_count;
    uint32_t estimate;
    uint32_t lower_bound;
    uint32_t upper_bound;
    size_t rules[2];
} pdist_sampled_distance;

/* The options of a comparison, which are those of `pdist compare`. Zero is the default of every
 * field. */
typedef struct {
    /* --only verdict: computes only what the verdict needs. The results may lack their means, and a
     * pair of classes may have only a prefix witness. */
    bool verdict_only;
    /* --most-probable: if the sequences cannot be enumerated, tabulates this many of the most
     * probable ones of each rule, and computes the length statistics within a step limit. */
    size_t most_probable_count;
    /* --sample: estimates the distance from this many runs. If it is 0, rules that differ and
     * cannot be enumerated get at most 1,000 runs within a step limit, unless `verdict_only` is
     * set. */
    uint32_t sample_count;
    /* If not NULL, it is called once with `user_data`, as soon as the verdict is final, so that the
     * verdict survives a later limit. It may read the verdict, the witnesses so far, and the starts
     * in the results. */
    void (*verdict_callback)(const pdist_comparison *partial_comparison, void *user_data);
    void *user_data;
} pdist_compare_options;

/* Compares `analysis_count` analyses of one program. `analyses[0]` supplies the limits, the seed
 * and the thread count. Returns NULL and sets `error` on failure, for example if `analysis_count`
 * is less than 2 or the programs differ. */
PDIST_API pdist_comparison *pdist_compare_with_options(const pdist_analysis *const *analyses,
                                                       size_t analysis_count,
                                                       const pdist_compare_options *options,
                                                       pdist_error *error);
/* Calls pdist_compare_with_options() with the default options. */
PDIST_API pdist_comparison *pdist_compare(const pdist_analysis *const *analyses,
                                          size_t analysis_count, pdist_error *error);
/* Calls pdist_compare_with_options() with `sequence_count` as the option `most_probable_count`. */
PDIST_API pdist_comparison *pdist_compare_most_probable(const pdist_analysis *const *analyses,
                                                        size_t analysis_count,
                                                        size_t sequence_count, pdist_error *error);
/* Frees `comparison`, which may be NULL. */
PDIST_API void pdist_comparison_free(pdist_comparison *comparison);

/* Returns the verdict of `comparison` over all its rules. */
PDIST_API pdist_verdict pdist_comparison_verdict(const pdist_comparison *comparison);
/* Returns the result of rule `rule_index`, which must be less than the number of analyses. If the
 * rule has a start and terminates with probability 1, the result has a mean and may have
 * statistics. Its outcome indicates whether the sequences could be enumerated. */
PDIST_API const pdist_result *pdist_comparison_result(const pdist_comparison *comparison,
                                                      size_t rule_index);
/* Returns the smallest index of a rule that agrees with rule `rule_index`, which may be
 * `rule_index` itself. */
PDIST_API size_t pdist_comparison_class(const pdist_comparison *comparison, size_t rule_index);
/* Returns the witness at `index`, from 0, or NULL if `index` is out of range. Each pair of
 * equivalence classes has one, unless a rule has no start, or has infinitely many sequences and all
 * tested ones have equal probabilities. */
PDIST_API const pdist_witness *pdist_comparison_witness_at(const pdist_comparison *comparison,
                                                           size_t index);
/* Returns the prefix witness at `index`, from 0, or NULL if `index` is out of range. Its
 * probabilities are those that a run begins with its pivots. A pair of rules has at most one. */
PDIST_API const pdist_witness *
pdist_comparison_prefix_witness_at(const pdist_comparison *comparison, size_t index);
/* Returns true if no agreement in `comparison` depends on fingerprints. Otherwise returns false,
 * and the error probability is below 2^-(*error_bits). `error_bits` must not be NULL. */
PDIST_API bool pdist_comparison_is_certain(const pdist_comparison *comparison,
                                           uint32_t *error_bits);
/* Returns the maximum total variation distance between two rules that have a start, or NULL if
 * their sequences were not enumerated. */
PDIST_API mpq_srcptr pdist_comparison_total_variation(const pdist_comparison *comparison);
/* Returns a proved lower bound on the maximum total variation distance between two rules. It equals
 * pdist_comparison_total_variation() if the sequences were enumerated. */
PDIST_API mpq_srcptr pdist_comparison_least_distance(const pdist_comparison *comparison);
/* Returns the sampled distance of `comparison`, or NULL if no runs were sampled. */
PDIST_API const pdist_sampled_distance *
pdist_comparison_sampled_distance(const pdist_comparison *comparison);

/* Returns the number of rows in the sequence table of `comparison`, which is sorted by descending
 * sum of probabilities. If the sequences were not enumerated, the table contains the most probable
 * ones of each rule, or is empty. */
PDIST_API size_t pdist_comparison_size(const pdist_comparison *comparison);
/* Sets `probability` to the probability of the sequence in `row` under rule `rule_index`. `row`
 * must be less than pdist_comparison_size(). */
PDIST_API void pdist_comparison_probability(mpq_t probability, const pdist_comparison *comparison,
                                            size_t row, size_t rule_index);
/* Copies at most `capacity` pivots of the sequence in `row` to `steps`, and returns the sequence's
 * full length. `row` must be less than pdist_comparison_size(). */
PDIST_API size_t pdist_comparison_steps(pdist_step *steps, size_t capacity,
                                        const pdist_comparison *comparison, size_t row);
/* Returns whether the sequences that each rule contributed to the table are proved to be its most
 * probable ones. See pdist_distribution_is_certain(). */
PDIST_API bool pdist_comparison_top_is_proved(const pdist_comparison *comparison);

/* Compares the analyses `first` and `second` like pdist_compare(). Returns NULL and sets `error` on
 * failure. Where the verdict would be PDIST_NO_VERDICT, fails with PDIST_ERROR_INFEASIBLE or
 * PDIST_ERROR_INFINITE. */
PDIST_API pdist_comparison *pdist_comparison_new(const pdist_analysis *first,
                                                 const pdist_analysis *second, pdist_error *error);
/* Returns the pivots of the first witness and sets `*length` to their count. Returns NULL and sets
 * `*length` to 0 unless the verdict is PDIST_DIFFERENT. */
PDIST_API const pdist_step *pdist_comparison_witness(const pdist_comparison *comparison,
                                                     size_t *length);

#ifdef __cplusplus
}
#endif

#endif
