/* Long polynomials are multiplied by Kronecker substitution. Each is packed into one integer, with
 * one slot per coefficient that is wide enough for any coefficient of the product. One GMP integer
 * multiplication then yields all coefficients. */
#include "engine/measure/polynomial.h"

#include "base/numbers/bits.h"

#include <string.h>

enum {
    MIN_TERMS_TO_PACK = 8,
    LIMB_PRODUCTS_PER_STEP = 32,
    PACKED_OPERATIONS_PER_STEP = 5, /* A product of n limbs costs n log2 n operations. */
    /* Peak memory / product size, including the factors and GMP's temporaries. */
    PRODUCT_MEMORY_FACTOR = 6
};

typedef struct {
    uint32_t min_exponent;
    uint32_t max_exponent;
    size_t max_width;  /* of a coefficient, in limbs */
    size_t limb_count; /* total over all coefficients */
} extent_t;

static extent_t compute_extent(operand_t polynomial)
{
    extent_t extent = {.min_exponent = UINT32_MAX};
    for (size_t i = 0; i < polynomial.count; i++) {
        const size_t limb_count = mpz_size(polynomial.values[i]);
        extent.min_exponent =
            polynomial.keys[i] < extent.min_exponent ? polynomial.keys[i] : extent.min_exponent;
        extent.max_exponent =
            polynomial.keys[i] > extent.max_exponent ? polynomial.keys[i] : extent.max_exponent;
        extent.max_width = limb_count > extent.max_width ? limb_count : extent.max_width;
        extent.limb_count += limb_count;
    }
    return extent;
}

/* Returns the gcd of `stride` and the exponent differences of `polynomial`. It is 2 for a cube. */
static uint32_t compute_common_stride(uint32_t stride, operand_t polynomial, uint32_t min_exponent)
{
    for (size_t i = 0; i < polynomial.count && stride != 1; i++)
        stride = (uint32_t)compute_gcd(stride, polynomial.keys[i] - min_exponent);
    return stride;
}

typedef struct {
    operand_t factors[2];
    extent_t extents[2];
    uint32_t stride;   /* exponent difference of adjacent slots */
    size_t width;      /* limbs per slot */
    size_t limb_count; /* size of the product */
} packing_t;

static size_t count_slots(const packing_t *plan, size_t factor_index)
{
    const extent_t *extent = &plan->extents[factor_index];
    return (extent->max_exponent - extent->min_exponent) / plan->stride + 1;
}

/* Each slot has one extra limb, which absorbs the carries of fewer than 2^64 products. */
static void plan_packing(packing_t *plan)
{
    for (size_t k = 0; k < 2; k++)
        plan->stride =
            compute_common_stride(plan->stride, plan->factors[k], plan->extents[k].min_exponent);
    plan->width = plan->extents[0].max_width + plan->extents[1].max_width + 1;
    plan->limb_count = (count_slots(plan, 0) + count_slots(plan, 1)) * plan->width;
}

static void pack_polynomial(mpz_t packed, const packing_t *plan, size_t factor_index)
{
    const operand_t polynomial = plan->factors[factor_index];
    const size_t size = count_slots(plan, factor_index) * plan->width;
    mp_limb_t *limbs = memset(mpz_limbs_write(packed, (mp_size_t)size), 0, size * sizeof *limbs);
    for (size_t i = 0; i < polynomial.count; i++) {
        const size_t slot =
            (polynomial.keys[i] - plan->extents[factor_index].min_exponent) / plan->stride;
        memcpy(limbs + slot * plan->width, mpz_limbs_read(polynomial.values[i]),
               mpz_size(polynomial.values[i]) * sizeof *limbs);
    }
    mpz_limbs_finish(packed, (mp_size_t)size);
}

static void add_unpacked_product(series_measure_t *self, accumulator_t *out, mpz_srcptr packed,
                                 const packing_t *plan)
{
    const size_t size = mpz_size(packed);
    uint32_t key = plan->extents[0].min_exponent + plan->extents[1].min_exponent;
    for (size_t offset = 0; offset < size; offset += plan->width, key += plan->stride) {
        mpz_t slot;
        mpz_roinit_n(slot, mpz_limbs_read(packed) + offset,
                     (mp_size_t)(size - offset < plan->width ? size - offset : plan->width));
        if (mpz_sgn(slot) == 0)
            continue;
        mpz_ptr value = accumulator_get_coefficient(self, out, key);
        mpz_add(value, value, slot);
    }
}

static void multiply_packed(series_measure_t *self, accumulator_t *out, const packing_t *plan)
{
    context_t *context = self->base.arena->context;
    const size_t bytes = plan->limb_count * sizeof(mp_limb_t) * PRODUCT_MEMORY_FACTOR;
    if (!context_reserve_bytes(context, bytes))
        return;
    mpz_t left, right;
    mpz_inits(left, right, NULL);
    pack_polynomial(left, plan, 0);
    pack_polynomial(right, plan, 1);
    mpz_mul(left, left, right);
    add_unpacked_product(self, out, left, plan);
    mpz_clears(left, right, NULL);
    context_release_bytes(context, bytes);
}

/* Sets `*packed_step_count`. Returns true if it is below `step_count` and the packed product fits
 * within the memory limits. */
static bool should_pack(const series_measure_t *self, const packing_t *plan, size_t step_count,
                        size_t *packed_step_count)
{
    const budget_t *budget = self->base.arena->context->budget;
    const size_t bytes = plan->limb_count * sizeof(mp_limb_t) * PRODUCT_MEMORY_FACTOR;
    const size_t log_limb_count = 64 - (size_t)__builtin_clzll(plan->limb_count);
    *packed_step_count = plan->limb_count * log_limb_count / PACKED_OPERATIONS_PER_STEP +
                         plan->limb_count / plan->width;
    return *packed_step_count < step_count && plan->limb_count < INT32_MAX &&
           (!budget->max_bytes || budget->reserved_bytes + bytes < budget->max_bytes / 2);
}

static void multiply_termwise(series_measure_t *self, accumulator_t *out, operand_t left,
                              operand_t right, size_t step_count)
{
    for (size_t i = 0; i < left.count && series_count_steps(self, step_count / left.count); i++)
        for (size_t j = 0; j < right.count; j++)
            mpz_addmul(accumulator_get_coefficient(self, out, left.keys[i] + right.keys[j]),
                       left.values[i], right.values[j]);
}

void polynomial_multiply(series_measure_t *self, accumulator_t *out, operand_t left,
                         operand_t right)
{
    packing_t plan = {.factors = {left, right},
                      .extents = {compute_extent(left), compute_extent(right)}};
    if (plan.extents[0].max_exponent + plan.extents[1].max_exponent > MAX_EXPONENT) {
        measure_stop(&self->base, MEASURE_TOO_LARGE);
        return;
    }
    const size_t step_count = left.count * right.count + plan.extents[0].limb_count *
                                                             plan.extents[1].limb_count /
                                                             LIMB_PRODUCTS_PER_STEP;
    size_t packed_step_count;
    if (left.count >= MIN_TERMS_TO_PACK && right.count >= MIN_TERMS_TO_PACK) {
        plan_packing(&plan);
        if (should_pack(self, &plan, step_count, &packed_step_count)) {
            if (series_count_steps(self, packed_step_count))
                multiply_packed(self, out, &plan);
            return;
        }
    }
    multiply_termwise(self, out, left, right, step_count);
}
