#include "base/monitor.h"

#include <sched.h>

#include "base/clock.h"

/* Waking a thread can take as long as reading a chunk or a batch of reads, and then nothing would
 * overlap. This is long enough for either. */
#define SPIN_NANOSECONDS 500000

void dulse_monitor_leave(monitor *m)
{
    m->spinner_is_due = true;
    if (!m->has_spinner) pthread_cond_signal(&m->changed);
    pthread_mutex_unlock(&m->mutex);
    m->releases++; /* only now, or the spinner would go to sleep on the mutex */
}

void dulse_monitor_leave_to_all(monitor *m)
{
    pthread_cond_broadcast(&m->changed);
    dulse_monitor_leave(m);
}

void dulse_monitor_wake_all(monitor *m)
{
    pthread_cond_broadcast(&m->changed);
    m->spinner_is_due = true;
    m->releases++;
}

void dulse_monitor_wait(monitor *m, bool soon)
{
    if (soon && !m->has_spinner) {
        const unsigned seen = m->releases;
        m->has_spinner = true;
        m->spinner_is_due = false;
        pthread_mutex_unlock(&m->mutex);
        const uint64_t deadline = nanoseconds_now() + SPIN_NANOSECONDS;
        while (m->releases == seen && nanoseconds_now() < deadline)
            sched_yield();
        pthread_mutex_lock(&m->mutex);
        m->has_spinner = false;
        if (m->spinner_is_due || m->releases != seen) return;
    }
    pthread_cond_wait(&m->changed, &m->mutex);
}

void dulse_monitor_destroy(monitor *m)
{
    pthread_cond_destroy(&m->changed);
    pthread_mutex_destroy(&m->mutex);
}
