#include "report/render/latex_unicode.h"

#include <string.h>

enum {
    FIRST_ACCENTED_LETTER = 0xc0,
    LAST_ACCENTED_LETTER = 0x17e
};

/* The accented letters that LaTeX's default font encoding, OT1, lacks. */
static const char UNSUPPORTED_LETTERS[] = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";

/* Each character is followed by its math-mode markup and a space. */
static const char MATH_SYMBOLS[] =
    "α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ζ\\zeta η\\eta θ\\theta ι\\iota κ\\kappa "
    "λ\\lambda μ\\mu ν\\nu ξ\\xi οo π\\pi ρ\\rho ς\\varsigma σ\\sigma τ\\tau υ\\upsilon "
    "φ\\varphi χ\\chi ψ\\psi ω\\omega ϵ\\epsilon ϑ\\vartheta ϕ\\phi µ\\mu "
    "ΑA ΒB Γ\\Gamma Δ\\Delta ΕE ΖZ ΗH Θ\\Theta ΙI ΚK Λ\\Lambda ΜM ΝN Ξ\\Xi ΟO Π\\Pi ΡP "
    "Σ\\Sigma ΤT Υ\\Upsilon Φ\\Phi ΧX Ψ\\Psi Ω\\Omega "
    "₀{}_{0} ₁{}_{1} ₂{}_{2} ₃{}_{3} ₄{}_{4} ₅{}_{5} ₆{}_{6} ₇{}_{7} ₈{}_{8} ₉{}_{9} "
    "⁰{}^{0} ¹{}^{1} ²{}^{2} ³{}^{3} ⁴{}^{4} ⁵{}^{5} ⁶{}^{6} ⁷{}^{7} ⁸{}^{8} ⁹{}^{9} "
    "₊{}_{+} ₋{}_{-} ⁺{}^{+} ⁻{}^{-} ᵢ{}_{i} ⱼ{}_{j} ′{}' ℓ\\ell ≈\\approx ≤\\le ≥\\ge "
    "∞\\infty →\\rightarrow ±\\pm ·\\cdot °{}^{\\circ} €\\mbox{\\texteuro} £\\mbox{\\pounds} ";

/* Returns the size of the multibyte UTF-8 sequence that starts `text`, or 1 if there is none. */
static size_t get_sequence_size(span_t text)
{
    const unsigned char lead = (unsigned char)*text.begin;
    const size_t size = lead > 0xf4 || lead < 0xc2 ? 1 : lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    for (size_t i = 1; i < size; i++)
        if (i >= span_get_size(text) || !is_continuation_byte(text.begin[i]))
            return 1;
    return size;
}

size_t latex_append_character(buffer_t *out, span_t text)
{
    const size_t size = get_sequence_size(text);
    if (size == 1) { /* a control character or an invalid byte, from a file name */
        buffer_printf(out, "{[}0x%02X{]}", (unsigned char)*text.begin);
        return size;
    }
    char character[5] = {0};
    memcpy(character, text.begin, size);
    unsigned code_point = (unsigned char)*character & 0x7fU >> size;
    for (size_t i = 1; i < size; i++)
        code_point = code_point << 6 | (character[i] & 0x3f);
    const char *symbol = strstr(MATH_SYMBOLS, character);
    if (symbol)
        buffer_printf(out, "\\ensuremath{%.*s}", (int)strcspn(symbol + size, " "), symbol + size);
    else if (code_point >= FIRST_ACCENTED_LETTER && code_point <= LAST_ACCENTED_LETTER &&
             !strstr(UNSUPPORTED_LETTERS, character))
        buffer_add_text(out, character);
    else
        buffer_printf(out, "{\\ifdefined\\Umathchar{%s}\\else[U+%04X]\\fi}", character, code_point);
    return size;
}
