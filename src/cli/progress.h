/* One line on standard error that tells how far a long run has come. It shows only on a terminal,
 * only after a second, and leaves no trace. Any thread may call these functions. */
#ifndef DULSE_CLI_PROGRESS_H
#define DULSE_CLI_PROGRESS_H

#include "dulse/files.h"

/* For the main thread, around the whole run. */
void progress_start(const char *command);
void progress_stop(void);

/* Takes in any event. Whoever else uses the terminal says so as a job does. */
void progress_note(dulse_event_kind kind, uint64_t bytes);

/* Safe in a signal handler. */
void progress_erase(void);

#endif
