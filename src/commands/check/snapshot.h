/* A .dist file: the expected results for one input. See docs/check.md. */
#ifndef COMMANDS_CHECK_SNAPSHOT_H
#define COMMANDS_CHECK_SNAPSHOT_H

#include "base/intern.h"
#include "io/scan/text.h"

enum {
    /* In earlier versions a block without "degenerate" has lexicographic ties, even for bland. */
    RULE_TIES_SNAPSHOT_VERSION = 3,
    MAX_SNAPSHOT_VERSION = 3 /* the one that is written */
};

typedef enum {
    EXPECTATION_MEAN,
    EXPECTATION_NONTERMINATION,
    EXPECTATION_LENGTH,
    EXPECTATION_SEQUENCE,
    EXPECTATION_KIND_COUNT
} expectation_kind_t;

#define NO_LINE UINT32_MAX

/* The expected and the computed value of one statistic. An absent value is 0. */
typedef struct {
    expectation_kind_t kind;
    const char *subject; /* "mean", "never-ends", "length 3" or "(4,2) (5,1)" */
    uint32_t line;       /* zero-based; NO_LINE if it is not in the file */
    span_t pivots;       /* the source text of an expected sequence */
    mpq_t expected;
    mpq_t computed;
} expectation_t;

typedef struct {
    span_t header; /* the text after "rule" */
    uint32_t line;
    uint32_t
        last_lines[EXPECTATION_KIND_COUNT]; /* per kind; NO_LINE if the block has no such line */
    bool is_partial;                        /* the listed sequences may be a subset */
    bool needs_partial_line;                /* the line "partial" must be added to the file */
    /* a cycle if the rule may not terminate and so has no mean; otherwise NULL */
    const char *cycle;
    intern_table_t subjects;
    VECTOR(expectation_t) expectations; /* those from the file in order, then the added ones */
} snapshot_block_t;

/* Errors are recorded in `context`. It must not be moved or copied after snapshot_parse_bytes. */
typedef struct {
    context_t *context;
    arena_t arena;
    text_source_t text;
    text_source_t verbatim; /* the lines of `text` without character normalization */
    uint64_t version;
    uint32_t version_line;
    span_t infinity; /* the --infinity value for reading the input, or {NULL, NULL} */
    uint32_t infinity_line;
    VECTOR(snapshot_block_t) blocks;
} snapshot_t;

/* Parses `bytes` as the .dist file `name`. Returns false on failure; snapshot_clear must be called
 * in either case. */
bool snapshot_parse_bytes(snapshot_t *snapshot, context_t *context, const char *name,
                          const void *bytes, size_t size);
void snapshot_clear(snapshot_t *snapshot);

/* Returns the expectation of `block` for `subject`, adding it if absent. Returns NULL on
 * failure. */
expectation_t *snapshot_get_or_add_expectation(snapshot_t *snapshot, snapshot_block_t *block,
                                               expectation_kind_t kind, const buffer_t *subject);

static inline bool block_has_expectation(const snapshot_block_t *block, expectation_kind_t kind)
{
    return block->last_lines[kind] != NO_LINE;
}

static inline bool block_is_empty(const snapshot_block_t *block)
{
    return !block_has_expectation(block, EXPECTATION_MEAN) &&
           !block_has_expectation(block, EXPECTATION_NONTERMINATION) &&
           !block_has_expectation(block, EXPECTATION_LENGTH) &&
           !block_has_expectation(block, EXPECTATION_SEQUENCE);
}

/* Appends the file's text, updated with the computed values. Correct lines and all comments are
 * preserved; a new line is inserted after the last line of its kind. */
void snapshot_write_updated(buffer_t *out, const snapshot_t *snapshot);
/* Appends one line per added, removed or changed value, at most `max_count` per block. Returns the
 * total number of differences. */
size_t snapshot_describe_changes(buffer_t *out, const snapshot_t *snapshot, size_t max_count,
                                 speller_t *speller);

#endif
