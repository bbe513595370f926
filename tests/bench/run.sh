#!/usr/bin/env bash
# Measures the tables of docs/performance.md.
#
#     run.sh PDIST FLOOR [BASELINE]
#
# FLOOR is the executable of floor.c.
# With BASELINE, another pdist executable, each row also has its time, its memory and the ratios.
# ALL=1 adds the instances that take minutes. NETLIB=DIRECTORY adds single runs on its .mps files.
set -euo pipefail
pdist=$(realpath "$1")
floor=$(realpath "$2")
baseline=${3:+$(realpath "$3")}
netlib=${NETLIB:+$(realpath "$NETLIB")}
cd "$(dirname "$0")"
temp_directory=$(mktemp -d)
trap 'rm -rf "$temp_directory"' EXIT
export LC_ALL=C
/usr/bin/env time --version >/dev/null 2>&1 || { echo 'The benchmark requires GNU time (Debian: time).' && exit 1; }

evaluate_expression() { awk "BEGIN { printf \"%.4f\", ($1) }"; }

# Runs the given command. Sets `seconds` to the minimum wall time of three runs, or of fewer once it
# is at least 3 s, and `megabytes` to the peak resident size.
measure_command() {
    seconds=
    for _ in 1 2 3; do
        local start=$EPOCHREALTIME
        /usr/bin/env time -f %M -o "$temp_directory/peak" "$@" >"$temp_directory/out" 2>"$temp_directory/errors" ||
            { cat "$temp_directory/errors" && exit 1; }
        local elapsed="$EPOCHREALTIME - $start"
        seconds=$(evaluate_expression "$elapsed < ${seconds:-1e9} ? $elapsed : ${seconds:-0}")
        ((${seconds%.*} < 3)) || break
    done
    megabytes=$(evaluate_expression "$(tail -n 1 "$temp_directory/peak") / 1024")
}

# Sets `seconds` to the median wall time of nine runs of the given command. Does not use GNU time,
# whose startup takes as long as some of these commands.
measure_median_time() {
    seconds=$(for _ in 1 2 3 4 5 6 7 8 9; do
        start=$EPOCHREALTIME
        "$@" >"$temp_directory/out" 2>"$temp_directory/errors" || { cat "$temp_directory/errors" >&2 && exit 1; }
        end=$EPOCHREALTIME
        evaluate_expression "$end - $start" && echo
    done | sort -n | sed -n 5p)
}

hash_results() { { grep -oE '"(mean|variance|probabilities)": [^ ]*' "$temp_directory/out" || true; } | cksum; }

format_ratio() { printf '%.2f' "$(evaluate_expression "$1 / $2")"; }

# Measures pdist with the given arguments and prints one row. The JSON output of the baseline must
# have the same exact values.
print_row() {
    if [ "$baseline" ]; then
        measure_command "$baseline" "$@"
        local baseline_seconds=$seconds baseline_megabytes=$megabytes expected_hash
        expected_hash=$(hash_results)
    fi
    measure_command "$pdist" "$@"
    printf '%-66s %8.2f s %6.0f MB' "${*/#$temp_directory\//}" "$seconds" "$megabytes"
    if [ "$baseline" ]; then
        printf ' | baseline: %6.2f s %5.0f MB | speed x%s, memory x%s' "$baseline_seconds" \
            "$baseline_megabytes" "$(format_ratio "$baseline_seconds" "$seconds")" \
            "$(format_ratio "$megabytes" "$baseline_megabytes")"
        [ "$(hash_results)" = "$expected_hash" ] || { echo ' | results differ' && exit 1; }
    fi
    echo
}

# Measures the command that follows the label $1, and prints the ratios of the previous row to it.
print_reference() {
    local label=$1 row_seconds=$seconds row_megabytes=$megabytes
    shift
    measure_command "$@"
    printf '  %s: %.3f s %.0f MB, ratios: time %s, memory %s\n' "$label" "$seconds" "$megabytes" \
        "$(format_ratio "$row_seconds" "$seconds")" "$(format_ratio "$row_megabytes" "$megabytes")"
}

generate_far_cube() {
    "$pdist" gen klee-minty --size "$1" --from far >"$temp_directory/far-$1.dic"
    echo "$temp_directory/far-$1.dic"
}

echo 'analyses and searches'
print_row stats dense-16x16.dic --only moments --format json
print_reference 'the mean' "$pdist" stats dense-16x16.dic --only mean
print_row compare packing-14x14.dic
print_reference 'the verdict' "$pdist" compare packing-14x14.dic --only verdict
print_row compare dense-16x16.dic
print_row graph dense-14x14.dic --format json
print_row search --rules msw,msw --tries 500000 --threads 1
print_row search --goal mean --size 4 --tries 20000 --threads 1
print_row search --family uso --size 4 --threads 1

printf '\nthe mean of MSW\n'
print_row stats dense-16x16.dic --only mean --threads 1 --format json
print_reference 'the floor' "$floor" dense-16x16.dic
for file in dense-{200x3,14x14,16x16}.dic klee-minty-far-{13,16}.dic \
    ${ALL:+dense-18x18.dic dense-20x20.dic dense-22x22.dic klee-minty-far-18.dic $(generate_far_cube 20)}; do
    print_row stats "$file" --only mean
done

printf '\ncalls with several outcomes\n'
for file in zero-cost-14x14.dic binary-unit-14x14.dic assignment-small-costs-5.lp; do
    print_row stats "$file" --only mean --format json
done
print_row explain assignment-small-costs-5.lp
print_reference 'the verdict' "$pdist" compare assignment-small-costs-5.lp --only verdict

printf '\nmeans with few rows, or few variables\n'
for job in msw:4x24 msw:4x40 msw:3x60 msw:6x30 msw:8x20 basis-pivot:40x4 seidel:40x3 ${ALL:+msw:3x100}; do
    # A baseline that has only the engine would not finish.
    baseline= print_row stats "dense-${job#*:}.dic" --only mean --rule "${job%:*}"
done

printf '\nrules whose states seldom recur\n'
for rule in random-bland msw-permutation; do print_row stats dense-7x7.dic --only mean --rule $rule --format json; done
for size in 5 6; do print_row stats "$(generate_far_cube $size)" --only mean --rule msw-permutation; done
for size in 6 ${ALL:+7}; do print_row stats "$(generate_far_cube "$size")" --only mean --rule random-bland; done

printf '\nsampled runs\n'
for file in dense-{50x50,100x100}.dic digits30-30x30.dic; do
    print_row run "$file" --repeat 20 --threads 1 --format json
    print_reference 'the floor' "$floor" "$file" 20
done

printf '\nMDPs\n'
"$pdist" gen melekopoglou-condon --size 14 >"$temp_directory/melekopoglou-condon-14.mdp"
print_row stats "$temp_directory/melekopoglou-condon-14.mdp" --only mean --rule random-edge --threads 1 --format json
print_reference 'the Klee-Minty 14-cube' "$pdist" stats "$(generate_far_cube 14)" --only mean --rule random-edge --threads 1
"$pdist" gen random-process --size 100x4 --range 1000 >"$temp_directory/process-100x4.mdp"
print_row run "$temp_directory/process-100x4.mdp" --rule howard
if command -v glpsol >/dev/null; then
    # Writes the sparse flux program; `pdist convert` would write the dense dictionary of a policy.
    awk 'function parse_fraction(text, parts) { return split(text, parts, "/") > 1 ? parts[1] / parts[2] : text }
        $1 == "discount" { discount = parse_fraction($2) }
        /^s[0-9]/ {
            objective = objective sprintf("%+d %s%s\n", $3, $1, $2)
            entries[$1, $1 $2] += 1
            for (k = 4; k < NF; k += 2) entries[$k, $1 $2] -= discount * parse_fraction($(k + 1))
        }
        END {
            for (key in entries) {
                split(key, indices, SUBSEP)
                rows[indices[1]] = rows[indices[1]] sprintf("%+g %s\n", entries[key], indices[2])
            }
            printf "maximize\n%ssubject to\n", objective
            for (state in rows) print rows[state] "= 1"
            print "end"
        }' "$temp_directory/process-100x4.mdp" >"$temp_directory/flux.lp"
    print_reference 'glpsol --exact' glpsol --exact --lp "$temp_directory/flux.lp"
fi

printf '\nother commands\n'
print_row stats dense-14x14.dic
print_row stats packing-14x14.dic --rule random-edge --format json
print_reference 'the mean' "$pdist" stats packing-14x14.dic --rule random-edge --only mean
print_row dist dense-8x8.dic --format json
print_row dist dense-14x14.dic --most-probable 30
print_row stats klee-minty-far-18.dic --only mean --rule random-edge
print_row bounds -k 200 -l 200
print_row bounds -k 2000 -l 2000 --approx
echo 'b(k,l) = if k = 0 or l = 0 then 0 else b(k,l-1) + sum(j = 1..min(k,l), 1 + b(k-j,l)) / l' >"$temp_directory/lemma6.txt"
print_row bounds --define "$temp_directory/lemma6.txt" -k 100 -l 100
"$pdist" gen random --size 6x4 --range 1000 >"$temp_directory/random-6x4.dic"
print_row stats "$temp_directory/random-6x4.dic" --rule pcbc --model esi

printf '\nmemo against tree, stats --only mean\n'
for size in 6 7 8; do
    "$pdist" gen kuhn-quandt --size $size >"$temp_directory/p.dic"
    measure_command "$pdist" stats "$temp_directory/p.dic" --only mean
    memo_seconds=$seconds
    measure_command "$pdist" stats "$temp_directory/p.dic" --only mean --engine tree
    printf 'kuhn-quandt %dx%d: memo %.4f s, tree %.4f s, ratio %.0f\n' $size $size "$memo_seconds" "$seconds" \
        "$(evaluate_expression "$seconds / $memo_seconds")"
done

if [ "$netlib" ] && command -v glpsol >/dev/null; then
    printf '\nrun --rule dantzig against glpsol --exact\n'
    for file in "$netlib"/*.mps; do
        measure_median_time glpsol --exact --mps "$file"
        glpsol_seconds=$seconds
        measure_median_time "$pdist" run "$file" --rule dantzig
        printf '%-12s pdist %.3f s, glpsol %.3f s, pdist / glpsol %.2f\n' "${file##*/}" \
            "$seconds" "$glpsol_seconds" "$(evaluate_expression "$seconds / $glpsol_seconds")"
    done
else
    printf '\nSingle runs need NETLIB=DIRECTORY and glpsol (Debian: glpk-utils).\n'
fi

command -v lrs >/dev/null || { printf '\nlrs is not installed (Debian: lrslib).\n' && exit; }
printf '\nthe mean of MSW on one thread against lrs enumerating all vertices\n'
for name in dense-12x12 dense-14x14; do
    "$pdist" convert "$name.dic" --to ine | sed '/^maximize/d' >"$temp_directory/p.ine"
    measure_command "$pdist" stats "$name.dic" --only mean --threads 1
    pdist_seconds=$seconds
    measure_command lrs "$temp_directory/p.ine"
    printf '%s: pdist %.3f s, lrs %.3f s for %s, ratio %.2f\n' $name "$pdist_seconds" "$seconds" \
        "$(grep -o 'bases=[0-9]*' "$temp_directory/out" | tail -n 1)" "$(evaluate_expression "$pdist_seconds / $seconds")"
done
