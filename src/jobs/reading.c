/* Patterns and texts from files, for a caller that searches them itself. */
#include "jobs/job.h"

/* In bytes: enough patterns to repay the clearing of a batch, and few enough to stay in the cache.
 */
#define BATCH_WEIGHT ((size_t)64 << 10)

static bool pass_on(dulse_job *job, const pattern_batch *batch, buffer *name,
                    dulse_pattern_sink sink, void *context)
{
    for (size_t i = 0; i < batch->count; i++) {
        const span shown = span_at(&batch->names, i);
        name->size = 0;
        if (!buffer_append_text(name, shown.text, shown.length)) return fail_for_memory(&job->log);
        const dulse_string *string = pattern_string(batch, i);
        const size_t length = pattern_length(batch, i);
        const dulse_pattern pattern = {name->data, string ? NULL : span_at(&batch->letters, i).text,
                                       string, length, edits_allowed(&job->rules, length)};
        const dulse_status status = sink(context, &pattern);
        if (status != DULSE_OK) return fail_for_status(&job->log, status);
        job->result.patterns++;
    }
    return true;
}

static bool pass_on_all(dulse_job *job, dulse_pattern_sink sink, void *context)
{
    if (!sink) return REFUSE(job, "the sink is NULL");
    pattern_reader reader = pattern_reader_of(&job->rules, &job->patterns, &job->log);
    reader.shard = job->shard;
    pattern_batch batch = {0};
    buffer name = {0};
    bool ok = check_matching(job) && check_files(job);
    for (; ok && !reader.finished; pattern_batch_clear(&batch))
        ok = read_patterns(&reader, &batch, BATCH_WEIGHT) &&
             pass_on(job, &batch, &name, sink, context);
    buffer_free(&name);
    pattern_batch_free(&batch);
    pattern_reader_close(&reader);
    return ok;
}

dulse_status dulse_job_read_patterns(dulse_job *job, dulse_pattern_sink sink, void *context)
{
    const job_kind kind = {"reading patterns", PATTERN_ROLES, .takes_shard = true};
    return job_end(job, job_begin(job, kind) && pass_on_all(job, sink, context));
}

static bool lend_file(dulse_job *job, dulse_texts *texts, const char *path)
{
    if (!texts || !path) return REFUSE(job, "the batch or the path is NULL");
    lent_file *file = malloc(sizeof *file);
    if (!file) return fail_for_memory(&job->log);
    *file = (lent_file){path, .next = job->lent};
    job->lent = file;
    return text_set_open(&file->texts, files_at(job, &file->path, 1, &job->log)) &&
           text_set_add_to(&file->texts, texts);
}

dulse_status dulse_texts_add_file(dulse_texts *texts, dulse_job *job, const char *path)
{
    if (!job) return DULSE_ERROR_MEMORY;
    const job_kind kind = {"lending files", .takes_raw = true};
    if (!has_failed(&job->log) && (job->lent || job_begin(job, kind))) lend_file(job, texts, path);
    return job->log.status;
}
