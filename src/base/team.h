/* The one place where OpenMP starts threads. */
#ifndef DULSE_BASE_TEAM_H
#define DULSE_BASE_TEAM_H

#include <stddef.h>

#define MOST_THREADS ((size_t)4096)

/* Runs work(context) on up to so many threads at once, of which the caller's is one. Returns how
 * many there were: fewer if the system grants no more, or within another OpenMP region. */
size_t dulse_run_team(size_t threads, void (*work)(void *context), void *context);

#endif
