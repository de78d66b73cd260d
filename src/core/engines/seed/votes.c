/* With 1,000 edits in 10,000 letters, seeds are so short that each occurs hundreds of times, and a
 * band is dear. So the needle gets t seeds more than k, and a diagonal needs t of them to agree.
 *
 * First they are counted in bins: the diagonals of an alignment span at most k, and so two bins.
 * Repeats pass that easily, since one seed may vote many times. So the rest must form a chain, in
 * which the diagonal changes by less than the seed's number does.
 *
 * Why an occurrence has such a chain. Go through the seeds, add the edits up to the end of each to
 * a debt, and then pay one off. At most k seeds have anything to pay. The other t are intact, and
 * between two of them there are fewer edits than seeds. */
#include "base/sort.h"
#include "core/engines/seed/lookup.h"

#define LOCATED_AT_ONCE ((size_t)256)

/* A chain rises in both the diagonal plus the seed's number, and the number less the diagonal. */
typedef struct point {
    uint64_t key; /* the first of these */
    uint32_t seed;
} point;

typedef struct ballot {
    uint16_t *bins; /* bin 0 is empty, and so is the last */
    size_t last_key;
    unsigned bin_bits;
    size_t least_votes;
} ballot;

static inline size_t bin_of(const ballot *b, uint64_t key)
{
    return (min_size(key, b->last_key) >> b->bin_bits) + 1;
}

/* In a satellite, every seed may vote for every copy. */
static inline bool has_too_many_points(const hit_finder *f)
{
    return COUNT_OF(f->points, point) > f->most_points;
}

/* The first pass counts, and the second lists those that have the votes. */
static inline void pass(hit_finder *f, const needle_search *s, ballot b, bool lists)
{
    for (size_t i = s->first_range; i < s->end_range; i++) {
        const suffix_range r = *range_at(f, i);
        if (i + 2 < s->end_range) prefetch_entries(f->suffixes.index, range_at(f, i + 2));
        for (size_t from = r.from; from < r.to; from += LOCATED_AT_ONCE) {
            if (lists && has_too_many_points(f)) return;
            uint64_t positions[LOCATED_AT_ONCE];
            const size_t count = dulse_locate(&f->suffixes, &r, from,
                                              min_size(from + LOCATED_AT_ONCE, r.to), positions);
            for (size_t j = 0; j < count; j++) {
                uint16_t *const bin =
                    &b.bins[bin_of(&b, positions[j] + s->needle.length - r.offset)];
                if (!lists) {
                    *bin = (uint16_t)(*bin + (*bin < UINT16_MAX));
                } else if (*bin + max_size(bin[-1], bin[1]) >= b.least_votes) {
                    const point p = {positions[j] + HIT_BIAS - r.offset + r.owner, r.owner};
                    f->suffixes.out_of_memory |= !buffer_append(&f->points, &p, sizeof p);
                }
            }
        }
    }
}

/* Wider bins only let more through, so there need be no more of them than votes. */
static bool list_points(hit_finder *f, const needle_search *s)
{
    ballot b = {.last_key = index_length(f->suffixes.index) + s->needle.length,
                .least_votes = min_size(s->votes, UINT16_MAX)};
    while ((size_t)1 << b.bin_bits < s->goal || b.last_key >> b.bin_bits > 2 * s->weight)
        b.bin_bits++;
    const size_t bytes = (bin_of(&b, b.last_key) + 2) * sizeof *b.bins;
    b.bins = buffer_room(&f->bins, bytes);
    if (!b.bins) return false;
    memset(b.bins, 0, bytes);
    f->points.size = 0;
    pass(f, s, b, false);
    pass(f, s, b, true);
    return true;
}

/* By patience sorting: tails[i] is the lowest end of a chain of i + 1 points. Points with one key
 * come by rising seeds, and may chain although they should not, which only keeps more. */
static void add_ends_of_chains(hit_finder *f, uint32_t search, int64_t *tails)
{
    const size_t enough = f->searches[search].votes;
    const point *const points = f->points.data;
    size_t longest = 0;
    uint64_t last = 0;
    for (size_t i = 0; i < COUNT_OF(f->points, point); i++) {
        const uint64_t diagonal = points[i].key - points[i].seed;
        const int64_t height = (int64_t)points[i].seed - (int64_t)diagonal;
        size_t before = 0;
        for (size_t after = longest; before < after;) {
            const size_t middle = (before + after) / 2;
            before = tails[middle] < height ? middle + 1 : before;
            after = tails[middle] < height ? after : middle;
        }
        if (before + 1 < enough) {
            tails[before] = height;
            longest = max_size(longest, before + 1);
        } else if (diagonal != last) {
            add_hit(f, (index_hit){last = diagonal, search, 0});
        }
    }
}

void dulse_count_votes(hit_finder *f, uint32_t search)
{
    needle_search *const s = &f->searches[search];
    int64_t *const tails = buffer_room(&f->tails, s->votes * sizeof *tails);
    const bool is_listed = tails && list_points(f, s);
    if (is_listed && has_too_many_points(f))
        s->is_declined = true;
    else if (is_listed && sort_by_key(&f->points, &f->spare, sizeof(point)))
        add_ends_of_chains(f, search, tails);
    else
        f->suffixes.out_of_memory = true;
    f->candidates += s->weight;
}
