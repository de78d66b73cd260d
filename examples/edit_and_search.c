/* Makes a string of about 10^12 letters by doubling, puts one mutation into it, and searches both
 * versions for the mutated site. Neither is ever expanded. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include <dulse/strings.h>

static void check(dulse_status status)
{
    if (status == DULSE_OK) return;
    (void)fprintf(stderr, "%s\n", dulse_status_message(status));
    exit(EXIT_FAILURE); // NOLINT(concurrency-mt-unsafe): no other thread is running
}

/* Frees the left string. */
static dulse_string *extended(dulse_string *left, const dulse_string *right)
{
    dulse_string *both = NULL;
    check(dulse_string_concat(left, right, &both));
    dulse_string_free(left);
    return both;
}

int main(void)
{
    dulse_strings *collection = dulse_strings_new();
    dulse_string *original = NULL, *insertion = NULL, *mutated = NULL, *rest = NULL;
    check(dulse_string_make(collection, "TTAGGG", 6, &original));
    for (int i = 0; i < 37; i++)
        original = extended(original, original);

    check(dulse_string_make(collection, "CATCAT", 6, &insertion));
    check(dulse_string_split(original, 600000000000, &mutated, &rest));
    mutated = extended(extended(mutated, insertion), rest);

    dulse_patterns *patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *texts = dulse_texts_new();
    dulse_rows *rows = dulse_rows_new();
    check(dulse_patterns_add(patterns, "AGGGCATGATTTAG", 14, 1));
    check(dulse_texts_add_string(texts, original, "original"));
    check(dulse_texts_add_string(texts, mutated, "mutated"));
    check(dulse_search(patterns, texts, NULL, dulse_collect, rows));
    for (size_t i = 0; i < rows->hit_count; i++)
        printf("%s %" PRIu64 " %s\n", rows->hits[i].text_name, rows->hits[i].start,
               rows->hits[i].cigar);

    dulse_rows_free(rows);
    dulse_texts_free(texts);
    dulse_patterns_free(patterns);
    dulse_string_free(original);
    dulse_string_free(insertion);
    dulse_string_free(mutated);
    dulse_string_free(rest);
    dulse_strings_free(collection);
    return EXIT_SUCCESS;
}
