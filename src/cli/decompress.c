#include "cli/decompress.h"

#include "cli/file_checks.h"
#include "cli/messages.h"
#include "io/records/stored_file.h"
#include "io/stream/input.h"
#include "io/text_writer.h"

static bool check_archives(const arguments *args, diagnostics *log)
{
    for (size_t i = 0; i < args->text_count; i++) {
        const char *path = args->text_paths[i];
        const stored_kind kind = stored_kind_of(path);
        if (kind == STORED_ARCHIVE) continue;
        /* Reading it gives a better message for an archive that is piped or compressed. */
        if (kind == NOT_STORED) stream_close(open_text_file(path, log));
        log->file = input_name(path);
        return fail(log, NO_LINE, "this is not an archive that 'dulse compress' wrote");
    }
    return true;
}

static bool write_archive(output *out, const char *path, bool raw, diagnostics *log)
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

int run_decompress(const arguments *args)
{
    diagnostics log;
    log_init(&log);
    if (!check_files(args, &log) || !check_archives(args, &log)) return log_report(&log);
    output out;
    bool ok = output_open(&out, args->output_path, &log);
    out.format = codec_named_by(args->output_path);
    for (size_t i = 0; ok && i < args->text_count; i++)
        ok = write_archive(&out, args->text_paths[i], args->given[OPTION_RAW], &log);
    if (ok) output_finish(&out);
    output_close(&out);
    return log_report(&log);
}
