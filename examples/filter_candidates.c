/* A read mapper's inner loop: of its (read, reference window) candidates, finds those within two
 * edits before it pays for any alignment. The batches are reused, so nothing is allocated per pair.
 *
 *     cc filter_candidates.c -ldulse && ./a.out */
#include <stdio.h>
#include <string.h>

#include <dulse.h>

#define BATCH 1024

typedef struct candidate {
    const char *read;
    size_t position; /* where a seed suggests that it lies */
} candidate;

static const char reference[] = "GGGCGGCGACCTCGCGGGTTTTCGCTATTTATGAAAATTTTCCGGTTTAAGGCGTTTCCG";
static const candidate candidates[] = {
    {"CTCGCGGGTTTTCGCTATTT", 10}, {"CTCGCGGGTTTTCGCTATTT", 32}, {"TATGAAATTTTCCGGTTTAA", 29}};

/* Sets each candidate's cost, or DULSE_NO_HIT. */
static dulse_status check(dulse_patterns *reads, dulse_texts *windows, const candidate *batch,
                          size_t count, uint32_t *costs)
{
    dulse_patterns_clear(reads);
    dulse_texts_clear(windows);
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < count && status == DULSE_OK; i++) {
        const size_t length = strlen(batch[i].read);
        status = dulse_patterns_add(reads, batch[i].read, length, 2);
        if (status == DULSE_OK)
            status = dulse_texts_add(windows, reference + batch[i].position, length, NULL);
    }
    dulse_options options = DULSE_OPTIONS_INIT;
    options.modes = DULSE_PAIRS | DULSE_GLOBAL;
    options.strands = DULSE_STRANDS_FORWARD;
    options.threads = 1; /* the mapper has threads of its own */
    options.costs = costs;
    return status == DULSE_OK ? dulse_search(reads, windows, &options, NULL, NULL) : status;
}

int main(void)
{
    dulse_patterns *const reads = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const windows = dulse_texts_new();
    dulse_status status = reads && windows ? DULSE_OK : DULSE_ERROR_MEMORY;

    const size_t total = sizeof candidates / sizeof *candidates;
    for (size_t first = 0; first < total && status == DULSE_OK; first += BATCH) {
        const size_t count = total - first < BATCH ? total - first : BATCH;
        uint32_t costs[BATCH];
        status = check(reads, windows, candidates + first, count, costs);
        for (size_t i = 0; i < count && status == DULSE_OK; i++)
            if (costs[i] != DULSE_NO_HIT) printf("candidate %zu: %u edits\n", first + i, costs[i]);
    }
    if (status != DULSE_OK) (void)fprintf(stderr, "%s\n", dulse_status_message(status));

    dulse_texts_free(windows);
    dulse_patterns_free(reads);
    return status != DULSE_OK;
}
