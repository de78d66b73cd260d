#include "oracle.h"

#include <stdio.h>

#define WIDE_VALLEY 256

static uint8_t upper(uint8_t c)
{
    return c >= 'a' && c <= 'z' ? (uint8_t)(c - 'a' + 'A') : c;
}

static const char *bases_of(uint8_t letter)
{
    static const char *const codes[] = {"AA",   "CC",   "GG",   "TT",   "UT",  "RAG",
                                        "YCT",  "SCG",  "WAT",  "KGT",  "MAC", "BCGT",
                                        "DAGT", "HACT", "VACG", "NACGT"};
    for (size_t i = 0; i < LENGTH_OF(codes); i++)
        if ((uint8_t)codes[i][0] == upper(letter)) return codes[i] + 1;
    return NULL;
}

bool oracle_letters_match(dulse_alphabet alphabet, uint8_t pattern, uint8_t text)
{
    if (alphabet == DULSE_ALPHABET_BYTES) return pattern == text;
    if (alphabet == DULSE_ALPHABET_TEXT) return upper(pattern) == upper(text);
    const char *const allowed = bases_of(pattern), *const present = bases_of(text);
    if (!allowed || !present) return false;
    if (alphabet == DULSE_ALPHABET_IUPAC) return strpbrk(present, allowed) != NULL;
    return strspn(present, allowed) == strlen(present);
}

static int substitution(dulse_alphabet alphabet, uint8_t pattern, uint8_t text)
{
    static uint8_t known[4][256][256]; /* 1 + the cost */
    uint8_t *const entry = &known[alphabet][pattern][text];
    if (!*entry) *entry = oracle_letters_match(alphabet, pattern, text) ? 1 : 2;
    return *entry - 1;
}

static int least(int a, int b, int c)
{
    const int ab = a < b ? a : b;
    return ab < c ? ab : c;
}

static string oriented(const problem *p, size_t pattern, char strand)
{
    const string s = p->patterns[pattern];
    return strand == '+' ? slice(s, 0, s.length) : reverse_complement(s);
}

/* cost(v) for v = 0..n. column[i] is the cost of the pattern from its letter i on. */
static int *start_costs(dulse_alphabet alphabet, string pattern, string text, bool to_the_end)
{
    const size_t m = pattern.length;
    int *const costs = allocate(text.length + 1, sizeof(int));
    int *const column = allocate(m + 1, sizeof(int));
    for (size_t i = 0; i <= m; i++)
        column[i] = (int)(m - i);
    costs[text.length] = column[0];
    for (size_t v = text.length; v-- > 0;) {
        int diagonal = column[m];
        column[m] += to_the_end;
        for (size_t i = m; i-- > 0;) {
            const int step = diagonal + substitution(alphabet, pattern.letters[i], text.letters[v]);
            diagonal = column[i];
            column[i] = least(step, column[i] + 1, column[i + 1] + 1);
        }
        costs[v] = column[0];
    }
    free(column);
    return costs;
}

#define NEVER (1 << 29) /* the cost of a start that a mode rules out */

static int *mismatch_costs(dulse_alphabet alphabet, string pattern, string text)
{
    int *const costs = allocate(text.length + 1, sizeof(int));
    for (size_t v = 0; v <= text.length; v++) {
        costs[v] = v + pattern.length <= text.length ? 0 : NEVER;
        for (size_t i = 0; i < pattern.length && costs[v] < NEVER; i++)
            costs[v] += substitution(alphabet, pattern.letters[i], text.letters[v + i]);
    }
    return costs;
}

static int *costs_in_mode(const problem *p, string pattern, string text)
{
    const bool global = p->modes & DULSE_GLOBAL, mismatches = p->modes & DULSE_MISMATCHES;
    int *const costs = mismatches ? mismatch_costs(p->alphabet, pattern, text)
                                  : start_costs(p->alphabet, pattern, text, global);
    for (size_t v = 0; global && v <= text.length; v++)
        if (v > 0 || (mismatches && pattern.length != text.length)) costs[v] = NEVER;
    return costs;
}

typedef struct hit_list {
    dulse_hit *hits; /* `end` holds the start that a hit is sorted by */
    size_t count, capacity;
} hit_list;

static void add_hits(hit_list *list, dulse_hit hit, const int *costs, size_t n, uint64_t k,
                     bool valleys)
{
    for (size_t first = 0, last = 0; first <= n; first = last) {
        while (last <= n && costs[last] == costs[first])
            last++;
        hit.cost = (uint64_t)costs[first];
        const bool valley = (first == 0 || costs[first - 1] > costs[first]) &&
                            (last > n || costs[last] > costs[first]);
        if (hit.cost > k || hit.cost == NEVER || (valleys && !valley)) continue;
        const bool leftmost = valleys && hit.cost > 0;
        for (hit.start = first; hit.start < (leftmost ? first + 1 : last); hit.start++) {
            hit.end = leftmost && last - first > WIDE_VALLEY ? last - 1 : hit.start;
            if (list->count == list->capacity) {
                list->capacity *= 2;
                list->hits = reallocate(list->hits, list->capacity * sizeof hit);
            }
            list->hits[list->count++] = hit;
        }
    }
}

static int by_row_order(const void *left, const void *right)
{
    const dulse_hit *const a = left, *const b = right;
    if (a->text != b->text) return a->text < b->text ? -1 : 1;
    if (a->end != b->end) return a->end < b->end ? -1 : 1;
    if (a->pattern != b->pattern) return a->pattern < b->pattern ? -1 : 1;
    return a->strand - b->strand;
}

static void keep_best(hit_list *list, size_t owners, bool per_text)
{
    uint64_t *const lowest = allocate(owners, sizeof *lowest);
    memset(lowest, 0xFF, owners * sizeof *lowest);
    for (const dulse_hit *h = list->hits; h < list->hits + list->count; h++) {
        uint64_t *const own = &lowest[per_text ? h->text : h->pattern];
        if (h->cost < *own) *own = h->cost;
    }
    size_t kept = 0;
    for (const dulse_hit *h = list->hits; h < list->hits + list->count; h++)
        if (h->cost == lowest[per_text ? h->text : h->pattern]) list->hits[kept++] = *h;
    list->count = kept;
    free(lowest);
}

dulse_hit *oracle_hits(problem *p, dulse_report report, size_t *count)
{
    const bool valleys = report != DULSE_REPORT_ALL && report != DULSE_REPORT_RANGES &&
                         !(p->modes & DULSE_MISMATCHES);
    const size_t tables = 2 * p->pattern_count * p->text_count;
    if (!p->costs) p->costs = allocate(tables, sizeof *p->costs);
    hit_list list = {allocate(16, sizeof(dulse_hit)), 0, 16};
    for (size_t i = 0; i < tables; i++) {
        const dulse_hit hit = {.pattern = i / 2 % p->pattern_count,
                               .text = i / 2 / p->pattern_count,
                               .strand = i % 2 ? '-' : '+'};
        if (!searches_strand(p, hit.strand)) continue;
        if (p->modes & DULSE_PAIRS && hit.pattern != hit.text) continue;
        const string text = p->texts[hit.text];
        if (!p->costs[i]) {
            const string pattern = oriented(p, hit.pattern, hit.strand);
            p->costs[i] = costs_in_mode(p, pattern, text);
            free(pattern.letters);
        }
        add_hits(&list, hit, p->costs[i], text.length, p->ks[hit.pattern], valleys);
    }
    if (report == DULSE_REPORT_BEST) keep_best(&list, p->pattern_count, false);
    if (report == DULSE_REPORT_BEST_PER_TEXT) keep_best(&list, p->text_count, true);
    qsort(list.hits, list.count, sizeof(dulse_hit), by_row_order);
    *count = list.count;
    return list.hits;
}

/* Turns operations, last first, into runs. */
static char *to_cigar(const char *ops, size_t count)
{
    const size_t size = 2 * count + 1;
    char *const cigar = allocate(size, 1);
    for (size_t used = 0, run = 1; count > 0; count--, run++) {
        if (count > 1 && ops[count - 2] == ops[count - 1]) continue;
        used += (size_t)snprintf(cigar + used, size - used, "%zu%c", run, ops[count - 1]);
        run = 0;
    }
    return cigar;
}

char *oracle_align(const problem *p, const dulse_hit *hit, uint64_t *end)
{
    const string pattern = oriented(p, hit->pattern, hit->strand), whole = p->texts[hit->text];
    const uint8_t *const text = whole.letters + hit->start;
    const size_t m = pattern.length, left = whole.length - hit->start;
    const size_t n = left < m + hit->cost ? left : m + hit->cost;
    int *const table = allocate((m + 1) * (n + 1), sizeof(int));
#define D(i, j) table[(i) * (n + 1) + (j)]
#define DIFFER(i, j) substitution(p->alphabet, pattern.letters[(i)-1], text[(j)-1])
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++)
            D(i, j) = i == 0 || j == 0
                          ? (int)(i + j)
                          : least(D(i - 1, j - 1) + DIFFER(i, j), D(i - 1, j) + 1, D(i, j - 1) + 1);

    size_t j = 0;
    for (size_t w = 1; w <= n; w++) {
        const bool nearer = labs((long)w - (long)m) < labs((long)j - (long)m);
        if (D(m, w) < D(m, j) || (D(m, w) == D(m, j) && nearer)) j = w;
    }
    if (p->modes & DULSE_GLOBAL) j = n;
    if (p->modes & DULSE_MISMATCHES) j = m;
    *end = hit->start + j;

    char *const ops = allocate(m + n, 1);
    size_t count = 0;
    for (size_t i = m; i > 0 || j > 0; count++) {
        if (i > 0 && j > 0 &&
            (p->modes & DULSE_MISMATCHES || D(i, j) == D(i - 1, j - 1) + DIFFER(i, j)))
            ops[count] = DIFFER(i, j) ? 'X' : '=';
        else
            ops[count] = i > 0 && D(i, j) == D(i - 1, j) + 1 ? 'I' : 'D';
        i -= ops[count] != 'D';
        j -= ops[count] != 'I';
    }
    char *const cigar = to_cigar(ops, count);
    free(ops);
    free(table);
    free(pattern.letters);
    return cigar;
}
