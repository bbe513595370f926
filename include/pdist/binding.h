/* Support for language bindings, such as the Python package. */
#ifndef PDIST_BINDING_H
#define PDIST_BINDING_H

#include <pdist/rule.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Returns the number of bytes that this process could use now: the minimum of the system's
 * available memory, the control group's limit and `ulimit -v`. A default memory limit should be a
 * fraction of this value. */
PDIST_API size_t pdist_available_memory(void);

/* Sets the pointer that pdist_context() returns to the procedures of `analysis`, including those of
 * its inner rule. The default `user_data` is NULL. Procedures run on threads created by the
 * library; with a thread count of 1, only one runs at a time. They must still behave identically in
 * every replay. */
PDIST_API void pdist_analysis_set_context(pdist_analysis *analysis, void *user_data);
/* Returns the `user_data` that pdist_analysis_set_context() set for the analysis of `run`. */
PDIST_API void *pdist_context(const pdist_run *run);

/* Abandons the replay, and fails the analysis with PDIST_ERROR_RULE and the message "rule NAME
 * `reason`". An earlier error is not overwritten. */
PDIST_API void pdist_fail(pdist_run *run, const char *reason);
/* Returns whether the replay is abandoned because the analysis of `run` has failed, for any
 * reason. */
PDIST_API bool pdist_has_failed(const pdist_run *run);

#ifdef __cplusplus
}
#endif

#endif
