#include "base/numbers/linear_system.h"

enum {
    PRIME_BITS = 31,
    MAX_PRIME_ATTEMPTS = 8
};

/* An entry of C. Factoring multiplies `value` by the `scale` of its row, which makes it an
 * integer. */
typedef struct linear_entry {
    uint32_t row;
    uint32_t column;
    mpq_t value;
} linear_entry_t;

typedef struct linear_row {
    mpz_t scale;
    mpz_t right_hand_side; /* Scaled to an integer. */
    mpz_t residual;        /* Residual of `expansion`, divided by `modulus`. */
    mpz_t expansion;       /* The solution modulo `modulus`. */
    mpz_t numerator;
    mpz_t check_residual; /* Scratch value for `check_solution`. */
} linear_row_t;

bool linear_system_init(linear_system_t *self, context_t *context, uint32_t size)
{
    *self = (linear_system_t){0};
    arena_init(&self->arena, context);
    arena_init(&self->factors.arena, context);
    self->rows = arena_alloc_array(&self->arena, size * sizeof *self->rows);
    self->digits = arena_alloc_array(&self->arena, size * sizeof *self->digits);
    for (; self->rows && self->size < size; self->size++) {
        linear_row_t *row = &self->rows[self->size];
        mpz_init_set_ui(row->scale, 1);
        mpz_inits(row->right_hand_side, row->residual, row->expansion, row->numerator,
                  row->check_residual, NULL);
    }
    return self->rows && self->digits;
}

void linear_system_clear(linear_system_t *self)
{
    for (size_t k = 0; k < self->entries.count; k++)
        mpq_clear(self->entries.items[k].value);
    for (uint32_t i = 0; i < self->size; i++) {
        linear_row_t *row = &self->rows[i];
        mpz_clears(row->scale, row->right_hand_side, row->residual, row->expansion, row->numerator,
                   row->check_residual, NULL);
    }
    context_release_bytes(self->arena.context, self->reserved_bytes);
    arena_clear(&self->factors.arena);
    arena_clear(&self->arena);
}

bool linear_system_add_entry(linear_system_t *self, uint32_t row, uint32_t column, mpq_srcptr value)
{
    linear_entry_t *entry = VECTOR_PUSH(&self->arena, self->entries);
    if (!entry)
        return false;
    entry->row = row;
    entry->column = column;
    mpq_init(entry->value);
    mpq_set(entry->value, value);
    mpz_lcm(self->rows[row].scale, self->rows[row].scale, mpq_denref(value));
    return true;
}

static bool factor_modulo_prime(linear_system_t *self, uint32_t prime)
{
    modular_lu_t *factors = &self->factors;
    arena_clear(&factors->arena);
    bool ok = modular_lu_init(factors, self->arena.context, self->size, prime);
    for (uint32_t i = 0; ok && i < self->size; i++)
        ok = modular_lu_add_entry(factors, i, i, (uint32_t)mpz_fdiv_ui(self->rows[i].scale, prime));
    for (size_t k = 0; ok && k < self->entries.count; k++) {
        const linear_entry_t *entry = &self->entries.items[k];
        const uint32_t negated = (uint32_t)mpz_cdiv_ui(mpq_numref(entry->value), prime);
        ok = modular_lu_add_entry(factors, entry->row, entry->column, negated);
    }
    return ok && modular_lu_factor(factors);
}

static uint32_t find_prime_below(uint32_t bound)
{
    mpz_t view;
    mp_limb_t candidate = bound;
    do
        candidate--;
    while (!mpz_probab_prime_p(mpz_roinit_n(view, &candidate, 1), 1));
    return (uint32_t)candidate;
}

/* Every principal minor of I - C is positive, so a pivot is zero only if the prime divides a minor.
 * The next smaller prime is then tried. */
bool linear_system_factor(linear_system_t *self)
{
    context_t *context = self->arena.context;
    for (size_t k = 0; k < self->entries.count; k++) {
        mpq_ptr value = self->entries.items[k].value;
        mpz_divexact(mpq_denref(value), self->rows[self->entries.items[k].row].scale,
                     mpq_denref(value));
        mpz_mul(mpq_numref(value), mpq_numref(value), mpq_denref(value));
        mpz_set_ui(mpq_denref(value), 1);
    }
    uint32_t prime = UINT32_C(1) << PRIME_BITS;
    for (int attempt = 0; attempt < MAX_PRIME_ATTEMPTS && !context_has_error(context); attempt++)
        if (factor_modulo_prime(self, prime = find_prime_below(prime)))
            return true;
    CONTEXT_FAIL(context, PDIST_ERROR_INTERNAL, "the linear system of a cycle is singular");
    return false;
}

/* The state of the p-adic lifting of one solution. */
typedef struct {
    linear_system_t *system;
    mpz_t rhs_denominator; /* Common denominator of the right-hand side. */
    mpz_t modulus;         /* A power of the prime. */
    mpz_t denominator;     /* Denominator of the solution for the integer right-hand side. */
    mpz_t scratch[4];
} lifting_state_t;

static void set_right_hand_side(lifting_state_t *state, mpq_t *values)
{
    const linear_system_t *system = state->system;
    for (uint32_t i = 0; i < system->size; i++)
        if (!mpz_divisible_p(state->rhs_denominator, mpq_denref(values[i])))
            mpz_lcm(state->rhs_denominator, state->rhs_denominator, mpq_denref(values[i]));
    for (uint32_t i = 0; i < system->size; i++) {
        linear_row_t *row = &system->rows[i];
        mpz_divexact(row->right_hand_side, state->rhs_denominator, mpq_denref(values[i]));
        mpz_mul(row->right_hand_side, row->right_hand_side, mpq_numref(values[i]));
        mpz_mul(row->right_hand_side, row->right_hand_side, row->scale);
        mpz_set(row->residual, row->right_hand_side);
        mpz_set_ui(row->expansion, 0);
    }
}

static bool lift_digit(lifting_state_t *state)
{
    const linear_system_t *system = state->system;
    const uint32_t prime = system->factors.prime;
    for (uint32_t i = 0; i < system->size; i++)
        system->digits[i] = (uint32_t)mpz_fdiv_ui(system->rows[i].residual, prime);
    modular_lu_solve(&system->factors, system->digits);
    for (size_t k = 0; k < system->entries.count; k++) {
        const linear_entry_t *entry = &system->entries.items[k];
        mpz_addmul_ui(system->rows[entry->row].residual, mpq_numref(entry->value),
                      system->digits[entry->column]);
    }
    for (uint32_t i = 0; i < system->size; i++) {
        linear_row_t *row = &system->rows[i];
        mpz_submul_ui(row->residual, row->scale, system->digits[i]);
        mpz_divexact_ui(row->residual, row->residual, prime);
        mpz_addmul_ui(row->expansion, state->modulus, system->digits[i]);
    }
    mpz_mul_ui(state->modulus, state->modulus, prime);
    return context_poll(system->arena.context, system->entries.count + mpz_size(state->modulus));
}

static void compute_numerator(lifting_state_t *state, linear_row_t *row)
{
    mpz_mul(row->numerator, row->expansion, state->denominator);
    mpz_mod(row->numerator, row->numerator, state->modulus);
}

/* Multiplies `state->denominator` by the smallest factor that reduces `residue` to at most
 * `max_bits` bits in absolute value, using the extended Euclidean algorithm with early
 * termination. */
static void extend_denominator(lifting_state_t *state, mpz_srcptr residue, size_t max_bits)
{
    mpz_ptr remainder = state->scratch[0], next_remainder = state->scratch[1];
    mpz_ptr cofactor = state->scratch[2], next_cofactor = state->scratch[3];
    mpz_t quotient;
    mpz_init(quotient);
    mpz_set(remainder, state->modulus);
    mpz_set(next_remainder, residue);
    mpz_set_ui(cofactor, 0);
    mpz_set_ui(next_cofactor, 1);
    while (mpz_sizeinbase(next_remainder, 2) > max_bits &&
           context_poll(state->system->arena.context, mpz_size(next_remainder) / 16)) {
        mpz_tdiv_qr(quotient, remainder, remainder, next_remainder);
        mpz_addmul(cofactor, quotient, next_cofactor);
        mpz_swap(remainder, next_remainder);
        mpz_swap(cofactor, next_cofactor);
    }
    mpz_mul(state->denominator, state->denominator, next_cofactor);
    mpz_clear(quotient);
}

/* Searches for nonnegative fractions congruent to the expansions whose numerators and denominator
 * have at most half the bits of the modulus. Returns false if none are found. */
static bool reconstruct_rational_solution(lifting_state_t *state)
{
    const linear_system_t *system = state->system;
    const size_t max_bits = mpz_sizeinbase(state->modulus, 2) / 2 - 1;
    uint32_t stale_row_count = 0;
    mpz_set_ui(state->denominator, 1);
    for (uint32_t i = 0; i < system->size; i++) {
        compute_numerator(state, &system->rows[i]);
        if (mpz_sizeinbase(system->rows[i].numerator, 2) <= max_bits)
            continue;
        extend_denominator(state, system->rows[i].numerator, max_bits);
        if (mpz_sizeinbase(state->denominator, 2) > max_bits ||
            context_has_error(system->arena.context))
            return false;
        stale_row_count = i + 1;
    }
    for (uint32_t i = 0; i < stale_row_count; i++)
        compute_numerator(state, &system->rows[i]);
    return true;
}

static bool check_solution(const lifting_state_t *state)
{
    const linear_system_t *system = state->system;
    for (uint32_t i = 0; i < system->size; i++) {
        linear_row_t *row = &system->rows[i];
        mpz_mul(row->check_residual, row->right_hand_side, state->denominator);
        mpz_submul(row->check_residual, row->scale, row->numerator);
    }
    for (size_t k = 0; k < system->entries.count; k++) {
        const linear_entry_t *entry = &system->entries.items[k];
        mpz_addmul(system->rows[entry->row].check_residual, mpq_numref(entry->value),
                   system->rows[entry->column].numerator);
    }
    for (uint32_t i = 0; i < system->size; i++)
        if (mpz_sgn(system->rows[i].check_residual) != 0)
            return false;
    return true;
}

/* Reserves budget for a modulus of `digit_count` digits. The integers of a row, including the
 * caller's value, need about six times the size of the modulus. */
static bool reserve_digit_memory(linear_system_t *self, size_t digit_count)
{
    const size_t bytes = 6 * (size_t)self->size * (32 + digit_count * sizeof(uint32_t));
    if (bytes <= self->reserved_bytes)
        return true;
    if (!context_reserve_bytes(self->arena.context, bytes - self->reserved_bytes))
        return false;
    self->reserved_bytes = bytes;
    return true;
}

static bool lift_solution(lifting_state_t *state)
{
    for (size_t digit_count = 0, target_digit_count = 2;
         reserve_digit_memory(state->system, target_digit_count);
         target_digit_count += target_digit_count / 2) {
        for (; digit_count < target_digit_count; digit_count++)
            if (!lift_digit(state))
                return false;
        if (reconstruct_rational_solution(state) && check_solution(state))
            return true;
    }
    return false;
}

bool linear_system_solve(linear_system_t *self, mpq_t *values)
{
    lifting_state_t state = {.system = self};
    mpz_init_set_ui(state.rhs_denominator, 1);
    mpz_init_set_ui(state.modulus, 1);
    mpz_inits(state.denominator, state.scratch[0], state.scratch[1], state.scratch[2],
              state.scratch[3], NULL);
    set_right_hand_side(&state, values);
    bool ok = lift_solution(&state);
    mpz_mul(state.denominator, state.denominator, state.rhs_denominator);
    for (uint32_t i = 0; ok && i < self->size; i++) {
        mpq_set_num(values[i], self->rows[i].numerator);
        mpq_set_den(values[i], state.denominator);
        mpq_canonicalize(values[i]);
        ok = context_poll(self->arena.context, 16 * mpz_size(state.denominator));
    }
    mpz_clears(state.rhs_denominator, state.modulus, state.denominator, state.scratch[0],
               state.scratch[1], state.scratch[2], state.scratch[3], NULL);
    return ok;
}
