#include "commands/plugin.h"

#include "analysis/analysis.h"
#include "commands/shared_object.h"
#include "io/formats.h"

#include <string.h>
#include <unistd.h>

/* Returns true if the readers decode `name` unchanged. They reject control characters, and replace
 * typographic characters and invalid UTF-8. */
static bool is_unchanged_by_decoding(const char *name)
{
    text_source_t text;
    pdist_error ignored_error;
    bool is_unchanged = source_decode_bytes(&text, "name", name, strlen(name), &ignored_error) &&
                        span_equals(source_get_span(&text), span_wrap_string(name));
    source_clear(&text);
    return is_unchanged;
}

/* Returns why `name` is invalid, or NULL if it is valid. */
static const char *get_invalid_name_reason(const char *name)
{
    if (pdist_rule_find(name))
        return "is reserved for a built-in rule";
    if (span_equals_ignore_case(span_wrap_string(name), "dual"))
        return "is reserved for the prefix dual:";
    if (!*name || strlen(name) > MAX_RULE_NAME_LENGTH)
        return "must be 1 to 40 bytes long";
    if (strpbrk(name, " \t\n,:#\""))
        return "must not contain whitespace or any of , : # \"";
    return is_unchanged_by_decoding(name) ? NULL
                                          : "must not contain control or typographic characters";
}

static bool is_source_code(const char *path)
{
    return span_equals_ignore_case(span_wrap_string(path_get_extension(path)), "c");
}

bool plugin_is_script(span_t path)
{
    return span_get_size(path) > 3 && memcmp(path.end - 3, ".py", 3) == 0;
}

bool plugin_is_path(const char *text)
{
    return strchr(text, '/') || strstr(text, ".so") || is_source_code(text);
}

/* Returns whether the dynamic loader's `message` reports a missing pdist library or function. */
static bool is_abi_mismatch(const char *message)
{
    return strstr(message, "libpdist.") || strstr(message, ": pdist_") ||
           strstr(message, "'_pdist_");
}

static void set_load_error(const char *path, pdist_error *error)
{
    int stem_length = (int)(path_get_extension(path) - path);
    if (is_source_code(path) && access(path, F_OK) == 0)
        error_set(
            error, PDIST_ERROR_INPUT,
            "%s is source code; compile it with 'cc -shared -fPIC $(pkg-config --cflags pdist) "
            "%s -o %.*sso' and load %.*sso",
            path, path, stem_length, path, stem_length, path);
    else if (is_abi_mismatch(error->message))
        error_set(
            error, PDIST_ERROR_RULE,
            "%s: incompatible ABI (%s); recompile it against the headers of pdist " PDIST_VERSION
            ", without linking libpdist",
            path, error->message);
    else
        error_set(error, PDIST_ERROR_INPUT, "cannot load the rule: %s", error->message);
}

bool plugin_validate_rule(const pdist_rule *rule, const char *path, pdist_error *error)
{
    if (!rule)
        return FAIL(error, PDIST_ERROR_INPUT, "%s: missing symbol 'pdist_plugin'", path);
    if (!rule_validate(rule, error))
        return FAIL(error, PDIST_ERROR_RULE, "%s: %s", path, error->message);
    const char *invalid_reason = get_invalid_name_reason(rule->name);
    return !invalid_reason ||
           FAIL(error, PDIST_ERROR_RULE, "%s: rule name '%.*s' %s; %s", path,
                SPAN_ARGUMENTS(span_wrap_string(rule->name)), invalid_reason,
                script_cast_rule(rule) ? "set a different name with Rule(..., name=...)"
                                       : "change the rule's .name");
}

const pdist_rule *plugin_load_rule(const char *path, pdist_error *error)
{
    const pdist_rule *rule;
    if (!shared_object_load(&rule, path, error)) {
        if (error->kind != PDIST_ERROR_RULE)
            set_load_error(path, error);
        return NULL;
    }
    return plugin_validate_rule(rule, path, error) ? rule : NULL;
}

const char *plugin_get_path(const pdist_rule *rule)
{
    return script_cast_rule(rule) ? script_cast_rule(rule)->path : shared_object_get_path(rule);
}
