/* Exact costs of starts, by Myers' recurrence (1999) with the bits running along the text. Each
 * 64-bit lane takes its own stretch, and all lanes share the pattern. Where wide stretches are too
 * few for that, each in turn is spread over the lanes, with neighbouring words side by side.
 *
 * Costs belong to starts, so pattern and text are both read backwards: D[i][j] is the least
 * distance between the last i pattern codes and text that starts j letters before the lane's
 * right end. A word holds the differences between 64 neighbouring cells of a row.
 *
 * Only a band of words is kept, in a ring. Every 64 rows it drops the words in which no lane is
 * within k and gains one on the right, since costs never fall along a diagonal (Ukkonen 1985).
 * Cells that border the band are overestimated, which changes no cost up to k. */
#include "simd/myers.h"
#include "simd/per_isa.h"

/* The vectors of one place in the ring: its differences, then the matches of each pattern code. */
enum {
    PLUS,
    MINUS,
    FIRST_MATCH
};

typedef struct band {
    verification *task;
    uint8_t codes[256]; /* the distinct pattern codes */
    uint8_t slots[256]; /* where each is among them */
    size_t code_count;
    size_t ring_mask;
    size_t spread; /* the words of a stretch in one vector: 1 or VEC_WORDS */

    const stretch *lanes;
    size_t lane_count;
    size_t right_ends[VEC_WORDS];
    size_t first, last;         /* the words in use, last excluded; the first begins a vector */
    int64_t anchors[VEC_WORDS]; /* D[i][64 * first] */
    size_t run_end;             /* the rows from the last leap to this one have one code */
} band;

/* A power of two. Useful cells lie on the diagonals from -k to widest + 2k. */
static size_t ring_words(size_t widest_stretch, size_t k)
{
    size_t words = 8;
    while (words < (widest_stretch + 3 * k) / 64 + 6)
        words *= 2;
    return words;
}

size_t DULSE_PER_ISA(dulse_verify_scratch_size)(const letter_rules *rules, needle pattern,
                                                size_t widest_stretch)
{
    const size_t codes = smaller(pattern.length, codes_are_bases(rules) ? 15 : 256);
    return ring_words(widest_stretch, pattern.k) * (FIRST_MATCH + codes) * VEC_BYTES;
}

static vec *word_at(const band *b, size_t word)
{
    const size_t place = (b->spread > 1 ? word / VEC_WORDS : word) & b->ring_mask;
    return (vec *)b->task->scratch + place * (FIRST_MATCH + b->code_count);
}

static uint64_t bits_of(const band *b, size_t word, size_t lane, size_t kind)
{
    return lane_of(word_at(b, word) + kind, lane + (word & (b->spread - 1)));
}

KERNEL_INLINE void load_word(const band *b, size_t lane, size_t number, vec text[64 / VEC_BYTES])
{
    const size_t end = b->right_ends[lane];
    load_backwards(b->task->rules, b->task->letters, end - smaller(64 * number, end), text);
}

KERNEL_INLINE uint64_t matches_of(match_rule rule, uint8_t code, const vec text[64 / VEC_BYTES])
{
    uint64_t matches = 0;
    UNROLLED
    for (size_t i = 0; i < 64 / VEC_BYTES; i++)
        matches |= vec_matches(rule, vec_bytes(code), text[i]) << (i * VEC_BYTES);
    return matches;
}

static void match_vector(const band *b, size_t number)
{
    const match_rule rule = b->task->rules->rule;
    const size_t code_count = b->code_count, lanes = b->lane_count * b->spread;
    vec *const word = word_at(b, number);
    for (size_t slot = 0; lanes < VEC_WORDS && slot < code_count; slot++)
        word[FIRST_MATCH + slot] = vec_zero();
    for (size_t lane = 0; lane < lanes; lane++) {
        vec text[64 / VEC_BYTES];
        const size_t further = lane & (b->spread - 1);
        load_word(b, lane - further, number + further, text);
        for (size_t slot = 0; slot < code_count; slot++) {
            const uint64_t matches = matches_of(rule, b->codes[slot], text);
            memcpy((uint8_t *)(word + FIRST_MATCH + slot) + 8 * lane, &matches, sizeof matches);
        }
    }
}

/* The words after the last, in its vector, are computed all along. */
static void add_word(band *b, vec plus)
{
    const size_t number = b->last++;
    if (number & (b->spread - 1)) return;
    word_at(b, number)[PLUS] = plus;
    word_at(b, number)[MINUS] = vec_zero();
    match_vector(b, number);
}

/* How many words from the band's first on, up to `most`, match a code throughout. */
static size_t matching_words(const band *b, uint8_t code, size_t most)
{
    for (size_t lane = 0; lane < b->lane_count; lane++) {
        const size_t needed = (b->right_ends[lane] - b->lanes[lane].from + 63) / 64;
        for (size_t i = 0; i < most && b->first + i < needed; i++) {
            vec text[64 / VEC_BYTES];
            load_word(b, lane, b->first + i, text);
            if (~matches_of(b->task->rules->rule, code, text)) most = i;
        }
    }
    return most;
}

/* A row whose code matches the whole band is the row above, one column on. So a long run of N, or
 * of one letter in both strings, is leapt over, by whole turns of the ring. Returns the rows leapt.
 * The diagonals before the band must be past k. */
static size_t leap(band *b, size_t row)
{
    const size_t left = b->task->needle.length - row, turn = (b->ring_mask + 1) * b->spread;
    const uint8_t *const codes = b->task->needle.codes;
    const uint8_t code = codes[left - 1];
    if (row >= b->run_end) {
        size_t before = left;
        while (before > VEC_BYTES &&
               vec_equal(vec_load(codes + before - VEC_BYTES), vec_bytes(code)) == VEC_ALL_BYTES)
            before -= VEC_BYTES;
        b->run_end = row + (left - before);
    }
    const size_t width = (b->last - b->first + b->spread - 1) & -b->spread;
    const size_t run = (b->run_end - row) / 64;
    if (run < turn) return 0;
    const size_t matching = matching_words(b, code, width + run);
    if (matching < width + turn) return 0;
    const size_t words = (matching - width) & -turn; /* a power of two */
    b->first += words;
    b->last += words;
    for (size_t w = b->first; w < b->last; w += b->spread)
        match_vector(b, w);
    return 64 * words;
}

/* Moves the band down from row `from` to row `to`. */
static void descend(band *b, size_t from, size_t to)
{
    const uint8_t *const codes = b->task->needle.codes;
    const size_t m = b->task->needle.length, first = b->first, last = b->last;
    const size_t mask = b->ring_mask, size = FIRST_MATCH + b->code_count;
    vec *const ring = b->task->scratch;
    const vec one = vec_shift_down(vec_ones(), 63);
    if (b->spread > 1) {
        for (size_t row = from; row < to; row++) {
            const size_t match = FIRST_MATCH + (size_t)b->slots[codes[m - 1 - row]];
            vec carry_plus = vec_ones(), carry_minus = vec_zero();
            for (size_t place = first / VEC_WORDS; place * VEC_WORDS < last; place++) {
                vec *const word = ring + (place & mask) * size;
                myers_long_step(word + PLUS, word + MINUS, word[match], &carry_plus, &carry_minus);
            }
        }
    } else if (last - first == 1) { /* short patterns: the row stays in registers */
        vec *const word = word_at(b, first);
        vec plus = word[PLUS], minus = word[MINUS];
        for (size_t row = from; row < to; row++) {
            vec carry_plus = one, carry_minus = vec_zero();
            myers_step(&plus, &minus, word[FIRST_MATCH + b->slots[codes[m - 1 - row]]], &carry_plus,
                       &carry_minus);
        }
        word[PLUS] = plus;
        word[MINUS] = minus;
    } else {
        for (size_t row = from; row < to; row++) {
            const size_t match = FIRST_MATCH + (size_t)b->slots[codes[m - 1 - row]];
            vec carry_plus = one, carry_minus = vec_zero();
            for (size_t w = first; w < last; w++) {
                vec *const word = ring + (w & mask) * size;
                myers_step(word + PLUS, word + MINUS, word[match], &carry_plus, &carry_minus);
            }
        }
    }
    for (size_t lane = 0; lane < b->lane_count; lane++)
        b->anchors[lane] += (int64_t)(to - from);
}

/* How much a row rises over the columns of a word that `columns` selects. */
static int64_t rise(const band *b, size_t word, size_t lane, uint64_t columns)
{
    return __builtin_popcountll(bits_of(b, word, lane, PLUS) & columns) -
           __builtin_popcountll(bits_of(b, word, lane, MINUS) & columns);
}

/* Drops dead words from both sides. Returns false if none is left. */
static bool narrow(band *b)
{
    const int64_t k = (int64_t)b->task->needle.k;
    size_t first = b->last, last = b->first;
    for (size_t lane = 0; lane < b->lane_count; lane++) {
        int64_t cost = b->anchors[lane];
        for (size_t w = b->first; w < b->last; w++) {
            if (cost - __builtin_popcountll(bits_of(b, w, lane, MINUS)) <= k) {
                first = smaller(first, w);
                last = last > w ? last : w + 1;
            }
            cost += rise(b, w, lane, UINT64_MAX);
        }
    }
    if (first >= last) return false;
    for (; b->first < (first & -b->spread); b->first++)
        for (size_t lane = 0; lane < b->lane_count; lane++)
            b->anchors[lane] += rise(b, b->first, lane, UINT64_MAX);
    b->last = last;
    return true;
}

/* Reads a lane's starts off the last row, from its highest column down. */
static void list_starts(const band *b, size_t lane)
{
    verification *const task = b->task;
    const int64_t k = (int64_t)task->needle.k;
    const size_t right_end = b->right_ends[lane];
    const size_t nearest = right_end - (b->lanes[lane].to - 1);
    const size_t lowest = nearest > 64 * b->first ? nearest : 64 * b->first;
    size_t column = smaller(right_end - b->lanes[lane].from, 64 * b->last);
    if (column < lowest) return;

    int64_t cost = b->anchors[lane];
    for (size_t w = b->first; 64 * w < column; w++)
        cost += rise(b, w, lane, UINT64_MAX >> (64 - smaller(64, column - 64 * w)));
    start *found = task->found + task->found_count;
    for (;;) {
        if (cost <= k) *found++ = (start){(uint32_t)(right_end - column), (uint32_t)cost};
        /* The cost falls by at most one a column. */
        const size_t wanted = cost > k ? (size_t)(cost - k) : 1;
        if (wanted > column - lowest) break;
        const size_t in_word = (column - 1) % 64 + 1, hop = smaller(wanted, in_word);
        cost -= rise(b, (column - 1) / 64, lane, UINT64_MAX >> (64 - hop) << (in_word - hop));
        column -= hop;
    }
    task->found_count = (size_t)(found - task->found);
}

/* Returns false if no lane reaches the last row within k. */
static bool fill(band *b)
{
    const size_t m = b->task->needle.length, k = b->task->needle.k;
    size_t columns = 1;
    for (size_t lane = 0; lane < b->lane_count; lane++) {
        const stretch s = b->lanes[lane];
        b->right_ends[lane] = smaller(s.end, s.to - 1 + m + k);
        b->anchors[lane] = 0;
        if (b->right_ends[lane] - s.from > columns) columns = b->right_ends[lane] - s.from;
    }
    /* From a higher diagonal, too few letters remain for the rest of the pattern. */
    const size_t top_diagonal = columns + k - m;
    b->first = b->last = b->run_end = 0;
    for (size_t row = 0;; row += 64) {
        const size_t next = smaller(row + 64, m);
        const size_t words = (smaller(columns, next + top_diagonal) + 63) / 64;
        if (row == 0) {
            while (b->last < words)
                add_word(b, vec_zero());
        } else if (b->last < words) {
            add_word(b, vec_ones());
        }
        descend(b, row, next);
        if (next == m) return true;
        if (!narrow(b)) return false;
        if (next > k) row += leap(b, next);
    }
}

static void list_codes(band *b)
{
    const needle n = b->task->needle;
    b->code_count = 0;
    for (size_t at = 0; at < n.length; at += VEC_BYTES) {
        const vec codes = vec_load(n.codes + at);
        uint64_t unlisted = UINT64_MAX >> (64 - smaller(n.length - at, VEC_BYTES));
        for (size_t slot = 0; unlisted; slot++) {
            if (slot == b->code_count) {
                b->codes[b->code_count++] = n.codes[at + (size_t)__builtin_ctzll(unlisted)];
                b->slots[b->codes[slot]] = (uint8_t)slot;
            }
            unlisted &= ~vec_equal(codes, vec_bytes(b->codes[slot]));
        }
    }
}

/* A long step costs half as much again as a plain one, and a row of them waits for about two. */
static bool spreading_pays(size_t stretches, size_t widest, size_t k)
{
    const size_t words = (widest + 2 * k) / 64 + 1;
    return 3 * stretches * (words / VEC_WORDS + 2) < 2 * words;
}

void DULSE_PER_ISA(dulse_verify)(verification *task)
{
    band b;
    b.task = task;
    list_codes(&b);
    size_t widest = 0;
    for (size_t i = 0; i < task->stretch_count; i++) {
        const size_t width = task->stretches[i].to - task->stretches[i].from;
        if (width > widest) widest = width;
    }
    const size_t ring = ring_words(widest, task->needle.k);

    task->found_count = task->empty_stretches = 0;
    for (size_t done = 0; done < task->stretch_count; done += b.lane_count) {
        b.lanes = task->stretches + done;
        const bool spreads = spreading_pays(task->stretch_count - done, widest, task->needle.k);
        b.spread = spreads ? VEC_WORDS : 1;
        b.lane_count = spreads ? 1 : smaller(VEC_WORDS, task->stretch_count - done);
        b.ring_mask = (spreads ? 2 * ring / VEC_WORDS : ring) - 1;
        const bool alive = fill(&b);
        for (size_t lane = 0; lane < b.lane_count; lane++) {
            const size_t before = task->found_count;
            if (alive) list_starts(&b, lane);
            task->empty_stretches += task->found_count == before;
        }
    }
}
