/* The text is cut into parts, and libdivsufsort sorts each with a few letters of the next. Then
 * each thread merges some range of the order out of all the parts. Parts keep positions in 32 bits,
 * and as their number depends on the length alone, so does the result. */
#include "core/index/sorting.h"

#include <divsufsort.h>
#include <stdatomic.h>

#include "base/parallel.h"
#include "simd/alphabet.h"

#define PART_SUFFIXES ((size_t)1 << 21) /* such a part is sorted within the cache */
#define USUAL_MOST_PARTS ((size_t)64)   /* more would slow the merge */
#define LARGEST_PART ((size_t)1 << 30)
#define RANGES_PER_PART ((size_t)8)
#define BUFFERED_ENTRIES (64 * ENTRIES_PER_GROUP)
#define WIDEST_ENTRY ((size_t)8)
#define LOOKAHEAD 12
#define SHARE_OF_SORTING 0.65 /* of the time; the rest is merging */

/* With the letters, entries of 5 bytes and checksums, this keeps DNA under 3.8 bytes a letter. */
#define PREFIX_BYTES_PER_LETTER 0.27

index_header dulse_header_for(dulse_alphabet alphabet, size_t letters, index_tuning tuning)
{
    const bool has_keys = sorting_alphabet(alphabet) == DULSE_ALPHABET_DNA;
    index_header h = {.version = INDEX_VERSION,
                      .letters = letters,
                      .alphabet = alphabet,
                      .step = has_keys && !tuning.every_suffix ? 2 : 1};
    memcpy(h.magic, DULSE_INDEX_MAGIC, sizeof h.magic);
    h.rank_bytes = suffix_count(&h) > UINT32_MAX || tuning.wide_ranks ? 8 : 4;
    while (h.position_bits < MOST_INDEX_BITS && suffix_count(&h) >> h.position_bits)
        h.position_bits++;
    h.entry_bytes = (uint16_t)max_size(has_keys ? 5 : 4, ceil_div(tag_shift(&h), 8));
    if (!has_keys) return h;
    while (h.prefix_letters < MOST_PREFIX_LETTERS &&
           (double)(4 * prefix_count(&h) * h.rank_bytes) <=
               PREFIX_BYTES_PER_LETTER * (double)letters)
        h.prefix_letters++;
    const size_t room = (8U * h.entry_bytes - tag_shift(&h)) / 2;
    if (!tuning.no_tags)
        h.tag_letters = (uint16_t)min_size(room, MOST_KEY_LETTERS - h.prefix_letters);
    return h;
}

/* The codes of bases are 1 to 16, and are stored less 1. */
void dulse_make_symbols(index_header *h, const uint8_t *letters, uint8_t *symbols)
{
    const letter_rules *const rules = dulse_letter_rules(sorting_alphabet(h->alphabet));
    const kernels *const k = fastest_kernels();
    bool is_there[256] = {false};
    uint8_t codes[4096 + MAX_VECTOR_BYTES];
    for (size_t from = 0; from < h->letters; from += 4096) {
        const size_t count = min_size(4096, h->letters - from);
        uint8_t *const out = symbols + from / h->step;
        k->encode(rules, letters + from, count, count, codes);
        codes[count] = codes[count - 1];
        for (size_t i = 0; i < count; i++)
            is_there[codes[i]] = true;
        if (h->step == 1) memcpy(out, codes, count);
        for (size_t i = 0, pairs = h->step == 2 ? ceil_div(count, 2) : 0; i < pairs; i++)
            out[i] = (uint8_t)((codes[2 * i] - 1) << 4 | (codes[2 * i + 1] - 1));
    }
    memset(symbols + suffix_count(h), 0, SORTED_LETTERS);
    for (unsigned code = 0; code <= 16 && codes_are_bases(rules); code++)
        h->base_codes |= (uint32_t)is_there[code] << code;
}

/* A power of 2. */
static size_t count_parts(size_t suffixes, size_t aim)
{
    size_t parts = 1;
    while ((2 * parts * aim <= suffixes && parts < USUAL_MOST_PARTS) ||
           parts * LARGEST_PART < suffixes)
        parts *= 2;
    return parts;
}

size_t dulse_sorting_bytes(const index_header *h, size_t threads)
{
    const size_t busy = min_size(threads, count_parts(suffix_count(h), PART_SUFFIXES));
    return symbol_bytes(h) + suffix_count(h) * sizeof(saidx_t) + prefix_bytes(h) +
           busy * BUFFERED_ENTRIES * 2 * sizeof(uint64_t);
}

typedef struct sorter {
    const suffix_sorting *task;
    size_t suffixes, depth; /* the second in symbols */
    size_t part_count, part_size, range_count;
    saidx_t **sorted; /* for each part */
    _Atomic size_t parts_done, suffixes_merged;
    uint8_t digits[256], is_plain[256]; /* of each symbol */
} sorter;

static size_t size_of_part(const sorter *s, size_t part)
{
    return min_size(s->part_size, floor_sub(s->suffixes, part * s->part_size));
}

static dulse_status sort_part(void *context, void *local, size_t part, size_t end)
{
    (void)local, (void)end;
    sorter *const s = context;
    const size_t size = size_of_part(s, part), with_context = size + s->depth;
    saidx_t *const sorted = s->sorted[part] = dulse_large_block(with_context * sizeof *sorted);
    if (!sorted) return DULSE_ERROR_MEMORY;
    if (size > 0 &&
        divsufsort(s->task->symbols + part * s->part_size, sorted, (saidx_t)with_context) != 0)
        return DULSE_ERROR_MEMORY;
    for (size_t i = 0, kept = 0; kept < size; i++)
        if ((size_t)sorted[i] < size) sorted[kept++] = sorted[i];
    memset(sorted + size, 0, (LOOKAHEAD + 1) * sizeof *sorted);
    return s->task->advance(s->task->context,
                            SHARE_OF_SORTING * (double)++s->parts_done / (double)s->part_count);
}

/* ---- Merging, by a tree of losers ---- */

__extension__ typedef unsigned __int128 first_symbols;

/* A part's next suffix. */
typedef struct head {
    first_symbols first;
    const uint8_t *suffix; /* NULL after the last */
    const saidx_t *next, *end;
    const uint8_t *part;
} head;

static first_symbols first_of(const uint8_t *suffix)
{
    uint64_t words[2];
    memcpy(words, suffix, sizeof words);
    return (first_symbols)__builtin_bswap64(words[0]) << 64 | __builtin_bswap64(words[1]);
}

static inline void advance(head *h)
{
    __builtin_prefetch(h->next + 8 * (size_t)LOOKAHEAD);
    __builtin_prefetch(h->part + h->next[LOOKAHEAD]);
    __builtin_prefetch(h->part + h->next[LOOKAHEAD] + sizeof h->first - 1);
    h->suffix = h->next < h->end ? h->part + *h->next++ : NULL;
    h->first = h->suffix ? first_of(h->suffix) : ~(first_symbols)0;
}

static inline bool precedes(const sorter *s, const head *a, const head *b)
{
    if (__builtin_expect(a->first != b->first, 1)) return a->first < b->first;
    if (!a->suffix || !b->suffix) return a->suffix;
    const int order = memcmp(a->suffix, b->suffix, s->depth);
    return order ? order < 0 : a < b;
}

/* A range begins with the suffixes that equal one of the middle part's, to the depth. */
static size_t count_before_range(const sorter *s, size_t part, size_t range)
{
    size_t from = 0, to = size_of_part(s, part);
    if (range == 0 || range == s->range_count) return range ? to : 0;
    const size_t middle = (s->suffixes - 1) / 2 / s->part_size;
    const uint8_t *const symbols = s->task->symbols + part * s->part_size;
    const uint8_t *const border =
        s->task->symbols + middle * s->part_size +
        s->sorted[middle][size_of_part(s, middle) * range / s->range_count];
    while (from < to) {
        const size_t at = from + (to - from) / 2;
        if (memcmp(symbols + s->sorted[part][at], border, s->depth) < 0)
            from = at + 1;
        else
            to = at;
    }
    return from;
}

/* One thread's. Node 0 of the tree has the winner, and part i enters at node part_count + i. */
typedef struct merger {
    head *heads;
    uint32_t *losers;
    uint8_t *entries;
} merger;

static uint32_t play_off(const sorter *s, const merger *m, size_t node)
{
    if (node >= s->part_count) return (uint32_t)(node - s->part_count);
    const uint32_t a = play_off(s, m, 2 * node), b = play_off(s, m, 2 * node + 1);
    const bool a_wins = precedes(s, &m->heads[a], &m->heads[b]);
    m->losers[node] = a_wins ? b : a;
    return a_wins ? a : b;
}

/* Returns the suffix after the winner, or NULL. */
static inline const uint8_t *next_suffix(const sorter *s, const merger *m)
{
    uint32_t winner = m->losers[0];
    advance(&m->heads[winner]);
    for (size_t node = (s->part_count + winner) / 2; node > 0; node /= 2) {
        const uint32_t other = m->losers[node];
        const uint32_t swap =
            (winner ^ other) & -(uint32_t)precedes(s, &m->heads[other], &m->heads[winner]);
        m->losers[node] = other ^ swap; /* without a branch, which would be a coin's toss */
        winner ^= swap;
    }
    m->losers[0] = winner;
    return m->heads[winner].suffix;
}

#define NIBBLES UINT64_C(0x1111111111111111)

/* Single bases are stored as 0, 1, 3 and 7. */
static inline bool are_single_bases(uint64_t symbols)
{
    return !(symbols & 8 * NIBBLES) && !((symbols + NIBBLES) & symbols);
}

/* Of sixteen of them. The digit is the number of bits that are set. */
static inline uint64_t digits_of_pairs(uint64_t symbols)
{
    uint64_t d = (symbols & NIBBLES) + (symbols >> 1 & NIBBLES) + (symbols >> 2 & NIBBLES);
    d = (d | d >> 2) & UINT64_C(0x0F0F0F0F0F0F0F0F);
    d = (d | d >> 4) & UINT64_C(0x00FF00FF00FF00FF);
    d = (d | d >> 8) & UINT64_C(0x0000FFFF0000FFFF);
    return (d | d >> 16) & UINT32_MAX;
}

/* After the last suffix, one more than any. */
static inline uint64_t key_of_suffix(const sorter *s, const index_header *h, const uint8_t *suffix)
{
    const unsigned letters = key_letters(h), bits = 2U * h->step;
    if (!suffix) return UINT64_C(1) << 2 * letters;
    const first_symbols first = first_of(suffix);
    const uint64_t high = (uint64_t)(first >> 64), low = (uint64_t)first;
    if (h->step == 2 && letters > 0 && are_single_bases(high) && are_single_bases(low))
        return (digits_of_pairs(high) << 32 | digits_of_pairs(low)) >> (64 - 2 * letters);
    uint64_t key = 0;
    unsigned done = 0;
    for (unsigned plain = 1; done < letters; done += h->step, plain &= s->is_plain[*suffix++])
        key = key << bits | s->digits[*suffix] | ((plain - 1) & ((1U << bits) - 1));
    return key >> 2 * (done - letters);
}

/* A rank is owned with the prefixes that begin right after it. */
static dulse_status merge_ranks(sorter *s, const merger *m, size_t from, size_t to)
{
    const suffix_sorting *const t = s->task;
    const index_header h = *t->header;
    const unsigned tag_bits = 2U * h.tag_letters;
    const uint8_t *suffix = m->heads[m->losers[0]].suffix;
    uint64_t key = key_of_suffix(s, &h, suffix);
    uint8_t *out = m->entries;
    for (uint64_t rank = from; rank < to; out += h.entry_bytes) {
        uint64_t entry = (uint64_t)(suffix - t->symbols);
        if (h.step == 2 && entry > 0)
            entry |= (uint64_t)digit_of(suffix[-1] % 16U + 1) << h.position_bits;
        entry |= (key & ((UINT64_C(1) << tag_bits) - 1)) << tag_shift(&h);
        memcpy(out, &entry, sizeof entry);
        rank++;

        uint64_t prefix = key >> tag_bits;
        suffix = next_suffix(s, m);
        key = key_of_suffix(s, &h, suffix);
        while (prefix++ < key >> tag_bits) {
            if (h.rank_bytes == 4)
                memcpy(t->prefixes + 4 * prefix, &rank, 4);
            else
                memcpy(t->prefixes + 8 * prefix, &rank, 8);
        }
    }
    const dulse_status status =
        t->put(t->context, from * h.entry_bytes, m->entries, (size_t)(out - m->entries));
    const double merged = (double)(atomic_fetch_add(&s->suffixes_merged, to - from) + to - from) /
                          (double)s->suffixes;
    return status != DULSE_OK ? status
                              : t->advance(t->context, 1 - (1 - SHARE_OF_SORTING) * (1 - merged));
}

static size_t end_of_group(const sorter *s, size_t rank)
{
    return min_size(ceil_div(rank, ENTRIES_PER_GROUP) * ENTRIES_PER_GROUP, s->suffixes);
}

/* Each range finishes the group in which it ends, and so skips the one in which it begins. */
static dulse_status merge_range(void *context, void *local, size_t range, size_t end)
{
    sorter *const s = context;
    merger *const m = local;
    if (!m->heads) {
        m->heads = malloc(s->part_count * sizeof *m->heads);
        m->losers = malloc(s->part_count * sizeof *m->losers);
        m->entries = malloc((min_size(BUFFERED_ENTRIES, s->suffixes) + 1) * WIDEST_ENTRY);
    }
    if (!m->heads || !m->losers || !m->entries) return DULSE_ERROR_MEMORY;
    size_t from = 0, to = 0;
    for (size_t part = 0; part < s->part_count; part++) {
        const size_t before = count_before_range(s, part, range);
        m->heads[part] =
            (head){.next = s->sorted[part] + before,
                   .end = s->sorted[part] + size_of_part(s, part),
                   .part = s->task->symbols + min_size(part * s->part_size, s->suffixes)};
        advance(&m->heads[part]);
        from += before;
        to += count_before_range(s, part, end);
    }
    m->losers[0] = play_off(s, m, 1);
    to = end_of_group(s, to);
    for (const size_t first = end_of_group(s, from); from < first; from++)
        next_suffix(s, m);
    dulse_status status = DULSE_OK;
    for (; from < to && status == DULSE_OK; from += BUFFERED_ENTRIES)
        status = merge_ranks(s, m, from, min_size(from + BUFFERED_ENTRIES, to));
    return status;
}

static dulse_status free_merger(void *context, void *local)
{
    (void)context;
    merger *const m = local;
    free(m->heads);
    free(m->losers);
    free(m->entries);
    return DULSE_OK;
}

static void describe_symbols(sorter *s, size_t step)
{
    for (unsigned symbol = 0; symbol < 256; symbol++) {
        const unsigned first = step == 2 ? symbol / 16 + 1 : symbol, second = symbol % 16 + 1;
        const unsigned low = is_single_base(first) ? digit_of(second) : 3;
        s->digits[symbol] = (uint8_t)(step == 2 ? 4 * digit_of(first) + low : digit_of(first));
        s->is_plain[symbol] = is_single_base(first) && (step == 1 || is_single_base(second));
    }
}

dulse_status dulse_sort_suffixes(const suffix_sorting *task)
{
    const size_t aim = task->tuning.part_suffixes ? task->tuning.part_suffixes : PART_SUFFIXES;
    sorter s = {task, suffix_count(task->header), .depth = SORTED_LETTERS / task->header->step};
    if (s.suffixes == 0) return DULSE_OK;
    s.part_count = count_parts(s.suffixes, aim);
    s.part_size = ceil_div(s.suffixes, s.part_count);
    s.range_count = RANGES_PER_PART * s.part_count;
    s.sorted = (saidx_t **)calloc(s.part_count, sizeof(saidx_t *));
    if (!s.sorted) return DULSE_ERROR_MEMORY;
    describe_symbols(&s, task->header->step);

    size_t threads = min_size(task->threads, s.part_count);
    const parallel_loop sorting = {s.part_count, 1, 0, &s, sort_part, NULL},
                        merging = {s.range_count, 1, sizeof(merger), &s, merge_range, free_merger};
    dulse_status status = dulse_parallel_for(&sorting, &threads);
    if (status == DULSE_OK) status = dulse_parallel_for(&merging, &threads);
    for (size_t part = 0; part < s.part_count; part++)
        free(s.sorted[part]);
    free((void *)s.sorted);
    return status;
}
