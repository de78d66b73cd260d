#include "core/input/seeds.h"

/* A seed stands for at most 2^this plain strings. */
#define MOST_AMBIGUITY 4U

static unsigned ambiguity_of(uint8_t bases)
{
    static const uint8_t bits[16] = {0, 0, 0, 1, 0, 1, 1, 2, 0, 1, 1, 2, 1, 2, 2, 2};
    return bits[bases % 16];
}

/* Takes each seed as early as it can, which fits the most. `offsets` may be NULL. */
static bool fit(needle n, size_t count, size_t length, unsigned most_ambiguity, uint32_t *offsets)
{
    size_t placed = 0;
    unsigned ambiguity = 0;
    for (size_t first = 0, last = 0; last < n.length && placed < count;) {
        ambiguity += ambiguity_of(n.codes[last++]);
        while (ambiguity > most_ambiguity)
            ambiguity -= ambiguity_of(n.codes[first++]);
        if (last - first < length) continue;
        if (offsets) offsets[placed] = (uint32_t)first;
        placed++;
        first = last;
        ambiguity = 0;
    }
    return placed == count;
}

static size_t longest_fit(needle n, bool ambiguous, size_t count, size_t most)
{
    size_t high = min_size(n.length / count, most), low = 0;
    if (!ambiguous || high == 0 || fit(n, count, high, MOST_AMBIGUITY, NULL)) return high;
    while (low + 1 < high) {
        const size_t middle = (low + high) / 2;
        if (fit(n, count, middle, MOST_AMBIGUITY, NULL))
            low = middle;
        else
            high = middle;
    }
    return low;
}

size_t dulse_longest_seeds(needle n, bool ambiguous, bool inexact, size_t most)
{
    const size_t length = longest_fit(n, ambiguous, seed_count(n.k, inexact), most);
    return inexact && length < 2 ? 0 : length; /* one edit could leave nothing to find */
}

const uint32_t *dulse_place_seeds(needle n, bool ambiguous, partition cut, buffer *offsets)
{
    const size_t count = seed_count(n.k, cut.inexact), spacing = n.length / count;
    uint32_t *const placed = buffer_room(offsets, count * sizeof *placed);
    if (!placed) return NULL;
    if (!ambiguous) {
        for (size_t i = 0; i < count; i++)
            placed[i] = (uint32_t)(i * spacing);
    } else if (!fit(n, count, cut.length, 0, placed)) {
        fit(n, count, cut.length, MOST_AMBIGUITY, placed);
    }
    return placed;
}

/* Edits that give the same letters as an earlier variant are left out: a letter put in before the
 * seed or after it, a letter put in before its like, and a deletion within a run. Deleting the
 * last code looks like changing it, as some letter always follows. */
size_t dulse_list_variants(const uint8_t *seed, size_t length, bool may_differ, variant *variants)
{
    const uint8_t n = (uint8_t)length;
    size_t count = 0;
    variants[count++] = (variant){seed, n, 0, n, n};
    for (uint8_t i = 0; may_differ && i < n; i++) {
        const uint8_t next = (uint8_t)(i + 1);
        variants[count++] = (variant){seed, i, 1, next, n};
        if (next == n) break;
        if (i > 0) variants[count++] = (variant){seed, i, 1, i, n};
        if (i == 0 || seed[i] != seed[i - 1])
            variants[count++] = (variant){seed, i, 0, next, (uint8_t)(n - 1)};
    }
    return count;
}
