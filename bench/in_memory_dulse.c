/* Times dulse_search through the public API, with every hit aligned and collected.
 *
 * The mode (see in_memory.h) is ISA-prepared, to reuse one batch of patterns, or ISA-fresh, to
 * make it anew inside every timed search. ISA is one of the command's names for --isa. */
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

static void require(dulse_status status)
{
    if (status != DULSE_OK) bench_fail(dulse_status_message(status));
}

static void apply_mode(trial *run, const char *mode)
{
    static const char *const isa_prefixes[] = {
        [DULSE_ISA_AUTO] = "auto-", [DULSE_ISA_PORTABLE] = "portable-",
        [DULSE_ISA_AVX2] = "avx2-", [DULSE_ISA_AVX512] = "avx512-",
        [DULSE_ISA_NEON] = "neon-",
    };
    for (size_t isa = 0; isa < sizeof isa_prefixes / sizeof *isa_prefixes; isa++) {
        size_t length = strlen(isa_prefixes[isa]);
        if (strncmp(mode, isa_prefixes[isa], length) != 0) continue;
        run->options.isa = (dulse_isa)isa;
        run->fresh_patterns = strcmp(mode + length, "fresh") == 0;
        if (run->fresh_patterns || strcmp(mode + length, "prepared") == 0) return;
    }
    bench_fail("the mode is ISA-prepared or ISA-fresh");
}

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

int main(int argc, char **argv)
{
    search_job job = search_job_load(argc, argv);
    trial run = {.job = &job, .options = DULSE_OPTIONS_INIT, .texts = dulse_texts_new()};
    run.options.threads = job.threads;
    apply_mode(&run, job.mode);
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

    dulse_rows_free(run.rows);
    dulse_texts_free(run.texts);
    dulse_patterns_free(run.patterns);
    search_job_free(&job);
    return EXIT_SUCCESS;
}
