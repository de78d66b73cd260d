#include "cli/row_clip.h"

static text_cut cut_of(const row_clip *clip, uint64_t text)
{
    for (size_t i = 0; i < clip->cut_count; i++)
        if (clip->cuts[i].text == text) return clip->cuts[i];
    return (text_cut){text, 0, 0, UINT64_MAX};
}

/* Both return whether anything is left. */
static bool clip_hit(text_cut cut, dulse_hit *hit)
{
    hit->start += cut.origin;
    hit->end += cut.origin;
    return cut.from <= hit->start && hit->start < cut.to;
}

static uint64_t starts_before(const dulse_range *range, uint64_t limit)
{
    const uint64_t steps = limit > range->first ? (limit - range->first - 1) / range->step + 1 : 0;
    return steps < range->count ? steps : range->count;
}

static bool clip_range(text_cut cut, dulse_range *range)
{
    range->first += cut.origin;
    const uint64_t skipped = starts_before(range, cut.from);
    range->count = starts_before(range, cut.to) - skipped;
    range->first += skipped * range->step;
    return range->count > 0;
}

dulse_status clip_rows(void *context, const dulse_rows *rows)
{
    row_clip *clip = context;
    clip->kept.size = 0;
    if (!buffer_reserve(&clip->kept, rows->hit_count * sizeof(dulse_hit) +
                                         rows->range_count * sizeof(dulse_range)))
        return DULSE_ERROR_MEMORY;
    /* A block has only one kind of row. */
    dulse_hit *hits = clip->kept.data;
    dulse_range *ranges = clip->kept.data;
    dulse_rows kept = {hits, 0, ranges, 0};
    for (size_t i = 0; i < rows->hit_count; i++) {
        dulse_hit hit = rows->hits[i];
        if (clip_hit(cut_of(clip, hit.text), &hit)) hits[kept.hit_count++] = hit;
    }
    for (size_t i = 0; i < rows->range_count; i++) {
        dulse_range range = rows->ranges[i];
        if (clip_range(cut_of(clip, range.text), &range)) ranges[kept.range_count++] = range;
    }
    clip->rows += kept.hit_count + kept.range_count;
    return clip->sink(clip->writer, &kept);
}
