#include "python/signal_check.h"

#include "base/platform.h"

/* Taking the GIL may mean waiting 5 ms for it, so the checks are much rarer. */
#define SECONDS_BETWEEN_CHECKS 0.05

void release_gil(signal_check *w)
{
    w->caller = pthread_self();
    w->state = PyEval_SaveThread();
}

bool regain_gil(signal_check *w)
{
    PyEval_RestoreThread(w->state);
    if (w->stopped) PyErr_Restore(w->error[0], w->error[1], w->error[2]);
    return !w->stopped;
}

dulse_status stop_if_raised(signal_check *w)
{
    if (!PyErr_Occurred()) return DULSE_OK;
    if (!w->stopped) PyErr_Fetch(&w->error[0], &w->error[1], &w->error[2]);
    PyErr_Clear();
    w->stopped = true;
    return DULSE_STOPPED;
}

void warn(void *context, const dulse_event *event)
{
    if (event->kind != DULSE_EVENT_WARNING) return;
    const PyGILState_STATE gil = PyGILState_Ensure();
    (void)PyErr_WarnFormat(PyExc_UserWarning, 1, "%s", event->message);
    (void)stop_if_raised(context);
    PyGILState_Release(gil);
}

/* Python runs signal handlers on its main thread alone, which can only be the caller's. */
dulse_status check_signals(void *context)
{
    signal_check *w = context;
    if (w->stopped) return DULSE_STOPPED;
    if (!pthread_equal(pthread_self(), w->caller)) return DULSE_OK;
    const double now = dulse_coarse_seconds();
    if (now < w->next_check) return DULSE_OK;
    const bool has_just_begun = w->next_check == 0;
    w->next_check = now + SECONDS_BETWEEN_CHECKS;
    if (has_just_begun) return DULSE_OK;

    const PyGILState_STATE gil = PyGILState_Ensure();
    if (PyErr_CheckSignals() == 0 && w->listener)
        Py_XDECREF(PyObject_CallFunctionObjArgs(w->listener, Py_None, NULL));
    const dulse_status status = stop_if_raised(w);
    PyGILState_Release(gil);
    return status;
}
