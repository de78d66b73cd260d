#include "core/report/loci.h"

#include "base/sort.h"

enum {
    OPEN,
    WAITING, /* in this release: it may yet meet a better row, or is near one that may */
    DROPPED,
    KEPT,
    SENT, /* and still needed, as it may displace others */
    FORGOTTEN
};

typedef struct ranked {
    uint64_t key;
    locus *row;
} ranked;

bool dulse_loci_add(locus_queue *l, locus row, const char *cigar)
{
    row.state = OPEN;
    row.cigar = l->cigars.size;
    return buffer_append(&l->cigars, cigar, strlen(cigar) + 1) &&
           buffer_append(&l->rows, &row, sizeof row);
}

/* Stably. Few rows are not worth the passes of a radix sort. */
static bool sort_by(locus_queue *l, bool by_needle)
{
    ranked *const order = l->order.data;
    const size_t count = COUNT_OF(l->order, ranked);
    for (size_t i = 0; i < count; i++) {
        const ranked next = {by_needle ? order[i].row->needle : order[i].row->start, order[i].row};
        size_t at = i;
        for (; count <= 32 && at > 0 && order[at - 1].key > next.key; at--)
            order[at] = order[at - 1];
        order[at] = next;
    }
    return sort_by_key(&l->order, &l->spare, sizeof(ranked));
}

/* A needle's rows in order of start. */
typedef struct neighbours {
    const ranked *rows;
    size_t count;
    needle needle;
    uint64_t frontier;
} neighbours;

/* Settles a row by the better ones near it, or else returns one of those that is still open. Such a
 * row costs no more, and so starts within twice its cost. */
static size_t try_to_settle(const neighbours *n, size_t i)
{
    locus *const own = n->rows[i].row;
    const uint64_t reach = 2 * (uint64_t)own->cost;
    size_t at = i, open = SIZE_MAX;
    bool waits = own->cost > 0 && own->start + reach >= n->frontier;
    while (at > 0 && own->start - n->rows[at - 1].row->start <= reach)
        at--;
    for (; at < n->count && n->rows[at].row->start <= own->start + reach; at++) {
        const locus *const other = n->rows[at].row;
        if (at == i || !are_near(other, own) || !is_better(other, own, n->needle.length)) continue;
        if (other->state >= KEPT) {
            own->state = DROPPED;
            return SIZE_MAX;
        }
        waits |= other->state == WAITING;
        if (other->state == OPEN) open = at;
    }
    if (open == SIZE_MAX) own->state = waits ? WAITING : KEPT;
    return open;
}

/* The stack holds rows that wait for better ones, and so has no row twice. */
static void settle(const neighbours *n, size_t *stack)
{
    for (size_t i = 0; i < n->count; i++) {
        stack[0] = i;
        for (size_t depth = n->rows[i].row->state == OPEN; depth > 0;) {
            const size_t open = try_to_settle(n, stack[depth - 1]);
            if (open == SIZE_MAX)
                depth--;
            else
                stack[depth++] = open;
        }
    }
}

static bool settle_all(locus_queue *l, const dulse_patterns *patterns, uint64_t frontier)
{
    const size_t count = COUNT_OF(l->rows, locus);
    l->order.size = 0;
    ranked *order = buffer_room(&l->order, count * sizeof *order);
    size_t *const stack = buffer_room(&l->stack, count * sizeof *stack);
    if (!order || !stack) return false;
    for (size_t i = 0; i < count; i++)
        order[i].row = (locus *)l->rows.data + i;
    l->order.size = count * sizeof *order;
    if (!sort_by(l, false) || !sort_by(l, true)) return false;
    order = l->order.data;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && order[end].key == order[first].key)
            end++;
        settle(&(neighbours){order + first, end - first, needle_at(patterns, order[first].key),
                             frontier},
               stack);
    }
    return sort_by(l, false);
}

dulse_status dulse_loci_release(locus_queue *l, const dulse_patterns *patterns, uint64_t frontier,
                                locus_sink *send, void *context)
{
    if (l->rows.size == 0) return DULSE_OK;
    if (!settle_all(l, patterns, frontier)) return DULSE_ERROR_MEMORY;
    const ranked *const order = l->order.data;
    const size_t count = COUNT_OF(l->order, ranked);
    for (size_t i = 0; i < count && order[i].key < frontier; i++)
        if (order[i].row->state == WAITING) frontier = order[i].key;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < count && order[i].key < frontier && status == DULSE_OK; i++) {
        locus *const row = order[i].row;
        if (row->state == KEPT) status = send(context, row, buffer_at(&l->cigars, row->cigar));
        if (row->state == DROPPED) continue;
        row->state = row->start + row->cost + patterns->highest_k < frontier ? FORGOTTEN : SENT;
    }
    return status;
}

/* CIGARs only move towards the front, as the rows keep the order in which they came. */
void dulse_loci_forget(locus_queue *l)
{
    locus *const rows = l->rows.data;
    size_t left = 0, bytes = 0;
    for (size_t i = 0; i < COUNT_OF(l->rows, locus); i++) {
        locus row = rows[i];
        if (row.state == DROPPED || row.state == FORGOTTEN) continue;
        const size_t size = strlen(buffer_at(&l->cigars, row.cigar)) + 1;
        memmove(buffer_at(&l->cigars, bytes), buffer_at(&l->cigars, row.cigar), size);
        row.cigar = bytes;
        if (row.state == WAITING) row.state = OPEN;
        rows[left++] = row;
        bytes += size;
    }
    l->rows.size = left * sizeof *rows;
    l->cigars.size = bytes;
    l->left_over = left;
}

void dulse_loci_free(locus_queue *l)
{
    buffer_free(&l->name);
    buffer_free(&l->rows);
    buffer_free(&l->cigars);
    buffer_free(&l->order);
    buffer_free(&l->spare);
    buffer_free(&l->stack);
}
