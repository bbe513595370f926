#include "report/format.h"

#include "io/scan/notation.h"
#include "io/signs/vertex_text.h"

enum {
    MAX_SHORT_FRACTION_DIGITS = 8,
    MAX_DIGITS_PER_LINE = 90,
    APPROXIMATION_DIGITS = 12
};

buffer_t *format_begin_string(report_item_t *parent)
{
    buffer_reset(&parent->owner->format_buffer);
    return &parent->owner->format_buffer;
}

const char *format_end_string(report_item_t *parent)
{
    if (parent->owner->format_buffer.has_failed)
        context_set_memory_error(&parent->owner->context);
    return report_copy_string(parent, buffer_get_text(&parent->owner->format_buffer));
}

const char *format_string(report_item_t *parent, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = report_vformat_string(parent, format, arguments);
    va_end(arguments);
    return text;
}

const char *format_join_strings(report_item_t *parent, const char *list, const char *separator,
                                const char *element)
{
    return format_string(parent, "%s%s%s", list, *list ? separator : "", element);
}

const char *format_exact_rational(report_item_t *parent, mpq_srcptr value)
{
    buffer_add_rational(format_begin_string(parent), value);
    return format_end_string(parent);
}

const char *format_decimal(report_item_t *parent, mpq_srcptr value, uint32_t digit_count)
{
    return format_rounded_decimal(parent, value, digit_count, ROUND_NEAREST);
}

const char *format_rounded_decimal(report_item_t *parent, mpq_srcptr value, uint32_t digit_count,
                                   rounding_mode_t direction)
{
    if (!value)
        return NULL;
    buffer_add_rounded(format_begin_string(parent), value, digit_count, direction);
    return format_end_string(parent);
}

bool format_append_approximation(buffer_t *out, mpq_srcptr value)
{
    if (mpz_sizeinbase(mpq_numref(value), 10) + mpz_sizeinbase(mpq_denref(value), 10) <=
        MAX_DIGITS_PER_LINE)
        return false;
    buffer_add_text(out, "about ");
    buffer_add_decimal(out, value, APPROXIMATION_DIGITS);
    buffer_add_text(out, " (rounded; exact value in JSON)");
    return true;
}

const char *format_fraction(report_item_t *parent, mpq_srcptr value)
{
    return format_append_approximation(format_begin_string(parent), value)
               ? format_end_string(parent)
               : format_exact_rational(parent, value);
}

const char *format_rational(report_item_t *parent, mpq_srcptr value)
{
    buffer_t *text = format_begin_string(parent);
    if (!format_append_approximation(text, value))
        format_append_rational(text, value);
    return format_end_string(parent);
}

const char *format_sequence(report_item_t *parent, const name_table_t *names,
                            const pdist_step *steps, size_t length)
{
    sequence_write(format_begin_string(parent), names, steps, length);
    return format_end_string(parent);
}

const char *format_variables(report_item_t *parent, const name_table_t *names,
                             const pdist_var *variables, size_t count)
{
    variables_write(format_begin_string(parent), names, variables, count);
    return format_end_string(parent);
}

const char *format_basis(report_item_t *parent, const pdist_program *program,
                         const pdist_var *basis, size_t count, uint32_t vertex_number)
{
    if (program_get_oracle_level(program) != ORACLE_EDGES)
        return format_string(parent, "{%s}",
                             format_variables(parent, program->names, basis, count));
    vertex_write(format_begin_string(parent), program, vertex_number);
    return format_end_string(parent);
}

void format_append_value(buffer_t *out, const report_item_t *value)
{
    if (value->kind == ITEM_RATIONAL)
        buffer_add_rational(out, value->number);
    else if (value->kind == ITEM_ROUNDED)
        buffer_add_decimal(out, value->number, DISPLAY_DIGITS);
    else if (value->kind == ITEM_VARIABLES)
        variables_write(out, value->names, value->variables, value->count);
    else if (value->kind == ITEM_PIVOT || value->kind == ITEM_SEQUENCE)
        sequence_write(out, value->names, value->steps, value->count);
    else if (value->text)
        buffer_add_text(out, value->text);
}

void format_append_rational(buffer_t *out, mpq_srcptr value)
{
    buffer_add_rational(out, value);
    if (mpz_cmp_ui(mpq_denref(value), 1) == 0)
        return;
    buffer_t decimal = {0};
    const bool is_exact = buffer_add_decimal(&decimal, value, DISPLAY_DIGITS);
    buffer_printf(out, " (%s %s)", is_exact ? "=" : "about", buffer_get_text(&decimal));
    out->has_failed |= decimal.has_failed;
    buffer_clear(&decimal);
}

/* Returns the decimal digit count of `x`, capped at MAX_SHORT_FRACTION_DIGITS + 1. mpz_sizeinbase
 * is unsuitable because it may overestimate by 1. */
static size_t count_digits(mpz_srcptr x)
{
    size_t digit_count = 1;
    for (unsigned long power = 10;
         digit_count <= MAX_SHORT_FRACTION_DIGITS && mpz_cmpabs_ui(x, power) >= 0; power *= 10)
        digit_count++;
    return digit_count;
}

bool is_long_fraction(mpq_srcptr value)
{
    return mpz_cmp_ui(mpq_denref(value), 1) != 0 &&
           count_digits(mpq_numref(value)) + count_digits(mpq_denref(value)) >
               MAX_SHORT_FRACTION_DIGITS;
}
