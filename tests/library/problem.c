#include "problem.h"

void *allocate(size_t count, size_t size)
{
    void *const memory = calloc(count ? count : 1, size);
    if (!memory) abort();
    return memory;
}

void *reallocate(void *memory, size_t size)
{
    memory = realloc(memory, size ? size : 1);
    if (!memory) abort();
    return memory;
}

static double from_environment(const char *name)
{
    const char *const value = getenv(name);
    return value ? strtod(value, NULL) : 1;
}

uint64_t first_seed(void)
{
    return (uint64_t)from_environment("DULSE_SEED");
}

uint64_t rounds_of(uint64_t usual)
{
    const double rounds = (double)usual * from_environment("DULSE_ROUNDS");
    return rounds < 1 ? 1 : (uint64_t)rounds;
}

size_t between(rng *r, size_t low, size_t high)
{
    r->state = r->state * 6364136223846793005U + 1442695040888963407U; /* Knuth's MMIX constants */
    const uint64_t mixed = (r->state ^ r->state >> 29) * 0x9E3779B97F4A7C15U;
    return low + (size_t)(mixed >> 24) % (high - low + 1);
}

/* Exactly as long as asked, so that the sanitizer sees any read past the end. */
static string blank(size_t length)
{
    return (string){allocate(length, 1), length};
}

string literal(const char *letters)
{
    const string s = blank(strlen(letters));
    memcpy(s.letters, letters, s.length);
    return s;
}

string slice(string s, size_t from, size_t to)
{
    const string part = blank(to - from);
    if (to > from) memcpy(part.letters, s.letters + from, to - from);
    return part;
}

string random_string(rng *r, size_t length, const char *letters)
{
    const string s = blank(length);
    const size_t choices = strlen(letters);
    for (size_t i = 0; i < length; i++)
        s.letters[i] = (uint8_t)letters[between(r, 0, choices - 1)];
    return s;
}

string repeated(string unit, size_t length)
{
    const string s = blank(length);
    for (size_t i = 0; i < length; i++)
        s.letters[i] = unit.letters[i % unit.length];
    return s;
}

string reverse_complement(string s)
{
    static const char letters[] = "ACGTURYSWKMBDHVNacgturyswkmbdhvn";
    static const char complements[] = "TGCAAYRSWMKVHDBNtgcaayrswmkvhdbn";
    const string other = blank(s.length);
    for (size_t i = 0; i < s.length; i++) {
        const char *const found = memchr(letters, s.letters[i], sizeof letters - 1);
        other.letters[s.length - 1 - i] =
            found ? (uint8_t)complements[found - letters] : s.letters[i];
    }
    return other;
}

string mutated(rng *r, string s, size_t edits, const char *letters)
{
    string result = slice(s, 0, s.length);
    result.letters = reallocate(result.letters, s.length + edits);
    for (; edits > 0; edits--) {
        const size_t at = between(r, 0, result.length);
        const size_t kind = at == result.length ? 0 : between(r, 0, 2);
        const size_t put = kind != 1, dropped = kind != 0;
        memmove(result.letters + at + put, result.letters + at + dropped,
                result.length - at - dropped);
        if (put) result.letters[at] = (uint8_t)letters[between(r, 0, strlen(letters) - 1)];
        result.length = result.length + put - dropped;
    }
    result.letters = reallocate(result.letters, result.length);
    return result;
}

void append(string *s, string tail)
{
    s->letters = reallocate(s->letters, s->length + tail.length);
    memcpy(s->letters + s->length, tail.letters, tail.length);
    s->length += tail.length;
    free(tail.letters);
}

void add_pattern(problem *p, string pattern, uint64_t k)
{
    p->patterns = reallocate(p->patterns, (p->pattern_count + 1) * sizeof *p->patterns);
    p->ks = reallocate(p->ks, (p->pattern_count + 1) * sizeof *p->ks);
    p->patterns[p->pattern_count] = pattern;
    p->ks[p->pattern_count++] = k;
}

void add_text(problem *p, string text)
{
    p->texts = reallocate(p->texts, (p->text_count + 1) * sizeof *p->texts);
    p->texts[p->text_count++] = text;
}

bool searches_strand(const problem *p, char strand)
{
    if (p->strands == DULSE_STRANDS_DEFAULT)
        return strand == '+' || p->alphabet <= DULSE_ALPHABET_IUPAC;
    return p->strands != (strand == '+' ? DULSE_STRANDS_REVERSE : DULSE_STRANDS_FORWARD);
}

void problem_free(problem *p)
{
    for (size_t i = 0; i < p->pattern_count; i++)
        free(p->patterns[i].letters);
    for (size_t i = 0; i < p->text_count; i++)
        free(p->texts[i].letters);
    for (size_t i = 0; p->costs && i < 2 * p->pattern_count * p->text_count; i++)
        free(p->costs[i]);
    dulse_index_close(p->index);
    free(p->patterns);
    free(p->texts);
    free(p->ks);
    free((void *)p->costs);
}
