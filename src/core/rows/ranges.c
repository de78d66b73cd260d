/* In a tandem repeat the starts form runs of one length at one spacing. Such a series is sent as
 * one range for each of its runs, or as one for each place within a run, whichever is fewer.
 * Nothing here depends on where a chunk ended. */
#include "core/rows/ranges.h"

#include "core/patterns.h"

/* `count` runs of `length` starts, `spacing` apart. */
typedef struct series {
    uint64_t first, length, spacing, count;
} series;

typedef struct open_ranges {
    series earlier;
    uint64_t first, length; /* the last run, which may yet grow; no length means no run */
} open_ranges;

static dulse_status send(range_builder *r, size_t needle_id, series s)
{
    const bool across = s.count > s.length && s.count > 2;
    dulse_range range = {.pattern = needle_id / 2,
                         .text = r->text,
                         .first = s.first,
                         .step = across ? s.spacing : 1,
                         .count = across ? s.count : s.length,
                         .text_name = r->name,
                         .strand = strand_of(needle_id)};
    dulse_status status = DULSE_OK;
    for (uint64_t left = across ? s.length : s.count; left > 0 && status == DULSE_OK; left--) {
        status = outbox_add_range(r->out, &range);
        range.first += across ? 1 : s.spacing;
    }
    return status;
}

static dulse_status end_run(range_builder *r, size_t needle_id)
{
    open_ranges *const open = &r->needles[needle_id];
    series *const s = &open->earlier;
    dulse_status status = DULSE_OK;
    if (s->count == 2 && open->first != s->first + 2 * s->spacing) {
        /* Any two runs are evenly spaced; the second may still begin a real series. */
        status = send(r, needle_id, (series){s->first, s->length, 0, 1});
        *s = (series){s->first + s->spacing, s->length, 0, 1};
    }
    if (s->count == 1) s->spacing = open->first - s->first;
    if (s->length == open->length && open->first == s->first + s->count * s->spacing) {
        s->count++;
        return status;
    }
    if (status == DULSE_OK) status = send(r, needle_id, *s);
    *s = (series){open->first, open->length, 0, 1};
    return status;
}

dulse_status dulse_ranges_close(range_builder *r)
{
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < COUNT_OF(r->open, size_t) && status == DULSE_OK; i++) {
        const size_t id = ((const size_t *)r->open.data)[i];
        status = end_run(r, id);
        if (status == DULSE_OK) status = send(r, id, r->needles[id].earlier);
        r->needles[id] = (open_ranges){0};
    }
    r->open.size = 0;
    return status;
}

dulse_status dulse_ranges_add(range_builder *r, size_t needle_id, const segment *s, uint64_t first,
                              uint64_t length)
{
    if (!r->needles) r->needles = calloc(r->needle_count, sizeof *r->needles);
    if (!r->needles) return DULSE_ERROR_MEMORY;
    dulse_status status = s->text == r->text ? DULSE_OK : dulse_ranges_close(r);
    if (status != DULSE_OK) return status;
    r->text = s->text;
    r->name = s->name;

    open_ranges *const open = &r->needles[needle_id];
    if (open->length == 0) {
        if (!buffer_append(&r->open, &needle_id, sizeof needle_id)) return DULSE_ERROR_MEMORY;
    } else if (open->first + open->length == first) {
        open->length += length;
        return DULSE_OK;
    } else {
        status = end_run(r, needle_id);
    }
    open->first = first;
    open->length = length;
    return status;
}

dulse_status dulse_ranges_keep_name(range_builder *r)
{
    if (!r->name || r->name == r->name_copy.data) return DULSE_OK;
    r->name_copy.size = 0;
    if (!buffer_append(&r->name_copy, r->name, strlen(r->name) + 1)) return DULSE_ERROR_MEMORY;
    r->name = r->name_copy.data;
    return DULSE_OK;
}

void dulse_ranges_free(range_builder *r)
{
    free(r->needles);
    buffer_free(&r->open);
    buffer_free(&r->name_copy);
}
