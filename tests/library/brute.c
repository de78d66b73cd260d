#include "brute.h"

uint64_t current_seed;

rng seeded(uint64_t round)
{
    current_seed = first_seed() + round;
    return (rng){current_seed};
}

int64_t drawn(rng *r, int64_t low, int64_t high)
{
    return low + (int64_t)between(r, 0, (size_t)(high - low));
}

void *lay_out(strings *s, dulse_isa isa, const string *parts, size_t count, fragment *placed)
{
    size_t length = 0;
    for (size_t i = 0; i < count; i++)
        length += parts[i].length;
    uint8_t *const memory = allocate(length + 2 * MAX_VECTOR_BYTES, 1);
    /* A comparison that runs over either end will often find this equal. */
    memset(memory, 'A', length + 2 * MAX_VECTOR_BYTES);
    for (size_t i = 0, at = 0; i < count; at += parts[i++].length) {
        memcpy(memory + MAX_VECTOR_BYTES + at, parts[i].letters, parts[i].length);
        placed[i] = (fragment){(int64_t)at, (int64_t)(at + parts[i].length)};
    }
    s->plain.kernels = DULSE_SELECT(dulse_kernels, isa);
    s->plain.table_price = TABLE_PRICE;
    dulse_plain_open(&s->plain, memory + MAX_VECTOR_BYTES, (int64_t)length, NULL);
    return memory;
}

uint8_t letter_along(const strings *s, fragment f, int64_t i, direction d)
{
    return s->plain.codes[d == FORWARD ? f.begin + i : f.end - 1 - i];
}

int64_t brute_lcp(const strings *s, fragment a, fragment b, direction d)
{
    int64_t i = 0;
    while (i < min64(length_of(a), length_of(b)) &&
           letter_along(s, a, i, d) == letter_along(s, b, i, d))
        i++;
    return i;
}

bool brute_occurs(const strings *s, fragment pattern, int64_t position)
{
    const uint8_t *const codes = s->plain.codes;
    return memcmp(codes + pattern.begin, codes + position, (size_t)length_of(pattern)) == 0;
}

int64_t brute_period(const strings *s, fragment f)
{
    int64_t period = 1;
    while (period < length_of(f) && !brute_occurs(s, skip(f, period, FORWARD), f.begin))
        period++;
    return period;
}

bool is_primitive(const strings *s, fragment f)
{
    const int64_t period = brute_period(s, f);
    return period == length_of(f) || length_of(f) % period != 0;
}

int64_t *ring_costs(const strings *s, fragment f, fragment unit, direction d, int64_t phase)
{
    const int64_t q = length_of(unit);
    int64_t *const costs = allocate((size_t)((length_of(f) + 1) * q), sizeof *costs);
    for (int64_t p = 0; p < q && phase != ANY_PHASE; p++)
        costs[p] = modulo(p - phase, q);
    for (int64_t i = 0; i < length_of(f); i++) {
        int64_t *const above = costs + i * q, *const row = above + q;
        for (int64_t p = 0, before = q - 1; p < q; before = p++) {
            const bool differ = letter_along(s, f, i, d) != letter_along(s, unit, before, d);
            row[p] = min64(above[p] + 1, above[before] + differ);
        }
        for (int lap = 0; lap < 2; lap++)
            for (int64_t p = 0, before = q - 1; p < q; before = p++)
                row[p] = min64(row[p], row[before] + 1);
    }
    return costs;
}

int64_t least_cost(const int64_t *costs, int64_t q, int64_t i)
{
    int64_t least = INT64_MAX;
    for (int64_t p = 0; p < q; p++)
        least = min64(least, costs[i * q + p]);
    return least;
}

int64_t ring_distance(const strings *s, fragment f, fragment unit, int64_t phase)
{
    int64_t *const costs = ring_costs(s, f, unit, FORWARD, phase);
    const int64_t least = least_cost(costs, length_of(unit), length_of(f));
    free(costs);
    return least;
}

int64_t *start_costs(const strings *s, fragment pattern, fragment text)
{
    const int64_t n = length_of(text);
    const uint8_t *const letters = s->plain.codes + text.begin;
    int64_t *const costs = allocate((size_t)n + 1, sizeof *costs);
    for (int64_t i = 0; i < length_of(pattern); i++) {
        const uint8_t letter = letter_along(s, pattern, i, BACKWARD);
        int64_t diagonal = costs[n]++;
        for (int64_t j = n; j-- > 0;) {
            const int64_t best = min64(diagonal + (letter != letters[j]), costs[j] + 1);
            diagonal = costs[j];
            costs[j] = min64(best, costs[j + 1] + 1);
        }
    }
    return costs;
}
