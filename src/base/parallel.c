#include "base/parallel.h"

#include <ctype.h>
#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"

/* ---- Starting threads. OpenMP ends the whole process if it cannot start one, as under `ulimit -v`
 * or a limit on processes. So those that it lacks are first tried out, which can fail harmlessly.
 */

/* OpenMP keeps the threads of the last outermost team that this thread led. */
static _Thread_local size_t helpers_kept;

static void *wait_at(void *gate)
{
    pthread_mutex_lock(gate);
    pthread_mutex_unlock(gate);
    return NULL;
}

/* OMP_STACKSIZE is a number and a unit, which is K by default. OpenMP offers no way to ask. */
static void use_openmp_stack_size(pthread_attr_t *attributes)
{
    const char *const setting = getenv("OMP_STACKSIZE"), *const units = "BKMG";
    if (!setting) return;
    char *rest = NULL;
    const size_t count = strtoull(setting, &rest, 10);
    rest += strspn(rest, " \t");
    const char *const unit = strchr(units, *rest ? toupper((unsigned char)*rest) : 'K');
    if (unit) (void)pthread_attr_setstacksize(attributes, count << (10 * (unit - units)));
}

/* If not all can start, half of those that can: the work needs memory too. */
static size_t startable_threads(size_t wanted)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return 0;
    use_openmp_stack_size(&attributes);
    pthread_t *const trials = malloc(wanted * sizeof *trials);
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    size_t started = 0;
    pthread_mutex_lock(&gate);
    while (trials && started < wanted &&
           pthread_create(&trials[started], &attributes, wait_at, &gate) == 0)
        started++;
    pthread_mutex_unlock(&gate);
    for (size_t i = 0; i < started; i++)
        pthread_join(trials[i], NULL);
    pthread_mutex_destroy(&gate);
    pthread_attr_destroy(&attributes);
    free(trials);
    return started == wanted ? wanted : started / 2;
}

static size_t helpers_at_hand(size_t wanted)
{
    if (omp_get_active_level() >= omp_get_max_active_levels()) return 0;
    if (omp_get_level() > 0) return startable_threads(wanted);
    if (wanted > helpers_kept) wanted = helpers_kept + startable_threads(wanted - helpers_kept);
    return helpers_kept = wanted;
}

/* ---- Teams. A thread that has no work waits at its team's barrier, and takes tasks there. ---- */

/* OpenMP may run a task at once, where it would hold up the work in hand or wait for it. */
static _Thread_local bool offering;

static void work_unless_offering(team_work *work, void *context)
{
    if (offering)
        offering = false;
    else
        work(context);
}

bool dulse_offer_work(team_work *work, void *context)
{
    offering = true;
#pragma omp task firstprivate(work, context)
    work_unless_offering(work, context);
    const bool taken = offering;
    offering = false;
    return taken;
}

/* A program's own threads are never borrowed. Ours are told from them by a loop schedule, which
 * OpenMP keeps for each thread and so shows to both libraries, as a variable here could not. */
#define OWN_TEAM_CHUNK 7919

size_t dulse_team_size(void)
{
    omp_sched_t kind;
    int chunk = 0;
    omp_get_schedule(&kind, &chunk);
    return chunk == OWN_TEAM_CHUNK ? (size_t)omp_get_num_threads() : 1;
}

static size_t borrow_threads(size_t threads, team_work *work, void *context)
{
#pragma omp taskgroup
    {
        for (size_t i = 1; i < threads; i++)
            dulse_offer_work(work, context);
        work(context);
    }
    return threads;
}

size_t dulse_run_team(size_t threads, team_work *work, void *context)
{
    if (threads > 1 && dulse_team_size() > 1)
        return borrow_threads(min_size(threads, dulse_team_size()), work, context);
    int size = threads > 1 ? 1 + (int)helpers_at_hand(min_size(threads, MOST_THREADS) - 1) : 1;
    if (size == 1) {
        work(context);
        return 1;
    }
#pragma omp parallel num_threads(size)
    {
        if (omp_get_thread_num() == 0) size = omp_get_num_threads();
        omp_set_schedule(omp_sched_guided, OWN_TEAM_CHUNK);
        work(context);
    }
    return (size_t)size;
}

/* ---- Loops ---- */

typedef struct loop_state {
    const parallel_loop *loop;
    _Atomic size_t next;
    pthread_mutex_t mutex; /* for `finish` and the rest */
    size_t failed_at;
    dulse_status status;
} loop_state;

static void take_steps(void *context)
{
    loop_state *const s = context;
    const parallel_loop *const loop = s->loop;
    size_t from = atomic_fetch_add(&s->next, loop->grain);
    if (from >= loop->count) return;
    void *const local = calloc(1, max_size(loop->local_size, 1));
    dulse_status status = local ? DULSE_OK : DULSE_ERROR_MEMORY;
    while (status == DULSE_OK && from < loop->count) {
        status = loop->body(loop->context, local, from, min_size(from + loop->grain, loop->count));
        if (status == DULSE_OK) from = atomic_fetch_add(&s->next, loop->grain);
    }
    s->next = loop->count;

    pthread_mutex_lock(&s->mutex);
    const dulse_status last = local && loop->finish ? loop->finish(loop->context, local) : DULSE_OK;
    if (status == DULSE_OK) status = last;
    if (status != DULSE_OK && from < s->failed_at) {
        s->failed_at = from;
        s->status = status;
    }
    pthread_mutex_unlock(&s->mutex);
    free(local);
}

dulse_status dulse_parallel_for(const parallel_loop *loop, size_t *threads)
{
    loop_state s = {loop, .mutex = PTHREAD_MUTEX_INITIALIZER, .failed_at = SIZE_MAX};
    *threads =
        dulse_run_team(min_size(*threads, ceil_div(loop->count, loop->grain)), take_steps, &s);
    pthread_mutex_destroy(&s.mutex);
    return s.status;
}
