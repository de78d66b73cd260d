/* The table of prefixes gives a bucket of some ten suffixes, and the tags within it give the
 * suffixes of a key. So a seed that is rare, or absent, costs two cache misses and no letter. */
#include "core/index/suffixes.h"

#include "simd/alphabet.h"

#define SEARCHES_AT_ONCE ((size_t)64)
#define RANGES_AT_ONCE ((size_t)256)
#define SMALL_BUCKET ((size_t)24)  /* is fetched and read whole */
#define NARROW_ENOUGH ((size_t)12) /* suffixes that are verified sooner than told apart */
#define LEFT_UNDECIDED ((size_t)2) /* likewise, at either end of a range */

/* ---- From seeds to keys ---- */

static void add_range(suffix_finder *f, suffix_range r)
{
    f->out_of_memory |= !buffer_append(&f->ranges, &r, sizeof r);
    prefetch_prefix(f->index, r.from >> 2 * f->index->header.tag_letters);
}

/* Of eight codes, the first highest. Those that are no single base get any digit. */
static uint64_t digits_of_word(const uint8_t *codes)
{
    const uint64_t bytes = UINT64_C(0x0101010101010101);
    uint64_t word;
    memcpy(&word, codes, sizeof word);
    word = __builtin_bswap64(word);
    word = ((word >> 1 & 7 * bytes) - (word >> 3 & bytes)) & 3 * bytes;
    word = (word | word >> 6) & UINT64_C(0x000F000F000F000F);
    word = (word | word >> 12) & UINT64_C(0x000000FF000000FF);
    return (word | word >> 24) & 0xFFFF;
}

void dulse_add_plain_seed(suffix_finder *f, const uint8_t *seed, size_t length, uint32_t offset,
                          uint32_t owner)
{
    const index_header *const h = &f->index->header;
    const size_t letters = key_letters(h);
    length = min_size(length, SORTED_LETTERS);
    /* A comparison then ends at the last separator, if not before. */
    if (!codes_are_bases(f->rules)) length = strnlen((const char *)seed, length);
    const uint64_t digits = digits_of_word(seed) << 48 | digits_of_word(seed + 8) << 32 |
                            digits_of_word(seed + 16) << 16;
    const uint32_t step = h->step;
    suffix_range *const added = buffer_room(&f->ranges, step * sizeof *added);
    f->out_of_memory |= !added;
    for (uint32_t skip = 0; added && skip < step; skip++) {
        const size_t known = min_size(length - skip, letters), open = 2 * (letters - known);
        const uint64_t key = known ? digits << 2 * skip >> (64 - 2 * known) : 0;
        added[skip] = (suffix_range){key << open,
                                     (key + 1) << open,
                                     seed + skip,
                                     offset + skip,
                                     owner,
                                     (uint8_t)(length - skip),
                                     skip ? *seed : ANY_DIGIT};
        f->ranges.size += sizeof *added;
        prefetch_prefix(f->index, key << open >> 2 * h->tag_letters);
    }
}

/* As bits, the codes of the index that a letter of a variant accepts. */
static uint32_t accepted_codes(const suffix_finder *f, variant v, size_t letter)
{
    /* For each base, the codes 1 to 15 that hold it. */
    static const uint32_t holding[4] = {0xAAAA, 0xCCCC, 0xF0F0, 0xFF00};
    const unsigned code = variant_code(v, letter);
    uint32_t meeting = 0, leaving = 0;
    for (unsigned base = 0; base < 4; base++)
        *(code >> base & 1U ? &meeting : &leaving) |= holding[base];
    const uint32_t matching = f->rules->rule == MATCH_SUBSET ? meeting & ~leaving : meeting;
    return (is_gap(v, letter) ? ~matching : matching) & f->index->header.base_codes;
}

/* For each digit, its codes other than the single base. */
static const uint32_t other_codes[4] = {0, 0x8, 0xE0, 0x1FE00};

/* The range has the keys that begin as the variant may, up to this letter. Suffixes that go on with
 * a code that is no single base have the last key of its digit. */
static void add_keys(suffix_finder *f, variant v, size_t letter, suffix_range r)
{
    uint64_t count = r.to - r.from;
    const bool by_equality = matches_by_equality(f->index, f->rules);
    for (; by_equality && count > 1 && letter < v.length && !is_gap(v, letter); letter++) {
        const unsigned code = variant_code(v, letter);
        if (code & (code - 1)) break;
        count /= 4;
        r.from += (uint64_t)__builtin_ctz(code) * count;
    }
    r.to = r.from + count;
    if (count == 1 || letter == v.length) {
        add_range(f, r);
        return;
    }
    const uint32_t accepted = accepted_codes(f, v, letter);
    for (unsigned digit = 0; digit < 4; digit++, r.from = r.to) {
        r.to = r.from + count / 4;
        if (accepted >> (1U << digit) & 1U) add_keys(f, v, letter + 1, r);
        r.from = r.to - 1;
        if (accepted & other_codes[digit]) add_range(f, r);
    }
}

void dulse_add_variant(suffix_finder *f, variant v, uint32_t offset, uint32_t owner)
{
    const index_header *const h = &f->index->header;
    suffix_range r = {0, UINT64_C(1) << 2 * key_letters(h), NULL, offset, owner, 0, ANY_DIGIT};
    add_keys(f, v, 0, r);
    if (h->step == 1) return;
    const uint32_t accepted = accepted_codes(f, v, 0);
    r.offset++;
    r.before = 0;
    for (unsigned digit = 0; digit < 4; digit++)
        if (accepted & (1U << (1U << digit) | other_codes[digit]))
            r.before |= (uint8_t)(1U << digit);
    if (r.before) add_keys(f, v, 1, r);
}

/* ---- From keys to ranks ---- */

static inline const uint8_t *entry_address(const dulse_index *index, size_t rank)
{
    return index->suffixes + rank * index->header.entry_bytes;
}

static inline bool verify_entries(suffix_finder *f, size_t from, size_t to)
{
    const bool sound = index_verify(f->index, entry_address(f->index, from),
                                    (to - from) * f->index->header.entry_bytes);
    f->damaged |= !sound;
    return sound;
}

/* Above its own bytes are those of the next. */
static inline uint64_t entry_at(const dulse_index *index, size_t rank)
{
    uint64_t entry;
    memcpy(&entry, entry_address(index, rank), sizeof entry);
    return entry;
}

static inline size_t position_in(const index_header *h, uint64_t entry)
{
    return (size_t)(entry & ((UINT64_C(1) << h->position_bits) - 1)) * h->step;
}

/* A binary search within a bucket, for the ranks at which the tags reach `low` and `high`. It
 * divides in two when it meets a tag between them. */
typedef struct tag_search {
    size_t from, to;
    uint64_t low, high;
    uint64_t *first, *end; /* receive those ranks */
} tag_search;

PREFETCHER void prefetch_next(const dulse_index *index, const tag_search *s)
{
    const size_t middle = (s->from + s->to) / 2;
    const bool is_last = s->to - s->from <= SMALL_BUCKET;
    __builtin_prefetch(entry_address(index, is_last ? s->from : middle));
    __builtin_prefetch(entry_address(index, middle));
    __builtin_prefetch(entry_address(index, is_last ? s->to : middle) + sizeof(uint64_t) - 1);
}

/* Takes each search one step further, and returns the number of those that go on. */
static size_t step_searches(suffix_finder *f, const tag_search *open, size_t count,
                            tag_search *next)
{
    const dulse_index *const index = f->index;
    const size_t entry_bytes = index->header.entry_bytes;
    const unsigned shift = tag_shift(&index->header);
    const uint64_t tag_mask = (UINT64_C(1) << 2 * index->header.tag_letters) - 1;
    tag_search *out = next;
    for (size_t i = 0; i < count; i++) {
        const tag_search s = open[i];
        if (s.to - s.from <= SMALL_BUCKET) {
            verify_entries(f, s.from, s.to);
            size_t first = s.from, end = s.from;
            const uint8_t *stored = entry_address(index, s.from);
            for (size_t rank = s.from; rank < s.to; rank++, stored += entry_bytes) {
                uint64_t entry;
                memcpy(&entry, stored, sizeof entry);
                first += (entry >> shift & tag_mask) < s.low;
                end += (entry >> shift & tag_mask) < s.high;
            }
            *s.first = first;
            *s.end = end;
            continue;
        }
        const size_t middle = (s.from + s.to) / 2;
        verify_entries(f, middle, middle + 1);
        const uint64_t tag = entry_at(index, middle) >> shift & tag_mask;
        if (tag - s.low < s.high - s.low) {
            *out = (tag_search){s.from, middle, s.low, s.low, s.first, s.first};
            prefetch_next(index, out++);
            *out = (tag_search){middle + 1, s.to, s.high, s.high, s.end, s.end};
        } else {
            const size_t is_below = -(size_t)(tag < s.low); /* a branch would be a coin's toss */
            *out = s;
            out->from += (middle + 1 - s.from) & is_below;
            out->to -= (s.to - middle) & ~is_below;
        }
        prefetch_next(index, out++);
    }
    return (size_t)(out - next);
}

static void find_some_ranges(suffix_finder *f, suffix_range *ranges, size_t count)
{
    const unsigned tag_bits = 2U * f->index->header.tag_letters;
    const uint64_t tags = UINT64_C(1) << tag_bits;
    tag_search open[2][2 * RANGES_AT_ONCE];
    size_t open_count = 0;
    for (suffix_range *r = ranges; r < ranges + count; r++) {
        const uint64_t low = r->from & (tags - 1), keys = r->to - r->from;
        r->from = rank_of_prefix(f, r->from >> tag_bits);
        r->to = rank_of_prefix(f, (r->to + tags - 1) >> tag_bits);
        f->damaged |= r->from > r->to;
        r->to = max_size(r->from, r->to);
        open[0][open_count] = (tag_search){r->from, r->to, low, low + keys, &r->from, &r->to};
        prefetch_next(f->index, &open[0][open_count]);
        open_count += (keys < tags) & (r->from < r->to);
    }
    for (size_t step = 0; open_count > 0; step++)
        open_count = step_searches(f, open[step % 2], open_count, open[(step + 1) % 2]);
}

void dulse_find_ranges(suffix_finder *f, size_t first)
{
    const size_t count = COUNT_OF(f->ranges, suffix_range);
    for (size_t i = first; i < count; i += RANGES_AT_ONCE)
        find_some_ranges(f, (suffix_range *)f->ranges.data + i,
                         min_size(count - i, RANGES_AT_ONCE));
}

/* ---- Beyond the key ---- */

/* A binary search for one end of a range, which is among from..to. */
typedef struct bisection {
    suffix_range *range;
    size_t from, to, position;
    bool finds_end;
} bisection;

static size_t middle_of(const bisection *b)
{
    return b->from + (b->to - b->from) / 2;
}

static void fetch_suffix(suffix_finder *f, bisection *b)
{
    const index_header *const h = &f->index->header;
    verify_entries(f, middle_of(b), middle_of(b) + 1);
    b->position = position_in(h, entry_at(f->index, middle_of(b)));
    f->damaged |= b->position >= h->letters;
    if (f->damaged) return;
    __builtin_prefetch(f->index->letters + b->position);
    __builtin_prefetch(f->index->letters + b->position + MAX_VECTOR_BYTES - 1);
}

static void halve(suffix_finder *f, const letter_rules *rules, bisection *b)
{
    const dulse_index *const index = f->index;
    const suffix_range *const r = b->range;
    const uint8_t *const letters = index->letters + b->position;
    const size_t length = min_size(r->length, index_length(index) - b->position);
    f->damaged |= !index_verify(index, letters, length);
    const size_t same =
        f->kernels->common_prefix(rules, r->codes, letters, length, length + MAX_VECTOR_BYTES);
    const bool is_before =
        same == length ? b->finds_end : index->sort_codes[letters[same]] < r->codes[same];
    const size_t middle = middle_of(b);
    b->from = is_before ? middle + 1 : b->from;
    b->to = is_before ? b->to : middle;
    __builtin_prefetch(entry_address(index, middle_of(b)));
}

void dulse_narrow_ranges(suffix_finder *f)
{
    suffix_range *const ranges = f->ranges.data;
    const size_t count = COUNT_OF(f->ranges, suffix_range);
    const index_header *const h = &f->index->header;
    const letter_rules *const rules = dulse_letter_rules(sorting_alphabet(h->alphabet));
    bisection open[SEARCHES_AT_ONCE];
    for (size_t next = 0, open_count = 0; (next < count || open_count > 0) && !f->damaged;) {
        for (; next < count && open_count + 2 <= SEARCHES_AT_ONCE; next++) {
            suffix_range *const r = &ranges[next];
            if (r->length <= key_letters(h) || r->to - r->from <= NARROW_ENOUGH) continue;
            open[open_count++] = (bisection){r, r->from, r->to, 0, false};
            open[open_count++] = (bisection){r, r->from, r->to, 0, true};
        }
        for (size_t i = 0; i < open_count; i++)
            fetch_suffix(f, &open[i]);
        size_t still_open = 0;
        for (bisection *b = open; b < open + open_count && !f->damaged; b++) {
            halve(f, rules, b);
            if (b->to - b->from > LEFT_UNDECIDED)
                open[still_open++] = *b;
            else if (b->finds_end)
                b->range->to = max_size(b->to, b->range->from);
            else
                b->range->from = min_size(b->from, b->range->to);
        }
        open_count = still_open;
    }
}

size_t dulse_locate(suffix_finder *f, const suffix_range *r, size_t from, size_t to,
                    uint64_t *positions)
{
    if (!verify_entries(f, from, to)) return 0;
    const index_header h = f->index->header;
    const unsigned before = r->before;
    const uint8_t *stored = entry_address(f->index, from);
    size_t count = 0;
    for (size_t rank = from; rank < to; rank++, stored += h.entry_bytes) {
        uint64_t entry;
        memcpy(&entry, stored, sizeof entry);
        positions[count] = position_in(&h, entry);
        count += before >> (entry >> h.position_bits & 3) & 1;
    }
    return count;
}
