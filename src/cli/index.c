#include "cli/index.h"

#include <errno.h>

#include "cli/file_checks.h"
#include "cli/messages.h"
#include "cli/text_set.h"

static bool write_index(const arguments *args, const text_set *texts, diagnostics *log)
{
    const dulse_status status = dulse_index_write(texts->batch, args->alphabet, args->output_path);
    if (status != DULSE_ERROR_FILE) return status == DULSE_OK || text_set_fail(texts, status);
    log->file = args->output_path;
    return fail(log, NO_LINE, "cannot write: %s",
                errno == ESPIPE ? "an index must be a regular file" : strerror(errno));
}

int run_index(const arguments *args)
{
    diagnostics log;
    log_init(&log);
    text_set texts = {0};
    if (check_files(args, &log) && text_set_open(&texts, args, &log) && text_set_seal(&texts))
        write_index(args, &texts, &log);
    text_set_free(&texts);
    return log_report(&log);
}
