#include "commands/analyses/mean_shards.h"

#include "analysis/few_rows/few_rows.h"
#include "analysis/mean/mean.h"
#include "analysis/result.h"
#include "base/random.h"
#include "commands/analyses/task.h"
#include "commands/options/options.h"
#include "commands/rule_options.h"
#include "commands/shards.h"

#include <inttypes.h>

static const shard_kind_t MEAN_SHARD_KIND = {"stats", "mean", SIZE_MAX};

/* The indices of a shard's first numbers. The words of the numerator and of the denominator follow,
 * least significant first. */
enum {
    FIELD_INPUT_HASH,
    FIELD_IS_WHOLE, /* 1 if the value is the whole mean, 0 if it is the sum of the shard's terms */
    FIELD_HAS_TIES,
    FIELD_NUMERATOR_SIZE,
    FIELD_DENOMINATOR_SIZE,
    FIELD_COUNT
};

enum {
    WORD_BITS = 32
};

typedef struct {
    term_selection_t selection;
    bool is_applicable;
    bool is_whole;
    uint64_t input_hash;
} shard_query_t;

static uint64_t hash_integer(uint64_t hash, mpz_srcptr value)
{
    static const unsigned long prime = 4294967291UL, other_prime = 4294967279UL;
    return random_mix_bits(random_mix_bits(hash + mpz_fdiv_ui(value, prime)) +
                           mpz_fdiv_ui(value, other_prime));
}

/* Hashes the tie policy and the start, which reflects --start, --dual and --contract. */
static uint64_t hash_input(workspace_t *workspace)
{
    const pdist_analysis *analysis = &workspace->analysis;
    const dictionary_t *start = analysis->shared_start->dictionary;
    uint64_t hash = random_mix_bits(random_mix_bits(analysis->ties) + start->m);
    for (uint32_t i = 0; i <= start->m; i++) {
        for (uint32_t j = 0; j <= start->n; j++) {
            mpq_srcptr entry = dictionary_get_entry(start, i, j);
            hash = hash_integer(hash_integer(hash, mpq_numref(entry)), mpq_denref(entry));
        }
    }
    for (uint32_t k = 1; k <= start->m + start->n; k++)
        hash = random_mix_bits(hash +
                               (k <= start->m ? start->basis[k] : start->nonbasis[k - start->m]));
    if (analysis->program->matroid) { /* the signs of one basis do not determine a chirotope */
        buffer_t text = {0};
        FILE_FORMATS[FILE_CHI].write_program(&text, analysis->program);
        if (buffer_check_error(&text, &workspace->context.error))
            for (const char *byte = buffer_get_text(&text); *byte; byte++)
                hash = random_mix_bits(hash + (unsigned char)*byte);
        buffer_clear(&text);
    }
    return hash >> 1;
}

static void query_shard(pdist_result *result, workspace_t *workspace, void *user_data)
{
    shard_query_t *query = user_data;
    query->is_applicable = few_rows_is_applicable(workspace);
    if (!query->is_applicable)
        return;
    query->input_hash = hash_input(workspace);
    result->has_mean = few_rows_compute_mean(result->mean, workspace, query->selection);
    query->is_whole = !result->has_mean && !context_has_error(&workspace->context);
    if (query->is_whole)
        result->has_mean = mean_compute_from_starts(&result->mean, 1, workspace);
}

static size_t count_words(mpz_srcptr value)
{
    return (mpz_sizeinbase(value, 2) + WORD_BITS - 1) / WORD_BITS;
}

static void write_words(buffer_t *out, mpz_srcptr value)
{
    mpz_t word;
    mpz_init(word);
    for (size_t i = 0; i < count_words(value); i++) {
        mpz_fdiv_q_2exp(word, value, i * WORD_BITS);
        buffer_printf(out, " %" PRIu32, (uint32_t)mpz_get_ui(word));
    }
    mpz_clear(word);
}

static void add_shard_file(const analysis_task_t *task, const shard_query_t *query)
{
    const pdist_result *result = task->results[0];
    mpz_srcptr numerator = mpq_numref(result->mean), denominator = mpq_denref(result->mean);
    buffer_t text = {0};
    shard_write_header(
        &text, &MEAN_SHARD_KIND,
        format_string(task->root, "--rule %s --count %s", task->labels[0], task->unit_name),
        rule_list_format_built_in_names(task->root, &task->settings->rules),
        query->selection.index + 1, query->selection.count);
    buffer_printf(&text, " %" PRIu64 " %d %d %zu %zu", query->input_hash, query->is_whole,
                  result->ties_broken, count_words(numerator), count_words(denominator));
    write_words(&text, numerator);
    write_words(&text, denominator);
    shard_write_footer(&text);
    report_add_verbatim(task->root, &text);
}

bool mean_shards_build_shard_report(invocation_t *invocation, const analysis_settings_t *settings,
                                    uint64_t index, uint64_t count)
{
    pdist_error *error = &invocation->error;
    analysis_task_t *task = task_create(&invocation->report, settings, error);
    shard_query_t query = {.selection = {(uint32_t)index - 1, (uint32_t)count}};
    if (!task ||
        !task_set_result(task, result_run_query(task->analyses[0], query_shard, &query, error)))
        return false;
    if (!task_has_start(task, 0))
        return result_set_no_start_error(task->analyses[0], error);
    if (!query.is_applicable)
        return USAGE_FAIL(invocation,
                          "--shard requires the few-rows method, which does not apply to the %s of "
                          "%s on this program",
                          task->unit_name, task->labels[0]);
    if (!task->results[0]->has_mean)
        return result_set_no_list_error(task->results[0], error);
    if (query.is_whole)
        invocation_add_warning(invocation, "a precondition of the few-rows method is violated, so "
                                           "this shard computed the whole mean with the engine");
    add_shard_file(task, &query);
    return true;
}

static void read_words(mpz_t value, const uint64_t *words, size_t word_count)
{
    mpz_import(value, word_count, -1, sizeof *words, 0, 64 - WORD_BITS, words);
}

/* Sets `value` to the fraction in `shard`. Returns false if its numbers are malformed. */
static bool read_value(mpq_t value, const shard_result_t *shard)
{
    const uint64_t *numbers = shard->numbers;
    if (shard->number_count < FIELD_COUNT)
        return false;
    for (size_t i = FIELD_INPUT_HASH + 1; i < shard->number_count; i++)
        if (numbers[i] > (i <= FIELD_HAS_TIES ? 1 : UINT32_MAX))
            return false;
    const uint64_t numerator_size = numbers[FIELD_NUMERATOR_SIZE],
                   denominator_size = numbers[FIELD_DENOMINATOR_SIZE];
    if (FIELD_COUNT + numerator_size + denominator_size != shard->number_count)
        return false;
    read_words(mpq_numref(value), numbers + FIELD_COUNT, numerator_size);
    read_words(mpq_denref(value), numbers + FIELD_COUNT + numerator_size, denominator_size);
    if (mpz_sgn(mpq_denref(value)) == 0)
        return false;
    mpq_canonicalize(value);
    return true;
}

/* The state of a merge. */
typedef struct {
    invocation_t *invocation;
    const shard_set_t *shards;
    /* For each shard index, the first shard with its terms; entry 0 is the first whole shard. */
    const shard_result_t **first_shards;
    mpq_t term_sum;
    mpq_t value;
    mpq_t earlier_value;
    bool has_ties;
} merge_t;

/* Adds the shard of operand `operand_index`. A duplicate counts once, and must be equal. */
static bool merge_shard(merge_t *merge, size_t operand_index)
{
    invocation_t *invocation = merge->invocation;
    const shard_result_t *results = merge->shards->results, *shard = &results[operand_index];
    const char *path = invocation->operands[operand_index];
    if (!read_value(merge->value, shard))
        return USAGE_FAIL(invocation, "%s: the numbers after 'best' do not encode a mean", path);
    if (shard->numbers[FIELD_INPUT_HASH] != results->numbers[FIELD_INPUT_HASH])
        return USAGE_FAIL(invocation, "%s belongs to a different program or options than %s", path,
                          invocation->operands[0]);
    merge->has_ties |= shard->numbers[FIELD_HAS_TIES] != 0;
    const shard_result_t **first =
        &merge->first_shards[shard->numbers[FIELD_IS_WHOLE] ? 0 : shard->index];
    if (*first)
        return (read_value(merge->earlier_value, *first) &&
                mpq_equal(merge->value, merge->earlier_value)) ||
               USAGE_FAIL(invocation, "%s contradicts the value in %s", path,
                          invocation->operands[*first - results]);
    *first = shard;
    if (!shard->numbers[FIELD_IS_WHOLE])
        mpq_add(merge->term_sum, merge->term_sum, merge->value);
    return true;
}

static void add_merged_mean(merge_t *merge, const analysis_settings_t *settings)
{
    report_item_t *root = &merge->invocation->report.root;
    const bool is_whole =
        merge->first_shards[0] && read_value(merge->value, merge->first_shards[0]);
    if (merge->has_ties)
        report_add_warning(root, WARNING_TIES,
                           "the program is degenerate: ties in the ratio test were broken");
    rule_add_data(root, settings->rules.configs);
    report_add_text(root, NULL, "rule", settings->rules.labels[0]);
    report_add_text(root, "count", "counted", UNIT_NAMES[settings->counted_event]);
    report_add_rational(root, "mean", "mean", is_whole ? merge->value : merge->term_sum);
    report_add_bool(root, "ties_broken", NULL, merge->has_ties);
}

bool mean_shards_build_merged_report(invocation_t *invocation)
{
    const shard_set_t *shards =
        shards_load(invocation, &MEAN_SHARD_KIND, OPTION_BIT(RULE) | OPTION_BIT(COUNT));
    analysis_settings_t *settings =
        shards ? invocation_allocate(invocation, sizeof *settings) : NULL;
    int unit = 0;
    if (!settings ||
        !rule_options_load_rules(&settings->rules, invocation, "msw", &shards->loaded_rules) ||
        !shards_check_single_rule(&settings->rules, invocation) ||
        !option_read_choice(invocation, OPTION_COUNT, UNIT_NAMES, &unit))
        return false;
    settings->counted_event = (pdist_event)unit;
    merge_t merge = {.invocation = invocation, .shards = shards};
    merge.first_shards = (const shard_result_t **)invocation_allocate(
        invocation, (shards->results->shard_count + 1) * sizeof *merge.first_shards);
    bool ok = merge.first_shards != NULL;
    mpq_inits(merge.term_sum, merge.value, merge.earlier_value, NULL);
    for (size_t i = 0; ok && i < shards->count; i++)
        ok = merge_shard(&merge, i);
    if (ok)
        add_merged_mean(&merge, settings);
    mpq_clears(merge.term_sum, merge.value, merge.earlier_value, NULL);
    return ok;
}
