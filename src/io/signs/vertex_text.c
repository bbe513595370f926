#include "io/signs/vertex_text.h"

#include "io/signs/osp.h"
#include "io/signs/uso.h"

#include <string.h>

static void write_facets(buffer_t *out, const pdist_program *program, uint32_t vertex_index,
                         uint32_t facet_mask)
{
    osp_write_facet_set(out, program->polytope, program->names, vertex_index, facet_mask);
}

void vertex_write(buffer_t *out, const pdist_program *program, uint32_t vertex_index)
{
    const cube_t *cube = program->cube;
    if (cube)
        buffer_add_text(out, uso_format_vertex(vertex_index, cube->dimension).bits);
    else
        write_facets(out, program, vertex_index, UINT32_MAX);
}

void vertex_write_outgoing(buffer_t *out, const pdist_program *program, uint32_t vertex_index)
{
    const cube_t *cube = program->cube;
    if (cube)
        buffer_add_text(out, uso_format_vertex(cube->outgoing[vertex_index], cube->dimension).bits);
    else
        write_facets(out, program, vertex_index, program->polytope->outgoing[vertex_index]);
}

char *pdist_program_vertex(const pdist_program *program, uint32_t vertex, pdist_error *error)
{
    if (vertex >= program_get_size(program).vertex_count) {
        error_set(error, PDIST_ERROR_INPUT,
                  "invalid vertex index %u: the program has %u stored vertices", vertex,
                  (unsigned)program_get_size(program).vertex_count);
        return NULL;
    }
    buffer_t text = {0};
    vertex_write(&text, program, vertex);
    char *copy = buffer_check_error(&text, error) ? allocate_zeroed(text.size + 1, 1, error) : NULL;
    if (copy)
        memcpy(copy, buffer_get_text(&text), text.size);
    buffer_clear(&text);
    return copy;
}
