/* Mistakes about files that are best caught before a long search starts. */
#ifndef DULSE_CLI_FILE_CHECKS_H
#define DULSE_CLI_FILE_CHECKS_H

#include "cli/arguments.h"

/* Checks that every input can be read, that no pipe is named twice, and that the output is none
 * of the inputs. Opens nothing, since opening a FIFO is felt at its other end. */
bool check_files(const arguments *args, diagnostics *log);

#endif
