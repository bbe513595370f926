#!/bin/sh
# Runs a build for aarch64 Linux under qemu: the cases, the thread tests, and seeded commands, which
# must print and write the same bytes as the native build.
#
#     portable.sh BUILD ARM-BUILD
set -eu
source_directory=$(pwd)
native_build=$(cd "$1" && pwd)
arm_build=$(cd "$2" && pwd)
temp_directory=$(mktemp -d)
trap 'rm -rf "$temp_directory"' EXIT
qemu='qemu-aarch64 -L /usr/aarch64-linux-gnu'

$qemu "$arm_build/pdist" check cases >"$temp_directory/cases" 2>&1 || { cat "$temp_directory/cases" && exit 1; }
echo "the cases on aarch64: $(tail -n 1 "$temp_directory/cases")"
CK_RUN_CASE=threads $qemu "$arm_build/unit-tests"

run_seeded_commands() {
    for family in random kuhn-quandt; do
        run_pdist gen $family --size 7x6 --seed 3 -o $family.dic
    done
    run_pdist gen matousek --size 5 --seed 3 -o matousek.uso
    run_pdist gen random-process --size 6x3 --seed 3 -o random.mdp
    for rule in $("$native_build/pdist" rules --format csv | sed '1d; s/,.*//'); do
        run_pdist run random.mdp --rule "$rule" --seed 5 --format json
    done
    run_pdist run kuhn-quandt.dic --repeat 300 --seed 7
    run_pdist run matousek.uso --rule random-edge --repeat 300 --format json
    run_pdist run "$source_directory/cases/beale.dic" --degenerate random --seed 2 --trace
    run_pdist dist kuhn-quandt.dic --most-probable 3
    run_pdist compare kuhn-quandt.dic --most-probable 1 --seed 2
    run_pdist sweep random --size 3..5 --seeds 3 --format csv
    run_pdist search --seed 4
    run_pdist search --goal mean --size 4x3 --tries 300 --seed 4
    run_pdist search --family uso --goal mean --size 3
    # These searches depend on floating-point results. Fused multiply-add changes the first two.
    run_pdist search --goal mean --method anneal --size 4x3 --tries 1 --seed 4
    run_pdist beta -k 4 -l 3 --tries 1 --witnesses msw
    run_pdist beta --rule random-edge -k 8 -l 3 --tries 1 --witnesses random-edge
}

run_pdist() {
    echo "\$ pdist $*"
    $emulator "$build/pdist" "$@" 2>stderr || { echo "FAILED: $build/pdist $*" && cat stderr && exit 1; } >&2
    cat stderr
}

mkdir "$temp_directory/native" "$temp_directory/arm"
(cd "$temp_directory/native" && build=$native_build emulator= && run_seeded_commands >stdout)
(cd "$temp_directory/arm" && build=$arm_build emulator=$qemu && run_seeded_commands >stdout)
diff -r "$temp_directory/native" "$temp_directory/arm"
echo "$(grep -c '^\$ ' "$temp_directory/arm/stdout") seeded commands give the same output on aarch64 as on $(uname -m)"
