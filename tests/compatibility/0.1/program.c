/* A program written against release 0.1. Never change it, nor what it prints in program.out. */
#include <dulse.h>
#include <dulse/seaweed.h>
#include <dulse/strings.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OK(call) ((call) == DULSE_OK ? (void)0 : (puts("failed: " #call), exit(1)))

static const char text[] = "CCGATCACACCTGTAATCGGGATTACAGATTACAGATTACA";

static dulse_status print_rows(void *label, const dulse_rows *rows)
{
    for (const dulse_hit *h = rows->hits; h != rows->hits + rows->hit_count; h++)
        printf("%s: %" PRIu64 " in %" PRIu64 " '%s' %c %" PRIu64 "..%" PRIu64 " %" PRIu64 " %s\n",
               (const char *)label, h->pattern, h->text, h->text_name, h->strand, h->start, h->end,
               h->cost, h->cigar);
    return DULSE_OK;
}

/* How starts are divided among ranges may change, so this adds them up. */
static dulse_status add_starts(void *sum, const dulse_rows *rows)
{
    for (size_t i = 0; i < rows->range_count; i++)
        for (uint64_t j = 0; j < rows->ranges[i].count; j++)
            *(uint64_t *)sum += rows->ranges[i].first + j * rows->ranges[i].step;
    return DULSE_OK;
}

static dulse_status read_letter(void *position, dulse_piece *piece)
{
    size_t *const at = position;
    if (!text[*at]) return DULSE_OK;
    *(char *)piece->letters = text[(*at)++];
    piece->length = 1;
    piece->name = "streamed";
    piece->kind = text[*at] ? DULSE_PIECE_MORE : DULSE_PIECE_LAST;
    return DULSE_OK;
}

static dulse_status stop(void *context)
{
    (void)context;
    return DULSE_STOPPED;
}

static void ask_in_every_way(const dulse_patterns *patterns, const dulse_texts *texts)
{
    dulse_stats stats = DULSE_STATS_INIT;
    dulse_options options = DULSE_OPTIONS_INIT;
    options.report = DULSE_REPORT_BEST;
    options.strands = DULSE_STRANDS_FORWARD;
    options.engine = DULSE_ENGINE_PILLAR;
    options.isa = DULSE_ISA_PORTABLE;
    options.threads = dulse_default_threads();
    options.stats = &stats;
    OK(dulse_search(patterns, texts, &options, print_rows, "best"));
    printf("stats: %d %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", stats.isa, stats.text_letters,
           stats.rows, stats.patterns_by_engine[DULSE_ENGINE_PILLAR]);

    uint64_t sum = 0, count = 0;
    uint32_t cost = 9;
    uint8_t has_hit = 9;
    options.report = DULSE_REPORT_RANGES;
    OK(dulse_search(patterns, texts, &options, add_starts, &sum));
    OK(dulse_search(patterns, texts,
                    &(dulse_options){sizeof options, .modes = DULSE_MISMATCHES, .counts = &count},
                    NULL, NULL));
    OK(dulse_search(
        patterns, texts,
        &(dulse_options){sizeof options, .modes = DULSE_PAIRS | DULSE_GLOBAL, .costs = &cost}, NULL,
        NULL));
    OK(dulse_search(patterns, texts, &(dulse_options){sizeof options, .texts_hit = &has_hit}, NULL,
                    NULL));
    printf("summaries: %" PRIu64 " %" PRIu64 " %d %d\n", sum, count, cost == DULSE_NO_HIT, has_hit);
    options.watch = stop;
    printf("stopped: %d\n", dulse_search(patterns, texts, &options, add_starts, &sum));
}

static void use_files(dulse_patterns *patterns, dulse_texts *texts)
{
    dulse_index *index = NULL;
    dulse_archive *archive = NULL;
    const dulse_string *string = NULL;
    const char *name = NULL;
    size_t length = 0;
    OK(dulse_index_write(texts, DULSE_ALPHABET_DNA, "index"));
    OK(dulse_archive_write(texts, "archive"));
    printf("wrong file: %d\n", dulse_index_open("archive", &index));
    OK(dulse_index_open("index", &index));
    OK(dulse_archive_open("archive", &archive));
    OK(dulse_index_get(index, dulse_index_count(index) - 1, NULL, &length, NULL));
    OK(dulse_archive_get(archive, dulse_archive_count(archive) - 1, &string, &name));
    dulse_patterns_clear(patterns);
    dulse_texts_clear(texts);
    OK(dulse_patterns_add_fragment(patterns, index, 0, 0, 10, 0));
    OK(dulse_patterns_add_string(patterns, string, 0));
    OK(dulse_texts_add_index(texts, index));
    OK(dulse_texts_add_fragment(texts, index, 0, 0, length - 1));
    OK(dulse_texts_add_string(texts, string, name));
    OK(dulse_texts_stream(texts, read_letter, &(size_t){0}));
    OK(dulse_search(patterns, texts, NULL, print_rows, "stored"));
    dulse_index_close(index);
    dulse_archive_close(archive);
}

static void use_strings(void)
{
    dulse_strings *const collection = dulse_strings_new();
    dulse_string *s[6];
    uint64_t prefix = 0, suffix = 0;
    dulse_progression found;
    char letters[sizeof text] = "";
    OK(dulse_string_make(collection, text, strlen(text), &s[0]));
    OK(dulse_string_split(s[0], 20, &s[1], &s[2]));
    OK(dulse_string_concat(s[2], s[1], &s[3]));
    OK(dulse_string_copy(collection, s[3], &s[4]));
    OK(dulse_string_from_rules(collection, 256, (uint32_t[]){'G', 'A'}, 1,
                               (uint32_t[]){256, 'T', 256}, 3, &s[5], NULL));
    OK(dulse_fragment_read((dulse_fragment){s[4], 0, dulse_string_length(s[4])}, letters));
    OK(dulse_fragment_lcp((dulse_fragment){s[5], 0, 5}, (dulse_fragment){s[2], 0, 21}, &prefix));
    OK(dulse_fragment_lcs((dulse_fragment){s[0], 0, 34}, (dulse_fragment){s[0], 0, 41}, &suffix));
    OK(dulse_fragment_ipm((dulse_fragment){s[2], 0, 12}, (dulse_fragment){s[0], 19, 41}, &found));
    printf("strings: %s %" PRIu64 " %" PRIu64 " %" PRIu64 "+%" PRIu64 "x%" PRIu64 " %d\n", letters,
           prefix, suffix, found.first, found.step, found.count,
           dulse_strings_size(collection) > 0);
    for (size_t i = 0; i < 6; i++)
        dulse_string_free(s[i]);
    dulse_strings_free(collection);
}

static void use_seaweeds(void)
{
    dulse_comb_options options = DULSE_COMB_OPTIONS_INIT;
    options.method = DULSE_COMB_CELLS;
    dulse_seaweed *m[5];
    dulse_distances *distances = NULL;
    uint64_t minima[2];
    int64_t first = 0;
    size_t count = 0;
    OK(dulse_seaweed_comb(text, 11, "GAT", 3, &options, &m[0]));
    OK(dulse_seaweed_comb(text, 11, "TACA", 4, NULL, &m[1]));
    OK(dulse_seaweed_shift(m[1], -6));
    OK(dulse_seaweed_multiply(m[0], m[1], DULSE_ISA_AUTO, &m[2]));
    OK(dulse_seaweed_restrict(m[2], -100, 100, &m[3]));
    OK(dulse_seaweed_new(5, (uint32_t[]){1, 0}, 2, &m[4]));
    OK(dulse_distances_new(m[3], DULSE_METRIC_EDITS, 7, DULSE_ISA_AUTO, &distances));
    OK(dulse_distances_minima(distances, 1, 3, 3, 11, minima));
    const uint32_t target = *dulse_seaweed_strands(m[4], &first, &count);
    printf("seaweeds: %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRId64 " %zu %" PRIu32 "\n",
           dulse_distances_get(distances, 2, 9), minima[0], minima[1], first, count, target);
    dulse_distances_free(distances);
    for (size_t i = 0; i < 5; i++)
        dulse_seaweed_free(m[i]);

    dulse_puzzle *puzzle = NULL;
    uint64_t a = 0, b = 0;
    const dulse_puzzle_start *starts = NULL;
    OK(dulse_puzzle_new(1, 4, DULSE_ISA_AUTO, &puzzle));
    OK(dulse_puzzle_add_piece(puzzle, "ACACACACAC", 10, &a));
    OK(dulse_puzzle_add_piece(puzzle, "ACACGCACAC", 10, &b));
    const dulse_puzzle_update updates[] = {{DULSE_PUZZLE_INSERT, 0, a, a},
                                           {DULSE_PUZZLE_INSERT, 1, a, b}};
    OK(dulse_puzzle_apply(puzzle, updates, 2));
    OK(dulse_puzzle_query(puzzle, &starts, &count));
    printf("puzzle: %zu %" PRIu64 " %" PRIu64 " %d\n", count, starts->start, starts->cost,
           dulse_puzzle_products(puzzle) < 99);
    dulse_puzzle_free(puzzle);
}

int main(void)
{
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    dulse_rows *const rows = dulse_rows_new();
    printf("basics: %d %d %d %d\n", *dulse_version() != 0,
           *dulse_status_message(DULSE_STOPPED) != 0, dulse_isa_available(DULSE_ISA_PORTABLE) != 0,
           dulse_patterns_add(patterns, "GAXTACA", 7, 1));
    OK(dulse_patterns_add(patterns, "GATTACA", 7, 1));
    OK(dulse_texts_add(texts, text, strlen(text), "demo"));
    OK(dulse_search(patterns, texts, NULL, dulse_collect, rows));
    print_rows("hits", rows);
    ask_in_every_way(patterns, texts);
    use_files(patterns, texts);
    use_strings();
    use_seaweeds();
    dulse_rows_free(rows);
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
    return 0;
}
