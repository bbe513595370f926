#include "lp/tableau/float_tableau.h"

#include "lp/tableau/tableau.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <string.h>

enum {
    VECTOR_LENGTH = 4,
    BLOCK_LENGTH = 2 * VECTOR_LENGTH, /* Divides the stride. */
    BLOCK_HEIGHT = 4, /* Rows that are substituted together, to share loads of the pivot rows. */
    MIN_UPDATED_PIVOTS = 6,  /* With fewer pivot rows, elimination is as fast as an update. */
    MAX_UPDATE_RESIDUAL = 8, /* Relative to the bound on the rounding error of a column. */
    MIN_EXPONENT = -200      /* Smaller scaled entries are stored as 0, to avoid slow subnormals. */
};

/* The compiler maps this type to the vector registers of the target, whatever their size. */
typedef double float_vector_t
    __attribute__((vector_size(VECTOR_LENGTH * sizeof(double)), aligned(8), may_alias));

typedef struct scope_row {
    uint32_t index;
    const double *entries;
    double sign; /* The sign of the row's constant. */
    double inverse_constant;
} scope_row_t;

static bool cpu_has_avx2(void)
{
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2");
#else
    return false;
#endif
}

/* Stores the numerators of `initial` as mantissas in `self->initial_entries` and binary exponents
 * in `exponents`. Omitting a row's denominator only scales its variable. */
static void load_numerators(float_tableau_t *self, long *exponents, const tableau_t *initial)
{
    mpz_t numerator;
    mpz_init(numerator);
    for (uint32_t i = 0; i <= initial->signs.m; i++) {
        for (uint32_t j = 0; j <= initial->signs.n; j++) {
            const size_t k = i * self->stride + j;
            tableau_get_numerator(numerator, initial, i, j);
            self->initial_entries[k] = mpz_get_d_2exp(&exponents[k], numerator);
        }
    }
    mpz_clear(numerator);
}

/* Returns the largest exponent of the nonzero entries among `count` that are `step` apart, or 0 if
 * there are none. */
static long find_max_exponent(const double *mantissas, const long *exponents, size_t count,
                              size_t step)
{
    long max_exponent = LONG_MIN;
    for (size_t k = 0; k < count * step; k += step)
        if (mantissas[k] != 0 && exponents[k] > max_exponent)
            max_exponent = exponents[k];
    return max_exponent == LONG_MIN ? 0 : max_exponent;
}

/* Scales the rows, and then the columns, by powers of 2 so that their largest entry is just below
 * 1. The constants do not affect the scale of a row. */
static void equilibrate_entries(float_tableau_t *self, long *exponents)
{
    const size_t m = self->labels.m, n = self->labels.n, stride = self->stride;
    double *entries = self->initial_entries;
    for (size_t k = 0; k <= m * stride; k += stride) {
        const long shift = find_max_exponent(entries + k + 1, exponents + k + 1, n, 1);
        for (size_t j = 0; j <= n; j++)
            exponents[k + j] -= shift;
    }
    for (size_t j = 0; j <= n; j++) {
        const long shift = find_max_exponent(entries + j, exponents + j, m + 1, stride);
        for (size_t k = j; k <= m * stride + j; k += stride)
            entries[k] = exponents[k] - shift < MIN_EXPONENT
                             ? 0
                             : ldexp(entries[k], (int)(exponents[k] - shift));
    }
}

/* Allocates `count` zeros, aligned so that no vector spans two cache lines. Returns NULL on
 * failure. */
static double *allocate_aligned_doubles(arena_t *arena, size_t count)
{
    double *array = arena_alloc_array(arena, (count + VECTOR_LENGTH) * sizeof *array);
    return array ? array + -(uintptr_t)array % sizeof(float_vector_t) / sizeof *array : NULL;
}

bool float_tableau_init(float_tableau_t *self, arena_t *arena, const tableau_t *initial)
{
    const sign_table_t *labels = &initial->signs;
    const size_t row_count = (size_t)labels->m + 1,
                 stride = ((size_t)labels->n / BLOCK_LENGTH + 1) * BLOCK_LENGTH;
    *self = (float_tableau_t){
        .labels = {.m = labels->m,
                   .n = labels->n,
                   .max_variable = labels->max_variable,
                   .basis = arena_alloc_array(arena, row_count * sizeof(pdist_var)),
                   .nonbasis = arena_alloc_array(arena, stride * sizeof(pdist_var)),
                   .positions =
                       arena_alloc_array(arena, (labels->max_variable + 1) * sizeof(uint32_t))},
        .initial_labels = labels,
        .context = arena->context,
        .uses_avx2 = cpu_has_avx2(),
        .stride = stride,
        .initial_entries = allocate_aligned_doubles(arena, row_count * stride),
        .entries = allocate_aligned_doubles(arena, row_count * stride),
        .previous_entries = allocate_aligned_doubles(arena, row_count * stride),
        .previous_positions =
            arena_alloc_array(arena, (labels->max_variable + 1) * sizeof(uint32_t)),
        .error_bounds = allocate_aligned_doubles(arena, stride),
        .pivot_rows = arena_alloc_array(arena, row_count * sizeof(uint32_t)),
        .solved_rows = arena_alloc_array(arena, row_count * sizeof(double *)),
        .pivot_columns = arena_alloc_array(arena, stride * sizeof(uint32_t)),
        .scope_rows = arena_alloc_array(arena, row_count * sizeof(scope_row_t)),
        .column_mask = allocate_aligned_doubles(arena, stride),
        .column_norms = allocate_aligned_doubles(arena, stride),
        .previous_columns = arena_alloc_array(arena, stride * sizeof(uint32_t)),
        .residual_rows = allocate_aligned_doubles(arena, BLOCK_HEIGHT * stride),
        .coefficients = allocate_aligned_doubles(arena, BLOCK_HEIGHT * stride)};
    long *exponents = arena_alloc_array(arena, row_count * stride * sizeof *exponents);
    if (context_has_error(arena->context))
        return false;
    load_numerators(self, exponents, initial);
    equilibrate_entries(self, exponents);
    arena_release_array(arena, exponents, row_count * stride * sizeof *exponents);
    return true;
}

/* Restores the initial labels, and lists the rows and columns that must be exchanged to reach
 * `nonbasis`. */
static void list_pivots(float_tableau_t *self, pdist_set nonbasis)
{
    const sign_table_t *initial = self->initial_labels;
    sign_table_t *labels = &self->labels;
    memcpy(labels->basis, initial->basis, (labels->m + 1) * sizeof(pdist_var));
    memcpy(labels->nonbasis, initial->nonbasis, (labels->n + 1) * sizeof(pdist_var));
    memcpy(labels->positions, initial->positions, (labels->max_variable + 1) * sizeof(uint32_t));
    self->pivot_count = 0;
    for (uint32_t i = 1; i <= labels->m; i++) {
        self->pivot_rows[self->pivot_count] = i;
        self->solved_rows[self->pivot_count] = self->entries + i * self->stride;
        self->pivot_count += set_has_member(nonbasis, labels->basis[i]);
    }
    self->column_mask[0] = 1;
    for (uint32_t j = 1, count = 0; j <= labels->n; j++) {
        const bool stays_nonbasic = set_has_member(nonbasis, labels->nonbasis[j]);
        self->column_mask[j] = stays_nonbasic;
        self->pivot_columns[count] = j;
        count += !stays_nonbasic;
    }
}

/* The functions up to `compute_entries` are inlined, to be compiled once for each instruction
 * set. */

/* Swaps into `pivot_columns[index]` the remaining pivot column with the largest magnitude in pivot
 * row `index`, and returns it. */
ALWAYS_INLINE uint32_t select_pivot_column(float_tableau_t *self, uint32_t index)
{
    const double *row = self->solved_rows[index];
    uint32_t *columns = self->pivot_columns, best_index = index;
    double max_magnitude = 0;
    for (uint32_t k = index; k < self->pivot_count; k++) {
        const double magnitude = fabs(row[columns[k]]);
        best_index = magnitude > max_magnitude ? k : best_index;
        max_magnitude = magnitude > max_magnitude ? magnitude : max_magnitude;
    }
    const uint32_t column = columns[best_index];
    columns[best_index] = columns[index];
    return columns[index] = column;
}

/* Solves `solved_row` for the variable of `column`, and substitutes it into the other pivot rows.
 */
ALWAYS_INLINE void eliminate_column(float_tableau_t *self, double *solved_row, uint32_t column)
{
    const size_t stride = self->stride;
    const double inverse = 1 / solved_row[column];
    for (size_t j = 0; j < stride; j += VECTOR_LENGTH)
        *(float_vector_t *)(solved_row + j) *= -inverse;
    solved_row[column] = inverse - 1; /* The -1 cancels the old entry of each other row. */
    for (uint32_t k = 0; k < self->pivot_count; k++) {
        double *row = self->solved_rows[k];
        const double factor = row[column];
        if (row == solved_row)
            continue;
#pragma GCC unroll 2
        for (size_t j = 0; j < stride; j += VECTOR_LENGTH)
            *(float_vector_t *)(row + j) += factor * *(const float_vector_t *)(solved_row + j);
    }
    solved_row[column] = inverse;
}

/* Computes the pivot rows at `nonbasis` by Gauss-Jordan elimination. The error bounds are derived
 * from the result, so they assume nothing about its accuracy. */
ALWAYS_INLINE void solve_pivot_rows(float_tableau_t *self, pdist_set nonbasis)
{
    const size_t stride = self->stride;
    list_pivots(self, nonbasis);
    for (uint32_t k = 0; k < self->pivot_count; k++)
        memcpy(self->solved_rows[k], self->initial_entries + self->pivot_rows[k] * stride,
               stride * sizeof(double));
    for (uint32_t k = 0; k < self->pivot_count && context_poll(self->context, stride); k++) {
        const uint32_t column = select_pivot_column(self, k);
        eliminate_column(self, self->solved_rows[k], column);
        sign_table_swap_labels(&self->labels, self->pivot_rows[k], column);
    }
}

/* Computes the pivot rows at `nonbasis` by one pivot on (`row`, `column`) of the current entries,
 * and moves them to the rows and columns that `list_pivots` assigns. */
ALWAYS_INLINE void update_pivot_rows(float_tableau_t *self, pdist_set nonbasis, uint32_t row,
                                     uint32_t column)
{
    sign_table_t *labels = &self->labels;
    double *entries = self->entries;
    eliminate_column(self, entries + row * self->stride, column);
    sign_table_swap_labels(labels, row, column);
    memcpy(self->previous_positions, labels->positions,
           (labels->max_variable + 1) * sizeof(uint32_t));
    self->entries = self->previous_entries;
    self->previous_entries = entries;
    list_pivots(self, nonbasis);
    for (uint32_t k = 0; k < self->pivot_count; k++)
        sign_table_swap_labels(labels, self->pivot_rows[k], self->pivot_columns[k]);
    for (uint32_t j = 1; j <= labels->n; j++)
        self->previous_columns[j] = self->previous_positions[labels->nonbasis[j]];
    for (uint32_t k = 0; k < self->pivot_count; k++) {
        const double *source =
            entries + self->previous_positions[labels->basis[self->pivot_rows[k]]] * self->stride;
        double *destination = self->solved_rows[k];
        for (size_t j = 0; j <= labels->n; j++)
            destination[j] = source[self->previous_columns[j]];
        /* A pivot on a zero may have left NaNs in the padding. */
        memset(destination + labels->n + 1, 0, (self->stride - labels->n - 1) * sizeof(double));
    }
}

/* Sets each of `results` to the same element of `initial_rows`, with the pivot rows substituted for
 * their variables. */
ALWAYS_INLINE void substitute_pivot_rows(double *const results[BLOCK_HEIGHT],
                                         const float_tableau_t *self,
                                         const double *const initial_rows[BLOCK_HEIGHT])
{
    const size_t stride = self->stride, pivot_count = self->pivot_count;
    double *coefficients = self->coefficients, *const *solved_rows = self->solved_rows;
    for (size_t k = 0; k < pivot_count; k++)
        for (size_t i = 0; i < BLOCK_HEIGHT; i++)
            coefficients[k * BLOCK_HEIGHT + i] = initial_rows[i][self->pivot_columns[k]];
    for (size_t j = 0; j < stride; j += BLOCK_LENGTH) {
        const float_vector_t *mask = (const float_vector_t *)(self->column_mask + j);
        float_vector_t low[BLOCK_HEIGHT], high[BLOCK_HEIGHT];
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCK_HEIGHT; i++) {
            low[i] = ((const float_vector_t *)(initial_rows[i] + j))[0] * mask[0];
            high[i] = ((const float_vector_t *)(initial_rows[i] + j))[1] * mask[1];
        }
        for (size_t k = 0; k < pivot_count; k++) {
            const float_vector_t *solved = (const float_vector_t *)(solved_rows[k] + j);
#pragma GCC unroll 4
            for (size_t i = 0; i < BLOCK_HEIGHT; i++) {
                low[i] += coefficients[k * BLOCK_HEIGHT + i] * solved[0];
                high[i] += coefficients[k * BLOCK_HEIGHT + i] * solved[1];
            }
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCK_HEIGHT; i++) {
            ((float_vector_t *)(results[i] + j))[0] = low[i];
            ((float_vector_t *)(results[i] + j))[1] = high[i];
        }
    }
}

ALWAYS_INLINE void add_magnitudes(double *restrict sums, const double *restrict row, size_t stride)
{
    for (size_t j = 0; j < stride; j += VECTOR_LENGTH)
        for (size_t k = 0; k < VECTOR_LENGTH; k++)
            sums[j + k] += fabs(row[j + k]);
}

/* Computes the other rows from the pivot rows, and for each column the 1-norms of its pivot rows in
 * `column_norms` and of their residuals in `error_bounds`. */
ALWAYS_INLINE void complete_entries(float_tableau_t *self)
{
    const size_t stride = self->stride;
    const uint32_t m = self->labels.m;
    memset(self->column_norms, 0, stride * sizeof(double));
    memset(self->error_bounds, 0, stride * sizeof(double));
    for (uint32_t first_row = 0, k = 0; first_row <= m && context_poll(self->context, stride);
         first_row += BLOCK_HEIGHT) {
        double *results[BLOCK_HEIGHT];
        const double *initial_rows[BLOCK_HEIGHT];
        uint32_t end_index = k;
        for (uint32_t i = 0, row = first_row; i < BLOCK_HEIGHT; i++, row++) {
            const bool is_pivot_row =
                end_index < self->pivot_count && row == self->pivot_rows[end_index];
            end_index += is_pivot_row;
            initial_rows[i] = self->initial_entries + (row <= m ? row : 0) * stride;
            results[i] = is_pivot_row || row > m ? self->residual_rows + i * stride
                                                 : self->entries + row * stride;
        }
        substitute_pivot_rows(results, self, initial_rows);
        for (; k < end_index; k++) {
            double *residuals = results[self->pivot_rows[k] - first_row];
            /* The variable of this row is now nonbasic, so the exact result is a unit vector. */
            residuals[self->pivot_columns[k]] -= 1;
            add_magnitudes(self->error_bounds, residuals, stride);
            add_magnitudes(self->column_norms, self->solved_rows[k], stride);
        }
    }
}

/* Returns the bound on the error of evaluating a row of the initial tableau at `column`. */
ALWAYS_INLINE double get_rounding_error(const float_tableau_t *self, uint32_t column)
{
    return (self->pivot_count + 4) * DBL_EPSILON * (1 + self->column_norms[column]);
}

ALWAYS_INLINE bool has_small_residuals(const float_tableau_t *self)
{
    bool is_small = true;
    for (uint32_t j = 0; j <= self->labels.n; j++)
        is_small &= self->error_bounds[j] <= MAX_UPDATE_RESIDUAL * get_rounding_error(self, j);
    return is_small;
}

/* Returns whether one pivot leads to `nonbasis`, and then sets its `*row` and `*column`. */
ALWAYS_INLINE bool find_single_pivot(uint32_t *row, uint32_t *column, const sign_table_t *labels,
                                     pdist_set nonbasis)
{
    uint32_t pivot_count = 0;
    for (uint32_t i = 1; i <= labels->m; i++) {
        if (set_has_member(nonbasis, labels->basis[i])) {
            *row = i;
            pivot_count++;
        }
    }
    for (*column = 1; pivot_count == 1 && set_has_member(nonbasis, labels->nonbasis[*column]);)
        ++*column;
    return pivot_count == 1;
}

/* Updates the entries of an adjacent basis, unless their accumulated errors would widen the bounds.
 */
ALWAYS_INLINE void compute_entries(float_tableau_t *self, pdist_set nonbasis)
{
    uint32_t row = 0, column = 0;
    if (self->has_bounds && self->pivot_count >= MIN_UPDATED_PIVOTS &&
        find_single_pivot(&row, &column, &self->labels, nonbasis)) {
        update_pivot_rows(self, nonbasis, row, column);
        complete_entries(self);
        if (has_small_residuals(self))
            return;
    }
    solve_pivot_rows(self, nonbasis);
    complete_entries(self);
}

#ifdef __x86_64__
__attribute__((target("avx2")))
#endif
static void
compute_entries_with_avx2(float_tableau_t *self, pdist_set nonbasis)
{
    compute_entries(self, nonbasis);
}

/* Replaces the residual norms in `error_bounds` by the bounds. Returns false if the inverse in the
 * pivot columns is too inaccurate, or if a bound is not finite. */
static bool compute_error_bounds(float_tableau_t *self)
{
    double *bounds = self->error_bounds, inverse_norm = 0, inverse_residual = 0, bound_sum = 0;
    for (uint32_t k = 0; k < self->pivot_count; k++) {
        const uint32_t j = self->pivot_columns[k];
        inverse_norm += self->column_norms[j];
        inverse_residual += bounds[j] + get_rounding_error(self, j);
    }
    for (uint32_t j = 0; j <= self->labels.n; j++) {
        const double rounding_error = get_rounding_error(self, j);
        bounds[j] = 2 * (inverse_norm * (bounds[j] + rounding_error) + rounding_error);
        bound_sum += bounds[j];
    }
    return inverse_residual <= 0.25 && isfinite(bound_sum);
}

bool float_tableau_move_to_basis(float_tableau_t *self, pdist_set nonbasis)
{
    if (self->uses_avx2)
        compute_entries_with_avx2(self, nonbasis);
    else
        compute_entries(self, nonbasis);
    self->has_bounds = !context_has_error(self->context) && compute_error_bounds(self);
    return self->has_bounds;
}

bool float_tableau_set_scope(float_tableau_t *self, const ratio_scope_t *scope)
{
    self->scope_row_count = 0;
    for (uint32_t i = 1; i <= self->labels.m; i++) {
        const int sign = ratio_get_blocking_sign(&self->labels, i, scope);
        if (!sign)
            continue;
        if (float_tableau_get_sign(self, i, 0) != -sign)
            return false;
        const double *entries = self->entries + i * self->stride;
        self->scope_rows[self->scope_row_count++] =
            (scope_row_t){i, entries, -sign, 1 / entries[0]};
    }
    return true;
}

/* Returns an estimate of a step in `column` that passes the first blocking row but not the second,
 * or 0 if no row appears to block. */
static double estimate_step_length(const float_tableau_t *self, uint32_t column)
{
    double min_rate = 0, second_rate = 0; /* A row's rate is -1 / its step length. */
    for (uint32_t k = 0; k < self->scope_row_count; k++) {
        const double rate =
                         self->scope_rows[k].entries[column] * self->scope_rows[k].inverse_constant,
                     larger_rate = rate > min_rate ? rate : min_rate;
        second_rate = larger_rate < second_rate ? larger_rate : second_rate;
        min_rate = min_rate < rate ? min_rate : rate;
    }
    return min_rate < 0 ? -2 / (min_rate + second_rate) : 0;
}

/* A row is proved to leave if it alone changes its sign in the estimated step. The column is proved
 * unbounded if every row moves away from zero. */
bool float_tableau_find_leaving_row(uint32_t *leaving_row, const float_tableau_t *self,
                                    uint32_t column)
{
    const double step_length = estimate_step_length(self, column);
    const bool is_bounded = step_length > 0;
    const double constant_weight = is_bounded, column_weight = is_bounded ? step_length : 1,
                 error_bound = 2 * (constant_weight * self->error_bounds[0] +
                                    column_weight * self->error_bounds[column]);
    *leaving_row = 0;
    for (uint32_t k = 0; k < self->scope_row_count; k++) {
        const scope_row_t *row = &self->scope_rows[k];
        const double value =
            row->sign * (constant_weight * row->entries[0] + column_weight * row->entries[column]);
        if (value > error_bound)
            continue;
        if (*leaving_row || !(value < -error_bound))
            return false;
        *leaving_row = row->index;
    }
    return is_bounded == (*leaving_row != 0);
}
