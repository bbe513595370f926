/* Reads a file and converts its bytes to the normalized UTF-8 of text_source_t. */
#include "io/scan/text.h"

#include "io/scan/archive.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

typedef struct {
    const char *encoding; /* an iconv name */
    bool has_option;      /* --encoding applies to this text, so errors name it */
    bool is_verbatim;     /* typographic characters are preserved */
    speller_t *speller;   /* may be NULL */
} decode_options_t;

/* Replaces the characters from `first` to `last` by the ASCII character `ascii`, or deletes them if
 * `ascii` is 0. UTF-8 strings sort as their code points do. */
typedef struct {
    const char *first;
    const char *last;
    char ascii;
} replacement_t;

static const replacement_t REPLACEMENTS[] = {
    {"\v", "\r", '\n'},
    {"\x1a", "\x1a", 0},
    {"\xc2\x85", "\xc2\x85", '\n'},
    {u8"\u00a0", u8"\u00a0", ' '},
    {u8"\u2000", u8"\u200a", ' '},
    {u8"\u200b", u8"\u200f", 0},
    {u8"\u2010", u8"\u2014", '-'},
    {u8"\u201c", u8"\u201d", '"'},
    {u8"\u2028", u8"\u2029", '\n'},
    {"\xe2\x80\xaa", "\xe2\x80\xae", 0}, /* U+202A to U+202E */
    {u8"\u202f", u8"\u202f", ' '},
    {u8"\u2044", u8"\u2044", '/'},
    {"\xe2\x81\xa6", "\xe2\x81\xa9", 0}, /* U+2066 to U+2069 */
    {u8"\u2212", u8"\u2212", '-'},
    {u8"\u2500", u8"\u2501", '-'},
    {u8"\u2502", u8"\u254f", '|'},
    {u8"\u2550", u8"\u2550", '='},
    {u8"\u2551", u8"\u2570", '|'},
    {u8"\u3000", u8"\u3000", ' '},
    {u8"\ufeff", u8"\ufeff", 0},
    {u8"\uff0d", u8"\uff0d", '-'},
};

bool file_set_read_error(const char *path, pdist_error *error)
{
    bool is_out_of_memory = errno == ENOMEM;
    error_set(error, is_out_of_memory ? PDIST_ERROR_LIMIT : PDIST_ERROR_INPUT,
              "%s: cannot read: %s", path, strerror(errno));
    error_set_cause(error, is_out_of_memory ? PDIST_CAUSE_OUT_OF_MEMORY : PDIST_CAUSE_UNREADABLE);
    return false;
}

const char *file_get_display_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "<stdin>" : path;
}

static bool set_size_error(const char *name, pdist_error *error)
{
    return FAIL(error, PDIST_ERROR_INPUT, "%s: file size exceeds the limit of %d MiB", name,
                TEXT_MAX_BYTES >> 20);
}

bool file_read_bytes(buffer_t *bytes, const char *path, pdist_error *error)
{
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!stream)
        return file_set_read_error(path, error);
    char chunk[1 << 14];
    size_t size;
    while (bytes->size <= TEXT_MAX_BYTES && !bytes->has_failed &&
           (size = fread(chunk, 1, sizeof chunk, stream)) > 0)
        buffer_add_bytes(bytes, chunk, size);
    bool ok = !ferror(stream) || file_set_read_error(path, error);
    if (stream != stdin)
        fclose(stream);
    return ok && buffer_check_error(bytes, error) &&
           (bytes->size <= TEXT_MAX_BYTES || set_size_error(path, error));
}

/* Opens `converter` from `encoding` to UTF-8. An empty name is rejected, since iconv would take the
 * locale's encoding. */
static bool open_converter(iconv_t *converter, const char *encoding, pdist_error *error)
{
    errno = EINVAL;
    if (*encoding && (intptr_t)(*converter = iconv_open("UTF-8", encoding)) != -1)
        return true;
    if (errno != EINVAL)
        return file_set_read_error(encoding, error);
    return FAIL(error, PDIST_ERROR_INPUT,
                "unknown encoding '%.*s': expected a name that 'iconv -l' lists, such as "
                "windows-1252 or UTF-16",
                STRING_ARGUMENTS(encoding));
}

bool encoding_check_name(const char *encoding, pdist_error *error)
{
    iconv_t converter = 0;
    if (!open_converter(&converter, encoding, error))
        return false;
    iconv_close(converter);
    return true;
}

/* Appends `input` to `out` as UTF-8, and consumes it up to its first invalid byte sequence. Returns
 * false if `encoding` is unknown or memory runs out. */
static bool convert_to_utf8(buffer_t *out, span_t *input, const char *encoding, pdist_error *error)
{
    iconv_t converter = 0;
    if (!open_converter(&converter, encoding, error))
        return false;
    char *next = (char *)input->begin; /* iconv does not write to its input */
    size_t input_size = span_get_size(*input);
    for (bool is_finished = false; !is_finished && !out->has_failed;) {
        char chunk[1 << 15], *chunk_end = chunk;
        size_t free_size = sizeof chunk;
        /* A last call without input flushes a character that awaits a combining mark. */
        const bool is_flush = input_size == 0;
        const size_t status =
            iconv(converter, is_flush ? NULL : &next, &input_size, &chunk_end, &free_size);
        is_finished = is_flush || (status == (size_t)-1 && errno != E2BIG);
        buffer_add_bytes(out, chunk, sizeof chunk - free_size);
    }
    input->begin = next;
    iconv_close(converter);
    return buffer_check_error(out, error);
}

/* Returns whether the UTF-8 `text` starts with a control character. */
static bool is_control(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    return bytes[0] < ' ' || bytes[0] == 0x7f || (bytes[0] == 0xc2 && bytes[1] < 0xa0);
}

/* Returns whether `text` starts with a code point above U+10FFFF, which glibc's iconv accepts. */
static bool is_above_unicode(const char *text)
{
    return strncmp(text, "\xf4\x90", 2) >= 0;
}

/* Returns the replacement for the character at the start of the UTF-8 `text`, or NULL. */
static const replacement_t *find_replacement(const char *text, bool is_verbatim)
{
    for (size_t i = 0; i < sizeof REPLACEMENTS / sizeof *REPLACEMENTS; i++) {
        const replacement_t *entry = &REPLACEMENTS[i];
        const size_t size = strlen(entry->first);
        if (strncmp(text, entry->first, size) < 0)
            break;
        if (strncmp(text, entry->last, size) <= 0)
            return !is_verbatim || entry->ascii == '\n' || !entry->ascii ? entry : NULL;
    }
    return NULL;
}

/* Applies REPLACEMENTS to the text of `file` in place, and converts CRLF to LF. Returns false, with
 * an error, at a remaining control character other than tab and LF, or at an invalid code point. */
static bool normalize_text(text_source_t *file, bool is_verbatim, pdist_error *error)
{
    char *text = file->text.text;
    size_t size = 0;
    for (size_t i = 0; i < file->text.size;) {
        const bool is_plain_ascii =
            (text[i] >= ' ' && text[i] <= '~') || text[i] == '\n' || text[i] == '\t';
        const replacement_t *replacement =
            is_plain_ascii ? NULL : find_replacement(text + i, is_verbatim);
        if (text[i] == '\r' && text[i + 1] == '\n') {
            file->has_crlf = true;
            i++;
        } else if (replacement) {
            i += strlen(replacement->first);
            if (replacement->ascii)
                text[size++] = replacement->ascii;
        } else if (is_plain_ascii || !(is_control(text + i) || is_above_unicode(text + i))) {
            text[size++] = text[i++];
        } else if (is_control(text + i)) {
            return SOURCE_FAIL(file, text + size, error, "invalid control character 0x%02x",
                               (unsigned char)text[i + (text[i] == '\xc2')]);
        } else {
            return SOURCE_FAIL(file, text + size, error, "invalid code point above U+10FFFF");
        }
    }
    buffer_truncate(&file->text, size);
    return true;
}

static bool decode_text(text_source_t *file, const char *bytes, size_t size,
                        decode_options_t options, pdist_error *error)
{
    span_t input = {bytes, size ? bytes + size : bytes};
    if (!archive_reject_known_formats(file->name, bytes, size, error) ||
        !convert_to_utf8(&file->text, &input, options.encoding, error))
        return false;
    if (normalize_text(file, options.is_verbatim, error) &&
        (span_is_empty(input) || SOURCE_FAIL(file, source_get_span(file).end, error,
                                             "invalid byte 0x%02x", (unsigned char)*input.begin)))
        return true;
    error_append_message(error, ": expected %.*s text", STRING_ARGUMENTS(options.encoding));
    if (options.has_option)
        error_append_message(error,
                             "; set %s to the file's encoding, such as windows-1252 or UTF-16",
                             SPELL_OPTION(options.speller, "encoding", NULL));
    return false;
}

static bool decode_source(text_source_t *file, const char *name, const void *bytes, size_t size,
                          decode_options_t options, pdist_error *error)
{
    *file = (text_source_t){.name = name};
    if (!options.encoding)
        options.encoding = "UTF-8";
    if (size > TEXT_MAX_BYTES)
        return set_size_error(name, error);
    if (!is_gzip(bytes, size))
        return decode_text(file, bytes, size, options, error);
    buffer_t decompressed = {0};
    bool ok = gzip_decompress(&decompressed, TEXT_MAX_BYTES, name, bytes, size, error) &&
              (decompressed.size <= TEXT_MAX_BYTES ||
               FAIL(error, PDIST_ERROR_INPUT, "%s: decompressed size exceeds the limit of %d MiB",
                    name, TEXT_MAX_BYTES >> 20)) &&
              decode_text(file, buffer_get_text(&decompressed), decompressed.size, options, error);
    buffer_clear(&decompressed);
    return ok;
}

static bool load_source(text_source_t *file, const char *path, decode_options_t options,
                        pdist_error *error)
{
    buffer_t bytes = {0};
    *file = (text_source_t){0};
    bool ok = file_read_bytes(&bytes, path, error) &&
              decode_source(file, file_get_display_name(path), buffer_get_text(&bytes), bytes.size,
                            options, error);
    buffer_clear(&bytes);
    return ok;
}

void text_add_printable(buffer_t *out, const char *bytes)
{
    buffer_t text = {0};
    for (span_t input = span_wrap_string(bytes); !span_is_empty(input) && !out->has_failed;) {
        out->has_failed = !convert_to_utf8(&text, &input, "UTF-8", &(pdist_error){0});
        if (!span_is_empty(input))
            buffer_printf(&text, "\\x%02x", (unsigned char)*input.begin++);
    }
    bool should_escape = false;
    for (const char *c = buffer_get_text(&text); *c; c++) {
        if (!is_continuation_byte(*c))
            should_escape = is_control(c) || is_above_unicode(c);
        buffer_printf(out, should_escape ? "\\x%02x" : "%c", (unsigned char)*c);
    }
    out->has_failed |= text.has_failed;
    buffer_clear(&text);
}

bool source_decode_bytes(text_source_t *file, const char *name, const void *bytes, size_t size,
                         pdist_error *error)
{
    return decode_source(file, name, bytes, size, (decode_options_t){0}, error);
}

bool source_decode_verbatim(text_source_t *file, const char *name, const void *bytes, size_t size,
                            pdist_error *error)
{
    return decode_source(file, name, bytes, size, (decode_options_t){.is_verbatim = true}, error);
}

bool source_decode_with_encoding(text_source_t *file, const char *name, const void *bytes,
                                 size_t size, const char *encoding, speller_t *speller,
                                 pdist_error *error)
{
    return decode_source(file, name, bytes, size,
                         (decode_options_t){encoding, .has_option = true, .speller = speller},
                         error);
}

bool source_load_file(text_source_t *file, const char *path, pdist_error *error)
{
    return load_source(file, path, (decode_options_t){0}, error);
}

bool source_load_with_encoding(text_source_t *file, const char *path, const char *encoding,
                               speller_t *speller, pdist_error *error)
{
    return load_source(file, path,
                       (decode_options_t){encoding, .has_option = true, .speller = speller}, error);
}

void source_clear(text_source_t *file)
{
    buffer_clear(&file->text);
}
