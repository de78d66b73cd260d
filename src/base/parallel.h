/* Teams of threads and parallel loops: the one place that uses OpenMP's directives.
 *
 * Teams do not nest. Work that is begun inside one is offered to its idle threads, so a search
 * inside an ordered run has the threads that the run cannot use. */
#ifndef DULSE_BASE_PARALLEL_H
#define DULSE_BASE_PARALLEL_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

#include "dulse.h"

#define MOST_THREADS ((size_t)4096)

typedef void team_work(void *context);

/* Runs work(context) on the caller's thread and up to threads - 1 others. Those may come late or
 * never, so each call must be able to do all the work. Returns how many threads there were to be
 * had: fewer if the system grants no more. */
size_t dulse_run_team(size_t threads, team_work *work, void *context);

/* The same, but a thread that has returned from the work stays to take offers. */
size_t dulse_run_lending_team(size_t threads, team_work *work, void *context);

/* For work that may block until the other call has got on, as the opening of two FIFOs does. The
 * second thread is not OpenMP's, which may grant none. If the system grants none either, the second
 * call follows the first. */
void dulse_run_twice_at_once(team_work *work, void *first, void *second);

/* Of the team that the caller is in; 1 if none. */
size_t dulse_team_size(void);

/* The last three fields start zeroed, and are the team's. */
typedef struct team_offer {
    team_work *work;
    void *context;
    bool is_loop; /* and so waits for nothing */
    size_t open, running;
    struct team_offer *next;
} team_offer;

/* Inside a team: asks so many more of its idle threads to run the work. */
void dulse_offer_work(team_offer *offer, size_t threads);

/* Runs the work in place of the threads that have not come, and waits for those that have. An offer
 * must last until this returns, or until its team has ended. */
void dulse_await_offer(team_offer *offer);

/* A loop over 0..count - 1, which threads take `grain` steps at a time. Each thread that gets any
 * has `local_size` bytes of its own, zeroed at first. */
typedef struct parallel_loop {
    size_t count, grain, local_size;
    void *context;
    dulse_status (*body)(void *context, void *local, size_t from, size_t to);
    /* Optional: merges and frees a thread's memory, one thread at a time, also after a failure. */
    dulse_status (*finish)(void *context, void *local);
} parallel_loop;

/* Stops at a failure, and returns that of the earliest steps. Lowers *threads as dulse_run_team. */
dulse_status dulse_parallel_for(const parallel_loop *loop, size_t *threads);

/* Locks a mutex whose holder may be running loops, and meanwhile takes part in those of its team.
 */
void dulse_lock_helping(pthread_mutex_t *mutex);

#endif
