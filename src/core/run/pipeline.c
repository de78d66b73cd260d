/* A job is a range of one chunk's starts, and has one task for each group of needles. Jobs wait in
 * a queue in text order. Every thread repeats the first of these that is possible:
 *
 *   1. deliver the first job, if it is done and no thread is delivering;
 *   2. run a task of the earliest job that has one left;
 *   3. read the next chunk, if no thread is reading.
 *
 * So a thread usually searches the chunk that it has just read, while it is in its cache. Memory
 * is bounded: only a few jobs a thread are open, and a job with too many results is split.
 *
 * One monitor guards the queue, and is left for the work itself. */
#include "core/run/pipeline.h"

#include "base/monitor.h"
#include "base/parallel.h"
#include "core/run/worker.h"

typedef struct shared_chunk {
    chunk chunk;
    size_t jobs;
    struct shared_chunk *next_spare;
} shared_chunk;

typedef struct job {
    shared_chunk *source;
    size_t from, to;
    size_t next_group, running;
    bool crowded, done;
    _Atomic size_t bytes;
    mark_list results;
    struct job *next;
} job;

typedef struct pipeline {
    const plan *plan;
    mark_sink sink;
    dulse_stats *stats;
    chunker chunker;

    monitor monitor;
    job *first, *last, *spare_jobs;
    shared_chunk *spare_chunks;
    size_t open_jobs, open_chunks, most_open;
    size_t job_starts; /* the most that a job should take, going by how crowded others were */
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

/* Queues a job after `previous`, which is NULL only if the queue is empty. */
static void insert_job(pipeline *p, job *previous, shared_chunk *source, size_t from, size_t to)
{
    job *const j = p->spare_jobs ? p->spare_jobs : calloc(1, sizeof *j);
    if (!j) {
        fail(p, DULSE_ERROR_MEMORY);
        return;
    }
    p->spare_jobs = j->next;
    job **const link = previous ? &previous->next : &p->first;
    *j = (job){.source = source, .from = from, .to = to, .results = j->results, .next = *link};
    *link = j;
    if (previous == p->last) p->last = j;
    source->jobs++;
}

static void release_if_unused(pipeline *p, shared_chunk *c)
{
    if (c->jobs > 0) return;
    c->next_spare = p->spare_chunks;
    p->spare_chunks = c;
    p->open_chunks--;
}

static void remove_first_job(pipeline *p)
{
    job *const j = p->first;
    p->first = j->next;
    if (!p->first) p->last = NULL;
    j->source->jobs--;
    release_if_unused(p, j->source);
    marks_clear(&j->results);
    j->next = p->spare_jobs;
    p->spare_jobs = j;
}

/* Leaves the job its first `starts`, and queues the rest after it. */
static void split(pipeline *p, job *j, size_t starts)
{
    if (j->to - j->from <= starts) return;
    insert_job(p, j, j->source, j->from + starts, j->to);
    j->to = j->from + starts;
}

/* ---- The three steps. Each returns false if it is not possible now. ---- */

static bool deliver_job(pipeline *p)
{
    const job *const j = p->first;
    if (!j || !j->done || p->delivering) return false;
    p->delivering = true;
    dulse_monitor_leave(&p->monitor);
    const uint64_t began = plan_clock(p->plan);
    const dulse_status status = p->sink.take(p->sink.context, &j->source->chunk, &j->results);
    p->stats->delivering_nanoseconds += plan_clock(p->plan) - began;
    monitor_enter(&p->monitor);
    p->delivering = false;
    fail(p, status);
    p->open_jobs--;
    remove_first_job(p);
    return true;
}

/* After a job's last task: sorts its marks, or sets it up to be done again in smaller parts. */
static void finish_job(pipeline *p, worker *w, job *j)
{
    const size_t starts = j->to - j->from;
    if (j->crowded) {
        p->job_starts = ceil_div(starts, 4);
        split(p, j, p->job_starts);
        marks_clear(&j->results);
        j->crowded = false;
        j->next_group = 0;
        j->bytes = 0;
        p->open_jobs--;
        return;
    }
    if (j->bytes < p->plan->limits.job_bytes / 4)
        p->job_starts = min_size(max_size(p->job_starts, 2 * starts), p->plan->job_starts);
    if (j->results.marks.size > 0) {
        dulse_monitor_leave(&p->monitor);
        const dulse_status status = dulse_worker_sort(w, &j->results);
        monitor_enter(&p->monitor);
        fail(p, status);
    }
    j->done = true;
}

static bool run_task(pipeline *p, worker *w)
{
    const size_t groups = group_count(p->plan->grouping);
    /* The first job may always open, or later ones could keep it waiting for ever. */
    job *j = p->first;
    while (j && (j->next_group == groups ||
                 (j->next_group == 0 && j != p->first && p->open_jobs >= p->most_open)))
        j = j->next;
    if (!j) return false;
    if (j->next_group == 0) {
        p->open_jobs++;
        split(p, j, p->job_starts);
    }
    const task t = {.plan = p->plan,
                    .chunk = &j->source->chunk,
                    .group = group_at(p->plan->grouping, j->next_group++),
                    .from = j->from,
                    .to = j->to,
                    .job_bytes = &j->bytes};
    j->running++;
    dulse_monitor_leave(&p->monitor);
    const dulse_status status = dulse_worker_search(w, t);
    monitor_enter(&p->monitor);
    j->running--;
    if (status == JOB_CROWDED) {
        j->crowded = true;
        j->next_group = groups;
    } else if (status != DULSE_OK) {
        fail(p, status);
    } else if (w->found.marks.size > 0 && !dulse_marks_move(&j->results, &w->found)) {
        fail(p, DULSE_ERROR_MEMORY);
    }
    if (j->running == 0 && j->next_group == groups) finish_job(p, w, j);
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
    const uint64_t began = plan_clock(p->plan);
    const dulse_status status = dulse_chunker_next(&p->chunker, &c->chunk);
    p->stats->reading_nanoseconds += plan_clock(p->plan) - began;
    monitor_enter(&p->monitor);
    p->reading = false;
    p->read_status = status;
    p->all_read = status != DULSE_OK || c->chunk.segments.size == 0;
    if (!p->all_read) insert_job(p, p->last, c, c->chunk.from, c->chunk.to);
    release_if_unused(p, c);
    if (c->jobs == 0 || !c->chunk.unfinished) return true;

    /* The job holds its place in the queue, but offers no task until its letters are there. */
    job *const j = p->last;
    j->next_group = group_count(p->plan->grouping);
    dulse_monitor_leave(&p->monitor);
    const dulse_status finished = dulse_chunk_finish(&c->chunk, &p->chunker);
    monitor_enter(&p->monitor);
    fail(p, finished);
    j->next_group = 0;
    return true;
}

static void work(void *context)
{
    pipeline *const p = context;
    worker w;
    dulse_worker_start(&w, p->plan);
    monitor_enter(&p->monitor);
    while (p->status == DULSE_OK && (p->first || !p->all_read))
        if (!deliver_job(p) && !run_task(p, &w) && !read_chunk(p))
            dulse_monitor_wait(&p->monitor, p->reading); /* reading may set the pace */
    dulse_worker_finish(&w, p->stats);
    dulse_monitor_leave(&p->monitor);
}

static void free_queue(pipeline *p)
{
    while (p->first)
        remove_first_job(p);
    while (p->spare_jobs) {
        job *const j = p->spare_jobs;
        p->spare_jobs = j->next;
        marks_free(&j->results);
        free(j);
    }
    while (p->spare_chunks) {
        shared_chunk *const c = p->spare_chunks;
        p->spare_chunks = c->next_spare;
        dulse_chunk_free(&c->chunk);
        free(c);
    }
}

dulse_status dulse_run_pipeline(plan *search_plan, const text_part *part, uint64_t *texts_done,
                                mark_sink sink, dulse_stats *stats)
{
    const size_t threads = search_plan->threads;
    pipeline p = {.plan = search_plan,
                  .sink = sink,
                  .stats = stats,
                  .chunker = {.part = *part,
                              .shape = search_plan->shape,
                              .first_text = *texts_done,
                              .lookout = &search_plan->lookout},
                  .monitor = MONITOR_INIT,
                  .most_open = threads + threads / 2 + 1,
                  .job_starts = search_plan->job_starts};
    search_plan->lookout.ended = &p.ended;
    search_plan->threads = dulse_run_team(threads, work, &p);
    search_plan->lookout.ended = NULL;
    stats->text_letters += p.chunker.letters_read;
    *texts_done += p.chunker.text;
    free_queue(&p);
    dulse_chunker_free(&p.chunker);
    dulse_monitor_destroy(&p.monitor);
    return p.status != DULSE_OK ? p.status : p.read_status;
}
