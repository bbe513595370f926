/* Tests oriented polytopes: parsing, validation, and the graph of a program. */
#include "../support.h"

#include "io/signs/osp.h"
#include "io/signs/uso.h"
#include "lp/kinds/polytope_check.h"
#include "polytope/skeleton.h"
#include "search/families/programs.h"

static const char *const EDGE_RULES[] = {"msw", "kalai", "random-edge", "bland", "random-bland"};

static pdist_program *parse_buffer(const char *name, buffer_t *text)
{
    pdist_program *program = pdist_program_parse(name, text->text, text->size, &last_error);
    REQUIRE(program);
    buffer_clear(text);
    return program;
}

static void require_same_runs(const pdist_program *a, const pdist_program *b, pdist_var contracted)
{
    for (size_t k = 0; k < COUNT_OF(EDGE_RULES); k++) {
        pdist_analysis analyses[] = {create_test_analysis(a, EDGE_RULES[k]),
                                     create_test_analysis(b, EDGE_RULES[k])};
        analyses[0].rule_config.forces_lexicographic =
            true; /* the graph is that of the perturbed program */
        for (int i = 0; i < 2 && contracted; i++) {
            analyses[i].contracted = &contracted;
            analyses[i].contracted_count = 1;
        }
        REQUIRE_SAME_DISTRIBUTION(&analyses[0], &analyses[1]);
    }
}

START_TEST(test_polytope_graph_preserves_distributions)
{
    random_state_t random = random_create_stream(16, 0);
    uint32_t converted_count = 0, degenerate_count = 0, phase_one_count = 0;
    for (uint32_t trial = 0; trial < 600; trial++) {
        const shape_t shapes[] = {SHAPE_BOUNDED, SHAPE_GENERIC, SHAPE_ANY_GENERIC};
        const pdist_program *program = generate_program(
            shapes[trial % 3], trial % 100 == 1 ? 70 : 5, 1 + trial / 3 % 3, &random);
        skeleton_t skeleton;
        if (skeleton_compute_polytope(&skeleton, program, NULL, &last_error)) {
            buffer_t text = {0};
            osp_write(&text, skeleton.polytope, program->names);
            pdist_program *graph_program = parse_buffer("graph.osp", &text);
            require_same_runs(program, graph_program, 0);
            require_same_runs(program, graph_program, polytope_get_facets(skeleton.polytope, 0)[0]);
            pdist_program_free(graph_program);
            converted_count++;
            degenerate_count += skeleton.ties_broken;
            phase_one_count += skeleton.after_first_phase;
        }
        free(skeleton.polytope);
    }
    REQUIRE_UINT(converted_count, >, 250);
    REQUIRE_UINT(degenerate_count, >, 10);
    REQUIRE_UINT(phase_one_count, >, 10);
}
END_TEST

START_TEST(test_cube_preserves_distributions_in_both_formats)
{
    random_state_t random = random_create_stream(17, 0);
    const pdist_program *program =
        _i ? set_current_dictionary(family_generate_klee_minty(4, &last_error))
           : set_current_program(program_create_from_cube(
                 family_generate_matousek(4, &random, &last_error), &last_error));
    skeleton_t skeleton;
    pdist_var variables[2 * CUBE_MAX_DIMENSION + 1];
    cube_t *cube = skeleton_compute_cube(&skeleton, variables, program, NULL, &last_error);
    REQUIRE(cube);
    buffer_t texts[2] = {{0}, {0}};
    uso_write(&texts[0], cube);
    osp_write(&texts[1], skeleton.polytope, NULL);
    for (int k = 0; k < 2; k++) {
        pdist_program *parsed = parse_buffer(k ? "cube.osp" : "cube.uso", &texts[k]);
        require_same_runs(program, parsed, 0);
        pdist_program_free(parsed);
    }
    free(cube);
    free(skeleton.polytope);
}
END_TEST

/* Returns whether each face has exactly one sink, by enumerating all sets of facets. */
static bool has_one_sink_in_each_face(const polytope_t *polytope)
{
    for (uint32_t face = 0; face < 1U << polytope->facet_count; face++) {
        uint32_t vertex_count = 0, sink_count = 0;
        for (uint32_t v = 0; v < polytope->vertex_count; v++) {
            uint32_t incident_facets = 0, outgoing_facets = 0;
            for (uint32_t k = 0; k < polytope->dimension; k++) {
                incident_facets |= 1U << (polytope_get_facets(polytope, v)[k] - 1);
                outgoing_facets |= (polytope->outgoing[v] >> k & 1)
                                   << (polytope_get_facets(polytope, v)[k] - 1);
            }
            vertex_count += !(face & ~incident_facets);
            sink_count += !(face & ~incident_facets) && !(outgoing_facets & ~face);
        }
        if (vertex_count && sink_count != 1)
            return false;
    }
    return true;
}

static void orient_by_bits(polytope_t *polytope, uint32_t bits)
{
    memset(polytope->outgoing, 0, polytope->vertex_count * sizeof *polytope->outgoing);
    for (uint32_t v = 0; v < polytope->vertex_count; v++) {
        for (uint32_t k = 0; k < polytope->dimension; k++) {
            uint32_t u = polytope_get_neighbour(polytope, v, k);
            if (u < v)
                continue;
            if (bits & 1)
                polytope->outgoing[v] |= 1U << k;
            else
                polytope->outgoing[u] |=
                    1U << polytope_find_leaving_edge(polytope, u,
                                                     polytope_get_reached_facet(polytope, v, k));
            bits >>= 1;
        }
    }
}

/* The 3-cube has 744 unique sink orientations, of which 728 are acyclic. */
START_TEST(test_polytope_validation_matches_definition)
{
    const pdist_program *program =
        _i ? parse_program("prism.dic", "0 1 2 4\n1 -1 -1 0\n1 0 0 -1\n")
           : set_current_dictionary(family_generate_klee_minty(3, &last_error));
    skeleton_t skeleton;
    REQUIRE(skeleton_compute_polytope(&skeleton, program, NULL, &last_error));
    polytope_t *polytope = skeleton.polytope;
    uint32_t valid_count = 0, acyclic_count = 0;
    for (uint32_t bits = 0; bits < 1U << polytope->vertex_count * 3 / 2; bits++) {
        orient_by_bits(polytope, bits);
        polytope_validation_error_t validation_error;
        uint32_t cycle_vertex;
        REQUIRE(polytope_validate(&validation_error, &cycle_vertex, polytope, &last_error));
        REQUIRE_INT(validation_error.kind == POLYTOPE_VALID, ==,
                    has_one_sink_in_each_face(polytope));
        valid_count += validation_error.kind == POLYTOPE_VALID;
        acyclic_count += validation_error.kind == POLYTOPE_VALID && cycle_vertex == NO_CYCLE;
    }
    if (!_i) {
        REQUIRE_UINT(valid_count, ==, 744);
        REQUIRE_UINT(acyclic_count, ==, 728);
    }
    free(polytope);
}
END_TEST

static const char *const INVALID_INPUTS[][2] = {
    {"# nothing\n", "p.osp: empty file: expected at least one vertex line"},
    {"1 2\n", "p.osp:1:4: invalid vertex line: expected the facets of the vertex, one semicolon, "
              "and the facets that its outgoing edges leave"},
    {"1 ; 1 ; 2\n", "p.osp:1:7: invalid vertex line: expected the facets of the vertex, one "
                    "semicolon, and the facets that its outgoing edges leave"},
    {"1 (2) ;\n", "p.osp:1:3: expected a facet name"},
    {"1 1 ;\n", "p.osp:1:3: duplicate facet '1'"},
    {"facets: a b\na ; a\nc ;\n", "p.osp:3:1: unknown facet 'c': it is not in the 'facets:' line"},
    {"facets: a a\n", "duplicate name 'a'"},
    {"1 2 ; 1\n3 ;\n", "p.osp:2:1: vertex has 1 facets: expected 2, as for the first vertex, since "
                       "the polytope must be simple"},
    {"1 ; 2\n2 ;\n", "p.osp:1:1: invalid outgoing facet '2': it is not a facet of this vertex"},
    {"1 ; 1\n2 ;\n1 ; 1\n", "p.osp:3:1: duplicate line for vertex {1}"},
    {"1 2 ; 1 2\n1 3 ; 1\n", "p.osp:1:1: the edge on the facets {2} has only one endpoint"},
    {"1 ; 1\n2 ;\n3 ;\n", "p.osp:3:1: the edge on the facets {} has more than two endpoints"},
    {"1 ; 1\n2 ; 2\n", "p.osp:2:1: the edge to {1} is outgoing at both endpoints"},
    {"1 ;\n2 ;\n", "p.osp:2:1: the edge to {1} is outgoing at neither end"},
    {"1 2 ; 1 2\n2 3 ;\n3 4 ; 3 4\n1 4 ;\n",
     "not a unique sink orientation: the polytope has two sinks, this vertex and {2 3}"},
    {"1 2 ; 1\n2 3 ; 2\n1 3 ; 3\n", "not a unique sink orientation: the polytope has no sink"},
    {"1 2 3 ; 1 2 3\n1 2 4 ; 1\n2 3 4 ; 2\n1 3 4 ; 3\n",
     "not a unique sink orientation: the polytope has no sink"},
    {"1 2 3 ;\n1 2 4 ; 1 4\n2 3 4 ; 2 4\n1 3 4 ; 3 4\n", "the face on the facets {4} has no sink"},
    {"1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 ;\n",
     "polytope dimension exceeds the limit of 30"},
};

START_TEST(test_invalid_input_reports_error)
{
    const char *text = INVALID_INPUTS[_i][0];
    REQUIRE(!pdist_program_parse("p.osp", text, strlen(text), &last_error));
    REQUIRE_CONTAINS(last_error.message, INVALID_INPUTS[_i][1]);
}
END_TEST

void add_polytope_tests(TCase *tests)
{
    tcase_add_test(tests, test_polytope_graph_preserves_distributions);
    tcase_add_loop_test(tests, test_cube_preserves_distributions_in_both_formats, 0, 2);
    tcase_add_loop_test(tests, test_polytope_validation_matches_definition, 0, 2);
    tcase_add_loop_test(tests, test_invalid_input_reports_error, 0, COUNT_OF(INVALID_INPUTS));
}
