/* The expression language of --define and --against. See docs/bounds.md. */
#ifndef BOUNDS_RECURRENCES_EXPRESSION_H
#define BOUNDS_RECURRENCES_EXPRESSION_H

#include "base/intern.h"
#include "base/stack.h"
#include "bounds/recurrences/recurrence_solver.h"
#include "bounds/recurrences/scalar.h"
#include "io/scan/text.h"

enum {
    MAX_VARIABLES = 16, /* parameters and summation indices in scope */
    MAX_PARAMETERS = 8,
    MAX_AFFINE_TERMS = 3,
    FREE_CONSTANT_SLOT = 3 /* in a bound; it follows k, l and "value" */
};

typedef enum {
    NODE_NUMBER,
    NODE_VARIABLE,
    NODE_CALL,
    NODE_RECURRENCE,
    NODE_IF,
    NODE_SUM,
    NODE_AND,
    NODE_OR,
    NODE_NOT,
    NODE_NEGATE,
    NODE_ADD,
    NODE_SUBTRACT,
    NODE_MULTIPLY,
    NODE_DIVIDE,
    NODE_POWER,
    NODE_COMPARE,
    NODE_MIN,
    NODE_MAX,
    NODE_BINOMIAL,
    NODE_FACTORIAL,
    NODE_FLOOR,
    NODE_CEIL,
    NODE_ELEMENTARY_FUNCTION,
    NODE_PROVED_BOUND /* the cap of a tightened recurrence; only in built-in definitions */
} node_kind_t;

/* Bit flags for the orderings that make a NODE_COMPARE true. */
enum {
    COMPARISON_LESS = 1,
    COMPARISON_EQUAL = 2,
    COMPARISON_GREATER = 4
};

/* `constant` plus the sum of `coefficients[i]` times the variable `slots[i]`. Unused terms have the
 * coefficient 0. */
typedef struct {
    long constant;
    int32_t coefficients[MAX_AFFINE_TERMS];
    uint8_t slots[MAX_AFFINE_TERMS];
} affine_form_t;

typedef struct node {
    node_kind_t kind;
    /* by `kind`: the constant, variable, definition, recurrence, comparison flags or function */
    uint32_t payload;
    const text_source_t *source;
    span_t text; /* the operator or name in `source` */
    struct node *first_operand;
    struct node *next;         /* the next operand of the same parent */
    struct definition *callee; /* of NODE_CALL and NODE_RECURRENCE */
    /* The remaining fields are set by optimizer_annotate_tree. If they are zero, no shortcut is
     * taken. */
    bool is_integer; /* for integer variables, the value is a machine integer and never an error */
    bool is_affine;  /* `is_integer`, and the value is `form` */
    bool has_integer_operands;
    bool is_term_constant;  /* of NODE_SUM: the term does not depend on the index */
    uint32_t variable_mask; /* a bit for each variable on which the value may depend */
    long addend;            /* of NODE_SUM: is added to each term */
    affine_form_t form;
    struct node_cache *cache; /* may be NULL */
} node_t;

/* The values of a definition at k < `height` in one l. */
typedef struct {
    scalar_t *cells;
    size_t reserved_bytes;
} column_t;

/* The state of the bottom-up evaluation of a definition; see column_scan.c. */
typedef struct {
    VECTOR(column_t) columns; /* a ring buffer: l is at the index l & `ring_mask` */
    size_t ring_mask;
    long height;          /* 0 before the first scan */
    long column_count;    /* including an incomplete column */
    long filled_count;    /* the evaluated cells of the last column */
    long missed_distance; /* if positive, a cell needed an evicted column at this distance */
    uint32_t rewind_count;
    uint32_t generation;  /* incremented by each restart */
    size_t reviewed_size; /* the limbs of the common denominator at its last review */
    struct trace *trace;  /* allocated by the first scan */
    bool is_denominator_frozen;
    bool is_active;
} column_scan_t;

typedef struct definition {
    span_t name;
    span_t parameters[MAX_PARAMETERS];
    uint32_t arity;
    node_t *body;
    bool is_built_in;
    bool is_transposed; /* its variables and arguments are in the reverse order of `parameters` */
    beta_parameters_t bound_parameters; /* of a tightened recurrence, except for k and l */
    bool is_memoized;                   /* false if `body` has no call and no sum */
    /* `body` has no sum and only one call, so fractions in lowest terms need no long gcd. */
    bool is_chain;
    bool has_coupled_columns; /* it has two parameters, and a call whose second argument is not l */
    bool is_scan_disabled;    /* a scan failed to compute a requested value */
    long extent[2];           /* the largest arguments of the requested table, if there is one */
    uint32_t active_count;    /* pending top-down evaluations */
    size_t evaluation_count;
    size_t evaluation_limit; /* if positive, a scan takes over after this many evaluations */
    column_scan_t scan;
} definition_t;

/* A node of a stack of scalars with stable addresses. */
typedef struct temporary {
    scalar_t value;
    struct temporary *next;
} temporary_t;

/* Definitions and their cached values. Errors are recorded in `context`. It must not be moved or
 * copied after definition_table_init. */
typedef struct {
    context_t *context;
    arena_t arena;
    VECTOR(definition_t) entries;           /* the user's definitions */
    definition_t built_ins[BUILT_IN_COUNT]; /* each is parsed on first use */
    text_source_t built_in_sources[BUILT_IN_COUNT];
    VECTOR(mpq_t) constants;
    /* Set its `fraction_bits` before the first evaluation to get enclosures. */
    arithmetic_t arithmetic;
    arithmetic_t formula_arithmetic; /* outside of definitions; never rounds to fixed point */
    VECTOR(scalar_t *) scalars;      /* all scalars in `arena` */
    temporary_t *temporaries;
    intern_table_t calls;
    VECTOR(struct cached_call *) results; /* indexed by the IDs of `calls` */
    size_t reserved_bytes;                /* see definition_table_reserve_limbs */
    bound_cache_t cache;
    bound_cache_t *active_cache;      /* `cache`, unless the caller substitutes another */
    const enclosure_t *free_constant; /* its value in bounds; NULL if they may not have one */
    stack_guard_t stack;
    uint32_t depth;
    uint32_t scan_depth;       /* active scans, in which a failed evaluation sets no error */
    definition_t *interrupted; /* has exceeded its `evaluation_limit`; usually NULL */
    uint32_t precision;
    bool allows_transposition; /* set it before parsing; see transposition.h */
    bool is_imprecise;         /* the last evaluation failed for lack of precision */
} definition_table_t;

/* Records a failure in `context`; definition_table_clear must be called in either case. */
void definition_table_init(definition_table_t *definitions, context_t *context);
void definition_table_clear(definition_table_t *definitions);

/* Parses the definitions in `source`, which must outlive `definitions`. Call it at most once.
 * Returns false on failure. */
bool expression_parse_definitions(definition_table_t *definitions, const text_source_t *source);
/* Returns the definition of the built-in recurrence `kind`, or NULL on failure. */
definition_t *expression_load_built_in(definition_table_t *definitions, recurrence_kind_t kind);
/* Parses an expression in k, l and "value". `aliases` are alternative names for k and l. If
 * `definitions->free_constant` is set, one other name is allowed and stored in `constant_name`.
 * Returns NULL on failure. */
node_t *expression_parse_bound(definition_table_t *definitions, const text_source_t *source,
                               const span_t aliases[2], span_t *constant_name);
/* Parses an expression whose only variables are `names`, which are bound to k and l. Returns NULL
 * on failure. */
node_t *expression_parse_curve(definition_table_t *definitions, const text_source_t *source,
                               const span_t names[2]);

/* Sets the cells of `table`, which lie in the ranges `k` and `l`, to the values of `definition`,
 * which has one or two parameters. Returns false on failure. */
bool expression_fill_table(value_table_t *table, definition_table_t *definitions,
                           definition_t *definition, index_range_t k, index_range_t l);
/* Evaluates `expression` at `cell` with `precision` bits, and retries with more if that is
 * insufficient. Returns false on failure. */
bool expression_evaluate_at_cell(enclosure_t *result, definition_table_t *definitions,
                                 const node_t *expression, const table_cell_t *cell,
                                 uint32_t precision);

enum {
    MIN_FRACTION_BITS = 128,
    MIN_PRECISION = 96,
    MAX_PRECISION = 1 << 13
};

#endif
