#include "io/qualities.h"

#include <inttypes.h>

/* Consumes qualities up to the first other byte, and returns their number. */
static uint64_t read_run(stream *s, const line_kernels *kernels, buffer *kept)
{
    uint64_t count = 0;
    do {
        const size_t length = kernels->quality_length(s->next);
        if (kept && !buffer_append(kept, s->next, length)) fail_for_memory(s->log);
        s->next += length;
        count += length;
    } while (s->next == s->end && stream_refill(s));
    return count;
}

static bool fail_for_length(stream *s, uint64_t line, const char *name, uint64_t letters,
                            uint64_t qualities)
{
    const bool cut_off = qualities < letters && stream_peek(s) == STREAM_END;
    return fail(s->log, line,
                "record '%.200s'%s: quality and sequence differ in length (%" PRIu64
                " qualities, %" PRIu64 " letters)",
                name, cut_off ? " is cut off" : "", qualities, letters);
}

bool read_qualities(stream *s, const read_settings *settings, const char *name, uint64_t letters,
                    buffer *kept)
{
    const uint64_t first_line = s->line;
    uint64_t count = 0;
    while (count < letters && skip_blanks(s) != STREAM_END) {
        const bool could_be_header = *s->next == '@' && s->line > first_line;
        const uint64_t on_line = read_run(s, settings->kernels, kept);
        const int stop = stream_peek(s);
        const int after_blanks = skip_blanks(s);
        const bool ends_well = is_line_end(after_blanks) || after_blanks == STREAM_END;
        /* Too few qualities show as a next header that does not fit. */
        if (could_be_header && (!ends_well || count + on_line > letters)) break;
        if (!ends_well) {
            return fail(s->log, s->line,
                        "record '%.200s': byte 0x%02X is no quality; they run from '!' to '~'",
                        name, (unsigned)stop);
        }
        count += on_line;
        if (!finish_line(s, settings, NULL)) return false;
    }
    if (count != letters) return fail_for_length(s, first_line, name, letters, count);
    return !s->log->failed;
}
