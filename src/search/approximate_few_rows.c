/* The sum of docs/few-rows.md, with Gauss-Legendre quadrature for its integrals. The outermost call
 * pivots at time s. With three rows its inner call has two, and pivots at time t. The innermost
 * call has one row, so its mean is the harmonic number of its number of improving columns. */
#include "search/approximate_few_rows.h"

enum {
    NODE_COUNT = 8,
    TERM_CACHE_BITS = 15
};

/* The Gauss-Legendre rule on [0, 1]. */
static const double NODES[NODE_COUNT] = {
    0.019855071751231884, 0.10166676129318664, 0.2372337950418355, 0.4082826787521751,
    0.5917173212478249,   0.7627662049581645,  0.8983332387068134, 0.9801449282487681};
static const double WEIGHTS[NODE_COUNT] = {
    0.05061426814518813, 0.11119051722668724, 0.15685332293894363, 0.181341891689181,
    0.181341891689181,   0.15685332293894363, 0.11119051722668724, 0.05061426814518813};

/* A function of s, as its values at `NODES`. */
typedef struct {
    float values[NODE_COUNT];
} samples_t;

/* The numbers of present and of optional columns in a set. */
typedef struct {
    uint8_t present;
    uint8_t optional;
} column_counts_t;

/* The exponents that determine the term of one pivot of a call with two rows. With two rows in the
 * program, only `next_certain_count` and `next_improving.optional` are used. */
typedef union {
    struct {
        column_counts_t basic;          /* must have arrived */
        column_counts_t improving;      /* must not have arrived, except the entering column */
        column_counts_t next_improving; /* improving after the pivot, and may have arrived */
        uint8_t next_certain_count;     /* improving after the pivot, and have arrived */
        bool is_entering_optional;
    };
    uint64_t key;
} term_t;

struct approximate_few_rows {
    bool is_kalai;
    const float_polytope_t *polytope;
    facet_set_t variables;
    /* the vertices at which the entering variable of the outermost call is basic */
    uint16_t inner_vertices[SPHERE_MAX_VERTICES];
    uint32_t inner_vertex_count;
    /* indexed by a and b: the quadrature weight times s^a (1 - s)^b */
    samples_t densities[APPROXIMATE_FEW_ROWS_MAX_ROWS + 1][SPHERE_MAX_FACETS];
    struct {
        uint64_t inverted_key; /* 0 in an empty entry */
        samples_t samples;
    } term_cache[1 << TERM_CACHE_BITS];
};

bool approximate_few_rows_supports_rule(const rule_config_t *choice)
{
    return !choice->is_dual &&
           (choice->rule == pdist_rule_find("msw") || choice->rule == pdist_rule_find("kalai"));
}

/* Replaces `pow`, whose rounding depends on the platform. */
static double raise_to_power(double base, uint32_t exponent)
{
    double power = 1;
    for (; exponent; exponent >>= 1) {
        power *= exponent & 1 ? base : 1;
        base *= base;
    }
    return power;
}

approximate_few_rows_t *approximate_few_rows_new(const rule_config_t *choice, arena_t *arena)
{
    approximate_few_rows_t *self = arena_alloc_array(arena, sizeof *self);
    if (!self)
        return NULL;
    self->is_kalai = choice->rule == pdist_rule_find("kalai");
    for (uint32_t a = 0; a <= APPROXIMATE_FEW_ROWS_MAX_ROWS; a++)
        for (uint32_t b = 0; b < SPHERE_MAX_FACETS; b++)
            for (size_t i = 0; i < NODE_COUNT; i++)
                self->densities[a][b].values[i] = (float)(WEIGHTS[i] * raise_to_power(NODES[i], a) *
                                                          raise_to_power(1 - NODES[i], b));
    return self;
}

/* Returns the probability that all of `counts` have an outcome that a present column has with
 * probability `present`, and an optional one with probability `optional`. */
static double compute_joint_probability(column_counts_t counts, double present, double optional)
{
    return raise_to_power(present, counts.present) * raise_to_power(optional, counts.optional);
}

/* Returns the mean of the call with one row that follows the pivot of `term`. The harmonic number
 * of n is the integral of (1 - (1 - z)^n) / z. */
static double compute_one_row_mean(term_t term, double s, double t)
{
    double mean = 0;
    for (size_t i = 0; i < NODE_COUNT; i++) {
        const double z = NODES[i];
        mean += WEIGHTS[i] / z *
                (1 - raise_to_power(1 - z, term.next_certain_count) *
                         compute_joint_probability(term.next_improving, 1 - t * z, 1 - s * t * z));
    }
    return mean;
}

static double integrate_term(term_t term, double s)
{
    double sum = 0;
    for (size_t i = 0; i < NODE_COUNT; i++) {
        const double t = NODES[i];
        sum += WEIGHTS[i] * compute_joint_probability(term.basic, t, s * t) *
               compute_joint_probability(term.improving, 1 - t, 1 - s * t) *
               (1 + compute_one_row_mean(term, s, t));
    }
    return term.is_entering_optional ? s * sum : sum;
}

static void add_term(samples_t *sum, approximate_few_rows_t *self, term_t term)
{
    const size_t index = term.key * UINT64_C(0x9e3779b97f4a7c15) >> (64 - TERM_CACHE_BITS);
    samples_t *samples = &self->term_cache[index].samples;
    if (self->term_cache[index].inverted_key != ~term.key) {
        self->term_cache[index].inverted_key = ~term.key;
        for (size_t i = 0; i < NODE_COUNT; i++)
            samples->values[i] = (float)(self->polytope->dictionaries->m == 2
                                             ? compute_one_row_mean(term, NODES[i], 1)
                                             : integrate_term(term, NODES[i]));
    }
    const samples_t addend = *samples;
    for (size_t i = 0; i < NODE_COUNT; i++)
        sum->values[i] += addend.values[i];
}

static column_counts_t count_columns(facet_set_t columns, facet_set_t present, facet_set_t optional)
{
    return (column_counts_t){(uint8_t)bits_count_ones(columns & present),
                             (uint8_t)bits_count_ones(columns & optional)};
}

static facet_set_t get_basis(const approximate_few_rows_t *self, uint32_t vertex)
{
    return self->variables & ~self->polytope->sphere.facets[vertex];
}

/* Adds to `sum` the mean of a call with two rows. The variables `initial` have arrived at its time
 * 0, and `present` and `optional` are its other open columns. */
static void add_two_row_mean(samples_t *sum, approximate_few_rows_t *self, facet_set_t initial,
                             facet_set_t present, facet_set_t optional)
{
    const float_polytope_t *polytope = self->polytope;
    for (uint32_t i = 0; i < self->inner_vertex_count; i++) {
        const uint32_t vertex = self->inner_vertices[i];
        const facet_set_t basis = get_basis(self, vertex), improving = polytope->improving[vertex];
        if ((improving & initial) | (basis & ~(initial | present | optional)))
            continue;
        const column_counts_t basic_counts = count_columns(basis, present, optional),
                              improving_counts = count_columns(improving, present, optional);
        FOR_EACH_BIT (entering, improving & (present | optional)) {
            const facet_set_t next = polytope->improving[polytope->successors[vertex][entering]];
            const bool is_optional = optional >> entering & 1;
            const term_t term = {{basic_counts,
                                  {(uint8_t)(improving_counts.present - !is_optional),
                                   (uint8_t)(improving_counts.optional - is_optional)},
                                  count_columns(next & ~(basis | improving), present, optional),
                                  (uint8_t)bits_count_ones(next & (initial | basis)),
                                  is_optional}};
            add_term(sum, self, term);
        }
    }
}

/* Returns the term of the outermost call in which `entering` enters at `vertex`. */
static double compute_outer_term(approximate_few_rows_t *self, uint32_t vertex, uint32_t entering)
{
    const float_polytope_t *polytope = self->polytope;
    const uint32_t next = polytope->successors[vertex][entering];
    const facet_set_t start = get_basis(self, 0), basis = get_basis(self, vertex),
                      improving = polytope->improving[vertex],
                      optional = self->variables & ~(start | basis | improving),
                      initial = get_basis(self, next) | (self->is_kalai ? basis : 0),
                      present = (start | basis) & ~initial;
    samples_t inner_mean = {0};
    if (polytope->dictionaries->m == 2) {
        const column_counts_t counts = count_columns(polytope->improving[next], present, optional);
        add_term(&inner_mean, self,
                 (term_t){{.next_improving = {0, counts.optional},
                           .next_certain_count = counts.present}});
    } else {
        add_two_row_mean(&inner_mean, self, initial, present, optional);
    }
    const samples_t *density =
        &self->densities[bits_count_ones(basis & ~start)][bits_count_ones(improving) - 1];
    float sum = 0;
    for (size_t i = 0; i < NODE_COUNT; i++)
        sum += density->values[i] * (1 + inner_mean.values[i]);
    return sum;
}

double approximate_few_rows_compute_mean(approximate_few_rows_t *self,
                                         const float_polytope_t *polytope)
{
    const uint32_t vertex_count = polytope->sphere.vertex_count;
    self->polytope = polytope;
    self->variables = bits_make_mask(polytope->dictionaries->m + polytope->dictionaries->n) - 1;
    const facet_set_t start = get_basis(self, 0);
    double mean = 0;
    FOR_EACH_BIT (entering, polytope->sphere.facets[0]) {
        self->inner_vertex_count = 0;
        for (uint32_t v = 0; polytope->dictionaries->m > 2 && v < vertex_count; v++)
            if (get_basis(self, v) >> entering & 1)
                self->inner_vertices[self->inner_vertex_count++] = (uint16_t)v;
        for (uint32_t v = 0; v < vertex_count; v++)
            if (polytope->improving[v] >> entering & 1 && !(polytope->improving[v] & start))
                mean += compute_outer_term(self, v, entering);
    }
    return mean;
}
