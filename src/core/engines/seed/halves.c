#include "core/engines/seed/halves.h"

#include "core/engines/seed/table.h"

#define KEYS ((size_t)1 << 16)
#define AT_ONCE ((size_t)64) /* positions, whose buckets are fetched together */
#define SEEN_LETTERS 9U      /* on either side: a half, and one that was put in */

/* A half is two planes of a byte each, and reads outwards from the seed's middle. Side 0 has the
 * seeds by their left halves, and side 1 by their right. */
typedef struct filed_seed {
    uint32_t needle, middle;
} filed_seed;

struct halves_table {
    unsigned letters;   /* in a half */
    uint32_t *starts;   /* of each side's and key's bucket, and the end */
    uint8_t *planes[2]; /* of the other halves */
    filed_seed *seeds;
};

static unsigned reversed(unsigned bits, unsigned count)
{
    bits = (bits & 0x55) << 1 | (bits >> 1 & 0x55);
    bits = (bits & 0x33) << 2 | (bits >> 2 & 0x33);
    return ((bits & 0x0F) << 4 | bits >> 4) >> (8 - count);
}

/* Counts the entries, or once there is room for them, fills each bucket from its end. */
static void file_seed(halves_table *t, uint32_t key, filed_seed seed)
{
    const unsigned n = t->letters, mask = (1U << n) - 1;
    const unsigned halves[2] = {reversed(key & mask, n) | reversed(key >> 16 & mask, n) << 8,
                                (key >> n & mask) | (key >> (16 + n) & mask) << 8};
    for (size_t side = 0; side < 2; side++) {
        uint32_t *const bucket = &t->starts[side * KEYS + halves[side]];
        if (!t->seeds) {
            ++*bucket;
            continue;
        }
        t->seeds[--*bucket] = seed;
        t->planes[0][*bucket] = (uint8_t)halves[!side];
        t->planes[1][*bucket] = (uint8_t)(halves[!side] >> 8);
    }
}

/* Returns the number of entries, or SIZE_MAX if memory runs out. */
static size_t file_seeds(halves_table *t, const group *g, const dulse_patterns *patterns)
{
    buffer placed = {0}, keys = {0};
    size_t entries = 0;
    bool ok = true;
    for (size_t i = 0; i < g->count && ok; i++) {
        const uint32_t id = g->needles[i];
        const needle n = needle_at(patterns, id);
        const uint32_t *const offsets =
            dulse_place_seeds(n, is_ambiguous(patterns, id), g->shape.cut, &placed);
        ok = offsets && n.codes;
        for (size_t seed = 0; ok && seed < seed_count(n.k, true); seed++) {
            uint16_t sets[16];
            for (size_t j = 0; j < 2 * (size_t)t->letters; j++)
                sets[j] = n.codes[offsets[seed] + j];
            keys.size = 0;
            ok = dulse_expand_keys(sets, 2 * t->letters, 2, &keys);
            for (size_t j = 0; j < COUNT_OF(keys, uint32_t); j++, entries += 2)
                file_seed(t, ((const uint32_t *)keys.data)[j],
                          (filed_seed){id, offsets[seed] + t->letters});
        }
    }
    buffer_free(&placed);
    buffer_free(&keys);
    return ok ? entries : SIZE_MAX;
}

halves_table *dulse_halves_new(const group *g, const dulse_patterns *patterns)
{
    halves_table *const t = malloc(sizeof *t);
    if (!t) return NULL;
    *t = (halves_table){g->shape.q / 2, .starts = calloc(2 * KEYS + 1, sizeof *t->starts)};
    const size_t entries = t->starts ? file_seeds(t, g, patterns) : SIZE_MAX;
    if (entries <= UINT32_MAX) {
        for (size_t key = 0; key < 2 * KEYS; key++)
            t->starts[key + 1] += t->starts[key];
        t->planes[0] = dulse_zeroed(entries + HALVES_AT_ONCE);
        t->planes[1] = dulse_zeroed(entries + HALVES_AT_ONCE);
        t->seeds = dulse_large_block((entries + 1) * sizeof *t->seeds);
    }
    if (t->planes[0] && t->planes[1] && t->seeds && file_seeds(t, g, patterns) == entries) return t;
    dulse_halves_free(t);
    return NULL;
}

void dulse_halves_free(halves_table *t)
{
    if (!t) return;
    free(t->starts);
    free(t->planes[0]);
    free(t->planes[1]);
    free(t->seeds);
    free(t);
}

/* A bucket, and the text that its other halves must resemble. */
typedef struct visit {
    uint32_t from, to, position;
    uint16_t text[2];
} visit;

typedef struct found_seed {
    uint32_t entry, position;
} found_seed;

static dulse_status add_found(const halves_table *t, const found_seed *found, size_t count,
                              candidates *out)
{
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < count && status == DULSE_OK; i++) {
        const filed_seed seed = t->seeds[found[i].entry];
        const int64_t diagonal = (int64_t)(out->task->look_from + found[i].position) - seed.middle;
        status = dulse_candidates_add(out, seed.needle, diagonal, diagonal, 1);
    }
    return status;
}

static dulse_status pay_visits(const halves_table *t, const visit *visits, size_t count,
                               candidates *out)
{
    const kernels *const k = out->task->query->kernels;
    found_seed found[2 * HALVES_AT_ONCE];
    size_t found_count = 0;
    dulse_status status = DULSE_OK;
    for (const visit *v = visits; v < visits + count && status == DULSE_OK; v++) {
        for (size_t at = v->from; at < v->to && status == DULSE_OK; at += HALVES_AT_ONCE) {
            uint64_t near =
                k->match_halves(t->planes[0] + at, t->planes[1] + at,
                                min_size(v->to - at, HALVES_AT_ONCE), v->text, t->letters);
            for (; near; near &= near - 1) {
                const uint32_t entry = (uint32_t)at + (uint32_t)__builtin_ctzll(near);
                __builtin_prefetch(&t->seeds[entry]);
                found[found_count++] = (found_seed){entry, v->position};
            }
            if (found_count < HALVES_AT_ONCE) continue;
            status = add_found(t, found, found_count, out);
            found_count = 0;
        }
    }
    return status == DULSE_OK ? add_found(t, found, found_count, out) : status;
}

dulse_status dulse_halves_search(const halves_table *t, const uint8_t *letters, size_t length,
                                 candidates *out)
{
    const uint8_t *const symbols = out->task->query->patterns->rules->symbols;
    const unsigned mask = (1U << t->letters) - 1;
    uint32_t around[2] = {0}; /* each side's two planes, 16 bits apart */
    visit visits[2 * AT_ONCE + 1];
    size_t count = 0;
    dulse_status status = DULSE_OK;
    for (size_t next = 0; next < length + SEEN_LETTERS && status == DULSE_OK; next++) {
        const unsigned symbol = next < length ? symbols[letters[next] % 32] >> 6 : 0;
        around[0] = (around[0] << 1 & 0x01FE01FE) | (around[1] & 0x00010001);
        around[1] = (around[1] >> 1 & 0x00FF00FF) | (symbol >> 1 | (symbol & 1) << 16) << 8;
        if (next + 1 < SEEN_LETTERS) continue;
        for (size_t side = 0; side < 2; side++) {
            const uint32_t *const bucket =
                &t->starts[side * KEYS +
                           ((around[side] & mask) | (around[side] >> 16 & mask) << 8)];
            visits[count] = (visit){bucket[0],
                                    bucket[1],
                                    (uint32_t)(next + 1 - SEEN_LETTERS),
                                    {(uint16_t)around[!side], (uint16_t)(around[!side] >> 16)}};
            __builtin_prefetch(t->planes[0] + bucket[0]);
            __builtin_prefetch(t->planes[1] + bucket[0]);
            count += bucket[0] < bucket[1];
        }
        if (count + 2 <= 2 * AT_ONCE) continue;
        status = pay_visits(t, visits, count, out);
        count = 0;
    }
    return status == DULSE_OK ? pay_visits(t, visits, count, out) : status;
}
