/* What dulse_search refuses only once it has seen the strings of an archive. */
#ifndef DULSE_CLI_SEARCH_FAILURE_H
#define DULSE_CLI_SEARCH_FAILURE_H

#include "cli/pattern_set.h"

/* Logs DULSE_ERROR_ENGINE or DULSE_ERROR_LIMIT with its cause and cure, and passes over any other
 * status. The set is NULL if the patterns came from elsewhere. */
void explain_refusal(const arguments *args, const pattern_set *patterns, dulse_status status,
                     diagnostics *log);

#endif
