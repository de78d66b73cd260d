/* Algorithm Restrict. With the diagonals l and r made free, a distance is the least of the old one
 * and the two detours through them. The strands change only along the borders of the regions in
 * which a detour is as short. The second border is the first of the matrix turned by half a turn.
 */
#include "seaweed/matrix.h"

/* A matrix, or the same with every strand i renamed count - 1 - i. */
typedef struct view {
    const uint32_t *targets, *origins;
    int64_t last;
    bool turned;
} view;

static int64_t renamed(view v, int64_t strand)
{
    return v.turned ? v.last - strand : strand;
}

static int64_t follow(view v, const uint32_t *strands, int64_t strand)
{
    return renamed(v, strands[renamed(v, strand)]);
}

/* Walks from (l, r) to (r, l) with `distance` at hand, and writes to the strands from `base` on. */
static void walk_border(view v, int64_t l, int64_t r, int64_t base, uint32_t *restricted)
{
    int64_t distance = l - r;
    for (int64_t i = l; i <= v.last; i++)
        distance += follow(v, v.targets, i) < r ? 2 : 0;
    for (int64_t a = l, b = r; a < r || b > l;) {
        const bool rises = a < r && follow(v, v.targets, a) >= b;
        if (a + b < l + r && (rises || distance - 1 >= a + 1 + b - 2 * l)) {
            distance += rises ? 1 : -1;
            a++;
        } else {
            b--;
            restricted[renamed(v, a) - base] = (uint32_t)(renamed(v, b) - base);
            distance += follow(v, v.origins, b) < a ? 1 : -1;
        }
    }
}

bool dulse_matrix_restrict(matrix_workspace *w, const matrix *m, int64_t low, int64_t high,
                           matrix *restricted)
{
    const int64_t count = (int64_t)m->count;
    const int64_t l = max64(low, m->first + 1) - 1 - m->first;
    const int64_t r = min64(high, end_of(m) - 1) + 1 - m->first;
    if (low >= end_of(m) || high <= m->first || l + 1 >= r)
        return dulse_matrix_resize(restricted, 0, 0) != NULL;
    uint32_t *const kept = dulse_matrix_resize(restricted, m->first + l, (size_t)(r - l));
    uint32_t *const origins = dulse_scratch_reserve(&w->memory, m->count * sizeof *origins);
    if (!kept || !origins) return false;
    const uint32_t *const targets = targets_of(m);
    for (size_t i = 0; i < m->count; i++)
        origins[targets[i]] = (uint32_t)i;
    for (int64_t i = l; i < r; i++)
        kept[i - l] = (uint32_t)(targets[i] - l);
    walk_border((view){targets, origins, count - 1, false}, l, r, l, kept);
    walk_border((view){targets, origins, count - 1, true}, count - r, count - l, l, kept);
    dulse_matrix_measure(restricted);
    return true;
}
