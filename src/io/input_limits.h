/* What the readers refuse, before it fills the memory. docs/reliability.md has all the limits. */
#ifndef DULSE_IO_INPUT_LIMITS_H
#define DULSE_IO_INPUT_LIMITS_H

#include <stddef.h>

/* The most letters of a pattern that the library can expand. */
#define LONGEST_EXPANDED ((size_t)1 << 28)
#define MOST_NAME_BYTES ((size_t)1 << 24)

#endif
