#include "analysis/few_rows/integral.h"

#include <string.h>

enum {
    FIELD_BITS = 12,
    FIELD_MASK = (1 << FIELD_BITS) - 1,
    CLASS_BITS = 32
};

static uint64_t pack_class(exponents_t exponents)
{
    return (exponents.t << FIELD_BITS | exponents.early) << FIELD_BITS | exponents.late;
}

static uint64_t pack_harmonic_row(exponents_t exponents, uint32_t present_count)
{
    return (uint64_t)(exponents.absent << FIELD_BITS | present_count) << CLASS_BITS |
           pack_class(exponents);
}

static exponents_t unpack_exponents(uint64_t key)
{
    return (exponents_t){(uint32_t)key >> 2 * FIELD_BITS, key >> FIELD_BITS & FIELD_MASK,
                         key & FIELD_MASK, (uint32_t)(key >> (CLASS_BITS + FIELD_BITS))};
}

void integral_init(integral_t *integral, const residue_system_t *system, arena_t *arena)
{
    *integral = (integral_t){.system = system, .arena = arena};
}

void integral_reset(integral_t *integral, size_t length)
{
    if (integral->integrands.count)
        memset(integral->integrands.items, 0, integral->integrands.count * sizeof(uint64_t));
    if (integral->harmonic_counts.count)
        memset(integral->harmonic_counts.items, 0,
               integral->harmonic_counts.count * sizeof(uint64_t));
    integral->integrands.count = integral->harmonic_counts.count = 0;
    key_index_reset(&integral->classes);
    key_index_reset(&integral->harmonic_rows);
    integral->length = length;
}

/* Returns the coefficient of degree `exponents.absent` in the integrand of the class of
 * `exponents`; NULL on failure. */
static uint64_t *find_integrand(integral_t *integral, exponents_t exponents)
{
    const size_t prime_count = integral->system->prime_count, size = integral->length * prime_count;
    const size_t index = key_index_add(&integral->classes, integral->arena, pack_class(exponents));
    const size_t total_size = integral->classes.keys.count * size;
    if (index == KEY_INDEX_NONE ||
        !VECTOR_RESERVE(integral->arena, integral->integrands, total_size))
        return NULL;
    integral->integrands.count = total_size;
    return integral->integrands.items + index * size + exponents.absent * prime_count;
}

/* Adds `length` numbers of `addend` to those of `sum`, in increasing order of address. */
static inline void add_numbers(uint64_t *sum, const uint64_t *addend, size_t length,
                               const residue_system_t *system)
{
    const modulus_t *moduli = system->moduli, *moduli_end = moduli + system->prime_count;
    while (length--)
        for (const modulus_t *modulus = moduli; modulus < moduli_end; modulus++, sum++)
            *sum = residue_add(*sum, *addend++, modulus);
}

/* Adds `factors[i]` times `betas[i]` to `sum[i]`, for `length` numbers. A `sum_step` of 0 adds all
 * products to one number. */
static void add_products(uint64_t *sum, size_t sum_step, const uint64_t *factors,
                         const uint64_t *betas, size_t length, const residue_system_t *system)
{
    const size_t prime_count = system->prime_count;
    for (size_t i = 0; i < length * prime_count; sum += sum_step)
        for (size_t k = 0; k < prime_count; k++, i++) {
            const modulus_t *modulus = &system->moduli[k];
            sum[k] = residue_add(sum[k], residue_multiply(factors[i], betas[i], modulus), modulus);
        }
}

void integral_add(integral_t *integral, exponents_t exponents, const uint64_t *polynomial,
                  size_t length, uint32_t multiplicity)
{
    const residue_system_t *system = integral->system;
    uint64_t *sum = multiplicity ? find_integrand(integral, exponents) : NULL;
    if (sum && multiplicity == 1)
        add_numbers(sum, polynomial, length, system);
    for (size_t k = 0; sum && multiplicity > 1 && k < system->prime_count; k++) {
        const modulus_t *modulus = &system->moduli[k];
        const uint64_t factor = (uint64_t)(((uint128_t)multiplicity << 64) % modulus->prime);
        for (size_t i = k; i < length * system->prime_count; i += system->prime_count)
            sum[i] = residue_add(sum[i], residue_multiply(polynomial[i], factor, modulus), modulus);
    }
}

void integral_add_constant(integral_t *integral, exponents_t exponents, int32_t constant)
{
    uint64_t *sum = find_integrand(integral, exponents);
    for (size_t k = 0; sum && k < integral->system->prime_count; k++) {
        const modulus_t *modulus = &integral->system->moduli[k];
        sum[k] =
            residue_add(sum[k], (uint64_t)constant + (constant < 0 ? modulus->prime : 0), modulus);
    }
}

void integral_add_harmonic(integral_t *integral, exponents_t exponents, uint32_t present_count,
                           uint32_t optional_count, uint64_t multiplicity)
{
    const size_t index = key_index_add(&integral->harmonic_rows, integral->arena,
                                       pack_harmonic_row(exponents, present_count));
    const size_t total_size = integral->harmonic_rows.keys.count * integral->length;
    if (index == KEY_INDEX_NONE ||
        !VECTOR_RESERVE(integral->arena, integral->harmonic_counts, total_size))
        return;
    integral->harmonic_counts.count = total_size;
    integral->harmonic_counts.items[index * integral->length + optional_count] += multiplicity;
}

/* Adds the harmonic terms of one row to `sum`, modulo one prime. With p present and q optional
 * columns and y = 1 - T, the mean harmonic number is
 *
 *     sum of (1 - y^i) / i over 1 <= i <= q
 *       + sum of B(q, r) C(q - i + r, r) y^i over r < p and 0 <= i <= q.
 *
 * The binomial coefficient is an (r + 1)-fold suffix sum, so one descending pass serves all q.
 * `suffix_sums` has `present_count` + 1 words. */
static void expand_harmonic_row(uint64_t *sum, const uint64_t *counts, size_t length,
                                uint32_t present_count, uint64_t *suffix_sums,
                                const residue_system_t *system, size_t prime_index)
{
    const modulus_t modulus = system->moduli[prime_index];
    const size_t step = system->prime_count, row_step = system->beta_stride * step;
    const uint64_t *betas = system->betas + prime_index;
    uint64_t term_count = 0, constant = 0;
    sum += prime_index;
    for (size_t r = 0; r <= present_count; r++)
        suffix_sums[r] = 0;
    for (size_t i = length; i-- > 0;) {
        term_count += counts[i];
        for (size_t r = present_count; r-- > 0;) {
            const uint64_t term =
                residue_multiply(counts[i], betas[r * row_step + i * step], &modulus);
            suffix_sums[r] = residue_add(residue_add(suffix_sums[r], term, &modulus),
                                         suffix_sums[r + 1], &modulus);
        }
        const uint64_t quotient =
            i ? residue_multiply(term_count, betas[(i - 1) * step], &modulus) : 0;
        constant = residue_add(constant, quotient, &modulus);
        sum[i * step] = residue_add(residue_subtract(sum[i * step], quotient, &modulus),
                                    suffix_sums[0], &modulus);
    }
    sum[0] = residue_add(residue_add(sum[0], constant, &modulus),
                         residue_multiply(term_count, betas[0], &modulus), &modulus);
}

/* Moves the harmonic terms into the integrands. Returns false on failure. */
static bool expand_harmonic_rows(integral_t *integral)
{
    const residue_system_t *system = integral->system;
    context_t *context = integral->arena->context;
    for (size_t row = 0; row < integral->harmonic_rows.keys.count && !context_has_error(context);
         row++) {
        const uint64_t key = integral->harmonic_rows.keys.items[row];
        const uint32_t present_count = key >> CLASS_BITS & FIELD_MASK;
        const uint64_t *counts = integral->harmonic_counts.items + row * integral->length;
        size_t length = integral->length;
        while (!counts[length - 1])
            length--;
        uint64_t *sum = find_integrand(integral, unpack_exponents(key));
        if (!sum || !VECTOR_RESERVE(integral->arena, integral->scratch, (size_t)present_count + 1))
            break;
        for (size_t k = 0; k < system->prime_count; k++)
            expand_harmonic_row(sum, counts, length, present_count, integral->scratch.items, system,
                                k);
        context_poll(context, length * system->prime_count / 8);
    }
    return !context_has_error(context);
}

/* Replaces p(x) by p(1 - x), which converts between powers of T and powers of 1 - T. */
static void reflect_polynomial(uint64_t *polynomial, size_t length, const residue_system_t *system)
{
    const size_t prime_count = system->prime_count;
    for (size_t first = length - 1; first-- > 0;) /* Horner's rule for p(1 + x) */
        add_numbers(polynomial + first * prime_count, polynomial + (first + 1) * prime_count,
                    length - 1 - first, system);
    for (size_t i = 1; i < length; i += 2)
        for (size_t k = 0; k < prime_count; k++)
            polynomial[i * prime_count + k] =
                residue_subtract(0, polynomial[i * prime_count + k], &system->moduli[k]);
}

/* Returns `length` without the leading zero coefficients of `polynomial`, but at least 1. */
static size_t trim_length(const uint64_t *polynomial, size_t length, size_t prime_count)
{
    size_t size = length * prime_count;
    while (size > 1 && !polynomial[size - 1])
        size--;
    return (size - 1) / prime_count + 1;
}

/* The term T^j s^j of an integrand contributes T^(t + j) B(early + j, late). */
void integral_get_polynomial(uint64_t *polynomial, integral_t *integral)
{
    const residue_system_t *system = integral->system;
    const size_t prime_count = system->prime_count, size = integral->length * prime_count;
    memset(polynomial, 0, size * sizeof *polynomial);
    if (!expand_harmonic_rows(integral))
        return;
    for (size_t index = 0; index < integral->classes.keys.count; index++) {
        const exponents_t exponents = unpack_exponents(integral->classes.keys.items[index]);
        uint64_t *integrand = integral->integrands.items + index * size;
        const size_t length = trim_length(integrand, integral->length - exponents.t, prime_count);
        if (!context_poll(integral->arena->context, length * length * prime_count / 64))
            return;
        reflect_polynomial(integrand, length, system);
        add_products(polynomial + exponents.t * prime_count, prime_count, integrand,
                     residue_system_get_beta(system, exponents.early, exponents.late), length,
                     system);
    }
    reflect_polynomial(polynomial, integral->length, system);
}

/* At T = 1 the term (1 - s)^i of an integrand contributes B(early, i) = B(i, early). */
void integral_add_value_at_one(uint64_t *number, integral_t *integral)
{
    const residue_system_t *system = integral->system;
    const size_t size = integral->length * system->prime_count;
    if (!expand_harmonic_rows(integral))
        return;
    for (size_t index = 0; index < integral->classes.keys.count; index++) {
        const exponents_t exponents = unpack_exponents(integral->classes.keys.items[index]);
        add_products(number, 0, integral->integrands.items + index * size,
                     residue_system_get_beta(system, 0, exponents.early),
                     integral->length - exponents.t, system);
    }
}
