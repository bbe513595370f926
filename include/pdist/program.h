/* Programs, and the readers that create them from files. Include this header through
 * pdist/pdist.h. */
#ifndef PDIST_PROGRAM_H
#define PDIST_PROGRAM_H

#include <pdist/error.h>

#include <stdio.h> /* before gmp.h, which then declares its stream functions */

#include <gmp.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A variable number, from 1. A plain .dic file numbers its columns first, then its rows. */
typedef uint32_t pdist_var;
#define PDIST_NO_VAR UINT32_MAX

typedef struct {
    pdist_var leaving;
    pdist_var entering;
} pdist_step;

typedef enum {
    PDIST_UNDECIDED,
    PDIST_OPTIMAL,
    PDIST_UNBOUNDED,
    PDIST_INFEASIBLE,
    PDIST_DUAL_INFEASIBLE /* unbounded or infeasible; occurs only as a rule's conclusion */
} pdist_status;

typedef struct pdist_program pdist_program;

/* Reads a program from the file at `path`. The extension selects the format; an unknown extension
 * selects .dic. Returns NULL and sets `error` on failure. */
PDIST_API pdist_program *pdist_program_read(const char *path, pdist_error *error);
/* Parses a program from the `size` bytes at `bytes`. The extension of `name` selects the format,
 * and `name` appears in error messages. Returns NULL and sets `error` on failure. */
PDIST_API pdist_program *pdist_program_parse(const char *name, const void *bytes, size_t size,
                                             pdist_error *error);
/* Creates a dictionary from `row_count` * `column_count` `entries` in row-major order, laid out as
 * in a .dic file. Each entry must be one number, such as "-3/4" or "1e-3". Returns NULL and sets
 * `error` on failure; the error location has `name` as its file, and the entry's row and column as
 * its line and column. */
PDIST_API pdist_program *pdist_program_from_table(const char *name, const char *const *entries,
                                                  size_t row_count, size_t column_count,
                                                  pdist_error *error);
/* Frees `program`, which may be NULL. */
PDIST_API void pdist_program_free(pdist_program *program);

/* Returns the warnings from reading `program`, such as that integer declarations were ignored. Each
 * warning is one newline-terminated line. Returns an empty string if there are none. */
PDIST_API const char *pdist_program_notes(const pdist_program *program);
/* Returns m, the number of basic variables of `program`. */
PDIST_API uint32_t pdist_program_rows(const pdist_program *program);
/* Returns n, the number of nonbasic variables of `program`. */
PDIST_API uint32_t pdist_program_columns(const pdist_program *program);
/* Returns the name of `variable`, or NULL if `program` has no such variable. */
PDIST_API const char *pdist_program_name(const pdist_program *program, pdist_var variable);
/* Returns the variable called `name`, or PDIST_NO_VAR if `program` has none. */
PDIST_API pdist_var pdist_program_find(const pdist_program *program, const char *name);
/* Formats `vertex` of a cube or an oriented polytope, such as a run's sink, in the syntax of its
 * file. The caller frees the string with free(). Returns NULL and sets `error` on failure:
 * PDIST_ERROR_INPUT if `vertex` is out of range or `program` is of another kind. */
PDIST_API char *pdist_program_vertex(const pdist_program *program, uint32_t vertex,
                                     pdist_error *error);

/* Pivots `program` to the basis specified by the `count` `variables`, which are the nonbasic
 * variables if `are_nonbasic` is true, and the basic ones otherwise. For an MDP the basis must be a
 * terminating policy. Returns false and sets `error` if `variables` specifies no such basis, or
 * `program` is a cube. */
PDIST_API bool pdist_program_start_at(pdist_program *program, const pdist_var *variables,
                                      size_t count, bool are_nonbasic, pdist_error *error);

/* Options for reading programs. */
typedef struct pdist_reader pdist_reader;

/* Creates a reader with the default options, which pdist_program_read() and pdist_program_parse()
 * use. Returns NULL and sets `error` if allocation fails. */
PDIST_API pdist_reader *pdist_reader_new(pdist_error *error);
/* Frees `reader`, which may be NULL. */
PDIST_API void pdist_reader_free(pdist_reader *reader);
/* Sets the input format regardless of the file name. `format` is an extension such as "mps"; NULL
 * restores the default. Returns false and sets `error` if `format` is unknown. */
PDIST_API bool pdist_reader_set_format(pdist_reader *reader, const char *format,
                                       pdist_error *error);
/* Sets the text encoding of the input. `encoding` is a name for iconv_open(), such as
 * "windows-1252" or "UTF-16"; it is copied, and NULL restores the default, UTF-8. Returns false and
 * sets `error` if `encoding` is unknown. */
PDIST_API bool pdist_reader_set_encoding(pdist_reader *reader, const char *encoding,
                                         pdist_error *error);
/* Overrides the file's objective. `objective` has the form "[min|max] c0 c1 ...": a constant, then
 * one cost per variable of the file. It is copied, and validated when a file is read; NULL removes
 * the override. Returns false and sets `error` if allocation fails. */
PDIST_API bool pdist_reader_set_objective(pdist_reader *reader, const char *objective,
                                          pdist_error *error);
/* Overrides the starting basis. `start` lists variable names, optionally after "basis:" or
 * "nonbasis:". For an MDP it lists actions, and an omitted state uses its first action. It is
 * copied, and validated when a file is read; NULL removes the override. Returns false and sets
 * `error` if allocation fails. */
PDIST_API bool pdist_reader_set_start(pdist_reader *reader, const char *start, pdist_error *error);
/* Sets the infinity threshold for .lp and MPS files: a bound, range or right-hand side of at least
 * this magnitude is infinite if that relaxes its constraint. `value` is a positive number such as
 * "1e20", or "none". NULL restores the default: 1e30 and values from 1e100 up are infinite if
 * written with an exponent. Returns false and sets `error` if `value` is invalid. */
PDIST_API bool pdist_reader_set_infinity(pdist_reader *reader, const char *value,
                                         pdist_error *error);
/* Reads a program from the file at `path` with the options of `reader`. Returns NULL and sets
 * `error` on failure. */
PDIST_API pdist_program *pdist_reader_read(const pdist_reader *reader, const char *path,
                                           pdist_error *error);
/* Parses a program from the `size` bytes at `bytes` with the options of `reader`. `name` is used as
 * the file name. Returns NULL and sets `error` on failure. */
PDIST_API pdist_program *pdist_reader_parse(const pdist_reader *reader, const char *name,
                                            const void *bytes, size_t size, pdist_error *error);

#ifdef __cplusplus
}
#endif

#endif
