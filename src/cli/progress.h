/* One line on standard error that tells how far a long run has come. It shows only on a terminal,
 * only after a second, and leaves no trace. Any thread may call these functions. */
#ifndef DULSE_CLI_PROGRESS_H
#define DULSE_CLI_PROGRESS_H

#include <stdint.h>

/* For the main thread, around the whole run. */
void progress_start(const char *command);
void progress_stop(void);

/* Announces an input of this many bytes, or of DULSE_UNKNOWN_SIZE. */
void progress_expect(uint64_t bytes);

/* Counts bytes read from the inputs. */
void progress_advance(uint64_t bytes);

/* Whoever else uses the terminal does so between these two, which may nest. */
void progress_hide(void);
void progress_allow(void);

/* Safe in a signal handler. */
void progress_erase(void);

#endif
