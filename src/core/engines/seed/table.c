#include "core/engines/seed/table.h"

#include "core/engines/seed/halves.h"

#define PREFETCH_DISTANCE ((size_t)16)
#define EXTENT_GAP 64U

static uint32_t key_bits(unsigned symbol, size_t plane_count)
{
    uint32_t bits = 0;
    for (size_t plane = 0; plane < plane_count; plane++)
        bits |= (symbol >> (plane_count - 1 - plane) & 1U) << 32 / plane_count * plane;
    return bits;
}

bool dulse_expand_keys(const uint16_t *sets, unsigned q, size_t plane_count, buffer *keys)
{
    size_t total = 1;
    uint32_t fixed = 0;
    for (unsigned i = 0; i < q; i++) {
        if (sets[i] == 0) return true;
        if (sets[i] & (sets[i] - 1))
            total *= (size_t)__builtin_popcount(sets[i]);
        else
            fixed |= key_bits((unsigned)__builtin_ctz(sets[i]), plane_count) << i;
    }
    uint32_t *const out = buffer_room(keys, total * sizeof *out);
    if (!out) return false;
    keys->size += total * sizeof *out;
    out[0] = fixed;
    for (size_t i = 0, made = 1; made < total; i++) {
        if (!(sets[i] & (sets[i] - 1))) continue;
        /* Copies first, so that the originals are changed last. */
        const size_t choices = (size_t)__builtin_popcount(sets[i]);
        size_t copy = choices;
        for (unsigned set = sets[i]; set; set &= set - 1) {
            const uint32_t bits = key_bits((unsigned)__builtin_ctz(set), plane_count) << i;
            copy--;
            for (size_t j = 0; j < made; j++)
                out[copy * made + j] = out[j] | bits;
        }
        made *= choices;
    }
    return true;
}

typedef struct builder {
    seed_table *table;
    const dulse_patterns *patterns;
    buffer offsets, keys, planes;
} builder;

/* Until the entries are linked, `hash` holds the key. */
static bool add_variant(builder *b, variant v, seed_entry entry)
{
    const bool bases = b->table->plane_count == 2;
    const uint16_t any = bases ? 0xF : 0xFFFF;
    uint16_t sets[16];
    for (size_t i = 0; i < b->table->shape.q; i++) {
        const uint8_t code = i < v.length ? variant_code(v, i) : 0;
        const uint16_t set = (uint16_t)(bases ? code : 1U << class_of(code));
        sets[i] = i >= v.length ? any : is_gap(v, i) ? any ^ set : set;
    }
    b->keys.size = 0;
    if (!dulse_expand_keys(sets, b->table->shape.q, b->table->plane_count, &b->keys)) return false;
    for (size_t i = 0; i < COUNT_OF(b->keys, uint32_t); i++) {
        entry.hash = ((const uint32_t *)b->keys.data)[i];
        if (!buffer_append(&b->table->entries, &entry, sizeof entry)) return false;
    }
    return true;
}

static bool add_any_seeds(builder *b, uint32_t id, needle n, const uint32_t *offsets)
{
    const seed_shape shape = b->table->shape;
    for (size_t seed = 0; seed < seed_count(n.k, shape.cut.inexact); seed++) {
        for (uint32_t shift = 0; shift < shape.stride; shift++) {
            variant variants[MOST_VARIANTS];
            const size_t count =
                dulse_list_variants(n.codes + offsets[seed] + shift, shape.cut.length - shift,
                                    seed_may_differ(seed, n.k, shape.cut.inexact), variants);
            const seed_entry entry = {.needle = id & INT32_MAX,
                                      .origin = offsets[seed] * MAX_STRIDE + shift};
            for (size_t i = 0; i < count; i++)
                if (!add_variant(b, variants[i], entry)) return false;
        }
    }
    return true;
}

/* For a needle without ambiguity codes. */
static size_t most_entries(needle n, seed_shape shape, size_t plane_count)
{
    if (shape.in_blocks) return n.length + 1 - shape.q;
    const size_t variants = shape.q * (((size_t)3 << plane_count) - 2);
    return seed_count(n.k, shape.cut.inexact) * (shape.cut.inexact ? variants : shape.stride);
}

/* The first `count` letters of each of a key's fields. */
static uint32_t first_letters(unsigned count, size_t plane_count)
{
    return ((1U << count) - 1) * (plane_count == 2 ? 0x00010001U : 0x01010101U);
}

/* Writes the entries of a variant other than the first, given that of the seed, which is one
 * q-gram. Returns their end. The variant leaves one letter open: its gap, or else its last. */
static seed_entry *put_variant(const seed_table *t, variant v, seed_entry seed, seed_entry *to)
{
    const unsigned q = t->shape.q, open = v.gap ? v.head : q - 1;
    const size_t planes = t->plane_count;
    const uint32_t tail = seed.hash & ~first_letters(v.resume, planes);
    const uint32_t moved = !v.gap               ? tail >> 1
                           : v.resume == v.head ? (tail & first_letters(q - 1, planes)) << 1
                                                : tail;
    const uint32_t fixed = (seed.hash & first_letters(v.head, planes)) | moved;
    const uint32_t own = seed.hash >> open & first_letters(1, planes);
    for (unsigned symbol = 0; symbol < 1U << planes; symbol++) {
        const uint32_t bits = key_bits(symbol, planes);
        *to = seed;
        to->hash = fixed | bits << open;
        to += !v.gap || bits != own;
    }
    return to;
}

static bool add_plain_variants(builder *b, const uint8_t *codes, seed_entry seed)
{
    variant variants[MOST_VARIANTS];
    const size_t count = dulse_list_variants(codes, b->table->shape.q, true, variants);
    buffer *const entries = &b->table->entries;
    seed_entry *const first = buffer_room(entries, (count << b->table->plane_count) * sizeof seed);
    seed_entry *end = first;
    for (size_t i = 1; first && i < count; i++)
        end = put_variant(b->table, variants[i], seed, end);
    entries->size += first ? (size_t)(end - first) * sizeof seed : 0;
    return first;
}

/* The common case, in which the needle can be packed like a text. Blocks need no offsets. */
static bool add_plain_qgrams(builder *b, uint32_t id, needle n, const uint32_t *offsets)
{
    const seed_shape shape = b->table->shape;
    packed_text packed = {.plane_count = b->table->plane_count,
                          .pitch = n.length / 8 + PACKED_PADDING,
                          .length = n.length};
    packed.planes = buffer_room(&b->planes, packed.plane_count * packed.pitch);
    if (!packed.planes) return false;
    b->patterns->kernels->pack(b->patterns->rules->code_symbols, n.codes, &packed);

    const size_t seeds = offsets ? seed_count(n.k, shape.cut.inexact) : n.length + 1 - shape.q;
    const uint32_t shifts = offsets ? shape.stride : 1;
    for (uint32_t seed = 0; seed < seeds; seed++) {
        const uint32_t at = offsets ? offsets[seed] : seed;
        seed_entry *const entries = buffer_room(&b->table->entries, shifts * sizeof *entries);
        if (!entries) return false;
        for (uint32_t shift = 0; shift < shifts; shift++)
            entries[shift] = (seed_entry){.hash = qgram_key(&packed, at + shift, shape.q),
                                          .needle = id & INT32_MAX,
                                          .origin = at * MAX_STRIDE + shift};
        b->table->entries.size += shifts * sizeof *entries;
        if (seed_may_differ(seed, n.k, shape.cut.inexact) &&
            !add_plain_variants(b, n.codes + at, *entries))
            return false;
    }
    return true;
}

static bool add_needle(builder *b, uint32_t id)
{
    const needle n = needle_at(b->patterns, id);
    if (b->table->shape.in_blocks) return add_plain_qgrams(b, id, n, NULL);
    const bool ambiguous = is_ambiguous(b->patterns, id);
    const partition cut = b->table->shape.cut;
    const uint32_t *const offsets = dulse_place_seeds(n, ambiguous, cut, &b->offsets);
    if (!offsets) return false;
    return ambiguous ? add_any_seeds(b, id, n, offsets) : add_plain_qgrams(b, id, n, offsets);
}

/* The shift that maps a hash onto at least `slots` places. */
static unsigned shift_for(size_t slots)
{
    unsigned shift = 26;
    while (shift > 2 && (size_t)1 << (32 - shift) < slots)
        shift--;
    return shift;
}

/* Lets an earlier entry of the same needle, which are those from `first` on, stand for entry i. */
static bool joins_earlier(seed_table *t, size_t first, size_t i, bool *ok)
{
    seed_entry *const entries = t->entries.data;
    uint32_t at = entries[i].next;
    while (at >= first && entries[at].hash != entries[i].hash)
        at = entries[at].next;
    if (at < first) return false;
    seed_entry *const earlier = &entries[at];
    extent joint = extent_of(t, earlier);
    const uint32_t offset = extent_of(t, &entries[i]).first; /* they ascend */
    if (offset < joint.last || offset > joint.last + EXTENT_GAP) return false;
    if (offset == joint.last) return !t->shape.checks_seeds;
    joint.last = offset;
    if (earlier->repeats) {
        ((extent *)t->extents.data)[earlier->origin] = joint;
    } else {
        earlier->repeats = true;
        earlier->origin = (uint32_t)COUNT_OF(t->extents, extent);
        *ok = buffer_append(&t->extents, &joint, sizeof joint);
    }
    return true;
}

/* A filter word for each entry passes about one false q-gram in 200. A small filter gets more, as
 * the first cache has room for them, and a large one fewer, to stay in the second if it can. */
static bool link_entries(seed_table *t)
{
    const size_t count = COUNT_OF(t->entries, seed_entry);
    const size_t words =
        max_size(max_size(count / 4, min_size(count, 32768)), min_size(16 * count, 4096));
    t->filter = (qgram_filter){NULL, shift_for(words), t->shape.q, t->shape.stride};
    t->bucket_shift = shift_for(count);
    t->filter.words = dulse_zeroed(sizeof(uint32_t) << (32 - t->filter.word_shift));
    t->buckets = dulse_zeroed(sizeof(uint32_t) << (32 - t->bucket_shift));
    if (!t->filter.words || !t->buckets) return false;

    seed_entry *const entries = t->entries.data;
    bool ok = true;
    for (size_t i = 1, first = 1; i < count && ok; i++) {
        if (entries[i].needle != entries[first].needle) first = i;
        const uint32_t later =
            entries[min_size(i + PREFETCH_DISTANCE, count - 1)].hash * QGRAM_HASH;
        __builtin_prefetch(&t->filter.words[later >> t->filter.word_shift]);
        __builtin_prefetch(&t->buckets[later >> t->bucket_shift]);
        const uint32_t key = entries[i].hash, hash = key * QGRAM_HASH;
        t->filter.words[hash >> t->filter.word_shift] |= qgram_bits(key);
        entries[i].hash = hash;
        entries[i].next = t->buckets[hash >> t->bucket_shift];
        if (!joins_earlier(t, first, i, &ok)) t->buckets[hash >> t->bucket_shift] = (uint32_t)i;
    }
    return ok;
}

dulse_status dulse_table_build(group *g, const workload *w)
{
    const dulse_patterns *const patterns = w->query->patterns;
    const seed_shape shape = g->shape;
    seed_table *const t = g->prepared = malloc(sizeof *t);
    if (!t) return DULSE_ERROR_MEMORY;
    *t = (seed_table){.shape = shape, .plane_count = plane_count_of(patterns->rules)};
    if (shape.cut.length == 0) return DULSE_OK;
    if (shape.in_halves)
        return (t->halves = dulse_halves_new(g, patterns)) ? DULSE_OK : DULSE_ERROR_MEMORY;
    size_t likely = 1;
    for (size_t i = 0; i < g->count; i++)
        likely += most_entries(needle_at(patterns, g->needles[i]), shape, t->plane_count);

    builder b = {.table = t, .patterns = patterns};
    const seed_entry unused = {0};
    bool ok = buffer_room(&t->entries, (likely + likely / 8) * sizeof unused) &&
              buffer_append(&t->entries, &unused, sizeof unused);
    for (size_t i = 0; ok && i < g->count; i++)
        ok = add_needle(&b, g->needles[i]) && COUNT_OF(t->entries, seed_entry) <= UINT32_MAX;
    buffer_free(&b.offsets);
    buffer_free(&b.keys);
    buffer_free(&b.planes);
    return ok && link_entries(t) ? DULSE_OK : DULSE_ERROR_MEMORY;
}

void dulse_table_free(void *table)
{
    seed_table *const t = table;
    free(t->filter.words);
    free(t->buckets);
    dulse_halves_free(t->halves);
    buffer_free(&t->entries);
    buffer_free(&t->extents);
    free(t);
}
