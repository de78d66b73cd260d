/* A stable radix sort for records that begin with a uint64_t key. It is inline so that the record
 * size is a constant; qsort takes several times as long on a dense search. */
#ifndef DULSE_BASE_SORT_H
#define DULSE_BASE_SORT_H

#include "base/buffer.h"

static inline uint64_t key_of(const uint8_t *record)
{
    uint64_t key;
    memcpy(&key, record, sizeof key);
    return key;
}

/* May swap the two buffers. Returns false if memory runs out. */
static inline bool sort_by_key(buffer *records, buffer *spare, size_t record_size)
{
    const size_t size = records->size;
    uint64_t varying = 0;
    bool sorted = true;
    for (size_t at = record_size; at < size; at += record_size) {
        const uint8_t *const record = (const uint8_t *)records->data + at;
        varying |= key_of(record) ^ key_of(record - record_size);
        sorted &= key_of(record - record_size) <= key_of(record);
    }
    if (sorted) return true;
    spare->size = 0;
    if (!buffer_room(spare, size)) return false;

    while (varying) {
        const int shift = __builtin_ctzll(varying);
        varying &= ~(UINT64_C(0xFF) << shift);
        const uint8_t *const from = records->data;
        uint8_t *const to = spare->data;
        size_t next[256] = {0};
        for (size_t at = 0; at < size; at += record_size)
            next[key_of(from + at) >> shift & 0xFF] += record_size;
        for (size_t digit = 0, sum = 0; digit < 256; digit++) {
            sum += next[digit];
            next[digit] = sum - next[digit];
        }
        for (size_t at = 0; at < size; at += record_size) {
            size_t *const free_at = &next[key_of(from + at) >> shift & 0xFF];
            memcpy(to + *free_at, from + at, record_size);
            *free_at += record_size;
        }
        const buffer filled = {to, size, spare->capacity};
        *spare = *records;
        *records = filled;
    }
    return true;
}

#endif
