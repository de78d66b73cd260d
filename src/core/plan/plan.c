#include "core/plan/plan.h"

#include <math.h>

#include "base/parallel.h"
#include "core/index/index.h"
#include "core/strings/plain.h"
#include "simd/alphabet.h"

#define NANOSECONDS_PER_THREAD 5e4       /* less work does not pay for starting one */
#define STREAM_LETTERS 3e7               /* a guess */
#define SMALLEST_SHARE ((size_t)1 << 15) /* of a text that is divided only to occupy threads */

#define JOB_BYTES ((size_t)3 << 19)
#define JOB_BYTES_PER_PATTERN ((size_t)128)
#define BEST_BYTES ((size_t)8 << 20)

/* A small search is spared the look at the cgroup. */
size_t dulse_threads_for(plan *p, double nanoseconds)
{
    const double useful = p->limits.chunk_letters ? INFINITY : nanoseconds / NANOSECONDS_PER_THREAD;
    if (useful < 2) return 1;
    if (p->allowed_threads == 0) p->allowed_threads = dulse_default_threads();
    return (size_t)fmin(useful, (double)min_size(p->allowed_threads, MOST_THREADS));
}

static grouping *group_needles(plan *p, const workload *w, const dulse_index *index,
                               dulse_status *status)
{
    if (has_pair_kernel(p)) {
        const group pairs = {
            .method = METHOD_PAIRS, .count = pattern_count(p->patterns), .cost = PAIR_COST};
        return dulse_grouping_new(w, NULL, 0, pairs);
    }
    const bool usable = index && dulse_letter_rules(sorting_alphabet(index->header.alphabet)) ==
                                     dulse_letter_rules(sorting_alphabet(p->patterns->alphabet));
    if (!usable && !w->forced_shape.q) return dulse_grouping_shared(w);

    grouping *g = NULL;
    buffer list = {0};
    if (!dulse_list_needles(w, &list)) return NULL;
    const size_t count = COUNT_OF(list, uint32_t);
    const double cost = usable && count > 0 ? dulse_lookup_cost(w, list.data, count) : -1;
    if (cost >= 0) {
        *status =
            dulse_look_up(&p->lookups, w, index, list.data, count, dulse_threads_for(p, cost / 4));
        const size_t refused = COUNT_OF(p->lookups.refused, uint32_t);
        if (*status == DULSE_OK)
            g = dulse_grouping_new(w, p->lookups.refused.data, refused,
                                   (group){.method = METHOD_LOOKUP, .count = count - refused});
    } else {
        g = w->forced_shape.q ? dulse_grouping_new(w, list.data, count, (group){0})
                              : dulse_grouping_shared(w);
    }
    buffer_free(&list);
    return g;
}

static chunk_shape choose_shape(const plan *p, const text_part *part)
{
    const grouping *const g = p->grouping;
    chunk_shape shape = {.behind = has_valleys(p) ? NARROW_VALLEY : 0};
    shape.ahead = shape.behind + p->patterns->reach;
    /* With one letter more, a text that is cut short is still seen to be too long. */
    if (p->modes & DULSE_GLOBAL)
        shape.ahead =
            min_size(p->patterns->global_reach, part->reader ? SIZE_MAX : (size_t)part->letters) +
            1;
    if (group_at(g, 0)->method == METHOD_LOOKUP) { /* and so no other */
        shape.sparse = true;
        shape.places = places_of(&p->lookups.places, p->patterns->highest_k);
    }
    if (p->limits.chunk_letters) {
        shape.letters = max_size(p->limits.chunk_letters, shape.behind + shape.ahead + 2);
        return shape;
    }
    size_t letters = dulse_chunk_letters(g->highest_scanned_k);
    if (!part->reader && p->threads > 1) {
        const size_t chunks = ceil_div(2 * p->threads, group_count(g));
        letters = min_size(letters, max_size((size_t)part->letters / chunks + 1, SMALLEST_SHARE));
    }
    shape.letters = max_size(letters, 4 * shape.ahead);
    return shape;
}

void dulse_plan_forget_part(plan *p)
{
    dulse_grouping_release(p->grouping);
    dulse_lookups_free(&p->lookups);
    p->grouping = NULL;
    p->lookups = (lookups){0};
}

dulse_status dulse_plan_part(plan *p, const text_part *part)
{
    dulse_plan_forget_part(p);
    const bool unknown = part->reader && part->expected_letters == 0;
    const double letters =
        unknown ? STREAM_LETTERS : fmax(fmax((double)part->letters, part->expected_letters), 1);
    const double pattern_letters = (double)p->patterns->codes.size;
    const workload w = {.patterns = p->patterns,
                        .kernels = p->kernels,
                        .strands = p->strands,
                        .engine = p->engine,
                        .letters = letters,
                        .window_letters = letters,
                        .variety = dulse_guess_variety(p->patterns),
                        .threads = dulse_threads_for(p, pattern_letters),
                        .forced_shape = p->limits.seed_shape};
    dulse_status status = DULSE_OK;
    p->grouping = group_needles(p, &w, part->index, &status);
    if (!p->grouping) return status == DULSE_OK ? DULSE_ERROR_MEMORY : status;

    /* Besides what the groups cost per letter, any pattern and any place may need aligning. */
    const size_t places = COUNT_OF(p->lookups.places, place);
    const double work = letters * p->grouping->cost + pattern_letters + 200 * (double)places;
    p->threads = dulse_threads_for(p, unknown ? INFINITY : work);
    p->shape = choose_shape(p, part);
    /* A long needle makes chunks too large to share out, so each window of the standard trick,
     * which is a little over half its length, becomes a job. */
    p->job_starts = p->threads > 1 && p->grouping->has_pillar_groups
                        ? max_size(p->patterns->reach / 8 * 5, dulse_chunk_letters(0))
                        : SIZE_MAX;
    return DULSE_OK;
}

dulse_status dulse_plan_start(plan *p, const dulse_patterns *patterns, const dulse_options *options,
                              tuning limits)
{
    const size_t count = pattern_count(patterns);
    /* Each job goes through its needles again, so it may hold about as much as they do. */
    const size_t needle_bytes = max_size(JOB_BYTES_PER_PATTERN * count, 2 * patterns->reach);
    if (!limits.job_bytes) limits.job_bytes = max_size(JOB_BYTES, needle_bytes);
    if (!limits.table_price) limits.table_price = TABLE_PRICE;
    if (!limits.best_bytes) limits.best_bytes = BEST_BYTES;
    *p = (plan){.patterns = patterns,
                .isa = options->isa,
                .kernels = DULSE_SELECT(dulse_kernels, options->isa),
                .report = options->report,
                .strands = options->strands,
                .engine = options->engine,
                .modes = options->modes,
                .answer = options->counts      ? ANSWER_COUNTS
                          : options->costs     ? ANSWER_COSTS
                          : options->texts_hit ? ANSWER_TEXTS
                                               : ANSWER_ROWS,
                .texts_hit = options->texts_hit,
                .may_hand_over = options->engine == DULSE_ENGINE_AUTO,
                .allowed_threads = options->threads,
                .limits = limits,
                .lookout = {options->watch, options->watch_context, NULL},
                .is_timed = options->stats != NULL};
    if (p->answer == ANSWER_COSTS || p->answer == ANSWER_TEXTS) p->report = DULSE_REPORT_ALL;
    if (p->report != DULSE_REPORT_BEST && p->answer != ANSWER_COSTS) return DULSE_OK;
    p->lowest_costs = options->costs ? options->costs : malloc((count + 1) * sizeof(uint32_t));
    if (!p->lowest_costs) return DULSE_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        p->lowest_costs[i] = DULSE_NO_HIT;
    return DULSE_OK;
}

void dulse_plan_free(plan *p)
{
    dulse_plan_forget_part(p);
    if (p->answer != ANSWER_COSTS) free(p->lowest_costs);
}
