#!/bin/sh
# Regenerates the table of intervals in docs/beta.md from its first two columns, and prints it. Fails if it differs.
set -eu
extract_rows() { sed -n '/^| k | l | at least/,/^$/p' "$(dirname "$0")/../../docs/beta.md" | grep '^| [0-9]'; }
actual=$(extract_rows | tr -d '|' | while read -r k l _; do
    "$1" beta -k "$k" -l "$l" | awk 'NR == 5 { print "|", $1, "|", $2, "|", $3, "|", $4, "|", $(NF - 2), "|", $(NF - 1), "|" }'
done)
echo "$actual"
[ "$actual" = "$(extract_rows)" ]
