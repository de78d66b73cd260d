#include "core/report/constraints.h"

dulse_status dulse_apply_modes(const task *t, size_t needle_id, start *starts, size_t *count)
{
    const plan *const p = t->plan;
    const bool global = p->modes & DULSE_GLOBAL;
    const needle n = global ? global_needle(p, needle_id) : wanted_needle(p, needle_id);
    size_t kept = 0;
    for (size_t i = 0, index = t->first_segment; i < *count; i++) {
        const size_t position = starts[i].position;
        index = find_segment(t->chunk, index, position);
        const segment *const s = segment_at(t->chunk, index);
        if (p->modes & DULSE_PAIRS && s->text != needle_id / 2) continue;
        /* The margins do not matter here, and may end before their texts do. */
        if (!has_valleys(p) && (position < t->from || position >= t->to)) continue;
        if (global && text_position(s, position) > 0) continue;

        const uint8_t *const text = t->chunk->letters + position;
        const size_t available = s->end - position;
        uint32_t cost = starts[i].cost;
        if (p->modes & DULSE_MISMATCHES) {
            if (global ? available != n.length : available < n.length) continue;
            cost = dulse_count_mismatches(t->aligner, n, text, available);
        } else if (global && !dulse_global_cost(t->aligner, n, text, available, &cost)) {
            return DULSE_ERROR_MEMORY;
        }
        if (cost <= n.k || p->modes == DULSE_PAIRS)
            starts[kept++] = (start){(uint32_t)position, cost};
    }
    *count = kept;
    return DULSE_OK;
}
