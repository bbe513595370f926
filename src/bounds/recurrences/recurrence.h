/* The papers' recurrences, with equality in place of inequality, and the tightened ("sharp")
 * recurrences of docs/beta-proofs.md. */
#ifndef BOUNDS_RECURRENCES_RECURRENCE_H
#define BOUNDS_RECURRENCES_RECURRENCE_H

#include <stdbool.h>
#include <stdint.h>

/* The class of programs for which the upper bounds on beta are proved. */
#define COVERED_PROGRAMS "nondegenerate programs with an optimum and no zero reduced cost"

typedef enum {
    RECURRENCE_MSW,
    RECURRENCE_KALAI,
    RECURRENCE_MSW_WORST,
    RECURRENCE_KALAI_WORST,
    RECURRENCE_SEIDEL,
    RECURRENCE_MSW_SHARP,
    RECURRENCE_KALAI_SHARP,
    RECURRENCE_KALAI_ROWS_SHARP,
    RECURRENCE_COUNT,
    /* kalai-sharp by row count. Only built-in definitions can call it. */
    RECURRENCE_KALAI_SHARP_BY_ROWS = RECURRENCE_COUNT,
    BUILT_IN_COUNT,
    RECURRENCE_USER_DEFINED = BUILT_IN_COUNT
} recurrence_kind_t;

enum {
    RECURRENCE_MAX_ARGUMENT = 1000000,
    RECURRENCE_MAX_CELLS = 5000000
};

/* The quantity that the parameter k counts. */
typedef enum {
    K_KIND_OTHER,
    K_KIND_ROWS,
    K_KIND_STRONGLY_ACTIVE
} k_kind_t;

typedef struct {
    const char *name;
    const char *function_name; /* the name in an expression */
    const char *parameters[2]; /* the names of k and l in the original paper */
    const char *description;
    /* in the language of --define; proved_bound(k,l) is the cap of a tightened recurrence */
    const char *definition;
    const char *closed_form; /* an expression in `parameters` */
    k_kind_t k_kind;
    /* for a tightened recurrence, the rule whose cached bounds it uses; otherwise NULL */
    const char *cached_rule_name;
} recurrence_info_t;

extern const recurrence_info_t RECURRENCES[BUILT_IN_COUNT];

bool recurrence_is_defined(recurrence_kind_t kind, uint32_t k, uint32_t l);

#endif
