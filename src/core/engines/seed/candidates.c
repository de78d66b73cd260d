/* Each seed hit is widened by k to a band, and a needle's bands that touch are merged. The merged
 * band of a start then holds all the alignments of it that any seed witnessed, so one of its
 * optimal ones: costs computed within the band are exact. Blocks must first have the votes:
 * those that an alignment has intact lie within k diagonals of each other.
 *
 * A needle with a few narrow bands shares its lanes with other needles. One with many, or with
 * wide ones, fills the lanes of the general verifier by itself. */
#include "core/engines/seed/candidates.h"

#include "base/prefetch.h"
#include "base/sort.h"
#include "core/engines/pillar/repeat_costs.h"

/* Makes every diagonal positive: none is further left than a pattern's length. */
#define BIAS ((int64_t)1 << 29)

#define MOST_SHARED_BANDS ((size_t)16)
#define BANDS_PER_CALL ((size_t)128)

/* More seed hits than this split the slice, as long as that can help. */
#define MOST_SEED_HITS ((size_t)1 << 18)
#define SMALLEST_SPLIT ((size_t)1024)

typedef struct seed_hit {
    uint64_t key;  /* needle << 32 | first diagonal + BIAS */
    uint32_t last; /* diagonal + BIAS */
    unsigned votes : 31, has_votes : 1;
} seed_hit;

static int64_t first_of(const seed_hit *s)
{
    return (int64_t)(uint32_t)s->key - BIAS;
}

static int64_t last_of(const seed_hit *s)
{
    return (int64_t)s->last - BIAS;
}

void dulse_candidates_begin(candidates *c, const assignment *a)
{
    c->assignment = a;
    c->task = a->task;
    memset(c->recent, 0, sizeof c->recent);
    c->seed_hits.size = c->bands.size = c->band_needles.size = 0;
}

dulse_status dulse_candidates_add(candidates *c, uint32_t needle_id, int64_t first, int64_t last,
                                  uint32_t votes)
{
    const task *const t = c->task;
    const size_t k = t->query->patterns->highest_k;
    if (last + (int64_t)k < (int64_t)t->look_from || first - (int64_t)k >= (int64_t)t->look_to)
        return DULSE_OK;
    if (COUNT_OF(c->seed_hits, seed_hit) > MOST_SEED_HITS + 2 * c->assignment->count &&
        t->to - t->from > SMALLEST_SPLIT + 4 * k)
        return SLICE_TOO_DENSE;
    const seed_hit s = {(uint64_t)needle_id << 32 | (uint64_t)(first + BIAS),
                        (uint32_t)(last + BIAS), votes & ENOUGH_VOTES, false};
    seed_hit *const room = buffer_room(&c->seed_hits, sizeof s);
    if (!room) return DULSE_ERROR_MEMORY;
    *room = s;

    /* Most seeds of an occurrence are on one diagonal. */
    uint64_t *const recent = &c->recent[needle_id % RECENT_NEEDLES];
    c->seed_hits.size +=
        sizeof s * ((*recent != s.key) | (first != last) | c->assignment->group->shape.in_blocks);
    *recent = s.key;
    return DULSE_OK;
}

static dulse_status verify_shared(candidates *c)
{
    const task *const t = c->task;
    band_batch batch = {.rules = t->query->patterns->rules,
                        .letters = t->chunk->letters,
                        .bands = c->bands.data,
                        .count = COUNT_OF(c->bands, narrow_band)};
    if (batch.count == 0) return DULSE_OK;
    batch.found = buffer_room(&c->found, batch.count * WIDEST_BAND * sizeof(start));
    batch.found_after = buffer_room(&c->found_after, batch.count * sizeof(uint32_t));
    if (!batch.found || !batch.found_after) return DULSE_ERROR_MEMORY;
    t->query->kernels->verify_bands(&batch);
    c->verified += batch.count;

    const uint32_t *const needles = c->band_needles.data;
    dulse_status status = check_cancel(&t->query->cancel);
    for (size_t i = 0, reported = 0; i < batch.count && status == DULSE_OK; i++) {
        if (batch.found_after[i] == reported) continue;
        if (i + 1 < batch.count && needles[i + 1] == needles[i]) continue;
        status = dulse_report_starts(t, needles[i], batch.found + reported,
                                     batch.found_after[i] - reported);
        reported = batch.found_after[i];
    }
    c->bands.size = c->band_needles.size = 0;
    return status;
}

/* The kernel needs a band to lie well within one text. */
static bool can_share(const task *t, needle n, const seed_hit *bands, size_t count)
{
    if (count > MOST_SHARED_BANDS || n.length == 0) return false;
    for (size_t i = 0, text = 0; i < count; i++) {
        const int64_t from = first_of(&bands[i]) - (int64_t)n.k;
        const int64_t last = last_of(&bands[i]) + (int64_t)n.k;
        if (from < 0 || last - from >= (int64_t)WIDEST_BAND) return false;
        text = find_segment(t->chunk, text, (size_t)from);
        if ((size_t)last + n.length > segment_at(t->chunk, text)->end) return false;
    }
    return true;
}

static dulse_status share(candidates *c, uint32_t id, needle n, const seed_hit *bands, size_t count)
{
    const size_t skipped = floor_sub(n.length, 256); /* the kernel begins at the end */
    prefetch_start(n.codes + skipped, n.length);
    prefetch_start(c->task->chunk->letters + first_of(bands) + skipped, n.length + n.k);
    for (size_t i = 0; i < count; i++) {
        const narrow_band band = {n, (uint32_t)((size_t)first_of(&bands[i]) - n.k),
                                  (uint32_t)((size_t)last_of(&bands[i]) + n.k + 1),
                                  (uint32_t)c->task->look_from, (uint32_t)c->task->look_to};
        if (!buffer_append(&c->bands, &band, sizeof band) ||
            !buffer_append(&c->band_needles, &id, sizeof id))
            return DULSE_ERROR_MEMORY;
    }
    return COUNT_OF(c->bands, narrow_band) < BANDS_PER_CALL ? DULSE_OK : verify_shared(c);
}

static dulse_status verify_alone(candidates *c, uint32_t id, needle n, const seed_hit *bands,
                                 size_t count)
{
    const task *const t = c->task;
    size_t starts = 0;
    for (size_t i = 0; i < count; i++)
        starts += (size_t)(last_of(&bands[i]) - first_of(&bands[i])) + 2 * n.k + 1;
    const query *const q = t->query;
    const size_t letters = t->look_to - t->look_from;
    if (has_budget(q) &&
        (dulse_scan_beats_verifying(q->kernels, n, letters, count, starts) ||
         dulse_pillar_beats_verifying(q->patterns, q->kernels, id, letters, starts))) {
        c->declined++;
        return decline(c->assignment, &id, 1);
    }
    verifier *const v = c->assignment->verifier;
    dulse_verifier_begin(v, t, id, n);
    for (size_t i = 0; i < count; i++) {
        const int64_t from = first_of(&bands[i]) - (int64_t)n.k;
        const int64_t to = last_of(&bands[i]) + (int64_t)n.k + 1;
        if (to > 0) dulse_verifier_add(v, from > 0 ? (size_t)from : 0, (size_t)to);
    }
    return dulse_verifier_finish(v);
}

/* Keeps, in place, the seed hits that have enough votes within k diagonals. Returns their number.
 * A wide seed hit holds those after it in the window, which only keeps more. */
static size_t count_votes(seed_hit *seed_hits, size_t count, size_t k, size_t least_votes)
{
    size_t kept = 0, tail = 0, flagged = 0;
    uint64_t votes = 0;
    for (size_t head = 0; head < count; head++) {
        votes += seed_hits[head].votes;
        for (; last_of(&seed_hits[tail]) + (int64_t)k < first_of(&seed_hits[head]); tail++)
            votes -= seed_hits[tail].votes;
        if (votes < least_votes) continue;
        for (flagged = max_size(flagged, tail); flagged <= head; flagged++)
            seed_hits[flagged].has_votes = true;
    }
    for (size_t i = 0; i < flagged; i++)
        if (seed_hits[i].has_votes) seed_hits[kept++] = seed_hits[i];
    return kept;
}

/* Merges, in place, the seed hits whose bands touch. Returns how many are left. */
static size_t merge(seed_hit *seed_hits, size_t count, size_t k)
{
    size_t kept = 0;
    for (size_t i = 1; i < count; i++) {
        if (first_of(&seed_hits[i]) > last_of(&seed_hits[kept]) + 2 * (int64_t)k + 1)
            seed_hits[++kept] = seed_hits[i];
        else if (seed_hits[i].last > seed_hits[kept].last)
            seed_hits[kept].last = seed_hits[i].last;
    }
    return kept + 1;
}

dulse_status dulse_candidates_verify(candidates *c)
{
    if (!sort_by_key(&c->seed_hits, &c->sorting, sizeof(seed_hit))) return DULSE_ERROR_MEMORY;
    seed_hit *const all = c->seed_hits.data;
    const size_t total = COUNT_OF(c->seed_hits, seed_hit);
    const seed_shape shape = c->assignment->group->shape;
    dulse_status status = DULSE_OK;
    for (size_t first = 0, last = 0; first < total && status == DULSE_OK; first = last) {
        const uint32_t id = (uint32_t)(all[first].key >> 32);
        while (last < total && all[last].key >> 32 == id)
            last++;
        __builtin_prefetch(entry_of(c->task->query->patterns,
                                    (size_t)(all[min_size(last + 32, total - 1)].key >> 32)));
        const needle n = wanted_needle(c->task->query, id);
        size_t count = last - first;
        if (shape.in_blocks) count = count_votes(all + first, count, n.k, intact_blocks(n, shape));
        if (count == 0) continue;
        count = merge(all + first, count, n.k);
        status = can_share(c->task, n, all + first, count)
                     ? share(c, id, n, all + first, count)
                     : verify_alone(c, id, n, all + first, count);
    }
    return status == DULSE_OK ? verify_shared(c) : status;
}

void dulse_candidates_finish(void *workspace, dulse_stats *stats)
{
    candidates *const c = workspace;
    stats->candidates += c->verified;
    stats->handovers += c->declined;
    buffer_free(&c->seed_hits);
    buffer_free(&c->sorting);
    buffer_free(&c->bands);
    buffer_free(&c->band_needles);
    buffer_free(&c->found);
    buffer_free(&c->found_after);
}
