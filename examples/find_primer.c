/* Finds a primer in two reads, on both strands, with up to two edits.
 *
 *     cc find_primer.c -ldulse && ./a.out */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include <dulse.h>

int main(void)
{
    const char *const primer = "GTGYCAGCMGCCGCGGTAA"; /* Y is C or T, and M is A or C */
    const char *const reads[][2] = {{"exact", "TTACGTGCCAGCAGCCGCGGTAATACGG"},
                                    {"reversed", "CCGTATTACCGCGCTGCTGACACGGAG"}};

    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    dulse_rows *const rows = dulse_rows_new();
    dulse_status status = patterns && texts && rows ? DULSE_OK : DULSE_ERROR_MEMORY;

    if (status == DULSE_OK) status = dulse_patterns_add(patterns, primer, strlen(primer), 2);
    for (size_t i = 0; i < 2 && status == DULSE_OK; i++)
        status = dulse_texts_add(texts, reads[i][1], strlen(reads[i][1]), reads[i][0]);
    if (status == DULSE_OK) status = dulse_search(patterns, texts, NULL, dulse_collect, rows);

    for (size_t i = 0; status == DULSE_OK && i < rows->hit_count; i++) {
        const dulse_hit *const hit = &rows->hits[i];
        printf("%s %c %" PRIu64 "..%" PRIu64 " %s\n", hit->text_name, hit->strand, hit->start,
               hit->end, hit->cigar);
    }
    if (status != DULSE_OK) (void)fprintf(stderr, "%s\n", dulse_status_message(status));

    dulse_rows_free(rows);
    dulse_texts_free(texts);
    dulse_patterns_free(patterns);
    return status != DULSE_OK;
}
