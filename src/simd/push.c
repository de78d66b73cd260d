/* The (min,+) product of a matrix and a vector whose neighbouring entries differ by 1.
 *
 * From left to right, each strand takes the nearest unused rise of the old vector at or before its
 * end. The new vector rises at the strands that get one. Bits run from right to left, so that one
 * subtraction finds and takes that rise. The strands depend on each other, so this is scalar; it is
 * compiled per instruction set for the sake of the bit instructions. */
#include "simd/per_isa.h"

__extension__ typedef unsigned __int128 window;

/* The pool's bits are this much further on than the vector's, so that two of its words hold the
 * ends of most strands that begin in one of the vector's. */
#define MARGIN 32

typedef struct pool {
    uint64_t *words;
    uint32_t *onward; /* skips words that are known to be empty */
    size_t top;       /* no later word has a rise */
} pool;

static bool take(pool *p, size_t bit)
{
    const size_t word = bit / 64;
    const uint64_t before = p->words[word], one = UINT64_C(1) << bit % 64;
    p->words[word] = before & (before - one);
    if (before >= one) return true;
    size_t found = word + 1;
    while (found <= p->top && p->words[found] == 0)
        found = p->onward[found];
    for (size_t at = word + 1, next; at < found; at = next) {
        next = p->onward[at];
        p->onward[at] = (uint32_t)found;
    }
    if (found <= p->top)
        p->words[found] &= p->words[found] - 1;
    else if (word < p->top)
        p->top = word;
    return found <= p->top;
}

#define BIT(i) ((window)1 << (i))
#define BITS_4(i) BIT(i), BIT((i) + 1), BIT((i) + 2), BIT((i) + 3)
#define BITS_16(i) BITS_4(i), BITS_4((i) + 4), BITS_4((i) + 8), BITS_4((i) + 12)
#define BITS_64(i) BITS_16(i), BITS_16((i) + 16), BITS_16((i) + 32), BITS_16((i) + 48)

/* Takes rises from two words held in registers, since a chain of stores and loads is slower.
 * Returns the first strand that needs another word. */
KERNEL_INLINE const uint32_t *take_near(bool has_more, uint64_t *words, size_t first_bit,
                                        const uint32_t *target, const uint32_t *end,
                                        uint64_t *falls)
{
    static const window bits[128] = {BITS_64(0), BITS_64(64)};
    window held, less;
    memcpy(&held, words, sizeof held);
    uint64_t fallen = *falls;
    for (; target < end && first_bit - *target < 128; target++) {
        const bool fails = __builtin_sub_overflow(held, bits[first_bit - *target], &less);
        if (has_more && fails) break;
        fallen = fallen + fallen + fails;
        held &= less;
    }
    memcpy(words, &held, sizeof held);
    *falls = fallen;
    return target;
}

/* Returns a bit for each strand, the last lowest, set if it gets no rise. */
KERNEL_INLINE uint64_t take_many(pool *p, size_t word, size_t first_bit, const uint32_t *target,
                                 size_t count)
{
    uint64_t falls = 0;
    for (const uint32_t *const end = target + count;; target++) {
        target =
            p->top > word + 1
                ? take_near(true, p->words + word, first_bit - 64 * word, target, end, &falls)
                : take_near(false, p->words + word, first_bit - 64 * word, target, end, &falls);
        if (target == end) return falls;
        falls = 2 * falls + !take(p, first_bit - *target);
    }
}

void DULSE_PER_ISA(dulse_push)(const pushing *task)
{
    const size_t highest = task->first_bit, lowest = highest + 1 - task->count;
    pool p = {task->pool, task->onward, highest / 64 + 1};
    p.words[lowest / 64] = 0;
    for (size_t i = lowest / 64; i < p.top; i++) {
        uint64_t own = i == highest / 64 ? UINT64_MAX >> (63 - highest % 64) : UINT64_MAX;
        if (i == lowest / 64) own &= UINT64_MAX << lowest % 64;
        p.words[i] |= (task->rises[i] & own) << MARGIN;
        p.words[i + 1] = (task->rises[i] & own) >> (64 - MARGIN);
        task->rises[i] &= ~own;
        p.onward[i + 1] = (uint32_t)i + 2;
    }

    const uint32_t *targets = task->targets;
    for (size_t word = highest / 64 + 1; word-- > lowest / 64;) {
        const size_t from = 64 * word > lowest ? 64 * word : lowest;
        const size_t count = (64 * word + 63 < highest ? 64 * word + 63 : highest) - from + 1;
        const uint64_t falls = take_many(&p, word, highest + MARGIN, targets, count);
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): count is at least 1
        task->rises[word] |= (~falls & UINT64_MAX >> (64 - count)) << from % 64;
        targets += count;
    }
}
