/* A recursive-descent parser. After an error, every parse function returns NULL. */
#include "bounds/recurrences/expression.h"

#include "bounds/recurrences/optimizer.h"
#include "bounds/recurrences/transposition.h"
#include "io/scan/number.h"

#include <string.h>

enum {
    MAX_NESTING_DEPTH = 200
};

typedef struct {
    definition_table_t *definitions;
    const text_source_t *source;
    span_t remainder;
    span_t variables[MAX_VARIABLES];
    uint32_t variable_count;
    const span_t *aliases; /* other names for the first two variables; NULL in a definition */
    span_t *constant_name; /* NULL if no free constant is allowed */
    bool is_built_in;      /* `source` is a built-in definition */
    uint32_t depth;
    VECTOR(node_t *) calls; /* the calls to resolve after parsing */
} parser_t;

static bool has_failed(const parser_t *parser)
{
    return context_has_error(parser->definitions->context);
}

#define SET_PARSE_ERROR(parser, position, ...)                                                     \
    (has_failed(parser) ? (void)0                                                                  \
                        : source_set_error((parser)->source, position,                             \
                                           &(parser)->definitions->context->error, __VA_ARGS__))

static span_t peek_name(parser_t *parser)
{
    span_skip_chars_and_comments(&parser->remainder, " \t\n");
    span_t name = {parser->remainder.begin, parser->remainder.begin};
    while (name.end < parser->remainder.end && (is_letter(*name.end) || *name.end == '_' ||
                                                (name.end > name.begin && is_digit(*name.end))))
        name.end++;
    return name;
}

static bool accept_token(parser_t *parser, const char *token)
{
    span_t name = peek_name(parser);
    return !has_failed(parser) && (!is_letter(*token) || span_equals_ignore_case(name, token)) &&
           span_consume_prefix(&parser->remainder, token);
}

static void reject_token(parser_t *parser, const char *expected)
{
    span_t actual = span_get_prefix_until(parser->remainder, " \t\n");
    if (span_is_empty(actual))
        SET_PARSE_ERROR(parser, actual.begin, "expected %s, not the end of the input", expected);
    else
        SET_PARSE_ERROR(parser, actual.begin, "expected %s, not '%.*s'", expected,
                        SPAN_ARGUMENTS(actual));
}

static bool expect_token(parser_t *parser, const char *token)
{
    char quoted[16];
    snprintf(quoted, sizeof quoted, "'%s'", token);
    if (!accept_token(parser, token))
        reject_token(parser, quoted);
    return !has_failed(parser);
}

static node_t *create_node(parser_t *parser, node_kind_t kind, uint32_t payload, span_t text,
                           node_t *first, node_t *second)
{
    node_t *node =
        has_failed(parser) ? NULL : arena_alloc(&parser->definitions->arena, sizeof *node);
    if (!node)
        return NULL;
    *node = (node_t){kind, payload, parser->source, text, .first_operand = first};
    if (first && second)
        first->next = second;
    return node;
}

static node_t *parse_expression(parser_t *parser);
static node_t *parse_operand(parser_t *parser, int min_precedence);

static bool declare_variable(parser_t *parser)
{
    span_t name = peek_name(parser);
    if (span_is_empty(name))
        reject_token(parser, "a variable name");
    else if (parser->variable_count == MAX_VARIABLES)
        SET_PARSE_ERROR(parser, name.begin, "too many variables in scope: the limit is %d",
                        MAX_VARIABLES);
    if (has_failed(parser))
        return false;
    parser->variables[parser->variable_count++] = name;
    parser->remainder.begin = name.end;
    return true;
}

/* Parses sum(j = A..B, BODY) or sum(j, A, B, BODY). The index j is in scope only in BODY. */
static node_t *parse_sum(parser_t *parser, span_t name)
{
    if (!expect_token(parser, "(") || !declare_variable(parser))
        return NULL;
    uint32_t slot = parser->variable_count - 1;
    span_t index = parser->variables[slot];
    parser->variables[slot].end = index.begin;
    node_t *low =
        accept_token(parser, ",") || accept_token(parser, "in") || expect_token(parser, "=")
            ? parse_expression(parser)
            : NULL;
    node_t *high =
        accept_token(parser, ",") || expect_token(parser, "..") ? parse_expression(parser) : NULL;
    parser->variables[slot] = index;
    node_t *body = expect_token(parser, ",") ? parse_expression(parser) : NULL;
    parser->variable_count = slot;
    if (!expect_token(parser, ")") || !high)
        return NULL;
    high->next = body;
    return create_node(parser, NODE_SUM, slot, name, low, high);
}

static node_t *parse_if(parser_t *parser, span_t name)
{
    node_t *condition = parse_expression(parser);
    node_t *when_true = expect_token(parser, "then") ? parse_expression(parser) : NULL;
    node_t *when_false = expect_token(parser, "else") ? parse_expression(parser) : NULL;
    if (when_true)
        when_true->next = when_false;
    return create_node(parser, NODE_IF, 0, name, condition, when_true);
}

static node_t *parse_call(parser_t *parser, span_t name)
{
    node_t *call = create_node(parser, NODE_CALL, 0, name, NULL, NULL);
    node_t **pending_call = call ? VECTOR_PUSH(&parser->definitions->arena, parser->calls) : NULL;
    if (!pending_call)
        return NULL;
    *pending_call = call;
    for (node_t **next_argument = &call->first_operand;
         (*next_argument = parse_expression(parser)) && accept_token(parser, ",");)
        next_argument = &(*next_argument)->next;
    return expect_token(parser, ")") ? call : NULL;
}

static node_t *parse_free_constant(parser_t *parser, span_t name)
{
    if (!parser->constant_name && parser->aliases)
        SET_PARSE_ERROR(parser, name.begin, "unknown variable '%.*s': expected %.*s or %.*s",
                        SPAN_ARGUMENTS(name), SPAN_ARGUMENTS(parser->aliases[0]),
                        SPAN_ARGUMENTS(parser->aliases[1]));
    else if (!parser->constant_name)
        SET_PARSE_ERROR(parser, name.begin, "unknown variable '%.*s'", SPAN_ARGUMENTS(name));
    else if (parser->constant_name->begin && !span_equals(name, *parser->constant_name))
        SET_PARSE_ERROR(parser, name.begin,
                        "unknown variables '%.*s' and '%.*s': expected at most one free constant",
                        SPAN_ARGUMENTS(*parser->constant_name), SPAN_ARGUMENTS(name));
    else
        *parser->constant_name = name;
    return create_node(parser, NODE_VARIABLE, FREE_CONSTANT_SLOT, name, NULL, NULL);
}

static node_t *parse_name(parser_t *parser, span_t name)
{
    parser->remainder.begin = name.end;
    if (span_equals_ignore_case(name, "if"))
        return parse_if(parser, name);
    if (span_equals_ignore_case(name, "not"))
        return create_node(parser, NODE_NOT, 0, name, parse_operand(parser, 3), NULL);
    if (span_equals_ignore_case(name, "sum"))
        return parse_sum(parser, name);
    if (accept_token(parser, "("))
        return parse_call(parser, name);
    for (uint32_t slot = parser->variable_count; slot-- > 0;) {
        for (uint32_t k = 0; parser->aliases && slot == 1 && k < 2; k++)
            if (span_equals(name, parser->aliases[k]))
                return create_node(parser, NODE_VARIABLE, k, name, NULL, NULL);
        if (parser->variables[slot].begin && span_equals(name, parser->variables[slot]))
            return create_node(parser, NODE_VARIABLE, slot, name, NULL, NULL);
    }
    return parse_free_constant(parser, name);
}

static node_t *parse_number(parser_t *parser)
{
    mpq_t *value = VECTOR_PUSH(&parser->definitions->arena, parser->definitions->constants);
    if (!value)
        return NULL;
    mpq_init(*value);
    span_t text = parser->remainder, remainder = parser->remainder;
    span_skip_chars(&remainder, "0123456789");
    const char *digits_end = remainder.begin;
    if (span_consume_prefix(&remainder, "..")) /* ".." is the range operator, not a decimal point */
        text.end = digits_end;
    number_status_t status = number_scan(*value, &text, NUMBER_NO_FRACTION);
    if (status == NUMBER_ABSENT)
        reject_token(parser, "a number, a name or '('");
    else if (status != NUMBER_OK)
        SET_PARSE_ERROR(parser, parser->remainder.begin, "this number %s",
                        number_describe_status(status));
    span_t literal = {parser->remainder.begin, text.begin};
    parser->remainder.begin = text.begin;
    return create_node(parser, NODE_NUMBER, (uint32_t)parser->definitions->constants.count - 1,
                       literal, NULL, NULL);
}

static node_t *parse_primary(parser_t *parser)
{
    span_t name = peek_name(parser);
    if (!span_is_empty(name))
        return parse_name(parser, name);
    if (accept_token(parser, "-"))
        return create_node(parser, NODE_NEGATE, 0, name, parse_operand(parser, 6), NULL);
    if (!accept_token(parser, "("))
        return parse_number(parser);
    node_t *expression = parse_expression(parser);
    return expect_token(parser, ")") ? expression : NULL;
}

typedef struct {
    const char *token;
    int precedence;
    node_kind_t kind;
    uint32_t payload;
} binary_operator_t;

static const binary_operator_t OPERATORS[] = {
    {"or", 1, NODE_OR, 0},
    {"||", 1, NODE_OR, 0},
    {"and", 2, NODE_AND, 0},
    {"&&", 2, NODE_AND, 0},
    {"<=", 3, NODE_COMPARE, COMPARISON_LESS | COMPARISON_EQUAL},
    {">=", 3, NODE_COMPARE, COMPARISON_GREATER | COMPARISON_EQUAL},
    {"!=", 3, NODE_COMPARE, COMPARISON_LESS | COMPARISON_GREATER},
    {"==", 3, NODE_COMPARE, COMPARISON_EQUAL},
    {"=", 3, NODE_COMPARE, COMPARISON_EQUAL},
    {"<", 3, NODE_COMPARE, COMPARISON_LESS},
    {">", 3, NODE_COMPARE, COMPARISON_GREATER},
    {"+", 4, NODE_ADD, 0},
    {"-", 4, NODE_SUBTRACT, 0},
    {"*", 5, NODE_MULTIPLY, 0},
    {"/", 5, NODE_DIVIDE, 0},
    {"^", 6, NODE_POWER, 0},
};

static const binary_operator_t *accept_operator(parser_t *parser, int min_precedence)
{
    for (size_t i = 0; i < sizeof OPERATORS / sizeof *OPERATORS; i++)
        if (OPERATORS[i].precedence >= min_precedence && accept_token(parser, OPERATORS[i].token))
            return &OPERATORS[i];
    return NULL;
}

static node_t *parse_operand(parser_t *parser, int min_precedence)
{
    if (parser->depth == MAX_NESTING_DEPTH)
        SET_PARSE_ERROR(parser, parser->remainder.begin,
                        "expression nested too deeply: the limit is %d", MAX_NESTING_DEPTH);
    if (has_failed(parser))
        return NULL;
    parser->depth++;
    node_t *left = parse_primary(parser);
    bool follows_comparison = false;
    for (const binary_operator_t *binary_operator;
         (binary_operator = accept_operator(parser, min_precedence));) {
        span_t text = {parser->remainder.begin - strlen(binary_operator->token),
                       parser->remainder.begin};
        if (follows_comparison && binary_operator->kind == NODE_COMPARE)
            SET_PARSE_ERROR(parser, text.begin,
                            "chained comparison; combine comparisons with 'and'");
        follows_comparison = binary_operator->kind == NODE_COMPARE;
        node_t *right = parse_operand(parser, binary_operator->precedence +
                                                  (binary_operator->kind != NODE_POWER));
        left =
            create_node(parser, binary_operator->kind, binary_operator->payload, text, left, right);
    }
    parser->depth--;
    return has_failed(parser) ? NULL : left;
}

static node_t *parse_expression(parser_t *parser)
{
    return parse_operand(parser, 1);
}

/* Sets the `kind` and `payload` of `call` from its name. Returns the function's arity, 0 if it
 * accepts two or more arguments, or -1 if it is unknown. */
static int resolve_function(const parser_t *parser, node_t *call)
{
    definition_table_t *definitions = parser->definitions;
    static const struct {
        const char *name;
        node_kind_t kind;
        uint32_t payload;
        int arity;
    } functions[] = {
        {"min", NODE_MIN, 0, 0},
        {"max", NODE_MAX, 0, 0},
        {"binomial", NODE_BINOMIAL, 0, 2},
        {"factorial", NODE_FACTORIAL, 0, 1},
        {"floor", NODE_FLOOR, 0, 1},
        {"ceil", NODE_CEIL, 0, 1},
        {"exp", NODE_ELEMENTARY_FUNCTION, FUNCTION_EXP, 1},
        {"ln", NODE_ELEMENTARY_FUNCTION, FUNCTION_LN, 1},
        {"sqrt", NODE_ELEMENTARY_FUNCTION, FUNCTION_SQRT, 1},
    };
    if (parser->is_built_in && span_equals_ignore_case(call->text, "proved_bound")) {
        call->kind = NODE_PROVED_BOUND;
        return 2;
    }
    for (size_t i = 0; !parser->is_built_in && i < definitions->entries.count; i++)
        if (span_equals(call->text, definitions->entries.items[i].name)) {
            call->callee = &definitions->entries.items[i];
            return (int)call->callee->arity;
        }
    const uint32_t visible_count = parser->is_built_in ? BUILT_IN_COUNT : RECURRENCE_COUNT;
    for (call->payload = 0; call->payload < visible_count; call->payload++)
        if (span_equals_ignore_case(call->text, RECURRENCES[call->payload].function_name)) {
            call->kind = parser->is_built_in ? NODE_CALL : NODE_RECURRENCE;
            call->callee = expression_load_built_in(definitions, (recurrence_kind_t)call->payload);
            return 2;
        }
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        call->kind = functions[i].kind;
        call->payload = functions[i].payload;
        if (span_equals_ignore_case(call->text, functions[i].name))
            return functions[i].arity;
    }
    return -1;
}

static bool resolve_calls(parser_t *parser)
{
    for (size_t i = 0; i < parser->calls.count && !has_failed(parser); i++) {
        node_t *call = parser->calls.items[i];
        int arity = resolve_function(parser, call), argument_count = 0;
        for (const node_t *argument = call->first_operand; argument; argument = argument->next)
            argument_count++;
        if (arity < 0)
            SET_PARSE_ERROR(parser, call->text.begin,
                            "unknown function '%.*s'; see the help of the bounds command",
                            SPAN_ARGUMENTS(call->text));
        else if (arity ? argument_count != arity : argument_count < 2)
            SET_PARSE_ERROR(parser, call->text.begin, "%.*s expects %d%s argument%s, not %d",
                            SPAN_ARGUMENTS(call->text), arity ? arity : 2, arity ? "" : " or more",
                            arity == 1 ? "" : "s", argument_count);
    }
    return !has_failed(parser);
}

static void transpose_calls(const parser_t *parser)
{
    for (size_t i = 0; i < parser->calls.count && !has_failed(parser); i++)
        transposition_update_call(parser->calls.items[i]);
}

/* Returns whether a '=' follows the first ')' in `text`, as in a definition but not in a call. */
static bool has_definition_head(span_t text)
{
    text.begin = span_get_prefix_until(text, ")").end;
    span_consume_prefix(&text, ")");
    span_skip_chars_and_comments(&text, " \t\n");
    return span_peek_char(text) == '=';
}

static definition_t parse_definition(parser_t *parser)
{
    definition_t definition = {.name = peek_name(parser)};
    parser->remainder.begin = definition.name.end;
    if (span_is_empty(definition.name) || !accept_token(parser, "("))
        SET_PARSE_ERROR(parser, definition.name.begin,
                        "expected a definition such as f(k,l) = ...");
    for (size_t i = 0; !parser->is_built_in && i < parser->definitions->entries.count; i++)
        if (span_equals(definition.name, parser->definitions->entries.items[i].name))
            SET_PARSE_ERROR(parser, definition.name.begin,
                            "duplicate definition of '%.*s'; use if ... then ... else for cases",
                            SPAN_ARGUMENTS(definition.name));
    for (parser->variable_count = 0; declare_variable(parser);) {
        span_t name = definition.parameters[definition.arity++] =
            parser->variables[parser->variable_count - 1];
        for (uint32_t i = 0; i + 1 < definition.arity; i++)
            if (span_equals(name, definition.parameters[i]))
                SET_PARSE_ERROR(parser, name.begin, "duplicate parameter '%.*s'",
                                SPAN_ARGUMENTS(name));
        if (definition.arity == MAX_PARAMETERS || !accept_token(parser, ","))
            break;
    }
    definition.body =
        expect_token(parser, ")") && expect_token(parser, "=") ? parse_expression(parser) : NULL;
    return definition;
}

bool expression_parse_definitions(definition_table_t *definitions, const text_source_t *source)
{
    parser_t parser = {
        .definitions = definitions, .source = source, .remainder = source_get_span(source)};
    do {
        const definition_t definition = parse_definition(&parser);
        definition_t *entry =
            definition.body ? VECTOR_PUSH(&definitions->arena, definitions->entries) : NULL;
        if (entry)
            *entry = definition;
        while (accept_token(&parser, ";"))
            continue;
        if (!span_is_empty(parser.remainder) && !has_definition_head(parser.remainder))
            reject_token(&parser, "an operator or another definition");
    } while (!has_failed(&parser) && !span_is_empty(parser.remainder));
    bool ok = resolve_calls(&parser);
    for (size_t i = 0; ok && definitions->allows_transposition && i < definitions->entries.count;
         i++)
        transposition_update_definition(&definitions->entries.items[i]);
    transpose_calls(&parser);
    for (size_t i = 0; ok && i < definitions->entries.count; i++)
        ok = optimizer_annotate_definition(definitions, &definitions->entries.items[i]);
    return ok;
}

definition_t *expression_load_built_in(definition_table_t *definitions, recurrence_kind_t kind)
{
    definition_t *definition = &definitions->built_ins[kind];
    if (definition->is_built_in)
        return definition;
    text_source_t *source = &definitions->built_in_sources[kind];
    const char *text = RECURRENCES[kind].definition;
    if (context_has_error(definitions->context) ||
        !source_decode_bytes(source, RECURRENCES[kind].name, text, strlen(text),
                             &definitions->context->error))
        return NULL;
    parser_t parser = {definitions, source, source_get_span(source), .is_built_in = true};
    *definition = parse_definition(&parser);
    definition->is_built_in = true;
    if (RECURRENCES[kind].cached_rule_name)
        definition->bound_parameters = (beta_parameters_t){
            .choice.rule = pdist_rule_find(RECURRENCES[kind].cached_rule_name),
            .strongly_active = RECURRENCES[kind].k_kind == K_KIND_STRONGLY_ACTIVE};
    return resolve_calls(&parser) && optimizer_annotate_definition(definitions, definition)
               ? definition
               : NULL;
}

static node_t *parse_complete_expression(parser_t *parser)
{
    parser->remainder = source_get_span(parser->source);
    node_t *expression = parse_expression(parser);
    if (!span_is_empty(parser->remainder))
        reject_token(parser, "an operator");
    if (!resolve_calls(parser))
        return NULL;
    transpose_calls(parser);
    return optimizer_annotate_tree(parser->definitions, expression) ? expression : NULL;
}

node_t *expression_parse_bound(definition_table_t *definitions, const text_source_t *source,
                               const span_t aliases[2], span_t *constant_name)
{
    return parse_complete_expression(&(parser_t){
        .definitions = definitions,
        .source = source,
        .variables = {span_wrap_string("k"), span_wrap_string("l"), span_wrap_string("value")},
        .variable_count = FREE_CONSTANT_SLOT + 1,
        .aliases = aliases,
        .constant_name = definitions->free_constant ? constant_name : NULL});
}

node_t *expression_parse_curve(definition_table_t *definitions, const text_source_t *source,
                               const span_t names[2])
{
    return parse_complete_expression(&(parser_t){.definitions = definitions,
                                                 .source = source,
                                                 .variables = {names[0], names[1]},
                                                 .variable_count = 2,
                                                 .aliases = names});
}
