/* Code shared by all engines: the state behind pdist/rule.h and the validation of a rule's
 * actions. */
#ifndef ENGINE_RULE_RUN_H
#define ENGINE_RULE_RUN_H

#include "base/stack.h"
#include "engine/graph/graph.h"
#include "engine/rule/script.h"
#include "lp/names.h"

/* A rule and its user-supplied options. */
typedef struct {
    const pdist_rule *rule;
    const pdist_rule *inner; /* for PDIST_RULE_TAKES_INNER */
    uint32_t sample_size;
    /* The graph is built from the dual dictionary; pivots are reported as primal pivots. */
    bool is_dual;
    void *user_data; /* returned by pdist_context */
    mpq_t *shadow;   /* Second objective, indexed by coordinate; NULL for the default. */
    size_t shadow_size;
    bool forces_lexicographic; /* lexicographic ties were requested, and are not just the default */
} rule_config_t;

/* Returns the rule if it is a script, else the inner rule if that is a script, else NULL. */
static inline const script_rule_t *rule_config_get_script(const rule_config_t *rule_config)
{
    return script_cast_rule(rule_config->rule) ? script_cast_rule(rule_config->rule)
                                               : script_cast_rule(rule_config->inner);
}

static inline bool rule_config_accepts_shadow(const rule_config_t *rule_config)
{
    return (rule_config->rule->flags | (rule_config->inner ? rule_config->inner->flags : 0)) &
           PDIST_RULE_TAKES_SHADOW;
}

typedef struct {
    rule_config_t rule_config;
    pdist_event counted_event;
    pdist_ties ties;
    const name_table_t *names; /* for error messages */
    /* The program or the tie-breaking mode lets a simplex rule revisit a basis. */
    bool may_cycle;
    /* Provides the coordinates; may be NULL if it has no numbers. */
    const pdist_program *program;
    bool checks_determinism; /* invocations are repeated and compared; see determinism.h */
} run_settings_t;

typedef struct call_arguments {
    pdist_procedure *procedure;
    pdist_basis basis;
    uint64_t fixed;
} call_arguments_t;

/* A choice among `count` alternatives: uniform if `weights` is NULL, otherwise with nonzero weights
 * that sum to `total`. */
typedef struct {
    uint32_t count;
    const uint64_t *weights;
    uint64_t total;
    const pdist_set *candidates; /* NULL unless the choice is among variables */
} choice_event_t;

typedef struct {
    uint32_t (*choose)(pdist_run *run, const choice_event_t *event);
    void (*pivot)(pdist_run *run, uint32_t from_vertex, pdist_step step, uint32_t to_vertex);
    pdist_basis (*call)(pdist_run *run, const call_arguments_t *call);
    /* Optional. Called when the rule queries the rows or columns of `vertex` or, if
     * `queries_edges`, its edges. Together with the other hooks, it covers all program data that a
     * simplex rule without numbers can observe. */
    void (*query)(pdist_run *run, uint32_t vertex, bool queries_edges);
} engine_hooks_t;

typedef struct frame {
    const call_arguments_t *call;
    const struct frame *checkpoint; /* enclosing frame for cycle detection */
    uint32_t depth;
    uint64_t steps_since_pivot;
    uint64_t exchange_count;
    uint64_t move_count; /* Direct pivots plus calls that pivot; counted only if `counts_moves`. */
} frame_t;

/* A leaving row that was drawn at random among tied rows. */
typedef struct {
    uint32_t vertex;
    pdist_step step;
} tie_draw_t;

struct pdist_run {
    const engine_hooks_t *hooks;
    graph_t *graph;
    context_t *context;
    arena_t *arena;
    run_settings_t settings;
    bool allows_any_basis;
    bool allows_revisits; /* the rule may continue from a basis other than `current_vertex` */
    bool counts_moves;    /* a procedure could loop over the same bases; see run_count_move */
    bool allows_reentry;  /* the engine handles calls that lead to themselves */
    bool is_pruned;       /* the engine discards the remainder of this replay */
    bool tie_encountered; /* the tie-breaking mode affected the run */
    uint32_t current_vertex;
    uint64_t event_count;
    uint64_t max_steps_since_pivot;
    uint64_t max_moves; /* Limit per frame, in addition to 4 moves per vertex. */
    frame_t *top_frame;
    stack_guard_t stack;
    intern_table_t tags;
    bool tracks_tags;
    /* If `tracks_tags`: IDs of the tags created by pending replays. */
    VECTOR(uint32_t) live_tags;
    VECTOR(uint64_t) scratch;
    VECTOR(uint64_t) weights;
    VECTOR(tie_draw_t) tie_draws; /* since the last pivot or call */

    /* The state of the determinism check. */
    struct call_record *record; /* the record of the innermost active invocation */
    VECTOR(struct recorded_action) actions;
    bool has_unstable_tags; /* a repetition produced a different tag */
};

/* Layout of `pdist_basis.tag`: `(tag ID + 1) << CONCLUSION_BITS | conclusion`. */
enum {
    CONCLUSION_BITS = 3,
    CONCLUSION_MASK = (1 << CONCLUSION_BITS) - 1
};

static inline pdist_status basis_get_conclusion(pdist_basis d)
{
    return (pdist_status)(d.tag & CONCLUSION_MASK);
}

/* Initializes `run`. The caller's stack frame must remain active while `run` is in use. */
void run_init(pdist_run *run, const engine_hooks_t *hooks, graph_t *graph, arena_t *arena,
              const run_settings_t *settings);
/* Returns the outermost call of the rule at `vertex`. */
call_arguments_t run_make_initial_call(const pdist_run *run, uint32_t vertex);
/* Interns (`call`, `time`) in `calls`. Returns its ID, or INTERN_NONE on failure. */
uint32_t run_intern_call(intern_table_t *calls, const call_arguments_t *call, uint32_t time);
/* Executes the procedure of `call` once. The returned vertex is NO_VERTEX if it requests a
 * repetition. */
pdist_basis run_invoke_procedure(pdist_run *run, const call_arguments_t *call);
/* Reports an error and returns false if the rule may not terminate at `end`. */
bool run_check_end(pdist_run *run, pdist_basis end);

static inline bool run_is_stopped(const pdist_run *run)
{
    return run->is_pruned || context_has_error(run->context);
}

/* Sets PDIST_ERROR_RULE with the message "rule NAME " followed by the formatted text. */
COLD_FUNCTION void run_report_error(pdist_run *run, const char *format, ...) PRINTF_LIKE(2);
#define RUN_REPORT_MISSING_FLAG(run, prefix, NAME, name)                                           \
    run_report_error(run, "%s",                                                                    \
                     FORMAT_FLAG_MESSAGE(rule_config_get_script(&(run)->settings.rule_config),     \
                                         prefix, NAME, name))
/* Sets the error of `context` to report that the rule or inner rule of `rule_config` is
 * nondeterministic. */
COLD_FUNCTION void rule_config_report_nondeterminism(const rule_config_t *rule_config,
                                                     context_t *context);
COLD_FUNCTION void run_report_nondeterminism(pdist_run *run);
COLD_FUNCTION void run_report_infinite_recursion(pdist_run *run);
COLD_FUNCTION void run_report_infinite_repetition(pdist_run *run);
const char *run_get_variable_name(const pdist_run *run, pdist_var variable);

/* Reports that the rule performs `action` on an earlier basis without PDIST_RULE_REVISITS. */
COLD_FUNCTION void run_report_revisit(pdist_run *run, const char *action);

/* Counts a move, and reports an error above the limit. Where runs may cycle, this detects a loop
 * within one procedure, which no engine can analyze. */
void run_count_move(pdist_run *run);

static inline bool ties_are_perturbed(pdist_ties ties)
{
    return ties == PDIST_TIES_LEXICOGRAPHIC || ties == PDIST_TIES_REFUSED;
}

/* Records that the tie-breaking mode affected the run. Sets an error and returns false if the mode
 * is PDIST_TIES_REFUSED. */
bool run_record_tie(pdist_run *run, pdist_basis d, const char *description, pdist_var variable);

/* Passes a validated pivot to the engine and returns the new basis. `target` is NO_VERTEX if the
 * graph has failed. */
static inline pdist_basis run_apply_step(pdist_run *run, pdist_basis d, pdist_step step,
                                         uint32_t target)
{
    if (target == NO_VERTEX) {
        context_set_memory_error(run->context); /* a shared graph has a separate context */
        return d;
    }
    if (run->settings.rule_config.is_dual)
        step = (pdist_step){step.entering, step.leaving};
    run->event_count += run->settings.counted_event == PDIST_EVENT_PIVOT;
    run->current_vertex = target;
    run->top_frame->steps_since_pivot = 0;
    run->tie_draws.count = 0;
    run->hooks->pivot(run, d.vertex, step, target);
    return (pdist_basis){target, d.tag};
}

COLD_FUNCTION void run_report_invalid_action(pdist_run *run, pdist_basis d);

/* Validates `d` and the step limit at the start of each rule interface function. Returns false if
 * that function must have no effect. */
static inline bool run_validate_action(pdist_run *run, pdist_basis d)
{
    if (run_is_stopped(run))
        return false;
    if (d.vertex < run->graph->vertices.count &&
        ++run->top_frame->steps_since_pivot <= run->max_steps_since_pivot)
        return true;
    run_report_invalid_action(run, d);
    return false;
}

#endif
