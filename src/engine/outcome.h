/* Outcomes of a call and their packed encoding. */
#ifndef ENGINE_OUTCOME_H
#define ENGINE_OUTCOME_H

#include "engine/measure/measure.h"

#include <pdist/rule.h>

/* The runs of a call that have the same `end` and `time`. A result is an array of outcomes. */
typedef struct {
    pdist_basis end;
    const weight_t *weight;
    uint32_t time;
    uint32_t count; /* First element only: the array length, possibly 0. */
    /* First element only: the columns that were improving at some visited basis. */
    uint64_t seen_improving;
} outcome_t;

/* Returns true if `result` has one outcome, with tag 0 and time 0. This is the common case. */
static inline bool outcomes_are_simple(const outcome_t *result)
{
    return result->count == 1 && !result->end.tag && !result->time;
}

/* Returns true if an outcome of `result` has a nonzero tag, which other threads cannot read. */
static inline bool outcomes_have_tag(const outcome_t *result)
{
    for (uint32_t i = 0; i < result->count; i++)
        if (result[i].end.tag)
            return true;
    return false;
}

/* Returns an upper bound on the packed size of `result`. The encoding omits `seen_improving`, and
 * stores flat weights by value and others by address. */
size_t outcomes_get_max_packed_size(const outcome_t *result, const measure_t *measure);
/* Packs `result` at `destination` and returns a pointer past the last byte written. */
uint8_t *outcomes_pack_result(uint8_t *destination, const outcome_t *result,
                              const measure_t *measure);
/* Unpacks a result that is not simple. Slow path of outcomes_unpack_result. */
outcome_t *outcomes_unpack_general_result(const uint8_t *source, measure_t *measure);

/* Unpacks the bytes from `source` to `end` onto the measure's `results` stack. Returns NULL on
 * failure. */
static inline __attribute__((always_inline)) outcome_t *
outcomes_unpack_result(const uint8_t *source, const uint8_t *end, measure_t *measure)
{
    const uint8_t *cursor = source;
    const uint64_t header = bytes_read_varint(&cursor);
    if (header & 1)
        return outcomes_unpack_general_result(source, measure);
    const size_t size = (size_t)(end - cursor);
    outcome_t *result =
        lifo_alloc(&measure->results, measure->arena, sizeof *result + size + BYTES_PADDING);
    if (result) {
        *result = (outcome_t){.end.vertex = (uint32_t)(header >> 1),
                              .weight = (const weight_t *)(result + 1),
                              .count = 1};
        bytes_copy((uint8_t *)(result + 1), cursor, size);
        if (!measure->get_size)
            memcpy((void *)&result->weight, cursor, sizeof(const weight_t *));
    }
    return result;
}

#endif
