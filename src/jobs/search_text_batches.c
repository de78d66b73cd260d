/* A shard takes its own stretch of each batch of texts. The batches and their division depend on
 * the records alone, so that shards agree whatever their CPUs, their threads and the compression of
 * their files. */
#include "jobs/search.h"

/* In bytes: work for many threads, in little memory. */
#define BATCH_WEIGHT ((uint64_t)8 << 20)
#define TEXT_WEIGHT 32                      /* besides its letters */
#define HEAVIEST_STRING ((uint64_t)1 << 32) /* so that an archive's weight cannot overflow */

/* Starts past a cut that are searched for ranges. It shows in how the ranges are divided. */
#define RANGE_MARGIN 256

/* Ranges are found in a stretch that is cut from the text, and then moved back and clipped. */
typedef struct text_cut {
    uint64_t text;     /* in the batch */
    uint64_t origin;   /* of the stretch in the whole text */
    uint64_t from, to; /* the starts to keep, likewise */
} text_cut;

typedef struct text_batch {
    search_job *search;
    uint64_t number;
    dulse_texts *texts;
    buffer chosen; /* the numbers in the source of a shard's texts */

    uint64_t reach;   /* the most letters that a row can cover */
    text_cut cuts[2]; /* only the first and the last text can be cut */
    size_t cut_count;
    buffer clipped;
    uint64_t dropped_rows;
} text_batch;

/* ---- Ranges in a cut text ---- */

static uint64_t starts_before(const dulse_range *range, uint64_t limit)
{
    const uint64_t steps = limit > range->first ? (limit - range->first - 1) / range->step + 1 : 0;
    return steps < range->count ? steps : range->count;
}

/* Returns whether anything is left. */
static bool clip_range(text_cut cut, dulse_range *range)
{
    range->first += cut.origin;
    const uint64_t skipped = starts_before(range, cut.from);
    range->count = starts_before(range, cut.to) - skipped;
    range->first += skipped * range->step;
    return range->count > 0;
}

static dulse_status clip_ranges(void *context, const dulse_rows *rows)
{
    text_batch *b = context;
    dulse_range *kept = buffer_room(&b->clipped, rows->range_count * sizeof *kept);
    if (!kept) return DULSE_ERROR_MEMORY;
    size_t count = 0;
    for (size_t i = 0; i < rows->range_count; i++) {
        kept[count] = rows->ranges[i];
        bool is_left = true;
        for (const text_cut *cut = b->cuts; cut < b->cuts + b->cut_count; cut++)
            if (cut->text == kept[count].text) is_left = clip_range(*cut, &kept[count]);
        count += is_left;
    }
    b->dropped_rows += rows->range_count - count;
    return write_rows(&b->search->writer, &(dulse_rows){.ranges = kept, .range_count = count});
}

static uint64_t longest_occurrence(const search_job *s)
{
    uint64_t most = 0;
    for (size_t i = 0; i < s->patterns.count; i++) {
        const size_t length = pattern_length(&s->patterns, i);
        most = max_size(most, length + edits_allowed(&s->job->rules, length));
    }
    return most;
}

/* ---- A shard's part of a batch ---- */

/* Adds a text for its starts from..to - 1. */
static dulse_status add_stretch(text_batch *b, whole_text text, uint64_t from, uint64_t to)
{
    if (from == 0 && to == text.length) return add_whole_text(text, b->texts);
    if (b->search->header.rows != ROWS_OF_RANGES)
        return dulse_texts_add_range(b->texts, text.letters, text.length, text.name, from, to);
    const uint64_t origin = floor_sub(from, 1);
    const uint64_t end = min_size(saturated_sum(to - 1 + RANGE_MARGIN, b->reach), text.length);
    b->cuts[b->cut_count++] = (text_cut){COUNT_OF(b->chosen, uint64_t), origin, from, to};
    return dulse_texts_add(b->texts, (const char *)text.letters + origin, end - origin, text.name);
}

static uint64_t weight_of(whole_text text)
{
    return TEXT_WEIGHT +
           (text.string && text.length > HEAVIEST_STRING ? HEAVIEST_STRING : text.length);
}

/* The texts lie end to end, each as long as it weighs, and this shard has the places low..high - 1.
 */
static bool add_share(text_batch *b, const text_source *source, uint64_t low, uint64_t high)
{
    const dulse_options *search = &b->search->job->search;
    const bool keeps_whole =
        search->report == DULSE_REPORT_BEST_PER_TEXT || search->modes & (DULSE_GLOBAL | DULSE_LOCI);
    uint64_t place = 0;
    for (uint64_t i = 0; i < held_count(source) && place < high; i++) {
        whole_text text;
        if (!succeeded(b->search, held_text(source, i, false, &text))) return false;
        const bool whole = keeps_whole || text.string;
        const uint64_t from = whole ? 0 : min_size(floor_sub(low, place), text.length);
        const uint64_t to = whole ? text.length : min_size(floor_sub(high, place), text.length);
        const uint64_t middle = place + weight_of(text) / 2;
        place += weight_of(text);
        if (whole ? middle < low || middle >= high : from == to) continue;
        if (!succeeded(b->search, held_text(source, i, true, &text)) ||
            !succeeded(b->search, add_stretch(b, text, from, to)))
            return false;
        if (!buffer_append(&b->chosen, &i, sizeof i))
            return succeeded(b->search, DULSE_ERROR_MEMORY);
    }
    return true;
}

static uint64_t fraction_of(uint64_t weight, uint64_t numerator, uint64_t denominator)
{
    return weight / denominator * numerator + weight % denominator * numerator / denominator;
}

static bool fill_shard(text_batch *b, text_source *source)
{
    uint64_t weight = 0;
    for (uint64_t i = 0; is_stored(source->stored) || weight < BATCH_WEIGHT; i++) {
        if (!hold_one_text(source)) return false;
        if (i == held_count(source)) break;
        whole_text text;
        if (!succeeded(b->search, held_text(source, i, false, &text))) return false;
        weight += weight_of(text);
    }
    /* The stretches rotate, or one shard would get every long text that must stay whole. */
    const shard own = b->search->job->shard;
    const uint64_t part = (own.number + b->number) % own.count;
    return add_share(b, source, fraction_of(weight, part, own.count),
                     fraction_of(weight, part + 1, own.count));
}

/* ---- Batches. A stored file is one, as it takes no more memory that way. ---- */

static bool fill_whole(text_batch *b, text_source *source)
{
    return hold_texts(source, BATCH_WEIGHT) && hold_one_text(source) &&
           succeeded(b->search, add_held_texts(source, b->texts));
}

bool search_text_batches(search_job *s, bool is_sharded)
{
    text_batch b = {s, .texts = dulse_texts_new()};
    if (is_sharded && s->header.rows == ROWS_OF_RANGES) b.reach = longest_occurrence(s);
    bool ok = (b.texts || fail_for_memory(&s->text_log)) && seal_patterns(s);
    for (size_t i = 0; ok && i < s->texts.source_count; b.number++) {
        text_source *source = &s->texts.sources[i];
        dulse_texts_clear(b.texts);
        b.chosen.size = b.cut_count = 0;
        ok = (is_sharded ? fill_shard(&b, source) : fill_whole(&b, source)) &&
             search_new_texts(s, b.texts, (text_view){source, b.chosen.data},
                              b.cut_count > 0 ? clip_ranges : NULL, &b);
        drop_held_texts(source);
        i += source->complete;
    }
    s->job->stats.rows -= ok ? b.dropped_rows : 0;
    dulse_texts_free(b.texts);
    buffer_free(&b.chosen);
    buffer_free(&b.clipped);
    return ok;
}
