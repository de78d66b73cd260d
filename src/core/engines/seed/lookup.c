/* pieces.h says why one variant of one piece occurs in every occurrence. A needle's occurrences
 * are either all listed, or the needle is refused and left to an engine that reads the text. */
#include "core/engines/seed/lookup.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "core/index/suffixes.h"

#define NEEDLES_PER_TURN ((size_t)256)

typedef struct looker {
    const workload *workload;
    _Atomic size_t *places_left; /* of all threads together */
    lookups found;
    buffer offsets;
    needle last; /* large batches are mostly of one shape, and so of one cutting */
    cutting cut;
    bool out_of_memory;

    /* The needle whose occurrences are coming in. */
    uint32_t needle_id;
    size_t first_found, room;
    bool refused;
    finder finder;
} looker;

static void refuse(looker *l, uint32_t id)
{
    const uint64_t key = id;
    l->out_of_memory |= !buffer_append(&l->found.refused, &key, sizeof key);
}

/* Charges the needle's places to the common budget, or takes them back. */
static void settle(looker *l)
{
    const size_t added = COUNT_OF(l->found.places, place) - l->first_found;
    size_t left = atomic_load(l->places_left);
    while (!l->refused && added > 0 &&
           (left < added || !atomic_compare_exchange_weak(l->places_left, &left, left - added)))
        l->refused = left < added;
    if (l->refused) {
        l->found.places.size = l->first_found * sizeof(place);
        refuse(l, l->needle_id);
    }
    l->first_found = COUNT_OF(l->found.places, place);
    l->refused = false;
}

static bool wants(void *context, const query *q, size_t occurrences)
{
    looker *const l = context;
    if (q->needle != l->needle_id) {
        settle(l);
        l->needle_id = q->needle;
        l->room = min_size(dulse_bearable_places(l->workload, q->needle), *l->places_left);
    }
    l->refused |= occurrences > l->room;
    return !l->refused;
}

static void take(void *context, const query *q, size_t position)
{
    looker *const l = context;
    const place found = {position + PLACE_BIAS - q->offset, q->needle};
    const size_t count = COUNT_OF(l->found.places, place);
    l->room--;
    /* The pieces of one occurrence are mostly on one diagonal. */
    if (count > l->first_found && ((const place *)l->found.places.data)[count - 1].key == found.key)
        return;
    l->out_of_memory |= !buffer_append(&l->found.places, &found, sizeof found);
}

static void look_up_needle(looker *l, uint32_t id)
{
    const dulse_patterns *const patterns = l->workload->patterns;
    const needle n = needle_at(patterns, id);
    const bool ambiguous = is_ambiguous(patterns, id);
    if (ambiguous || !l->last.codes || n.length != l->last.length || n.k != l->last.k)
        l->cut = dulse_lookup_cutting(l->workload, id);
    l->last = ambiguous ? (needle){0} : n;
    const cutting cut = l->cut;
    if (cut.length == 0) {
        refuse(l, id);
        return;
    }
    const uint32_t *const offsets = dulse_place_pieces(n, ambiguous, cut, &l->offsets);
    l->out_of_memory |= !offsets;
    for (size_t piece = 0; offsets && piece < piece_count(n.k, cut.inexact); piece++) {
        variant variants[MOST_VARIANTS];
        const size_t count =
            dulse_list_variants(n.codes + offsets[piece], cut.length,
                                piece_may_differ(piece, n.k, cut.inexact), variants);
        for (size_t i = 0; i < count; i++)
            dulse_finder_add(&l->finder, &(query){variants[i], id, offsets[piece]});
        l->found.queries += count;
    }
}

static dulse_status hand_in(looker *l, lookups *out)
{
    out->queries += l->found.queries;
    const bool ok = !l->out_of_memory &&
                    buffer_append(&out->places, l->found.places.data, l->found.places.size) &&
                    buffer_append(&out->refused, l->found.refused.data, l->found.refused.size);
    return l->finder.damaged ? DULSE_ERROR_DAMAGED : ok ? DULSE_OK : DULSE_ERROR_MEMORY;
}

/* Until now the refused needles were 64-bit keys. */
static bool sort_results(lookups *out)
{
    buffer spare = {0};
    const bool ok = sort_by_key(&out->places, &spare, sizeof(place)) &&
                    sort_by_key(&out->refused, &spare, sizeof(uint64_t));
    buffer_free(&spare);
    out->refused.size /= 2;
    uint8_t *const bytes = out->refused.data;
    for (size_t at = 0; at < out->refused.size; at += sizeof(uint32_t))
        memmove(bytes + at, bytes + 2 * at, sizeof(uint32_t));
    return ok;
}

/* What the threads share. */
typedef struct errand {
    const workload *workload;
    const dulse_index *index;
    const uint32_t *needles;
    size_t count, turn;
    _Atomic size_t next, places_left;
    pthread_mutex_t mutex; /* for the rest */
    lookups *out;
    dulse_status status;
} errand;

static void work(void *context)
{
    errand *const e = context;
    looker l = {.workload = e->workload, .places_left = &e->places_left, .needle_id = UINT32_MAX};
    l.finder = (finder){.index = e->index,
                        .rules = e->workload->patterns->rules,
                        .kernels = e->workload->kernels,
                        .wants = wants,
                        .take = take,
                        .context = &l};
    for (size_t first; !l.finder.damaged && !l.out_of_memory &&
                       (first = atomic_fetch_add(&e->next, e->turn)) < e->count;)
        for (size_t i = first; i < min_size(first + e->turn, e->count); i++)
            look_up_needle(&l, e->needles[i]);
    dulse_finder_flush(&l.finder);
    settle(&l);
    pthread_mutex_lock(&e->mutex);
    const dulse_status status = hand_in(&l, e->out);
    if (status != DULSE_OK) e->status = status;
    pthread_mutex_unlock(&e->mutex);
    dulse_lookups_free(&l.found);
    buffer_free(&l.offsets);
}

dulse_status dulse_look_up(lookups *out, const workload *w, const dulse_index *index,
                           const uint32_t *needles, size_t count, size_t threads)
{
    errand e = {w,
                index,
                needles,
                count,
                min_size(ceil_div(count, 4 * threads), NEEDLES_PER_TURN),
                .places_left = dulse_most_places(w, count),
                .mutex = PTHREAD_MUTEX_INITIALIZER,
                .out = out};
    dulse_run_team(threads, work, &e);
    pthread_mutex_destroy(&e.mutex);
    return e.status == DULSE_OK && !sort_results(out) ? DULSE_ERROR_MEMORY : e.status;
}

void dulse_lookups_free(lookups *l)
{
    buffer_free(&l->places);
    buffer_free(&l->refused);
}
