/* Each sighting is widened by k to a band, and a needle's bands that touch are merged. The merged
 * band of a start then holds all the alignments of it that any piece witnessed, so one of its
 * optimal ones: costs computed within the band are exact. Blocks must first be elected:
 * those that an alignment has intact lie within k diagonals of each other.
 *
 * A needle with a few narrow bands shares its lanes with other needles. One with many, or with
 * wide ones, fills the lanes of the general verifier by itself. */
#include "core/engines/seed/candidates.h"

#include "base/prefetch.h"
#include "base/sort.h"
#include "core/plan/costs.h"
#include "core/plan/repeat_costs.h"

/* Makes every diagonal positive: none is further left than a pattern's length. */
#define BIAS ((int64_t)1 << 29)

#define MOST_SHARED_BANDS ((size_t)16)
#define BANDS_PER_CALL ((size_t)128)

/* More sightings than this split the job, as long as that can help. */
#define MOST_SIGHTINGS ((size_t)1 << 18)
#define SMALLEST_SPLIT ((size_t)1024)

typedef struct sighting {
    uint64_t key;  /* needle << 32 | first diagonal + BIAS */
    uint32_t last; /* diagonal + BIAS */
    unsigned votes : 31, is_elected : 1;
} sighting;

static int64_t first_of(const sighting *s)
{
    return (int64_t)(uint32_t)s->key - BIAS;
}

static int64_t last_of(const sighting *s)
{
    return (int64_t)s->last - BIAS;
}

void dulse_candidates_begin(candidates *c, const task *t)
{
    c->task = t;
    memset(c->recent, 0, sizeof c->recent);
    c->sightings.size = c->bands.size = c->band_needles.size = c->handed_over.size = 0;
}

dulse_status dulse_candidates_add(candidates *c, uint32_t needle_id, int64_t first, int64_t last,
                                  uint32_t votes)
{
    const task *const t = c->task;
    const size_t k = t->plan->patterns->highest_k;
    if (last + (int64_t)k < (int64_t)t->look_from || first - (int64_t)k >= (int64_t)t->look_to)
        return DULSE_OK;
    if (COUNT_OF(c->sightings, sighting) > MOST_SIGHTINGS + 2 * t->group->count &&
        t->to - t->from > SMALLEST_SPLIT + 4 * k)
        return JOB_CROWDED;
    const sighting s = {(uint64_t)needle_id << 32 | (uint64_t)(first + BIAS),
                        (uint32_t)(last + BIAS), votes & ENOUGH_VOTES, false};
    sighting *const room = buffer_room(&c->sightings, sizeof s);
    if (!room) return DULSE_ERROR_MEMORY;
    *room = s;

    /* Most pieces of an occurrence are on one diagonal. */
    uint64_t *const recent = &c->recent[needle_id % RECENT_NEEDLES];
    c->sightings.size +=
        sizeof s * ((*recent != s.key) | (first != last) | t->group->table.shape.in_blocks);
    *recent = s.key;
    return DULSE_OK;
}

static dulse_status verify_shared(candidates *c)
{
    const task *const t = c->task;
    band_batch batch = {.rules = t->plan->patterns->rules,
                        .letters = t->chunk->letters,
                        .bands = c->bands.data,
                        .count = COUNT_OF(c->bands, narrow_band)};
    if (batch.count == 0) return DULSE_OK;
    batch.found = buffer_room(&c->found, batch.count * WIDEST_BAND * sizeof(start));
    batch.found_after = buffer_room(&c->found_after, batch.count * sizeof(uint32_t));
    if (!batch.found || !batch.found_after) return DULSE_ERROR_MEMORY;
    t->plan->kernels->verify_bands(&batch);
    c->verified += batch.count;

    const uint32_t *const needles = c->band_needles.data;
    dulse_status status = ask_lookout(&t->plan->lookout);
    for (size_t i = 0, marked = 0; i < batch.count && status == DULSE_OK; i++) {
        if (batch.found_after[i] == marked) continue;
        if (i + 1 < batch.count && needles[i + 1] == needles[i]) continue;
        status = dulse_mark(t, needles[i], batch.found + marked, batch.found_after[i] - marked);
        marked = batch.found_after[i];
    }
    c->bands.size = c->band_needles.size = 0;
    return status;
}

/* The kernel needs a band to lie well within one text. */
static bool can_share(const task *t, needle n, const sighting *bands, size_t count)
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

static dulse_status share(candidates *c, uint32_t id, needle n, const sighting *bands, size_t count)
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

static dulse_status verify_alone(candidates *c, verifier *v, uint32_t id, needle n,
                                 const sighting *bands, size_t count)
{
    const task *const t = c->task;
    size_t starts = 0;
    for (size_t i = 0; i < count; i++)
        starts += (size_t)(last_of(&bands[i]) - first_of(&bands[i])) + 2 * n.k + 1;
    const plan *const p = t->plan;
    const size_t letters = t->look_to - t->look_from;
    if (p->may_hand_over &&
        (dulse_scan_beats_verifying(p->kernels, n, letters, count, starts) ||
         dulse_pillar_beats_verifying(p->patterns, p->kernels, id, letters, starts)))
        return buffer_append(&c->handed_over, &id, sizeof id) ? DULSE_OK : DULSE_ERROR_MEMORY;

    dulse_verifier_begin(v, t, id, n);
    for (size_t i = 0; i < count; i++) {
        const int64_t from = first_of(&bands[i]) - (int64_t)n.k;
        const int64_t to = last_of(&bands[i]) + (int64_t)n.k + 1;
        if (to > 0) dulse_verifier_add(v, from > 0 ? (size_t)from : 0, (size_t)to);
    }
    return dulse_verifier_finish(v);
}

/* Keeps, in place, the sightings that have enough votes within k diagonals. Returns their number.
 * A wide sighting holds those after it in the window, which only keeps more. */
static size_t elect(sighting *sightings, size_t count, size_t k, size_t least_votes)
{
    size_t kept = 0, tail = 0, judged = 0;
    uint64_t votes = 0;
    for (size_t head = 0; head < count; head++) {
        votes += sightings[head].votes;
        for (; last_of(&sightings[tail]) + (int64_t)k < first_of(&sightings[head]); tail++)
            votes -= sightings[tail].votes;
        if (votes < least_votes) continue;
        for (judged = max_size(judged, tail); judged <= head; judged++)
            sightings[judged].is_elected = true;
    }
    for (size_t i = 0; i < judged; i++)
        if (sightings[i].is_elected) sightings[kept++] = sightings[i];
    return kept;
}

/* Merges, in place, the sightings whose bands touch. Returns how many are left. */
static size_t merge(sighting *sightings, size_t count, size_t k)
{
    size_t kept = 0;
    for (size_t i = 1; i < count; i++) {
        if (first_of(&sightings[i]) > last_of(&sightings[kept]) + 2 * (int64_t)k + 1)
            sightings[++kept] = sightings[i];
        else if (sightings[i].last > sightings[kept].last)
            sightings[kept].last = sightings[i].last;
    }
    return kept + 1;
}

dulse_status dulse_candidates_verify(candidates *c, verifier *v)
{
    if (!sort_by_key(&c->sightings, &c->sorting, sizeof(sighting))) return DULSE_ERROR_MEMORY;
    sighting *const all = c->sightings.data;
    const size_t total = COUNT_OF(c->sightings, sighting);
    const seed_shape shape = c->task->group->table.shape;
    dulse_status status = DULSE_OK;
    for (size_t first = 0, last = 0; first < total && status == DULSE_OK; first = last) {
        const uint32_t id = (uint32_t)(all[first].key >> 32);
        while (last < total && all[last].key >> 32 == id)
            last++;
        __builtin_prefetch(entry_of(c->task->plan->patterns,
                                    (size_t)(all[min_size(last + 32, total - 1)].key >> 32)));
        const needle n = wanted_needle(c->task->plan, id);
        size_t count = last - first;
        if (shape.in_blocks) count = elect(all + first, count, n.k, intact_blocks(n, shape));
        if (count == 0) continue;
        count = merge(all + first, count, n.k);
        status = can_share(c->task, n, all + first, count)
                     ? share(c, id, n, all + first, count)
                     : verify_alone(c, v, id, n, all + first, count);
    }
    return status == DULSE_OK ? verify_shared(c) : status;
}

void dulse_candidates_free(candidates *c)
{
    buffer_free(&c->sightings);
    buffer_free(&c->sorting);
    buffer_free(&c->bands);
    buffer_free(&c->band_needles);
    buffer_free(&c->found);
    buffer_free(&c->found_after);
    buffer_free(&c->handed_over);
}
