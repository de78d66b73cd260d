#include "core/report/best.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/platform.h"

#define BEST_BYTES ((size_t)8 << 20) /* in memory, as dulse.h says */

static FILE *open_unnamed_file(void)
{
    const char *folder = dulse_trusted_variable("TMPDIR");
    if (!folder || !*folder) folder = "/tmp";
    char path[4096];
    const int length = snprintf(path, sizeof path, "%s/dulse-XXXXXX", folder);
    const int fd = length > 0 && (size_t)length < sizeof path ? mkostemp(path, O_CLOEXEC) : -1;
    if (fd < 0) return NULL;
    unlink(path);
    FILE *const file = fdopen(fd, "w+b");
    if (!file) close(fd);
    return file;
}

static dulse_status file_page(best_hits *b)
{
    if (!b->file) b->file = open_unnamed_file();
    if (!b->file) return errno == ENOMEM ? DULSE_ERROR_MEMORY : DULSE_ERROR_TEMP_FILE;
    if (fwrite(&b->page.size, sizeof b->page.size, 1, b->file) != 1 ||
        fwrite(b->page.data, 1, b->page.size, b->file) != b->page.size)
        return DULSE_ERROR_TEMP_FILE;
    b->filed_pages++;
    b->page.size = 0;
    return DULSE_OK;
}

static dulse_status load_page(best_hits *b)
{
    size_t size = 0; /* fits: the page was in this buffer before */
    if (fread(&size, sizeof size, 1, b->file) != 1 || size > b->page.capacity ||
        fread(b->page.data, 1, size, b->file) != size)
        return DULSE_ERROR_TEMP_FILE;
    b->page.size = size;
    return DULSE_OK;
}

static uint64_t lowest_cost(const best_hits *b, const dulse_hit *hit)
{
    if (needs(b->query, NEEDS_BEST_PER_TEXT)) return b->lowest_in_text;
    return highest_useful_cost(b->query, hit->pattern);
}

dulse_status dulse_best_add(best_hits *b, const dulse_hit *hit)
{
    if (needs(b->query, NEEDS_BEST_PER_TEXT)) {
        const dulse_status status = hit->text == b->text ? DULSE_OK : dulse_best_send(b);
        if (status != DULSE_OK) return status;
        if (b->page.size == 0 || hit->cost < b->lowest_in_text) b->lowest_in_text = hit->cost;
        b->text = hit->text;
    }
    if (hit->cost > lowest_cost(b, hit)) return DULSE_OK;
    const size_t tuned = b->query->tuning->best_bytes;
    if (b->page.size >= (tuned ? tuned : BEST_BYTES)) {
        const dulse_status status = file_page(b);
        if (status != DULSE_OK) return status;
    }
    const bool ok = buffer_append(&b->page, hit, sizeof *hit) &&
                    buffer_append(&b->page, hit->text_name, strlen(hit->text_name) + 1) &&
                    buffer_append(&b->page, hit->cigar, strlen(hit->cigar) + 1);
    return ok ? DULSE_OK : DULSE_ERROR_MEMORY;
}

static dulse_status send_page(best_hits *b)
{
    const char *const page = b->page.data;
    dulse_status status = DULSE_OK;
    for (size_t at = 0; at < b->page.size && status == DULSE_OK;) {
        dulse_hit hit;
        memcpy(&hit, page + at, sizeof hit);
        at += sizeof hit;
        hit.text_name = page + at;
        at += strlen(hit.text_name) + 1;
        hit.cigar = page + at;
        at += strlen(hit.cigar) + 1;
        if (hit.cost != lowest_cost(b, &hit)) continue;
        if (b->query->counts)
            b->query->counts[hit.pattern]++;
        else
            status = queue_hit(b->out, &hit);
    }
    b->page.size = 0;
    return status == DULSE_OK ? flush_rows(b->out) : status;
}

dulse_status dulse_best_send(best_hits *b)
{
    if (!b->file) return send_page(b);
    dulse_status status = file_page(b);
    if (status == DULSE_OK && fseek(b->file, 0, SEEK_SET) != 0) status = DULSE_ERROR_TEMP_FILE;
    for (size_t i = 0; i < b->filed_pages && status == DULSE_OK; i++) {
        status = load_page(b);
        if (status == DULSE_OK) status = send_page(b);
    }
    (void)fclose(b->file);
    b->file = NULL;
    b->filed_pages = 0;
    return status;
}

void dulse_best_free(best_hits *b)
{
    if (b->file) (void)fclose(b->file);
    buffer_free(&b->page);
}
