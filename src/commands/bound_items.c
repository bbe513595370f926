#include "commands/bound_items.h"

#include "report/format.h"

const char *bound_items_format_endpoint(report_item_t *parent, const enclosure_t *enclosure,
                                        rounding_mode_t rounding, uint32_t digit_count)
{
    enclosure_write_endpoint(format_begin_string(parent), enclosure, rounding, digit_count);
    return format_end_string(parent);
}

void bound_items_add_endpoints(report_item_t *parent, const enclosure_t *enclosure)
{
    report_add_text(parent, "lower", NULL,
                    bound_items_format_endpoint(parent, enclosure, ROUND_DOWN, ENCLOSURE_DIGITS));
    report_add_text(parent, "upper", NULL,
                    bound_items_format_endpoint(parent, enclosure, ROUND_UP, ENCLOSURE_DIGITS));
}

void bound_items_add_enclosure(report_item_t *parent, const char *key, const enclosure_t *enclosure)
{
    if (enclosure->is_exact)
        report_add_rational(parent, key, NULL, enclosure->low);
    else
        bound_items_add_endpoints(report_add_record(parent, key), enclosure);
}

void bound_items_add_verdict(report_item_t *parent, const char *key, const char *label,
                             bound_verdict_t verdict)
{
    if (verdict == BOUND_UNDECIDED)
        report_add_none(parent, key, label, "undecided")->alignment = ALIGN_LEFT;
    else
        report_add_bool(parent, key, label, verdict == BOUND_SATISFIED);
}

void bound_items_warn_mixed_k_kinds(report_item_t *parent)
{
    report_add_warning(
        parent, WARNING_ASSUMPTION,
        "k has two meanings: rows for msw, but strongly active constraints for kalai, of which k "
        "rows allow k + l; compare msw(k,l) with kalai(k+l,l), or msw-sharp with kalai-rows-sharp");
}
