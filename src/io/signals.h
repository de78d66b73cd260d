/* Tidying up when a signal ends the process. */
#ifndef DULSE_IO_SIGNALS_H
#define DULSE_IO_SIGNALS_H

/* Has `tidy` called on such a signal, and at exit. It must be safe in a signal handler. */
void tidy_before_dying(void (*tidy)(void));

/* A signal that comes between these two, to any thread, takes effect at the second. */
void signals_defer(void);
void signals_resume(void);

#endif
