/* Times Edlib, which finds the best hits of one pattern in one text, on one thread.
 *
 * It is spared two things that dulse does: the reverse complements are made beforehand, and hits
 * are located but not aligned. The mode (see in_memory.h) is "locate", or "forward" for that
 * strand alone and any letters.
 *
 * The mode "starts" asks only for the best starts. Edlib finds ends, and pays for an alignment to
 * get the start of each. So both files must then be written backwards, which makes ends starts. */
#include "harness/in_memory.h"
#include "harness/shim.h"

#include <edlib.h>

#include <stdlib.h>
#include <string.h>

enum {
    FORWARD,
    REVERSE,
    STRANDS
};

typedef struct trial {
    const search_job *job;
    bool starts_only;
    size_t strands;
    char *reverse_complements; /* laid out like job->patterns.content */
    EdlibAlignResult *results; /* by pattern, then text, then strand */
    size_t result_count;
} trial;

static char complement(char base)
{
    switch (base) {
    case 'A': return 'T';
    case 'C': return 'G';
    case 'G': return 'C';
    case 'T': return 'A';
    default: bench_fail("patterns must consist of A, C, G and T");
    }
}

static char *reverse_complements(const sequence_file *patterns)
{
    size_t size = 0;
    for (size_t i = 0; i < patterns->count; i++)
        size += patterns->sequences[i].length + 1;
    char *reversed = reallocate(NULL, size);
    for (size_t i = 0; i < patterns->count; i++) {
        sequence pattern = patterns->sequences[i];
        char *to = reversed + (pattern.letters - patterns->content);
        for (size_t j = 0; j < pattern.length; j++)
            to[j] = complement(pattern.letters[pattern.length - 1 - j]);
    }
    return reversed;
}

static void free_results(trial *run)
{
    while (run->result_count > 0)
        edlibFreeAlignResult(run->results[--run->result_count]);
}

static void search_strands(trial *run, sequence pattern, sequence text)
{
    const search_job *job = run->job;
    const char *letters[STRANDS] = {
        [FORWARD] = pattern.letters,
        [REVERSE] = run->strands == STRANDS
                        ? run->reverse_complements + (pattern.letters - job->patterns.content)
                        : NULL,
    };
    EdlibAlignTask task = run->starts_only ? EDLIB_TASK_DISTANCE : EDLIB_TASK_LOC;
    EdlibAlignConfig config = edlibNewAlignConfig((int)job->k, EDLIB_MODE_HW, task, NULL, 0);
    for (size_t strand = FORWARD; strand < STRANDS && letters[strand]; strand++) {
        EdlibAlignResult result = edlibAlign(letters[strand], (int)pattern.length, text.letters,
                                             (int)text.length, config);
        if (result.status != EDLIB_STATUS_OK) bench_fail("Edlib failed");
        run->results[run->result_count++] = result;
    }
}

static void search(bench_state *state, void *context)
{
    trial *run = context;
    const search_job *job = run->job;
    while (bench_keep_running(state)) {
        free_results(run);
        for (size_t p = 0; p < job->patterns.count; p++)
            for (size_t t = 0; t < job->texts.count; t++)
                search_strands(run, job->patterns.sequences[p], job->texts.sequences[t]);
    }
}

static void print_results(const trial *run)
{
    size_t texts = run->job->texts.count;
    for (size_t i = 0; i < run->result_count; i++) {
        const EdlibAlignResult *result = &run->results[i];
        size_t pair = i / run->strands, text = pair % texts;
        char strand = i % run->strands == FORWARD ? '+' : '-';
        for (int j = 0; j < result->numLocations; j++) {
            size_t end = (size_t)result->endLocations[j] + 1;
            size_t start = run->starts_only ? run->job->texts.sequences[text].length - end
                                            : (size_t)result->startLocations[j];
            print_hit(pair / texts, text, strand, start, run->starts_only ? start : end,
                      (size_t)result->editDistance);
        }
    }
}

int main(int argc, char **argv)
{
    search_job job = search_job_load(argc, argv);
    bool starts_only = strcmp(job.mode, "starts") == 0;
    bool both_strands = strcmp(job.mode, "locate") == 0;
    if (job.threads != 1 || !(starts_only || both_strands || strcmp(job.mode, "forward") == 0))
        bench_fail("Edlib takes one thread and the mode locate, forward or starts");
    size_t searches = job.patterns.count * job.texts.count * STRANDS;
    trial run = {
        .job = &job,
        .starts_only = starts_only,
        .strands = both_strands ? STRANDS : 1,
        .reverse_complements = both_strands ? reverse_complements(&job.patterns) : NULL,
        .results = reallocate(NULL, searches * sizeof(EdlibAlignResult)),
    };

    print_seconds(bench_seconds(search, &run, job.min_seconds));
    print_results(&run);

    free_results(&run);
    free(run.results);
    free(run.reverse_complements);
    search_job_free(&job);
    return EXIT_SUCCESS;
}
