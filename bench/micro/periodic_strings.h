/* Tandem repeats of DNA with a few edits, the same in every run. */
#ifndef BENCH_PERIODIC_STRINGS_H
#define BENCH_PERIODIC_STRINGS_H

#include <stddef.h>
#include <stdint.h>

typedef struct repeat {
    size_t period; /* of a primitive unit that depends on nothing else; 6 gives TTAGGG */
    size_t length;
    size_t edits;  /* substitutions, insertions and deletions */
    uint64_t seed; /* of the edits */
} repeat;

/* Writes r.length letters. Each edit falls in its own equal part of them. Its kind, its place in
 * the unit and its share of the way along do not depend on the length, so repeats that differ only
 * in length are one string at several scales. */
void write_repeat(char *letters, repeat r);

/* The same in new memory, which the caller frees. Ends the program if there is none. */
char *new_repeat(repeat r);

#endif
