#include "io/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    MAX_CHORES = 2 /* the temporary files and the progress line */
};

static const int fatal_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};

/* Global, for the handler's sake. */
static void (*_Atomic chores[MAX_CHORES])(void);
static atomic_flag busy = ATOMIC_FLAG_INIT; /* deferring, or already dying */
static atomic_int deferred_signal;

/* Dies of the same signal, so that the parent learns the cause. */
static void tidy_and_die(int number)
{
    deferred_signal = number;
    if (atomic_flag_test_and_set(&busy)) return;
    for (size_t i = 0; i < MAX_CHORES && chores[i]; i++)
        chores[i]();
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

void tidy_before_dying(void (*tidy)(void))
{
    size_t slot = 0;
    while (slot < MAX_CHORES - 1 && chores[slot] && chores[slot] != tidy)
        slot++;
    if (chores[slot] == tidy) return;
    chores[slot] = tidy;
    (void)atexit(tidy); /* the OpenMP runtime exits when it cannot start a thread */
    for (size_t i = 0; i < sizeof fatal_signals / sizeof *fatal_signals; i++) {
        struct sigaction action;
        sigaction(fatal_signals[i], NULL, &action);
        if (action.sa_handler == SIG_IGN) continue; /* as under nohup */
        action.sa_handler = tidy_and_die;
        sigaction(fatal_signals[i], &action, NULL);
    }
}

void signals_defer(void)
{
    while (atomic_flag_test_and_set(&busy))
        pause(); /* another thread is ending the process */
}

void signals_resume(void)
{
    atomic_flag_clear(&busy);
    if (deferred_signal) tidy_and_die(deferred_signal);
}
