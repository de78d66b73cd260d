/* A heap that fails on demand. It replaces malloc and its kin in the whole process, so the C
 * library, the codecs and the suffix sorter meet failures too. Only the OpenMP runtime is spared,
 * as it would end the process. */
#ifndef DULSE_TESTS_FAILING_HEAP_H
#define DULSE_TESTS_FAILING_HEAP_H

#include <stdbool.h>
#include <stdint.h>

/* Lets so many allocations succeed, on all threads together, and fails the next; and if the
 * shortage lasts, all after it. */
void heap_fail_after(uint64_t successes, bool lasting);

/* Ends that. Returns whether any allocation failed. */
bool heap_recover(void);

#endif
