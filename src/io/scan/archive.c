#include "io/scan/archive.h"

#include <limits.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

enum {
    GZIP_WINDOW_BITS = MAX_WBITS + 16, /* adding 16 selects the gzip header and checksum in zlib */
    CHUNK_SIZE = 1 << 14
};

bool is_gzip(const void *bytes, size_t size)
{
    return size >= 2 && memcmp(bytes, "\x1f\x8b", 2) == 0;
}

/* Calls `codec_function` (inflate or deflate) until it stops or `out` exceeds `max_size`. Returns
 * the last zlib status. */
static int process_stream(buffer_t *out, size_t max_size, z_stream *stream,
                          int (*codec_function)(z_stream *, int), int flush_mode)
{
    int status = Z_OK;
    while (status == Z_OK && out->size <= max_size && !out->has_failed) {
        unsigned char chunk[CHUNK_SIZE];
        stream->next_out = chunk;
        stream->avail_out = sizeof chunk;
        status = codec_function(stream, flush_mode);
        buffer_add_bytes(out, chunk, sizeof chunk - stream->avail_out);
        stream->next_out = NULL;
    }
    return out->has_failed ? Z_MEM_ERROR : status;
}

/* Returns whether the unread input is all zero bytes, with which tape drives and some downloads pad
 * a file. */
static bool has_only_padding(const z_stream *stream)
{
    for (uInt i = 0; i < stream->avail_in; i++)
        if (stream->next_in[i])
            return false;
    return true;
}

static bool check_zlib_status(int status, const z_stream *stream, const char *name,
                              pdist_error *error)
{
    if (status == Z_MEM_ERROR)
        return FAIL_MEMORY(error);
    if (status == Z_BUF_ERROR)
        return FAIL(error, PDIST_ERROR_INPUT, "%s: truncated gzip data", name);
    if (status == Z_STREAM_END)
        return has_only_padding(stream) ||
               FAIL(error, PDIST_ERROR_INPUT, "%s: unexpected trailing bytes after the gzip data",
                    name);
    return status == Z_OK || FAIL(error, PDIST_ERROR_INPUT, "%s: corrupt gzip data: %s", name,
                                  stream->msg ? stream->msg : zError(status));
}

bool gzip_decompress(buffer_t *out, size_t max_size, const char *name, const void *bytes,
                     size_t size, pdist_error *error)
{
    z_stream stream = {.next_in = bytes, .avail_in = (uInt)size};
    int status = inflateInit2(&stream, GZIP_WINDOW_BITS);
    while (status == Z_OK && out->size <= max_size) {
        status = process_stream(out, max_size, &stream, inflate, Z_NO_FLUSH);
        if (status == Z_STREAM_END && is_gzip(stream.next_in, stream.avail_in))
            status = inflateReset(&stream);
    }
    bool ok = check_zlib_status(status, &stream, name, error);
    inflateEnd(&stream);
    return ok;
}

bool gzip_compress(buffer_t *text, pdist_error *error)
{
    if (text->size > UINT_MAX)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "cannot compress %zu bytes: the size must be below 4 GiB", text->size);
    z_stream stream = {.next_in = (const Bytef *)buffer_get_text(text),
                       .avail_in = (uInt)text->size};
    buffer_t compressed = {0};
    compressed.has_failed =
        text->has_failed ||
        deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, GZIP_WINDOW_BITS, MAX_MEM_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK ||
        process_stream(&compressed, SIZE_MAX, &stream, deflate, Z_FINISH) != Z_STREAM_END;
    deflateEnd(&stream);
    buffer_clear(text);
    *text = compressed;
    return buffer_check_error(text, error);
}

#define MAGIC(bytes) bytes, sizeof(bytes) - 1

bool archive_reject_known_formats(const char *name, const void *bytes, size_t size,
                                  pdist_error *error)
{
    static const struct {
        const char *kind;
        const char *command;
        size_t offset;
        const char *magic;
        size_t size;
    } archives[] = {
        {"nested gzip", "gunzip", 0, MAGIC("\x1f\x8b")},
        {"zip", "unzip", 0, MAGIC("PK\x03\x04")},
        {"bzip2", "bunzip2", 4, MAGIC("1AY&SY")},
        {"xz", "unxz", 0, MAGIC("\xfd\x37zXZ\0")},
        {"lzma", "unlzma", 0, MAGIC("]\0\0")},
        {"zstd", "unzstd", 0, MAGIC("\x28\xb5\x2f\xfd")},
        {"lz4", "unlz4", 0, MAGIC("\x04\x22\x4d\x18")},
        {"7z", "7z x", 0, MAGIC("7z\xbc\xaf\x27\x1c")},
        {"rar", "unrar x", 0, MAGIC("Rar!\x1a\x07")},
        {"compress (.Z)", "uncompress", 0, MAGIC("\x1f\x9d")},
        {"tar", "tar -xf", 257, MAGIC("ustar\0")},
        {"tar", "tar -xf", 257, MAGIC("ustar  \0")},
    };
    for (size_t i = 0; i < sizeof archives / sizeof *archives; i++)
        if (size >= archives[i].offset + archives[i].size &&
            !memcmp((const char *)bytes + archives[i].offset, archives[i].magic, archives[i].size))
            return FAIL(
                error, PDIST_ERROR_INPUT,
                "%s: unsupported archive format %s: only gzip is supported; extract it with '%s'",
                name, archives[i].kind, archives[i].command);
    return true;
}
