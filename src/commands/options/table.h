/* The option table. The command-line parser, --help and Python's keywords are generated from it. */
#ifndef COMMANDS_OPTIONS_TABLE_H
#define COMMANDS_OPTIONS_TABLE_H

#include "base/numbers/int128.h"

#include <stdbool.h>
#include <stdint.h>

/* The type of an option's value. Each comment names the field of option_value_t that holds it. */
typedef enum {
    VALUE_FLAG,
    VALUE_TEXT,         /* `text`: a choice, a path, a formula or a list of names */
    VALUE_INTEGER,      /* `integer` */
    VALUE_BYTES,        /* `integer` */
    VALUE_MILLISECONDS, /* `integer`; the input is in seconds */
    VALUE_RATIONALS,    /* `rationals` */
    VALUE_SIZES,        /* `sizes` */
    VALUE_VARIABLES,    /* `names`, or else `text` in the notation of io/scan/notation.h */
    VALUE_PIVOTS        /* `names`, two per pivot, or else `text` in that notation */
} value_type_t;

#define FLAG_OPTION .type = VALUE_FLAG
#define VALUE_OPTION(type_name, placeholder) .type = VALUE_##type_name, .argument = (placeholder)
#define TEXT_OPTION(placeholder) VALUE_OPTION(TEXT, placeholder)
#define INTEGER_OPTION(placeholder, min, max)                                                      \
    VALUE_OPTION(INTEGER, placeholder), .min_value = (min), .max_value = (max)
#define COMMAND_LINE_ONLY .is_command_line_only = true

/* X(identifier, name, help, type and other fields of option_info_t), in the order of --help. */
/* clang-format off */
#define OPTION_TABLE(X) \
    X(RULE, "rule", "a name from 'pdist rules', or a path such as ./mine.so", \
      TEXT_OPTION("RULE"), COMMAND_LINE_ONLY) \
    X(RULES, "rules", "a list of rules; equals a repeated --rule (msw,kalai)", \
      TEXT_OPTION("A,B,..."), COMMAND_LINE_ONLY) \
    X(DUAL, "dual", "run on the dual dictionary; dual:RULE applies to one rule", \
      FLAG_OPTION, COMMAND_LINE_ONLY) \
    X(INNER, "inner", "the inner simplex rule of cbc (bland)", \
      TEXT_OPTION("RULE"), COMMAND_LINE_ONLY) \
    X(SAMPLE_SIZE, "sample-size", "the sample size of Clarkson's algorithms", \
      INTEGER_OPTION("R", 1, UINT16_MAX), COMMAND_LINE_ONLY) \
    X(SHADOW, "shadow", "shadow-vertex's second objective, one cost per variable", \
      VALUE_OPTION(RATIONALS, "\"W1 W2 ...\""), COMMAND_LINE_ONLY) \
    X(CONTRACT, "contract", "the contraction set R: nonbasic variables fixed at 0", \
      VALUE_OPTION(VARIABLES, "V,...")) \
    X(SEQUENCE, "sequence", "only the probability of this sequence: \"(4,2) (5,1)\"", \
      VALUE_OPTION(PIVOTS, "PIVOTS")) \
    X(PREFIX, "prefix", "only the probability that a run begins with these pivots", \
      VALUE_OPTION(PIVOTS, "PIVOTS")) \
    X(MOST_PROBABLE, "most-probable", "only the N most probable sequences, without enumeration", \
      INTEGER_OPTION("N", 1, UINT32_MAX)) \
    X(ONLY, "only", "mean, or moments: mean, variance, min and max", TEXT_OPTION("STATISTICS")) \
    X(COUNT, "count", "pivots, violation-tests, calls or rounds (pivots)", TEXT_OPTION("UNIT")) \
    X(ALL_STARTS, "all-starts", "the average and the maximum mean over all vertices", FLAG_OPTION) \
    X(LIST, "list", "with --all-starts, the mean at each vertex", FLAG_OPTION) \
    X(MODEL, "model", "average over the sign flips of rsi, si or esi", TEXT_OPTION("MODEL")) \
    X(EXIT_CODE, "exit-code", "exit with 1 if the rules differ", FLAG_OPTION, COMMAND_LINE_ONLY) \
    X(TREE, "tree", "the tree of one rule's calls and choices", FLAG_OPTION) \
    X(DEPTH, "depth", "show N levels of calls; 0 for all (up to 100 calls)", \
      INTEGER_OPTION("N", 0, UINT32_MAX)) \
    X(TRACE, "trace", "print each call, choice, dictionary and return", FLAG_OPTION) \
    X(THRESHOLD, "threshold", "only edges that some rule uses with probability >= P", \
      VALUE_OPTION(RATIONALS, "P"), .expected = "a probability such as 0.1 or 1/20") \
    X(ALL_EDGES, "all-edges", "also the vertices and edges that no rule uses", FLAG_OPTION) \
    X(VIEW, "view", "the camera's azimuth and elevation, in degrees", \
      VALUE_OPTION(RATIONALS, "A,E"), \
      .expected = "an azimuth from -360 to 360 and an elevation from -90 to 90, such as 30,20") \
    X(REPEAT, "repeat", "estimate the mean from N runs (sampled, not exact)", \
      INTEGER_OPTION("N", 1, UINT64_C(1) << 40)) \
    X(RECURRENCE, "recurrence", "built-in or defined recurrences, one column each (msw)", \
      TEXT_OPTION("A,B,...")) \
    X(K, "k", "values of k: 1..10, 4,8,16 or 10..50:10; n for seidel", VALUE_OPTION(SIZES, "LIST"), \
      .letter = 'k', .expected = EXPECTED_INDICES) \
    X(L, "l", "values of l; delta for seidel", VALUE_OPTION(SIZES, "LIST"), \
      .letter = 'l', .expected = EXPECTED_INDICES) \
    X(CLOSED_FORM, "closed-form", "add the closed form and the ratio", FLAG_OPTION) \
    X(APPROX, "approx", "rigorous enclosures instead of fractions", FLAG_OPTION) \
    X(DEFINE, "define", "a user-defined recurrence: \"f(k,l) = ...\"", TEXT_OPTION("TEXT|FILE")) \
    X(AGAINST, "against", "check value <= EXPR over the range", TEXT_OPTION("EXPR")) \
    X(STRONGLY_ACTIVE, "strongly-active", "k counts strongly active constraints", FLAG_OPTION) \
    X(EXHAUSTIVE, "exhaustive", "enumerate the orientations regardless of the cost", FLAG_OPTION) \
    X(WITNESSES, "witnesses", "write each cell's witness and abstract orientation", \
      TEXT_OPTION("DIR")) \
    X(UPDATE, "update", "create or update the .dist files", FLAG_OPTION) \
    X(RUNS, "runs", "the log of runs, one per line; - for standard input", TEXT_OPTION("LOG")) \
    X(ALPHA, "alpha", "the maximum probability of rejecting a correct log (1e-6)", \
      VALUE_OPTION(RATIONALS, "P"), .expected = "a probability above 0 and below 1, such as 0.01") \
    X(TO, "to", "dic, ine, lp, uso, osp, chi or latex (from -o, else dic)", TEXT_OPTION("FORMAT")) \
    X(AS_GIVEN, "as-given", "skip the first phase", FLAG_OPTION) \
    X(FAMILY, "family", "random, or uso for all cube orientations (random)", TEXT_OPTION("NAME")) \
    X(HOLT_KLEE, "holt-klee", "only the cubes that satisfy the Holt-Klee condition", FLAG_OPTION) \
    X(SIZE, "size", "row and column counts, or one number for both (3)", VALUE_OPTION(SIZES, "MxN"), \
      .expected = "a size such as 4x3, or for sweep ascending ranges such as 2..14, 4,8,16 or " \
                  "10..100:10x3") \
    X(FROM, "from", "start vertex: source, far, random or bits like 0110 (source)", \
      TEXT_OPTION("VERTEX")) \
    X(RANGE, "range", "the range -K..K of random entries (3)", \
      INTEGER_OPTION("K", 1, FAMILY_MAX_ENTRY_RANGE)) \
    X(SEEDS, "seeds", "average over N programs of a random family (1)", \
      INTEGER_OPTION("N", 1, 1000000)) \
    X(SAMPLE, "sample", "estimate from N runs where a limit is exceeded", \
      INTEGER_OPTION("N", 1, UINT32_MAX)) \
    X(LOG, "log", "plot the means on a log scale", FLAG_OPTION) \
    X(GOAL, "goal", "differ, gap, first-slower, second-slower, mean, max (differ)", \
      TEXT_OPTION("GOAL")) \
    X(METHOD, "method", "climb, or anneal, which finds larger means (climb)", TEXT_OPTION("NAME")) \
    X(TRIES, "tries", "candidate count (differ: 1000000, anneal: 8, else 100000)", \
      INTEGER_OPTION("N", 1, UINT64_C(1) << 60)) \
    X(ANY_PROGRAM, "any-program", "also accept unbounded and degenerate programs", FLAG_OPTION) \
    X(SHARD, "shard", "compute shard I of N (from 1), and write a file for --merge", \
      TEXT_OPTION("I/N"), COMMAND_LINE_ONLY) \
    X(MERGE, "merge", "merge the shard files in the arguments", \
      FLAG_OPTION, COMMAND_LINE_ONLY) \
    X(SEED, "seed", "the random seed (1)", INTEGER_OPTION("S", 0, UINT64_MAX)) \
    X(INPUT_FORMAT, "input-format", "dic, ine, lp, mps, mdp, uso, osp or chi", TEXT_OPTION("F")) \
    X(ENCODING, "encoding", "the input's encoding, such as windows-1252 (UTF-8)", TEXT_OPTION("NAME")) \
    X(OBJECTIVE, "objective", "constant and costs; may start with min or max", \
      TEXT_OPTION("\"C0 C1 ...\"")) \
    X(INFINITY, "infinity", "in .lp and MPS, the smallest infinite bound, or none", \
      TEXT_OPTION("VALUE")) \
    X(START, "start", "the starting basis; may start with basis: or nonbasis:", \
      TEXT_OPTION("V,...")) \
    X(DEGENERATE, "degenerate", "tie-breaking: lex, least, random, refuse (lex; bland: least)", \
      TEXT_OPTION("METHOD")) \
    X(ENGINE, "engine", "memo, or tree for no memoization (memo)", TEXT_OPTION("NAME")) \
    X(TOP, "top", "maximum row count of a text or LaTeX table; 0 for all (30)", \
      INTEGER_OPTION("N", 0, UINT64_MAX)) \
    X(FORMAT, "format", NULL, TEXT_OPTION("F"), COMMAND_LINE_ONLY) \
    X(OUTPUT, "output", "write the output to FILE, atomically", \
      TEXT_OPTION("FILE"), .letter = 'o', COMMAND_LINE_ONLY) \
    X(MAX_MEMORY, "max-memory", "memory limit, such as 4G (3/4 of the available memory)", \
      VALUE_OPTION(BYTES, "SIZE"), .expected = "a size such as 500M or 4G") \
    X(TIME_LIMIT, "time-limit", "wall-clock time limit (none)", \
      VALUE_OPTION(MILLISECONDS, "SECONDS"), .expected = "a positive number of seconds") \
    X(THREADS, "threads", "maximum thread count; no result depends on it (all cores)", \
      INTEGER_OPTION("N", 1, 256)) \
    X(HELP, "help", "show this help", FLAG_OPTION, .letter = 'h', COMMAND_LINE_ONLY)
/* clang-format on */

#define EXPECTED_INDICES "integers and ascending ranges, such as 1..10, 4,8,16 or 10..50:10"

#define OPTION_IDENTIFIER(identifier, ...) OPTION_##identifier,

typedef enum {
    OPTION_TABLE(OPTION_IDENTIFIER) OPTION_ID_COUNT
} option_id_t;

typedef struct {
    const char *name;
    const char *help;
    const char *argument; /* the placeholder of the value in --help; NULL for a flag */
    const char *expected; /* describes the valid values in an error; may be NULL */
    uint64_t min_value;   /* for VALUE_INTEGER */
    uint64_t max_value;
    value_type_t type;
    char letter;               /* of the short option, or 0 */
    bool is_command_line_only; /* Python has no keyword for the option */
} option_info_t;

extern const option_info_t OPTIONS[OPTION_ID_COUNT];

/* Returns OPTION_RULES for its alias OPTION_RULE, and `id` otherwise. The value of both options is
 * stored under OPTION_RULES. */
static inline option_id_t option_resolve_alias(option_id_t id)
{
    return id == OPTION_RULE ? OPTION_RULES : id;
}

typedef uint128_t option_set_t; /* one bit per option_id_t */
_Static_assert(OPTION_ID_COUNT <= 128, "option_set_t must have a bit for every option");

#define OPTION_BIT(identifier) ((option_set_t)1 << OPTION_##identifier)
#define BASIC_OPTIONS                                                                              \
    (OPTION_BIT(OUTPUT) | OPTION_BIT(MAX_MEMORY) | OPTION_BIT(TIME_LIMIT) | OPTION_BIT(THREADS) |  \
     OPTION_BIT(HELP))
#define INPUT_OPTIONS                                                                              \
    (OPTION_BIT(INPUT_FORMAT) | OPTION_BIT(ENCODING) | OPTION_BIT(OBJECTIVE) |                     \
     OPTION_BIT(INFINITY) | OPTION_BIT(START))
#define RULE_CONFIG_OPTIONS (OPTION_BIT(DUAL) | OPTION_BIT(INNER) | OPTION_BIT(SAMPLE_SIZE))
#define FAMILY_OPTIONS (OPTION_BIT(FROM) | OPTION_BIT(RANGE))
#define ANALYSIS_OPTIONS                                                                           \
    (INPUT_OPTIONS | RULE_CONFIG_OPTIONS | OPTION_BIT(SHADOW) | OPTION_BIT(CONTRACT) |             \
     OPTION_BIT(DEGENERATE))

#endif
