#include "lp/kinds/cube.h"

#include "base/numbers/bits.h"

#include <stdlib.h>

cube_t *cube_new(uint32_t dimension, pdist_error *error)
{
    if (dimension > CUBE_MAX_DIMENSION) {
        error_set(error, PDIST_ERROR_INPUT, "cube dimension %u exceeds the limit of %d", dimension,
                  CUBE_MAX_DIMENSION);
        return NULL;
    }
    cube_t *cube = allocate_zeroed(1, sizeof *cube + (sizeof(uint32_t) << dimension), error);
    if (!cube)
        return NULL;
    cube->dimension = dimension;
    for (uint32_t name = 1; name <= 2 * dimension; name++)
        cube->variables[name] = name;
    return cube;
}

uint32_t cube_find_variable_name(const cube_t *cube, pdist_var variable)
{
    uint32_t name = 2 * cube->dimension;
    while (name > 0 && cube->variables[name] != variable)
        name--;
    return name;
}

/* Returns whether all subfaces of an acyclic `face` have unique sinks. Each has at least one sink,
 * and a vertex with i incoming edges is a sink of 2^i faces, so sinks are unique if and only if
 * these counts sum to the number of faces, 3^n. */
static bool has_unique_sinks(const cube_t *cube, uint32_t base, uint32_t face)
{
    uint64_t sink_count = 0, face_count = 1;
    for (uint32_t remaining_bits = face; remaining_bits; remaining_bits &= remaining_bits - 1)
        face_count *= 3;
    uint32_t submask = 0;
    do
        sink_count += UINT64_C(1) << bits_count_ones(face & ~cube->outgoing[base | submask]);
    while ((submask = (submask - face) & face));
    return sink_count == face_count;
}

/* Sets `corners` to a face that has multiple sinks although all its facets are valid. */
static void find_minimal_invalid_face(uint32_t corners[2], const cube_t *cube)
{
    uint32_t base = 0, face = (1U << cube->dimension) - 1;
    for (uint32_t bit = 1; bit <= face; bit <<= 1) {
        if (!has_unique_sinks(cube, base | bit, face & ~bit))
            base |= bit;
        else if (has_unique_sinks(cube, base, face & ~bit))
            continue;
        face &= ~bit;
    }
    corners[0] = base;
    corners[1] = base | face;
}

/* Returns false and fills `result` if a face does not have exactly one sink. `sink_edges` contains
 * the outgoing edges at the sinks of 2^k parallel faces, which span the coordinates in `face` and
 * differ in the first `k` coordinates. Two that differ only in coordinate `k` are facets of a
 * larger face, and exactly one of their sinks must have an incoming edge in that coordinate. */
static bool check_face_sinks(cube_validation_result_t *result, const uint32_t *sink_edges,
                             uint32_t k, uint32_t base, uint32_t face, uint32_t *scratch)
{
    const uint32_t bit = 1U << (k - 1);
    if (k > 1 && !(check_face_sinks(result, sink_edges, k - 1, base, face, scratch) &&
                   check_face_sinks(result, sink_edges + bit, k - 1, base | bit, face, scratch)))
        return false;
    for (uint32_t v = 0; v < bit; v++) {
        if (!((sink_edges[v] ^ sink_edges[bit | v]) & bit)) {
            result->sink_status = sink_edges[v] & bit ? CUBE_NO_SINK : CUBE_MULTIPLE_SINKS;
            result->corners[0] = base | v;
            result->corners[1] = base | v | face | bit;
            return false;
        }
        scratch[v] = sink_edges[v] & bit ? sink_edges[bit | v] : sink_edges[v];
    }
    return k <= 1 || check_face_sinks(result, scratch, k - 1, base, face | bit, scratch + bit);
}

bool cube_validate(cube_validation_result_t *result, const cube_t *cube, pdist_error *error)
{
    const uint32_t vertex_count = 1U << cube->dimension;
    *result = (cube_validation_result_t){.sink_status = CUBE_UNIQUE_SINKS};
    if (!cycle_find_vertex(&result->cycle_vertex,
                           &(oriented_graph_t){vertex_count, cube->dimension, cube->outgoing, NULL},
                           error))
        return false;
    if (result->cycle_vertex != NO_CYCLE) {
        uint32_t *scratch = allocate_zeroed(vertex_count, sizeof *scratch, error);
        if (!scratch)
            return false;
        check_face_sinks(result, cube->outgoing, cube->dimension, 0, 0, scratch);
        free(scratch);
    } else if (!has_unique_sinks(cube, 0, vertex_count - 1)) {
        result->sink_status = CUBE_MULTIPLE_SINKS;
        find_minimal_invalid_face(result->corners, cube);
    }
    return true;
}
