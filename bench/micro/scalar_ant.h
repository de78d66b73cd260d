/* Tiskin's steady ant in its plain form: scalar, and recursing down to single strands. It is the
 * yardstick for the vector product. */
#ifndef BENCH_SCALAR_ANT_H
#define BENCH_SCALAR_ANT_H

#include <stddef.h>
#include <stdint.h>

/* Scratch has room for 16 * count + 256 entries. */
void scalar_ant(const uint32_t *first, const uint32_t *second, size_t count, uint32_t *scratch,
                uint32_t *product);

#endif
