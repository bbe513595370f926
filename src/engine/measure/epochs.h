/* A chain of common denominators, so that fractions can be added without a gcd.
 *
 * A fraction is an integer over the denominator of an epoch, which divides the denominators of all
 * later epochs. An inexact division starts a new epoch. */
#ifndef ENGINE_MEASURE_EPOCHS_H
#define ENGINE_MEASURE_EPOCHS_H

#include "base/memory/arena.h"
#include "base/memory/vector.h"

enum {
    MAX_SHARED_EPOCHS = 4096,
    /* The remaining bits of a word are for the mean and the probabilities. */
    SMALL_DENOMINATOR_BITS = 54
};

/* The factor that started each epoch, shared by the chains of threads that read each other's
 * fractions. Must be zero-initialized. */
typedef struct {
    atomic_uint_least64_t factors[MAX_SHARED_EPOCHS];
} shared_epochs_t;

typedef struct {
    mpz_t denominator;
    mpz_t ratio; /* Cached: denominator of `ratio_epoch` / `denominator`. */
    uint32_t ratio_epoch;
} epoch_entry_t;

/* The initial epochs, whose fractions can be added in machine words. The first denominator is 1,
 * and each epoch at least doubles it. */
typedef struct {
    uint32_t count;
    uint64_t ratios[SMALL_DENOMINATOR_BITS]; /* By epoch: the last small denominator / its
                                                denominator. */
} small_epochs_t;

typedef struct {
    arena_t *arena;
    shared_epochs_t *shared; /* may be set after epochs_init */
    VECTOR(epoch_entry_t) entries;
    small_epochs_t small;
} epoch_chain_t;

/* Initializes the chain. Returns false on failure, with the error in the context of `arena`; call
 * epochs_clear in either case. */
bool epochs_init(epoch_chain_t *self, arena_t *arena);
void epochs_clear(epoch_chain_t *self);
/* Starts an epoch whose denominator has the additional `factor`. The chain must not be shared.
 * Returns false on failure. */
bool epochs_add_factor(epoch_chain_t *self, mpz_srcptr factor);
/* Requests an epoch with the additional `factor`; the chain may be shared. If another thread starts
 * the next epoch first, `factor` may still be missing afterwards. Returns false on failure, or
 * without an error if a shared chain is full. */
bool epochs_request_factor(epoch_chain_t *self, uint64_t factor);
/* Appends the epochs that other threads have added to a shared chain. Returns false on failure. */
bool epochs_sync_shared(epoch_chain_t *self);

static inline uint32_t epochs_get_current(const epoch_chain_t *self)
{
    return (uint32_t)self->entries.count - 1;
}

static inline mpz_srcptr epochs_get_denominator(const epoch_chain_t *self, uint32_t epoch)
{
    return self->entries.items[epoch].denominator;
}

/* Returns the current denominator divided by the denominator of `epoch`. */
static inline mpz_srcptr epochs_get_ratio(epoch_chain_t *self, uint32_t epoch)
{
    epoch_entry_t *entry = &self->entries.items[epoch];
    if (entry->ratio_epoch != epochs_get_current(self)) {
        entry->ratio_epoch = epochs_get_current(self);
        mpz_divexact(entry->ratio, epochs_get_denominator(self, entry->ratio_epoch),
                     entry->denominator);
    }
    return entry->ratio;
}

#endif
