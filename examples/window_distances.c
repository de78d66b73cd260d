/* The edit distance of a pattern to every window of a text, from one combing. It prints a row for
 * each start, with the distances of the windows that begin there and the least of them.
 *
 *     cc window_distances.c -ldulse && ./a.out [PATTERN TEXT] */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include <dulse/seaweed.h>

static dulse_status print_row(const dulse_distances *distances, size_t from, size_t length)
{
    uint64_t least = 0;
    const dulse_status status =
        dulse_distances_minima(distances, from, from + 1, from, length, &least);
    if (status != DULSE_OK) return status;
    printf("%5zu%*s", from, (int)(3 * from), "");
    for (size_t to = from; to <= length; to++)
        printf(" %2" PRIu64, dulse_distances_get(distances, from, to));
    printf(" %6" PRIu64 "\n", least);
    return DULSE_OK;
}

int main(int argc, char **argv)
{
    if (argc != 1 && argc != 3) {
        (void)fprintf(stderr, "usage: window_distances [PATTERN TEXT]\n");
        return 2;
    }
    const char *const pattern = argc == 3 ? argv[1] : "GATTACA";
    const char *const text = argc == 3 ? argv[2] : "CCGATCACACC";
    const size_t m = strlen(pattern), n = strlen(text);

    /* The matrix has 2(m + n) strands, and the strings are not needed again. */
    dulse_seaweed *matrix = NULL;
    dulse_distances *distances = NULL;
    dulse_status status = dulse_seaweed_comb(text, n, pattern, m, NULL, &matrix);
    if (status == DULSE_OK)
        status = dulse_distances_new(matrix, DULSE_METRIC_EDITS, m, DULSE_ISA_AUTO, &distances);

    if (status == DULSE_OK) {
        printf("  end");
        for (size_t to = 0; to <= n; to++)
            printf(" %2zu", to);
        printf("  least\n");
    }
    for (size_t from = 0; from <= n && status == DULSE_OK; from++)
        status = print_row(distances, from, n);
    if (status != DULSE_OK) (void)fprintf(stderr, "%s\n", dulse_status_message(status));

    dulse_distances_free(distances);
    dulse_seaweed_free(matrix);
    return status != DULSE_OK;
}
