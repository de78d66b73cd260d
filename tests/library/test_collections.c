/* The strings of dulse/strings.h against plain arrays. */
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include "core/grammar/archive_format.h"
#include "handles.h"
#include "simd/kernels.h"

#define SLOTS 8
#define LONGEST 40000

typedef struct mirrored {
    dulse_string *handle;
    string plain;
} mirrored;

static void forget(mirrored m)
{
    dulse_string_free(m.handle);
    free(m.plain.letters);
}

/* It has these letters, and the root that they get when parsed from left to right. */
static void check_string(dulse_strings *c, const dulse_string *s, string plain)
{
    const string read = letters_of(whole(s));
    assert_int_equal(read.length, plain.length);
    assert_true(memcmp(read.letters, plain.letters, plain.length) == 0);
    dulse_string *const fresh = made_of(c, plain), *const copy = copy_of(c, s);
    assert_ptr_equal(copy->root, fresh->root);
    dulse_string_free(fresh);
    dulse_string_free(copy);
    free(read.letters);
}

static dulse_fragment drawn_fragment(rng *r, const mirrored *m)
{
    const size_t n = m->plain.length, from = between(r, 0, min_size(n, ONE_OF(r, 0, 70, n)));
    const size_t length = ONE_OF(r, n, between(r, 0, n), between(r, 500, 700));
    return (dulse_fragment){m->handle, from, min_size(from + length, n)};
}

static void check_extensions(rng *r, const mirrored *x, const mirrored *y)
{
    const dulse_fragment a = drawn_fragment(r, x), b = drawn_fragment(r, y);
    const uint8_t *const own = x->plain.letters, *const other = y->plain.letters;
    const size_t most = min_size(a.to - a.from, b.to - b.from);
    uint64_t prefix = 0, suffix = 0, got = 0;
    while (prefix < most && own[a.from + prefix] == other[b.from + prefix])
        prefix++;
    while (suffix < most && own[a.to - 1 - suffix] == other[b.to - 1 - suffix])
        suffix++;
    assert_ok(dulse_fragment_lcp(a, b, &got));
    assert_int_equal(got, prefix);
    assert_ok(dulse_fragment_lcs(a, b, &got));
    assert_int_equal(got, suffix);
    const string read = letters_of(a);
    assert_true(memcmp(read.letters, own + a.from, read.length) == 0);
    free(read.letters);
}

/* The text lies around an occurrence, if there is one. */
static void check_ipm(rng *r, const mirrored *x, const mirrored *y)
{
    dulse_fragment pattern = drawn_fragment(r, x);
    pattern.to = min_size(pattern.to, pattern.from + ONE_OF(r, 20, 511, 512, 600, 2000, 9000));
    const size_t m = pattern.to - pattern.from, n = y->plain.length;
    if (m == 0) return;
    const uint8_t *const own = x->plain.letters + pattern.from, *const other = y->plain.letters;
    const size_t skipped = ONE_OF(r, 0, between(r, 0, n));
    const uint8_t *const seen = memmem(other + skipped, n - skipped, own, m);
    const size_t from =
        floor_sub(seen ? (size_t)(seen - other) : skipped, ONE_OF(r, 0, m, between(r, 0, m)));
    const size_t to = min_size(n, from + ONE_OF(r, 2 * m, 2 * m, between(r, m - 1, 2 * m)));
    dulse_progression found;
    assert_ok(dulse_fragment_ipm(pattern, (dulse_fragment){y->handle, from, to}, &found));
    uint64_t count = 0;
    for (size_t at = from; at + m <= to; at++)
        if (other[at] == *own && memcmp(other + at, own, m) == 0)
            assert_int_equal(at - from, found.first + count++ * found.step);
    assert_int_equal(found.count, count);
}

static mirrored drawn_piece(rng *r, const mirrored *m)
{
    const dulse_fragment f = drawn_fragment(r, m);
    return (mirrored){part_of(m->handle, f.from, f.to), slice(m->plain, f.from, f.to)};
}

static mirrored drawn_string(rng *r, dulse_strings *c)
{
    const string s = drawn_word(r, between(r, 0, ONE_OF(r, 3, 150, 1200, 9000, 9000)),
                                between(r, 0, 2) ? "ACGT" : "a\xff");
    return (mirrored){made_of(c, s), s};
}

static mirrored next_string(rng *r, dulse_strings *c, const mirrored *slots)
{
    mirrored m = {spelt(c, ""), literal("")};
    for (size_t parts = between(r, 1, 3); parts > 0 && m.plain.length < LONGEST; parts--) {
        const mirrored part = between(r, 0, 3) ? drawn_piece(r, &slots[between(r, 0, SLOTS - 1)])
                                               : drawn_string(r, c);
        for (size_t i = part.plain.length < 2000 ? ONE_OF(r, 1, 1, 2, 9) : 1; i > 0; i--) {
            m.handle = joined(m.handle, copy_of(c, part.handle));
            append(&m.plain, slice(part.plain, 0, part.plain.length));
        }
        forget(part);
    }
    return m;
}

static void check_search(const mirrored *m)
{
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_BYTES);
    dulse_texts *const texts = dulse_texts_new();
    assert_ok(dulse_patterns_add(patterns, m->plain.letters, min_size(m->plain.length, 700), 0));
    uint64_t counts[2];
    dulse_options o = {sizeof o, .threads = 1, .counts = &counts[0]};
    assert_ok(dulse_texts_add(texts, m->plain.letters, m->plain.length, NULL));
    assert_ok(dulse_search(patterns, texts, &o, NULL, NULL));
    dulse_texts_clear(texts);
    assert_ok(dulse_texts_add_string(texts, m->handle, NULL));
    o.engine = DULSE_ENGINE_PILLAR;
    o.counts = &counts[1];
    assert_ok(dulse_search(patterns, texts, &o, NULL, NULL));
    assert_int_equal(counts[0], counts[1]);
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
}

typedef struct editor {
    dulse_strings *collection;
    rng rng;
} editor;

static void *edit(void *context)
{
    dulse_strings *const c = ((editor *)context)->collection, *const other = dulse_strings_new();
    rng *const r = &((editor *)context)->rng;
    mirrored slots[SLOTS];
    for (size_t i = 0; i < SLOTS; i++)
        slots[i] = drawn_string(r, c);
    for (size_t step = 0; step < 40; step++) {
        const mirrored m = next_string(r, c, slots);
        check_string(c, m.handle, m.plain);
        if (step % 8 == 0) check_string(other, m.handle, m.plain);
        if (step % 8 == 1) check_search(&m);
        for (size_t i = 0; i < SLOTS; i++) {
            check_extensions(r, &m, i % 2 ? &slots[i] : &m);
            check_ipm(r, i % 4 ? &slots[i] : &m, &m);
        }
        mirrored *const slot = &slots[between(r, 0, SLOTS - 1)];
        check_string(c, slot->handle, slot->plain);
        forget(*slot);
        *slot = m;
    }
    for (size_t i = 0; i < SLOTS; i++)
        forget(slots[i]);
    assert_int_equal(dulse_strings_size(other), 0);
    dulse_strings_free(other);
    return NULL;
}

static void edits_agree_with_arrays(void **state)
{
    (void)state;
    for (uint64_t seed = first_seed(); seed < first_seed() + rounds_of(40); seed++) {
        editor e = {dulse_strings_new(), {seed}};
        edit(&e);
        assert_int_equal(dulse_strings_size(e.collection), 0);
        dulse_strings_free(e.collection);
    }
}

/* Two threads at a time have one seed, and so fight over the same nodes. */
static void threads_share_a_collection(void **state)
{
    (void)state;
    dulse_strings *const c = dulse_strings_new();
    for (uint64_t seed = first_seed(); seed < first_seed() + rounds_of(1); seed++) {
        editor editors[4];
        pthread_t threads[4];
        for (size_t i = 0; i < 4; i++) {
            editors[i] = (editor){c, {2 * seed + i / 2}};
            assert_int_equal(pthread_create(&threads[i], NULL, edit, &editors[i]), 0);
        }
        for (size_t i = 0; i < 4; i++)
            pthread_join(threads[i], NULL);
    }
    assert_int_equal(dulse_strings_size(c), 0);
    dulse_strings_free(c);
}

static void strings_have_up_to_2_to_the_62_letters(void **state)
{
    (void)state;
    const uint64_t n = DULSE_LONGEST_STRING;
    dulse_strings *const c = dulse_strings_new(), *const other = dulse_strings_new();
    static const char *const units[] = {"A", "AC", "GATTACA"};
    for (size_t i = 0; i < LENGTH_OF(units); i++) {
        const uint64_t q = strlen(units[i]);
        dulse_string *const s = power_of(spelt(c, units[i]), n), *const x = spelt(c, "x");
        dulse_string *const edited = replaced(copy_of(c, s), n / 3, 1, copy_of(c, x)), *more = x;
        assert_int_equal(dulse_string_concat(s, x, &more), DULSE_ERROR_LIMIT);
        assert_int_equal(dulse_string_concat(s, s, &more), DULSE_ERROR_LIMIT);
        assert_null(more);
        uint64_t length = 0;
        assert_ok(dulse_fragment_lcp(whole(s), whole(edited), &length));
        assert_int_equal(length, n / 3);
        assert_ok(dulse_fragment_lcs(whole(s), whole(edited), &length));
        assert_int_equal(length, n - n / 3 - 1);
        dulse_progression p;
        assert_ok(dulse_fragment_ipm((dulse_fragment){s, 0, n / 2}, whole(s), &p));
        assert_true(p.first == 0 && p.step == q && p.count == n / 2 / q + 1);
        assert_ok(dulse_fragment_ipm(whole(s), whole(s), &p));
        assert_true(p.first == 0 && p.count == 1);
        assert_ok(dulse_fragment_ipm((dulse_fragment){edited, 9, n - 9}, whole(edited), &p));
        assert_true(p.first == 9 && p.count == 1);
        dulse_string *const away = copy_of(other, edited), *const back = copy_of(c, away);
        assert_ptr_equal(back->root, edited->root);
        assert_in_range(dulse_strings_size(c), 1, 100000);
        dulse_string *const all[5] = {s, x, edited, away, back};
        for (size_t j = 0; j < 5; j++)
            dulse_string_free(all[j]);
    }
    assert_int_equal(dulse_strings_size(c) + dulse_strings_size(other), 0);
    dulse_strings_free(c);
    dulse_strings_free(other);
}

static void rules_may_have_any_order(void **state)
{
    (void)state;
    enum {
        LETTERS = 3,
        RULES = 60
    };
    dulse_strings *const c = dulse_strings_new();
    for (uint64_t seed = first_seed(); seed < first_seed() + rounds_of(100); seed++) {
        rng r = {seed};
        string plain[LETTERS + RULES], wanted = literal("");
        uint32_t names[LETTERS + RULES], pairs[2 * RULES], sequence[5];
        for (uint32_t i = 0; i < LETTERS + RULES; i++) {
            const size_t j = i < LETTERS ? i : between(&r, LETTERS, i);
            names[i] = i;
            names[i] = names[j];
            names[j] = i;
        }
        for (size_t i = 0; i < LETTERS + RULES; i++) {
            plain[i] = i < LETTERS ? slice((string){&(uint8_t){(uint8_t)i}, 1}, 0, 1) : literal("");
            for (size_t side = 0; side < 2 && i >= LETTERS; side++) {
                size_t child = between(&r, floor_sub(i, ONE_OF(&r, 2, 5, 99)), i - 1);
                if (plain[child].length > LONGEST / 4) child %= LETTERS;
                pairs[(size_t)2 * (names[i] - LETTERS) + side] = names[child];
                append(&plain[i], slice(plain[child], 0, plain[child].length));
            }
        }
        for (size_t i = 0; i < seed % 6; i++) {
            const size_t symbol = between(&r, 0, LETTERS + RULES - 1);
            sequence[i] = names[symbol];
            append(&wanted, slice(plain[symbol], 0, plain[symbol].length));
        }
        dulse_string *s = NULL;
        assert_ok(dulse_string_from_rules(c, LETTERS, pairs, RULES, sequence, seed % 6, &s, NULL));
        check_string(c, s, wanted);
        forget((mirrored){s, wanted});
        for (size_t i = 0; i < LETTERS + RULES; i++)
            free(plain[i].letters);
    }
    assert_int_equal(dulse_strings_size(c), 0);
    dulse_strings_free(c);
}

static void rules_may_be_deep_but_not_wrong(void **state)
{
    (void)state;
    const size_t depth = 1000000;
    dulse_strings *const c = dulse_strings_new();
    rng r = {first_seed()};
    const string plain = random_string(&r, depth + 1, "ACGT");
    uint32_t *const pairs = allocate(2 * depth, sizeof *pairs), top = 256;
    for (size_t i = 0; i < depth; i++) {
        pairs[2 * i] = plain.letters[i];
        pairs[2 * i + 1] = i + 1 < depth ? 257 + (uint32_t)i : plain.letters[depth];
    }
    dulse_string *s = NULL;
    uint64_t culprit = 0;
    assert_ok(dulse_string_from_rules(c, 256, pairs, depth, &top, 1, &s, NULL));
    check_string(c, s, plain);
    forget((mirrored){s, plain});
    pairs[2 * depth - 1] = 300;
    assert_int_equal(dulse_string_from_rules(c, 256, pairs, depth, &top, 1, &s, &culprit),
                     DULSE_ERROR_CYCLE);
    assert_true(!s && culprit == 300);
    assert_int_equal(dulse_string_from_rules(c, 256, pairs, 9, &top, 1, &s, &culprit),
                     DULSE_ERROR_SYMBOL);
    assert_int_equal(culprit, 265);
    assert_int_equal(dulse_string_from_rules(c, 257, NULL, 0, &top, 1, &s, &culprit),
                     DULSE_ERROR_SYMBOL);
    assert_int_equal(culprit, 256);

    for (size_t i = 0; i < 200; i++)
        pairs[i] = 255 + (uint32_t)i / 2;
    const uint32_t sequence[] = {255 + 62, 'A', 255 + 100};
    assert_ok(dulse_string_from_rules(c, 256, pairs, 100, sequence, 1, &s, NULL));
    assert_int_equal(dulse_string_length(s), DULSE_LONGEST_STRING);
    dulse_string_free(s);
    for (size_t i = 0; i < 2; i++)
        assert_int_equal(dulse_string_from_rules(c, 256, pairs, 100, sequence + i, 2, &s, NULL),
                         DULSE_ERROR_LIMIT);
    assert_int_equal(dulse_strings_size(c), 0);
    dulse_strings_free(c);
    free(pairs);
}

static void archives_keep_texts_and_names(void **state)
{
    (void)state;
    static const char *const names[] = {"", "one", "\x80 two"};
    dulse_strings *const c = dulse_strings_new();
    for (uint64_t seed = first_seed(); seed < first_seed() + rounds_of(20); seed++) {
        rng r = {seed};
        dulse_texts *const texts = dulse_texts_new();
        mirrored all[SLOTS];
        const size_t count = seed % SLOTS;
        for (size_t i = 0; i < count; i++) {
            all[i] = drawn_string(&r, c);
            const string s = all[i].plain;
            assert_ok(between(&r, 0, 1)
                          ? dulse_texts_add(texts, s.letters, s.length, names[i % 3])
                          : dulse_texts_add_string(texts, all[i].handle, names[i % 3]));
        }
        dulse_archive *const archive = archive_of(texts);
        assert_int_equal(dulse_archive_count(archive), count);
        assert_int_equal(dulse_archive_get(archive, count, NULL, NULL), DULSE_ERROR_ARGUMENT);
        for (size_t i = 0; i < count; i++) {
            const dulse_string *s = NULL;
            const char *name = NULL;
            assert_ok(dulse_archive_get(archive, i, &s, &name));
            assert_string_equal(name, names[i % 3]);
            check_string(c, s, all[i].plain);
            forget(all[i]);
        }
        dulse_archive_close(archive);
        dulse_texts_free(texts);
    }
    dulse_strings_free(c);
}

/* Whatever opens can be read, copied and searched. */
static dulse_status try_file(uint8_t *bytes, size_t size, bool seals)
{
    if (seals && size >= sizeof(archive_header)) {
        archive_header *const h = (archive_header *)(void *)bytes;
        h->size = size;
        h->checksum = fastest_kernels()->checksum(bytes + CHECKED_FROM, size - CHECKED_FROM);
    }
    FILE *const file = fopen(archive_path(), "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0) abort();
    dulse_archive *archive = NULL;
    const dulse_status status = dulse_archive_open(archive_path(), &archive);
    unlink(archive_path());
    for (uint64_t i = 0; i < dulse_archive_count(archive); i++) {
        const dulse_string *s = NULL;
        assert_ok(dulse_archive_get(archive, i, &s, NULL));
        dulse_strings *const c = dulse_strings_new();
        dulse_string *const copy = copy_of(c, s);
        dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
        assert_ok(dulse_patterns_add(patterns, "ACGA", 4, 1));
        uint64_t counts[2];
        for (size_t j = 0; j < 2; j++) {
            dulse_texts *const texts = dulse_texts_new();
            const dulse_options o = {sizeof o, DULSE_REPORT_ALL, .threads = 1,
                                     .counts = &counts[j]};
            assert_ok(dulse_texts_add_string(texts, j ? s : copy, NULL));
            assert_ok(dulse_search_tuned(patterns, texts, &o, (tuning){.always_covers = true}, NULL,
                                         NULL));
            dulse_texts_free(texts);
        }
        assert_int_equal(counts[0], counts[1]);
        dulse_patterns_free(patterns);
        dulse_string_free(copy);
        dulse_strings_free(c);
    }
    dulse_archive_close(archive);
    return status;
}

static void damaged_archives_are_refused_or_safe(void **state)
{
    (void)state;
    rng r = {first_seed()};
    dulse_strings *const c = dulse_strings_new();
    const string unit = random_string(&r, 300, "ACGT");
    dulse_string *const s =
        replaced(power_of(made_of(c, unit), 1000000000000), 5000, 1, spelt(c, "nx"));
    dulse_texts *const texts = dulse_texts_new();
    assert_ok(dulse_texts_add_string(texts, s, "long"));
    assert_ok(dulse_texts_add(texts, "", 0, "empty"));
    assert_ok(dulse_archive_write(texts, archive_path()));
    string good = {allocate(4096, 1), 0};
    FILE *const file = fopen(archive_path(), "rb");
    if (!file) abort();
    good.length = fread(good.letters, 1, 4096, file);
    assert_int_equal(fclose(file), 0);
    assert_ok(try_file(good.letters, good.length, false));
    for (size_t i = 0; i < 2 * good.length; i++) {
        const string cut = slice(good, 0, i / 2);
        assert_int_not_equal(try_file(cut.letters, cut.length, i % 2), DULSE_OK);
        free(cut.letters);
    }
    for (uint64_t round = 0; round < rounds_of(1000); round++) {
        const string bad = slice(good, 0, good.length);
        bad.letters[between(&r, 0, bad.length - 1)] ^= (uint8_t)ONE_OF(&r, 1, 2, 4, 8, 128, 255);
        assert_int_not_equal(try_file(bad.letters, bad.length, false), DULSE_OK);
        try_file(bad.letters, bad.length, true);
        free(bad.letters);
    }
    free(good.letters);
    forget((mirrored){s, unit});
    dulse_texts_free(texts);
    dulse_strings_free(c);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edits_agree_with_arrays),
        cmocka_unit_test(threads_share_a_collection),
        cmocka_unit_test(strings_have_up_to_2_to_the_62_letters),
        cmocka_unit_test(rules_may_have_any_order),
        cmocka_unit_test(rules_may_be_deep_but_not_wrong),
        cmocka_unit_test(archives_keep_texts_and_names),
        cmocka_unit_test(damaged_archives_are_refused_or_safe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
