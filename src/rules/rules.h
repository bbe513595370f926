/* The built-in rules. Like user-defined rules, they depend only on pdist/rule.h. */
#ifndef RULES_RULES_H
#define RULES_RULES_H

#include <pdist/rule.h>

extern const pdist_rule rule_msw;
extern const pdist_rule rule_kalai;
extern const pdist_rule rule_random_edge;
extern const pdist_rule rule_bland;
extern const pdist_rule rule_dantzig;
extern const pdist_rule rule_steepest_edge;
extern const pdist_rule rule_steepest_edge_x;
extern const pdist_rule rule_shadow_vertex;
extern const pdist_rule rule_greatest_improvement;
extern const pdist_rule rule_random_bland;
extern const pdist_rule rule_msw_permutation;
extern const pdist_rule rule_basis_pivot;
extern const pdist_rule rule_seidel;
extern const pdist_rule rule_clarkson;
extern const pdist_rule rule_clarkson_reweight;
extern const pdist_rule rule_criss_cross;
extern const pdist_rule rule_random_criss_cross;
extern const pdist_rule rule_pcbc;
extern const pdist_rule rule_cbc;
extern const pdist_rule rule_big_m_bland;
extern const pdist_rule rule_zadeh;
extern const pdist_rule rule_zadeh_least;
extern const pdist_rule rule_least_recently_entered;
extern const pdist_rule rule_least_recently_entered_least;
extern const pdist_rule rule_least_recently_basic;
extern const pdist_rule rule_least_recently_basic_least;
extern const pdist_rule rule_cunningham;
extern const pdist_rule rule_howard;
extern const pdist_rule rule_random_subset;

#endif
