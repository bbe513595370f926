/* Tests Markov decision processes: the reader, the flux program and the solution. */
#include "../support.h"

#include "base/numbers/rationals.h"
#include "io/mdp/mdp.h"
#include "search/families/mdps.h"

/* Each input has the variables a.stay, a.go and b.end, and the state values 7/2 and 4. */
static const char *const EQUIVALENT_INPUTS[] = {
    "maximize\ndiscount 1/2\na stay 1 a 1\na go 2.5 b 1/2\nb end 4\n",
    "My process\n# a comment\ndiscount: 0.5\nMAXIMISE\n\na stay 1 a .5 a .5 # twice\n"
    "a go 5/2 b 0.5 a 0\nb end 4",
    "\"# a comment, "
    "exported\",,,,\r\nmaximize,,,,\r\ndiscount,0.5,,,\r\nstate,action,reward,next,p\r\na,stay,1,a,"
    "1\r\n"
    "a,go,2.5,b,0.5\r\nb,end,4,,\r\n",
    "maximize\ndiscount;0,5\na;stay;1;a;1\na;go;2,5;b;0,5\nb;end;4\n",
    "max\ndiscount = 5e-1\n\"a\"\t\"stay\"\t\"1\"\ta\t1\na\tgo\t2,5\tb\t0,5\nb\tend\t4\n",
    "maximize\ndiscount=1/2\n|---|---|\n| a | stay | 1 | a | 1 |\n"
    "a & go & \\frac{5}{2} & b & $1/2$ \\\\ b & end & 4\n",
};

static void require_decision(const pdist_answer *solution, size_t index, const char *state,
                             const char *action, const char *value)
{
    const pdist_decision *decision = pdist_answer_decision(solution, index);
    REQUIRE(decision);
    REQUIRE_TEXT(decision->state, ==, state);
    REQUIRE_TEXT(decision->action, ==, action);
    REQUIRE_FRACTION(decision->value, value);
}

static pdist_result *solve_program(const pdist_program *program, const char *rule)
{
    const pdist_analysis analysis = create_test_analysis(program, rule);
    return require_result(pdist_analyse_run(&analysis, &last_error));
}

START_TEST(test_equivalent_inputs_give_same_mdp)
{
    const pdist_program *program = parse_program("t.mdp", EQUIVALENT_INPUTS[_i]);
    REQUIRE_TEXT(pdist_program_name(program, 2), ==, "a.go");
    pdist_result *result = solve_program(program, "bland");
    REQUIRE_UINT(pdist_result_run(result)->length, ==, 1);
    require_decision(pdist_result_answer(result), 0, "a", "go", "7/2");
    require_decision(pdist_result_answer(result), 1, "b", "end", "4");
    REQUIRE(!pdist_answer_decision(pdist_result_answer(result), 2));
    pdist_result_free(result);
}
END_TEST

START_TEST(test_mdp_without_transitions_is_accepted)
{
    pdist_result *result =
        solve_program(parse_program("t.mdp", "minimize\nhome walk 3\nwork bus 2\n"), "bland");
    require_decision(pdist_result_answer(result), 0, "home", "walk", "3");
    require_decision(pdist_result_answer(result), 1, "work", "bus", "2");
    pdist_result_free(result);
}
END_TEST

START_TEST(test_names_preserve_spaces_and_indices)
{
    const pdist_program *program = parse_program(
        "t.mdp", "minimize\n\"New York\" \"by air\" 2 s[1,2] 1\ns[1,2] 0 3 (0,1) 1\n(0,1),go,4\n");
    pdist_result *result = solve_program(program, "bland");
    require_decision(pdist_result_answer(result), 0, "New York", "by air", "9");
    require_decision(pdist_result_answer(result), 1, "s[1,2]", "0", "7");
    require_decision(pdist_result_answer(result), 2, "(0,1)", "go", "4");
    pdist_result_free(result);
}
END_TEST

static const char *const INVALID_INPUTS[][2] = {
    {"max\na x 1 a 3/2\n", "t.mdp:2:9: invalid probability 3/2: expected 0 <= probability <= 1"},
    {"max\na x 1 a -1\n", "invalid probability -1: expected 0 <= probability <= 1"},
    {"max\na x 1 a 0.6 b 0.5\nb x 0\n",
     "t.mdp:2:15: probability 0.5 makes the sum for this action exceed 1"},
    {"max\na x 1 a 0.5 a 0.50002\n", "probability 0.50002 makes the sum for this action exceed 1"},
    {"max\ndiscount 0.99\na go 1 a 0.33 b 0.33 c 0.33\nb go 1 a 1\nc go 1 a 1\na quit 60\n",
     "1/3 for 0.33 if rounded, or 33/100 if exact"},
    {"max\na go 1 a 0.14 a 0.14 a 0.14 a 0.14 a 0.14 a 0.14 a 0.14\n", "1/7 for 0.14 if rounded"},
    {"max\na x 1 a .33333 a .66666\n", "t.mdp:2:9: the probabilities of 'a.x'"},
    {"max\na x 1 a 3.3e-1 a 66E-2\n", "ambiguous: rounding error, or a termination probability"},
    {"max\na;x;1;a;0,33;a;0,66\n", "ambiguous: rounding error, or a termination probability"},
    {"max\na x 1 a 2/3 a 0.333\n", "ambiguous: rounding error, or a termination probability"},
    {"s,a,next,p,r\n0,0,0,0.33,0\n0,0,0,0.66,0\n",
     "ambiguous: rounding error, or a termination probability"},
    {"max\na x 1 a 0.67 a 0.17 a 0.17\n", "more than 1; if 0.67 is rounded"},
    {"max\na go 1 a 0.3333333333333333 b 0.3333333333333333 c 0.3333333333333333\n"
     "b go 1 a 1\nc go 1 a 1\n",
     "no policy terminates from state a"},
    {"s,a,next,p,r\n0,0,0,0.5,1\n", "the probabilities of '0.0' sum to less than 1, so the reward "
                                    "on termination is ambiguous: 0, or the action's reward"},
    {"max\ndiscount 9/10\nstart state 1\n0 a 1 1 1\n0 b 2 0 1\n1 a 3 0 1\n",
     "t.mdp:3:1: 'start state 1' is ambiguous: a setting, or an action of state 'start'"},
    {"max\nnum states 1\nnum actions 1\n0 a 1\n",
     "'num states 1' is ambiguous: a setting, or an action of state 'num'"},
    {"max\nstart go 1\nstart state 1\n",
     "'start state 1' is ambiguous: a setting, or an action of state 'start'"},
    {"max\na x 1 a 0.2 a 0.3 a 0.49\n", "rounding error, or a termination probability"},
    {"max\na x 1 a 1/2\ntime limit 10\n", "'time limit 10' is ambiguous: a setting"},
    {"max\na x 1\nhorizon is 10\n",
     "'horizon is 10' is ambiguous: a setting, or an action of state 'horizon'"},
    {"horizon: 10\nmax\na x 1\n", "'horizon: 10' is ambiguous: a setting, or a title"},
    {"discount_factor=0.9\nmax\na x 1\n",
     "'discount_factor=0.9' is ambiguous: a discount setting, or a title"},
    {"Minimize the delay\nstate,action,reward\na,x,1\n",
     "title 'Minimize the delay' specifies 'minimize', but the header implies the opposite"},
    {"max\nstate,action,reward,next_state,done\n0,0,1,0,0\n",
     "unknown column 'done' makes column 5 ambiguous: probabilities, or other data"},
    {"min\na wait 0 a 1\na go 5\n",
     "action 'a.wait' is a self-loop with reward 0, which is better than every terminating policy"},
    {"max\na x 1 b 1\n", "t.mdp:2:7: unknown state 'b'"},
    {"max\na x 1 0 1\n", "unknown state '0'"},
    {"max\na x 1 a\n", "expected the probability of the transition to 'a'"},
    {"max\na x\n", "expected STATE ACTION REWARD"},
    {"max\na x one\n", "'one' is not a number"},
    {"max\na x 1,5\n", "invalid comma in"},
    {"max\na;x;1,000\n", "invalid comma in"},
    {"max\na,x,1,#REF!,1\n", "unknown state '#REF!'"},
    {"max\na,x,,1\n", "empty field"},
    {"max\na x 1\na x 2\n", "t.mdp:3:3: duplicate action 'a.x'"},
    {"max\na.b c 1\na b.c 2\n", "duplicate action 'a.b.c'"},
    {"max\ndiscount 1.1\na x 1\n", "invalid discount 1.1: expected 0 <= discount <= 1"},
    {"max\ndiscount 1\ndiscount 0\n", "duplicate 'discount' line"},
    {"max\ndiscount factor 0.5\na x 1\n", "t.mdp:2:1: expected one number after 'discount'"},
    {"max\na x 1 \"#2\" 1\n\"#2\" y 1\n",
     "t.mdp:2:8: invalid character '#' in a name: it starts a comment"},
    {"max\ndiscount_factor = 0.5\na x 1\n",
     "t.mdp:2:1: unknown setting 'discount_factor = 0.5': the only setting is 'discount D'"},
    {"max\ndiscount 1\ngamma: 0.5\na x 1\n", "duplicate 'discount' line"},
    {"state,action,next,p,reward,done\n0,0,0,1,0,1\n",
     "t.mdp:1:28: unknown or duplicate column 'done': expected state, action, reward, next or "
     "probability"},
    {"max\nstate action next probability\n0 0 0 1\n",
     "missing column 'reward' in the transition table"},
    {"s,a,next,p,r\n0,0,0,1\n", "t.mdp:2:1: line has 4 fields: expected 5, as in the header"},
    {"s,a,next,p,r\n0,0\n0,0,0,0.5,1\n",
     "t.mdp:2:1: line has 2 fields: expected 5, as in the header"},
    {"max\nstate,action,reward,weight,next\n0,0,1,0,0\n",
     "unknown or duplicate column 'weight': expected state, action, reward, next or probability"},
    {"max\nstate,action,x,y,reward\n0,0,1,0,0\n",
     "unknown or duplicate column 'x': expected state, action, reward, next or probability"},
    {"state,action,reward,next_state,done\n0,0,1,0,0\n",
     "unknown or duplicate column 'done': expected state, action, reward, next or probability"},
    {"s,a,next,p,r\n0,0,1,1,0\n",
     "to terminate the MDP, add a self-loop action with reward 0 to that state"},
    {"s,a,r,next,p\n0,0,1,0,0.5\n,,1,0,0.5\n", "t.mdp:3:1: empty field"},
    {"s,a,r,next,p\n0,0,1\n0,0,1,0,0.5\n", "duplicate action '0.0'"},
    {"min\ns go 3 g 1\ng stay 1 g 1\n", "no policy terminates from state s"},
    {"max\nmin\n", "duplicate 'maximize' or 'minimize' line"},
    {"a x 1\nmax\n", "before the first action"},
    {"max\n", "unexpected end of file: expected the first action"},
    {"", "unexpected end of file: expected 'maximize' or 'minimize'"},
    {"max\nc x 0\na x 1 b 1\nb x 1 a 1 c 0\nb y 0 b 1\n", "no policy terminates from state a"},
    {"discount: 0.9\nvalues: reward\nstates: 2\nT: 0 : 0 : 1 1.0\n", "dialect of Cassandra"},
    {"numStates 2\nnumActions 2\ntransition 0 0 1 0.5 1\n", "dialect of a planner"},
    {"; run\nintegrator = md\nnsteps = 500\n", "dialect of GROMACS"},
};

START_TEST(test_invalid_mdp_reports_error)
{
    REQUIRE(!pdist_program_parse("t.mdp", INVALID_INPUTS[_i][0], strlen(INVALID_INPUTS[_i][0]),
                                 &last_error));
    REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_INPUT);
    REQUIRE_CONTAINS(last_error.message, INVALID_INPUTS[_i][1]);
}
END_TEST

/* 60 times 0.016667 is 1.00002, and 70 times 0.014285 is 0.99995. */
START_TEST(test_float_tolerance_grows_with_successor_count)
{
    buffer_t text = {0};
    buffer_add_text(&text, "max\ndiscount 0.9\na x 1");
    for (int k = 0; k < (_i ? 60 : 70); k++)
        buffer_add_text(&text, _i ? " a 0.016667" : " a 0.014285");
    pdist_result *result = solve_program(parse_program("t.mdp", text.text), "bland");
    require_decision(pdist_result_answer(result), 0, "a", "x", "10");
    pdist_result_free(result);
    buffer_clear(&text);
}
END_TEST

START_TEST(test_mdp_size_is_limited)
{
    buffer_t text = {0};
    buffer_add_text(&text, "max\n");
    for (uint32_t k = 0; k < (_i ? 65000 : 3200); k++)
        buffer_printf(&text, "s%u a%u 1\n", _i ? 0 : k, k);
    REQUIRE(!pdist_program_parse("t.mdp", text.text, text.size, &last_error));
    REQUIRE_CONTAINS(last_error.message, "actions exceeds the limit of 65000 for states plus "
                                         "actions, or about 10000000 for states times actions");
    buffer_clear(&text);
}
END_TEST

/* Each input is its first string followed by many copies of its second string. */
START_TEST(test_long_file_reports_first_error)
{
    static const char *const texts[][3] = {
        {"max\ns a 1\ns a 1\nmin\n", "s a 1\n", "t.mdp:3:3: duplicate action 's.a'"},
        {"max\ns a 1", " s(1 0", "the action's successor count exceeds the limit of 65000"}};
    buffer_t text = {0};
    buffer_add_text(&text, texts[_i][0]);
    for (int k = 0; k < 66000; k++)
        buffer_add_text(&text, texts[_i][1]);
    REQUIRE(!pdist_program_parse("t.mdp", text.text, text.size, &last_error));
    REQUIRE_CONTAINS(last_error.message, texts[_i][2]);
    buffer_clear(&text);
}
END_TEST

/* The only terminating policy takes the action "right" in both states, so it is optimal. */
START_TEST(test_phase_one_finds_terminating_policy)
{
    pdist_program *program = parse_program(
        "t.mdp", "maximize\na left -1 a 1\na right -1 b 1\nb left -1 a 1\nb right -1\n");
    for (int has_explicit_start = 0; has_explicit_start < 2; has_explicit_start++) {
        pdist_result *result = solve_program(program, "howard");
        REQUIRE_INT(pdist_result_start(result)->after_first_phase, ==, !has_explicit_start);
        REQUIRE_UINT(pdist_result_run(result)->length, ==, 0);
        REQUIRE_FRACTION(pdist_answer_value(pdist_result_answer(result)), "-3");
        pdist_result_free(result);
        REQUIRE(pdist_program_start_at(program, (pdist_var[]){2, 4}, 2, false, &last_error));
    }
}
END_TEST

START_TEST(test_start_must_be_terminating_policy)
{
    static const char text[] = "min\na loop 1 a 1\na end 5\nb to-a 1 a 1\nb end 3\n";
    static const char *const invalid_starts[][2] = {
        {"b.end", "the starting policy does not terminate from state a, where its action is loop"},
        {"a.end a.loop", "the starting policy has two actions for one state: a.loop and a.end"},
        {"nonbasis: a.loop a.end b.end", "no action for state a"},
        {"a", "STATE.ACTION"}};
    pdist_reader *reader = pdist_reader_new(&last_error);
    for (size_t i = 0; i < COUNT_OF(invalid_starts); i++) {
        REQUIRE(pdist_reader_set_start(reader, invalid_starts[i][0], &last_error));
        REQUIRE(!pdist_reader_parse(reader, "t.mdp", text, strlen(text), &last_error));
        REQUIRE_CONTAINS(last_error.message, invalid_starts[i][1]);
    }
    REQUIRE(pdist_reader_set_start(reader, "a.end", &last_error));
    pdist_program *program =
        set_current_program(pdist_reader_parse(reader, "t.mdp", text, strlen(text), &last_error));
    pdist_reader_free(reader);
    const pdist_analysis analysis = create_test_analysis(program, "bland");
    REQUIRE_MEAN(&analysis, "1");
    REQUIRE(!pdist_program_start_at(program, (pdist_var[]){1, 4}, 2, false, &last_error));
    REQUIRE(pdist_program_start_at(program, (pdist_var[]){2, 4}, 2, false, &last_error));
    REQUIRE_MEAN(&analysis, "0");
}
END_TEST

/* Asserts Bellman's equation: no action is better than the value of its state, and the chosen
 * action attains it. */
static void require_optimal_values(const mdp_t *mdp, const pdist_answer *solution)
{
    mpq_t *numbers = rationals_new(2, &last_error);
    mpq_ptr action_value = numbers[0], term = numbers[1];
    for (pdist_var v = 1; v <= mdp->actions.count; v++) {
        const mdp_action_t *action = mdp_get_action(mdp, v);
        mpq_set(action_value, action->reward);
        for (size_t k = action->first_transition;
             k < action->first_transition + action->transition_count; k++) {
            const transition_t *transition = &mdp->transitions.items[k];
            mpq_mul(term, transition->probability,
                    pdist_answer_decision(solution, transition->next_state - 1)->value);
            mpq_mul(term, term, mdp->discount);
            mpq_add(action_value, action_value, term);
        }
        const pdist_decision *decision = pdist_answer_decision(solution, action->state - 1);
        if (decision->variable == v)
            REQUIRE_RATIONAL(action_value, ==, decision->value);
        REQUIRE_RATIONAL(mdp->is_minimization ? decision->value : action_value, <=,
                         mdp->is_minimization ? action_value : decision->value);
    }
    rationals_free(numbers, 2);
}

/* `optimum` is the sum of the state values, derived from the equations of the optimal policy. */
static const struct {
    const char *name;
    const char *text;
    const char *optimum;
    const char *expected_warning; /* a substring of the warnings, or NULL if there are none */
} VARIANT_INPUTS[] = {
    {"t.mdp", "maximize\ngamma = 0.5\ns now 3\ns later 0 t 1\nt take 4\n", "7", NULL},
    {"t.mdp",
     "maximize\ndiscount 0.9\nstate,action,probability,next_state,reward\n"
     "0,left,1.0,0,0.0\n0,right,1.0,1,1.0\n1,stay,1.0,1,0.0\n",
     "1", NULL},
    {"t.csv",
     "discount 1/2\nidstatefrom,idaction,idstateto,probability,reward\n"
     "0,0,0,0.25,8\n1,0,1,1,1\n0,0,1,0.75,0\n",
     "36/7", "the header implies that rewards are maximized"},
    {"t.csv", ",State,Action,Next state,P,Cost\n0,a,x,b,1,3\n1,a,y,b,1,2\n2,b,x,b,0.5,0\n", "2",
     "the remainder is the termination probability"},
    {"t.csv",
     "from,action,to,cost,remarks\nNew York,by air,Los Angeles,5,five hours\nLos Angeles,stay,Los "
     "Angeles,0,\n",
     "5", "'Los Angeles' is an absorbing state with reward 0"},
    {"t.csv", "state;action;reward;next state;p\nroom 1;go on;1,5;room 1;0,5\n", "3",
     "the header implies that rewards are maximized"},
    {"t.mdp", "s;a;r;s';p\nmin\na;x;2;a;0,25\na;x;4;b;0,75\nb;x;0\n", "14/3", NULL},
    {"t.mdp", "min\ndiscount 1/2\naction from to cost\nx a b 1\nx b b 2\n", "7", NULL},
    {"t.mdp",
     "A process from state to state with cost\nmin\nstate action price, then pairs\na x 1 a 1/2\n",
     "2",
     "'state action price, then pairs' is parsed as a header for STATE ACTION REWARD NEXT P ..."},
    {"t.mdp", "minimize\ns slow 3 goal 1\ns fast 1 goal 1/2 s 1/2\ngoal stay 0 goal 1\n", "2",
     "'goal' is an absorbing state with reward 0"},
    {"t.mdp", "min\ns go 3 g 1\ng left 0 g 1 s 0\ng right 0 g .5 g .5\n", "3",
     "'g' is an absorbing state with reward 0"},
    {"t.mdp", "max\ndiscount 1/2\ns go 3 g 1\ng stay 0 g 1\n", "3", NULL},
    {"t.mdp", "max\ngamma 1 5 s 1\ns \"=\" 6\n", "17", NULL},
    {"t.mdp", "max\nstart state 2 start 0\ns a 1\ns b 3\n", "5", NULL},
    {"t.mdp", "max\na x 1\nb y 2\ns3 z 3\nfar x 4\n", "10", NULL},
    {"t.mdp", "max\na x 1 a 333/1000 a 333/1000 a 333/1000\n", "1000", NULL},
    {"t.mdp", "max\na x 1 a 0.3 a 0.3 a 0.3\n", "10", NULL},
    {"t.mdp", "max\na x 1 a 0.49 a 0.49\n", "50", NULL},
    {"t.mdp", "max\na x 1 a 0.99999\n", "100000", NULL},
    {"t.mdp", "max\na x 1 a 0.499990 a 0.499990\n", "50000", NULL},
    {"t.mdp", "max\ngamma .9\na go 1 a 0.9999999999999999\n", "10",
     "all such actions are normalized"},
    {"t.mdp", "max\ngamma .9\na go 1 a .333333 a 3.33333e-1 a .333333\n", "10",
     "'a.go' has probabilities that sum to slightly less than 1"},
    {"t.mdp", "max\ngamma .9\na go 1 a .25 a .33333334 a .41666663\n", "10",
     "'a.go' has probabilities that sum to slightly less than 1"},
    {"t.mdp", "max\nm/s x 1 m/s 1/2 m/s .499\n", "1000", NULL},
    {"t.mdp", "A model with discount 0.5\nmax\ndiscount 0.5\na x 1 a 1\n", "2", "as a title"},
    {"t.mdp", "min\na wait 0\na go 5\n", "0", NULL},
    {"t.mdp", "max\ns.e x 1 s.e 999/1000\n", "1000", NULL},
    {"t.mdp", "max\ndiscount 0.9\na go 1 a 1.0000000000000002\n", "10",
     "all such actions are normalized"},
    {"t.mdp", "max\na go 1 a .5000001 b .5000001\nb go 0\n", "2",
     "'a.go' has probabilities that sum to slightly more than 1"},
};

START_TEST(test_mdp_variant_gives_expected_optimum)
{
    const pdist_program *program = parse_program(VARIANT_INPUTS[_i].name, VARIANT_INPUTS[_i].text);
    if (VARIANT_INPUTS[_i].expected_warning)
        REQUIRE_CONTAINS(pdist_program_notes(program), VARIANT_INPUTS[_i].expected_warning);
    else
        REQUIRE_TEXT(pdist_program_notes(program), ==, "");
    pdist_result *result = solve_program(program, "bland");
    REQUIRE_FRACTION(pdist_answer_value(pdist_result_answer(result)), VARIANT_INPUTS[_i].optimum);
    require_optimal_values(program->mdp, pdist_result_answer(result));
    pdist_result_free(result);
}
END_TEST

static const struct {
    const char *path;
    const char *value_sum; /* sum of the optimal state values */
    const char *means[2][2];
} REFERENCES[] = {
    {"tests/data/processes/random-4x2.mdp",
     "169109376/61313",
     {{"msw", "14/3"}, {"random-edge", "9/2"}}},
    {"tests/data/processes/random-5x2.mdp",
     "14047453175/8861831",
     {{"msw", "3"}, {"random-edge", "19/6"}}},
    {"tests/data/processes/random-4x3.mdp",
     "1476186100/484939",
     {{"msw", "10/3"}, {"random-edge", "10/3"}}},
    {"tests/data/processes/random-3x4.mdp",
     "7899520/3749",
     {{"msw", "517/84"}, {"random-edge", "61602229/10584000"}}},
    {"docs/examples/shortest-paths-a.mdp", "6", {{"msw", "7/3"}, {"msw-permutation", "29/12"}}},
    {"docs/examples/shortest-paths-b.mdp", "6", {{"msw", "11/3"}, {"msw-permutation", "43/12"}}},
};

START_TEST(test_mdp_matches_reference_values)
{
    const pdist_program *program =
        set_current_program(pdist_program_read(REFERENCES[_i].path, &last_error));
    for (size_t k = 0; k < 2; k++) {
        const pdist_analysis analysis = create_test_analysis(program, REFERENCES[_i].means[k][0]);
        REQUIRE_MEAN(&analysis, REFERENCES[_i].means[k][1]);
    }
    for (size_t k = 0; pdist_any_rule_at(k); k++) {
        pdist_result *result = solve_program(program, pdist_any_rule_at(k)->name);
        REQUIRE_FRACTION(pdist_answer_value(pdist_result_answer(result)), REFERENCES[_i].value_sum);
        require_optimal_values(program->mdp, pdist_result_answer(result));
        pdist_result_free(result);
    }
}
END_TEST

/* Serializes `mdp`, frees it, and returns the program parsed from the text. */
static const pdist_program *write_and_parse(mdp_t *mdp)
{
    REQUIRE(mdp);
    buffer_t text = {0};
    mdp_write(&text, mdp);
    mdp_free(mdp);
    const pdist_program *program = parse_program("t.mdp", text.text);
    buffer_clear(&text);
    return program;
}

START_TEST(test_least_index_is_exponential_on_melekopoglou_condon)
{
    char expected[16];
    snprintf(expected, sizeof expected, "%d", (1 << _i) - 1);
    const pdist_analysis analysis = create_test_analysis(
        write_and_parse(family_generate_melekopoglou_condon((uint32_t)_i, &last_error)), "bland");
    REQUIRE_MEAN(&analysis, expected);
}
END_TEST

void add_mdp_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_equivalent_inputs_give_same_mdp, 0,
                        COUNT_OF(EQUIVALENT_INPUTS));
    tcase_add_test(tests, test_mdp_without_transitions_is_accepted);
    tcase_add_test(tests, test_names_preserve_spaces_and_indices);
    tcase_add_loop_test(tests, test_invalid_mdp_reports_error, 0, COUNT_OF(INVALID_INPUTS));
    tcase_add_loop_test(tests, test_float_tolerance_grows_with_successor_count, 0, 2);
    tcase_add_loop_test(tests, test_mdp_size_is_limited, 0, 2);
    tcase_add_loop_test(tests, test_long_file_reports_first_error, 0, 2);
    tcase_add_test(tests, test_phase_one_finds_terminating_policy);
    tcase_add_test(tests, test_start_must_be_terminating_policy);
    tcase_add_loop_test(tests, test_mdp_variant_gives_expected_optimum, 0,
                        COUNT_OF(VARIANT_INPUTS));
    tcase_add_loop_test(tests, test_mdp_matches_reference_values, 0, COUNT_OF(REFERENCES));
    tcase_add_loop_test(tests, test_least_index_is_exponential_on_melekopoglou_condon, 1, 9);
}
