#include "periodic_strings.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "harness/in_memory.h"

#define BASES "ACGT"
#define TELOMERE "TTAGGG"
#define SHARES ((size_t)1 << 16) /* the places that an edit may have in its part */

enum {
    SUBSTITUTION,
    INSERTION,
    DELETION,
    EDIT_KINDS
};

static size_t below(uint64_t *state, size_t limit)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(*state >> 33) % limit;
}

static bool is_primitive(const char *unit, size_t period)
{
    for (size_t root = 1; root <= period / 2; root++)
        if (period % root == 0 && memcmp(unit, unit + root, period - root) == 0) return false;
    return true;
}

static char *new_unit(size_t period)
{
    char *const unit = reallocate(NULL, period);
    if (period == strlen(TELOMERE)) return memcpy(unit, TELOMERE, period);
    uint64_t state = period;
    do {
        for (size_t i = 0; i < period; i++)
            unit[i] = BASES[below(&state, 4)];
    } while (!is_primitive(unit, period));
    return unit;
}

static char other_base(uint64_t *state, char base)
{
    const size_t rank = (size_t)(strchr(BASES, base) - BASES);
    return BASES[(rank + 1 + below(state, 3)) % 4];
}

typedef struct writer {
    char *letters;
    const char *unit;
    size_t period, written, phase;
} writer;

static char next_of_unit(writer *w)
{
    const char letter = w->unit[w->phase];
    if (++w->phase == w->period) w->phase = 0;
    return letter;
}

static void repeat_until(writer *w, size_t end)
{
    while (w->written < end)
        w->letters[w->written++] = next_of_unit(w);
}

static void write_edit(writer *w, uint64_t *state)
{
    switch (below(state, EDIT_KINDS)) {
    case SUBSTITUTION: w->letters[w->written++] = other_base(state, next_of_unit(w)); break;
    case INSERTION: w->letters[w->written++] = BASES[below(state, 4)]; break;
    default: (void)next_of_unit(w);
    }
}

void write_repeat(char *letters, repeat r)
{
    char *const unit = new_unit(r.period);
    writer w = {.unit = unit, .period = r.period};
    w.letters = letters;
    uint64_t state = r.seed;
    for (size_t i = 0; i < r.edits; i++) {
        const size_t part = r.length / r.edits;
        const size_t near = i * part + part * below(&state, SHARES) / SHARES;
        const size_t aligned = near - near % r.period + below(&state, r.period);
        /* A part of under two periods may lack that place in the unit. */
        const size_t place = part >= 2 * r.period && aligned < r.length ? aligned : near;
        repeat_until(&w, place);
        if (w.written < r.length) write_edit(&w, &state);
    }
    repeat_until(&w, r.length);
    free(unit);
}

char *new_repeat(repeat r)
{
    char *const letters = reallocate(NULL, r.length);
    write_repeat(letters, r);
    return letters;
}
