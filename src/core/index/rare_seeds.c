/* In ACGTTGCAATATATATATAT, a seed of the last ten letters may occur a million times, and one of the
 * first six far less often. So seeds are given equal information in place of equal length: the
 * bits by which each narrows down the text.
 *
 * The table of prefixes has the count of every string of up to q letters. A longer one is judged by
 * a Markov chain: each further letter adds what it tells after the q - 1 before it. That takes one
 * independent read a letter, where exact counts would take a search for every seed that is tried.
 * The cut decides only how many candidates there are, never whether an occurrence is among them. */
#include "core/index/rare_seeds.h"

#define ENOUGH_BITS 48.0F
#define BISECTIONS 7

/* What is known of the letters from one offset on. */
typedef struct offset_profile {
    uint32_t prefix;
    uint32_t plain_end; /* the next ambiguity code, or the needle's end */
    float bits;         /* of the first q */
    float sum;          /* of what the last of q letters adds, up to this offset */
} offset_profile;

typedef struct cutting {
    suffix_finder *finder;
    const offset_profile *profile;
    size_t length, q;
    float all_bits; /* of a string that occurs once */
} cutting;

/* Within 0.09 bits, from the exponent and the mantissa as they stand. */
static float rough_log2(float x)
{
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    return (float)bits / (1 << 23) - 127;
}

static float count_of(const cutting *c, size_t prefix, size_t letters)
{
    const size_t open = 2 * (c->q - letters), first = prefix >> open << open;
    const size_t from = rank_of_prefix(c->finder, first);
    return (float)(int64_t)floor_sub(rank_of_prefix(c->finder, first + ((size_t)1 << open)), from);
}

/* Of a prefix, and of all but its last letter. These guide the cut and nothing else, so they need
 * not be verified. A table of wide ranks is read by their low halves. */
static inline void count_both(const dulse_index *index, size_t prefix, float counts[2])
{
    const size_t width = index->header.rank_bytes;
    const uint8_t *const siblings = index->prefixes + prefix / 4 * 4 * width;
    uint32_t ranks[4];
    memcpy(&ranks[0], siblings + prefix % 4 * width, 4);
    memcpy(&ranks[1], siblings + (prefix % 4 + 1) * width, 4);
    memcpy(&ranks[2], siblings, 4);
    memcpy(&ranks[3], siblings + 4 * width, 4);
    counts[0] = (float)(ranks[1] - ranks[0]);
    counts[1] = (float)(ranks[3] - ranks[2]);
}

static void make_profile(const cutting *c, const uint8_t *codes, offset_profile *profile)
{
    uint32_t prefix = 0, plain_end = (uint32_t)c->length;
    for (size_t i = c->length; i-- > 0;) {
        if (codes[i] & (codes[i] - 1)) plain_end = (uint32_t)i;
        prefix = ((uint32_t)__builtin_ctz(codes[i]) << 2 * c->q | prefix) >> 2;
        profile[i] = (offset_profile){prefix, plain_end, 0, 0};
        prefetch_prefix(c->finder->index, prefix);
    }
    float sum = 0;
    for (size_t i = 0; i + c->q <= c->length && i < c->length; i++) {
        float counts[2] = {0};
        if (c->q > 0) count_both(c->finder->index, profile[i].prefix, counts);
        const float own = c->q ? rough_log2(counts[0] + 0.5F) : c->all_bits;
        sum += c->q ? rough_log2(counts[1] + 2) - own : 2;
        profile[i].bits = c->all_bits - own;
        profile[i].sum = sum;
    }
}

/* Of the shortest seed from this offset that has so many bits; 0 if there is none. */
static size_t shortest_length(const cutting *c, size_t offset, float bits)
{
    const offset_profile *const p = &c->profile[offset];
    const size_t room = p->plain_end - offset;
    if (room >= c->q && p->bits < bits) {
        const float needed = p->sum + (bits - p->bits);
        size_t more = 0, count = room - max_size(c->q, 1) + 1;
        if (room == 0 || p[count - 1].sum < needed) return 0;
        for (size_t near = 32; near < count; near *= 2) /* the needle may be long */
            if (p[near - 1].sum >= needed) count = near;
        for (; count > 1; count -= count / 2)
            more = p[more + count / 2].sum < needed ? more + count / 2 : more;
        return min_size(c->q + more + 1, room);
    }
    size_t length = 0;
    for (size_t tried = min_size(room, max_size(c->q, 1)); tried > 0; length = tried--)
        if (tried < c->q && c->all_bits - rough_log2(count_of(c, p->prefix, tried) + 0.5F) < bits)
            break;
    return length;
}

/* Takes each seed as early as it can, and then lets the last run on. */
static bool fit(const cutting *c, float bits, placed_seed *seeds, size_t count)
{
    size_t placed = 0;
    for (size_t offset = 0; offset < c->length && placed < count;) {
        const size_t length = shortest_length(c, offset, bits), end = c->profile[offset].plain_end;
        if (length > 0)
            seeds[placed] = (placed_seed){(uint32_t)offset,
                                          (uint32_t)(placed + 1 < count ? length : end - offset)};
        placed += length > 0;
        offset = length > 0 ? offset + length : end + 1;
    }
    return placed == count;
}

bool dulse_cut_by_counts(seed_cutter *cutter, suffix_finder *f, needle n, size_t count)
{
    cutter->seeds.size = 0;
    offset_profile *const profile = buffer_room(&cutter->profile, n.length * sizeof *profile);
    placed_seed *const seeds = buffer_room(&cutter->seeds, count * sizeof *seeds);
    f->out_of_memory |= !profile || !seeds;
    if (!profile || !seeds) return false;
    const index_header *const h = &f->index->header;
    const cutting c = {f, profile, n.length, h->prefix_letters,
                       rough_log2((float)suffix_count(h) + 1)};
    make_profile(&c, n.codes, profile);

    float bits = 0, step = ENOUGH_BITS;
    for (int i = 0; i < BISECTIONS; i++) {
        step /= 2;
        if (fit(&c, bits + step, seeds, count)) bits += step;
    }
    cutter->seeds.size = count * sizeof *seeds;
    return fit(&c, bits, seeds, count) && !f->damaged;
}

void dulse_cutter_free(seed_cutter *c)
{
    buffer_free(&c->profile);
    buffer_free(&c->seeds);
}
