#include "core/strings/plain.h"

/* In letters compared directly. */
#define MAP_PRICE 2     /* per letter */
#define SEARCH_PRICE 32 /* per letter, of memmem */
#define ROUND_PRICE 256 /* a leap and a call of the kernel */

/* A table costs several cache misses, and so serves only what is longer than this. */
#define SHORT_MATCH 256

#define FIRST_STRIDE 64
#define LONGEST_STRIDE ((int64_t)1 << 16)

void dulse_plain_open(plain_strings *s, const uint8_t *codes, int64_t length,
                      const suffix_table *const *tables)
{
    s->codes = codes;
    s->length = length;
    s->map.period = s->expected_period = 0;
    for (direction d = FORWARD; d <= BACKWARD; d++) {
        dulse_suffix_table_free(s->own_tables[d]);
        s->own_tables[d] = NULL;
        s->tables[d] = tables ? tables[d] : NULL;
        s->spent[d] = 0;
    }
}

void dulse_plain_free(plain_strings *s)
{
    dulse_plain_open(s, NULL, 0, NULL);
    scratch_free(&s->map.memory);
}

void dulse_plain_expect(plain_strings *s, int64_t period)
{
    if (period != s->expected_period) s->spent_on_period = 0;
    s->expected_period = period;
}

/* A shortcut for which there is no memory is done without, until it has been paid for again. */
static void pay(plain_strings *s, int64_t price, direction d)
{
    s->spent_on_period += price;
    if (s->expected_period != s->map.period && s->spent_on_period > MAP_PRICE * s->length) {
        s->spent_on_period = 0;
        dulse_period_map_build(&s->map, s->kernels, s->codes, s->length, s->expected_period);
    }
    s->spent[d] += price;
    if (!s->tables[d] && s->spent[d] > s->table_price * s->length) {
        s->spent[d] = 0;
        s->tables[d] = s->own_tables[d] = dulse_suffix_table_new(s->codes, s->length, d);
        s->tables_built += s->tables[d] != NULL;
    }
}

int64_t dulse_plain_extend(plain_strings *s, int64_t a, int64_t b, int64_t done, int64_t most,
                           direction d)
{
    for (int64_t stride = FIRST_STRIDE; done < most; stride = min64(2 * stride, LONGEST_STRIDE)) {
        done += leap(s, a, b, done, d);
        if (done >= most) break;
        if (s->tables[d] && done >= SHORT_MATCH)
            return min64(dulse_suffix_table_lcp(s->tables[d], a, b), most);
        const int64_t count = min64(stride, most - done);
        const int64_t run = s->kernels->equal_run(
            s->codes + moved(a, done, d), s->codes + moved(b, done, d), count, d == BACKWARD);
        if (stride > FIRST_STRIDE) pay(s, run + ROUND_PRICE, d);
        done += run;
        if (run < count) return done;
    }
    return most;
}

int64_t dulse_plain_find(plain_strings *s, fragment pattern, fragment text)
{
    if (length_of(text) < length_of(pattern)) return NOWHERE;
    if (length_of(text) > SHORT_MATCH) {
        if (s->tables[FORWARD]) return dulse_suffix_table_find(s->tables[FORWARD], pattern, text);
        pay(s, SEARCH_PRICE * length_of(text), FORWARD);
    }
    const uint8_t *const found = memmem(s->codes + text.begin, (size_t)length_of(text),
                                        s->codes + pattern.begin, (size_t)length_of(pattern));
    return found ? found - s->codes : NOWHERE;
}
