/* Tidying up when a signal ends the process. */
#ifndef DULSE_CLI_SIGNALS_H
#define DULSE_CLI_SIGNALS_H

#include "dulse/files.h"

/* From now on such a signal, or an exit, abandons this job and erases the progress line. Give NULL
 * before the job is freed. */
void tidy_on_signals(dulse_job *job);

#endif
