#!/bin/sh
# Recomputes each cell of src/bounds/beta/exact_cells.inc by enumeration, and fails if a value differs.
set -eu
sed -n 's/^{\([0-9]*\), \([0-9]*\), "\(.*\)"},$/\1 \2 \3/p' "$(dirname "$0")/../../src/bounds/beta/exact_cells.inc" |
    while read -r k l expected; do
        actual=$("$1" beta -k "$k" -l "$l" --exhaustive --format csv | tail -n 1 | cut -d, -f3,4,8)
        echo "beta($k,$l): expected $expected, computed $actual"
        [ "$actual" = "$expected,$expected,listing" ] || exit 1
    done
