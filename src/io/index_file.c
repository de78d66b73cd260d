#include "io/index_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"

bool starts_like_index(const char *path)
{
    if (is_standard_stream(path)) path = "/dev/stdin";
    struct stat about;
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode)) return false;
    const int descriptor = open(path, O_RDONLY);
    if (descriptor < 0) return false;
    char head[sizeof DULSE_INDEX_MAGIC - 1];
    const bool whole = pread(descriptor, head, sizeof head, 0) == sizeof head;
    close(descriptor);
    return whole && memcmp(head, DULSE_INDEX_MAGIC, sizeof head) == 0;
}

bool open_if_index(const char *path, dulse_index **index, diagnostics *log)
{
    *index = NULL;
    log->file = input_name(path);
    if (!starts_like_index(path)) return true;
    const dulse_status status =
        dulse_index_open(is_standard_stream(path) ? "/dev/stdin" : path, index);
    return status == DULSE_OK || fail_for_index(log, status);
}

bool fail_for_index(diagnostics *log, dulse_status status)
{
    if (status == DULSE_ERROR_FILE) return fail(log, NO_LINE, "cannot map: %s", strerror(errno));
    const char *cure = status == DULSE_ERROR_VERSION   ? "; upgrade, or run 'dulse index' again"
                       : status == DULSE_ERROR_DAMAGED ? "; run 'dulse index' again"
                                                       : "";
    return fail(log, NO_LINE, "%s%s", dulse_status_message(status), cure);
}
