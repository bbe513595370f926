/* The file format in which one shard of a command stores its result as integers. See
 * docs/search.md. */
#ifndef IO_SHARD_H
#define IO_SHARD_H

#include "io/scan/text.h"

enum {
    MAX_SHARD_COUNT = 1000000
};

typedef enum {
    SHARD_VERSION_LEXICOGRAPHIC = 1, /* every rule has lexicographic ties */
    SHARD_VERSION_RULE_TIES =
        2 /* bland takes the least leaving label; the version that is written */
} shard_version_t;

typedef struct {
    const char *command;      /* the command that writes and merges the shards */
    const char *display_name; /* the name of one complete run of `command` in messages */
    size_t max_number_count;
} shard_kind_t;

typedef struct {
    shard_version_t version;
    span_t settings;       /* the command's options; points into the file's text */
    span_t built_in_rules; /* the names on the `built-in` line */
    uint64_t index;        /* 1-based */
    uint64_t shard_count;
    size_t number_count;
    uint64_t *numbers;
} shard_result_t;

/* Parses `text` as "I/N" into `index` and `shard_count`. Returns false unless 1 <= I <= N <=
 * `MAX_SHARD_COUNT`. */
bool shard_parse_spec(uint64_t *index, uint64_t *shard_count, span_t text);
/* Appends the header to `out`. The caller then appends each number, preceded by a space, and calls
 * `shard_write_footer`. */
void shard_write_header(buffer_t *out, const shard_kind_t *kind, const char *settings,
                        const char *built_in_rules, uint64_t index, uint64_t shard_count);
void shard_write_footer(buffer_t *out);
/* Parses `file` into `result`. Returns false on failure; free `result->numbers` in either case. */
bool shard_read(shard_result_t *result, const shard_kind_t *kind, const text_source_t *file,
                pdist_error *error);

#endif
