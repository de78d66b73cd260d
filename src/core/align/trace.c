#include "core/align/trace.h"

#include "core/align/cigar.h"

#define NOT_REACHED (-2)

/* Wavefront e has the diagonals -e..e and two more on either side. Points at diagonal 0. */
static int64_t *wavefront_at(int64_t *memory, int64_t e)
{
    return memory + e * (e + 4) + e + 2;
}

static void advance(strings *s, fragment pattern, fragment text, int64_t *memory, int64_t e)
{
    const int64_t m = length_of(pattern), n = length_of(text);
    const int64_t *const previous = wavefront_at(memory, max64(e - 1, 0));
    int64_t *const rows = wavefront_at(memory, e);
    for (int64_t d = -e - 2; d <= e + 2; d++) {
        rows[d] = NOT_REACHED;
        if (d < -min64(e, m) || d > min64(e, n)) continue;
        const int64_t stepped =
            e ? max64(max64(previous[d], previous[d + 1]) + 1, previous[d - 1]) : 0;
        const int64_t row = min64(stepped, min64(m, n - d));
        rows[d] = row + lcp(s, skip(pattern, row, FORWARD), skip(text, row + d, FORWARD), FORWARD);
    }
}

bool dulse_trace(strings *s, scratch *memory, fragment pattern, fragment text, int64_t cost,
                 buffer *cigars, int64_t *length)
{
    const int64_t m = length_of(pattern);
    int64_t *const rows =
        dulse_scratch_reserve(memory, (size_t)((cost + 1) * (cost + 5)) * sizeof *rows);
    cigar_writer cigar;
    if (!rows || !cigar_begin(&cigar, cigars, (size_t)m, (size_t)cost)) return false;
    for (int64_t e = 0; e <= cost; e++)
        advance(s, pattern, text, rows, e);

    int64_t d = 0, i = m;
    while (wavefront_at(rows, cost)[d] != m)
        d = d < 0 ? -d : -d - 1;
    *length = m + d;
    for (int64_t e = cost; e > 0; e--) {
        const int64_t run = lcp(s, extract(pattern, 0, i), extract(text, 0, i + d), BACKWARD);
        cigar_prepend(&cigar, '=', run);
        i -= run;
        const int64_t *const cheaper = wavefront_at(rows, e - 1);
        cigar_prepend_edit(&cigar, &i, &d, cheaper[d], cheaper[d + 1]);
    }
    cigar_prepend(&cigar, '=', i);
    cigar_end(&cigar, cigars);
    return true;
}
