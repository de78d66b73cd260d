/* Search problems, and the seeded strings that tests build them from. */
#ifndef DULSE_TESTS_PROBLEM_H
#define DULSE_TESTS_PROBLEM_H

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "dulse.h"

#define LENGTH_OF(array) (sizeof(array) / sizeof(__typeof__(*(array))))

/* Zeroed, and never NULL. */
void *allocate(size_t count, size_t size);
void *reallocate(void *memory, size_t size);

typedef struct rng {
    uint64_t state;
} rng;

/* DULSE_SEED moves the seeds, and DULSE_ROUNDS multiplies their number. */
uint64_t first_seed(void);
uint64_t rounds_of(uint64_t usual);

/* From low to high inclusive. */
size_t between(rng *r, size_t low, size_t high);

#define ONE_OF(r, ...)                                                                             \
    ((const size_t[]){__VA_ARGS__}[between(r, 0, LENGTH_OF(((const size_t[]){__VA_ARGS__})) - 1)])

/* Owns its letters. Those who take a string keep it, unless they are said to consume it. */
typedef struct string {
    uint8_t *letters;
    size_t length;
} string;

string literal(const char *letters);
string slice(string s, size_t from, size_t to);
string random_string(rng *r, size_t length, const char *letters);
string repeated(string unit, size_t length);
string reverse_complement(string s);
string mutated(rng *r, string s, size_t edits, const char *letters);

/* Consumes the tail. */
void append(string *s, string tail);

typedef struct problem {
    uint64_t seed; /* for the message when a check fails */
    dulse_alphabet alphabet;
    dulse_strands strands;
    uint64_t modes;
    string *patterns, *texts;
    uint64_t *ks;
    size_t pattern_count, text_count;
    int **costs;        /* the oracle's tables; nothing may be added once they exist */
    dulse_index *index; /* of the texts, once a setup has asked for it */
} problem;

/* These consume their strings. */
void add_pattern(problem *p, string pattern, uint64_t k);
void add_text(problem *p, string text);

bool searches_strand(const problem *p, char strand);
void problem_free(problem *p);

#endif
