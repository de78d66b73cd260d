#include "core/grammar/parsing.h"

/* What a round takes from the front of the symbols from..to, or from their back. */
static peeled_run take(cursor *c, unsigned round, int64_t from, int64_t to, bool from_front)
{
    const placed p = cursor_seek(c, from_front ? from : to - 1, round - !joins_runs(round));
    if (!joins_runs(round))
        return (peeled_run){p.node, pairs_rightwards(p.node, round) != from_front, p.begin};
    const node *const symbol = p.node->level == round ? p.node->left : p.node;
    const int64_t begin = max64(p.begin, from);
    return (peeled_run){symbol, (min64(end_of_placed(p), to) - begin) / symbol->length, begin};
}

void dulse_peel(peeling *p, const node *root, int64_t from, int64_t to)
{
    cursor_start(&p->cursors[0], root, 0);
    cursor_start(&p->cursors[1], root, 0);
    from = p->core_begin = end_of_placed(cursor_seek(&p->cursors[0], from + CONTEXT_BEFORE - 1, 0));
    to = p->core_end = cursor_seek(&p->cursors[1], to - CONTEXT_AFTER, 0).begin;
    for (p->rounds = 0; from < to;) {
        const unsigned round = ++p->rounds;
        peeled_run *const left = &p->left[round], *const right = &p->right[round];
        *left = take(&p->cursors[0], round, from, to, true);
        from += left->count * left->node->length;
        *right = from < to ? take(&p->cursors[1], round, from, to, false)
                           : (peeled_run){left->node, 0, to};
        to -= right->count * right->node->length;
    }
}
