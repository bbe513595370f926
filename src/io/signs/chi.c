#include "io/signs/chi.h"

#include "io/scan/name_list.h"
#include "io/scan/notation.h"
#include "io/scan/number.h"
#include "io/signs/chi_lines.h"
#include "lp/kinds/chirotope_check.h"

#include <string.h>

typedef struct {
    const text_source_t *file;
    chi_lines_t lines;
    name_table_t *elements; /* element e has index e + 1 */
    matroid_program_t *program;
    pdist_error *error;
} chi_reader_t;

#define KEY_FAIL(reader, key, ...)                                                                 \
    SOURCE_FAIL((reader)->file, (reader)->lines.values[key].begin, (reader)->error, __VA_ARGS__)

static bool has_key(const chi_reader_t *reader, chi_key_t key)
{
    return reader->lines.values[key].begin != NULL;
}

static bool read_count(uint64_t *count, const chi_reader_t *reader, chi_key_t key)
{
    return count_parse(count, reader->lines.values[key]) ||
           KEY_FAIL(reader, key, "invalid %s '%.*s': expected a nonnegative integer", CHI_KEYS[key],
                    SPAN_ARGUMENTS(reader->lines.values[key]));
}

static bool read_size(chi_reader_t *reader)
{
    uint64_t rank, element_count;
    if (!read_count(&rank, reader, CHI_RANK) || !read_count(&element_count, reader, CHI_ELEMENTS))
        return false;
    reader->program->chirotope = chirotope_new(rank, element_count, reader->error);
    if (!reader->program->chirotope && reader->error->kind == PDIST_ERROR_INPUT)
        source_set_error_location(reader->file, reader->lines.values[CHI_ELEMENTS].begin,
                                  reader->error);
    return reader->program->chirotope != NULL;
}

/* Stores the signs in reverse lexicographic order. Lexicographic order is the reverse lexicographic
 * order of the bit-reversed subsets, backwards. */
static bool read_signs(chi_reader_t *reader)
{
    chirotope_t *chirotope = reader->program->chirotope;
    const span_t order = reader->lines.values[CHI_ORDER];
    const bool is_lex = span_equals_ignore_case(order, "lex");
    if (!is_lex && !span_equals_ignore_case(order, "revlex") &&
        !span_equals_ignore_case(order, "colex"))
        return KEY_FAIL(reader, CHI_ORDER, "invalid order '%.*s': expected revlex or lex",
                        SPAN_ARGUMENTS(order));
    if (reader->lines.signs.size != chirotope->sign_count)
        return SOURCE_FAIL(reader->file, reader->lines.first_sign, reader->error,
                           "invalid sign count %zu: rank %u on %u elements requires %u",
                           reader->lines.signs.size, chirotope->rank, chirotope->element_count,
                           chirotope->sign_count);
    uint32_t index = 0;
    FOR_EACH_SUBSET (members, chirotope->rank, chirotope->element_count) {
        const char sign =
            reader->lines.signs
                .text[is_lex ? chirotope->sign_count - 1 -
                                   chirotope_get_sign_index(
                                       chirotope, bits_reverse(members, chirotope->element_count))
                             : index];
        chirotope->signs[index++] = (int8_t)((sign == '+') - (sign == '-'));
    }
    return true;
}

static bool read_names(chi_reader_t *reader)
{
    const uint32_t element_count = reader->program->chirotope->element_count;
    if (!has_key(reader, CHI_NAMES))
        return (reader->elements = names_create_numbered(element_count, reader->error)) != NULL;
    reader->elements = names_new(reader->error);
    return reader->elements &&
           name_list_read(reader->elements, reader->file, reader->lines.values[CHI_NAMES],
                          reader->error) &&
           (names_get_count(reader->elements) == element_count ||
            KEY_FAIL(reader, CHI_NAMES,
                     "'names' has %u entries: expected %u, one per element including f and g",
                     names_get_count(reader->elements), element_count));
}

static const char *get_element_name(const chi_reader_t *reader, uint32_t element)
{
    return names_get_name(reader->elements, element + 1);
}

static void write_subset(buffer_t *out, const chi_reader_t *reader, subset_t members)
{
    buffer_add_char(out, '[');
    for (subset_t remaining = members; remaining; remaining &= remaining - 1) {
        buffer_add_text(out, remaining == members ? "" : " ");
        name_write(out, get_element_name(reader, bits_find_lowest(remaining)));
    }
    buffer_add_char(out, ']');
}

static void describe_exchange_violation(buffer_t *out, const chi_reader_t *reader,
                                        const chirotope_validation_error_t *violation)
{
    buffer_add_text(out, "the exchange axiom fails: ");
    write_subset(out, reader, violation->subsets[0]);
    buffer_add_text(out, " and ");
    write_subset(out, reader, violation->subsets[1]);
    buffer_printf(out, " are not zero, but no element of the second can replace %s in the first",
                  get_element_name(reader, violation->element));
}

static void describe_relation_violation(buffer_t *out, const chi_reader_t *reader,
                                        const chirotope_validation_error_t *violation)
{
    buffer_add_text(out, "the Grassmann-Pluecker relation ");
    for (int k = 0; k < 6; k++) {
        buffer_add_text(out, k == 2 ? " - " : k == 4 ? " + " : "");
        write_subset(out, reader, violation->subsets[k]);
    }
    buffer_add_text(out, " = 0 cannot hold with the signs");
    for (int k = 0; k < 6; k++)
        buffer_printf(
            out, " %c",
            "-0+"[chirotope_get_sign(reader->program->chirotope, violation->subsets[k]) + 1]);
}

static bool check_axioms(const chi_reader_t *reader)
{
    chirotope_validation_error_t violation;
    if (!chirotope_validate(&violation, reader->program->chirotope, reader->error))
        return false;
    if (violation.kind == CHIROTOPE_VALID)
        return true;
    buffer_t reason = {0};
    if (violation.kind == CHIROTOPE_ALL_ZERO)
        buffer_add_text(&reason, "all signs are zero");
    else
        (violation.kind == CHIROTOPE_EXCHANGE_VIOLATED
             ? describe_exchange_violation
             : describe_relation_violation)(&reason, reader, &violation);
    if (buffer_check_error(&reason, reader->error))
        source_set_error(reader->file, reader->lines.first_sign, reader->error,
                         "not a chirotope: %s", buffer_get_text(&reason));
    buffer_clear(&reason);
    return false;
}

typedef struct {
    uint32_t count;
    uint32_t items[CHIROTOPE_MAX_ELEMENTS];
    subset_t members;
} element_list_t;

static bool read_element(element_list_t *list, const chi_reader_t *reader, span_t *text,
                         buffer_t *name)
{
    const char *position = text->begin;
    const bool has_name = name_scan(name, text);
    if (!buffer_check_error(name, reader->error))
        return false;
    if (!has_name)
        return SOURCE_FAIL(reader->file, position, reader->error, "expected an element name");
    const uint32_t element = names_find_variable(reader->elements, name->text, name->size) - 1;
    if (element >= reader->program->chirotope->element_count)
        return SOURCE_FAIL(reader->file, position, reader->error, "unknown element '%.*s'%s",
                           STRING_ARGUMENTS(name->text),
                           has_key(reader, CHI_NAMES) ? "" : "; elements are numbered from 1");
    if (list->members & bits_make_mask(element))
        return SOURCE_FAIL(reader->file, position, reader->error, "duplicate element '%.*s'",
                           STRING_ARGUMENTS(name->text));
    list->members |= bits_make_mask(element);
    list->items[list->count++] = element;
    return true;
}

/* Parses the elements on the line `key` into `list`, which is empty if the line is absent. */
static bool read_element_list(element_list_t *list, const chi_reader_t *reader, chi_key_t key)
{
    *list = (element_list_t){0};
    span_t text = has_key(reader, key) ? reader->lines.values[key] : span_wrap_string("");
    buffer_t name = {0};
    bool ok = true;
    for (span_skip_chars(&text, " \t,;"); ok && !span_is_empty(text);
         span_skip_chars(&text, " \t,;"))
        ok = read_element(list, reader, &text, &name);
    buffer_clear(&name);
    return ok;
}

static bool read_special_element(uint32_t *element, const chi_reader_t *reader, chi_key_t key)
{
    element_list_t list;
    if (!read_element_list(&list, reader, key))
        return false;
    *element = list.items[0];
    return list.count == 1 ||
           KEY_FAIL(reader, key, "'%s' has %u elements: expected 1", CHI_KEYS[key], list.count);
}

static bool read_special_elements(chi_reader_t *reader)
{
    matroid_program_t *program = reader->program;
    element_list_t negated_elements;
    if (!read_special_element(&program->f, reader, CHI_F) ||
        !read_special_element(&program->g, reader, CHI_G) ||
        !read_element_list(&negated_elements, reader, CHI_REORIENT))
        return false;
    chirotope_reorient(program->chirotope, negated_elements.members);
    return program->f != program->g ||
           KEY_FAIL(reader, CHI_G, "f and g must be different elements");
}

static subset_t get_variable_mask(const matroid_program_t *program)
{
    return subset_get_first(program->chirotope->element_count) & ~bits_make_mask(program->f) &
           ~bits_make_mask(program->g);
}

static element_list_t create_element_list(subset_t members)
{
    element_list_t list = {.members = members};
    for (; members; members &= members - 1)
        list.items[list.count++] = bits_find_lowest(members);
    return list;
}

static bool read_variables(element_list_t *list, const chi_reader_t *reader, chi_key_t key)
{
    const matroid_program_t *program = reader->program;
    const bool is_basis = key == CHI_BASIS || key == CHI_PHASE_ONE;
    const uint32_t count = is_basis
                               ? program->chirotope->element_count - program->chirotope->rank - 1
                               : program->chirotope->rank - 1;
    return read_element_list(list, reader, key) &&
           ((list->count == count && !(list->members & ~get_variable_mask(program))) ||
            KEY_FAIL(
                reader, key,
                "invalid '%s' line: expected the %u %s variables of a dictionary, without f and g",
                CHI_KEYS[key], count, is_basis ? "basic" : "nonbasic"));
}

/* Returns the sign dictionary with basis `rows` and nonbasis `columns`, or NULL on failure. An
 * error is reported at the line `key`. */
static dictionary_t *create_sign_dictionary(const chi_reader_t *reader, const element_list_t *rows,
                                            const element_list_t *columns, chi_key_t key)
{
    dictionary_t *dictionary = dictionary_new(rows->count, columns->count, reader->error);
    if (!dictionary)
        return NULL;
    for (uint32_t i = 0; i < dictionary->m; i++)
        dictionary->basis[i + 1] = matroid_get_variable(reader->program, rows->items[i]);
    for (uint32_t j = 0; j < dictionary->n; j++)
        dictionary->nonbasis[j + 1] = matroid_get_variable(reader->program, columns->items[j]);
    if (matroid_fill_dictionary(dictionary, reader->program, key == CHI_DUAL_PHASE_ONE) ||
        KEY_FAIL(reader, key,
                 "invalid basis: the subset of g and the nonbasic variables has sign 0"))
        return dictionary;
    dictionary_free(dictionary);
    return NULL;
}

static bool find_first_nonbasis(element_list_t *columns, const chi_reader_t *reader)
{
    const matroid_program_t *program = reader->program;
    subset_t non_loop_elements = 0;
    FOR_EACH_SUBSET (members, program->chirotope->rank, program->chirotope->element_count) {
        if (!chirotope_get_sign(program->chirotope, members))
            continue;
        non_loop_elements |= members;
        if ((members & ~get_variable_mask(program)) == bits_make_mask(program->g)) {
            *columns = create_element_list(members & get_variable_mask(program));
            return true;
        }
    }
    return non_loop_elements & bits_make_mask(program->g)
               ? KEY_FAIL(reader, CHI_F, "f is a coloop: every subset without it has the sign 0")
               : KEY_FAIL(reader, CHI_G, "g is a loop: every subset with it has the sign 0");
}

static bool read_start(chi_reader_t *reader)
{
    matroid_program_t *program = reader->program;
    const bool has_rows = has_key(reader, CHI_BASIS), has_columns = has_key(reader, CHI_NONBASIS);
    element_list_t rows, columns;
    if (!find_first_nonbasis(&columns, reader) ||
        (has_rows && !read_variables(&rows, reader, CHI_BASIS)) ||
        (has_columns && !read_variables(&columns, reader, CHI_NONBASIS)))
        return false;
    if (!has_rows)
        rows = create_element_list(get_variable_mask(program) & ~columns.members);
    else if (!has_columns)
        columns = create_element_list(get_variable_mask(program) & ~rows.members);
    else if (rows.members & columns.members)
        return KEY_FAIL(reader, CHI_BASIS, "element '%.*s' is in both 'basis' and 'nonbasis'",
                        STRING_ARGUMENTS(get_element_name(
                            reader, bits_find_lowest(rows.members & columns.members))));
    program->is_start_implied = !has_rows && !has_columns;
    program->dictionary =
        create_sign_dictionary(reader, &rows, &columns, has_columns ? CHI_NONBASIS : CHI_BASIS);
    return program->dictionary != NULL;
}

static bool read_phase_one_basis(chi_reader_t *reader, bool is_dual)
{
    matroid_program_t *program = reader->program;
    const chi_key_t key = is_dual ? CHI_DUAL_PHASE_ONE : CHI_PHASE_ONE;
    const char *feasibility_name = is_dual ? "dual feasible" : "feasible";
    element_list_t rows;
    if (!has_key(reader, key))
        return true;
    if (is_dual ? dictionary_is_dual_feasible(program->dictionary)
                : dictionary_is_feasible(program->dictionary))
        return KEY_FAIL(reader, key, "unexpected '%s' line: the starting basis is already %s",
                        CHI_KEYS[key], feasibility_name);
    if (!read_variables(&rows, reader, key))
        return false;
    const element_list_t columns = create_element_list(get_variable_mask(program) & ~rows.members);
    const dictionary_t *result = program->phase_one_results[is_dual] =
        create_sign_dictionary(reader, &rows, &columns, key);
    return result &&
           (dictionary_is_feasible(result) ||
            KEY_FAIL(reader, key, "the basis in '%s' is not %s", CHI_KEYS[key], feasibility_name));
}

static name_table_t *create_variable_names(const chi_reader_t *reader)
{
    name_table_t *names = names_new(reader->error);
    for (subset_t remaining = get_variable_mask(reader->program); remaining;
         remaining &= remaining - 1)
        names = names_append_name(names, get_element_name(reader, bits_find_lowest(remaining)),
                                  reader->error);
    return names;
}

pdist_program *chi_read(const text_source_t *file, pdist_error *error)
{
    chi_reader_t reader = {
        .file = file, .program = allocate_zeroed(1, sizeof *reader.program, error), .error = error};
    const bool ok = reader.program && chi_lines_read(&reader.lines, file, error) &&
                    read_size(&reader) && read_signs(&reader) && read_names(&reader) &&
                    check_axioms(&reader) && read_special_elements(&reader) &&
                    read_start(&reader) && read_phase_one_basis(&reader, false) &&
                    read_phase_one_basis(&reader, true);
    name_table_t *names = ok ? create_variable_names(&reader) : NULL;
    buffer_clear(&reader.lines.signs);
    names_free(reader.elements);
    return program_create_from_matroid(reader.program, names, error);
}
