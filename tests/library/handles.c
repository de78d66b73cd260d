#include "handles.h"

#include <stdio.h>
#include <unistd.h>

dulse_string *made_of(dulse_strings *c, string s)
{
    dulse_string *made = NULL;
    assert_ok(dulse_string_make(c, s.letters, s.length, &made));
    return made;
}

dulse_string *spelt(dulse_strings *c, const char *letters)
{
    return made_of(c, (string){(uint8_t *)letters, strlen(letters)});
}

dulse_string *copy_of(dulse_strings *c, const dulse_string *s)
{
    dulse_string *made = NULL;
    assert_ok(dulse_string_copy(c, s, &made));
    return made;
}

dulse_string *part_of(const dulse_string *s, uint64_t from, uint64_t to)
{
    dulse_string *prefix = NULL, *part = NULL;
    assert_ok(dulse_string_split(s, to, &prefix, NULL));
    assert_ok(dulse_string_split(prefix, from, NULL, &part));
    dulse_string_free(prefix);
    return part;
}

dulse_string *joined(dulse_string *left, dulse_string *right)
{
    dulse_string *made = NULL;
    assert_ok(dulse_string_concat(left, right, &made));
    dulse_string_free(left);
    dulse_string_free(right);
    return made;
}

dulse_string *power_of(dulse_string *unit, uint64_t length)
{
    for (uint64_t n; (n = dulse_string_length(unit)) < length;)
        unit = joined(unit, part_of(unit, 0, n < length - n ? n : length - n));
    dulse_string *const power = part_of(unit, 0, length);
    dulse_string_free(unit);
    return power;
}

dulse_string *replaced(dulse_string *s, uint64_t at, uint64_t dropped, dulse_string *put)
{
    dulse_string *const made =
        joined(joined(part_of(s, 0, at), put), part_of(s, at + dropped, dulse_string_length(s)));
    dulse_string_free(s);
    return made;
}

dulse_fragment whole(const dulse_string *s)
{
    return (dulse_fragment){s, 0, dulse_string_length(s)};
}

string letters_of(dulse_fragment f)
{
    const string s = {allocate(f.to - f.from, 1), f.to - f.from};
    assert_ok(dulse_fragment_read(f, s.letters));
    return s;
}

const char *archive_path(void)
{
    static char path[32];
    (void)snprintf(path, sizeof path, "test-%d.archive", (int)getpid());
    return path;
}

dulse_archive *archive_of(const dulse_texts *texts)
{
    dulse_archive *archive = NULL;
    assert_ok(dulse_archive_write(texts, archive_path()));
    assert_ok(dulse_archive_open(archive_path(), &archive));
    unlink(archive_path());
    return archive;
}

static void repeat(string *s, size_t length)
{
    const string unit = *s;
    *s = repeated(unit, length);
    free(unit.letters);
}

string drawn_word(rng *r, size_t length, const char *letters)
{
    const size_t kind = between(r, 0, 5);
    if (kind == 0) return random_string(r, length, letters);
    const size_t period = kind > 2
                              ? ONE_OF(r, 1, 2, 3, 7)
                              : ONE_OF(r, 1, 2, 5, 31, 62, 63, 64, 65, 66, 71, 128, 1000, 3001);
    string a = random_string(r, period, letters), b = random_string(r, between(r, 1, 3), letters);
    while (kind > 2 && a.length < length) {
        const string old = slice(a, 0, a.length);
        if (kind == 5) repeat(&a, min_size(a.length * ONE_OF(r, 2, 3, 9, 40, 300), length));
        append(&a, slice(b, 0, b.length));
        if (kind == 4) append(&b, slice(old, 0, old.length));
        free(kind == 3 ? b.letters : old.letters);
        if (kind == 3) b = old;
    }
    repeat(&a, length);
    free(b.letters);
    return a;
}
