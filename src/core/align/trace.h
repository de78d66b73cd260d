/* The end and the CIGAR of a hit by LCP calls alone: about cost^2 of them, whatever the length. */
#ifndef DULSE_CORE_ALIGN_TRACE_H
#define DULSE_CORE_ALIGN_TRACE_H

#include "core/strings/pillar.h"

/* Aligns the pattern, at this least cost, to the beginning of the text, as dulse_align does. Takes
 * 8 cost^2 bytes of scratch. Returns false if memory runs out. */
bool dulse_trace(strings *s, scratch *memory, fragment pattern, fragment text, int64_t cost,
                 buffer *cigars, int64_t *length);

#endif
