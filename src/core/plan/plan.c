#include "core/plan/plan.h"

#include <math.h>

/* These bound the memory of a slice's events. Each slice goes through its needles again, so it may
 * hold about as much as they do. */
#define SLICE_BYTES ((size_t)3 << 19)
#define SLICE_BYTES_PER_PATTERN ((size_t)128)

static chunk_shape choose_shape(const plan *p, const text_part *part)
{
    const query *const q = p->query;
    const grouping *const g = p->grouping;
    chunk_shape shape = {.behind = margin_of(q)};
    shape.ahead = shape.behind + q->patterns->reach;
    if (needs(q, NEEDS_LOCI))
        shape.ahead += q->patterns->highest_k; /* a row may start so much later */
    /* With one letter more, a text that is cut short is still seen to be too long. */
    const size_t longest = part->reader ? SIZE_MAX : (size_t)part->letters;
    if (needs(q, NEEDS_GLOBAL)) shape.ahead = min_size(q->patterns->global_reach, longest) + 1;
    shape.sparse = group_at(g, 0)->engine == &dulse_index_engine; /* it comes last, so is alone */
    shape.hits = group_at(g, 0)->hits;
    if (q->tuning->chunk_letters) {
        shape.letters = max_size(q->tuning->chunk_letters, shape.behind + shape.ahead + 2);
        return shape;
    }
    size_t letters = dulse_chunk_letters(g->highest_scanned_k);
    if (!part->reader && q->threads > 1) {
        const size_t chunks = ceil_div(2 * q->threads, group_count(g));
        letters =
            min_size(letters, max_size((size_t)part->letters / chunks + 1, costs.smallest_share));
    }
    shape.letters = max_size(letters, 4 * shape.ahead);
    return shape;
}

static void choose_slices(plan *p)
{
    const query *const q = p->query;
    const size_t reach = q->patterns->reach, patterns = pattern_count(q->patterns);
    p->slice_bytes =
        q->tuning->slice_bytes
            ? q->tuning->slice_bytes
            : max_size(SLICE_BYTES, max_size(SLICE_BYTES_PER_PATTERN * patterns, 2 * reach));
    /* A long needle makes chunks too large to share out, so each window of the standard trick,
     * which is a little over half its length, becomes a slice. */
    p->slice_starts = q->threads > 1 && p->grouping->abilities & RUNS_ON_PILLAR
                          ? max_size(reach / 8 * 5, costs.small_chunk)
                          : SIZE_MAX;
}

dulse_status dulse_plan_part(plan *p, query *q, const text_part *part)
{
    *p = (plan){.query = q};
    const bool unknown = part->reader && part->expected_letters == 0;
    const double letters = unknown ? costs.stream_letters
                                   : fmax(fmax((double)part->letters, part->expected_letters), 1);
    const double pattern_letters = (double)q->patterns->codes.size;
    const bool indexed = part->index && index_serves(part->index, q->patterns->alphabet);
    const workload w = {.query = q,
                        .index = indexed ? part->index : NULL,
                        .letters = letters,
                        .window_letters = letters,
                        .model = dulse_guess_text_model(q->patterns),
                        .threads = dulse_threads_for(q, pattern_letters)};
    const dulse_status status = dulse_group_needles(q, &w, &p->grouping);
    if (status != DULSE_OK) return status;

    /* Besides what the groups cost per letter, any pattern and any index hit may need aligning. */
    const grouping *const g = p->grouping;
    const size_t hits = group_at(g, group_count(g) - 1)->hits.count;
    const double work = letters * g->cost + pattern_letters + costs.index_hit * (double)hits;
    q->threads = dulse_threads_for(q, unknown ? INFINITY : work);
    p->shape = choose_shape(p, part);
    choose_slices(p);
    if (!q->explain) return DULSE_OK;
    dulse_explain_plan(p, part, letters);
    p->usage = calloc(group_count(g), sizeof *p->usage);
    return p->usage ? DULSE_OK : DULSE_ERROR_MEMORY;
}

void dulse_plan_free(plan *p)
{
    dulse_grouping_release(p->grouping);
    free(p->usage);
}

bool dulse_may_index(const query *q, const text_part *part)
{
    const dulse_patterns *const p = q->patterns;
    if (q->engine != DULSE_ENGINE_AUTO || !codes_are_bases(p->rules) ||
        needs(q, NEEDS_PAIRS | NEEDS_GLOBAL) || !(part->reader || part->kept))
        return false;
    return q->tuning->volume_letters ||
           (p->codes.size >= costs.least_indexed_codes &&
            (part->reader || part->letters >= costs.letters_per_pattern * pattern_count(p)));
}

double dulse_savings_of_index(const query *q, const text_part *part, double letters)
{
    if (q->tuning->volume_letters) return INFINITY;
    const workload w = {.query = q,
                        .letters = letters,
                        .window_letters = letters,
                        .model = dulse_guess_text_model(q->patterns)};
    const index_costs c = dulse_sampled_index_costs(&w, part);
    return fmax(c.reading - c.looking_up, 0);
}
