/* A slice is a range of one chunk's starts, and has one task for each group of needles. Slices wait
 * in a queue in text order. Every thread repeats the first of these that is possible:
 *
 *   1. deliver the first slice, if it is done and no thread is delivering;
 *   2. run a task of the earliest slice that has one left;
 *   3. read the next chunk, if no thread is reading.
 *
 * So a thread usually searches the chunk that it has just read, while it is in its cache. Memory
 * is bounded: only a few slices a thread are open, and a slice with too many results is split.
 *
 * One monitor guards the queue, and is left for the work itself. */
#include "base/monitor.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "core/run/run.h"
#include "core/run/worker.h"

typedef struct shared_chunk {
    chunk chunk;
    size_t slices;
    struct shared_chunk *next_spare;
} shared_chunk;

typedef struct slice {
    shared_chunk *source;
    size_t from, to;
    size_t next_group, running;
    bool too_dense, done;
    _Atomic size_t bytes;
    event_list results;
    struct slice *next;
} slice;

typedef struct pipeline {
    const plan *plan;
    event_sink sink;
    dulse_stats *stats;
    chunker chunker;

    monitor monitor;
    slice *first, *last, *spare_slices;
    shared_chunk *spare_chunks;
    size_t open_slices, open_chunks, most_open;
    size_t slice_starts; /* the most that a slice should take, going by how dense others were */
    size_t starts_done;
    bool reading, delivering, all_read;
    dulse_status read_status; /* takes effect once the chunks before it are delivered */
    dulse_status status;
    atomic_bool ended; /* for the threads at work: the status is not DULSE_OK */
} pipeline;

static void fail(pipeline *p, dulse_status status)
{
    if (p->status != DULSE_OK || status == DULSE_OK) return;
    p->status = status;
    p->ended = true;
}

/* ---- The queue ---- */

/* Queues a slice after `previous`, which is NULL only if the queue is empty. */
static void insert_slice(pipeline *p, slice *previous, shared_chunk *source, size_t from, size_t to)
{
    slice *const s = p->spare_slices ? p->spare_slices : calloc(1, sizeof *s);
    if (!s) {
        fail(p, DULSE_ERROR_MEMORY);
        return;
    }
    p->spare_slices = s->next;
    slice **const link = previous ? &previous->next : &p->first;
    *s = (slice){.source = source, .from = from, .to = to, .results = s->results, .next = *link};
    *link = s;
    if (previous == p->last) p->last = s;
    source->slices++;
}

static void release_if_unused(pipeline *p, shared_chunk *c)
{
    if (c->slices > 0) return;
    c->next_spare = p->spare_chunks;
    p->spare_chunks = c;
    p->open_chunks--;
}

static void remove_first_slice(pipeline *p)
{
    slice *const s = p->first;
    p->first = s->next;
    if (!p->first) p->last = NULL;
    s->source->slices--;
    release_if_unused(p, s->source);
    events_clear(&s->results);
    s->next = p->spare_slices;
    p->spare_slices = s;
}

/* Leaves the slice its first `starts`, and queues the rest after it. */
static void split(pipeline *p, slice *s, size_t starts)
{
    if (s->to - s->from <= starts) return;
    insert_slice(p, s, s->source, s->from + starts, s->to);
    s->to = s->from + starts;
}

/* ---- The three steps. Each returns false if it is not possible now. ---- */

/* The parts of an index that were skipped count as done. */
static dulse_status add_progress(pipeline *p, const slice *s)
{
    const text_part *const part = &p->chunker.part;
    if (!p->plan->query->meter || part->reader) return DULSE_OK;
    const size_t before = p->starts_done;
    p->starts_done = part->index ? s->source->chunk.origin + s->to : before + (s->to - s->from);
    return dulse_add_progress(p->plan->query,
                              (double)(p->starts_done - before) / ((double)part->letters + 1));
}

static bool deliver_slice(pipeline *p)
{
    const slice *const s = p->first;
    if (!s || !s->done || p->delivering) return false;
    p->delivering = true;
    dulse_monitor_leave(&p->monitor);
    const uint64_t began = query_clock(p->plan->query);
    dulse_status status = p->sink.take(p->sink.context, &s->source->chunk, &s->results);
    if (status == DULSE_OK) status = add_progress(p, s);
    p->stats->delivering_nanoseconds += query_clock(p->plan->query) - began;
    monitor_enter(&p->monitor);
    p->delivering = false;
    fail(p, status);
    p->open_slices--;
    remove_first_slice(p);
    return true;
}

/* After a slice's last task: sorts its events, or sets it up to be done again in smaller parts. */
static void finish_slice(pipeline *p, worker *w, slice *s)
{
    const size_t starts = s->to - s->from;
    if (s->too_dense) {
        p->slice_starts = ceil_div(starts, 4);
        split(p, s, p->slice_starts);
        events_clear(&s->results);
        s->too_dense = false;
        s->next_group = 0;
        s->bytes = 0;
        p->open_slices--;
        return;
    }
    if (s->bytes < p->plan->slice_bytes / 4)
        p->slice_starts = min_size(max_size(p->slice_starts, 2 * starts), p->plan->slice_starts);
    if (s->results.events.size > 0) {
        dulse_monitor_leave(&p->monitor);
        const bool sorted = sort_by_key(&s->results.events, &w->sorting, sizeof(event));
        monitor_enter(&p->monitor);
        if (!sorted) fail(p, DULSE_ERROR_MEMORY);
    }
    s->done = true;
}

static bool run_task(pipeline *p, worker *w)
{
    const size_t groups = group_count(p->plan->grouping);
    /* The first slice may always open, or later ones could keep it waiting for ever. */
    slice *s = p->first;
    while (s && (s->next_group == groups ||
                 (s->next_group == 0 && s != p->first && p->open_slices >= p->most_open)))
        s = s->next;
    if (!s) return false;
    if (s->next_group == 0) {
        p->open_slices++;
        split(p, s, p->slice_starts);
    }
    const size_t group_number = s->next_group++;
    const task t = {.query = p->plan->query,
                    .chunk = &s->source->chunk,
                    .from = s->from,
                    .to = s->to,
                    .bytes = &s->bytes,
                    .most_bytes = p->plan->slice_bytes};
    s->running++;
    dulse_monitor_leave(&p->monitor);
    const dulse_status status = dulse_worker_search(w, t, group_number);
    monitor_enter(&p->monitor);
    s->running--;
    if (status == SLICE_TOO_DENSE) {
        s->too_dense = true;
        s->next_group = groups;
    } else if (status != DULSE_OK) {
        fail(p, status);
    } else if (w->found.events.size > 0 && !dulse_events_move(&s->results, &w->found)) {
        fail(p, DULSE_ERROR_MEMORY);
    }
    if (s->running == 0 && s->next_group == groups) finish_slice(p, w, s);
    return true;
}

static bool read_chunk(pipeline *p)
{
    if (p->reading || p->all_read || p->open_chunks >= p->most_open) return false;
    shared_chunk *const c = p->spare_chunks ? p->spare_chunks : calloc(1, sizeof *c);
    if (!c) {
        fail(p, DULSE_ERROR_MEMORY);
        return true;
    }
    p->spare_chunks = c->next_spare;
    p->open_chunks++;
    p->reading = true;
    dulse_monitor_leave(&p->monitor);
    const uint64_t began = query_clock(p->plan->query);
    const dulse_status status = dulse_chunker_next(&p->chunker, &c->chunk);
    p->stats->reading_nanoseconds += query_clock(p->plan->query) - began;
    monitor_enter(&p->monitor);
    p->reading = false;
    p->read_status = status;
    p->all_read = status != DULSE_OK || c->chunk.segments.size == 0;
    if (!p->all_read) insert_slice(p, p->last, c, c->chunk.from, c->chunk.to);
    release_if_unused(p, c);
    if (c->slices == 0 || !c->chunk.unfinished) return true;

    /* The slice holds its place in the queue, but offers no task until its letters are there. */
    slice *const s = p->last;
    s->next_group = group_count(p->plan->grouping);
    dulse_monitor_leave(&p->monitor);
    const dulse_status finished = dulse_chunk_finish(&c->chunk, &p->chunker);
    monitor_enter(&p->monitor);
    fail(p, finished);
    s->next_group = 0;
    return true;
}

static void work(void *context)
{
    pipeline *const p = context;
    worker w = worker_for(p->plan);
    monitor_enter(&p->monitor);
    while (p->status == DULSE_OK && (p->first || !p->all_read))
        if (!deliver_slice(p) && !run_task(p, &w) && !read_chunk(p))
            dulse_monitor_wait(&p->monitor, p->reading); /* reading may set the pace */
    dulse_worker_finish(&w, p->stats);
    dulse_monitor_leave(&p->monitor);
}

static void free_queue(pipeline *p)
{
    while (p->first)
        remove_first_slice(p);
    while (p->spare_slices) {
        slice *const s = p->spare_slices;
        p->spare_slices = s->next;
        events_free(&s->results);
        free(s);
    }
    while (p->spare_chunks) {
        shared_chunk *const c = p->spare_chunks;
        p->spare_chunks = c->next_spare;
        dulse_chunk_free(&c->chunk);
        free(c);
    }
}

static dulse_status run_plan(const plan *how, const text_part *part, event_sink sink,
                             progress *done)
{
    query *const q = how->query;
    pipeline p = {.plan = how,
                  .sink = sink,
                  .stats = done->stats,
                  .chunker = chunker_for(part, how->shape, done->texts_done, &q->cancel),
                  .monitor = MONITOR_INIT,
                  .most_open = q->threads + q->threads / 2 + 1,
                  .slice_starts = how->slice_starts};
    begin_stage(q);
    q->cancel.ended = &p.ended;
    q->threads = dulse_run_team(q->threads, work, &p);
    q->cancel.ended = NULL;
    if (how->usage) dulse_explain_outcome(how, p.chunker.letters_read);
    memcpy(done->served, how->grouping->patterns_by_engine, sizeof done->served);
    done->stats->index_queries += how->grouping->lookups;
    done->stats->text_letters += p.chunker.letters_read;
    done->texts_done += p.chunker.text;
    free_queue(&p);
    dulse_chunker_free(&p.chunker);
    dulse_monitor_destroy(&p.monitor);
    return p.status != DULSE_OK ? p.status : p.read_status;
}

dulse_status dulse_run_part(query *q, const text_part *part, event_sink sink, progress *done)
{
    plan how;
    const uint64_t began = query_clock(q);
    dulse_status status = dulse_plan_part(&how, q, part);
    done->stats->planning_nanoseconds += query_clock(q) - began;
    if (status == DULSE_OK) status = run_plan(&how, part, sink, done);
    dulse_plan_free(&how);
    return status;
}
