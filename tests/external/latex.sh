#!/bin/sh
# Typesets the output of each listed command in an article, and fails on an error or an overfull box.
#
#     latex.sh BUILD [PDF]    PDF is a path at which to save the document
set -eu
source_directory=$(pwd)
PATH="$(cd "$1" && pwd):$PATH"
temp_directory=$(mktemp -d)
trap 'rm -rf "$temp_directory"' EXIT
cp cases/* tests/data/*.dic tests/data/*.lp tests/bench/dense-8x8.dic tests/bench/dense-12x12.dic "$temp_directory"
cd "$temp_directory"
pdist gen klee-minty --size 8 --from far -o far-8.dic
pdist gen random-process --size 4x3 -o process.mdp
pdist convert example1.dic -o signs.chi
printf 'nonbasis: λ μ\nbasis: x₁ Dąb中\n0 1 2\n4 -1 -1\n3 0 -1\n' >greek-names.dic
# One name for each character from U+00C0 to U+03FF, except the multiplication sign.
LC_ALL=C awk 'BEGIN { printf "basis:"
    for (c = 192; c < 1024; c++) if (c != 215) printf " x%c%c", 192 + int(c / 64), 128 + c % 64
    print "\n0 1"; for (c = 193; c < 1024; c++) print c, -1 }' >unicode-names.dic

printf '%s\n' '\documentclass{article}' '\usepackage{booktabs,tikz}' '\begin{document}' >all.tex
command_count=0
while read -r arguments; do
    command_count=$((command_count + 1))
    eval "pdist $arguments --format latex" >"$command_count.tex" 2>>messages || [ -s "$command_count.tex" ] ||
        { echo "FAILED: pdist $arguments"; cat messages; exit 1; }
    printf '\\typeout{COMMAND %s}\\input{%s}\\clearpage\n' "$command_count" "$command_count" >>all.tex
    echo "$command_count: $arguments" >>commands
done <<'END'
compare example1.dic
compare far-8.dic
compare far-8.dic --rules msw,random-edge,dantzig,bland
compare example2.dic --rules msw,kalai,random-edge,bland,dantzig,steepest-edge,greatest-improvement,seidel,zadeh
compare dense-12x12.dic --top 3
compare odd-names.dic
compare process.mdp --rules msw,howard
dist far-8.dic --rule dantzig
dist example1.dic --sequence "(4,2) (5,1) (6,4)"
stats far-8.dic --rule random-edge --top 0
stats far-8.dic --rule random-edge --only moments
stats example1.dic --all-starts --list
stats example1.dic --rule pcbc --model rsi
stats morris-3.uso --rule random-bland
graph markup-names.dic
graph dense-8x8.dic --threshold 0.2
graph example1.dic
graph example2.dic --rules msw,kalai,random-edge,bland --all-edges
graph beta-msw-3-3.dic --rules msw,kalai,random-criss-cross
graph beta-msw-7-3.dic --view 30,20
graph diet.lp --rule dual:bland
graph odd-names.dic
rules
run diet.lp
run example1.dic --repeat 10
run example1.dic --trace
run example2.dic --rule dual:criss-cross --trace
run odd-names.dic --trace
run signs.chi --rule bland --trace
run morris-3.uso --rule bland --trace
run process.mdp --rule howard --trace
run dense-12x12.dic --rule dantzig --trace
convert example1.dic
convert far-8.dic
convert greek-names.dic
convert unicode-names.dic
graph greek-names.dic
run greek-names.dic --trace
bounds -k 1..12 -l 10..12 --closed-form --against "exp(2*sqrt(k*ln(l+1)))"
bounds -k 30 -l 28..30 --approx
bounds example1.dic
beta -k 1..4 -l 2..3
beta -k 2..3 -l 2 --rule dantzig
sweep klee-minty --from far --size 2..8 --rules msw,random-edge,dantzig --against "n^2/2 + 2^(n-1) - min(m,3)"
sweep random --size 3..4 --seeds 3 --rules msw,kalai,random-edge,greatest-improvement
END
printf '%s\n' '\end{document}' >>all.tex

if ! pdflatex -interaction=nonstopmode -halt-on-error all.tex >log 2>&1 || grep -q Overfull log; then
    echo 'FAILED: LaTeX'
    grep -e COMMAND -e Overfull -e '^!' -e '^l\.' log | grep -B 1 -v COMMAND
    cat commands
    status=1
fi
[ $# -lt 2 ] || (cd "$source_directory" && cp "$temp_directory/all.pdf" "$2")
[ -z "${status:-}" ] && echo "LaTeX: $command_count outputs fit an article"
