#include "engine/outcome.h"

static size_t get_packed_weight_size(const weight_t *weight, const measure_t *measure)
{
    return measure->get_size ? measure->get_size(weight) : sizeof(const weight_t *);
}

size_t outcomes_get_max_packed_size(const outcome_t *result, const measure_t *measure)
{
    size_t bytes = MAX_VARINT_SIZE + BYTES_PADDING;
    for (uint32_t i = 0; i < result->count; i++)
        bytes += (size_t)4 * MAX_VARINT_SIZE + get_packed_weight_size(result[i].weight, measure);
    return bytes;
}

static uint8_t *pack_weight(uint8_t *destination, const weight_t *weight, size_t size,
                            const measure_t *measure)
{
    if (measure->get_size)
        bytes_copy(destination, (const uint8_t *)weight, size);
    else
        memcpy(destination, (const void *)&weight, size);
    return destination + size;
}

/* The first number is `count << 2 | has_tags_or_times << 1 | 1`, or `vertex << 1` for a simple
 * result, whose weight occupies all remaining bytes. */
uint8_t *outcomes_pack_result(uint8_t *destination, const outcome_t *result,
                              const measure_t *measure)
{
    if (outcomes_are_simple(result))
        return pack_weight(bytes_write_varint(destination, (uint64_t)result->end.vertex << 1),
                           result->weight, get_packed_weight_size(result->weight, measure),
                           measure);
    bool has_tags_or_times = false;
    for (const outcome_t *outcome = result; outcome < result + result->count; outcome++)
        has_tags_or_times |= outcome->end.tag || outcome->time;
    destination = bytes_write_varint(destination, (uint64_t)result->count << 2 |
                                                      (uint64_t)has_tags_or_times << 1 | 1);
    for (const outcome_t *outcome = result; outcome < result + result->count; outcome++) {
        destination = bytes_write_varint(destination, outcome->end.vertex);
        if (has_tags_or_times) {
            destination = bytes_write_varint(destination, outcome->end.tag);
            destination = bytes_write_varint(destination, outcome->time);
        }
        const size_t size = get_packed_weight_size(outcome->weight, measure);
        if (measure->get_size)
            destination = bytes_write_varint(destination, size);
        destination = pack_weight(destination, outcome->weight, size, measure);
    }
    return destination;
}

static inline const weight_t *unpack_weight(const uint8_t **source, measure_t *measure)
{
    const weight_t *weight;
    if (!measure->get_size) {
        memcpy((void *)&weight, *source, sizeof(const weight_t *));
        *source += sizeof(const weight_t *);
        return weight;
    }
    const size_t size = bytes_read_small_varint(source);
    uint8_t *copy = measure_alloc_weight(measure, size);
    if (copy)
        bytes_copy(copy, *source, size);
    *source += size;
    return (const weight_t *)copy;
}

outcome_t *outcomes_unpack_general_result(const uint8_t *source, measure_t *measure)
{
    const uint64_t header = bytes_read_varint(&source);
    const uint32_t count = (uint32_t)(header >> 2);
    const bool has_tags_or_times = header & 2;
    outcome_t *result =
        lifo_alloc(&measure->results, measure->arena, (count ? count : 1) * sizeof *result);
    if (!result)
        return NULL;
    *result = (outcome_t){.count = 0};
    for (outcome_t *outcome = result; outcome < result + count; outcome++) {
        *outcome = (outcome_t){.count = count};
        outcome->end.vertex = (uint32_t)bytes_read_varint(&source);
        if (has_tags_or_times) {
            outcome->end.tag = (uint32_t)bytes_read_varint(&source);
            outcome->time = (uint32_t)bytes_read_varint(&source);
        }
        if (!(outcome->weight = unpack_weight(&source, measure)))
            return NULL;
    }
    return result;
}
