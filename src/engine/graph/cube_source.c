/* Sign source for a cube orientation. The input index of a vertex is its coordinate bit mask. */
#include "engine/graph/source.h"

_Static_assert(2 * CUBE_MAX_DIMENSION <= SET_MAX_INLINE_VARIABLE, "a cube's sets are bit masks");

typedef struct {
    sign_source_t base;
    const cube_t *orientation;
    /* By variable: the other variable of the same coordinate. */
    pdist_var opposite[2 * CUBE_MAX_DIMENSION + 1];
} cube_source_t;

static const cube_t *get_cube(const sign_source_t *base)
{
    return ((const cube_source_t *)base)->orientation;
}

static uint32_t get_corner_index(sign_source_t *base, const basis_query_t *query)
{
    const cube_t *cube = get_cube(base);
    uint32_t corner = cube->start;
    for (uint32_t i = 0; i < cube->dimension; i++)
        corner ^= (uint32_t)(query->nonbasis.word >> cube->variables[cube->dimension + i + 1] & 1)
                  << i;
    return corner;
}

static uint64_t get_coordinate_mask(const cube_t *cube, uint32_t coordinate)
{
    return bits_make_mask(cube->variables[coordinate + 1]) |
           bits_make_mask(cube->variables[cube->dimension + coordinate + 1]);
}

static source_edge_t get_edge(sign_source_t *base, const basis_query_t *query, pdist_var entering)
{
    (void)query;
    return (source_edge_t){entering, ((const cube_source_t *)base)->opposite[entering], false};
}

static size_t list_improving_edges(source_edge_t *edges, sign_source_t *base,
                                   const basis_query_t *query)
{
    const cube_t *cube = get_cube(base);
    pdist_set columns = {0};
    for (uint32_t remaining = cube->outgoing[get_corner_index(base, query)]; remaining;
         remaining &= remaining - 1)
        columns.word |=
            query->nonbasis.word & get_coordinate_mask(cube, bits_find_lowest(remaining));
    size_t count = 0;
    PDIST_FOR_EACH (column, columns)
        edges[count++] = get_edge(base, query, column);
    return count;
}

static const source_methods_t METHODS = {
    .list_improving_edges = list_improving_edges,
    .get_edge = get_edge,
    .get_input_index = get_corner_index,
};

sign_source_t *cube_source_new(arena_t *arena, const source_start_t *start)
{
    const cube_t *cube = start->program->cube;
    cube_source_t *self = arena_alloc(arena, sizeof *self);
    if (!self)
        return NULL;
    const uint64_t contracted =
        set_create_from_members((pdist_set){0}, start->contracted, start->contracted_count).word;
    uint64_t columns = 0, variables = 0;
    for (uint32_t i = 0; i < cube->dimension; i++) {
        const pdist_var nonbasic = cube->variables[i + 1],
                        basic = cube->variables[cube->dimension + i + 1];
        self->opposite[nonbasic] = basic;
        self->opposite[basic] = nonbasic;
        columns |= bits_make_mask(nonbasic) & ~contracted;
        variables |= contracted & bits_make_mask(nonbasic) ? 0 : get_coordinate_mask(cube, i);
    }
    self->base = (sign_source_t){.methods = &METHODS,
                                 .kind = KIND_CUBE,
                                 .last_variable = 2 * cube->dimension,
                                 .columns = {columns, NULL},
                                 .variables = {variables, NULL}};
    self->orientation = cube;
    return &self->base;
}
