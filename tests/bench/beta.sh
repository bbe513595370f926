#!/usr/bin/env bash
# Computes the tables of docs/beta.md, with the processor time of each cell. Fails if a value differs from
# tests/data/true-beta.tsv, or is weaker than in beta-intervals.tsv. It takes about five minutes
# of processor time.
set -euo pipefail
pdist=${1:-build/pdist}
reference=$(dirname "$0")/../data/true-beta.tsv
temp_directory=$(mktemp -d)
trap 'rm -rf "$temp_directory"' EXIT
TIMEFORMAT='%U %S'

# check_cell RULE COUNTING K,L: computes and prints one cell, and compares it with the reference.
check_cell() {
    local k=${3%,*} l=${3#*,} options=(--rule "$1" --format csv -o "$temp_directory/cell")
    [ "$2" = rows ] || options+=(--strongly-active)
    { time "$pdist" beta -k "$k" -l "$l" "${options[@]}"; } 2>"$temp_directory/time"
    IFS=, read -r _ _ at_least at_most _ _ _ _ holt_klee abstract _ < <(tail -n 1 "$temp_directory/cell")
    echo "$1 $2 $k $l $at_least $at_most $holt_klee $abstract $(awk '{ print $1 + $2 }' "$temp_directory/time")"
    awk -v cell="$1 $2 $k $l" -v actual="$abstract $holt_klee" -v at_least="$at_least" '
        $1 " " $2 " " $3 " " $4 == cell && ($7 " " $8 != actual || ($9 != "" && $9 != at_least)) {
            print "the reference has " $0; exit 1 }' "$reference"
}

echo "rule counting k l at_least at_most holt_klee abstract seconds"
for rule in msw kalai random-edge; do
    for size in {2..7},3 {2..4},4 2,5 2,6; do check_cell $rule rows "$size"; done
done
for size in {4..9},3 {5..7},4; do check_cell kalai strongly-active "$size"; done

# The default search must reach 97% of the reference's witness for l = 3, and otherwise 92%.
echo "k l at_least at_most seconds"
grep '^[0-9]' "$(dirname "$0")/../data/beta-intervals.tsv" | while read -r k l reference_lower reference_upper; do
    { time "$pdist" beta -k "$k" -l "$l" -o "$temp_directory/cell"; } 2>"$temp_directory/time"
    awk -v k="$k" -v l="$l" -v reference_lower="$reference_lower" -v reference_upper="$reference_upper" '
        NR == 1 { seconds = $1 + $2 }
        NR > 1 && $1 == k && $2 == l {
            print k, l, $3, $4, seconds
            is_reached = $3 >= reference_lower * (l == 3 ? 0.97 : 0.92) && $4 <= reference_upper }
        END { exit !is_reached }' "$temp_directory/time" "$temp_directory/cell"
done
