/* Strings of collections for tests. None of these may fail. */
#ifndef DULSE_TESTS_HANDLES_H
#define DULSE_TESTS_HANDLES_H

#include "check.h"
#include "dulse/strings.h"

#define assert_ok(status) assert_int_equal(status, DULSE_OK)

dulse_string *made_of(dulse_strings *c, string s);
dulse_string *spelt(dulse_strings *c, const char *letters);
dulse_string *copy_of(dulse_strings *c, const dulse_string *s);
dulse_string *part_of(const dulse_string *s, uint64_t from, uint64_t to);

/* These consume their strings. */
dulse_string *joined(dulse_string *left, dulse_string *right);
dulse_string *power_of(dulse_string *unit, uint64_t length);
dulse_string *replaced(dulse_string *s, uint64_t at, uint64_t dropped, dulse_string *put);

dulse_fragment whole(const dulse_string *s);
string letters_of(dulse_fragment f);

/* A file that is this process's own. */
const char *archive_path(void);
dulse_archive *archive_of(const dulse_texts *texts);

/* Random, periodic, a Fibonacci or Thue-Morse word, or runs of runs. */
string drawn_word(rng *r, size_t length, const char *letters);

#endif
