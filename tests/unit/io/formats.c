/* One small file per format edge case. The expected results are model-labelled, derived from the
 * files alone. */
#include "../support.h"

#include "io/dic/dic.h"
#include "io/ine/ine.h"
#include "io/lp/lp.h"
#include "io/scan/archive.h"
#include "lp/pivoting.h"

#define MPS_HEADER "NAME t\nROWS\n N z\n"
#define MPS_WITH_RANGE(type, range, cost)                                                          \
    MPS_HEADER " " type " r\nCOLUMNS\n x z " cost " r 1\nRHS\n b r 5\nRANGES\n g r " range         \
               "\nENDATA\n"
#define MPS_WITH_RHS(type, rhs, ranges)                                                            \
    MPS_HEADER " " type " r\nCOLUMNS\n x z -1 r 1\nRHS\n b r " rhs "\nRANGES\n" ranges "ENDATA\n"
#define INE_INTERVAL(before, after) before "begin\n2 2 integer\n9 -1\n4 1\nend\n" after
#define LP_SOLVE_MPS(sense, objsense, cost, constant, bounds)                                      \
    "*<meta creator='lp_solve v5.5'>\n*<meta origsense='" sense "'>\nNAME\n" objsense              \
    "ROWS\n N R0\nCOLUMNS\n x R0 " cost "\nRHS\n RHS R0 " constant "\nBOUNDS\n" bounds "ENDATA\n"
#define LP_ROW(row) "max x + y\nst\n c: " row "\n x <= 20\n y <= 20\nend\n"
#define LP_BOUND(bound) "max x + y\nst\n x + y <= 40\nbounds\n " bound "\nend\n"
#define LP_NAME(name) "max 2 " name " + x\nst\n " name " + x <= 4\nend\n"
#define MPS_BODY "ROWS\n N z\n L r\nCOLUMNS\n x z 3 r 1\nRHS\n b r 2\nENDATA\n"
#define E30 "1000000000000000000000000000000"
/* 24 two-byte characters, so that the 48-byte excerpt of "x" + this ends inside a character. */
#define TWO_BYTE_NAME "жжжжжжжжжжжжжжжжжжжжжжжж"
#define MPS_WITH_BOUNDS(cost, bounds)                                                              \
    MPS_HEADER "COLUMNS\n x z " cost "\nBOUNDS\n" bounds "ENDATA\n"

static const struct {
    const char *name;
    const char *text;
    const char *expected; /* the optimum, the status, or a substring of the error message */
    const char *expected_warning;
} FILES[] = {
    {"free.ine", "begin\n2 2 integer\n5 1\n-2 -1\nend\nmaximize 0 1\n", "-2"},
    {"title.ine",
     "my cube\n* begin 1 1\nH-representation\nbegin\n1 2 real\n0.1 -1e0\nend\nlponly\nmaximize\n 7 "
     "1\nverbose\n",
     "71/10"},
    {"stars.ine", "begin\n***** 2 rational\n1/3 -1\n* a comment\n1\n1\nend\nminimize 0 1\n", "-1"},
    {"before.ine", "linearity 1 2\nbegin\n2 2 integer\n9 -1\n-4 1\nend\nmaximize 0 1\n", "4"},
    {"after.ine", "begin\n2 2 integer\n9 -1\n-4 1\nend\nequality 1 2\nmaximize 0 1\n", "4"},
    {"signs.ine", "nonnegative\nbegin\n1 3 integer\n4 -1 -1\n0 1 0\n0 0 1\nend\nmaximize 0 1 -1\n",
     "4"},
    {"late.ine", "begin\n1 2 integer\n4 -1\nend\nnonnegative\nminimize 0 1\n",
     "after 'end' is ambiguous"},
    {"line.ine", "begin\n1 3 integer\n4 -1 -1\nend\nmaximize 0 1 1\n", "4"},
    {"slope.ine", "begin\n1 3 integer\n4 -1 -1\nend\nmaximize 0 2 1\n", "unbounded"},
    {"point.ine", "begin\n3 3 integer\n-1 1 0\n-2 0 1\n3 -1 -1\nend\nmaximize 0 5 -1\n", "3"},
    {"start.ine", "begin\n2 2 integer\n0 1\n3 -1\nend\nstartingcobasis 2\nmaximize 0 1\n", "3"},
    {"points.ine", "V-representation\nbegin\n1 2 integer\n1 0\nend\n",
     "points.ine:1:1: unsupported V-representation: expected constraints"},
    {"none.ine", "begin\n1 2 integer\n1 1\nend\n",
     "specify --objective \"c0 c1 ...\" with 2 numbers, the constant first"},
    {"short.ine", "begin\n2 2 integer\n1 1\nend\nmaximize 0 1\n",
     "short.ine:4:1: the header declares 2 rows, but the matrix has fewer"},
    {"long.ine", "begin\n1 2 integer\n1 1\nend\nmaximize 0 1 2\n", "too many numbers"},
    {"huge.ine", "begin\n1000000000 3 integer\n",
     "huge.ine:2:1: dictionary with 1000000000 rows and 2 columns exceeds the limit of 65000 "
     "variables or 10000000 entries"},
    {"power.ine", "begin\n1 2 real\n1e999999999 1\nend\n",
     "power.ine:3:1: '1e999999999' is too large"},

    {"line.lp", "MAX 3 x + 2y s.t. x + y <= 4 x + 3y =< 6 bounds x < 3", "11",
     "'4 x + 3y =<' is parsed as the end of one statement and, after its first number, the start "
     "of another"},
    {"sum.lp", "Maximize\n o: x + x\n + 5 \\ a comment\nSubject To\n 3e1x - 10 <= 50\nEnd\n", "9"},
    {"last.lp", "maximize x\nsuch that\nbounds\n x <= 1\n x <= 7\n", "7"},
    {"words.lp",
     "min\n obj: 2 end + bounds + st\nst\n bounds: end >= 1\n bounds + st >= 2\n gen - st = "
     "0\nbounds\n end >= 3\nend\n",
     "8"},
    {"free.lp",
     "min x + y\nst\n x - y = 1\n x >= -4\nbounds\n x free\n -inf <= y <= +Infinity\nend", "-9"},
    {"range.lp", "min x - y\nst\n r: 2 <= x + y <= 5\n -3 <= x - y\nend", "-3"},
    {"fixed.lp", "max x + y\nst\n x + y <= 9\nbounds\n x = 2\n 3 >= y\nend", "5"},
    {"upper.lp", "max x\nst\nbounds\n -inf <= x <= -2\nend", "-2"},
    {"twice.lp", "max x\nst\n x + y = 2\n 2x + 2y = 4\n x - y = 0\nend", "1"},
    {"clash.lp", "max x\nst\n x + y = 2\n 2x + 2y = 3\nend", "infeasible"},
    {"hair.lp", "max x\nst\n x <= 1\n x >= 1.000000000001\nend", "infeasible"},
    {"tenth.lp", "max x\nst\n 0.1 x + 0.2 x <= 0.3\nend", "1"},
    {"names.lp", "max x\nst\n x <= 3\n c1: x <= 2\n x: x <= 1\nend", "1"},
    {"integer.lp", "max x + y\nst\n 2 x <= 3\ngeneral\n x\nbinary\n y\nend", "5/2", "relaxation"},
    {"beale.lp",
     "min -0.75 a + 150 b - 0.02 c + 6 d\nst\n 0.25 a - 60 b - 0.04 c + 9 d <= 0\n"
     " 0.5 a - 90 b - 0.02 c + 3 d <= 0\n c <= 1\nend",
     "-1/20"},
    {"constant.lp", "min x\nst\n 3 <= x + 2\n c: x <= 7\n 4 <= x + 2\nend\n", "2"},
    {"merged.lp", "max x\nst\n 5 >= x\n - y >= -2\nend\n",
     "ambiguous line: the continuation of a range, or a new row"},
    {"algebra.lp", "max x\nst\n 2(x+y) <= 4\n x <= 9\nend\n", "'(x' is ambiguous"},
    {"case.lp", "max x\nst\n x <= 9\nbounds\n X <= 1\nend\n", "differs from it only in case"},
    {"typo.ine", "linearty 1 1\nbegin\n", "did you mean linearity"},
    {"double.mps", MPS_HEADER "COLUMNS\n x z 1\n x z 1\nENDATA\n", "duplicate value for row 'z'"},
    {"square.lp", "min x + [ x^2 ] / 2\nst\nend", "square.lp:1:9: '[' belongs to a quadratic term"},
    {"sos.lp", "max x\nst\n x <= 1\nsos\n s1: S1:: x:1\nend", "SOS constraints"},
    {"if.lp", "max x\nst\n c: b = 1 -> x <= 1\nend", "indicator constraints"},
    {"semi.lp", "max x\nst\n x <= 1\nsemi-continuous\n x\nend", "semi-continuous variables"},
    {"right.lp", "max x\nst\n x <= 2 y\n - z <= 3\nend",
     "right.lp:3:9: unexpected 'y' after the right-hand side: expected one number"},
    {"comma.lp", "max x\nst\n 0,5 x <= 2\nend",
     "invalid comma in '0,5': use a decimal point and no thousands separator"},
    {"again.lp", "max x\nst\n c: x <= 2\n c: x <= 1\nend", "duplicate row name 'c'"},

    {"g.mps", MPS_WITH_RANGE("G", "-2", "-1"), "-7"},
    {"l.mps", MPS_WITH_RANGE("L", "2", "1"), "3"},
    {"up.mps", MPS_WITH_RANGE("E", "2", "-1"), "-7"},
    {"down.mps", MPS_WITH_RANGE("E", "-2", "1"), "3"},
    {"d.mps", MPS_WITH_BOUNDS("-1", " UP b x 1.5D3 $ a comment\n"), "-1500"},
    {"mi.mps", MPS_WITH_BOUNDS("1", " MI b x\n"), "unbounded"},
    {"fx.mps", MPS_WITH_BOUNDS("1", " FX x -4\n"), "-4"},
    {"bv.mps", MPS_WITH_BOUNDS("-1", " BV b x\n"), "-1", "relaxation"},
    {"neg.mps", MPS_WITH_BOUNDS("-1", " UP b x -2\n"), "add the bound LO 0 or MI"},
    {"lo.mps", MPS_WITH_BOUNDS("1", " UP b x -2\n LO b x -6\n"), "-6"},
    {"sets.mps", MPS_WITH_BOUNDS("-1", " UP a x 2\n UP b x 1\n"), "set 'b' is ambiguous"},
    {"const.mps", MPS_HEADER "COLUMNS\n x z 1\nRHS\n b z 7\nENDATA\n",
     "minus the constant (CPLEX), or the constant (GLPK)"},
    {"marker.mps",
     MPS_HEADER
     " L r\nCOLUMNS\n m 'MARKER' 'INTORG'\n x z -1 r 1\n m 'MARKER' 'INTEND'\nRHS\n r 4\nENDATA\n",
     "add the bound UP 1 or PL"},
    {"one.mps",
     "OBJSENSE MAX\nROWS\n N z\n N spare\n L r\n\nCOLUMNS\nRHS z 1 r 1\n spare 9\nRHS\n RHS r "
     "2\nENDATA\n",
     "2", "'spare' is ignored: only the first N row is the objective"},
    {"two.mps",
     "OBJSENSE\n MAX\nOBJNAME\n y\nROWS\n N z\n N y\n L r\nCOLUMNS\n x y 3 r 1\nRHS\n b r "
     "2\nENDATA\n",
     "6"},
    {"spaces.mps",
     "NAME\nROWS\n N  my cost\n G  a row\nCOLUMNS\n    my x      my cost   2\n"
     "              a row     1\nRHS\n              a row     3\nENDATA\n",
     "6"},
    {"cut.mps", MPS_HEADER "COLUMNS\n x z 1\n", "unexpected end of file: expected ENDATA"},
    {"row.mps", MPS_HEADER "COLUMNS\n x y 1\nENDATA\n", "row.mps:5:4: unknown row 'y'"},
    {"q.mps", MPS_HEADER "COLUMNS\n x z 1\nQUADOBJ\n x x 2\nENDATA\n", "quadratic section QUADOBJ"},
    {"s.mps", MPS_HEADER "COLUMNS\n x z 1\nSOS\nENDATA\n", "SOS section"},
    {"i.mps", MPS_HEADER "COLUMNS\n x z 1\nINDICATORS\nENDATA\n", "indicator section"},

    {"empty.lp", "max x\nst\n spare: >= -0\n x <= 2\n none: = 0\nend", "2"},
    {"false.lp", "max x\nst\n x + 9 <= 11\n spare: >= 1\nend", "infeasible"},
    {"rest.lp", "max x\nst\n x >= 1\n <= 2\nend", "rest.lp:4:2: expected a term"},
    {"title.lp", "x <= 1\nmax x\nst\n x <= 2\nend", "a title, or part of the model"},
    {"flow.lp", "Maximum flow 2\nMinimize\n x\nst\n x >= 2\nend", "2", "as a title"},
    {"label.lp", "Minimize\n max: x\nst\n x >= 2\nend", "2"},
    {"term.lp", "max x +\n min\nst\n x + min <= 2\nend", "2"},
    {"solve.lp", "/* shop */\nmax: 3x;\nc1: x <= 4;\n", "'lp_solve -parse_only FILE -wfmps"},
    {"int.lp", "max: 3x;\n\nint x;\n", "unsupported lp_solve .lp format"},
    {"colon.lp", "max: x\nst\n x <= 4 \\ four;\nend", "4"},
    {"multi.lp", "Maximize multi-objectives\n a: Priority=2\n x\nst\nend", "multi-objectives are"},
    {"pwl.lp", "max x\nst\n x <= 1\nPWLObj\n x: (1, 1) (2, 3)\nend", "objectives ('PWLObj')"},
    {"cases.lp", "max x\nst\n x <= 1\ngeneral\n x\nScenario dry\nbounds\n x <= 0\nend",
     "scenarios ('Scenario')"},
    {"named.lp", "max scenario\nst\n scenario <= 1\nbounds\n scenario free\nend", "1"},
    {"hyphen.lp", "max 3 ship[New-York]\nst\nend",
     "hyphen.lp:1:11: invalid name 'ship[New-York]': '-' terminates a name in the LP format"},
    {"round.lp", "max x\nst\n cap(a,-1): x <= 1\nend",
     "invalid name 'cap(a,-1)': '-' terminates a name in the LP format"},
    {"space.lp", "max x[a - b]\nst\nend",
     "invalid name 'x[a - b]': ' ' terminates a name in the LP format"},
    {"index.lp", "max x[1]-x(2)+a( + b)\nst\n x[1] + a( + b) <= 1\nend", "'a(' is ambiguous"},

    {"keyword.lp", "Maximize\n obj: 2 x + 3\n gen\nSubject To\n c1: x + gen <= 4\nEnd\n", "12"},
    {"short.lp", "max 2 x + 3\n end\nst\n x + end <= 4\nend", "12"},
    {"first.lp", "max\n st + 2\n bounds\nsuch that\n st + bounds <= 4\nend", "8"},
    {"dots.lp", "max 3\n st\ns.t.\n st <= 4\nend", "12"},
    {"row.lp", "max x\nst\n bounds + x <= 4\n x + 2\n bound - y >= 0\nbounds\n - 1 <= y\nend", "4"},
    {"qsopt.lp", "Problem\n small\nMaximize\n obj: x\nSubject To\n c1: x <= 4\nEnd\n", "4"},
    {"subject.lp", "PROB a-1\nmax x + 1\nSubject\n - x >= -4\nEnd\n", "5", "as a title"},
    {"defaults.lp", "Problem\n p\nmax x\nst\n x <= 4\ninteger\n x\nend", "1 in QSopt, or infinity"},
    {"binary.lp", "max x\nst\n x + y <= 4\nBounds\n x <= 3\nBinary\n x\nEnd\n", "1",
     "'x' is binary, so its bounds are clamped to [0, 1]"},
    {"chain.lp", "Maximize\n x\nSubject To\n c1: x <= 2 y <= 4\nEnd\n",
     "chain.lp:4:13: '2 y' between two relations is ambiguous: part of a chained comparison, or a "
     "new statement after its first number"},
    {"touch.lp", "max x st x <= 2y + z <= 4",
     "'2y + z' between two relations is ambiguous: part of a chained comparison, or a new "
     "statement after its first number"},
    {"longer.lp", "max x\nst\n x <= 2 + y <= 4\nend",
     "'2 + y' between two relations is ambiguous: part of a chained comparison, or a new statement "
     "after its first number"},
    {"pair.lp", "max x + y\nst\nbounds\n x <= 2 y <= 4\nend",
     "'2 y' between two relations is ambiguous: part of a chained comparison, or a new statement "
     "after its first number"},
    {"labels.lp", "max x + y\nst\n a: x <= 2 b: y <= 4 2 x <= 9\nend", "6"},
    {"exponent.lp", "Maximize\n 3e1 + 2e2\nSubject To\n c1: e1 + e2 <= 4\nEnd\n",
     "'3e1' is ambiguous: one number, or 3 times the variable e1"},
    {"stem.lp", "max 2E1x\nst\n x + E1x <= 1\nend", "2 times the variable E1x"},
    {"plus.lp", "max 3e+2 x\nst\n x + e <= 1\nend", "3 times the variable e;"},
    {"limit.lp", "max x + e1\nst\n x + e1 <= 2e1\nend", "2 times the variable e1"},
    {"sure.lp", "max 3e1 x + 2 e1\nst\n x + e1 + e <= 1e+1\nend", "300"},

    /* The objective 3 x + 10, as written by lp_solve 5.5.2.5. */
    {"min.mps", LP_SOLVE_MPS("MIN", "", "3", "10", " UP BND x 4\n"), "10"},
    {"max.mps", LP_SOLVE_MPS("MAX", "OBJSENSE\n MAX\n", "3", "-10", " UP BND x 4\n"), "22"},
    {"fixed-max.mps", LP_SOLVE_MPS("MAX", "", "-3", "-10", " UP BND x 4\n"), "-22",
     "lp_solve wrote this maximization as a minimization of the negated objective"},
    {"zero.mps", LP_SOLVE_MPS("MIN", "", "3", "0", " UP BND x -1\n"), "infeasible"},
    {"rounds.lp", "min: 3x;\n", "rounds each number to 12 characters"},
    {"blank.mps", MPS_WITH_BOUNDS("1", " LO           x                  - 2\n"),
     "blank.mps:7:34: invalid number '- 2': delete the whitespace in it"},
    {"thousand.mps", MPS_WITH_BOUNDS("-1", " UP b x 5\n UP x 1 000\n"),
     "invalid number '1 000': delete the whitespace in it"},
    {"sign.mps", MPS_HEADER "COLUMNS\n x z - 1\nENDATA\n",
     "invalid number '- 1': delete the whitespace in it"},
    {"minus.mps", MPS_HEADER "COLUMNS\n - z -1\nBOUNDS\n UP b - 2\nENDATA\n", "-2"},
    {"late.mps", MPS_WITH_BOUNDS("1", " UP b spare 7\n FR b other\n"), "0",
     "'spare' occurs in neither the objective nor a constraint"},
    {"crossed.mps", MPS_WITH_BOUNDS("1", " LO b spare 8\n UP b spare 7\n"), "infeasible",
     "'spare'"},
    {"value.mps", MPS_WITH_BOUNDS("-1", " MI b x 5\n"),
     "'5' is ambiguous: a bound, or a placeholder, since type MI has no value"},
    {"filler.mps", MPS_WITH_BOUNDS("1", " MI b x 0.0\n"), "unbounded"},
    {"set.mps", MPS_WITH_BOUNDS("1", " FR my bnd    x\n"), "unbounded"},
    {"after.mps", MPS_WITH_BOUNDS("-1", "") "BOUNDS\n UP b x 1\n",
     "'BOUNDS' after ENDATA is ambiguous"},
    {"title.mps", "Bounds test\n" MPS_WITH_BOUNDS("1", ""), "0",
     "'Bounds test' is skipped as a title"},
    {"sense.mps", "NAME t\nOBJSENS\n MAX\nROWS\n", "sense.mps:3:2: expected OBJSENSE before"},
    {"senses.mps", "OBJSENSE MAX\n MIN\nROWS\n", "conflicting objective senses MIN and MAX"},
    {"cost.mps", MPS_HEADER "COLUMNS\n x z 1\nRANGES\n g z 1\nENDATA\n", "0",
     "'z' is an N row, so its range is ignored"},
    {"lazy.mps", MPS_HEADER "LAZYCONS\n L r\n", "lazy-constraint section LAZYCONS"},
    {"pwl.mps", MPS_HEADER "COLUMNS\n x z 1\nPWLOBJ\n x 1 1\n", "piecewise-linear section PWLOBJ"},
    {"multi.mps", "ROWS\n N a 2 1 0 0\n N b 1 1 0 0\n", "multi.mps:2:6: multi-objectives"},

    {"word.ine", INE_INTERVAL("H-representation linearity 1 2\n", "maximize 0 1"), "-4"},
    {"both.ine", INE_INTERVAL("nonnegative equality 1 1 ", "lponly minimize 0 1 verbose"), "9"},
    {"sign.ine", INE_INTERVAL("H-representation nonnegative\n", "minimize 0 1"), "0"},
    {"name.ine", INE_INTERVAL("my name linearity 1 2\n", "maximize 0 1"),
     "an option, or part of a title"},
    {"again.ine", INE_INTERVAL("not linearity 1 2\nlinearity 1 1\n", "minimize 0 1"),
     "an option, or part of a title"},
    {"linear.ine", INE_INTERVAL("linear 2-variable test\nlinear 2\n", "maximize 0 1"), "9"},
    {"begins.ine", INE_INTERVAL("begin here\n", "maximize 0 1"), "9"},
    {"aims.ine", INE_INTERVAL("minimize 3 costs\n", "maximize 0 1"), "9", "is skipped as a title"},
    {"orthant.ine", INE_INTERVAL("nonnegative orthant\n", "minimize 0 1"),
     "an option, or part of a title"},
    {"from.ine", INE_INTERVAL("from a V-representation\n", "maximize 0 1"), "9",
     "is skipped as a title"},
    {"named.ine", INE_INTERVAL("cube V-representation\n", ""),
     "named.ine:1:6: unsupported V-representation: expected constraints"},
    {"hull.ine", INE_INTERVAL("", "verbose hull"),
     "unsupported V-representation: expected constraints"},
    {"project.ine", INE_INTERVAL("", "project 1 1\nmaximize 0 1"), "9", "'project' after 'end' is"},
    {"count.ine", INE_INTERVAL("linearity 3 1 2 (both)\n", "maximize 0 1"),
     "expected a row number"},

    {"bound.lp", "max x\nst\nbounds\n x <= 1e30\nend", "unbounded", "is parsed as infinity"},
    {"below.lp", "min x\nst\nbounds\n -1.0E+030 <= x\nend", "unbounded", "is parsed as infinity"},
    {"side.lp", "max x\nst\n x + 5 <= 1e+100\nend", "unbounded", "is parsed as infinity"},
    {"half.lp", "min x - y\nst\n 2 <= x <= 1.8e308\n y <= 1\nend", "1", "is parsed as infinity"},
    {"word.lp", "max x\nst\n c: - x >= -Inf\nend", "unbounded",
     "Inf in row 'c' is parsed as infinity, so that side has no bound"},
    {"full.lp", "max x\nst\n x <= " E30 "\nend", E30},
    {"digits.lp", "max x\nst\nbounds\n x <= " E30 "\nend", "a number, or infinity"},
    {"between.lp", "max x\nst\n x <= 1e31\nend", "a number, or infinity"},
    {"twenty.lp", "max x\nst\n x <= 1e20\nend", "a number, or infinity"},
    {"less.lp", "max x\nst\n x <= 1e19\nend", "10000000000000000000"},
    {"tight.lp", "min x\nst\n x >= 1e30\nend", E30},
    {"equal.lp", "max x\nst\n x = 1e30\nend", E30},
    {"never.lp", "max x\nst\n x >= inf\nend",
     "never.lp:3:7: infeasible infinite bound 'inf': expected a finite number"},
    {"bound.mps", MPS_WITH_BOUNDS("-1", " UP b x 1.0D30\n"), "unbounded", "is parsed as infinity"},
    {"below.mps", MPS_WITH_BOUNDS("1", " LO b x -1e30\n"), "unbounded", "is parsed as infinity"},
    {"fixed.mps", MPS_WITH_BOUNDS("-1", " FX b x 1e30\n"), "-" E30},
    {"never.mps", MPS_WITH_BOUNDS("-1", " UP b x -inf\n"), "infeasible infinite bound"},
    {"side.mps", MPS_WITH_RHS("L", "1e30", ""), "unbounded", "is parsed as infinity"},
    {"word.mps", MPS_WITH_RHS("L", "Inf", ""), "unbounded",
     "Inf in row 'r' is parsed as infinity, so that side has no bound"},
    {"equal.mps", MPS_WITH_RHS("E", "1e30", ""), "-" E30},
    {"moved.mps", MPS_WITH_RHS("L", "1e30", " g r 1\n"), "-" E30},
    {"tight.mps", MPS_WITH_RHS("G", "Inf", ""), "infeasible infinite bound"},
    {"open.mps", MPS_WITH_RANGE("G", "-1e30", "-1"), "unbounded", "is parsed as infinity"},
    {"above.mps", MPS_WITH_RANGE("E", "1e30", "1"), "5", "is parsed as infinity"},
    {"under.mps", MPS_WITH_RANGE("E", "-Infinity", "1"), "0", "is parsed as infinity"},
    {"cost.mps", MPS_HEADER "COLUMNS\n x z inf\nENDATA\n", "'inf' is not a number"},

    {"t.lp", LP_ROW("(x+y)/2 <= 4"), "'(x' is ambiguous"},
    {"t.lp", LP_ROW("3(x - y) <= 4"), "'(x' is ambiguous"},
    {"t.lp", LP_ROW("2(x) <= 4"), "'(x)' is ambiguous"},
    {"t.lp", LP_ROW("2*(x+y) <= 4"), "parentheses are not supported"},
    {"t.lp", LP_ROW("x/2 + y/3 <= 4"), "'x/2' is ambiguous: a division"},
    {"t.lp", LP_ROW("3 z/2.5 <= 4"), "'z/2.5' is ambiguous: a division"},
    {"t.lp", LP_ROW("x / 2 <= 4"), "'/' is ambiguous: a division"},
    {"t.lp", LP_ROW("x/2y <= 4"), "'x/2y' is ambiguous: a division"},
    {"t.lp", LP_ROW("x/y <= 4"), "a quotient of variables"},
    {"t.lp", LP_ROW("x^2 <= 4"), "a quadratic term"},
    {"t.lp", LP_ROW("3\u00d7x <= 4"), "an expression with an operator"},
    {"t.lp", LP_ROW("|x| <= 4"), "an expression with an operator"},
    {"t.lp", LP_ROW("x!=4"), "an expression with an operator"},
    {"t.lp", LP_ROW("abs(x) <= 4"), "a nonlinear function"},
    {"t.lp", LP_ROW("x, y >= 0"), "'x,' is ambiguous: part of a list"},
    {"t.lp", LP_ROW("0 <= x <= y"), "not the variable 'y'"},
    {"t.lp", LP_ROW("3 <= 4\n d: x <= 1"), "row 'c' has no variable"},
    {"t.lp", LP_ROW("2e1 + x <= 400"), "2 times the variable e1"},
    {"t.lp", LP_ROW("x + E3 <= 2e3"), "2 times the variable E3"},
    {"t.lp", LP_ROW("\u00bdx + y <= 4"), "an expression with an operator"},
    {"t.lp", LP_ROW("\u2153x + y <= 4"), "an expression with an operator"},
    {"t.lp", LP_ROW("\u221ax <= 2"), "an expression with an operator"},
    {"t.lp", LP_ROW("50%x + y <= 4"), "'%x' is ambiguous: a percentage"},
    {"t.lp", LP_ROW("x + y/n <= 2"), "'y/n' is ambiguous: a division"},
    {"t.lp", LP_NAME("\u2206\u00b5%"), "8"},
    {"t.lp", "max e1\nst\n e1 <= 1e1\nend", "10"},
    {"t.lp", "max e1\nst\nbounds\n e1 <= 2e1\nend", "20"},
    {"t.lp", "max x\nst\n x <= 2e1\n e1 <= 3\nend", "one number, or 2 times the variable e1"},
    {"t.lp", "max x\n\\* constant term = -5 *\\\nst\n x <= 2\nend", "-3"},
    {"t.lp", "max x + 5\n\\* constant term = 5 *\\\nst\n x <= 2\nend",
     "constant term '5' is ambiguous"},
    {"t.lp", "\\ENCODING=ISO-8859-1\nmax x\nst\nbounds\n x <= 1e+20\nend", "unbounded",
     "is parsed as infinity"},
    {"t.lp", "\\ENCODING=ISO-8859-1\nmax x\nst\n x <= 1e+20\nend", "a number, or infinity"},
    {"t.mps", "* Source:     Pyomo MPS Writer\n" MPS_WITH_BOUNDS("-1", " UP b x 10E20\n"),
     "unbounded", "is parsed as infinity"},
    {"t.mps", "* ENCODING=ISO-8859-1\n" MPS_HEADER "COLUMNS\n x z 1\nRHS\n b z -5\nENDATA\n", "5"},
    {"t.mps", "* Problem:\n* Non-zeros:  0\n" MPS_HEADER "COLUMNS\n x z 1\nRHS\n b z -5\nENDATA\n",
     "-5"},
    {"t.mps", "* Maximize profit\n" MPS_BODY, "'* Maximize profit' is ambiguous: a maximization"},
    {"t.mps", "* Maximize profit\nOBJSENSE MAX\n" MPS_BODY, "6"},
    {"t.mps", "* r is the maximum load\n* A maximization, negated\n" MPS_BODY, "0"},
    {"t.lp", LP_ROW("2_x <= 4"), "'2_x' is ambiguous"},
    {"t.lp", LP_ROW("x <= 4 /* open"), "a comment starts with"},
    {"t.lp", "max x\nst\n/* open\n x <= 4\nend", "unterminated comment: expected */"},
    {"t.lp", LP_ROW("x/* a\n b */ + y <= 4"), "4"},
    {"t.lp", LP_ROW("0 >= -3\n d: x <= 1"), "21"},
    {"t.lp", LP_ROW("2 <= x\n + y <= 5"), "5"},
    {"t.lp", LP_ROW("1e-01 x + e <= 1"), "30"},
    {"t.lp", LP_BOUND("x,y <= 3"), "'x,y' is ambiguous: part of a list"},
    {"t.lp", LP_BOUND("0 <= x <= y"), "not the variable 'y'"},
    {"t.lp", LP_BOUND("x <= -2"), "0 or -infinity"},
    {"t.lp", LP_BOUND("x <= -2\n x >= -3"), "40"},
    {"t.lp", "max x\nst\nbinary\n x\nbounds\n x <= 3\nend", "1",
     "'x' is binary, so its bounds are clamped to [0, 1]"},
    {"t.lp", LP_NAME("x_(1,2)"), "8"},
    {"t.lp", LP_NAME("x_('a',_'b')"), "8"},
    {"t.lp", LP_NAME("x[a,1/2]"), "8"},
    {"t.lp", LP_NAME("x_{1,2}"), "8"},
    {"t.lp", LP_NAME("x(1)(2)"), "8"},
    {"t.lp", LP_NAME("flow_1,2"), "8"},
    {"t.lp", LP_NAME("km/h"), "8"},
    {"t.lp", LP_NAME("~r_1#2"), "8"},
    {"t.mps", "*SENSE:Maximize\n" MPS_BODY, "6"},
    {"t.mps", "* sense: max\n" MPS_BODY, "6"},
    {"t.mps", "*SENSE:Minimize\n" MPS_BODY, "0"},
    {"t.mps", "*SENSE:Maximize\nOBJSENSE MIN\n" MPS_BODY,
     "conflicting objective senses MIN and MAX"},
    {"t.mps", "Maximise the profit\n" MPS_BODY,
     "'Maximise the profit' is ambiguous: a maximization objective, or the title of a "
     "minimization"},
    {"t.mps", "Maximise the profit\nOBJSENSE MAX\n" MPS_BODY, "6", "as a title"},
    {"t.mps", MPS_BODY " UP b x 1\n", "after ENDATA is ambiguous"},
    {"t.mps", MPS_BODY "Thank you\n", "0", "after ENDATA is ignored"},
    {"t.mps", MPS_WITH_RHS("L", "4", " g r 1\n G r 2\n"), "set 'G' is ambiguous"},
    {"t.mps", MPS_WITH_BOUNDS("-1", " UP b X 2\n"), "differs from it only in case"},
    {"t.mps",
     MPS_HEADER
     " L r\nCOLUMNS\n m 'MARKER' 'INTORG'\n x z -1 r 1\nRHS\n r 4\nBOUNDS\n PL b x\nENDATA\n",
     "-4", "relaxation"},
    {"t.dic", ",0,1\n0,0,3\n1,4,-1\n", "12", "the first column as an index"},
    {"t.csv", "0 1 2\n0 1 1\n4 -1 -1\n", "a header of column numbers"},
    {"t.dic", "0 1 2\n4 -1 -1\n", "8"},
    {"t.dic", "nonbasis: x y\n0,1,2\n4,-1,-1\n", "8"},
    {"t.dic", "0;0.5\n2.000;-1\n", "1"},
    {"t.lp", "max y\nst\n y <= 1\n x" TWO_BYTE_NAME ": y <= 1e30\nend\n", "1",
     "ж' is parsed as infinity"},
    {"t.lp", "max y\nst\n x" TWO_BYTE_NAME ": 2 <= 3\nend\n", "ж' has no variable"},
    {"t.dic", "0 1\n00" E30 "." E30 "0e1 -1\n", "10000000000000000000000000000001"},
    {"t.ine", "begin\n2 2 integer\n4 -1\n0 1\nend\nnonnegative\nminimize 0 1\n", "0"},
    {"t.uso", "order: x y\n0 1\n1 0\n",
     "invalid variable 'x' in the 'order:' line: expected 1 to 2"},

    {"storm.tra", "mdp\n0 0 1 0.5\n0 0 2 0.5\n0 1 2 1\n1 0 1 1\n2 0 2 1\n",
     "a transition file of PRISM, Storm"},
    {"chain.dic", "dtmc\n0 1 1\n1 1 1\n", "a transition file of"},
    {"prism.lp", "# Transitions\n2 2 3\n0 0 0 .5 go\n0 0 1 .5 go\n1 0 1 1\n",
     "a transition file of"},
    {"prism.mdp", "2 2\n0 1 1\n1 1 1\n", "a transition file of"},
    {"mrmc.txt", "STATES 2\nTRANSITIONS 2\n1 2 1.0\n2 2 1.0\n", "a transition file of"},
    {"storm.drn", "@type: MDP\n@nr_states\n1\n@model\nstate 0\n", "of Storm (DRN)"},
    {"tiger.pomdp", "states: 2\nactions: 1\nT : 0\n1 0\n0 1\n", "Cassandra's pomdp-solve"},
    {"chain.csv", "from,to,probability\n0,1,1\n1,1,1\n",
     "missing column 'action' in the transition table"},
    {"table.dic", "state action next p reward\n0 0 0 1 1\n", "use --input-format mdp"},
    {"flux.dic", "MDP\n0 1 1 1\n4 -1 -1 -1\n", "4", "'MDP' is skipped as a title"},
    {"letters.dic", "c s a\n0 1 1\n4 -1 -1\n", "4", "as a title"},
    {"ragged.dic", "0 2\n4 1 1\n", "row has 3 entries: expected 2, as in the objective row"},

    {"cycle.uso", "00 10\n10 01\n11 10\n01 01\n", "between 00 and 11 has no sink"},
    {"sinks.uso", "00 00\n10 11\n01 11\n11 00\n", "between 00 and 11 has more than one sink"},
    {"edge.uso", "0 1\n1 1\n", "edge.uso:2:1: the edge to 0 is outgoing at both endpoints"},
    {"gap.uso", "00 00\n10 10\n", "missing line for vertex 01"},
    {"digit.uso", "00 02\n", "digit.uso:1:4: expected 2 binary digits for the outgoing edges"},
};

static void check_solution(const pdist_answer *solution, const char *expected)
{
    if (is_letter(*expected)) {
        REQUIRE_INT(pdist_answer_status(solution), ==,
                    *expected == 'u' ? PDIST_UNBOUNDED : PDIST_INFEASIBLE);
    } else {
        REQUIRE_INT(pdist_answer_status(solution), ==, PDIST_OPTIMAL);
        REQUIRE_FRACTION(pdist_answer_value(solution), expected);
    }
}

START_TEST(test_format_edge_case_gives_expected_result)
{
    const char *expected = FILES[_i].expected, *expected_warning = FILES[_i].expected_warning;
    pdist_program *program =
        pdist_program_parse(FILES[_i].name, FILES[_i].text, strlen(FILES[_i].text), &last_error);
    if (strchr(expected, ' ')) {
        REQUIRE(!program);
        REQUIRE_CONTAINS(last_error.message, expected);
        return;
    }
    set_current_program(program);
    if (expected_warning)
        REQUIRE_CONTAINS(buffer_get_text(&program->warnings), expected_warning);
    else
        REQUIRE_TEXT(buffer_get_text(&program->warnings), ==, "");
    for (size_t k = 0; get_dictionary_rule(k); k++) {
        pdist_analysis analysis = create_test_analysis(program, get_dictionary_rule(k)->name);
        pdist_result *result = require_result(pdist_analyse_run(&analysis, &last_error));
        check_solution(result->answer, expected);
        pdist_result_free(result);
    }
}
END_TEST

/* Either all cards or exactly one card has a sequence number. */
START_TEST(test_mps_sequence_numbers_are_ignored)
{
    static const char *const cards[] = {
        "NAME          T",
        "ROWS",
        " N  COST",
        " L  LIM",
        "COLUMNS",
        "    X         COST                -1   LIM                  1",
        "    Y         COST                 1   LIM                  1",
        "    Z         COST                -2",
        "RHS",
        "              LIM                  4",
        "BOUNDS",
        " LO           Y                   -1",
        " UP           Z                    3",
        "ENDATA"};
    for (size_t numbered_index = 0; numbered_index <= COUNT_OF(cards); numbered_index++) {
        buffer_t text = {0};
        for (size_t k = 0; k < COUNT_OF(cards); k++) {
            buffer_printf(&text, "%-72s", cards[k]);
            if (k == numbered_index || numbered_index == COUNT_OF(cards))
                buffer_printf(&text, _i ? "TEST%04zu" : "%08zu", 10 * k);
            buffer_add_char(&text, '\n');
        }
        const pdist_analysis analysis =
            create_test_analysis(parse_program("t.mps", text.text), "bland");
        pdist_result *result = require_result(pdist_analyse_run(&analysis, &last_error));
        check_solution(result->answer, "-12");
        pdist_result_free(result);
        buffer_clear(&text);
    }
}
END_TEST

START_TEST(test_total_exponent_size_is_limited)
{
    buffer_t text = {0};
    for (int k = 1; k <= 1001 * 1000; k++)
        buffer_add_text(&text, k % 1000 ? "1e1000 " : "1.D-1000\n");
    for (const char *const *name = (const char *const[]){"t.dic", "t.mps", NULL}; *name; name++) {
        REQUIRE(!pdist_program_parse(*name, text.text, text.size, &last_error));
        REQUIRE_CONTAINS(last_error.message, ":1001:2: the sum of the absolute exponents in the "
                                             "file exceeds the limit of 1000000000");
    }
    buffer_clear(&text);
}
END_TEST

START_TEST(test_reader_uses_custom_infinity)
{
    static const char text[] = "max x + y\nst\n x <= 500\n y <= 1e30\nend";
    static const struct {
        const char *infinity;
        uint32_t row_count;
    } settings[] = {{"none", 2}, {"500", 0}, {"501", 1}, {"1e31", 2}, {NULL, 1}};
    pdist_reader *reader = pdist_reader_new(&last_error);
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        REQUIRE(pdist_reader_set_infinity(reader, settings[i].infinity, &last_error));
        REQUIRE(!pdist_reader_set_infinity(reader, i % 2 ? "0" : "1e3x", &last_error));
        const pdist_program *program = set_current_program(
            pdist_reader_parse(reader, "t.lp", text, strlen(text), &last_error));
        REQUIRE_UINT(pdist_program_rows(program), ==, settings[i].row_count);
    }
    pdist_reader_free(reader);
}
END_TEST

static pdist_program *convert_and_parse(const dictionary_t *dictionary, const name_table_t *names,
                                        int format)
{
    static const char *const files[] = {"t.dic", "t.ine", "t.lp"};
    buffer_t text = {0};
    if (format == 1)
        ine_write(&text, dictionary);
    else
        (format ? lp_write : dic_write)(&text, dictionary, names);
    pdist_program *program = pdist_program_parse(files[format], text.text, text.size, &last_error);
    REQUIRE(program);
    buffer_clear(&text);
    return program;
}

/* The .dic format is lossless. The other formats rename variables, but preserve the length
 * distribution and the optimum. */
START_TEST(test_converted_start_gives_same_analysis)
{
    random_state_t random = {90};
    for (uint32_t trial = 0; trial < 600; trial++) {
        const pdist_program *program = generate_program_up_to(SHAPE_ANY, 4, &random);
        dictionary_t *start = dictionary_copy(program->dictionary, &last_error);
        test_context_t test_context;
        REQUIRE(pivoting_run_phase_one(start, test_context_init(&test_context)));
        pdist_program *copy = convert_and_parse(start, program->names, _i);
        const char *rule = _i || trial % 2 ? "msw" : "bland";
        const pdist_analysis analyses[] = {create_test_analysis(program, rule),
                                           create_test_analysis(copy, rule)};
        pdist_result *run_results[2], *mean_results[2];
        for (size_t k = 0; k < 2; k++) {
            run_results[k] = require_result(pdist_analyse_run(&analyses[k], &last_error));
            mean_results[k] = require_result(pdist_analyse_mean(&analyses[k], &last_error));
        }
        REQUIRE_INT(run_results[0]->status, ==, run_results[1]->status);
        if (run_results[0]->status == PDIST_OPTIMAL)
            REQUIRE_RATIONAL(pdist_answer_value(run_results[0]->answer), ==,
                             pdist_answer_value(run_results[1]->answer));
        REQUIRE_INT(mean_results[0]->outcome, ==, mean_results[1]->outcome);
        REQUIRE_RATIONAL(mean_results[0]->mean, ==, mean_results[1]->mean);
        if (_i == 0 && run_results[0]->outcome != PDIST_NO_START)
            REQUIRE_SAME_DISTRIBUTION(&analyses[0], &analyses[1]);
        pdist_result_free(mean_results[0]);
        pdist_result_free(mean_results[1]);
        pdist_result_free(run_results[0]);
        pdist_result_free(run_results[1]);
        pdist_program_free(copy);
        dictionary_free(start);
    }
}
END_TEST

/* Names that read as algebra in typed input keep their meaning in the output of lp_write. */
START_TEST(test_lp_output_keeps_names_like_algebra)
{
    const pdist_program *program = parse_program(
        "t.dic", _i ? "nonbasis: x x/2 \"x,e1\" e1\nbasis: \"(s)\" \"t;\"\n1/3 1 2 3 4\n"
                      "5 -1 -1 -1 -1\n6 -1/2 0 -2 -1\n"
                    : "nonbasis: x x/2 \"abs(x)\" X\nbasis: s t\n0 1 2 3 4\n"
                      "5 -1 -1 -1 -1\n6 -1 0 -2 -1\n");
    pdist_program *copy = convert_and_parse(program->dictionary, program->names, 2);
    for (pdist_var v = 1; v <= 6; v++)
        ck_assert_str_eq(pdist_program_name(copy, v), pdist_program_name(program, v));
    const pdist_analysis analyses[] = {create_test_analysis(program, "msw"),
                                       create_test_analysis(copy, "msw")};
    REQUIRE_SAME_DISTRIBUTION(&analyses[0], &analyses[1]);
    pdist_program_free(copy);
}
END_TEST

/* The size is rejected before any byte is read, so the bytes need not be allocated. */
START_TEST(test_gzip_rejects_oversized_text)
{
    buffer_t text = {0};
    buffer_add_text(&text, "pdist 1\n");
    text.size += (size_t)1 << 32;
    REQUIRE(!gzip_compress(&text, &last_error));
    REQUIRE_CONTAINS(last_error.message, "4 GiB");
    buffer_clear(&text);
}
END_TEST

void add_format_tests(TCase *tests)
{
    tcase_add_test(tests, test_gzip_rejects_oversized_text);
    tcase_add_loop_test(tests, test_format_edge_case_gives_expected_result, 0, COUNT_OF(FILES));
    tcase_add_loop_test(tests, test_mps_sequence_numbers_are_ignored, 0, 2);
    tcase_add_loop_test(tests, test_lp_output_keeps_names_like_algebra, 0, 2);
    tcase_add_test(tests, test_total_exponent_size_is_limited);
    tcase_add_test(tests, test_reader_uses_custom_infinity);
    tcase_add_loop_test(tests, test_converted_start_gives_same_analysis, 0, 3);
}
