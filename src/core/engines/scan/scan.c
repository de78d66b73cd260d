/* On most text every cell of the table exceeds k after about 2k rows, and the rows below cannot
 * recover. So the sweep computes only that many, for a part of the needle called its probe, and
 * the verifier finishes the few starts that survive.
 *
 * Nothing is lost: an occurrence with at most k edits holds an occurrence of any part with at most
 * k edits, which ends within k letters of where it would without edits. The sweep sees the texts
 * of a chunk as one string and some mismatches as matches, and both only add candidates. */
#include "core/engines/scan/scan.h"

#include <math.h>
#include <stdatomic.h>

#include "core/engines/scan/probe.h"

/* Two chunks of this size and their planes fit in the second cache. */
#define FETCHED_LETTERS ((size_t)3 << 17)

static size_t stripe_count(const task *t)
{
    return 8 * t->query->kernels->vector_bytes;
}

/* Each stripe computes about k + 8 columns besides its own. */
static bool sweep_pays(const task *t, size_t needle_count, needle n)
{
    const size_t starts = t->look_to - t->look_from;
    return n.k < n.length && starts * needle_count >= costs.striping_pays &&
           starts >= stripe_count(t) / 4 * (n.k + 8);
}

/* Threads share what they learn of a needle's probe. Any value that they race to store is valid. */
static probe load_probe(const assignment *a, size_t id)
{
    const uint64_t packed = atomic_load_explicit(&a->probes[id], memory_order_relaxed);
    return (probe){(uint32_t)(packed >> 32), (uint32_t)packed};
}

static void store_probe(const assignment *a, size_t id, probe value)
{
    const uint64_t packed = (uint64_t)value.offset << 32 | value.length;
    if (packed != atomic_load_explicit(&a->probes[id], memory_order_relaxed))
        atomic_store_explicit(&a->probes[id], packed, memory_order_relaxed);
}

typedef struct probed_needle {
    uint32_t id;
    needle needle;
    probe probe; /* without length if the needle goes straight to the verifier */
} probed_needle;

static bool reserve_ends(scanner *s, size_t length, position_set *ends)
{
    const size_t summary_words = length / 4096 + 1;
    const size_t size = 65 * summary_words * sizeof(uint64_t), before = s->ends.capacity;
    uint64_t *const words = dulse_scratch_reserve(&s->ends, size);
    if (!words) return false;
    if (s->ends.capacity != before) memset(words, 0, s->ends.capacity);
    *ends = (position_set){words + summary_words, words};
    return true;
}

/* Chooses the probes, and stripes the window if any needle has one. */
static bool stripe_window(scanner *s, const assignment *a, probed_needle *needles, stripes *window,
                          position_set *ends)
{
    const task *const t = a->task;
    const size_t count = a->count;
    const query *const q = t->query;
    size_t reach = 0, overlap = 0;
    unsigned classes = 0;
    for (size_t i = 0; i < count; i++) {
        const needle n = needles[i].needle;
        if (!sweep_pays(t, count, n)) continue;
        probe part = load_probe(a, needles[i].id);
        if (part.length <= n.k)
            part = dulse_probe_choose(q->patterns->rules, n, a->model.in_letters);
        needles[i].probe = part;
        reach = max_size(reach, (size_t)part.offset + part.length + n.k);
        overlap = max_size(overlap, part.length + n.k);
        for (size_t row = 0; row < part.length; row++)
            classes |= 1U << class_of(n.codes[part.offset + row]);
    }
    if (overlap == 0) return true;

    const size_t vector_bytes = q->kernels->vector_bytes;
    window->length = min_size(t->chunk->length, t->look_to + reach) - t->look_from;
    window->stride = max_size(window->length / stripe_count(t) + 1, 2);
    window->columns = window->stride + overlap + 1;
    /* Rounded, so that small changes of the probes do not allocate anew; odd, so that the planes
     * fall into different sets of the cache. */
    window->pitch = ((window->columns + 3 * MAX_VECTOR_BYTES) | 127) + 18;
    window->planes = dulse_scratch_reserve(&s->planes, PLANE_COUNT * window->pitch * vector_bytes);
    if (!window->planes || !reserve_ends(s, window->length, ends) ||
        !dulse_scratch_reserve(&s->rows, 2 * ((overlap | 127) + 8) * vector_bytes))
        return false;
    q->kernels->stripe(q->patterns->rules, t->chunk->letters + t->look_from, classes, window);
    return true;
}

/* Passes on the starts that go with each end of the probe, and empties the set. */
static void verify_ends(verifier *v, position_set ends, size_t length, probed_needle n)
{
    const size_t origin = v->task->look_from, k = n.needle.k;
    const size_t before_end = (size_t)n.probe.offset + n.probe.length;
    /* The sweep does not vouch for a probe that starts in the first k letters. */
    dulse_verifier_add(v, origin, origin + floor_sub(2 * k, n.probe.offset));
    for (size_t i = 0; i <= length / 4096; i++) {
        for (; ends.summary[i]; ends.summary[i] &= ends.summary[i] - 1) {
            const size_t word = 64 * i + (size_t)__builtin_ctzll(ends.summary[i]);
            const size_t first = origin + 64 * word + (size_t)__builtin_ctzll(ends.bits[word]);
            const size_t last = origin + 64 * word + 63 - (size_t)__builtin_clzll(ends.bits[word]);
            dulse_verifier_add(v, floor_sub(first, before_end + k),
                               floor_sub(last + k + 1, before_end));
            ends.bits[word] = 0;
        }
    }
}

/* What the verifier spent in vain, in rows of the sweep. The window's first stretch is no fault of
 * the probe. */
static double wasted_rows(const verifier *v, const stripes *window, probed_needle n)
{
    const size_t k = n.needle.k, stretches = floor_sub(v->wasted_stretches, 1);
    if (stretches == 0) return 0;
    const double rows = (double)min_size(n.needle.length, n.probe.length + 64);
    const double columns = (double)(v->wasted_starts + stretches * (2 * k + 32));
    const double words = rows * columns / 64 + (double)stretches * costs.words_per_stretch * 8;
    const double lanes = (double)v->task->query->kernels->vector_bytes / 8;
    return costs.cells_per_word * words / lanes / (double)window->columns;
}

dulse_status dulse_scan(void *workspace, const assignment *a)
{
    scanner *const s = workspace;
    verifier *const v = a->verifier;
    const task *const t = a->task;
    const size_t count = a->count;
    const query *const q = t->query;
    probed_needle *const needles = buffer_room(&s->probes, count * sizeof *needles);
    if (!needles) return DULSE_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        needles[i] =
            (probed_needle){.id = a->needles[i], .needle = wanted_needle(q, a->needles[i])};
    /* With more threads, the letters that follow are another's. */
    const bool fetches = q->threads == 1 && t->chunk->length <= FETCHED_LETTERS;
    fetching upcoming = {t->chunk->letters + t->chunk->length, fetches ? t->chunk->following : 0,
                         0};
    stripes window = {.upcoming = &upcoming};
    position_set ends = {0};
    if (!stripe_window(s, a, needles, &window, &ends)) return DULSE_ERROR_MEMORY;

    for (size_t i = 0; i < count; i++) {
        const probed_needle n = needles[i];
        dulse_verifier_begin(v, t, n.id, n.needle);
        const bool swept = ends.bits && n.probe.length > 0;
        if (swept) {
            const needle part = {n.needle.codes + n.probe.offset, n.probe.length, n.needle.k};
            q->kernels->sweep(&window, part, s->rows.data, ends);
            verify_ends(v, ends, window.length, n);
        } else {
            dulse_verifier_add(v, t->look_from, t->look_to);
        }
        dulse_status status = dulse_verifier_finish(v);
        if (status == DULSE_OK) status = check_cancel(&q->cancel);
        if (status != DULSE_OK) return status;
        if (swept)
            store_probe(a, n.id, dulse_probe_adjust(n.probe, n.needle, wasted_rows(v, &window, n)));
    }
    return DULSE_OK;
}

void dulse_scan_finish(void *workspace, dulse_stats *stats)
{
    (void)stats;
    scanner *const s = workspace;
    scratch_free(&s->planes);
    scratch_free(&s->rows);
    scratch_free(&s->ends);
    buffer_free(&s->probes);
}

static double cost(const workload *w, uint32_t id)
{
    const needle n = needle_at(w->query->patterns, id);
    return dulse_scan_cost(w->query->kernels, n, w->model.in_letters,
                           fmin(w->window_letters, (double)dulse_chunk_letters(n.k)));
}

const engine dulse_scan_engine = {
    .id = DULSE_ENGINE_SCAN,
    .info = {"scan", true, "Bit-parallel dynamic programming, for a few short patterns."},
    .abilities = SHARES_WORK,
    .cost = cost,
    .workspace_size = sizeof(scanner),
    .search = dulse_scan,
    .finish = dulse_scan_finish};
