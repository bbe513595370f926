#include "bounds/beta/beta_cell.h"

void beta_cell_init(beta_cell_t *cell, uint32_t k, uint32_t l)
{
    *cell = (beta_cell_t){.k = k, .l = l, .verdict = BOUND_UNDECIDED};
    mpq_inits(cell->recurrence_value, cell->upper_bound, cell->holt_klee_mean, cell->abstract_mean,
              NULL);
    beta_witness_init(&cell->dictionary_witness);
    beta_witness_init(&cell->polytope_witness);
    enclosure_init(&cell->reference_value);
}

void beta_cell_clear(beta_cell_t *cell)
{
    mpq_clears(cell->recurrence_value, cell->upper_bound, cell->holt_klee_mean, cell->abstract_mean,
               NULL);
    beta_witness_clear(&cell->dictionary_witness);
    beta_witness_clear(&cell->polytope_witness);
    enclosure_clear(&cell->reference_value);
    pdist_program_free(cell->worst_orientation);
}

const beta_witness_t *beta_cell_get_best_witness(const beta_cell_t *cell)
{
    return cell->polytope_witness.program ? &cell->polytope_witness : &cell->dictionary_witness;
}

mpq_srcptr beta_cell_get_lower_bound(const beta_cell_t *cell)
{
    return beta_cell_get_best_witness(cell)->program ? beta_cell_get_best_witness(cell)->mean
                                                     : NULL;
}

mpq_srcptr beta_cell_get_upper_bound(const beta_cell_t *cell)
{
    return cell->proof != PROOF_NONE ? cell->upper_bound : NULL;
}

bool beta_cell_has_equal_bounds(const beta_cell_t *cell)
{
    return beta_cell_get_lower_bound(cell) && beta_cell_get_upper_bound(cell) &&
           mpq_equal(beta_cell_get_lower_bound(cell), cell->upper_bound);
}

mpq_srcptr beta_cell_get_holt_klee_mean(const beta_cell_t *cell)
{
    return cell->proof == PROOF_ENUMERATION ? cell->holt_klee_mean : NULL;
}

mpq_srcptr beta_cell_get_abstract_mean(const beta_cell_t *cell)
{
    return cell->proof == PROOF_ENUMERATION ? cell->abstract_mean : NULL;
}

mpq_srcptr beta_cell_get_recurrence_value(const beta_cell_t *cell)
{
    return cell->has_recurrence ? cell->recurrence_value : NULL;
}
