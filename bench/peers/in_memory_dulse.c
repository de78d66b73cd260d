/* Times dulse_search through the public API, with every hit aligned and collected.
 *
 * The mode (see in_memory.h) may also hold -prepared, to reuse one batch of patterns. Otherwise
 * that is made anew inside every timed search. */
#include "harness/in_memory.h"
#include "harness/shim.h"

#include <dulse.h>

#include <stdlib.h>
#include <string.h>

typedef struct trial {
    const search_job *job;
    dulse_options options;
    bool fresh_patterns;
    dulse_patterns *patterns;
    dulse_texts *texts;
    dulse_rows *rows;
} trial;

static void search(bench_state *state, void *context)
{
    trial *run = context;
    while (bench_keep_running(state)) {
        if (run->fresh_patterns) {
            dulse_patterns_free(run->patterns);
            run->patterns = patterns_of(run->job);
        }
        dulse_rows_free(run->rows);
        run->rows = dulse_rows_new();
        if (!run->rows) require(DULSE_ERROR_MEMORY);
        require(dulse_search(run->patterns, run->texts, &run->options, dulse_collect, run->rows));
    }
}

static void print_starts(const dulse_range *range, size_t k)
{
    for (size_t i = 0; i < range->count; i++) {
        const size_t start = range->first + i * range->step;
        print_hit(range->pattern, range->text, range->strand, start, start, k);
    }
}

int main(int argc, char **argv)
{
    search_job job = search_job_load(argc, argv);
    trial run = {.job = &job,
                 .options = options_named(&job),
                 .fresh_patterns = !strstr(job.mode, "-prepared"),
                 .patterns = patterns_of(&job),
                 .texts = texts_of(&job)};

    print_seconds(bench_seconds(search, &run, job.min_seconds));
    for (size_t i = 0; i < run.rows->hit_count; i++) {
        const dulse_hit *hit = &run.rows->hits[i];
        print_hit(hit->pattern, hit->text, hit->strand, hit->start, hit->end, hit->cost);
    }
    for (size_t i = 0; i < run.rows->range_count; i++)
        print_starts(&run.rows->ranges[i], job.k);

    dulse_rows_free(run.rows);
    dulse_texts_free(run.texts);
    dulse_patterns_free(run.patterns);
    search_job_free(&job);
    return EXIT_SUCCESS;
}
