/* A libFuzzer target for .dist files. The rewritten output must also parse. */
#include "fuzz.h"

#include "commands/check/snapshot.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    budget_t budget;
    context_t context;
    budget_init(&budget, 0, 0);
    context_init(&context, &budget);
    snapshot_t snapshot;
    buffer_t text = {0};
    bool ok = snapshot_parse_bytes(&snapshot, &context, "fuzz", bytes, size);
    if (ok)
        snapshot_write_updated(&text, &snapshot);
    snapshot_clear(&snapshot);
    if (ok &&
        !snapshot_parse_bytes(&snapshot, &context, "again", buffer_get_text(&text), text.size))
        abort();
    snapshot_clear(&snapshot);
    buffer_clear(&text);
    return ok ? 0 : require_input_error(&context.error);
}
