/* While the library works without the GIL, this lets Python raise an exception and so stop it. */
#ifndef DULSE_PYTHON_WATCHMAN_H
#define DULSE_PYTHON_WATCHMAN_H

#include "python/native.h"

#include <pthread.h>

/* Starts zeroed, but for the first field. */
typedef struct watchman {
    PyObject *listener; /* optional: called with None at each round, and may raise */
    pthread_t caller;
    PyThreadState *state;
    double next_round;
    _Atomic bool stopped;
    PyObject *error[3]; /* as PyErr_Fetch gives it */
} watchman;

void release_gil(watchman *w);

/* Returns false, with the exception set, if one stopped the work. */
bool regain_gil(watchman *w);

/* A dulse_watch, whose context is a watchman. */
dulse_status keep_watch(void *context);

/* With the GIL, on any thread: moves the current exception, if there is one, to the caller's. */
dulse_status stop_if_raised(watchman *w);

#endif
