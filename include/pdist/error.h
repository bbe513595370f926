/* Error reporting. A function that can fail returns false or NULL and sets the caller's
 * pdist_error. */
#ifndef PDIST_ERROR_H
#define PDIST_ERROR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PDIST_API __attribute__((visibility("default")))

typedef enum {
    PDIST_OK,
    PDIST_ERROR_INPUT,      /* a file or an argument is invalid */
    PDIST_ERROR_RULE,       /* a rule violated the contract of pdist/rule.h */
    PDIST_ERROR_LIMIT,      /* a time or memory limit was reached */
    PDIST_ERROR_INFINITE,   /* the rule has infinitely many sequences */
    PDIST_ERROR_INFEASIBLE, /* the rule needs a feasible basis and there is none */
    PDIST_ERROR_INTERNAL    /* a self-check failed: a bug in pdist */
} pdist_error_kind;

/* The specific cause of an error. This enum is extensible, so callers must accept unknown
 * values. */
typedef enum {
    PDIST_CAUSE_OTHER,         /* no information beyond the error kind */
    PDIST_CAUSE_TIME_LIMIT,    /* the caller's timeout expired */
    PDIST_CAUSE_MEMORY_LIMIT,  /* the caller's memory limit was reached */
    PDIST_CAUSE_OUT_OF_MEMORY, /* a system allocation failed */
    PDIST_CAUSE_CANCELLED,     /* pdist_budget_cancel() was called */
    PDIST_CAUSE_UNREADABLE,    /* a file cannot be opened or read */
    PDIST_CAUSE_NOT_A_NUMBER,  /* a token is not a valid number */
    PDIST_CAUSE_UNKNOWN_NAME,  /* the program has no such variable */
    PDIST_CAUSE_DEGENERATE     /* a tie occurred under PDIST_TIES_REFUSED */
} pdist_cause;

typedef struct {
    pdist_error_kind kind;
    /* A single line, prefixed with "file:line:column: " if the error has a source location. */
    char message[1024];
    pdist_cause cause;
    /* The source location, all zero if there is none. pdist_error_place() and pdist_error_reason()
     * read it. */
    uint32_t line;
    uint32_t column;
    uint32_t file_size;     /* the length of the file name at the start of `message` */
    uint32_t reason_offset; /* the length of the location prefix of `message` */
} pdist_error;

typedef struct {
    const char *file; /* the first `file_size` bytes of the message; not null-terminated */
    size_t file_size;
    uint32_t line;   /* 1-based */
    uint32_t column; /* 1-based, in characters */
} pdist_place;

/* Returns the cause of `error`, which must have been set by the library. */
PDIST_API pdist_cause pdist_error_cause(const pdist_error *error);
/* Sets `*location` to the source location of `error`, which must have been set by the library.
 * Returns false and zeroes `*location` if it has none. */
PDIST_API bool pdist_error_place(pdist_place *location, const pdist_error *error);
/* Returns the message of `error` without the location prefix, as a pointer into `error`, which must
 * have been set by the library. */
PDIST_API const char *pdist_error_reason(const pdist_error *error);

#ifdef __cplusplus
}
#endif

#endif
