/* A libFuzzer target for the files that search --shard writes. */
#include "fuzz.h"

#include "io/shard.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    pdist_error error;
    text_source_t text;
    shard_result_t result = {0};
    bool ok = source_decode_bytes(&text, "fuzz", bytes, size, &error) &&
              shard_read(&result, &(shard_kind_t){"search", "search", 24}, &text, &error);
    free(result.numbers);
    source_clear(&text);
    return ok ? 0 : require_input_error(&error);
}
