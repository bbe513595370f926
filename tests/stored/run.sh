#!/bin/sh
# Opens every file that a release stored in tests/stored/VERSION, and compares its exact values with
# expected.txt. A file without a line there fails the test. Stored files are never edited.
#
#     run.sh PDIST
#     run.sh PDIST VERSION >> tests/stored/expected.txt    records the lines of a new release
set -u
pdist=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
cd "$(dirname "$0")"
export LC_ALL=C

# Runs pdist with the arguments after $1, and prints the JSON values of the keys that match $1.
print_values() {
    keys=$1
    shift
    output=$("$pdist" "$@" --format json 2>&1) || printf ' FAILED: %s' "$output"
    printf '%s\n' "$output" | grep -oE "\"($keys)\": (\"[^\"]*\"|[0-9]+)" | tr -d '" ' | sed 's/^/ /' | tr -d '\n'
}

print_program_values() {
    print_values 'status|mean|variance' stats "$@" --rule random-edge --only moments
    case $1 in
    *.uso | *.osp | *.chi) ;;
    *) print_values 'status|value' run "$@" --rule criss-cross | cut -d ' ' -f 1-3 | sed 's/infeasible .*/infeasible/' | tr -d '\n' ;;
    esac
}

print_merged_values() {
    if grep -q '^beta ' "$1"; then
        print_values 'at_least|at_most' beta --merge "$@"
    elif grep -q '^stats ' "$1"; then
        print_values mean stats --merge "$@"
    else
        print_values 'mean|max' search --merge "$@"
        printf ' program:%s' "$("$pdist" search --merge "$@" 2>/dev/null | grep -v '^#' | cksum | cut -d ' ' -f 1)"
    fi
}

print_file_values() {
    case $1 in
    *.dist | *.dist.gz) "$pdist" check "$1" >/dev/null 2>&1 && printf ' passes' || printf ' FAILED' ;;
    *-1.shard) print_merged_values "${1%1.shard}"*.shard ;;
    *.shard) printf ' merged with %s' "$(basename "$(ls "${1%-*}-1.shard")")" ;;
    */big.lp) print_program_values "$1" --infinity none ;; # as big.dist specifies
    *) print_program_values "$1" ;;
    esac
}

print_all_values() {
    find "$@" -type f | sort | while read -r file; do
        echo "$file$(print_file_values "$file")"
    done
}

if [ $# = 2 ]; then
    print_all_values "$2"
else
    print_all_values [0-9]* | diff -u expected.txt - && ! grep FAILED expected.txt ||
        { echo 'FAILED: stored files' && exit 1; }
    echo "stored files: $(grep -c . expected.txt) passed"
fi
