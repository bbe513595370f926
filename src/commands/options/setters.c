#include "commands/options/setters.h"

#include "base/numbers/rationals.h"
#include "commands/options/options.h"
#include "io/scan/number.h"

#include <string.h>

typedef struct {
    mpq_t *items;
    size_t length;
} rational_array_t;

static void clear_rational_array(void *resource)
{
    const rational_array_t *array = resource;
    rationals_free(array->items, array->length);
}

static rational_array_t *attach_rational_array(invocation_t *invocation)
{
    return report_attach_resource(&invocation->report, sizeof(rational_array_t),
                                  clear_rational_array, &invocation->error);
}

mpq_t *option_allocate_rationals(invocation_t *invocation, size_t length)
{
    rational_array_t *array = attach_rational_array(invocation);
    if (!array || !(array->items = rationals_new(length, &invocation->error)))
        return NULL;
    array->length = length;
    return array->items;
}

static bool set_integer(invocation_t *invocation, option_id_t id, uint64_t integer)
{
    invocation->values[id].integer = integer;
    return (integer >= OPTIONS[id].min_value && integer <= OPTIONS[id].max_value) ||
           option_reject_value(invocation, id);
}

/* Sets the limit `id` to the positive `number` times `unit`, rounded up. */
static bool set_limit(invocation_t *invocation, option_id_t id, mpq_srcptr number, uint64_t unit)
{
    mpz_t amount;
    mpz_init(amount);
    mpz_mul_ui(amount, mpq_numref(number), unit);
    mpz_cdiv_q(amount, amount, mpq_denref(number));
    const bool ok = mpq_sgn(number) > 0 && mpz_sizeinbase(amount, 2) < 63;
    invocation->values[id].integer = mpz_get_ui(amount);
    mpz_clear(amount);
    return ok || option_reject_value(invocation, id);
}

static uint64_t get_default_unit(option_id_t id)
{
    return OPTIONS[id].type == VALUE_MILLISECONDS ? 1000 : 1;
}

bool option_set_number(invocation_t *invocation, option_id_t id, mpq_srcptr number)
{
    if (OPTIONS[id].type != VALUE_INTEGER)
        return set_limit(invocation, id, number, get_default_unit(id));
    return mpz_cmp_ui(mpq_denref(number), 1) == 0 && mpz_fits_ulong_p(mpq_numref(number))
               ? set_integer(invocation, id, mpz_get_ui(mpq_numref(number)))
               : option_reject_value(invocation, id);
}

/* Parses a limit with an optional unit: s for a time; K, M, G or T, as powers of 1024, for a
 * size. */
static bool parse_limit(invocation_t *invocation, option_id_t id, span_t text)
{
    static const char *const prefixes[] = {"K", "M", "G", "T"};
    const bool is_size = OPTIONS[id].type == VALUE_BYTES;
    uint64_t unit = get_default_unit(id);
    mpq_t number;
    mpq_init(number);
    bool ok = number_scan(number, &text, 0) == NUMBER_OK;
    for (unsigned i = 0; is_size && unit == 1 && i < 4; i++)
        if (span_consume_prefix(&text, prefixes[i]))
            unit <<= 10 * (i + 1);
    ok &= span_is_empty(text) ||
          (is_size ? span_equals_ignore_case(text, "B") || span_equals_ignore_case(text, "iB")
                   : span_equals_ignore_case(text, "s"));
    ok = ok ? set_limit(invocation, id, number, unit) : option_reject_value(invocation, id);
    mpq_clear(number);
    return ok;
}

static size_t count_list_items(const char *text)
{
    size_t item_count = 1;
    for (; *text; text++)
        item_count += *text == ',';
    return item_count;
}

/* Parses a few comma-separated numbers. An error quotes the whole value. */
static bool parse_rational_tuple(invocation_t *invocation, option_id_t id, span_t text)
{
    option_value_t *value = &invocation->values[id];
    value->length = count_list_items(text.begin);
    if (!(value->rationals = option_allocate_rationals(invocation, value->length)))
        return false;
    bool ok = true;
    for (size_t i = 0; ok && i < value->length; i++)
        ok = (i == 0 || span_consume_prefix(&text, ",")) &&
             number_scan(value->rationals[i], &text, 0) == NUMBER_OK;
    return (ok && span_is_empty(text)) || option_reject_value(invocation, id);
}

/* Parses any number of numbers in the syntax of input files. An error has the column. */
static bool parse_rational_list(invocation_t *invocation, option_id_t id)
{
    rational_array_t *array = attach_rational_array(invocation);
    text_source_t source = {0};
    if (array && option_decode_text(invocation, id, &source)) {
        array->items =
            numbers_read(&array->length, &source, source_get_span(&source), &invocation->error);
        invocation->values[id].rationals = array->items;
        invocation->values[id].length = array->length;
    }
    source_clear(&source);
    return array && array->items;
}

static bool consume_integer(uint32_t *integer, span_t *text)
{
    const span_t digits = span_get_prefix_until(*text, ".:xX,");
    uint64_t count;
    text->begin = digits.end;
    if (!count_parse(&count, span_trim_space(digits)) || count > UINT32_MAX)
        return false;
    *integer = (uint32_t)count;
    return true;
}

/* Consumes A, A..B or A..B:STEP from the start of `text`. Returns false if it is malformed. */
static bool consume_progression(progression_t *values, span_t *text)
{
    if (!consume_integer(&values->first, text))
        return false;
    values->last = values->first;
    values->step = 1;
    return !span_consume_prefix(text, "..") ||
           (consume_integer(&values->last, text) && values->first <= values->last &&
            (!span_consume_prefix(text, ":") ||
             (consume_integer(&values->step, text) && values->step > 0)));
}

static bool consume_size_range(size_range_t *range, span_t *text)
{
    if (!consume_progression(&range->rows, text))
        return false;
    range->has_columns = span_consume_prefix(text, "x");
    return !range->has_columns || consume_progression(&range->columns, text);
}

static bool parse_sizes(invocation_t *invocation, option_id_t id, span_t text)
{
    option_value_t *value = &invocation->values[id];
    value->length = count_list_items(text.begin);
    if (!(value->sizes = invocation_allocate(invocation, value->length * sizeof *value->sizes)))
        return false;
    bool ok = true;
    for (size_t i = 0; ok && i < value->length; i++)
        ok = (i == 0 || span_consume_prefix(&text, ",")) &&
             consume_size_range(&value->sizes[i], &text);
    return (ok && span_is_empty(text)) || option_reject_value(invocation, id);
}

bool option_parse_text(invocation_t *invocation, option_id_t id, const char *text)
{
    const span_t span = span_wrap_string(text);
    uint64_t integer;
    invocation->values[id] = (option_value_t){.text = text};
    switch (OPTIONS[id].type) {
    case VALUE_INTEGER:
        return count_parse(&integer, span) ? set_integer(invocation, id, integer)
                                           : option_reject_value(invocation, id);
    case VALUE_BYTES:
    case VALUE_MILLISECONDS:
        return parse_limit(invocation, id, span);
    case VALUE_RATIONALS:
        return OPTIONS[id].expected ? parse_rational_tuple(invocation, id, span)
                                    : parse_rational_list(invocation, id);
    case VALUE_SIZES:
        return parse_sizes(invocation, id, span);
    case VALUE_FLAG:
    case VALUE_TEXT:
    case VALUE_VARIABLES: /* names are resolved once the program is loaded */
    case VALUE_PIVOTS:
        break;
    }
    return true;
}
