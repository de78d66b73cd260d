/* Each row holds one bit of every value, the highest first. Between rows the values with a 0 move
 * to the front, in order, so a range splits into one range for either bit. */
#include "core/strings/wavelet.h"

typedef struct counted_bits {
    uint32_t bits, ones_before;
} counted_bits;

typedef struct span {
    size_t from, to;
} span;

bool dulse_wavelet_build(wavelet *w, int32_t *values, size_t count)
{
    *w = (wavelet){.row_length = count / 32 + 1,
                   .count = count,
                   .bits = 64 - (unsigned)__builtin_clzll(count | 1)};
    w->rows = calloc(w->bits * w->row_length, sizeof *w->rows);
    int32_t *const with_one = w->rows ? malloc((count + 1) * sizeof *with_one) : NULL;
    if (!with_one) return false;
    for (unsigned bit = w->bits; bit-- > 0;) {
        counted_bits *const row = w->rows + bit * w->row_length;
        size_t ones = 0;
        for (size_t i = 0; i <= count; i++) {
            if (i % 32 == 0) row[i / 32].ones_before = (uint32_t)ones;
            if (i == count) break;
            const uint32_t one = (uint32_t)values[i] >> bit & 1;
            row[i / 32].bits |= one << i % 32;
            with_one[ones] = values[i - ones] = values[i];
            ones += one;
        }
        memcpy(values + (count - ones), with_one, ones * sizeof *values);
    }
    free(with_one);
    return true;
}

void dulse_wavelet_free(wavelet *w)
{
    free(w->rows);
}

static size_t ones_before(const counted_bits *row, size_t i)
{
    return row[i / 32].ones_before +
           (size_t)__builtin_popcount(row[i / 32].bits & ((1U << i % 32) - 1));
}

/* Where those of a range's values that have this bit lie in the next row. */
static span with_bit(const wavelet *w, span s, unsigned bit, bool one)
{
    const counted_bits *const row = w->rows + bit * w->row_length;
    const size_t from = ones_before(row, s.from), to = ones_before(row, s.to);
    const size_t zeros = w->count - ones_before(row, w->count);
    return one ? (span){zeros + from, zeros + to} : (span){s.from - from, s.to - to};
}

/* Follows the bound's bits as far as any value does. If none is equal, the answer is the least of
 * the last values that left its path upwards. */
int64_t dulse_wavelet_successor(const wavelet *w, size_t from, size_t to, int64_t bound)
{
    span equal = {from, to}, larger = {0, 0};
    unsigned parting = 0;
    for (unsigned bit = w->bits; bit-- > 0 && equal.from < equal.to;) {
        const span ones = with_bit(w, equal, bit, true);
        const bool one = bound >> bit & 1;
        if (!one && ones.from < ones.to) {
            larger = ones;
            parting = bit;
        }
        equal = one ? ones : with_bit(w, equal, bit, false);
    }
    if (equal.from < equal.to) return bound;
    if (larger.from == larger.to) return -1;

    int64_t value = bound >> parting | 1;
    for (unsigned bit = parting; bit-- > 0;) {
        const span zeros = with_bit(w, larger, bit, false);
        const bool one = zeros.from == zeros.to;
        larger = one ? with_bit(w, larger, bit, true) : zeros;
        value = 2 * value + one;
    }
    return value;
}
