#include "cli/compress.h"

#include "cli/file_checks.h"
#include "cli/messages.h"
#include "cli/text_set.h"
#include "io/output/temporary.h"
#include "io/records/repair.h"

static bool write_archive(const arguments *args, const text_set *texts)
{
    const dulse_status status = dulse_archive_write(texts->batch, args->output_path);
    return status == DULSE_OK ||
           text_set_fail_to_store(texts, STORED_ARCHIVE, args->output_path, status);
}

static void compress_texts(const arguments *args, diagnostics *log)
{
    text_set texts = {0};
    if (check_files(args, log) && text_set_open(&texts, args, log) && text_set_seal(&texts))
        write_archive(args, &texts);
    text_set_free(&texts);
}

static void import_grammar(const arguments *args, repair_paths paths, diagnostics *log)
{
    const char *inputs[] = {paths.rules, paths.sequence};
    arguments as_texts = *args;
    as_texts.text_paths = inputs;
    as_texts.text_count = sizeof inputs / sizeof *inputs;
    dulse_string *string = check_files(&as_texts, log) ? repair_read(paths, log) : NULL;
    if (!string) return;

    const char *name = args->repair_name + folder_length(args->repair_name);
    text_set texts = {.batch = dulse_texts_new(), .log = log};
    if (texts.batch && dulse_texts_add_string(texts.batch, string, name) == DULSE_OK)
        write_archive(args, &texts);
    else
        fail_for_memory(log);
    text_set_free(&texts);
    dulse_string_free(string);
}

static bool join(buffer *path, const char *name, const char *ending)
{
    return buffer_append_text(path, name, strlen(name)) &&
           buffer_append_text(path, ending, strlen(ending));
}

int run_compress(const arguments *args)
{
    diagnostics log;
    log_init(&log);
    buffer rules = {0}, sequence = {0};
    if (!args->repair_name)
        compress_texts(args, &log);
    else if (join(&rules, args->repair_name, ".R") && join(&sequence, args->repair_name, ".C"))
        import_grammar(args, (repair_paths){rules.data, sequence.data}, &log);
    else
        fail_for_memory(&log);
    buffer_free(&rules);
    buffer_free(&sequence);
    return log_report(&log);
}
