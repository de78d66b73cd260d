#include "cli/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/progress.h"

static const int fatal_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};

/* Global, for the handler's sake. */
static dulse_job *_Atomic running;
static atomic_bool is_dying;

static void tidy(void)
{
    dulse_job_abandon(running);
    progress_erase();
}

/* Dies of the same signal, so that the parent learns the cause. */
static void tidy_and_die(int number)
{
    if (atomic_exchange(&is_dying, true)) return;
    tidy();
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

static void install_handlers(void)
{
    (void)atexit(tidy); /* the OpenMP runtime exits when it cannot start a thread */
    for (size_t i = 0; i < sizeof fatal_signals / sizeof *fatal_signals; i++) {
        struct sigaction action;
        sigaction(fatal_signals[i], NULL, &action);
        if (action.sa_handler == SIG_IGN) continue; /* as under nohup */
        action.sa_handler = tidy_and_die;
        sigaction(fatal_signals[i], &action, NULL);
    }
}

void tidy_on_signals(dulse_job *job)
{
    static bool has_handlers;
    if (!has_handlers) install_handlers();
    has_handlers = true;
    running = job;
    while (is_dying)
        pause(); /* another thread is ending the process, and may still be using the last job */
}
