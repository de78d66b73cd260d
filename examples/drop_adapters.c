/* Writes the reads that hold none of the patterns of a table, on either strand, within one edit.
 *
 *     cc drop_adapters.c $(pkg-config --cflags --libs dulse-files)
 *     ./a.out barcodes.csv barcoded.fa clean.fa.gz */
#include <inttypes.h>
#include <stdio.h>

#include <dulse/files.h>

static void print_warning(void *context, const dulse_event *event)
{
    if (event->kind == DULSE_EVENT_WARNING)
        (void)fprintf((FILE *)context, "warning: %s\n", event->message);
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        (void)fputs("usage: drop_adapters PATTERNS READS OUTPUT\n", stderr);
        return 2;
    }
    dulse_job_options options = DULSE_JOB_OPTIONS_INIT;
    options.edits = 1;
    options.listener = print_warning;
    options.listener_context = stderr;
    dulse_filter_options filter = DULSE_FILTER_OPTIONS_INIT;
    filter.modes = DULSE_FILTER_INVERT;

    /* A job keeps its first failure, so one check at the end is enough. */
    dulse_job *const job = dulse_job_new(&options);
    dulse_job_add(job, DULSE_ROLE_PATTERN_FILE, argv[1]);
    dulse_job_add(job, DULSE_ROLE_INPUT, argv[2]);
    dulse_job_add(job, DULSE_ROLE_OUTPUT, argv[3]);
    const dulse_status status = dulse_job_filter(job, &filter);

    const dulse_result *const result = dulse_job_result(job);
    if (status == DULSE_OK)
        printf("kept %" PRIu64 " of %" PRIu64 " reads\n", result->kept, result->records);
    else
        (void)fprintf(stderr, "%s\n", result->message);
    dulse_job_free(job);
    return status != DULSE_OK;
}
