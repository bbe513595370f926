#include "search/float_program.h"

#include <stddef.h>
#include <string.h>

void float_program_randomize(float_program_t *program, uint32_t m, facet_set_t vertex,
                             random_state_t *random)
{
    *program = (float_program_t){0};
    for (uint32_t facet = 0; facet < m + bits_count_ones(vertex); facet++)
        *(vertex & bits_make_mask(facet) ? &program->nonbasis[++program->n]
                                         : &program->basis[++program->m]) = (uint8_t)facet;
    for (uint32_t i = 0; i <= program->m; i++)
        for (uint32_t j = i == 0; j <= program->n; j++)
            FLOAT_ENTRY(program, i, j) = j ? float_program_draw_uniform(random) : 1;
}

void float_program_copy(float_program_t *copy, const float_program_t *program)
{
    memcpy(copy, program,
           offsetof(float_program_t, entries) +
               sizeof(double) * (program->m + 1) * (program->n + 1));
}

facet_set_t float_program_get_vertex(const float_program_t *program)
{
    facet_set_t vertex = 0;
    for (uint32_t j = 1; j <= program->n; j++)
        vertex |= bits_make_mask(program->nonbasis[j]);
    return vertex;
}

static uint32_t find_facet_index(const uint8_t *facets, uint32_t facet)
{
    uint32_t index = 1;
    while (facets[index] != facet)
        index++;
    return index;
}

uint32_t float_program_find_row(const float_program_t *program, uint32_t facet)
{
    return find_facet_index(program->basis, facet);
}

uint32_t float_program_find_column(const float_program_t *program, uint32_t facet)
{
    return find_facet_index(program->nonbasis, facet);
}

void float_program_pivot(float_program_t *result, const float_program_t *program, uint32_t row,
                         uint32_t column)
{
    const double tolerance = 1e-9, inverse = 1 / FLOAT_ENTRY(program, row, column);
    const uint32_t width = program->n + 1;
    memcpy(result, program, offsetof(float_program_t, entries));
    result->basis[row] = program->nonbasis[column];
    result->nonbasis[column] = program->basis[row];
    const double *pivot_row = &FLOAT_ENTRY(program, row, 0);
    for (uint32_t i = 0; i <= program->m; i++) {
        const double *old_row = &FLOAT_ENTRY(program, i, 0), factor = old_row[column] * inverse;
        double *new_row = &FLOAT_ENTRY(result, i, 0);
        for (uint32_t j = 0; j < width; j++) {
            const double entry = old_row[j] - factor * pivot_row[j];
            new_row[j] = fabs(entry) > tolerance * fabs(old_row[j]) ? entry : 0;
        }
        new_row[column] = factor;
    }
    for (uint32_t j = 0; j < width; j++)
        FLOAT_ENTRY(result, row, j) = j == column ? inverse : -pivot_row[j] * inverse;
    FLOAT_ENTRY(result, 0, 0) = 0;
}

static void pivot_in_place(float_program_t *program, uint32_t row, uint32_t column)
{
    float_program_t original;
    float_program_copy(&original, program);
    float_program_pivot(program, &original, row, column);
}

bool float_program_move_to_vertex(float_program_t *program, facet_set_t vertex)
{
    for (uint32_t j = 1; j <= program->n; j++) {
        if (vertex & bits_make_mask(program->nonbasis[j]))
            continue;
        uint32_t row = 0;
        double max_magnitude = 0;
        for (uint32_t i = 1; i <= program->m; i++) {
            if (vertex & bits_make_mask(program->basis[i]) &&
                fabs(FLOAT_ENTRY(program, i, j)) > max_magnitude) {
                max_magnitude = fabs(FLOAT_ENTRY(program, i, j));
                row = i;
            }
        }
        if (!row)
            return false;
        pivot_in_place(program, row, j);
    }
    return true;
}

void float_program_truncate_vertex(float_program_t *program, random_state_t *random)
{
    const uint32_t row = ++program->m;
    program->basis[row] = (uint8_t)(program->m + program->n - 1);
    FLOAT_ENTRY(program, row, 0) = -1;
    for (uint32_t j = 1; j <= program->n; j++) {
        double inverse_length = 0;
        for (uint32_t i = 1; i < row; i++)
            inverse_length =
                fmax(inverse_length, -FLOAT_ENTRY(program, i, j) / FLOAT_ENTRY(program, i, 0));
        FLOAT_ENTRY(program, row, j) =
            inverse_length / (0.5 + 0.45 * float_program_draw_uniform(random));
    }
    pivot_in_place(program, row, 1);
}

static void normalize_vector(double *first, size_t count, size_t stride)
{
    double max_magnitude = 0;
    for (size_t i = 0; i < count; i++)
        max_magnitude =
            fabs(first[i * stride]) > max_magnitude ? fabs(first[i * stride]) : max_magnitude;
    const double scale = max_magnitude > 0 ? 1 / max_magnitude : 1;
    for (size_t i = 0; i < count; i++)
        first[i * stride] *= scale;
}

void float_program_equilibrate(float_program_t *program)
{
    for (uint32_t i = 0; i <= program->m; i++)
        normalize_vector(&FLOAT_ENTRY(program, i, 0), program->n + 1, 1);
    for (uint32_t j = 0; j <= program->n; j++)
        normalize_vector(&FLOAT_ENTRY(program, 0, j), program->m + 1, program->n + 1);
}

double *float_program_select_random_entry(float_program_t *program, random_state_t *random)
{
    return &program->entries[1 + random_generate_below(random,
                                                       (program->m + 1) * (program->n + 1) - 1)];
}

void float_program_perturb(float_program_t *program, random_state_t *random)
{
    float_program_equilibrate(program);
    for (uint64_t count = 1 + random_generate_below(random, 2); count > 0; count--) {
        double *entry = float_program_select_random_entry(program, random);
        const double step_size = random_generate_below(random, 2) ? 2 * fabs(*entry) : 1;
        const double divisor = (double)bits_make_mask((uint32_t)random_generate_below(random, 4));
        *entry += step_size * float_program_draw_uniform(random) / divisor;
    }
}
