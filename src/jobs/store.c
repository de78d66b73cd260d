/* The jobs that write an index or an archive, and the one that reads archives back. */
#include "jobs/advice.h"

#include "base/resources.h"
#include "formats/text_writer.h"
#include "io/records/repair.h"

/* Takes the cause from errno. */
static bool fail_to_store(dulse_job *job, stored_kind kind)
{
    diagnostics *log = &job->log;
    log->file = job->paths[DULSE_ROLE_OUTPUT];
    const int cause = errno;
    if (cause != ESPIPE && cause != EEXIST) return fail_for_errno(log, "write");
    if (cause == ESPIPE)
        return fail_as(log, DULSE_ERROR_FILE, "cannot write: an %s must be a regular file",
                       stored_noun(kind));
    fail_as(log, DULSE_ERROR_FILE,
            "this file holds sequences, which an %s never replaces; -o names the new file, and the "
            "texts follow it",
            stored_noun(kind));
    log->error_number = cause;
    return false;
}

/* The library checks this again, but only once the first text has come. */
static bool check_destination(dulse_job *job, stored_kind kind)
{
    const char *path = job->paths[DULSE_ROLE_OUTPUT];
    if (is_standard_stream(path))
        return REFUSE(job, "an %s must go to a file; name it with -o FILE", stored_noun(kind));
    return check_files(job) && (dulse_may_store_at(path) || fail_to_store(job, kind));
}

static dulse_status announce_sorting(void *job, double share)
{
    const diagnostics *log = &((const dulse_job *)job)->log;
    announce(log, DULSE_EVENT_SORTED, (uint64_t)(100 * share));
    return ask_watch(log);
}

static bool write_stored(dulse_job *job, const text_set *texts, stored_kind kind)
{
    const char *path = job->paths[DULSE_ROLE_OUTPUT];
    uint64_t needed = 0;
    const dulse_index_options options = {sizeof options,
                                         job->options.alphabet,
                                         job->search.threads,
                                         dulse_available_memory(),
                                         &needed,
                                         announce_sorting,
                                         job};
    const dulse_status status = kind == STORED_INDEX
                                    ? dulse_index_build(texts->batch, path, &options)
                                    : dulse_archive_write(texts->batch, path);
    if (status == DULSE_OK) return true;
    diagnostics *log = &job->log;
    log->file = path;
    if (status == DULSE_ERROR_MEMORY && needed > options.memory)
        return fail_as(log, status,
                       "these texts cannot be indexed here: that takes %.0f MB of memory, and %.0f "
                       "MB are available; divide them, or search them as they are",
                       (double)needed / 1e6 + 0.5, (double)options.memory / 1e6);
    if (status == DULSE_ERROR_LIMIT)
        return fail_as(log, status, "the texts are too large for one %s; divide them",
                       stored_noun(kind));
    return status == DULSE_ERROR_FILE ? fail_to_store(job, kind)
                                      : text_set_fail(texts, status, log);
}

static bool store_inputs(dulse_job *job, stored_kind kind)
{
    text_set texts = {0};
    const bool ok = check_destination(job, kind) &&
                    text_set_open(&texts, input_files(job, &job->log)) && text_set_seal(&texts) &&
                    write_stored(job, &texts, kind);
    if (ok) check_any_text(job, &texts);
    text_set_free(&texts);
    return ok;
}

dulse_status dulse_job_index(dulse_job *job)
{
    const job_kind kind = {"index", ROLE(INPUT) | ROLE(OUTPUT), .takes_raw = true};
    return job_end(job, job_begin(job, kind) && store_inputs(job, STORED_INDEX));
}

/* ---- Grammars ---- */

static bool store_string(dulse_job *job, const dulse_string *string, const char *name)
{
    text_set texts = {.batch = dulse_texts_new()};
    const bool ok = texts.batch && dulse_texts_add_string(texts.batch, string, name) == DULSE_OK
                        ? write_stored(job, &texts, STORED_ARCHIVE)
                        : fail_for_memory(&job->log);
    text_set_free(&texts);
    return ok;
}

/* Makes NAME.R or NAME.C an input, so that it is checked as one. */
static bool add_grammar_file(dulse_job *job, const char *ending, buffer *path)
{
    const char *name = job->paths[DULSE_ROLE_GRAMMAR];
    return (buffer_append(path, name, strlen(name)) &&
            buffer_append_text(path, ending, strlen(ending)) &&
            buffer_append(&job->inputs, (const void *)&path->data, sizeof path->data)) ||
           fail_for_memory(&job->log);
}

static bool store_grammar(dulse_job *job)
{
    if (job->roles & ROLE(INPUT) || job->options.raw)
        return REFUSE(
            job, "--from-repair reads NAME.R and NAME.C alone, so it cannot go with TEXT or --raw");
    const char *name = job->paths[DULSE_ROLE_GRAMMAR];
    buffer rules = {0}, sequence = {0};
    dulse_string *string = NULL;
    if (add_grammar_file(job, ".R", &rules) && add_grammar_file(job, ".C", &sequence) &&
        check_destination(job, STORED_ARCHIVE))
        string = repair_read((repair_paths){rules.data, sequence.data}, &job->log);
    const bool ok = string && store_string(job, string, name + folder_length(name));
    dulse_string_free(string);
    buffer_free(&rules);
    buffer_free(&sequence);
    return ok;
}

dulse_status dulse_job_compress(dulse_job *job)
{
    const job_kind kind = {"compress", ROLE(INPUT) | ROLE(GRAMMAR) | ROLE(OUTPUT),
                           .takes_raw = true};
    return job_end(job, job_begin(job, kind) &&
                            (job->roles & ROLE(GRAMMAR) ? store_grammar(job)
                                                        : store_inputs(job, STORED_ARCHIVE)));
}

/* ---- Decompressing ---- */

static bool check_archives(text_files inputs)
{
    diagnostics *log = inputs.log;
    for (size_t i = 0; i < inputs.path_count; i++) {
        const char *path = inputs.paths[i];
        const stored_kind kind = stored_kind_of(path);
        if (kind == STORED_ARCHIVE) continue;
        /* Reading it gives a better message for an archive that is piped or compressed. */
        if (kind == NOT_STORED) stream_close(open_text_file(path, log));
        log->file = input_name(path);
        return fail(log, NO_LINE, "this is not an archive that 'dulse compress' wrote");
    }
    return true;
}

static bool expand_archive(output *out, const char *path, bool raw, diagnostics *log)
{
    stored_file file;
    bool ok = open_if_stored(path, &file, log);
    for (uint64_t i = 0; ok && i < stored_count(file); i++) {
        whole_text text;
        const dulse_status status = stored_text(file, i, true, &text);
        if (status != DULSE_OK)
            ok = fail_for_stored(log, STORED_ARCHIVE, status);
        else
            ok = raw ? write_raw_text(out, text) : write_fasta_text(out, text, log);
    }
    stored_close(file);
    return ok;
}

static bool expand_archives(dulse_job *job)
{
    const text_files inputs = input_files(job, &job->log);
    if (!check_files(job) || !check_archives(inputs)) return false;
    output out;
    bool ok = output_open(&out, &job->outputs, job->paths[DULSE_ROLE_OUTPUT], &job->log);
    for (size_t i = 0; ok && i < inputs.path_count; i++)
        ok = expand_archive(&out, inputs.paths[i], inputs.raw, &job->log);
    ok = ok && output_finish(&out);
    output_close(&out);
    return ok;
}

dulse_status dulse_job_decompress(dulse_job *job)
{
    const job_kind kind = {"decompress", ROLE(INPUT) | ROLE(OUTPUT), .takes_raw = true};
    return job_end(job, job_begin(job, kind) && expand_archives(job));
}
