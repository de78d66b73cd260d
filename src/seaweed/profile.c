#include "seaweed/profile.h"

static size_t bit_of(const profile *p, int64_t diagonal)
{
    return (size_t)(p->last - 1 - diagonal);
}

bool dulse_profile_start(profile *p, int64_t first, int64_t last, int64_t from, int64_t to)
{
    const size_t words = (size_t)(last - first) / 64 + 2;
    p->rises = dulse_scratch_reserve(&p->memory, words * (2 * sizeof(uint64_t) + sizeof(uint32_t)));
    if (!p->rises) return false;
    p->pool = p->rises + words;
    p->onward = (uint32_t *)(p->pool + words);
    p->first = first;
    p->last = last;
    to -= (to - from) % 2;
    p->height = first < from ? from - first : first > to ? first - to : (first - from) % 2;

    /* It falls before the goals, rises from each of them, and keeps rising after the last. */
    const uint64_t at_goals = (last - 1 - from) % 2 ? 0xAAAAAAAAAAAAAAAAU : 0x5555555555555555U;
    for (size_t i = 0; i < words; i++) {
        const int64_t after = min64(max64(last - to - 64 * (int64_t)i, 0), 64);
        const int64_t not_before = min64(max64(last - from - 64 * (int64_t)i, 0), 64);
        p->rises[i] = (after == 64 ? UINT64_MAX : (UINT64_C(1) << after) - 1) |
                      (not_before == 64 ? at_goals : at_goals & ((UINT64_C(1) << not_before) - 1));
    }
    return true;
}

void dulse_profile_push(profile *p, const strand_kernels *k, const matrix *m, int64_t shift)
{
    if (m->count == 0) return;
    k->push(&(pushing){targets_of(m), m->count, bit_of(p, m->first + shift), p->rises, p->pool,
                       p->onward});
}

void dulse_profile_read(const profile *p, int64_t from, int64_t step, size_t count,
                        int64_t *heights)
{
    int64_t height = p->height, diagonal = p->first;
    for (size_t i = 0; i < count; i++) {
        for (; diagonal < from + (int64_t)i * step; diagonal++) {
            const size_t bit = bit_of(p, diagonal);
            height += 2 * (int64_t)(p->rises[bit / 64] >> bit % 64 & 1) - 1;
        }
        heights[i] = height;
    }
}
