/* Mistakes about files that are best caught before a long search starts. */
#ifndef DULSE_CLI_FILE_CHECKS_H
#define DULSE_CLI_FILE_CHECKS_H

#include "cli/arguments.h"

/* Checks that every input can be read, that no pipe is named twice, and that each output is a
 * file of its own. Opens no FIFO, since that is felt at its other end. Tells the progress line how
 * much there is to read. */
bool check_files(const arguments *args, diagnostics *log);

/* Also checks that the reads are no index or archive. */
bool check_filter_files(const arguments *args, diagnostics *log);

#endif
