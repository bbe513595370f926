#!/bin/sh
# The experiment of Finschi's thesis, section 4.1: pivots on dual Kuhn-Quandt problems with d
# variables and n constraints. Each value is the sampled mean of RUNS runs on one problem.
#
#     [D="10 20"] [N="100 200"] [RULES=basis-pivot] [RUNS=10] tests/bench/thesis.sh
set -eu
pdist=${PDIST:-build/pdist}
rules=${RULES:-dual:dantzig basis-pivot random-criss-cross}
problem_file=$(mktemp)
trap 'rm -f "$problem_file"' EXIT

printf '%4s %5s' d n && printf ' %20s' $rules && echo
for d in ${D:-10 20 30}; do
    for n in ${N:-100 200 300}; do
        "$pdist" gen dual-kuhn-quandt --size "${n}x$d" -o "$problem_file"
        printf '%4d %5d' "$d" "$n"
        for rule in $rules; do
            printf ' %20s' "$("$pdist" run "$problem_file" --rule "$rule" --repeat "${RUNS:-6}" |
                awk '/^mean/ { mean = $NF } /^standard error/ { printf "%.0f +- %.0f", mean, $NF }')"
        done
        echo
    done
done
