/* The PILLAR model of Charalampopoulos, Kociumaka and Wellnitz: all that the algorithms in
 * engines/pillar/ know of strings. Extract and Length are in fragment.h. Letters are compared for
 * equality, so none may be a wildcard. */
#ifndef DULSE_CORE_STRINGS_PILLAR_H
#define DULSE_CORE_STRINGS_PILLAR_H

#include "core/strings/parsed.h"
#include "core/strings/plain.h"

/* One thread's view of the strings. Starts zeroed. */
typedef struct strings {
    parsed_strings *parsed; /* if set, the strings are of a collection, and else plain */
    plain_strings plain;
    uint64_t lcp_calls, ipm_calls;
} strings;

/* Access to all letters of a fragment. They are copied to `room` if they must be. */
// NOLINTNEXTLINE(readability-non-const-parameter): other settings write to the room
static inline const uint8_t *access_letters(const strings *s, fragment f, uint8_t *room)
{
    if (!s->parsed) return s->plain.codes + f.begin;
    dulse_parsed_read(s->parsed, f, room);
    return room;
}

static inline uint8_t access_letter(const strings *s, fragment f, int64_t i)
{
    uint8_t letter;
    return *access_letters(s, extract(f, i, i + 1), &letter);
}

/* LCP, or for a backward direction the longest common suffix. */
static inline int64_t lcp(strings *s, fragment a, fragment b, direction d)
{
    const int64_t most = min64(length_of(a), length_of(b));
    s->lcp_calls++;
    if (s->parsed)
        return dulse_parsed_extend(s->parsed, d == FORWARD ? a.begin : a.end,
                                   d == FORWARD ? b.begin : b.end, most, d);
    return d == FORWARD ? plain_extend(&s->plain, a.begin, b.begin, most, FORWARD)
                        : plain_extend(&s->plain, a.end, b.end, most, BACKWARD);
}

/* IPM: where a pattern, which is not empty, occurs in a text at most twice as long. */
progression dulse_ipm(strings *s, fragment pattern, fragment text);

/* Advice that many long LCPs are about to run through repeats of this period. */
static inline void expect_period(strings *s, int64_t period)
{
    dulse_plain_expect(&s->plain, period);
}

/* Many backward LCPs at once: one step of Verify. Row r of diagonal i stands for the pattern
 * without its last r letters, against the text up to position text_end + i - r. */
typedef struct wavefront {
    fragment pattern;
    int64_t text_begin, text_end;
    size_t count;
    const int64_t *previous; /* for one edit less, from diagonal -1 to `count`; -1 if not reached */
    int64_t *rows;           /* receives the furthest row of each diagonal */
    uint32_t *finished;      /* room for a vector more than the diagonals */
} wavefront;

/* Lists the diagonals that have just reached the last row, and returns their number. */
size_t dulse_advance_wavefront(strings *s, const wavefront *w);

#endif
