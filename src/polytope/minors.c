#include "polytope/minors.h"

#include "base/numbers/rationals.h"
#include "lp/pivoting.h"

typedef struct {
    const dictionary_t *dictionary;
    const chirotope_t *chirotope;
    subset_t unit_elements; /* g and the columns, whose vectors are unit vectors */
    uint32_t positions[CHIROTOPE_MAX_ELEMENTS]; /* the row or column of each element */
    mpq_t *determinants;                        /* in the order of `chirotope->signs` */
} expansion_t;

static void assign_element_positions(expansion_t *expansion, const matroid_program_t *program)
{
    const dictionary_t *dictionary = expansion->dictionary;
    expansion->unit_elements = bits_make_mask(program->g);
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        expansion->positions[matroid_get_element(program, dictionary->nonbasis[j])] = j;
        expansion->unit_elements |=
            bits_make_mask(matroid_get_element(program, dictionary->nonbasis[j]));
    }
    for (uint32_t i = 1; i <= dictionary->m; i++)
        expansion->positions[matroid_get_element(program, dictionary->basis[i])] = i;
}

/* Adds the determinant of `members` to `sum`. A row is a linear combination of unit vectors, so the
 * determinant is a combination of determinants with one row fewer. `product` is scratch space. */
static void expand_by_row(mpq_t sum, const expansion_t *expansion, subset_t members, mpq_t product)
{
    const uint32_t row = bits_find_lowest(members & ~expansion->unit_elements);
    for (subset_t remaining = expansion->unit_elements & ~members; remaining;
         remaining &= remaining - 1) {
        const uint32_t column = bits_find_lowest(remaining);
        subset_t exchanged = members;
        int sign = subset_exchange_element(&exchanged, row, column);
        mpq_mul(product,
                dictionary_get_entry(expansion->dictionary, expansion->positions[row],
                                     expansion->positions[column]),
                expansion->determinants[chirotope_get_sign_index(expansion->chirotope, exchanged)]);
        (sign > 0 ? mpq_add : mpq_sub)(sum, sum, product);
    }
}

/* Computes all determinants. Returns the number of bytes reserved in `context`. */
static size_t compute_determinants(const expansion_t *expansion, context_t *context)
{
    const chirotope_t *chirotope = expansion->chirotope;
    size_t reserved_bytes = 0;
    mpq_t product;
    mpq_init(product);
    mpq_set_ui(
        expansion->determinants[chirotope_get_sign_index(chirotope, expansion->unit_elements)], 1,
        1);
    for (uint32_t row_count = 1;
         row_count <= chirotope->rank && row_count <= chirotope->element_count - chirotope->rank;
         row_count++) {
        mpq_t *next_determinant = expansion->determinants;
        FOR_EACH_SUBSET (members, chirotope->rank, chirotope->element_count) {
            mpq_ptr sum = *next_determinant++;
            if (context_has_error(context) ||
                bits_count_ones(members & ~expansion->unit_elements) != row_count)
                continue;
            expand_by_row(sum, expansion, members, product);
            size_t limb_count = mpz_size(mpq_numref(sum)) + mpz_size(mpq_denref(sum));
            if (context_poll(context, row_count * limb_count) &&
                context_reserve_bytes(context, limb_count * sizeof(mp_limb_t)))
                reserved_bytes += limb_count * sizeof(mp_limb_t);
        }
    }
    mpq_clear(product);
    return reserved_bytes;
}

static bool compute_minor_signs(matroid_program_t *program, const dictionary_t *dictionary,
                                context_t *context)
{
    enum {
        SMALL_RATIONAL_BYTES = sizeof(mpq_t) + 48 /* includes the allocator's overhead */
    };
    const uint32_t minor_count = program->chirotope->sign_count;
    size_t reserved_bytes = (size_t)minor_count * SMALL_RATIONAL_BYTES;
    if (!context_reserve_bytes(context, reserved_bytes))
        return false;
    expansion_t expansion = {dictionary, program->chirotope,
                             .determinants = rationals_new(minor_count, &context->error)};
    if (expansion.determinants) {
        assign_element_positions(&expansion, program);
        reserved_bytes += compute_determinants(&expansion, context);
        for (uint32_t i = 0; i < minor_count; i++)
            program->chirotope->signs[i] = (int8_t)mpq_sgn(expansion.determinants[i]);
    }
    rationals_free(expansion.determinants, minor_count);
    context_release_bytes(context, reserved_bytes);
    return !context_has_error(context);
}

static bool record_first_phase(matroid_program_t *program, const dictionary_t *original,
                               bool is_dual, context_t *context)
{
    if (is_dual ? dictionary_is_dual_feasible(original) : dictionary_is_feasible(original))
        return true;
    dictionary_t *dictionary =
        (is_dual ? dictionary_create_dual : dictionary_copy)(original, &context->error);
    if (dictionary && pivoting_run_phase_one(dictionary, context) &&
        dictionary_is_feasible(dictionary) && matroid_fill_dictionary(dictionary, program, is_dual))
        program->phase_one_results[is_dual] = dictionary;
    else
        dictionary_free(dictionary);
    return !context_has_error(context);
}

matroid_program_t *minors_create_matroid_program(const dictionary_t *dictionary, context_t *context)
{
    matroid_program_t *program = allocate_zeroed(1, sizeof *program, &context->error);
    if (!program)
        return NULL;
    *program = (matroid_program_t){
        chirotope_new(dictionary->n + 1, dictionary->max_variable + 2, &context->error),
        .f = dictionary->max_variable + 1, .g = dictionary->max_variable};
    program->dictionary = program->chirotope && compute_minor_signs(program, dictionary, context)
                              ? dictionary_copy(dictionary, &context->error)
                              : NULL;
    if (program->dictionary && matroid_fill_dictionary(program->dictionary, program, false) &&
        record_first_phase(program, dictionary, false, context) &&
        record_first_phase(program, dictionary, true, context))
        return program;
    matroid_program_free(program);
    return NULL;
}
