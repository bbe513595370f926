/* The report items that the bounds and beta commands share: enclosures and verdicts on bounds. */
#ifndef COMMANDS_BOUND_ITEMS_H
#define COMMANDS_BOUND_ITEMS_H

#include "bounds/recurrences/formula.h"
#include "report/report.h"

enum {
    ENCLOSURE_DIGITS = 20
};

/* Formats the endpoint of `enclosure` in the direction of `rounding`, with `digit_count` digits. */
const char *bound_items_format_endpoint(report_item_t *parent, const enclosure_t *enclosure,
                                        rounding_mode_t rounding, uint32_t digit_count);
/* Adds the endpoints of `enclosure` as the decimals "lower" and "upper", rounded outwards. */
void bound_items_add_endpoints(report_item_t *parent, const enclosure_t *enclosure);
/* Adds `enclosure` as a rational if it is exact, otherwise as the decimals "lower" and "upper",
 * rounded outwards. */
void bound_items_add_enclosure(report_item_t *parent, const char *key,
                               const enclosure_t *enclosure);
/* Adds `verdict` as a boolean, or as an item without a value if it is BOUND_UNDECIDED. */
void bound_items_add_verdict(report_item_t *parent, const char *key, const char *label,
                             bound_verdict_t verdict);
/* Warns that the compared values define k differently, and names the comparable recurrences. */
void bound_items_warn_mixed_k_kinds(report_item_t *parent);

#endif
