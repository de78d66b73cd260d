#include "core/engines/pillar/ring.h"

/* 256 MB. Only thousands of edits against a period of thousands need more. */
#define MOST_CELLS ((int64_t)1 << 25)

#define TESTED_LETTERS 16

#define NOT_REACHED (-2)

/* The phases from..to, which are not reduced. */
typedef struct phase_range {
    int64_t from, to;
} phase_range;

static int64_t *wavefront_at(const ring *r, int64_t edits)
{
    return (int64_t *)r->rows.data + (size_t)(r->keeps_history ? edits : edits % 2) * r->width;
}

static bool make_room(ring *r, int64_t wavefronts)
{
    if (wavefronts * (int64_t)r->width > MOST_CELLS) return false;
    const size_t bytes = (size_t)wavefronts * r->width * sizeof(int64_t);
    if (!buffer_room(&r->rows, bytes - r->rows.size)) r->out_of_memory = true;
    r->rows.size = r->out_of_memory ? 0 : bytes;
    return !r->out_of_memory;
}

static int64_t slide(ring *r, size_t diagonal, int64_t row)
{
    const int64_t q = length_of(r->unit), phase = r->first_phase + (int64_t)diagonal;
    row = min64(row, length_of(r->string));
    row += lcp_endless(r->strings, skip(r->string, row, r->direction), r->unit, (phase + row) % q,
                       r->direction);
    if (row > r->reach) {
        r->reach = row;
        r->furthest = diagonal;
        r->end_phase = (phase + row) % q;
    }
    return row;
}

/* A ring narrower than Q has a diagonal at either edge that the budget cannot reach, so it does no
 * harm to join those. */
static bool start_at(ring *r, phase_range phases, int64_t budget)
{
    const int64_t q = length_of(r->unit), count = min64(phases.to - phases.from + 1, q);
    const int64_t width = min64(count + 2 * (budget + 1), q), first = (width - count) / 2;
    r->first_phase = modulo(phases.from - first, q);
    r->width = (size_t)width;
    r->rows.size = 0;
    r->edits = 0;
    r->reach = -1;
    if (width > MOST_CELLS || !make_room(r, 2)) return false;
    int64_t *const rows = wavefront_at(r, 0);
    for (int64_t i = 0; i < width; i++)
        rows[i] = i >= first && i < first + count ? slide(r, (size_t)i, 0) : NOT_REACHED;
    return true;
}

static void aim(ring *r, strings *s, fragment string, fragment unit, direction d)
{
    *r = (ring){s, string, unit, d, .rows = r->rows, .out_of_memory = r->out_of_memory};
}

bool dulse_ring_start(ring *r, strings *s, fragment string, fragment unit, direction d,
                      int64_t phase, int64_t budget)
{
    aim(r, s, string, unit, d);
    return start_at(r, (phase_range){phase, phase}, budget);
}

/* The edit that takes a diagonal furthest: its row, and the diagonal that it comes from. */
static edit best_edit(const ring *r, const int64_t *previous, size_t *diagonal)
{
    const size_t i = *diagonal, below = (i ? i : r->width) - 1,
                 above = i + 1 < r->width ? i + 1 : 0;
    edit best = {previous[i], 0, 1, 1};
    if (previous[above] > best.position) {
        best = (edit){previous[above], 0, 1, 0};
        *diagonal = above;
    }
    if (previous[below] > best.position + 1) {
        best = (edit){previous[below], 0, 0, 1};
        *diagonal = below;
    }
    return best;
}

void dulse_ring_step(ring *r)
{
    const int64_t *const previous = wavefront_at(r, r->edits);
    int64_t *const rows = wavefront_at(r, ++r->edits);
    for (size_t i = 0; i < r->width; i++) {
        size_t parent = i;
        const edit e = best_edit(r, previous, &parent);
        rows[i] = e.position < 0 ? NOT_REACHED : slide(r, i, e.position + e.letters);
    }
}

/* Of the first 2e + 1 blocks of |Q| letters, an alignment of cost e matches e + 1 exactly. Their
 * rotations lie within e of each other and of the phase at which it starts. So the blocks that
 * agree with any majority's leader include one of them. Returns false if there is no majority. */
static bool vote_for_phases(ring *r, int64_t e, phase_range *phases)
{
    const int64_t q = length_of(r->unit);
    r->width = 1;
    r->rows.size = 0;
    if (!make_room(r, 2 * e + 1)) return false;
    int64_t *const votes = r->rows.data, count = 0;
    for (int64_t i = 0; i <= 2 * e && i - count <= e; i++) {
        const fragment block = extract_along(r->string, i * q, (i + 1) * q, r->direction);
        const progression found = dulse_rotations(r->strings, r->unit, block);
        if (found.count > 0) votes[count++] = r->direction == FORWARD ? found.first : -found.first;
    }
    for (int64_t leader = 0; leader < count; leader++) {
        int64_t agreeing = 0;
        for (int64_t i = 0; i < count; i++)
            agreeing += modulo(votes[i] - votes[leader] + e, q) <= 2 * e;
        *phases = (phase_range){votes[leader] - 2 * e, votes[leader] + 2 * e};
        if (agreeing > e) return true;
    }
    return false;
}

/* Of e + 1 blocks, an alignment of cost e leaves one untouched, and that has the period. Text that
 * is no repeat fails this at one LCP call a block. */
static bool may_be_periodic(const ring *r, int64_t e, int64_t needed)
{
    const int64_t q = length_of(r->unit), size = q + TESTED_LETTERS;
    if (needed / size <= e) return true;
    for (int64_t i = 0; i <= e; i++) {
        const fragment block = extract_along(r->string, i * size, (i + 1) * size, r->direction);
        if (lcp(r->strings, block, skip(block, q, FORWARD), FORWARD) == TESTED_LETTERS) return true;
    }
    return false;
}

/* Starts at every phase from which the first `needed` letters may be within the budget. If there
 * is none, it returns true with a reach of -1. */
static bool start_anywhere(ring *r, int64_t budget, int64_t needed)
{
    const int64_t q = length_of(r->unit);
    phase_range phases = {0, q - 1};
    const bool votes = q > 6 * budget + 3 && needed / q > 2 * budget && budget < MOST_CELLS / 2;
    if (may_be_periodic(r, budget, needed) && (!votes || vote_for_phases(r, budget, &phases)))
        return start_at(r, phases, budget);
    r->reach = -1;
    return !r->out_of_memory;
}

bool dulse_longest_periodic(ring *r, strings *s, fragment string, fragment unit, direction d,
                            int64_t budget, int64_t needed, int64_t *length)
{
    aim(r, s, string, unit, d);
    if (!start_anywhere(r, budget, needed)) return false;
    while (r->reach >= 0 && r->reach < length_of(string) && r->edits < budget)
        dulse_ring_step(r);
    *length = r->reach;
    return true;
}

static void trace_back(const ring *r, edit *edits, periodic_alignment *a)
{
    size_t diagonal = r->furthest;
    for (int64_t e = r->edits; e-- > 0;)
        edits[e] = best_edit(r, wavefront_at(r, e), &diagonal);
    a->first_phase = (r->first_phase + (int64_t)diagonal) % length_of(r->unit);
    a->least_drift = a->most_drift = 0;
    int64_t drift = 0;
    for (int64_t e = 0; e < r->edits; e++) {
        edits[e].phase = a->first_phase + edits[e].position - drift;
        drift += edits[e].letters - edits[e].phases;
        a->least_drift = min64(a->least_drift, drift);
        a->most_drift = max64(a->most_drift, drift);
    }
    a->last_phase = a->first_phase + length_of(r->string) - drift;
}

bool dulse_align_periodic(ring *r, strings *s, fragment string, fragment unit, int64_t budget,
                          periodic_alignment *a)
{
    aim(r, s, string, unit, FORWARD);
    r->keeps_history = true;
    if (!start_anywhere(r, budget, length_of(string)) || r->reach < 0) return false;
    while (r->reach < length_of(string)) {
        if (r->edits == budget || !make_room(r, r->edits + 2)) return false;
        dulse_ring_step(r);
    }
    a->edits.size = 0;
    edit *const edits = buffer_room(&a->edits, (size_t)r->edits * sizeof *edits);
    if (!edits) {
        r->out_of_memory = true;
        return false;
    }
    a->edits.size = (size_t)r->edits * sizeof *edits;
    trace_back(r, edits, a);
    return true;
}
