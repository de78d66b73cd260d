/* A search walks down the suffixes letter by letter and follows every code that the lookup accepts,
 * so ambiguity on either side loses nothing. For bases, the table of prefixes takes the first
 * steps. Once few suffixes are left, each is compared with the lookup. */
#include "core/index/suffixes.h"

#define FEW_SUFFIXES ((size_t)8)
#define NO_CODE 256

static size_t read_position(suffix_finder *f, size_t section, size_t item, size_t limit)
{
    const size_t width = f->index->header.position_bytes, offset = section + item * width;
    uint64_t value = 0;
    if (width == 4)
        memcpy(&value, f->index->file + offset, 4);
    else
        memcpy(&value, f->index->file + offset, 8);
    if (index_verify(f->index, offset, width) && value <= limit) return (size_t)value;
    f->damaged = true;
    return 0;
}

static size_t suffix_at(suffix_finder *f, size_t rank)
{
    return read_position(f, f->index->layout.suffixes, rank, f->index->header.letters - 1);
}

/* -1 beyond the end, where a suffix sorts first. */
static int code_at(suffix_finder *f, size_t rank, size_t depth)
{
    const size_t position = suffix_at(f, rank) + depth;
    if (position >= f->index->header.letters) return -1;
    const size_t offset = f->index->layout.letters + position;
    f->damaged |= !index_verify(f->index, offset, 1);
    return f->index->sort_codes[f->index->file[offset]];
}

/* The first of the ranks from..to - 1 whose code is at least the given one. */
static size_t first_rank(suffix_finder *f, size_t from, size_t to, size_t depth, int code)
{
    while (from < to) {
        const size_t middle = from + (to - from) / 2;
        if (code_at(f, middle, depth) < code)
            from = middle + 1;
        else
            to = middle;
    }
    return from;
}

/* As bits, the codes of the index that a letter of a variant of bases accepts. */
static uint32_t accepted_bases(const suffix_finder *f, variant v, size_t depth)
{
    /* For each base, the codes 1 to 15 that hold it. */
    static const uint32_t holding[4] = {0xAAAA, 0xCCCC, 0xF0F0, 0xFF00};
    const unsigned code = variant_code(v, depth);
    uint32_t meeting = 0, leaving = 0;
    for (unsigned base = 0; base < 4; base++)
        *(code >> base & 1U ? &meeting : &leaving) |= holding[base];
    const uint32_t matching = f->rules->rule == MATCH_SUBSET ? meeting & ~leaving : meeting;
    return (is_gap(v, depth) ? ~matching : matching) & f->index->header.base_codes;
}

/* The least accepted code from `code` on. */
static int next_accepted(const suffix_finder *f, variant v, size_t depth, int code)
{
    if (code < 0) code = 0;
    if (codes_are_bases(f->rules)) {
        const uint32_t rest = accepted_bases(f, v, depth) >> code;
        return rest ? code + __builtin_ctz(rest) : NO_CODE;
    }
    const int own = variant_code(v, depth);
    if (is_gap(v, depth)) return code + (code == own);
    return code <= own ? own : NO_CODE;
}

static bool occurs_at(suffix_finder *f, variant v, size_t position)
{
    const size_t offset = f->index->layout.letters + position;
    if (position + v.length > f->index->header.letters) return false;
    f->damaged |= !index_verify(f->index, offset, v.length);
    const uint8_t *const letters = f->index->file + offset;
    const size_t readable = f->index->layout.end - offset, skipped = (size_t)v.head + v.gap;
    const size_t tail = v.length - skipped;
    return f->kernels->common_prefix(f->rules, v.codes, letters, v.head, readable) == v.head &&
           (tail == 0 || f->kernels->common_prefix(f->rules, v.codes + v.resume, letters + skipped,
                                                   tail, readable - skipped) == tail);
}

/* The suffixes from..to - 1 share their first `depth` codes, and the lookup accepts those. */
static void descend(suffix_finder *f, const lookup *q, size_t from, size_t to, size_t depth)
{
    const variant v = q->variant;
    while (to - from > FEW_SUFFIXES && depth < v.length && !f->damaged) {
        const int code = code_at(f, from, depth), accepted = next_accepted(f, v, depth, code);
        if (accepted == NO_CODE) return;
        if (accepted > code) {
            from = first_rank(f, from + 1, to, depth, accepted);
        } else if (code_at(f, to - 1, depth) == code) {
            depth++;
        } else {
            const size_t end = first_rank(f, from + 1, to, depth, code + 1);
            descend(f, q, from, end, depth + 1);
            from = end;
        }
    }
    if (f->damaged || !f->sink.count(f->sink.context, q, to - from)) return;
    for (size_t rank = from; rank < to; rank++) {
        const size_t position = suffix_at(f, rank);
        if (depth == v.length || occurs_at(f, v, position))
            f->sink.locate(f->sink.context, q, position);
    }
}

/* A comparison loads a whole vector, which mostly spans two cache lines. */
static void prefetch_letters(const dulse_index *index, size_t position)
{
    const uint8_t *const letters = index->file + index->layout.letters + position;
    __builtin_prefetch(letters);
    __builtin_prefetch(letters + MAX_VECTOR_BYTES - 1);
}

void dulse_finder_flush(suffix_finder *f)
{
    const dulse_index *const index = f->index;
    const size_t width = index->header.position_bytes, n = index->header.letters;
    for (suffix_search *s = f->queue; s < f->queue + f->queued; s++) {
        s->from = read_position(f, index->layout.prefixes, s->from, n);
        s->to = read_position(f, index->layout.prefixes, s->to, n);
        f->damaged |= s->from > s->to;
        __builtin_prefetch(index->file + index->layout.suffixes + s->from * width);
    }
    for (const suffix_search *s = f->queue; s < f->queue + f->queued && !f->damaged; s++)
        for (size_t rank = s->from; rank < s->to && s->to - s->from <= FEW_SUFFIXES; rank++)
            prefetch_letters(index, suffix_at(f, rank));
    for (const suffix_search *s = f->queue; s < f->queue + f->queued && !f->damaged; s++)
        if (s->from < s->to) descend(f, &s->lookup, s->from, s->to, 0);
    f->queued = 0;
}

static void enqueue(suffix_finder *f, const lookup *q, size_t from, size_t to)
{
    const dulse_index *const index = f->index;
    __builtin_prefetch(index->file + index->layout.prefixes + from * index->header.position_bytes);
    f->queue[f->queued++] = (suffix_search){*q, from, to};
    if (f->queued == QUEUED_SEARCHES) dulse_finder_flush(f);
}

/* The `count` prefixes from `first` on are those that begin as the lookup's first `depth` letters
 * may. Suffixes that go on with a code that is no single base have the last prefix of its digit. */
static void walk_prefixes(suffix_finder *f, const lookup *q, size_t first, size_t count,
                          size_t depth)
{
    static const uint32_t other_codes[4] = {0, 0x8, 0xE0, 0x1FE00};
    const variant v = q->variant;
    /* Under `dna` a single base accepts only itself. */
    const bool plain = f->rules->rule == MATCH_SUBSET || !(f->index->header.base_codes & 0xFEE8);
    for (; plain && count > 1 && depth < v.length && !is_gap(v, depth); depth++) {
        const unsigned code = variant_code(v, depth);
        if (code & (code - 1)) break;
        count /= 4;
        first += (size_t)__builtin_ctz(code) * count;
    }
    if (count == 1 || depth == v.length) {
        enqueue(f, q, first, first + count);
        return;
    }
    const uint32_t accepted = accepted_bases(f, v, depth);
    count /= 4;
    for (unsigned digit = 0; digit < 4; digit++, first += count) {
        if (accepted >> (1U << digit) & 1U) walk_prefixes(f, q, first, count, depth + 1);
        if (accepted & other_codes[digit]) enqueue(f, q, first + count - 1, first + count);
    }
}

void dulse_finder_add(suffix_finder *f, const lookup *q)
{
    const size_t prefixes = prefix_count(&f->index->header);
    if (codes_are_bases(f->rules))
        walk_prefixes(f, q, 0, prefixes, 0);
    else
        enqueue(f, q, 0, prefixes);
}
