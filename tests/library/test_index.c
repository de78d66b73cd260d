/* The index as a file. test_properties.c holds its searches to the oracle. */
#include "check.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/index/index.h"
#include "core/input/index_write.h"

typedef struct stored {
    char folder[32], path[64];
    string text;
    dulse_texts *texts;
    dulse_patterns *patterns;
} stored;

static const char *const names[] = {"first", "", "last"};

/* Three texts, of which the first and last hold the pattern once. */
static int store(void **state)
{
    stored *const s = *state = allocate(1, sizeof *s);
    (void)snprintf(s->folder, sizeof s->folder, "index-XXXXXX");
    assert_non_null(mkdtemp(s->folder));
    (void)snprintf(s->path, sizeof s->path, "%s/texts", s->folder);
    rng r = {1};
    s->text = random_string(&r, 9000, "ACGT");
    s->texts = dulse_texts_new();
    s->patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    const size_t lengths[] = {9000, 0, 5000};
    for (size_t i = 0; i < 3; i++)
        assert_int_equal(dulse_texts_add(s->texts, s->text.letters, lengths[i], names[i]),
                         DULSE_OK);
    assert_int_equal(dulse_patterns_add(s->patterns, s->text.letters + 4090, 60, 2), DULSE_OK);
    return dulse_index_write(s->texts, DULSE_ALPHABET_DNA, s->path) != DULSE_OK;
}

/* Fails if a draft was left in the folder. */
static int discard(void **state)
{
    stored *const s = *state;
    unlink(s->path);
    const int left = rmdir(s->folder);
    dulse_texts_free(s->texts);
    dulse_patterns_free(s->patterns);
    free(s->text.letters);
    free(s);
    return left;
}

/* Either fails, or finds the right rows. */
static dulse_status search_file(const stored *s, dulse_engine engine)
{
    dulse_index *index = NULL;
    dulse_status status = dulse_index_open(s->path, &index);
    if (status != DULSE_OK) return status;
    dulse_texts *const texts = dulse_texts_new();
    dulse_rows *const rows = dulse_rows_new();
    dulse_options options = DULSE_OPTIONS_INIT;
    options.engine = engine;
    assert_int_equal(dulse_texts_add_index(texts, index), DULSE_OK);
    status = dulse_search(s->patterns, texts, &options, dulse_collect, rows);
    if (status == DULSE_OK) assert_int_equal(rows->hit_count, 2);
    for (size_t i = 0; i < rows->hit_count; i++) {
        assert_int_equal(rows->hits[i].start, 4090);
        assert_string_equal(rows->hits[i].cigar, "60=");
        assert_string_equal(rows->hits[i].text_name, i ? "last" : "first");
    }
    dulse_rows_free(rows);
    dulse_texts_free(texts);
    dulse_index_close(index);
    return status;
}

static void flip(const stored *s, off_t at)
{
    const int fd = open(s->path, O_RDWR);
    uint8_t byte = 0;
    assert_int_equal(pread(fd, &byte, 1, at), 1);
    byte ^= 2; /* turns A into C, among other things */
    assert_int_equal(pwrite(fd, &byte, 1, at), 1);
    close(fd);
}

static off_t size_of(const stored *s)
{
    struct stat about;
    assert_int_equal(stat(s->path, &about), 0);
    return about.st_size;
}

static void a_changed_byte_is_refused_or_unread(void **state)
{
    const stored *const s = *state;
    size_t refused = 0, unread = 0;
    for (off_t at = 0, size = size_of(s); at < size; at += at < 64 || at > size - 200 ? 1 : 53) {
        flip(s, at);
        for (dulse_engine engine = DULSE_ENGINE_SCAN; engine <= DULSE_ENGINE_SEED; engine++) {
            const dulse_status status = search_file(s, engine);
            if (at < 8) assert_int_equal(status, DULSE_ERROR_FORMAT);
            if (at == 8) assert_int_equal(status, DULSE_ERROR_DAMAGED); /* there is no version 0 */
            if (at > 8 && at < 12) assert_int_equal(status, DULSE_ERROR_VERSION);
            if (at >= 12 && status != DULSE_OK) assert_int_equal(status, DULSE_ERROR_DAMAGED);
            *(status == DULSE_OK ? &unread : &refused) += 1;
        }
        flip(s, at);
    }
    assert_true(refused > 500 && unread > 500);
}

static void a_file_of_another_length_is_refused(void **state)
{
    const stored *const s = *state;
    for (off_t size = size_of(s) + 1; size >= 8; size -= size < 80 ? 1 : 1 + size / 9) {
        assert_int_equal(truncate(s->path, size), 0);
        assert_int_equal(search_file(s, DULSE_ENGINE_AUTO), DULSE_ERROR_DAMAGED);
    }
}

static dulse_status fail_to_read(void *context, dulse_piece *piece)
{
    (void)context;
    (void)piece;
    return DULSE_ERROR_INPUT;
}

static void a_failed_write_keeps_the_old_file(void **state)
{
    const stored *const s = *state;
    assert_int_equal(dulse_texts_stream(s->texts, fail_to_read, NULL), DULSE_OK);
    assert_int_equal(dulse_index_write(s->texts, DULSE_ALPHABET_DNA, s->path), DULSE_ERROR_INPUT);
    assert_int_equal(search_file(s, DULSE_ENGINE_SEED), DULSE_OK);
    assert_int_equal(dulse_index_write(s->texts, DULSE_ALPHABET_DNA, s->folder), DULSE_ERROR_FILE);
    assert_int_equal(errno, EISDIR);

    dulse_index *index = NULL;
    assert_int_equal(dulse_index_open("no such file", &index), DULSE_ERROR_FILE);
    assert_int_equal(errno, ENOENT);
    assert_int_equal(dulse_index_open(s->folder, &index), DULSE_ERROR_FORMAT);
}

static void an_index_of_another_alphabet_gives_the_same_rows(void **state)
{
    const stored *const s = *state;
    for (dulse_alphabet a = DULSE_ALPHABET_IUPAC; a <= DULSE_ALPHABET_BYTES; a++) {
        assert_int_equal(dulse_index_write(s->texts, a, s->path), DULSE_OK);
        assert_int_equal(search_file(s, DULSE_ENGINE_SEED), DULSE_OK);
    }
}

static void indexes_and_other_texts_share_a_batch(void **state)
{
    const stored *const s = *state;
    dulse_index *index = NULL, *empty = NULL;
    assert_int_equal(dulse_index_open(s->path, &index), DULSE_OK);
    dulse_texts *const none = dulse_texts_new();
    assert_int_equal(dulse_index_write(none, DULSE_ALPHABET_DNA, s->path), DULSE_OK);
    assert_int_equal(dulse_index_open(s->path, &empty), DULSE_OK);
    assert_int_equal(dulse_texts_add_index(s->texts, empty), DULSE_OK);
    assert_int_equal(dulse_texts_add_index(s->texts, index), DULSE_OK);
    assert_int_equal(dulse_texts_add(s->texts, s->text.letters + 4090, 59, "cut"), DULSE_OK);

    dulse_options options = DULSE_OPTIONS_INIT;
    options.engine = DULSE_ENGINE_SEED;
    for (int best = 0; best < 2; best++) {
        options.report = best ? DULSE_REPORT_BEST : DULSE_REPORT_HITS;
        dulse_rows *const rows = dulse_rows_new();
        assert_int_equal(dulse_search(s->patterns, s->texts, &options, dulse_collect, rows),
                         DULSE_OK);
        const uint64_t numbers[] = {0, 2, 3, 5, 6};
        assert_int_equal(rows->hit_count, best ? 4 : 5);
        for (size_t i = 0; i < rows->hit_count && i < LENGTH_OF(numbers); i++)
            assert_int_equal(rows->hits[i].text, numbers[i]);
        dulse_rows_free(rows);
    }
    dulse_texts_free(none);
    dulse_index_close(index);
    dulse_index_close(empty);
}

static string built(const stored *s, size_t threads, index_tuning layout)
{
    const dulse_index_options options = {sizeof options, .threads = threads};
    dulse_index *index = NULL;
    assert_int_equal(dulse_index_build_tuned(s->texts, s->path, &options, layout), DULSE_OK);
    assert_int_equal(dulse_index_open(s->path, &index), DULSE_OK);
    const string file =
        slice((string){(uint8_t *)index->file, index->layout.end}, 0, index->layout.end);
    dulse_index_close(index);
    return file;
}

static void the_file_does_not_depend_on_the_threads(void **state)
{
    const index_tuning in_parts = {.part_suffixes = 500};
    const string one = built(*state, 1, in_parts), five = built(*state, 5, in_parts);
    assert_int_equal(one.length, five.length);
    assert_memory_equal(one.letters, five.letters, one.length);
    assert_int_equal(search_file(*state, DULSE_ENGINE_SEED), DULSE_OK);
    free(one.letters);
    free(five.letters);
}

static void dna_takes_under_3_8_bytes_a_letter(void **state)
{
    (void)state;
    for (size_t letters = 1000000; letters < 200000000000; letters += letters / 50) {
        const index_header h = dulse_header_for(DULSE_ALPHABET_DNA, letters, (index_tuning){0});
        assert_true((double)layout_of(&h).end < 3.8 * (double)letters);
    }
}

static dulse_status stream_letters(void *left, dulse_piece *piece)
{
    if (*(size_t *)left == 0) return DULSE_OK;
    piece->length = min_size(piece->capacity, *(size_t *)left);
    memset(piece->letters, 'A', piece->length);
    piece->kind = (*(size_t *)left -= piece->length) ? DULSE_PIECE_MORE : DULSE_PIECE_LAST;
    return DULSE_OK;
}

static dulse_status stop_at_half(void *last, double share)
{
    assert_true(share >= *(double *)last && share <= 1);
    *(double *)last = share;
    return share < 0.5 ? DULSE_OK : DULSE_STOPPED;
}

static void a_lack_of_memory_is_stated_before_the_sorting(void **state)
{
    const stored *const s = *state;
    size_t left = 3000000;
    uint64_t needed = 0;
    double share = -1;
    dulse_index_options options = {sizeof options, DULSE_ALPHABET_DNA, 1,     2000000,
                                   &needed,        stop_at_half,       &share};
    assert_int_equal(dulse_texts_stream(s->texts, stream_letters, &left), DULSE_OK);
    assert_int_equal(dulse_index_build(s->texts, s->path, &options), DULSE_ERROR_MEMORY);
    assert_true(share < 0 && needed > 7500000 && needed < 10000000);

    left = 3000000;
    options.memory = needed;
    assert_int_equal(dulse_index_build(s->texts, s->path, &options), DULSE_STOPPED);
    assert_int_equal(search_file(s, DULSE_ENGINE_SEED), DULSE_OK);
}

static dulse_status note_share(void *shares, double share)
{
    double *const s = shares; /* the last, and the largest step */
    assert_true(share >= s[0] && share <= 1);
    if (share - s[0] > s[1]) s[1] = share - s[0];
    s[0] = share;
    return DULSE_OK;
}

static void progress_counts_the_work(void **state)
{
    const stored *const s = *state;
    dulse_index *index = NULL;
    assert_int_equal(dulse_index_open(s->path, &index), DULSE_OK);
    assert_int_equal(dulse_texts_add_index(s->texts, index), DULSE_OK);
    for (size_t i = 0; i < 400; i++)
        assert_int_equal(dulse_patterns_add(s->patterns, s->text.letters + 20 * i, 60, 2),
                         DULSE_OK);
    for (dulse_engine engine = DULSE_ENGINE_SCAN; engine <= DULSE_ENGINE_SEED; engine++) {
        double shares[2] = {0};
        uint64_t counts[401];
        const dulse_options o = {sizeof o, .engine = engine, .counts = counts,
                                 .progress = note_share, .progress_context = shares};
        assert_int_equal(dulse_search_tuned(s->patterns, s->texts, &o,
                                            (tuning){.chunk_letters = 900}, NULL, NULL),
                         DULSE_OK);
        assert_true(shares[0] > 0.95 && shares[1] < 0.1);
    }
    dulse_index_close(index);
}

/* The standard check value. */
static void the_checksum_is_crc32c(void **state)
{
    (void)state;
    for (const dulse_isa *isa = available_isas(); *isa; isa++)
        assert_int_equal(
            DULSE_SELECT(dulse_kernels, *isa)->checksum((const uint8_t *)"123456789", 9),
            0xE3069283);
}

#define WITH_FILE(test) cmocka_unit_test_setup_teardown(test, store, discard)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_FILE(a_changed_byte_is_refused_or_unread),
        WITH_FILE(a_file_of_another_length_is_refused),
        WITH_FILE(a_failed_write_keeps_the_old_file),
        WITH_FILE(an_index_of_another_alphabet_gives_the_same_rows),
        WITH_FILE(indexes_and_other_texts_share_a_batch),
        WITH_FILE(the_file_does_not_depend_on_the_threads),
        WITH_FILE(a_lack_of_memory_is_stated_before_the_sorting),
        WITH_FILE(progress_counts_the_work),
        cmocka_unit_test(dna_takes_under_3_8_bytes_a_letter),
        cmocka_unit_test(the_checksum_is_crc32c),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
