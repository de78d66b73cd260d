/* One line on standard error that tells how far a long run has come. It shows only on a terminal,
 * only after a second, and leaves no trace. Any thread may call these functions. */
#ifndef DULSE_IO_PROGRESS_H
#define DULSE_IO_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

/* For the main thread, around the whole run. */
void progress_start(const char *command);
void progress_stop(void);

/* Announces an input of this many bytes, or one whose size is unknown. */
void progress_expect(uint64_t bytes);
void progress_expect_unknown(void);

/* Counts bytes read from the inputs. */
void progress_advance(uint64_t bytes);

/* Whoever else writes to the terminal does so between these two. The line then stays away if the
 * cursor was left within a row, which it would overwrite. */
void progress_hide(void);
void progress_allow(bool at_line_start);

/* Erases the line for good. */
void progress_dismiss(void);

#endif
