#include "base/parallel.h"

#include <ctype.h>
#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/monitor.h"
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

/* A number and a unit, which is K by default. */
static size_t bytes_in_setting(const char *setting)
{
    if (!setting) return 0;
    const char *const units = "BKMGT";
    char *rest = NULL;
    const size_t count = strtoull(setting, &rest, 10);
    rest += strspn(rest, " \t");
    const char *const unit = strchr(units, *rest ? toupper((unsigned char)*rest) : 'K');
    return unit ? count << (10 * (unit - units)) : 0;
}

/* OpenMP offers no way to ask for it, and its runtimes differ in which setting wins. */
static void use_openmp_stack_size(pthread_attr_t *attributes)
{
    static const char *const names[] = {"KMP_STACKSIZE", "OMP_STACKSIZE", "GOMP_STACKSIZE",
                                        "OMP_STACKSIZE_ALL"};
    size_t largest = 0;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        largest = max_size(largest, bytes_in_setting(getenv(names[i])));
    if (largest > 0) (void)pthread_attr_setstacksize(attributes, largest);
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

/* ---- Teams. OpenMP's tasks could stand for the offers, but LLVM's runtime may hang on them when
 * its threads sleep, and may run one inside a thread that waits for another. ---- */

typedef struct team {
    monitor monitor;
    team_offer *open; /* the latest first */
    size_t busy;      /* threads */
} team;

/* A program's own threads are never borrowed. libdulse and libdulse-files each have a copy of this
 * file, so a variable here could not tell them from ours. But OpenMP keeps a loop schedule for each
 * thread, and ours holds the key under which the thread has its team. */
#define KEY_MARK 0x44550000
#define KEY_MASK 0xFFFF

static pthread_key_t team_key;
static bool has_team_key;

/* A forked child has none of libgomp's idle threads, and would wait for them for ever. */
static void dismiss_idle_threads(void)
{
    (void)omp_pause_resource_all(omp_pause_soft);
    helpers_kept = 0;
}

static void prepare_for_teams(void)
{
    (void)pthread_atfork(dismiss_idle_threads, NULL, NULL);
    has_team_key = pthread_key_create(&team_key, NULL) == 0 && team_key <= KEY_MASK;
}

static team *own_team(void)
{
    omp_sched_t kind;
    int chunk = 0;
    omp_get_schedule(&kind, &chunk);
    return (chunk & ~KEY_MASK) == KEY_MARK ? pthread_getspecific((pthread_key_t)chunk & KEY_MASK)
                                           : NULL;
}

size_t dulse_team_size(void)
{
    return own_team() ? (size_t)omp_get_num_threads() : 1;
}

void dulse_offer_work(team_offer *offer, size_t threads)
{
    team *const t = own_team();
    monitor_enter(&t->monitor);
    if (offer->open == 0) {
        offer->next = t->open;
        t->open = offer;
    }
    offer->open += threads;
    dulse_monitor_leave_to_all(&t->monitor);
}

static void take_offer(team *t, team_offer *offer)
{
    team_offer **link = &t->open;
    while (*link != offer)
        link = &(*link)->next;
    if (--offer->open == 0) *link = offer->next;
    offer->running++;
    t->busy++;
    dulse_monitor_leave(&t->monitor);
    offer->work(offer->context);
    monitor_enter(&t->monitor);
    t->busy--;
    offer->running--;
    dulse_monitor_wake_all(&t->monitor);
}

void dulse_await_offer(team_offer *offer)
{
    team *const t = own_team();
    if (!t) return;
    monitor_enter(&t->monitor);
    while (offer->open > 0 || offer->running > 0) {
        if (offer->open > 0)
            take_offer(t, offer);
        else
            dulse_monitor_wait(&t->monitor, true);
    }
    dulse_monitor_leave_to_all(&t->monitor);
}

static void work_and_take_offers(team *t, team_work *work, void *context)
{
    monitor_enter(&t->monitor);
    t->busy++;
    dulse_monitor_leave(&t->monitor);
    work(context);
    monitor_enter(&t->monitor);
    for (t->busy--; t->open || t->busy > 0;) {
        if (t->open)
            take_offer(t, t->open);
        else
            dulse_monitor_wait(&t->monitor, true);
    }
    dulse_monitor_leave_to_all(&t->monitor);
}

/* Not inlined: LLVM's runtime starts up on entry to a function with a team, which one thread is
 * spared. */
__attribute__((noinline)) static size_t start_team(int size, team_work *work, void *context,
                                                   bool lends_threads)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, prepare_for_teams);
    team t = {MONITOR_INIT, .open = NULL};
#pragma omp parallel num_threads(size)
    {
        if (omp_get_thread_num() == 0) size = omp_get_num_threads();
        void *const outer = has_team_key ? pthread_getspecific(team_key) : NULL;
        const bool has_joined = has_team_key && pthread_setspecific(team_key, &t) == 0;
        omp_set_schedule(omp_sched_guided, has_joined ? KEY_MARK | (int)team_key : 1);
        if (has_joined && lends_threads)
            work_and_take_offers(&t, work, context);
        else
            work(context);
        if (has_joined) (void)pthread_setspecific(team_key, outer);
    }
    dulse_monitor_destroy(&t.monitor);
    return (size_t)size;
}

static size_t run_team(size_t threads, team_offer offer, bool lends_threads)
{
    team_work *const work = offer.work;
    void *const context = offer.context;
    if (threads > 1 && dulse_team_size() > 1) {
        threads = min_size(threads, dulse_team_size());
        dulse_offer_work(&offer, threads - 1);
        work(context);
        dulse_await_offer(&offer);
        return threads;
    }
    int size = threads > 1 ? 1 + (int)helpers_at_hand(min_size(threads, MOST_THREADS) - 1) : 1;
    if (size == 1) {
        work(context);
        return 1;
    }
    return start_team(size, work, context, lends_threads);
}

size_t dulse_run_team(size_t threads, team_work *work, void *context)
{
    return run_team(threads, (team_offer){work, .context = context}, false);
}

size_t dulse_run_lending_team(size_t threads, team_work *work, void *context)
{
    return run_team(threads, (team_offer){work, .context = context}, true);
}

static void *take_on(void *offer)
{
    ((const team_offer *)offer)->work(((const team_offer *)offer)->context);
    return NULL;
}

void dulse_run_twice_at_once(team_work *work, void *first, void *second)
{
    team_offer offer = {work, .context = second};
    pthread_t other;
    const bool has_other = pthread_create(&other, NULL, take_on, &offer) == 0;
    work(first);
    if (has_other)
        pthread_join(other, NULL);
    else
        work(second);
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
    *threads = run_team(min_size(*threads, ceil_div(loop->count, loop->grain)),
                        (team_offer){take_steps, &s, .is_loop = true}, false);
    pthread_mutex_destroy(&s.mutex);
    return s.status;
}

void dulse_lock_helping(pthread_mutex_t *mutex)
{
    team *const t = own_team();
    if (!t) pthread_mutex_lock(mutex);
    while (t && pthread_mutex_trylock(mutex) != 0) {
        monitor_enter(&t->monitor);
        team_offer *offer = t->open;
        while (offer && !offer->is_loop)
            offer = offer->next;
        if (offer) take_offer(t, offer);
        dulse_monitor_leave_to_all(&t->monitor);
        if (!offer) nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    }
}
