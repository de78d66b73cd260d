/* Strings laid out for the PILLAR operations, and their distances by dynamic programming. */
#ifndef DULSE_TESTS_BRUTE_H
#define DULSE_TESTS_BRUTE_H

#include "check.h"

/* cmocka has a macro with the name of a function on fragments. */
#undef skip

#include "core/strings/pillar.h"

#define ANY_PHASE (-1)

/* The seed that a failed REQUIRE names. */
extern uint64_t current_seed;

#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (condition) break;                                                                      \
        fail_msg("seed %llu: %s", (unsigned long long)current_seed, #condition);                   \
        abort();                                                                                   \
    } while (0)

rng seeded(uint64_t round);

/* From low to high inclusive. */
int64_t drawn(rng *r, int64_t low, int64_t high);

/* Copies the parts side by side, and says where each lies. Returns the memory, to be freed once the
 * strings are no longer in use. */
void *lay_out(strings *s, dulse_isa isa, const string *parts, size_t count, fragment *placed);

uint8_t letter_along(const strings *s, fragment f, int64_t i, direction d);
int64_t brute_lcp(const strings *s, fragment a, fragment b, direction d);
bool brute_occurs(const strings *s, fragment pattern, int64_t position);

/* The least one, which may be the length. */
int64_t brute_period(const strings *s, fragment f);
bool is_primitive(const strings *s, fragment f);

/* Entry i * |Q| + p is the cost of the first i letters against a part of Q's repetition that begins
 * at `phase` and ends at phase p. Letters and phases count along the direction. */
int64_t *ring_costs(const strings *s, fragment f, fragment unit, direction d, int64_t phase);

/* The least entry for the first i letters. */
int64_t least_cost(const int64_t *costs, int64_t q, int64_t i);

/* Of the whole fragment, going forward, wherever it ends. */
int64_t ring_distance(const strings *s, fragment f, fragment unit, int64_t phase);

/* Entry i is the cost of the start i letters into the text, up to its length. */
int64_t *start_costs(const strings *s, fragment pattern, fragment text);

#endif
