#include "core/engines/verifier.h"

/* Candidates this close are cheaper to verify as one stretch. */
#define MERGE_GAP ((size_t)32)

/* A lane computes about 3k + 128 columns besides its starts; a wide stretch spreads that cost. */
#define WIDE_STRETCH ((size_t)2048)
#define WIDE_STRETCH_PER_EDIT ((size_t)16)
#define NARROW_STRETCH ((size_t)32)

#define STRETCHES_PER_CALL ((size_t)64) /* a bound on memory */

void dulse_verifier_begin(verifier *v, const task *t, size_t needle_id, needle n)
{
    v->task = t;
    v->needle_id = needle_id;
    v->needle = n;
    v->segment = t->first_segment;
    v->from = v->to = v->wasted_starts = v->wasted_stretches = 0;
    v->stretches.size = v->starts.size = 0;
    v->status = DULSE_OK;
}

static dulse_status verify_stretches(verifier *v)
{
    const query *const q = v->task->query;
    verification batch = {.rules = q->patterns->rules,
                          .letters = v->task->chunk->letters,
                          .needle = v->needle,
                          .stretches = v->stretches.data,
                          .stretch_count = COUNT_OF(v->stretches, stretch)};
    if (batch.stretch_count == 0) return DULSE_OK;
    const dulse_status going_on = check_cancel(&q->cancel);
    if (going_on != DULSE_OK) return going_on;
    size_t total = 0, widest = 0;
    for (size_t i = 0; i < batch.stretch_count; i++) {
        total += batch.stretches[i].to - batch.stretches[i].from;
        widest = max_size(widest, batch.stretches[i].to - batch.stretches[i].from);
    }
    batch.scratch = dulse_scratch_reserve(
        &v->band, q->kernels->verify_scratch_size(batch.rules, batch.needle, widest));
    batch.found = buffer_room(&v->starts, total * sizeof(start));
    if (!batch.scratch || !batch.found) return DULSE_ERROR_MEMORY;
    q->kernels->verify(&batch);

    v->stretches.size = 0;
    v->candidates += batch.stretch_count;
    v->wasted_stretches += batch.empty_stretches;
    v->wasted_starts += total * batch.empty_stretches / batch.stretch_count;
    if (needs(q, NEEDS_TEXTS)) /* at once, so that the rest of these texts is skipped */
        return dulse_report_starts(v->task, v->needle_id, batch.found, batch.found_count);
    v->starts.size += batch.found_count * sizeof(start);
    return COUNT_OF(v->starts, start) > MAX_STARTS ? SLICE_TOO_DENSE : DULSE_OK;
}

/* Cuts starts of one text into equal stretches, enough to fill the lanes where that pays. */
static void add_stretches(verifier *v, size_t from, size_t to, const segment *text)
{
    const size_t lanes = v->task->query->kernels->vector_bytes / 8, count = to - from;
    const size_t wide =
        min_size(WIDE_STRETCH + WIDE_STRETCH_PER_EDIT * v->needle.k, MAX_STARTS / 8);
    const size_t narrow = NARROW_STRETCH + 4 * v->needle.k;
    size_t width = count;
    if (count > min_size(narrow, wide)) {
        const bool alone = count == v->task->look_to - v->task->look_from || count > wide;
        const size_t parts = alone ? ceil_div(count, wide * lanes) * lanes : 1;
        width = min_size(max_size(ceil_div(count, parts), narrow), wide);
    }
    for (; from < to && v->status == DULSE_OK && !is_settled(v->task->query, text->text);
         from += width) {
        const stretch s = {(uint32_t)from, (uint32_t)min_size(from + width, to), text->end};
        if (!buffer_append(&v->stretches, &s, sizeof s))
            v->status = DULSE_ERROR_MEMORY;
        else if (COUNT_OF(v->stretches, stretch) >=
                 (width > WIDE_STRETCH ? lanes : STRETCHES_PER_CALL))
            v->status = verify_stretches(v);
    }
}

/* Divides the pending candidates among their texts. */
static void flush(verifier *v)
{
    for (size_t from = v->from; from < v->to && v->status == DULSE_OK;) {
        v->segment = find_segment(v->task->chunk, v->segment, from);
        const segment *const text = segment_at(v->task->chunk, v->segment);
        const size_t to =
            min_size(v->to, end_of_allowed_starts(v->task->query, v->needle_id, v->needle, text));
        if (from < to) add_stretches(v, from, to, text);
        from = (size_t)text->end + 1;
    }
}

void dulse_verifier_add(verifier *v, size_t from, size_t to)
{
    from = max_size(from, v->task->look_from);
    to = min_size(to, v->task->look_to);
    if (from >= to) return;
    if (v->from == v->to || from > v->to + MERGE_GAP) {
        flush(v);
        v->from = from;
    }
    v->to = max_size(v->to, to);
}

dulse_status dulse_verifier_finish(verifier *v)
{
    flush(v);
    if (v->status == DULSE_OK) v->status = verify_stretches(v);
    if (v->status != DULSE_OK) return v->status;
    return dulse_report_starts(v->task, v->needle_id, v->starts.data, COUNT_OF(v->starts, start));
}

void dulse_verifier_free(verifier *v)
{
    buffer_free(&v->stretches);
    buffer_free(&v->starts);
    scratch_free(&v->band);
}
