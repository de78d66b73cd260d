/* The one way in which threads wait for each other: a mutex, and waiting for a change in what it
 * guards. OpenMP has no condition variable, and its long spins would starve whatever feeds or
 * drains a pipe. */
#ifndef DULSE_BASE_MONITOR_H
#define DULSE_BASE_MONITOR_H

#include <pthread.h>
#include <stdbool.h>

typedef struct monitor {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    bool has_spinner, spinner_is_due;
    _Atomic unsigned releases; /* what the spinner watches */
} monitor;

/* clang-format off */
#define MONITOR_INIT {.mutex = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER}
/* clang-format on */

static inline void monitor_enter(monitor *m)
{
    pthread_mutex_lock(&m->mutex);
}

/* Wakes one waiter, which is enough where all wait for any work: if it finds some, its own leaving
 * wakes the next. */
void dulse_monitor_leave(monitor *m);

/* Wakes every waiter, for where they wait for different things. */
void dulse_monitor_leave_to_all(monitor *m);

/* The same without leaving, for a thread that has changed something and is about to wait. */
void dulse_monitor_wake_all(monitor *m);

/* Leaves without waking anyone, waits for another thread to leave, and enters again. If that is to
 * come `soon`, one waiter stays awake for a moment. */
void dulse_monitor_wait(monitor *m, bool soon);

void dulse_monitor_destroy(monitor *m);

#endif
