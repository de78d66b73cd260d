/* The q-gram search's kernel: packs letters into planes of bits, then makes the key of
 * each sampled q-gram, hashes it and tests it against a Bloom filter, a vector at a time.
 *
 * A lane holds a q-gram from its own 32 letters, so one unaligned load and one shift of each plane
 * give the same q-gram of every lane.
 *
 * The two kernels take turns, and together take about as long as the memory. To keep that busy
 * throughout, each fetches half of the next turn's letters into the cache. */
#include "simd/per_isa.h"

#define LANE_LETTERS SAMPLE_PERIOD
#define TESTED_VECTORS ((size_t)64)

KERNEL_INLINE vec pack_vector(vec low, vec high, vec letters, size_t plane_count, uint8_t *planes,
                              size_t pitch)
{
    const vec symbols = vec_lookup(low, high, vec_and(letters, vec_bytes(0x7F)));
    vec raised = symbols;
    UNROLLED
    for (size_t plane = 0; plane < plane_count; plane++) {
        const uint64_t bits = vec_top_bits(raised);
        memcpy(planes + plane * pitch, &bits, VEC_BYTES / 8);
        raised = vec_add_bytes(raised, raised);
    }
    return symbols;
}

KERNEL_INLINE bool pack(const uint8_t *table, const uint8_t *letters, packed_text text,
                        size_t plane_count)
{
    const vec low = vec_table(table), high = vec_table(table + 16);
    vec seen = vec_zero();
    size_t at = 0;
    for (; at + VEC_BYTES <= text.length; at += VEC_BYTES) {
        if (at % 128 == 0) vec_prefetch(letters, text.length + at / 2);
        seen = vec_or(seen, pack_vector(low, high, vec_load(letters + at), plane_count,
                                        text.planes + at / 8, text.pitch));
    }
    const vec last = vec_load_first(letters + at, text.length - at);
    seen =
        vec_or(seen, pack_vector(low, high, last, plane_count, text.planes + at / 8, text.pitch));
    for (size_t plane = 0; plane < plane_count; plane++)
        memset(text.planes + plane * text.pitch + (at + VEC_BYTES) / 8, 0, PACKED_PADDING - 8);
    return vec_any(vec_and(seen, vec_bytes(SYMBOL_IS_WILDCARD)));
}

bool DULSE_PER_ISA(dulse_pack)(const uint8_t *table, const uint8_t *letters,
                               const packed_text *text)
{
    return text->plane_count == 2 ? pack(table, letters, *text, 2) : pack(table, letters, *text, 4);
}

/* The vector form of qgram_key, for the q-grams at `at`, `at` + 32, and so on. */
KERNEL_INLINE vec keys_at(packed_text text, size_t plane_count, size_t at, vec mask)
{
    vec keys = vec_zero();
    UNROLLED
    for (size_t plane = 0; plane < plane_count; plane++) {
        const vec bits = vec_load(text.planes + plane * text.pitch + at / 8);
        const vec field = vec_and(vec_dwords_down(bits, (unsigned)(at % 8)), mask);
        keys = vec_or(keys, vec_dwords_up(field, (unsigned)(plane * 32 / plane_count)));
    }
    return keys;
}

/* Tests the q-grams of some vectors without a branch, so that the filter's cache misses overlap.
 * Vector v takes the q-grams at positions[v] and every 32 letters after it. */
typedef struct tested {
    uint32_t hashes[TESTED_VECTORS][VEC_DWORDS];
    uint32_t positions[TESTED_VECTORS];
    uint16_t passed[TESTED_VECTORS]; /* 16 bits a vector, whatever its width */
} tested;

KERNEL_INLINE size_t test(qgram_batch s, size_t plane_count, size_t *next, tested *t)
{
    const qgram_filter filter = s.filter;
    const vec mask = vec_dwords((1U << filter.q) - 1), five_bits = vec_dwords(31);
    size_t v = 0, at = *next;
    for (; v < TESTED_VECTORS && at < s.count; v++) {
        const vec keys = keys_at(s.text, plane_count, at, mask);
        const vec hashes = vec_multiply_dwords(keys, vec_dwords(QGRAM_HASH));
        const vec picks = vec_multiply_dwords(keys, vec_dwords(QGRAM_PICK));
        const vec words = vec_gather(filter.words, vec_dwords_down(hashes, filter.word_shift));
        const vec first = vec_dwords_up_each(words, vec_dwords_down(picks, 27));
        const vec second =
            vec_dwords_up_each(words, vec_and(vec_dwords_down(picks, 22), five_bits));
        t->passed[v] = (uint16_t)vec_dword_top_bits(vec_and(first, second));
        t->positions[v] = (uint32_t)at;
        vec_store(t->hashes[v], hashes);
        if (at % LANE_LETTERS + filter.stride < LANE_LETTERS) {
            at += filter.stride;
            continue;
        }
        at -= at % LANE_LETTERS;
        UNROLLED
        for (size_t line = 0; line < VEC_DWORDS * LANE_LETTERS / 2; line += 64)
            vec_prefetch(s.upcoming, (s.count + at) / 2 + line);
        at += VEC_DWORDS * LANE_LETTERS;
    }
    *next = at;
    return v;
}

KERNEL_INLINE size_t filter_qgrams(qgram_batch s, size_t plane_count)
{
    size_t count = 0;
    for (size_t from = 0; from < s.count;) {
        tested t;
        memset(t.passed, 0, sizeof t.passed);
        const size_t vectors = test(s, plane_count, &from, &t);
        for (size_t four = 0; four < vectors; four += 4) {
            uint64_t passed;
            memcpy(&passed, t.passed + four, sizeof passed);
            for (; passed; passed &= passed - 1) {
                const size_t bit = (size_t)__builtin_ctzll(passed);
                const size_t v = four + bit / 16, lane = bit % 16;
                const size_t position = t.positions[v] + lane * LANE_LETTERS;
                s.found[count] = (qgram){t.hashes[v][lane], s.origin + (uint32_t)position};
                count += position < s.count;
            }
        }
    }
    return count;
}

size_t DULSE_PER_ISA(dulse_filter_qgrams)(const qgram_batch *s)
{
    return s->text.plane_count == 2 ? filter_qgrams(*s, 2) : filter_qgrams(*s, 4);
}
