/* The string is cut where its optimal alignment passes from one copy of Q to the next. A part with
 * edits has a debt, which bounds how much cheaper it might be on its own: at first, its whole cost.
 * Joining two parts adds their debts. Growing by a clean Q on either side repays 1, because either
 * the part's own cost rises, or an optimal alignment of it matches both copies exactly. Q being
 * primitive, that alignment then fits into the string's, and so is no cheaper.
 *
 * The same argument holds for the first part from any one phase, which makes it dearer by at most
 * |Q| / 2. */
#include "core/engines/pillar/marking.h"

typedef struct cursor {
    const periodic_alignment *alignment;
    int64_t length, q;
    int64_t next; /* edit; -1 stands for the string's beginning, and the last + 1 for its end */
} cursor;

static edit edit_at(const cursor *c)
{
    const periodic_alignment *const a = c->alignment;
    if (c->next < 0) return (edit){0, a->first_phase, 0, 0};
    if (c->next == cost_of(a)) return (edit){c->length, a->last_phase, 0, 0};
    return ((const edit *)a->edits.data)[c->next];
}

/* The next part that has an edit or an end of the string; after the last, one that is nowhere. */
static locked_fragment next_part(cursor *c)
{
    if (c->next > cost_of(c->alignment)) return (locked_fragment){NOWHERE, NOWHERE, 0};
    const edit first = edit_at(c);
    const int64_t copy_begins = first.phase - first.phase % c->q;
    locked_fragment part = {.from = max64(first.position - first.phase % c->q, 0)};
    for (; c->next <= cost_of(c->alignment) && edit_at(c).phase - copy_begins < c->q; c->next++) {
        const edit e = edit_at(c);
        const int64_t left_in_copy = c->q - (e.phase + e.phases - copy_begins);
        part.to = min64(e.position + e.letters + left_in_copy, c->length);
        part.cost += e.letters | e.phases;
    }
    return part;
}

bool dulse_lock(const periodic_alignment *a, int64_t length, int64_t q, int64_t h, buffer *locked)
{
    locked->size = 0;
    locked_fragment *const stack = buffer_room(locked, (size_t)(cost_of(a) + 2) * sizeof *stack);
    if (!stack) return false;
    size_t count = 0;
    cursor c = {a, length, q, -1};
    locked_fragment part = next_part(&c), next = next_part(&c);
    int64_t debt = max64(part.cost, min64(part.cost + q / 2, h + 1));
    while (part.from != NOWHERE) {
        if (count > 0 && stack[count - 1].to == part.from) {
            part.from = stack[--count].from;
            part.cost += stack[count].cost;
        } else if (part.to == next.from) {
            part.to = next.to;
            part.cost += next.cost;
            debt += next.cost;
            next = next_part(&c);
        } else if (debt > 0) {
            part.from = max64(part.from - q, 0);
            part.to = min64(part.to + q, length);
            debt--;
        } else {
            stack[count++] = part;
            part = next;
            debt = part.cost;
            next = next_part(&c);
        }
    }
    locked->size = count * sizeof *stack;
    return true;
}
