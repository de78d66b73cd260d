/* Times dulse_search through the public API, with every hit aligned and collected.
 *
 * The mode (see in_memory.h) is ISA-prepared, to reuse one batch of patterns, or ISA-fresh, to
 * make it anew inside every timed search. ISA is one of the command's names for --isa. A
 * further -ranges asks only for starts, as ranges. */
#include "in_memory.h"
#include "shim.h"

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

static void prepare_patterns(trial *run)
{
    dulse_patterns_free(run->patterns);
    run->patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    for (size_t i = 0; i < run->job->patterns.count; i++) {
        sequence pattern = run->job->patterns.sequences[i];
        require(dulse_patterns_add(run->patterns, pattern.letters, pattern.length, run->job->k));
    }
}

static void search(bench_state *state, void *context)
{
    trial *run = context;
    while (bench_keep_running(state)) {
        if (run->fresh_patterns) prepare_patterns(run);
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
    trial run = {.job = &job, .options = DULSE_OPTIONS_INIT, .texts = dulse_texts_new()};
    run.options.threads = job.threads;
    run.options.isa = isa_named(job.mode);
    run.fresh_patterns = !strstr(job.mode, "-prepared");
    if (strstr(job.mode, "-ranges")) {
        run.options.report = DULSE_REPORT_RANGES;
        run.options.strands = DULSE_STRANDS_FORWARD;
    }
    prepare_patterns(&run);
    for (size_t i = 0; i < job.texts.count; i++) {
        sequence text = job.texts.sequences[i];
        require(dulse_texts_add(run.texts, text.letters, text.length, NULL));
    }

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
