/* Interface of the quantities that are summed over runs. A weight summarizes a set of runs and
 * their probabilities; its representation is private to its measure. */
#ifndef ENGINE_MEASURE_MEASURE_H
#define ENGINE_MEASURE_MEASURE_H

#include "base/bytes.h"
#include "base/memory/lifo.h"
#include "base/numbers/bits.h"

typedef struct weight weight_t;

/* A segment of a run: a completed call or, if `call` is NULL, one pivot. */
typedef struct {
    const weight_t *call;
    pdist_step step;
    uint32_t from_vertex;
    uint32_t to_vertex;
    uint32_t time; /* number of earlier pivots, if the engine tracks time */
} factor_t;

/* One execution path of a procedure: its probability times the product of its factors, in order. */
typedef struct {
    uint64_t numerator;
    uint64_t denominator;
    uint64_t event_count;  /* Counted by the procedure itself, excluding its calls. */
    uint32_t first_factor; /* index into the factor array */
    uint32_t factor_count;
} term_t;

typedef struct {
    const term_t *terms;
    size_t count;
    const factor_t *factors;
    /* The terms cover all runs of a call, so their probabilities sum to 1. */
    bool has_all_runs;
    /* The call that produced the terms; NULL for the final sum over all runs. */
    const struct call_arguments *call;
} term_sum_t;

/* Replaces `*denominator` by its least common multiple with `divisor`. Returns false on overflow.
 */
static inline bool extend_denominator(uint64_t *denominator, uint64_t divisor)
{
    return divisor == *denominator ||
           !__builtin_mul_overflow(*denominator / compute_gcd(*denominator, divisor), divisor,
                                   denominator);
}

/* Returns the least common denominator of the term probabilities, or 0 on overflow. `term_sum` must
 * have a term. */
static inline uint64_t term_sum_compute_denominator(const term_sum_t *term_sum)
{
    uint64_t denominator = term_sum->terms[0].denominator;
    for (size_t i = 1; i < term_sum->count; i++)
        if (!extend_denominator(&denominator, term_sum->terms[i].denominator))
            return 0;
    return denominator;
}

/* Returns the probability of `term` multiplied by `denominator`. */
static inline uint64_t term_get_scaled_probability(const term_t *term, uint64_t denominator)
{
    return term->numerator *
           (term->denominator == denominator ? 1 : denominator / term->denominator);
}

/* The reason why a measure stopped a pass. A stop is not an error: the context and the graph remain
 * usable. */
typedef enum {
    MEASURE_RUNNING,
    MEASURE_UNSUPPORTED, /* the runs require a more general measure */
    MEASURE_INFINITE,    /* the weight would have infinitely many terms */
    MEASURE_TOO_LARGE    /* the measure's resource limits would be exceeded */
} measure_state_t;

/* The operations return NULL on failure or when the measure stops. */
typedef struct measure {
    const weight_t *(*sum)(struct measure *self, const term_sum_t *term_sum);
    /* Returns the weight of any number of consecutive rounds, 1 + w + w^2 + ... with w = `round`.
     * This pointer is NULL if the measure does not support repetition. */
    const weight_t *(*repeat)(struct measure *self, const weight_t *round);
    /* Both pointers are NULL if the measure does not support runs that re-enter a pending call.
     * `create_unknown` returns a weight that represents an outcome of such a call; `partial_weight`
     * covers its runs found so far.
     * `solve` replaces each of `weights` by the least solution of: unknown `first_unknown + i` =
     * `weights[i]`. These weights contain no other unknowns. The indices are reusable
     * afterwards. */
    const weight_t *(*create_unknown)(struct measure *self, size_t unknown_index,
                                      const weight_t *partial_weight);
    void (*solve)(struct measure *self, const weight_t **weights, size_t first_unknown,
                  size_t count);
    /* Returns the byte size of `weight`. Non-NULL only if weights are flat (contain no pointers);
     * an engine may then copy them and release unneeded ones. */
    size_t (*get_size)(const weight_t *weight);
    arena_t *arena;
    lifo_t results;     /* flat weights and the engine's outcome arrays */
    bool tracks_pivots; /* if false, all factors are calls */
    measure_state_t state;
} measure_t;

/* Adds `a` * `b` to `*sum`. Returns false on overflow. */
static inline bool add_word_product(uint64_t *sum, uint64_t a, uint64_t b)
{
    return !__builtin_mul_overflow(a, b, &a) && !__builtin_add_overflow(*sum, a, sum);
}

/* Allocates `size` bytes for a weight. Returns NULL on failure. */
static inline void *measure_alloc_weight(measure_t *self, size_t size)
{
    return self->get_size ? lifo_alloc(&self->results, self->arena, size + BYTES_PADDING)
                          : arena_alloc(self->arena, size);
}

static inline bool measure_is_stopped(const measure_t *self)
{
    return self->state != MEASURE_RUNNING || context_has_error(self->arena->context);
}

static inline const weight_t *measure_stop(measure_t *self, measure_state_t reason)
{
    if (!measure_is_stopped(self))
        self->state = reason;
    return NULL;
}

#endif
