/* Variable-length integer (varint) encoding. These functions read and write whole 64-bit words, so
 * a buffer needs `BYTES_PADDING` bytes beyond its contents. */
#ifndef BASE_BYTES_H
#define BASE_BYTES_H

#include <stdint.h>
#include <string.h>

enum {
    BYTES_PADDING = 8,
    MAX_VARINT_SIZE = 9
};

static inline uint64_t convert_little_endian(uint64_t word)
{
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
}

static inline uint64_t bytes_read_word(const uint8_t *source)
{
    uint64_t word;
    memcpy(&word, source, sizeof word);
    return convert_little_endian(word);
}

static inline void bytes_write_word(uint8_t *destination, uint64_t word)
{
    word = convert_little_endian(word);
    memcpy(destination, &word, sizeof word);
}

/* Writes `value` with seven bits per byte and returns the end of the encoding. The lowest set bit
 * of the first byte encodes the length; a zero first byte is followed by a full word. */
static inline uint8_t *bytes_write_varint(uint8_t *destination, uint64_t value)
{
    if (value >> 56) {
        *destination = 0;
        bytes_write_word(destination + 1, value);
        return destination + MAX_VARINT_SIZE;
    }
    const unsigned length = (70 - (unsigned)__builtin_clzll(value | 1)) / 7;
    bytes_write_word(destination, (2 * value + 1) << (length - 1));
    return destination + length;
}

/* Returns the varint at `*cursor` and advances `*cursor` past it. */
static inline uint64_t bytes_read_varint(const uint8_t **cursor)
{
    const uint64_t word = bytes_read_word(*cursor);
    if (!(word & UINT8_MAX)) {
        *cursor += MAX_VARINT_SIZE;
        return bytes_read_word(*cursor - sizeof word);
    }
    const unsigned length = (unsigned)__builtin_ctzll(word) + 1;
    *cursor += length;
    static const uint64_t masks[] = {0x7f,        0x3fff,        0x1fffff,        0xfffffff,
                                     0x7ffffffff, 0x3ffffffffff, 0x1ffffffffffff, 0xffffffffffffff};
    return word >> length & masks[length - 1];
}

/* Reads a varint like `bytes_read_varint`, with a fast path for values below 128. */
static inline uint64_t bytes_read_small_varint(const uint8_t **cursor)
{
    return __builtin_expect(**cursor & 1, 1) ? *(*cursor)++ >> 1 : bytes_read_varint(cursor);
}

/* Sets bit 0 of the value encoded at `varint`, in place. */
static inline void bytes_set_varint_low_bit(uint8_t *varint)
{
    const unsigned bit_index = *varint ? (unsigned)__builtin_ctz(*varint) + 1 : 8;
    varint[bit_index / 8] |= (uint8_t)(1U << bit_index % 8);
}

/* Copies `size` bytes, faster than memcpy for small sizes. May round `size` up to whole words. */
static inline void bytes_copy(uint8_t *destination, const uint8_t *source, size_t size)
{
    if (size > 64) {
        memcpy(destination, source, size);
        return;
    }
    for (size_t i = 0; i < size; i += sizeof(uint64_t))
        memcpy(destination + i, source + i, sizeof(uint64_t));
}

#endif
