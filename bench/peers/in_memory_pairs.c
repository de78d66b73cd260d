/* Times the global edit distance, up to k, of pattern i to text i, on the forward strand.
 *
 * The mode (see in_memory.h) is "edlib", "wfa2", or dulse's ISA-fresh. Every tool starts from the
 * plain letters and gives only a cost: dulse fills and clears its batches as a mapper would. */
#include "harness/in_memory.h"
#include "harness/shim.h"

#include <edlib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <wavefront/wfa.h>

#define BATCH_LETTERS ((size_t)100000)

typedef struct trial {
    const search_job *job;
    dulse_isa isa;
    uint32_t *costs;
} trial;

static void with_dulse(bench_state *state, void *context)
{
    const trial *run = context;
    const search_job *job = run->job;
    dulse_patterns *patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *texts = dulse_texts_new();
    dulse_options options = DULSE_OPTIONS_INIT;
    options.modes = DULSE_PAIRS | DULSE_GLOBAL;
    options.strands = DULSE_STRANDS_FORWARD;
    options.isa = run->isa;
    options.threads = job->threads;
    while (bench_keep_running(state)) {
        for (size_t i = 0; i < job->patterns.count;) {
            options.costs = run->costs + i;
            dulse_patterns_clear(patterns);
            dulse_texts_clear(texts);
            for (size_t letters = 0; letters < BATCH_LETTERS && i < job->patterns.count; i++) {
                const sequence pattern = job->patterns.sequences[i], text = job->texts.sequences[i];
                require(dulse_patterns_add(patterns, pattern.letters, pattern.length, job->k));
                require(dulse_texts_add(texts, text.letters, text.length, NULL));
                letters += text.length;
            }
            require(dulse_search(patterns, texts, &options, NULL, NULL));
        }
    }
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
}

static void with_edlib(bench_state *state, void *context)
{
    const trial *run = context;
    const search_job *job = run->job;
    const EdlibAlignConfig config =
        edlibNewAlignConfig((int)job->k, EDLIB_MODE_NW, EDLIB_TASK_DISTANCE, NULL, 0);
    while (bench_keep_running(state)) {
        for (size_t i = 0; i < job->patterns.count; i++) {
            const sequence pattern = job->patterns.sequences[i], text = job->texts.sequences[i];
            const EdlibAlignResult result = edlibAlign(pattern.letters, (int)pattern.length,
                                                       text.letters, (int)text.length, config);
            if (result.status != EDLIB_STATUS_OK) bench_fail("Edlib failed");
            run->costs[i] = result.editDistance < 0 ? DULSE_NO_HIT : (uint32_t)result.editDistance;
            edlibFreeAlignResult(result);
        }
    }
}

/* One aligner for all pairs, exact, and told to give up past k. */
static void with_wfa2(bench_state *state, void *context)
{
    const trial *run = context;
    const search_job *job = run->job;
    wavefront_aligner_attr_t settings = wavefront_aligner_attr_default;
    settings.distance_metric = edit;
    settings.alignment_scope = compute_score;
    settings.alignment_form.span = alignment_end2end;
    settings.heuristic.strategy = wf_heuristic_none;
    settings.system.max_alignment_score = (int)job->k + 1;
    wavefront_aligner_t *aligner = wavefront_aligner_new(&settings);
    while (bench_keep_running(state)) {
        for (size_t i = 0; i < job->patterns.count; i++) {
            const sequence pattern = job->patterns.sequences[i], text = job->texts.sequences[i];
            const int status = wavefront_align(aligner, pattern.letters, (int)pattern.length,
                                               text.letters, (int)text.length);
            run->costs[i] =
                status == WF_STATUS_SUCCESSFUL ? (uint32_t)aligner->cigar->score : DULSE_NO_HIT;
        }
    }
    wavefront_aligner_delete(aligner);
}

int main(int argc, char **argv)
{
    search_job job = search_job_load(argc, argv);
    if (job.patterns.count != job.texts.count) bench_fail("the files differ in length");
    trial run = {.job = &job, .costs = reallocate(NULL, job.patterns.count * sizeof *run.costs)};
    bench_function *tool = strcmp(job.mode, "edlib") == 0  ? with_edlib
                           : strcmp(job.mode, "wfa2") == 0 ? with_wfa2
                                                           : with_dulse;
    if (tool == with_dulse) run.isa = isa_named(job.mode);

    print_seconds(bench_seconds(tool, &run, job.min_seconds));
    for (size_t i = 0; i < job.patterns.count; i++)
        if (run.costs[i] != DULSE_NO_HIT)
            print_hit(i, i, '+', 0, job.texts.sequences[i].length, run.costs[i]);

    free(run.costs);
    search_job_free(&job);
    return EXIT_SUCCESS;
}
