#!/bin/sh
# Writes the manual page from the output of --help, so that the two are consistent.
#
#     manual.sh PDIST
set -eu
pdist=$1

cat <<END
.TH PDIST 1 "" "$("$pdist" --version)" "User Commands"
.SH NAME
pdist \- exact analysis of randomized simplex pivot rules
.SH SYNOPSIS
.B pdist
.I command
.RI [ argument ...]
.RI [ option ...]
.SH DESCRIPTION
.B pdist
enumerates the random choices of a pivot rule on a linear program, and computes the
exact distribution of its pivot sequences in rational numbers.
.PP
A
.I FILE
is a dictionary (.dic), a program in the formats of cdd and lrs (.ine), CPLEX
(.lp) or MPS (.mps), a Markov decision process (.mdp), a cube orientation (.uso),
an oriented polytope (.osp) or a chirotope (.chi).
It may be compressed with gzip, and
.B \-
is standard input.
A dictionary is a table of numbers with the objective row first and the constant
column first.
Its columns are the variables 1 to n, and its rows n+1 to n+m.
A pivot is written (leaving,entering).
.SH COMMANDS
Defaults are in parentheses.
END
for command in $("$pdist" --help | sed -n 's/^  \([a-z]*\)  *[A-Z].*/\1/p'); do
    "$pdist" "$command" --help | sed 's/\\/\\e/g; s/-/\\-/g' | awk '
        /^Usage: / { print ".SS " substr($0, 8); next }
        /^Options/ { next }
        /^Example:/ { getline; print ".PP\nExample:\n.br\n\\fB" substr($0, 3) "\\fR"; next }
        /^  \\-/ { split(substr($0, 3), parts, /  +/); print ".TP\n\\fB" parts[1] "\\fR\n\\&" parts[2]; next }
        /^  \./ { print; print ".br"; next }
        /^$/ { next }
        { print "\\&" $0 }'
done
echo '.SH RULES'
"$pdist" rules --format csv | sed '1d; s/"//g; s/-/\\-/g; s/^\([^,]*\),[^,]*,\(.*\)/.TP\
.B \1\
\2/'
cat <<'END'
.SH EXIT STATUS
.TP
.B 0
Success, also if rules differ.
.TP
.B 1
A check or a conjectured bound failed, or rules differ under \fB\-\-exit\-code\fR.
.TP
.B 2
Invalid usage or input, an invalid rule, sequences that cannot be enumerated, rules that could
not be compared, or a failed write.
.TP
.B 3
A limit on time or memory was reached.
.TP
.B 4
A self-check failed, which is a bug in pdist.
.SH ENVIRONMENT
.TP
.B NO_COLOR
Disables the colours of the bars on a terminal.
.SH FILES
The example cases are in share/pdist/cases, and the full manual is in
share/doc/pdist, under the prefix of the installation.
Its introduction is ideas.md.
END
