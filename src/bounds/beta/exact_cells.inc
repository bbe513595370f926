/* The values of beta for msw whose enumeration is too slow to repeat for each tightened bound, as
 * {rows, columns, value}. `make test-beta-values` recomputes and compares them. */
{7, 3, "1571/162"},
{4, 4, "208/27"},
{2, 6, "1687/360"},
