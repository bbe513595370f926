/* Tests shared state under interleavings that a race would produce only rarely. One thread
 * simulates all threads in turn, so each interleaving is deterministic. */
#include "../support.h"

#include "engine/graph/graph.h"
#include "engine/measure/mean.h"

/* A reader keeps a pointer to a vertex while another thread adds many vertices. */
START_TEST(test_shared_graph_keeps_old_vertex_pointers_valid)
{
    enum {
        VERTEX_COUNT = 128
    };
    test_context_t test_context;
    graph_t graph;
    REQUIRE(graph_init(&graph, test_context_init(&test_context),
                       create_far_klee_minty(7)->dictionary, VIEW_FULL_PROGRAM));
    graph.is_shared = true;
    const graph_vertex_t *old_pointers[VERTEX_COUNT] = {0};
    size_t count = 0;
    for (bool tie_encountered; graph.vertices.count < VERTEX_COUNT;) {
        old_pointers[count++] = graph_get_vertex(&graph, 0);
        REQUIRE(graph_enumerate_bases_up_to(&graph, graph.vertices.count, &tie_encountered));
    }
    const graph_vertex_t *current = graph_get_vertex(&graph, 0);
    REQUIRE(current != old_pointers[0]);
    for (size_t i = 0; i < count; i++) {
        REQUIRE_UINT(old_pointers[i]->nonbasis, ==, current->nonbasis);
        REQUIRE_UINT(old_pointers[i]->improving, ==, current->improving);
        REQUIRE(old_pointers[i]->edges == current->edges);
    }
    graph_clear(&graph);
}
END_TEST

/* Returns the weight of a call that makes one pivot followed by `previous_call` with probability 1
 * / `inverse_probability`, and no pivot otherwise. */
static const weight_t *create_chained_weight(mean_measure_t *measure, const weight_t *previous_call,
                                             uint64_t inverse_probability)
{
    const term_t terms[] = {
        {.numerator = inverse_probability - 1, .denominator = inverse_probability},
        {.numerator = 1,
         .denominator = inverse_probability,
         .event_count = 1,
         .factor_count = previous_call != NULL}};
    const term_sum_t term_sum = {.terms = terms,
                                 .count = 2,
                                 .factors = &(factor_t){.call = previous_call},
                                 .has_all_runs = true};
    const weight_t *sum = measure->base.sum(&measure->base, &term_sum);
    REQUIRE(sum);
    return sum;
}

/* After each thread switch, the thread reads a mean with a denominator that it has not yet
 * encountered. */
START_TEST(test_thread_reads_means_with_shared_denominators)
{
    static shared_epochs_t shared;
    memset(&shared, 0, sizeof shared);
    test_context_t test_context;
    arena_t arena;
    arena_init(&arena, test_context_init(&test_context));
    mean_measure_t thread_measures[3];
    for (size_t i = 0; i < COUNT_OF(thread_measures); i++) {
        REQUIRE(mean_init(&thread_measures[i], &arena, MEAN_ONLY));
        thread_measures[i].epochs.shared = &shared;
    }
    mpq_t actual, expected;
    mpq_inits(actual, expected, NULL);
    const weight_t *last_weight = NULL;
    for (uint64_t inverse_probability = 2; inverse_probability < 120; inverse_probability++) {
        mean_measure_t *measure =
            &thread_measures[inverse_probability / (uint64_t)_i % COUNT_OF(thread_measures)];
        last_weight = create_chained_weight(measure, last_weight, inverse_probability);
        mean_get_value(actual, NULL, measure, last_weight);
        mpz_add(mpq_numref(expected), mpq_numref(expected), mpq_denref(expected));
        mpz_mul_ui(mpq_denref(expected), mpq_denref(expected), inverse_probability);
        mpq_canonicalize(expected);
        REQUIRE_RATIONAL(actual, ==, expected);
    }
    mpq_clears(actual, expected, NULL);
    for (size_t i = 0; i < COUNT_OF(thread_measures); i++)
        mean_clear(&thread_measures[i]);
    arena_clear(&arena);
}
END_TEST

void add_interleaving_tests(TCase *tests)
{
    tcase_add_test(tests, test_shared_graph_keeps_old_vertex_pointers_valid);
    tcase_add_loop_test(tests, test_thread_reads_means_with_shared_denominators, 1, 4);
}
