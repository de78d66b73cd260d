#include "io/records/text_files.h"

#include "io/stream/compression.h"
#include "io/stream/encoding.h"
#include "io/stream/input.h"

enum {
    SAMPLE_PER_FILE = 32 * 1024,
    SAMPLE_PER_TEXT = 512
};

bool text_files_open_next(text_files *files)
{
    const char *path = files->paths[files->opened++];
    const dulse_alphabet alphabet = files->settings.alphabet;
    files->in =
        files->raw ? decompress(file_open(path, files->log)) : open_text_file(path, files->log);
    if (!files->in) return false;
    files->records = record_reader_of(files->in, files->settings);
    const bool sample = is_nucleotide_alphabet(alphabet) && !files->has_warned;
    files->letters_to_sample = sample ? SAMPLE_PER_FILE : 0;
    if (files->raw && alphabet != DULSE_ALPHABET_BYTES && is_utf16(files->in)) {
        warning(files->log, NO_LINE,
                "this looks like UTF-16, which --raw does not decode; convert it to UTF-8");
    }
    return true;
}

void text_files_close(text_files *files)
{
    records_release(&files->records);
    stream_close(files->in);
    files->in = NULL;
}

static bool read_raw(text_files *files, dulse_piece *piece)
{
    stream *s = files->in;
    const bool more = stream_want(s, 1);
    piece->length = stream_unread(s) < piece->capacity ? stream_unread(s) : piece->capacity;
    memcpy(piece->letters, s->next, piece->length);
    s->next += piece->length;
    piece->kind = more ? DULSE_PIECE_MORE : DULSE_PIECE_LAST;
    piece->name = files->paths[files->opened - 1];
    if (!more) text_files_close(files);
    return !has_failed(files->log);
}

/* Warns, once, if the start of a text is plainly not what a nucleotide alphabet is for. */
static void sample_letters(text_files *files, const dulse_piece *piece)
{
    /* No IUPAC codes, yet a third of a typical protein. X is left out, as it also masks DNA. */
    static const bool amino_acid_only[256] = {
        ['e'] = true, ['f'] = true, ['i'] = true, ['l'] = true, ['p'] = true, ['q'] = true};
    const uint8_t *letters = piece->letters;
    const size_t count = piece->length < SAMPLE_PER_TEXT ? piece->length : SAMPLE_PER_TEXT;
    size_t amino_acids = 0;
    size_t digits = 0;
    for (size_t i = 0; i < count; i++) {
        amino_acids += amino_acid_only[letters[i] | 0x20];
        digits += letters[i] >= '0' && letters[i] <= '9';
    }
    files->letters_to_sample -= count < files->letters_to_sample ? count : files->letters_to_sample;

    const uint64_t line = files->records.header_line;
    if (amino_acids >= 3 && 8 * amino_acids >= count) {
        warning(files->log, line,
                "'%.200s' looks like protein or words, not DNA; if so, use --alphabet text",
                piece->name);
    } else if (digits > 0 && !files->raw) {
        warning(files->log, line,
                "'%.200s' has digits in its sequence, which count as letters that match nothing",
                piece->name);
    } else {
        return;
    }
    files->has_warned = true;
    files->letters_to_sample = 0;
}

dulse_status text_files_read(void *context, dulse_piece *piece)
{
    text_files *files = context;
    while (files->in || files->opened < files->path_count) {
        if (!files->in && !text_files_open_next(files)) return files->log->status;
        const bool ok = files->raw ? read_raw(files, piece) : records_read(&files->records, piece);
        if (!ok) return files->log->status;
        if (piece->kind != DULSE_PIECE_NONE) {
            if (files->letters_to_sample > 0 && !files->in_text) sample_letters(files, piece);
            files->in_text = piece->kind == DULSE_PIECE_MORE;
            return DULSE_OK;
        }
        text_files_close(files);
    }
    piece->kind = DULSE_PIECE_NONE;
    return DULSE_OK;
}
