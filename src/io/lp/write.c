/* Writer for the LP format. The format has no fractions, so a row with fractions is multiplied by
 * their common denominator. That would scale the row's slack variable, so the row is written as an
 * equality with that variable as an explicit column. */
#include "io/lp/lp.h"

#include "io/lp/dialects.h"
#include "io/model/order_comment.h"

enum {
    TERMS_PER_LINE = 8
};

static const char OBJECTIVE_VARIABLE[] = "objective_value";
static const char OBJECTIVE_DEFINITION[] = "objective_row";

bool lp_can_preserve_names(const name_table_t *names)
{
    for (pdist_var v = 1; v <= names_get_count(names); v++) {
        span_t name = span_wrap_string(names_get_name(names, v)), keyword;
        token_t first_token = token_scan_first(name);
        if (first_token.kind != TOKEN_NAME || !span_equals(first_token.text, name) ||
            find_unclosed_bracket(name) ||
            token_match_keyword(first_token, name, &keyword) != SECTION_NONE ||
            span_equals_ignore_case(name, "inf") || span_equals_ignore_case(name, "infinity") ||
            span_equals_ignore_case(name, OBJECTIVE_VARIABLE) ||
            span_equals_ignore_case(name, OBJECTIVE_DEFINITION))
            return false;
    }
    return true;
}

/* Writes the name of `variable`. If `names` is NULL, variable k is named xk. */
static void write_name(buffer_t *out, const name_table_t *names, pdist_var variable)
{
    if (names)
        buffer_add_text(out, names_get_name(names, variable));
    else
        buffer_printf(out, "x%u", variable);
}

static void compute_common_denominator(mpq_t scale, const dictionary_t *dictionary, uint32_t row)
{
    mpq_set_ui(scale, 1, 1);
    for (uint32_t j = 0; j <= dictionary->n; j++)
        mpz_lcm(mpq_numref(scale), mpq_numref(scale),
                mpq_denref(dictionary_get_entry(dictionary, row, j)));
}

/* Writes the terms of `row`, multiplied by `scale`. The objective (row 0) includes zero terms, so
 * that a parser encounters all columns in order. */
static void write_terms(buffer_t *out, const dictionary_t *dictionary, const name_table_t *names,
                        uint32_t row, mpq_srcptr scale)
{
    mpq_t value;
    mpq_init(value);
    for (uint32_t j = 1, term_count = 0; j <= dictionary->n; j++) {
        mpq_mul(value, dictionary_get_entry(dictionary, row, j), scale);
        if (row > 0 && mpq_sgn(value) == 0 && (j < dictionary->n || term_count > 0))
            continue;
        buffer_add_text(out, term_count && term_count % TERMS_PER_LINE == 0 ? "\n   " : "");
        buffer_add_text(out, mpq_sgn(value) < 0 ? " - " : " + ");
        mpq_abs(value, value);
        buffer_add_rational(out, value);
        buffer_add_char(out, ' ');
        write_name(out, names, dictionary->nonbasis[j]);
        term_count++;
    }
    mpq_clear(value);
}

static bool has_fractions(const dictionary_t *dictionary, uint32_t row)
{
    for (uint32_t j = 0; j <= dictionary->n; j++)
        if (mpz_cmp_ui(mpq_denref(dictionary_get_entry(dictionary, row, j)), 1) != 0)
            return true;
    return false;
}

/* Writes `row` as a constraint. Row 0 defines OBJECTIVE_VARIABLE. */
static void write_constraint(buffer_t *out, const dictionary_t *dictionary,
                             const name_table_t *names, uint32_t row, mpq_t scale)
{
    compute_common_denominator(scale, dictionary, row);
    bool is_equality = row == 0 || has_fractions(dictionary, row);
    if (row == 0) {
        buffer_printf(out, " %s:", OBJECTIVE_DEFINITION);
    } else if (!is_equality) {
        buffer_add_char(out, ' ');
        write_name(out, names, dictionary->basis[row]);
        buffer_add_char(out, ':');
    }
    write_terms(out, dictionary, names, row, scale);
    if (is_equality) {
        buffer_add_text(out, " - ");
        buffer_add_rational(out, scale);
        buffer_printf(out, " %s", row ? "" : OBJECTIVE_VARIABLE);
        if (row)
            write_name(out, names, dictionary->basis[row]);
    } else if (dictionary->n == 0) {
        buffer_printf(out, " 0 %s", OBJECTIVE_VARIABLE);
    }
    buffer_add_text(out, is_equality ? " = " : " >= ");
    mpq_mul(scale, scale, dictionary_get_entry(dictionary, row, 0));
    mpq_neg(scale, scale);
    buffer_add_rational(out, scale);
    buffer_add_char(out, '\n');
}

/* Writes a zero objective term for the variable of each row with fractions. These must be the first
 * columns, since the reduction solves an equality for its first column. */
static void declare_row_variables(buffer_t *out, const dictionary_t *dictionary,
                                  const name_table_t *names)
{
    for (uint32_t i = 1, term_count = 0; i <= dictionary->m; i++) {
        if (!has_fractions(dictionary, i))
            continue;
        buffer_add_text(out, " + 0 ");
        write_name(out, names, dictionary->basis[i]);
        buffer_add_text(out, ++term_count % TERMS_PER_LINE == 0 ? "\n   " : "");
    }
}

static void write_order(buffer_t *out, const dictionary_t *dictionary, const name_table_t *names)
{
    bool is_needed = !dictionary_has_default_labels(dictionary);
    for (uint32_t i = 1; i <= dictionary->m; i++)
        is_needed |= has_fractions(dictionary, i);
    buffer_t name = {0};
    for (pdist_var v = 1; is_needed && v <= dictionary->max_variable; v++) {
        buffer_reset(&name);
        write_name(&name, names, v);
        order_comment_write_name(out, '\\', buffer_get_text(&name), v, dictionary->max_variable);
    }
    out->has_failed |= name.has_failed;
    buffer_clear(&name);
}

/* An objective with fractions or a constant is written as a free variable, which preserves its
 * value. */
void lp_write(buffer_t *out, const dictionary_t *dictionary, const name_table_t *names)
{
    if (names && !lp_can_preserve_names(names))
        names = NULL;
    mpq_t scale;
    mpq_init(scale);
    mpq_set_ui(scale, 1, 1);
    bool is_objective_inline = dictionary->n > 0 && !has_fractions(dictionary, 0) &&
                               mpq_sgn(dictionary_get_entry(dictionary, 0, 0)) == 0;
    write_order(out, dictionary, names);
    buffer_printf(out, "Maximize\n%s%s", is_objective_inline ? "" : " ",
                  is_objective_inline ? "" : OBJECTIVE_VARIABLE);
    declare_row_variables(out, dictionary, names);
    if (is_objective_inline)
        write_terms(out, dictionary, names, 0, scale);
    buffer_add_text(out, "\nSubject To\n");
    for (uint32_t i = is_objective_inline ? 1 : 0; i <= dictionary->m; i++)
        write_constraint(out, dictionary, names, i, scale);
    if (!is_objective_inline)
        buffer_printf(out, "Bounds\n %s free\n", OBJECTIVE_VARIABLE);
    buffer_add_text(out, "End\n");
    mpq_clear(scale);
}
