#!/usr/bin/env bash
# Measures the time and memory of each reader and writer at one size and at ten times that size.
set -euo pipefail
pdist=$(realpath "${1:-build/pdist}")
temp_directory=$(mktemp -d)
trap 'rm -rf "$temp_directory"' EXIT
cd "$temp_directory"
export LC_ALL=C

# Generates the inputs for scale $1, which is 1 or 10, in a directory of that name.
generate_inputs() {
    mkdir "$1" && cd "$1"
    "$pdist" gen kuhn-quandt --size $(($1 * 2000))x50 -o p.dic
    "$pdist" convert p.dic --to ine -o p.ine
    "$pdist" convert p.dic --to lp -o p.lp
    awk '!/^#/ { for (j = 1; j <= NF; j++) a[m + 0, j] = $j; m++; n = NF } END {
        print "ROWS\n N r0"; for (i = 1; i < m; i++) print " G r" i
        print "COLUMNS"; for (j = 2; j <= n; j++) for (i = 0; i < m; i++) print " x" j, "r" i, a[i, j]
        print "RHS"; for (i = 1; i < m; i++) print " b r" i, -a[i, 1]
        print "ENDATA" }' p.dic >p.mps
    "$pdist" gen matousek --size $(($1 == 1 ? 15 : 18)) -o p.uso
    "$pdist" gen klee-minty --size $(($1 == 1 ? 12 : 15)) -o cube.dic
    "$pdist" gen klee-minty --size 1 -o s.dic
    { printf 'pdist 1\nrule msw\n' && seq $(($1 * 30000)) | sed 's/.*/1 (&,1) (2,&)/'; } >s.dist
    cd ..
}
(generate_inputs 1) && (generate_inputs 10)

while read -r line; do
    for scale in 1 10; do
        start=$EPOCHREALTIME
        (cd $scale && /usr/bin/env time -f %M -o ../peak-memory "$pdist" ${line//ROWS/$((scale * 2000))} >/dev/null 2>&1) || true
        measurements[scale]="$(awk -v t="$EPOCHREALTIME" -v s="$start" 'BEGIN { print t - s }') $(tail -n 1 peak-memory)"
    done
    echo "${measurements[1]} ${measurements[10]}" | awk -v name="$line" \
        '{ printf "%-62s %5.2f s, x%4.1f   %4d MB, x%4.1f\n", name, $3, $3 / $1, $4 / 1024, $4 / $2 }'
done <<'END'
convert p.dic
convert p.ine --to ine
convert p.lp --to lp
convert p.mps
run p.uso --rule random-edge
check s.dist --top 0
bounds --recurrence msw-worst -k 1..ROWS -l 1..10
bounds --recurrence msw-worst -k 1..ROWS -l 1..10 --format json
bounds --recurrence msw-worst -k 1..ROWS -l 1..10 --format csv
bounds --recurrence msw-worst -k 1..ROWS -l 1..10 --format latex
bounds --recurrence seidel -k 1..ROWS -l 1..3 --approx --format svg
dist cube.dic --rule dantzig
graph cube.dic --rules dantzig
run cube.dic --rule dantzig --trace
END
