#include "engine/measure/epochs.h"

static void add_small_epoch(small_epochs_t *small, uint64_t denominator)
{
    const uint64_t growth = small->count ? denominator / small->ratios[0] : 0;
    for (uint32_t epoch = 0; epoch < small->count; epoch++)
        small->ratios[epoch] *= growth;
    small->ratios[small->count++] = 1;
}

/* A long denominator is multiplied by a power of a one-word `factor`, which limits the epoch
 * count. */
bool epochs_add_factor(epoch_chain_t *self, mpz_srcptr factor)
{
    epoch_entry_t *next = VECTOR_PUSH(self->arena, self->entries);
    if (!next)
        return false;
    mpz_init_set(next->denominator, factor);
    mpz_init(next->ratio);
    next->ratio_epoch = UINT32_MAX;
    if (next != self->entries.items) {
        const size_t size = mpz_size(next[-1].denominator);
        if (size >= 8 && mpz_size(factor) == 1)
            mpz_pow_ui(next->denominator, factor, size / 2);
        mpz_mul(next->denominator, next->denominator, next[-1].denominator);
    }
    if (mpz_sizeinbase(next->denominator, 2) <= SMALL_DENOMINATOR_BITS)
        add_small_epoch(&self->small, mpz_get_ui(next->denominator));
    return true;
}

static bool add_word_factor(epoch_chain_t *self, mp_limb_t factor)
{
    mpz_t view;
    return epochs_add_factor(self, mpz_roinit_n(view, &factor, 1));
}

bool epochs_sync_shared(epoch_chain_t *self)
{
    for (uint64_t factor; epochs_get_current(self) < MAX_SHARED_EPOCHS &&
                          (factor = self->shared->factors[epochs_get_current(self)]);)
        if (!add_word_factor(self, factor))
            return false;
    return true;
}

bool epochs_request_factor(epoch_chain_t *self, uint64_t factor)
{
    if (!self->shared)
        return add_word_factor(self, factor);
    if (epochs_get_current(self) == MAX_SHARED_EPOCHS)
        return false;
    uint_least64_t expected = 0;
    atomic_compare_exchange_strong(&self->shared->factors[epochs_get_current(self)], &expected,
                                   factor);
    return epochs_sync_shared(self);
}

bool epochs_init(epoch_chain_t *self, arena_t *arena)
{
    *self = (epoch_chain_t){.arena = arena};
    return add_word_factor(self, 1);
}

void epochs_clear(epoch_chain_t *self)
{
    for (size_t i = 0; i < self->entries.count; i++)
        mpz_clears(self->entries.items[i].denominator, self->entries.items[i].ratio, NULL);
}
