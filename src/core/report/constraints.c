/* Pairs, global alignment and substitutions only, on top of any engine. Each allows fewer
 * alignments, so its hits are among the starts that an engine finds, at the same or a higher cost.
 */
#include "core/report/events.h"

/* Sets *cost, which comes as the engine's, to more than k if the start is ruled out. */
static bool constrained_cost(const task *t, needle n, const uint8_t *text, size_t available,
                             uint32_t *cost)
{
    const bool global = needs(t->query, NEEDS_GLOBAL);
    if (needs(t->query, NEEDS_MISMATCHES)) {
        const bool fits = global ? available == n.length : available >= n.length;
        *cost = fits ? dulse_count_mismatches(t->aligner, n, text, available) : UINT32_MAX;
        return true;
    }
    return !global || dulse_global_cost(t->aligner, n, text, available, cost);
}

dulse_status dulse_apply_constraints(const task *t, size_t needle_id, start *starts, size_t *count)
{
    const query *const q = t->query;
    const needle n = constrained_needle(q, needle_id);
    size_t kept = 0;
    for (size_t i = 0, index = t->first_segment; i < *count; i++) {
        start s = starts[i];
        index = find_segment(t->chunk, index, s.position);
        const segment *const text = segment_at(t->chunk, index);
        if (s.position >= end_of_allowed_starts(q, needle_id, n, text)) continue;
        /* The margins do not matter here, and may end before their texts do. */
        if (!needs(q, NEEDS_VALLEYS) && (s.position < t->from || s.position >= t->to)) continue;
        if (!constrained_cost(t, n, t->chunk->letters + s.position, text->end - s.position,
                              &s.cost))
            return DULSE_ERROR_MEMORY;
        if (s.cost <= n.k) starts[kept++] = s;
    }
    *count = kept;
    return DULSE_OK;
}
