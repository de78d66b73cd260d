/* From an engine's starts to marks: what a job has to say about its own starts, in a form that
 * does not depend on where the chunks were cut. Delivery turns marks into rows. */
#ifndef DULSE_CORE_REPORT_EVENTS_H
#define DULSE_CORE_REPORT_EVENTS_H

#include "core/align/align.h"
#include "core/plan/plan.h"
#include "core/report/folding.h"

typedef enum mark_kind {
    MARK_HIT,
    MARK_RUN,   /* `length` consecutive starts */
    MARK_CYCLE, /* runs that recur for `length` starts; kept with the CIGARs, see dulse_cycle_of */
    MARK_COUNT, /* `length` hits; under DULSE_REPORT_BEST, all of this cost */
    /* A run of equal cost that is too wide to judge in one chunk: */
    MARK_OPENS,  /* its first start, after a higher cost; aligned as a hit */
    MARK_CLOSES, /* its last start, before a higher cost */
    MARK_SINKS   /* its last start, before a lower cost */
} mark_kind;

typedef struct mark {
    uint64_t key; /* position << 32 | needle: the order of the rows */
    size_t cigar; /* where it is in mark_list.cigars */
    uint32_t segment, cost, length;
    mark_kind kind;
} mark;

static inline size_t position_of(const mark *m)
{
    return (size_t)(m->key >> 32);
}

static inline size_t needle_of(const mark *m)
{
    return (uint32_t)m->key;
}

typedef struct mark_list {
    buffer marks, cigars;
} mark_list;

/* What an engine or dulse_mark returns when the job's results would take too much memory. The job
 * is then split and done again. */
#define JOB_CROWDED ((dulse_status)1000) /* no status that a watch may return */

/* The most starts that an engine may hold for one needle before it is crowded. It exceeds both
 * margins, so that splitting a job always helps. */
#define MAX_STARTS ((size_t)1 << 19)

/* One group of needles against the starts from..to - 1 of a chunk. */
typedef struct task {
    const plan *plan;
    const chunk *chunk;
    group *group;
    size_t from, to;
    size_t look_from, look_to; /* the starts whose costs are needed: these and their margins */
    /* Set if the margins are shorter than a narrow valley. dulse_mark then gives up, and sets it to
     * true, when it meets a valley that they cut. */
    bool *margins_were_short;
    _Atomic size_t *job_bytes; /* shared by the tasks of all groups */
    size_t first_segment;      /* no start lies in an earlier one */
    aligner *aligner;
    mark_list *out;
} task;

/* Engines call this at most once a needle, with all its starts from look_from to look_to - 1 that
 * are within its k, in ascending order. Without valleys they may come a few at a time. The array
 * is overwritten. */
dulse_status dulse_mark(const task *t, size_t needle_id, start *starts, size_t count);

/* The same for starts that already obey the plan's modes. */
dulse_status dulse_mark_hits(const task *t, size_t needle_id, const start *starts, size_t count);

/* For ranges, and for counts of all starts, when the plan has no modes: starts that all belong to
 * the task and to one segment. */
dulse_status dulse_mark_cycle(const task *t, size_t needle_id, size_t segment_index,
                              run_cycle cycle);

/* The cycle of a mark, in positions of its text. The runs are copied to `runs`, and are NULL if
 * memory runs out. */
run_cycle dulse_cycle_of(const mark *m, const mark_list *list, const segment *s, buffer *runs);

/* A hit has no length until it is aligned. One that covers no letters is merely aligned again. */
static inline bool needs_alignment(const plan *p, const mark *m)
{
    return p->answer == ANSWER_ROWS && (m->kind == MARK_HIT || m->kind == MARK_OPENS) &&
           m->length == 0;
}

/* Gives the task's hits their ends and CIGARs. */
dulse_status dulse_align_marks(const task *t);

/* Moves the marks of `from` to the end of `to`. */
bool dulse_marks_move(mark_list *to, mark_list *from);

static inline void marks_clear(mark_list *list)
{
    list->marks.size = list->cigars.size = 0;
}

static inline void marks_free(mark_list *list)
{
    buffer_free(&list->marks);
    buffer_free(&list->cigars);
}

#endif
