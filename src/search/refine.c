/* Improves the best random candidates by hill climbing, then minimizes the best program. */
#include "search/search.h"

#include "base/parallel.h"
#include "search/families/programs.h"
#include "search/scorer.h"

enum {
    MAX_HILL_CLIMB_STEPS = 20000
};

typedef struct {
    scorer_t scorer;
    mpq_t score; /* score of `scorer.program` */
} hill_climber_t;

typedef struct {
    const search_t *search;
    hill_climber_t climbers[TOP_LIST_CAPACITY];
} hill_climb_task_t;

/* Scores the current program. If it scores at least `climber->score`, updates that score and
 * returns true. */
static bool accept_if_not_worse(hill_climber_t *climber)
{
    if (!scorer_evaluate_candidate(&climber->scorer, climber->score))
        return false;
    mpq_set(climber->score, climber->scorer.score);
    return true;
}

/* Assigns random values to one to three entries, and reverts them if the score falls. Accepting
 * equal scores lets the search cross plateaus. */
static void perform_hill_climb_step(hill_climber_t *climber, random_state_t *random)
{
    dictionary_t *dictionary = climber->scorer.program.dictionary;
    mpq_ptr changed_entries[3];
    long old_values[3];
    size_t count = 1 + random_generate_below(random, 3);
    for (size_t k = 0; k < count; k++) {
        uint32_t i = (uint32_t)random_generate_below(random, dictionary->m + 1),
                 j = (uint32_t)random_generate_below(random, dictionary->n + 1);
        changed_entries[k] = dictionary_get_entry(dictionary, i, j);
        old_values[k] = mpz_get_si(mpq_numref(changed_entries[k]));
        mpq_set_si(
            changed_entries[k],
            family_generate_random_entry(i, j, climber->scorer.search->plan.entry_range, random),
            1);
    }
    if (!accept_if_not_worse(climber))
        while (count-- > 0)
            mpq_set_si(changed_entries[count], old_values[count], 1);
}

static void run_hill_climb(void *user_data, size_t index)
{
    hill_climb_task_t *task = user_data;
    const search_plan_t *plan = &task->search->plan;
    hill_climber_t *climber = &task->climbers[index];
    uint64_t candidate_id = top_list_get_candidate_id(task->search->top_lists, index);
    random_state_t random = random_create_stream(~plan->seed, candidate_id);
    mpq_set(climber->score, task->search->top_lists->scores[index]);
    const bool should_climb = plan->goal != GOAL_DIFFER && !plan->use_cubes && !plan->use_annealing;
    const uint64_t step_count = should_climb ? plan->candidate_count / TOP_LIST_CAPACITY : 0;
    scorer_load_candidate(&climber->scorer, candidate_id);
    for (uint64_t k = 0;
         k < step_count && k < MAX_HILL_CLIMB_STEPS && context_poll(&climber->scorer.context, 64);
         k++)
        perform_hill_climb_step(climber, &random);
}

/* Removes `row` or `column` (0 means none) unless that lowers the score. Returns whether it was
 * removed. */
static bool try_removing_row_or_column(hill_climber_t *climber, uint32_t row, uint32_t column)
{
    dictionary_t *dictionary = climber->scorer.program.dictionary;
    dictionary_t *smaller = dictionary_new(dictionary->m - (row > 0), dictionary->n - (column > 0),
                                           &climber->scorer.context.error);
    if (!smaller)
        return false;
    for (uint32_t i = 0; i <= smaller->m; i++)
        for (uint32_t j = 0; j <= smaller->n; j++)
            mpq_set(dictionary_get_entry(smaller, i, j),
                    dictionary_get_entry(dictionary, i + (row && i >= row),
                                         j + (column && j >= column)));
    climber->scorer.program.dictionary = smaller;
    bool is_accepted = accept_if_not_worse(climber);
    dictionary_free(is_accepted ? dictionary : smaller);
    climber->scorer.program.dictionary = is_accepted ? smaller : dictionary;
    return is_accepted;
}

static bool try_reducing_entry(hill_climber_t *climber, mpq_ptr entry, bool must_stay_positive)
{
    long old_value = mpz_get_si(mpq_numref(entry)), sign = mpq_sgn(entry);
    const long values[] = {0, sign, old_value / 2, old_value - sign};
    for (size_t k = 0; k < sizeof values / sizeof *values; k++) {
        if (values[k] == old_value || (must_stay_positive && values[k] == 0))
            continue;
        mpq_set_si(entry, values[k], 1);
        if (accept_if_not_worse(climber))
            return true;
    }
    mpq_set_si(entry, old_value, 1);
    return false;
}

static bool try_reducing_program(hill_climber_t *climber)
{
    dictionary_t *dictionary = climber->scorer.program.dictionary;
    uint32_t m = dictionary->m, n = dictionary->n;
    for (uint32_t k = 1; k <= m + n; k++)
        if (try_removing_row_or_column(climber, k <= m ? k : 0, k <= m ? 0 : k - m))
            return true;
    bool is_reduced = false;
    for (uint32_t i = 0; i <= m; i++)
        for (uint32_t j = 0; j <= n; j++)
            is_reduced |=
                try_reducing_entry(climber, dictionary_get_entry(dictionary, i, j), j == 0);
    return is_reduced;
}

pdist_program *search_refine_best(search_t *search)
{
    hill_climb_task_t task = {.search = search};
    size_t count = search->plan.goal == GOAL_DIFFER || search->plan.use_annealing
                       ? 1
                       : search->top_lists->count;
    for (size_t i = 0; i < count; i++) {
        scorer_init(&task.climbers[i].scorer, search);
        mpq_init(task.climbers[i].score);
    }
    parallel_for(count, search->plan.thread_count, run_hill_climb, &task);
    hill_climber_t *best = task.climbers;
    for (hill_climber_t *climber = best; climber < task.climbers + count; climber++)
        best = mpq_cmp(climber->score, best->score) > 0 ? climber : best;
    while (!search->plan.use_cubes && !context_has_error(&best->scorer.context) &&
           try_reducing_program(best))
        continue;
    for (size_t i = 0; i < count; i++)
        context_finish(&task.climbers[i].scorer.context, &search->context.error);

    pdist_program *result = NULL, *best_program = &best->scorer.program;
    if (!context_has_error(&search->context)) {
        result = best_program->dictionary
                     ? program_create_from_dictionary(best_program->dictionary, NULL,
                                                      &search->context.error)
                     : program_create_from_cube(best_program->cube, &search->context.error);
        *best_program = (pdist_program){0};
    }
    for (size_t i = 0; i < count; i++) {
        scorer_clear(&task.climbers[i].scorer);
        mpq_clear(task.climbers[i].score);
    }
    return result;
}
