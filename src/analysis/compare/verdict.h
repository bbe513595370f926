/* The result of a comparison: the verdict, equivalence classes, witnesses and distances. */
#ifndef ANALYSIS_COMPARE_VERDICT_H
#define ANALYSIS_COMPARE_VERDICT_H

#include "analysis/compare/agreement.h"
#include "analysis/compare/distance.h"
#include "analysis/compare/joint_table.h"
#include "analysis/compare/witness.h"

/* Contains at most one witness per pair of rules. */
typedef struct {
    size_t count;
    witness_t *items;
} witness_list_t;

/* Returns the witness for the rules `a` < `b`, or NULL if `list` has none. */
const pdist_witness *witness_list_find(const witness_list_t *list, size_t a, size_t b);

struct pdist_comparison {
    size_t rule_count;
    pdist_result **results;
    size_t *classes;
    bool has_classes; /* the verdict PDIST_DIFFERENT can precede the classes */
    pdist_verdict verdict;
    bool is_enumerated;
    joint_table_t table;
    bool top_is_proved;
    mpq_t total_variation; /* a lower bound unless `is_enumerated` is true */
    bool is_certain;
    uint32_t error_bits;
    agreement_proof_t proof; /* the corollary by which some rules agree, even if enumerated */
    witness_list_t witnesses;
    witness_list_t prefix_witnesses;
    pdist_sampled_distance sampled_distance; /* `run_count` is 0 if there is none */
};

/* Creates a comparison with `rule_count` empty results. Returns NULL and sets `error` on
 * failure. */
pdist_comparison *verdict_new(size_t rule_count, pdist_error *error);
/* Increases `comparison->total_variation` to the best known lower bound on the distance between the
 * rules `a` < `b`. */
void verdict_bound_distance(pdist_comparison *comparison, size_t a, size_t b);

#endif
