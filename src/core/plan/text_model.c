/* How often the text will match the needles by chance. */
#include <float.h>
#include <math.h>

#include "core/plan/grouping.h"

#define SPACES_IN_PROSE 0.08 /* the least share */

text_model dulse_guess_text_model(const dulse_patterns *patterns)
{
    if (codes_are_bases(patterns->rules))
        return (text_model){costs.genome_alphabet, costs.genome_alphabet};
    unsigned counts[CLASS_COUNT] = {0};
    double pairs = 0, equal_pairs = 0, spaces = 0, seen = 0;
    for (size_t id = 0; id < 2 * pattern_count(patterns) && seen < 1000; id += 2) {
        if (is_unexpanded(patterns, id)) continue;
        const needle n = needle_at(patterns, id);
        for (size_t i = 0; i < min_size(n.length, 500); i++) {
            equal_pairs += counts[class_of(n.codes[i])]++;
            spaces += n.codes[i] == ' ';
            pairs += seen++;
        }
    }
    const double letters = fmin(fmax(0.85 * (pairs + 8) / (equal_pairs + 1), 1.5), 10);
    return (text_model){
        letters, spaces > SPACES_IN_PROSE * seen ? fmin(letters, costs.prose_alphabet) : letters};
}

/* ---- Counting. In a genome the seeds of some needles occur a million times. So those of a few are
 * counted, in the index or in a sample of the letters. ---- */

#define SHORTEST_QGRAM ((size_t)8)
#define LONGEST_QGRAM ((size_t)16)
#define MOST_SEEDS ((size_t)4096)
#define SEEDS_PER_NEEDLE ((size_t)8) /* at least, if it has them */
#define SLOT_BITS 14U
#define WINDOW ((size_t)1024)
#define MOST_WINDOWS ((size_t)512)
#define LETTERS_PER_WINDOW (128 * WINDOW)
#define WORST_ALPHABET 1.2

typedef struct seed_sample {
    const uint8_t **seeds;
    size_t count, q;
} seed_sample;

static seed_sample sample_seeds(const query *q, size_t most)
{
    seed_sample s = {(const uint8_t **)malloc((most + 1) * sizeof(uint8_t *)), 0, LONGEST_QGRAM};
    const size_t ids = 2 * pattern_count(q->patterns);
    const size_t step = (SEEDS_PER_NEEDLE * ids / (most + 1)) | 1;
    for (size_t id = 0; id < ids && s.seeds; id += step) {
        const needle n = needle_at(q->patterns, id);
        const size_t length = n.length / (n.k + 1);
        if (!has_strand(q, id) || !n.codes || is_ambiguous(q->patterns, id) ||
            length < SHORTEST_QGRAM)
            continue;
        s.q = min_size(s.q, length);
        const size_t taken = min_size(n.k + 1, max_size(most / ids, SEEDS_PER_NEEDLE));
        for (size_t i = 0; i < taken && s.count < most; i++)
            s.seeds[s.count++] = n.codes + i * (n.k + 1) / taken * length;
    }
    return s;
}

/* These give the seeds' occurrences per letter. */
static double count_in_index(const workload *w, seed_sample s)
{
    suffix_finder f = {w->index, w->query->patterns->rules, .kernels = w->query->kernels};
    for (size_t i = 0; i < s.count; i++)
        dulse_add_plain_seed(&f, s.seeds[i], s.q, 0, 0);
    dulse_find_ranges(&f, 0);
    dulse_narrow_ranges(&f);
    size_t occurrences = 0;
    for (size_t i = 0; i < COUNT_OF(f.ranges, suffix_range); i++)
        occurrences += weight_of((const suffix_range *)f.ranges.data + i);
    buffer_free(&f.ranges);
    return (double)occurrences / w->letters;
}

typedef struct counted_qgram {
    uint32_t key, seeds;
} counted_qgram;

static counted_qgram *slot_of(counted_qgram *table, uint32_t key)
{
    size_t slot = key * QGRAM_HASH >> (32 - SLOT_BITS);
    while (table[slot].seeds > 0 && table[slot].key != key)
        slot = (slot + 1) % ((size_t)1 << SLOT_BITS);
    return &table[slot];
}

static size_t count_in_window(const query *q, counted_qgram *table, size_t length,
                              text_entry window)
{
    uint8_t codes[WINDOW + MAX_VECTOR_BYTES];
    q->kernels->encode(q->patterns->rules, window.letters, window.length, window.length, codes);
    size_t occurrences = 0;
    uint64_t digits = 0;
    for (size_t i = 0, run = 0; i < window.length; i++) {
        run = is_single_base(codes[i]) ? run + 1 : 0;
        digits = (digits << 2 | digit_of(codes[i])) & ((UINT64_C(1) << 2 * length) - 1);
        if (run >= length) occurrences += slot_of(table, (uint32_t)digits)->seeds;
    }
    return occurrences;
}

static double count_in_letters(const query *q, seed_sample s, const text_part *part)
{
    counted_qgram *const table = calloc((size_t)1 << SLOT_BITS, sizeof *table);
    if (!table) return 0;
    for (size_t i = 0; i < s.count; i++) {
        uint32_t key = 0;
        for (size_t j = 0; j < s.q; j++)
            key = key << 2 | digit_of(s.seeds[i][j]);
        counted_qgram *const slot = slot_of(table, key);
        *slot = (counted_qgram){key, slot->seeds + 1};
    }
    const size_t spacing = max_size(LETTERS_PER_WINDOW, (size_t)part->letters / MOST_WINDOWS);
    size_t occurrences = 0, seen = 1;
    for (size_t i = 0, at = 0; i < part->entry_count; at -= part->entries[i++].length) {
        for (const text_entry text = part->entries[i]; at < text.length; at += spacing) {
            const size_t length = min_size(WINDOW, text.length - at);
            occurrences +=
                count_in_window(q, table, s.q, (text_entry){text.letters + at, length, ""});
            seen += length;
        }
    }
    free(table);
    return (double)occurrences / (double)seen;
}

text_model dulse_measure_text_model(const workload *w, const text_part *part, double planned)
{
    text_model model = w->model;
    if (!codes_are_bases(w->query->patterns->rules)) return model;
    const double affordable =
        w->index ? planned * costs.sampling_share / costs.first_touch : INFINITY;
    const seed_sample s = sample_seeds(w->query, (size_t)fmin(affordable, MOST_SEEDS));
    if (s.count > 0) {
        const double rate = w->index ? count_in_index(w, s)
                            : part   ? count_in_letters(w->query, s, part)
                                     : INFINITY;
        /* A needle that comes from the text occurs once in any case, which is no repeat. */
        const double by_chance = fmax(rate / (double)s.count - 1 / w->letters, DBL_MIN);
        const double measured = pow(by_chance, -1 / (double)s.q);
        model.in_words = fmax(fmin(measured, model.in_words), WORST_ALPHABET);
    }
    free((void *)s.seeds);
    return model;
}
