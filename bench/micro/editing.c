/* What an edit costs in a short and a long random string: a split and two concatenations, which put
 * a letter in, and freeing what is left over. The target is a ratio of at most 3. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <dulse/strings.h>

#include "harness/in_memory.h"
#include "harness/shim.h"

#define ROUNDS 7

typedef struct document {
    dulse_strings *collection;
    dulse_string *text, *letter;
    double seconds;
} document;

static uint64_t random_below(uint64_t bound)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (state >> 30) % bound;
}

static document new_document(size_t length)
{
    char *const letters = reallocate(NULL, length);
    for (size_t i = 0; i < length; i++)
        letters[i] = "ACGT"[random_below(1 << 30) >> 28];
    document d = {dulse_strings_new(), .seconds = INFINITY};
    require(dulse_string_make(d.collection, letters, length, &d.text));
    require(dulse_string_make(d.collection, "A", 1, &d.letter));
    free(letters);
    return d;
}

static void keep_editing(bench_state *state, void *context)
{
    const document *const d = context;
    while (bench_keep_running(state)) {
        dulse_string *made[4];
        require(dulse_string_split(d->text, random_below(dulse_string_length(d->text)), &made[0],
                                   &made[1]));
        require(dulse_string_concat(made[0], d->letter, &made[2]));
        require(dulse_string_concat(made[2], made[1], &made[3]));
        if (dulse_string_length(made[3]) != dulse_string_length(d->text) + 1)
            bench_fail("a wrong length");
        for (size_t i = 0; i < 4; i++)
            dulse_string_free(made[i]);
    }
}

int main(void)
{
    document documents[] = {new_document(100000), new_document(100000000)};
    for (size_t turn = 0; turn < 2 * (size_t)ROUNDS; turn++) {
        document *const d = &documents[turn % 2];
        d->seconds = fmin(d->seconds, bench_seconds(keep_editing, d, 0.1));
    }
    puts("| Letters | Bytes a letter | µs an edit |\n|---|---|---|");
    for (size_t i = 0; i < 2; i++) {
        const document d = documents[i];
        const double length = (double)dulse_string_length(d.text);
        printf("| %.0f | %.1f | %.1f |\n", length,
               (double)dulse_strings_size(d.collection) / length, d.seconds * 1e6);
        dulse_string_free(d.text);
        dulse_string_free(d.letter);
        dulse_strings_free(d.collection);
    }
    printf("\nRatio: %.2f\n", documents[1].seconds / documents[0].seconds);
    return EXIT_SUCCESS;
}
