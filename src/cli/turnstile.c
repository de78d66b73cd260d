/* A turn may be over in less time than a sleeping thread takes to get a core of its own, and then
 * nothing would overlap. So the thread that is next in line stays awake for a while. */
#include "cli/turnstile.h"

#include <sched.h>

#include "cli/stats.h"

#define SECONDS_AWAKE 0.002

void turnstile_init(turnstile *t)
{
    t->serving = 0;
    pthread_mutex_init(&t->mutex, NULL);
    for (size_t i = 0; i < TURNSTILE_BELLS; i++)
        pthread_cond_init(&t->bells[i], NULL);
}

void turnstile_destroy(turnstile *t)
{
    pthread_mutex_destroy(&t->mutex);
    for (size_t i = 0; i < TURNSTILE_BELLS; i++)
        pthread_cond_destroy(&t->bells[i]);
}

void turnstile_await(turnstile *t, uint64_t ticket)
{
    if (t->serving >= ticket) return;
    pthread_mutex_lock(&t->mutex);
    while (t->serving < ticket)
        pthread_cond_wait(&t->bells[ticket % TURNSTILE_BELLS], &t->mutex);
    pthread_mutex_unlock(&t->mutex);
}

void turnstile_enter(turnstile *t, uint64_t ticket)
{
    if (t->serving == ticket) return;
    turnstile_await(t, ticket - 1);
    const double bedtime = seconds_now() + SECONDS_AWAKE;
    while (t->serving < ticket && seconds_now() < bedtime)
        sched_yield();
    turnstile_await(t, ticket);
}

void turnstile_leave(turnstile *t)
{
    pthread_mutex_lock(&t->mutex);
    const uint64_t ticket = ++t->serving;
    pthread_mutex_unlock(&t->mutex);
    pthread_cond_broadcast(&t->bells[ticket % TURNSTILE_BELLS]);
}
