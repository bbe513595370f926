#!/bin/sh
# Compares the status and optimum of seeded random programs with GLPK's exact simplex method. pdist
# reads each as .lp, fixed MPS and free MPS. The numbers are small integers, which GLPK reads exactly.
set -eu
pdist=$1/pdist
temp_directory=$(mktemp -d)
trap 'rm -rf "$temp_directory"' EXIT

program_generator='
function draw_integer(n) { state = (state * 48271) % 2147483647; return state % n }
function format_terms(row,   j, text) {
    for (j = 1; j <= n; j++) text = text sprintf(" %+d x%d", row[j], j)
    return text
}
BEGIN {
    state = seed * 7919 + 1; draw_integer(2); n = 1 + draw_integer(5); m = 1 + draw_integer(5)
    split("<= >= = <= >=", relations, " ")
    for (j = 1; j <= n; j++) { a[j] = draw_integer(7) - 3; point[j] = draw_integer(7) - 2 }
    print "Minimize\n z:" format_terms(a) "\nSubject To"
    for (i = 1; i <= m; i++) {
        b = 0
        for (j = 1; j <= n; j++) { a[j] = draw_integer(7) - 3; b += a[j] * point[j] }
        relation = relations[1 + draw_integer(5)]
        b += draw_integer(3) ? 0 : draw_integer(5) - 2 # mostly tight at one point, so degenerate
        print " r" i ":" format_terms(a), relation, b
        if (relation == "=" && draw_integer(2)) print " duplicate" i ":" format_terms(a), relation, b
    }
    print "Bounds"
    for (j = 1; j <= n; j++) {
        kind = draw_integer(6)
        if (kind == 0) print " x" j " free"
        if (kind == 1) print " x" j " = " point[j]
        if (kind == 2) print " -inf <= x" j " <= " point[j] + draw_integer(3)
        if (kind == 3 || kind == 4) print " " point[j] - draw_integer(4) " <= x" j " <= " point[j] + 1 + draw_integer(3)
    }
    print "End"
}'
result_comparator='BEGIN {
    if (expected_status != "optimal") exit actual_status != expected_status
    split(value "/1", parts, "/"); gap = parts[1] / parts[2] - optimum
    exit actual_status != expected_status || gap > 1e-7 || gap < -1e-7
}'

for seed in $(seq 300); do
    awk -v seed="$seed" "$program_generator" >"$temp_directory/p.lp"
    glpsol --lp "$temp_directory/p.lp" --exact --wmps "$temp_directory/fixed.mps" --wfreemps "$temp_directory/free.mps" \
        -w "$temp_directory/solution" >/dev/null
    set -- $(grep '^s ' "$temp_directory/solution") # s bas ROWS COLUMNS PRIMAL DUAL OBJECTIVE
    case $5$6 in ff) expected_status=optimal ;; fn) expected_status=unbounded ;; *) expected_status=infeasible ;; esac
    echo "$expected_status" >>"$temp_directory/statuses"
    for file in p.lp fixed.mps free.mps; do
        "$pdist" run "$temp_directory/$file" --seed "$seed" >"$temp_directory/output" 2>/dev/null
        actual_status=$(sed -n 's/^status: //p' "$temp_directory/output")
        value=$(sed -n 's/^value: \([^ ]*\).*/\1/p' "$temp_directory/output")
        awk -v actual_status="$actual_status" -v expected_status="$expected_status" -v value="$value" -v optimum="$7" "$result_comparator" ||
            { echo "seed $seed: GLPK has $expected_status $7, pdist $actual_status $value" && cat "$temp_directory/$file" && exit 1; }
    done
done
echo "glpsol agrees on:" $(sort "$temp_directory/statuses" | uniq -c)
[ "$(sort -u "$temp_directory/statuses" | wc -l)" = 3 ]
