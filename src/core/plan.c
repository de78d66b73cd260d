#include "core/plan.h"

#include "core/cpus.h"

#define MAX_THREADS ((size_t)4096)

/* Stripes overlap by k, so they should be much longer; but their planes should stay in the second
 * cache. Set by the guide and noisy benchmarks. */
#define SMALL_CHUNK ((size_t)1 << 18)
#define LARGE_CHUNK ((size_t)1 << 21)
#define CHUNK_LETTERS_PER_EDIT ((size_t)8192)
#define SMALLEST_SHARE ((size_t)1 << 15) /* of a text that is divided only to occupy threads */

/* Work is counted in table rows per letter. Striping a chunk costs about 20, which a group shares.
 * A thread is worth starting for about 50 microseconds of cells. */
#define GROUP_ROWS ((size_t)1024)
#define CELLS_PER_THREAD 2e7

#define JOB_BYTES ((size_t)3 << 19)
#define JOB_BYTES_PER_NEEDLE ((size_t)64)
#define BEST_BYTES ((size_t)8 << 20)

typedef struct totals {
    size_t rows;  /* over all needles */
    size_t reach; /* the most letters that an occurrence can span */
    size_t k;     /* the largest */
} totals;

static bool make_groups(plan *p, dulse_strands strands, totals *sum)
{
    group open = {0, 0};
    size_t open_rows = 0;
    for (uint32_t id = 0; id < 2 * pattern_count(p->patterns); id++) {
        if (!(strands & (id % 2 ? DULSE_STRANDS_REVERSE : DULSE_STRANDS_FORWARD))) continue;
        const needle n = needle_at(p->patterns, id);
        const size_t rows = min_size(n.length, 2 * n.k) + 10;
        if (open.count > 0 && open_rows + rows > GROUP_ROWS) {
            if (!buffer_append(&p->groups, &open, sizeof open)) return false;
            open = (group){open.first + open.count, 0};
            open_rows = 0;
        }
        if (!buffer_append(&p->needles, &id, sizeof id)) return false;
        open.count++;
        open_rows += rows;
        sum->rows += rows;
        sum->reach = max_size(sum->reach, n.length + n.k);
        sum->k = max_size(sum->k, n.k);
    }
    return buffer_append(&p->groups, &open, sizeof open);
}

static size_t choose_threads(const dulse_texts *texts, size_t allowed, const totals *sum)
{
    const double cells = (double)texts->letters * (double)(sum->rows + 20);
    const double useful = texts->reader ? (double)MAX_THREADS : cells / CELLS_PER_THREAD;
    if (useful < 2) return 1; /* spares a small search the look at the cgroup */
    const size_t threads = min_size(allowed ? allowed : dulse_usable_cpus(), MAX_THREADS);
    return useful < (double)threads ? (size_t)useful : threads;
}

static chunk_shape choose_shape(const plan *p, const dulse_texts *texts, const totals *sum,
                                size_t forced_letters)
{
    const bool valleys = p->report == DULSE_REPORT_HITS || p->report == DULSE_REPORT_BEST;
    const size_t behind = valleys ? NARROW_VALLEY : 0, ahead = behind + sum->reach;
    if (forced_letters)
        return (chunk_shape){max_size(forced_letters, behind + ahead + 2), behind, ahead};

    size_t letters = min_size(max_size(CHUNK_LETTERS_PER_EDIT * sum->k, SMALL_CHUNK), LARGE_CHUNK);
    if (!texts->reader && p->threads > 1) {
        const size_t chunks = ceil_div(2 * p->threads, COUNT_OF(p->groups, group));
        letters = min_size(letters, max_size((size_t)texts->letters / chunks + 1, SMALLEST_SHARE));
    }
    return (chunk_shape){max_size(letters, 4 * ahead), behind, ahead};
}

dulse_status dulse_plan(plan *p, const dulse_patterns *patterns, const dulse_texts *texts,
                        const dulse_options *options, tuning limits)
{
    *p = (plan){.patterns = patterns,
                .kernels = DULSE_SELECT(dulse_kernels, options->isa),
                .report = options->report,
                .counting = options->counts != NULL};
    totals sum = {0};
    if (!make_groups(p, options->strands, &sum)) return DULSE_ERROR_MEMORY;
    const size_t count = pattern_count(patterns);
    p->threads = limits.chunk_letters ? max_size(options->threads, 1)
                                      : choose_threads(texts, options->threads, &sum);
    p->shape = choose_shape(p, texts, &sum, limits.chunk_letters);
    p->job_bytes =
        limits.job_bytes ? limits.job_bytes : max_size(JOB_BYTES, JOB_BYTES_PER_NEEDLE * 2 * count);
    p->best_bytes = limits.best_bytes ? limits.best_bytes : BEST_BYTES;

    p->probes = calloc(2 * count + 1, sizeof *p->probes);
    if (!p->probes) return DULSE_ERROR_MEMORY;
    if (p->report == DULSE_REPORT_BEST) {
        p->lowest_costs = malloc((count + 1) * sizeof *p->lowest_costs);
        if (!p->lowest_costs) return DULSE_ERROR_MEMORY;
        for (size_t i = 0; i < count; i++)
            atomic_init(&p->lowest_costs[i], UINT32_MAX);
    }
    return DULSE_OK;
}

void dulse_plan_free(plan *p)
{
    buffer_free(&p->needles);
    buffer_free(&p->groups);
    free((void *)p->lowest_costs);
    free((void *)p->probes);
}
