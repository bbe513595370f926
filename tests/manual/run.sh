#!/bin/sh
# Compiles and runs the examples of the manual of release 1.2.0, and checks the numbers that it
# shows. The wording may differ. The other files in this directory are that manual's examples,
# unchanged. tests/python/test_released_manual.py has its Python examples.
#
#     run.sh BUILD    with the Makefile's TOOLCHAIN in the environment
set -u
build=$(cd "$1" && pwd)
temp_directory=$(mktemp -d)
trap 'rm -rf "$temp_directory"' EXIT
cp cases/*.dic tests/manual/* "$temp_directory"
cd "$temp_directory"
export PATH="$build:$PATH" PKG_CONFIG_PATH="$build" LD_LIBRARY_PATH="$build" LC_ALL=C
example_count=0
failed_count=0

# expect_numbers NUMBERS COMMAND...: COMMAND must succeed, and its standard output must contain
# NUMBERS in that order. A number is an integer, a decimal, a fraction or a pivot such as (4,2).
expect_numbers() {
    expected=$1
    shift
    example_count=$((example_count + 1))
    "$@" >stdout 2>stderr && grep -oE '\([0-9a-z.]+,[0-9a-z.]+\)|-?[0-9]+([./][0-9]+)?' stdout |
        awk -v expected="$expected" 'BEGIN { count = split(expected, numbers, " ") }
            $0 "" == numbers[match_count + 1] "" { match_count++ }
            END { exit match_count < count }' && return
    echo "FAILED: $*: expected $expected"
    cat stdout stderr
    failed_count=$((failed_count + 1))
}

compile() { ${CC:-cc} ${CFLAGS:-} "$@" ${LDFLAGS:-} || exit 1; }

# The C programs and plug-ins
compile means.c $(pkg-config --cflags --libs pdist) -o means
compile means.c $(pkg-config --cflags pdist) "$build/libpdist.a" \
    $(pkg-config --static --libs pdist | sed 's/-lpdist//') -o static-means
for rule in coin two-states; do
    compile -shared -fPIC $(pkg-config --cflags pdist) $rule.c -o $rule.so
done
expect_numbers '10/3 13/4' ./means example1.dic
expect_numbers '10/3 13/4' ./static-means example1.dic
expect_numbers '3279/1024 1387/324' pdist compare klee-minty-4.dic --rules ./coin.so,random-edge
expect_numbers '6640/109 5540/109 2706/109' pdist run machine.mdp --rule ./two-states.so

# The commands, by page: README, algorithms, beta, bounds, check, commands, compare, cycles
expect_numbers '(4,2) (5,1) (6,4) 2/3 3/4 (3,4) 1/3 1/4 10/3 13/4' pdist compare example1.dic
printf '0 1 1\n1 -1 0\n1 0 -1\n' >square.dic
expect_numbers 3 pdist stats - --rule seidel --count rounds --only mean <square.dic
expect_numbers '3 3 38/9 16 3 24.3534 32' pdist beta -k 3,16 -l 3 --tries 1 --witnesses found
expect_numbers 53261/2187 pdist stats found/beta-msw-16-3.osp --only mean
expect_numbers '181/36 780.892 2141/216 3488.88' pdist bounds -k 2..3 -l 3 --closed-form
expect_numbers '10/3 13/4 2141/216 19/4' pdist bounds example1.dic
expect_numbers '7 9' sh -c "pdist bounds --define lemma6.txt -k 1..9 -l 1..9 \
    --against 'exp(1.4*sqrt(k*ln(l+1)))' | grep -A 1 counterexample"
cp example1.dic mine.dic
expect_numbers '1 0' pdist check --update mine.dic --rules kalai
sed 's/^2 -1  0  0/2 -1  0  1/' example1.dic >mine.dic
expect_numbers '13/4 11/4 (3,4) 1/4 0 (5,1) 0 1/4' sh -c 'pdist check mine.dic; test $? = 1'
expect_numbers '(14,7) (8,1) 1/144 143/144' pdist dist klee-minty-far-7.dic --most-probable 1
expect_numbers '(4,2) (5,1) (6,3) (3,4) 10' pdist run example1.dic --seed 7
expect_numbers '(6,4) 3/4 1/2' pdist compare example2.dic --rules kalai,random-edge --only verdict
expect_numbers '0.0856 0.0692 0.102' pdist compare example1.dic --only verdict --sample 10000
pdist gen morris --size 5 -o morris.uso
expect_numbers '167/11 14568/121' pdist stats morris.uso --rule random-edge
expect_numbers '1 (5,1) (6,2) (1,3) (2,4) (3,5) (4,6)' pdist stats beale.dic --rule dantzig --degenerate least

# explain, ideas, output, pictures, processes
expect_numbers '(4,2) (5,1) 2/3 3/4 1/3 1/4 4/9 4/9 1/9 3/4 1/4' pdist explain example1.dic --rules msw,kalai
expect_numbers '4 5 6 1/2 6 7 2 5 6' pdist explain example1.dic --rule kalai --tree --depth 2
expect_numbers '3 2 1 2 2' pdist run example1.dic --rule kalai --trace
expect_numbers '1 4 3 2 5 6 3 5 -3 -4 1 2 -1 -1 1 -1 1 1 2 -1 0 0' pdist convert example1.dic --start basis:2,5,6
expect_numbers '(6,4) 2/3 (3,4) 1/3 10/3' pdist dist example1.dic --rule msw
expect_numbers '10/3 2/3 1/3' pdist dist example1.dic --format json
expect_numbers '3/4' sh -c 'pdist graph example1.dic --rules msw,kalai -o graph.svg && cat graph.svg'
expect_numbers '6640/109 2800/109 5540/109 361/109 2706/109 1' pdist run machine.mdp --rule dantzig
expect_numbers '2 (good.run,good.service) (worn.run,worn.repair) (broken.wait,broken.replace)' \
    pdist run machine.mdp --rule howard --count rounds

# published, signs, sweep, tutorial
expect_numbers '(4,3) 2/3 3/4 (6,3) 1/3 1/4 11/3 15/4' pdist compare example2.dic
expect_numbers '4.28086 15 10.5278 255 19.6029 4095' pdist sweep klee-minty --size 4,8,12 --rules random-edge,dantzig
expect_numbers '7/3 29/12 11/3 43/12' pdist sweep shortest-paths-a.mdp shortest-paths-b.mdp --rules msw,msw-permutation
expect_numbers '2.74 0.161 2.83594 6.48989 0.254 6.95093 12.9701 0.478 13.7422' \
    pdist sweep matousek --size 4,7,10 --seeds 100 --rules msw --against 'sum(j=1..n, binomial(n,j)/factorial(j)/2^j)'
expect_numbers '81/8 93/16 281/32 39/4' pdist sweep beta-kalai-7-3.dic beta-random-edge-7-3.dic --rules kalai,random-edge
printf 'a b ; a b\nb c ; b\nc d ; c\nd e ;\na e ; a\n' >pentagon.osp
expect_numbers '(e,b) (d,a) 1/2 (c,a) (d,b) (e,c) 1/2' pdist dist pentagon.osp --format csv
printf '5,3:\n++0---+++-\nf: 5\ng: 4\n' >triangle.chi
expect_numbers 3/2 pdist stats triangle.chi
expect_numbers '11/3 3.5 5 79/10 7.06443 21 479/35 11.6259 85' \
    pdist sweep klee-minty --from far --size 3..7:2 --rules msw,random-edge,dantzig
expect_numbers '2 3 4 5 6 7 8 9 10' sh -c "pdist sweep klee-minty --from far --size 2..10 --rules msw,random-edge,dantzig \
    --against 'n^2/4' --log -o sweep.svg && cat sweep.svg"
expect_numbers '11 3 15 4 3.66667 3.75' pdist compare example2.dic --format latex
expect_numbers '3 3 0 0 1 0 1 0 0 -1 4 0 -3 1 1 -1 -1 1' pdist search --rules msw,kalai --size 3x3
pdist gen kuhn-quandt --size 5 -o mine.lp
expect_numbers 493937/77760 pdist stats mine.lp --rule random-edge

echo "examples of the released manual: $((example_count - failed_count)) passed, $failed_count failed"
[ "$failed_count" = 0 ]
