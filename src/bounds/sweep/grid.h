/* The results of a sweep: the mean of each rule on each set of programs. The grid has one line per
 * size or file, and each line has one cell per rule. */
#ifndef BOUNDS_SWEEP_GRID_H
#define BOUNDS_SWEEP_GRID_H

#include "bounds/recurrences/enclosure.h"

typedef enum {
    SWEEP_EXACT,
    SWEEP_SAMPLED,
    SWEEP_TIME_LIMIT, /* with this and all later outcomes, the cell has no mean */
    SWEEP_MEMORY_LIMIT,
    SWEEP_NO_START,
    SWEEP_NONTERMINATING,
    SWEEP_REJECTED /* the rule cannot run on the program */
} sweep_outcome_t;

/* Conditions that affect the interpretation of a mean. */
typedef enum {
    SWEEP_WARNING_FIRST_PHASE,
    SWEEP_WARNING_TERMINAL_START,
    SWEEP_WARNING_TIES_BROKEN,
    SWEEP_WARNING_UNBOUNDED,
    SWEEP_WARNING_INFEASIBLE,
    SWEEP_WARNING_MAY_BE_INFINITE, /* the mean is sampled, and runs may cycle */
    SWEEP_WARNING_COUNT
} sweep_warning_t;

/* The relation of a mean to the reference formula. */
typedef enum {
    SWEEP_NOT_COMPARED, /* the cell has no exact mean */
    SWEEP_MEAN_BELOW,
    SWEEP_MEAN_EQUAL,
    SWEEP_MEAN_ABOVE,
    SWEEP_UNDECIDED, /* the formula's enclosure contains the mean at the maximum precision */
    SWEEP_RELATION_COUNT
} sweep_relation_t;

typedef struct {
    sweep_outcome_t outcome;
    sweep_relation_t relation;
    mpq_t mean; /* the average over the line's programs */
    /* The squared standard error of `mean`: from the variance among the programs if there are
     * several, otherwise among the sampled runs. */
    mpq_t squared_error;
    bool has_standard_error;
    uint64_t warning_counts[SWEEP_WARNING_COUNT]; /* the number of programs with each warning */
    uint64_t failed_program_index; /* if there is no mean: the first program that has none */
    pdist_error *rejection_error;  /* set if `outcome` is SWEEP_REJECTED */
} sweep_cell_t;

typedef struct {
    const char *path; /* NULL for a generated family */
    uint32_t size[2]; /* the size requested from the family, or m and n of the file */
    uint32_t m;
    uint32_t n;
    enclosure_t reference_bound;
    sweep_cell_t *cells;
} sweep_line_t;

typedef struct {
    sweep_line_t *lines;
    size_t line_count;
    size_t rule_count;
    uint64_t program_count; /* per line */
} sweep_grid_t;

/* Allocates the lines and cells of `grid`, which must be zero-initialized. Returns false if out of
 * memory; sweep_grid_clear must be called in either case. */
bool sweep_grid_init(sweep_grid_t *grid, size_t line_count, size_t rule_count,
                     uint64_t program_count, pdist_error *error);
void sweep_grid_clear(sweep_grid_t *grid);

static inline size_t sweep_grid_count_cells(const sweep_grid_t *grid)
{
    return grid->line_count * grid->rule_count;
}

/* Returns the cell at `index`, in row-major order. */
static inline sweep_cell_t *sweep_grid_get_cell(const sweep_grid_t *grid, size_t index)
{
    return &grid->lines[index / grid->rule_count].cells[index % grid->rule_count];
}

static inline bool sweep_cell_has_mean(const sweep_cell_t *cell)
{
    return cell->outcome == SWEEP_EXACT || cell->outcome == SWEEP_SAMPLED;
}

size_t sweep_grid_count_outcome(const sweep_grid_t *grid, sweep_outcome_t outcome);
/* Returns the standard error of `cell->mean`, or NAN if it has none. */
double sweep_cell_get_standard_error(const sweep_cell_t *cell);

#endif
