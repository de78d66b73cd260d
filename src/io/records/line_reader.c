#include "io/records/line_reader.h"

read_settings read_settings_for(dulse_alphabet alphabet, dulse_isa isa)
{
    const dulse_isa resolved = dulse_isa_resolve(isa);
    return (read_settings){alphabet, DULSE_SELECT(dulse_line_kernels, resolved)};
}

int skip_blanks(stream *s)
{
    while (is_blank(stream_peek(s)))
        s->next++;
    return stream_peek(s);
}

bool finish_line(stream *s, const read_settings *settings, buffer *kept)
{
    int byte = stream_peek(s);
    for (; byte != STREAM_END && !is_line_end(byte); byte = stream_peek(s)) {
        if (byte == 0 && settings->alphabet != DULSE_ALPHABET_BYTES) {
            return fail(s->log, s->line, "found a NUL byte; the file is binary or damaged");
        }
        const size_t length = byte == 0 ? 1 : settings->kernels->line_length(s->next);
        if (kept && kept->size + length > LONGEST_EXPANDED) {
            return fail(s->log, s->line,
                        "the line has over 2^28 bytes, which is too long for a "
                        "pattern; give one that long as an archive, from 'dulse compress'");
        }
        if (kept && !buffer_append_text(kept, s->next, length)) return fail_for_memory(s->log);
        s->next += length;
    }
    if (byte != STREAM_END) skip_byte(s);
    if (byte == '\r' && stream_peek(s) == '\n') skip_byte(s);
    return !has_failed(s->log);
}
