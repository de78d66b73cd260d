/* Lets threads through one at a time, in the order of their tickets: 0, 1, 2 and so on. */
#ifndef DULSE_CLI_TURNSTILE_H
#define DULSE_CLI_TURNSTILE_H

#include <pthread.h>
#include <stdint.h>

enum {
    TURNSTILE_BELLS = 64 /* so that few sleepers wake for another's ticket */
};

typedef struct turnstile {
    _Atomic uint64_t serving;
    pthread_mutex_t mutex;
    pthread_cond_t bells[TURNSTILE_BELLS];
} turnstile;

void turnstile_init(turnstile *t);
void turnstile_destroy(turnstile *t);

/* Waits, asleep, until this ticket's turn has come or passed. */
void turnstile_await(turnstile *t, uint64_t ticket);

/* Waits until the holders of all earlier tickets have entered and left. */
void turnstile_enter(turnstile *t, uint64_t ticket);
void turnstile_leave(turnstile *t);

#endif
