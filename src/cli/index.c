#include "cli/index.h"

#include <inttypes.h>
#include <unistd.h>

#include "cli/file_checks.h"
#include "cli/messages.h"
#include "cli/text_set.h"

/* A small archive may stand for more letters than any machine can index. That is better said at
 * once than found out by filling the memory or the disk. */
static bool check_archives(const text_set *texts)
{
    const uint64_t memory = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    for (size_t i = 0; i < texts->source_count; i++) {
        if (archive_letters(texts->sources[i].stored.archive) <= memory) continue;
        texts->log->file = source_file_name(&texts->sources[i]);
        return fail(texts->log, NO_LINE,
                    "this archive has more letters than the %" PRIu64
                    " bytes of memory, so it cannot be indexed; search it as it is",
                    memory);
    }
    return true;
}

static bool write_index(const arguments *args, const text_set *texts)
{
    const dulse_status status = dulse_index_write(texts->batch, args->alphabet, args->output_path);
    return status == DULSE_OK ||
           text_set_fail_to_store(texts, STORED_INDEX, args->output_path, status);
}

int run_index(const arguments *args)
{
    diagnostics log;
    log_init(&log);
    text_set texts = {0};
    if (check_files(args, &log) && text_set_open(&texts, args, &log) && check_archives(&texts) &&
        text_set_seal(&texts))
        write_index(args, &texts);
    text_set_free(&texts);
    return log_report(&log);
}
