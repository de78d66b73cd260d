/* Combing. Each gap between two diagonals holds the strand that has got there. A match leaves the
 * strands on its two sides alone, and a mismatch crosses them unless they have crossed before.
 *
 * The cells of an antidiagonal lie on every other diagonal and do not touch, so even and odd gaps
 * are kept apart, and a vector combs a run of cells. Two antidiagonals go in one sweep, which moves
 * the odd gaps by a lane in registers and so keeps every store aligned.
 *
 * Substitutions come from putting a separator after every letter. That doubles the diagonals, and
 * the new ones mismatch everywhere, so each gap holds a crossed pair of strands: the higher and the
 * lower. A mismatch crosses the inner two of its four, and both pairs are sorted again. */
#include "base/numbers.h"
#include "simd/lanes.h"
#include "simd/per_isa.h"

#define BLANK 256

KERNEL_INLINE size_t lane_bytes(bool wide)
{
    return wide ? 4 : 2;
}

KERNEL_INLINE void put_lane(bool wide, uint8_t *lanes, size_t i, size_t value)
{
    if (wide)
        memcpy(lanes + 4 * i, &(uint32_t){(uint32_t)value}, 4);
    else
        memcpy(lanes + 2 * i, &(uint16_t){(uint16_t)value}, 2);
}

KERNEL_INLINE size_t get_lane(bool wide, const uint8_t *lanes, size_t i)
{
    size_t value = 0;
    memcpy(&value, lanes + i * lane_bytes(wide), lane_bytes(wide));
    return value;
}

/* A vector of gaps. Without pairs, only the lower strands are used. */
typedef struct gaps {
    vec lower, higher;
} gaps;

typedef struct block {
    gaps even, odd;
} block;

typedef struct lanes {
    block *blocks;
    uint8_t *text, *pattern; /* the pattern is reversed */
} lanes;

/* The cells of an antidiagonal, each in the lane of the even gap beside it. */
typedef struct cells {
    int64_t first, last;
    int64_t text, pattern; /* the letters of lane 0 */
} cells;

/* `odd` tells whether the sum's diagonals are an odd distance from the band's lowest. */
KERNEL_INLINE cells cells_of(const combing *c, int64_t sum, bool odd)
{
    const int64_t zero = c->low - odd;
    const int64_t first = max64(c->low, max64(-sum, sum - 2 * (c->pattern_length - 1)));
    const int64_t last = min64(c->high, min64(sum, 2 * (c->text_length - 1) - sum));
    return (cells){(first - zero + 1) >> 1, (last - zero) >> 1, (sum + zero) / 2,
                   c->pattern_length - 1 - (sum - zero) / 2};
}

KERNEL_INLINE vec lanes_from(bool wide, int64_t lane)
{
    const int64_t bytes = lane * (int64_t)lane_bytes(wide);
    return vec_ones_from((size_t)min64(max64(bytes, 0), (int64_t)VEC_BYTES));
}

/* The cells of the vector that begins at a lane. At an edge, some lanes have none. */
KERNEL_INLINE void cross(bool wide, bool pairs, bool at_edge, const lanes *l, cells c, int64_t lane,
                         gaps *left, gaps *right)
{
    const int64_t size = (int64_t)lane_bytes(wide);
    const vec x = vec_load(l->text + (c.text + lane) * size);
    vec y = vec_load(l->pattern + (c.pattern + lane) * size);
    if (at_edge)
        y = vec_select(
            y, x,
            vec_without(lanes_from(wide, c.first - lane), lanes_from(wide, c.last + 1 - lane)));
    vec_cross_where_unequal(wide, &left->lower, pairs ? &right->higher : &right->lower, x, y);
    if (!pairs) return;
    *left = (gaps){vec_min_lanes(wide, left->lower, left->higher),
                   vec_max_lanes(wide, left->lower, left->higher)};
    *right = (gaps){vec_min_lanes(wide, right->lower, right->higher),
                    vec_max_lanes(wide, right->lower, right->higher)};
}

KERNEL_INLINE gaps gaps_up(bool wide, gaps previous, gaps g)
{
    return (gaps){vec_lanes_up(wide, previous.lower, g.lower),
                  vec_lanes_up(wide, previous.higher, g.higher)};
}

KERNEL_INLINE void store_down(bool wide, bool pairs, gaps *to, gaps g, gaps next)
{
    to->lower = vec_lanes_down(wide, g.lower, next.lower);
    if (pairs) to->higher = vec_lanes_down(wide, g.higher, next.higher);
}

/* The odd gaps of the last block: after the first antidiagonal, and moved up after the second. */
typedef struct carry {
    gaps halfway, done;
} carry;

KERNEL_INLINE carry comb_block(bool wide, bool pairs, bool at_edge, const lanes *l,
                               const cells *both, int64_t at, gaps previous)
{
    const int64_t lane = at * (int64_t)(VEC_BYTES / lane_bytes(wide));
    block *const b = &l->blocks[at];
    gaps even = {b->even.lower, pairs ? b->even.higher : vec_zero()};
    carry next = {.halfway = {b->odd.lower, pairs ? b->odd.higher : vec_zero()}};
    cross(wide, pairs, at_edge, l, both[0], lane, &even, &next.halfway);
    next.done = gaps_up(wide, previous, next.halfway);
    cross(wide, pairs, at_edge, l, both[1], lane, &next.done, &even);
    b->even.lower = even.lower;
    if (pairs) b->even.higher = even.higher;
    return next;
}

KERNEL_INLINE void comb_antidiagonals(bool wide, bool pairs, const combing *c, const lanes *l,
                                      int64_t sum)
{
    const cells both[2] = {cells_of(c, sum, false), cells_of(c, sum + 1, true)};
    const int64_t width = (int64_t)(VEC_BYTES / lane_bytes(wide));
    const int64_t first = min64(both[0].first, both[1].first - 1);
    const int64_t last = max64(both[0].last, both[1].last);
    if (first > last) return;
    const int64_t inner_from = (max64(both[0].first, both[1].first) + width - 1) / width;
    const int64_t inner_to = (min64(both[0].last, both[1].last) + 1) / width;
    int64_t at = first / width;
    carry held = comb_block(wide, pairs, true, l, both, at, (gaps){vec_zero(), vec_zero()});
    while (++at <= last / width) {
        const carry next = at >= inner_from && at < inner_to
                               ? comb_block(wide, pairs, false, l, both, at, held.halfway)
                               : comb_block(wide, pairs, true, l, both, at, held.halfway);
        store_down(wide, pairs, &l->blocks[at - 1].odd, held.done, next.done);
        held = next;
    }
    store_down(wide, pairs, &l->blocks[at - 1].odd, held.done,
               gaps_up(wide, held.halfway, held.halfway));
}

KERNEL_INLINE void comb(bool wide, bool pairs, combing c, void *scratch, uint32_t *targets)
{
    const size_t n = (size_t)c.text_length, m = (size_t)c.pattern_length,
                 width = VEC_BYTES / lane_bytes(wide);
    const size_t gap_count = (size_t)(c.high - c.low + 2), blocks = gap_count / (2 * width) + 1;
    lanes l = {.blocks = scratch};
    l.text = (uint8_t *)(l.blocks + blocks);
    l.pattern = l.text + n * lane_bytes(wide);
    const size_t before = (size_t)c.blanks_before, letters = n - before - (size_t)c.blanks_after;
    for (size_t x = 0; x < n; x++)
        put_lane(wide, l.text, x, BLANK);
    for (size_t x = 0; x < letters; x++)
        put_lane(wide, l.text, before + x, c.text[x]);
    for (size_t y = 0; y < m; y++)
        put_lane(wide, l.pattern, y, c.pattern[m - 1 - y]);
    for (size_t at = 0; at < 2 * blocks; at++) {
        gaps *const g = at % 2 ? &l.blocks[at / 2].odd : &l.blocks[at / 2].even;
        for (size_t i = 0; i < width; i++) {
            const size_t gap = 2 * (at / 2 * width + i) + at % 2;
            put_lane(wide, (uint8_t *)&g->lower, i, gap << pairs);
            put_lane(wide, (uint8_t *)&g->higher, i, 2 * gap + 1);
        }
    }

    for (int64_t sum = -(c.low & 1); sum < c.text_length + c.pattern_length - 1; sum += 2)
        comb_antidiagonals(wide, pairs, &c, &l, sum);

    for (size_t gap = 0; gap < gap_count; gap++) {
        const block *const b = &l.blocks[gap / 2 / width];
        const gaps *const g = gap % 2 ? &b->odd : &b->even;
        if (pairs)
            targets[get_lane(wide, (const uint8_t *)&g->higher, gap / 2 % width)] =
                (uint32_t)(2 * gap);
        targets[get_lane(wide, (const uint8_t *)&g->lower, gap / 2 % width)] =
            (uint32_t)((gap << pairs) + pairs);
    }
}

void DULSE_PER_ISA(dulse_comb)(const combing *c, void *scratch, uint32_t *targets)
{
    const bool wide = strands_of(c) > (size_t)UINT16_MAX + 1;
    if (wide && c->substitutions)
        comb(true, true, *c, scratch, targets);
    else if (wide)
        comb(true, false, *c, scratch, targets);
    else if (c->substitutions)
        comb(false, true, *c, scratch, targets);
    else
        comb(false, false, *c, scratch, targets);
}
