/* The definitions of dulse.h as plain dynamic programming. It shares no code with the library. */
#ifndef DULSE_TESTS_ORACLE_H
#define DULSE_TESTS_ORACLE_H

#include "problem.h"

bool oracle_letters_match(dulse_alphabet alphabet, uint8_t pattern, uint8_t text);

/* The hits of a report, in the documented order and without ends or CIGARs. DULSE_REPORT_RANGES
 * gives those of DULSE_REPORT_ALL. The caller frees them. */
dulse_hit *oracle_hits(problem *p, dulse_report report, size_t *count);

/* The CIGAR of a hit, for the caller to free, and its end. */
char *oracle_align(const problem *p, const dulse_hit *hit, uint64_t *end);

#endif
