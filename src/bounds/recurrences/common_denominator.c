#include "bounds/recurrences/common_denominator.h"

enum {
    /* after this many repetitions, a factor is assumed to recur in every remaining step */
    MAX_REPEAT_COUNT = 2
};

void common_denominator_init(common_denominator_t *self, arena_t *arena)
{
    *self = (common_denominator_t){.arena = arena};
    mpz_inits(self->cofactor, self->multiple, NULL);
    mpz_init_set_ui(self->expected_factors, 1);
    mpz_t *level = VECTOR_PUSH(arena, self->levels);
    if (level)
        mpz_init_set_ui(*level, 1);
}

void common_denominator_clear(common_denominator_t *self)
{
    for (size_t i = 0; i < self->levels.count; i++)
        mpz_clear(self->levels.items[i]);
    mpz_clears(self->cofactor, self->multiple, self->expected_factors, NULL);
    if (self->reserved_bytes)
        context_release_bytes(self->arena->context, self->reserved_bytes);
}

bool common_denominator_extend(common_denominator_t *self, mpz_srcptr factor)
{
    if (!self->can_grow)
        return false;
    const bool is_repeated = mpz_cmp_ui(factor, self->last_factor) == 0;
    self->repeat_count = is_repeated ? self->repeat_count + 1 : 0;
    self->last_factor = mpz_get_ui(factor);
    const bool is_recurring = self->repeat_count == MAX_REPEAT_COUNT,
               is_expected = is_recurring && mpz_divisible_p(self->expected_factors, factor);
    unsigned long exponent = is_recurring ? self->remaining_step_count + 1 : 1;
    if (is_expected) {
        factor = self->expected_factors;
        exponent = self->expected_exponent;
    }
    const size_t byte_count = (mpz_sizeinbase(self->levels.items[self->levels.count - 1], 2) +
                               mpz_sizeinbase(factor, 2) * exponent) /
                              8;
    if (!context_reserve_bytes(self->arena->context, byte_count))
        return false;
    self->reserved_bytes += byte_count;
    mpz_t *level = VECTOR_PUSH(self->arena, self->levels);
    if (!level)
        return false;
    mpz_init(*level);
    mpz_pow_ui(*level, factor, exponent);
    mpz_mul(*level, *level, level[-1]);
    if (is_expected)
        mpz_set_ui(self->expected_factors, 1);
    return true;
}

void common_denominator_rescale(common_denominator_t *self, mpz_t out, mpz_srcptr numerator,
                                uint32_t old_level, uint32_t new_level)
{
    if (old_level == 0) {
        mpz_mul(out, numerator, self->levels.items[new_level]);
        return;
    }
    if (self->cofactor_levels[0] != old_level || self->cofactor_levels[1] != new_level) {
        mpz_divexact(self->cofactor, self->levels.items[new_level], self->levels.items[old_level]);
        self->cofactor_levels[0] = old_level;
        self->cofactor_levels[1] = new_level;
    }
    mpz_mul(out, numerator, self->cofactor);
}

mpz_srcptr common_denominator_scale_integer(common_denominator_t *self, long integer,
                                            uint32_t level)
{
    if (self->multiplier != integer || self->multiple_level != level) {
        mpz_mul_si(self->multiple, self->levels.items[level], integer);
        self->multiplier = integer;
        self->multiple_level = level;
    }
    return self->multiple;
}
