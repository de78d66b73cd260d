/* While the library works without the GIL, this lets Python raise an exception and so stop it. */
#ifndef DULSE_PYTHON_SIGNAL_CHECK_H
#define DULSE_PYTHON_SIGNAL_CHECK_H

#include "python/native.h"

#include <pthread.h>

/* Starts zeroed. */
typedef struct signal_check {
    PyObject *listener; /* optional: called with None at each check, and may raise */
    pthread_t caller;
    PyThreadState *state;
    double next_check;
    _Atomic bool stopped;
    PyObject *error[3]; /* as PyErr_Fetch gives it */
} signal_check;

void release_gil(signal_check *w);

/* Returns false, with the exception set, if one stopped the work. */
bool regain_gil(signal_check *w);

/* A dulse_watch, whose context is a signal_check. */
dulse_status check_signals(void *context);

/* A dulse_listener with that context, which turns warnings into Python's. Those may be raised. */
void warn(void *context, const dulse_event *event);

/* With the GIL, on any thread: moves the current exception, if there is one, to the caller's. */
dulse_status stop_if_raised(signal_check *w);

#endif
