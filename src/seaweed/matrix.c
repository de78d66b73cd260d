#include "seaweed/matrix.h"

void dulse_workspace_free(matrix_workspace *w)
{
    scratch_free(&w->memory);
    scratch_free(&w->factors);
}

uint32_t *dulse_matrix_resize(matrix *m, int64_t first, size_t count)
{
    uint32_t *const targets =
        dulse_scratch_reserve(&m->memory, count * sizeof *targets + MAX_VECTOR_BYTES);
    m->first = first;
    m->count = targets ? count : 0;
    m->reach = 0;
    return targets;
}

void dulse_matrix_measure(matrix *m)
{
    const uint32_t *const targets = targets_of(m);
    int32_t reach = 0;
    for (int32_t i = 0; i < (int32_t)m->count; i++) {
        const int32_t moved = abs((int32_t)targets[i] - i);
        reach = moved > reach ? moved : reach;
    }
    m->reach = (size_t)reach;
}

/* The targets over a wider span. */
static const uint32_t *widened(const matrix *m, size_t before, size_t count, uint32_t *room)
{
    if (m->count == count) return targets_of(m);
    const uint32_t *const targets = targets_of(m);
    const size_t own = m->count;
    before = own ? before : 0;
    for (size_t i = 0; i < before; i++)
        room[i] = (uint32_t)i;
    for (size_t i = 0; i < own; i++)
        room[before + i] = targets[i] + (uint32_t)before;
    for (size_t i = before + own; i < count; i++)
        room[i] = (uint32_t)i;
    return room;
}

bool dulse_matrix_multiply(matrix_workspace *w, const matrix *a, const matrix *b, int64_t shift,
                           matrix *product)
{
    int64_t first = b->first + shift, end = end_of(b) + shift;
    if (a->count > 0) {
        first = b->count ? min64(first, a->first) : a->first;
        end = b->count ? max64(end, end_of(a)) : end_of(a);
    }
    const size_t count = (size_t)(end - first);
    uint32_t *const targets = dulse_matrix_resize(product, first, count);
    uint32_t *const room = dulse_scratch_reserve(&w->factors, 2 * count * sizeof *room);
    void *const memory = dulse_scratch_reserve(&w->memory, product_scratch_size(count));
    if (!targets || !room || !memory) return false;
    const factors f = {widened(a, (size_t)(a->first - first), count, room),
                       widened(b, (size_t)(b->first + shift - first), count, room + count), count,
                       a->reach, b->reach};
    w->kernels->multiply(&f, memory, targets);
    w->products++;
    w->strands += count;
    dulse_matrix_measure(product);
    return true;
}

bool dulse_matrix_comb(matrix_workspace *w, combing c, matrix *m)
{
    c.low = max64(c.low, 1 - c.pattern_length);
    c.high = min64(c.high, c.text_length - 1);
    if (c.low > c.high || c.text_length == 0 || c.pattern_length == 0)
        return dulse_matrix_resize(m, 0, 0) != NULL;
    uint32_t *const targets =
        dulse_matrix_resize(m, (c.low - 1) * (c.substitutions ? 2 : 1), strands_of(&c));
    void *const memory = dulse_scratch_reserve(&w->memory, comb_scratch_size(&c));
    if (!targets || !memory) return false;
    w->kernels->comb(&c, memory, targets);
    dulse_matrix_measure(m);
    return true;
}
