/* Writes the .chi format. */
#include "io/signs/chi.h"

#include "io/scan/name_list.h"
#include "io/scan/notation.h"
#include "io/scan/number.h"
#include "io/signs/chi_lines.h"

enum {
    SIGNS_PER_LINE = 100
};

static bool has_default_names(const matroid_program_t *program, const name_table_t *names)
{
    for (pdist_var v = 1; v <= names_get_count(names); v++) {
        const span_t name = span_wrap_string(names_get_name(names, v));
        uint64_t number;
        if (!name_is_number(name.begin, span_get_size(name)) || !count_parse(&number, name) ||
            number != matroid_get_element(program, v) + 1)
            return false;
    }
    return true;
}

/* Writes `letter`, followed by as many apostrophes as needed to differ from every name in
 * `names`. */
static void write_special_element_name(buffer_t *out, char letter, const name_table_t *names)
{
    const size_t start_offset = out->size;
    buffer_add_char(out, letter);
    while (!out->has_failed && names_find_variable(names, out->text + start_offset,
                                                   out->size - start_offset) != PDIST_NO_VAR)
        buffer_add_char(out, '\'');
}

static void write_names(buffer_t *out, const matroid_program_t *program, const name_table_t *names)
{
    buffer_add_text(out, "names:");
    for (uint32_t element = 0; element < program->chirotope->element_count; element++) {
        buffer_add_char(out, ' ');
        if (element == program->f || element == program->g)
            write_special_element_name(out, element == program->f ? 'f' : 'g', names);
        else
            name_write(out, names_get_name(names, matroid_get_variable(program, element)));
    }
    for (const char *letter = "fg"; *letter; letter++) {
        buffer_printf(out, "\n%c: ", *letter);
        write_special_element_name(out, *letter, names);
    }
    buffer_add_char(out, '\n');
}

void chi_write(buffer_t *out, const matroid_program_t *program, const name_table_t *names)
{
    const chirotope_t *chirotope = program->chirotope;
    buffer_printf(out, "rank: %u\nelements: %u\n", chirotope->rank, chirotope->element_count);
    if (has_default_names(program, names))
        buffer_printf(out, "f: %u\ng: %u\n", program->f + 1, program->g + 1);
    else
        write_names(out, program, names);
    name_list_write(out, CHI_KEYS[CHI_NONBASIS], names, program->dictionary->nonbasis + 1,
                    program->dictionary->n);
    name_list_write(out, CHI_KEYS[CHI_BASIS], names, program->dictionary->basis + 1,
                    program->dictionary->m);
    for (int is_dual = 0; is_dual < 2; is_dual++) {
        const dictionary_t *phase_one_result = program->phase_one_results[is_dual];
        if (phase_one_result)
            name_list_write(out, CHI_KEYS[is_dual ? CHI_DUAL_PHASE_ONE : CHI_PHASE_ONE], names,
                            phase_one_result->basis + 1, phase_one_result->m);
    }
    buffer_add_text(out, "order: revlex\nsigns:");
    for (uint32_t i = 0; i < chirotope->sign_count; i++) {
        buffer_add_text(out, i % SIGNS_PER_LINE ? "" : "\n");
        buffer_add_char(out, "-0+"[chirotope->signs[i] + 1]);
    }
    buffer_add_char(out, '\n');
}
