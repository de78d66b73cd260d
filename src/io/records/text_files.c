#include "io/records/text_files.h"

#include "io/stream/compression.h"
#include "io/stream/encoding.h"
#include "io/stream/input.h"
#include "io/stream/translation.h"

bool text_files_open_next(text_files *files)
{
    const char *path = files->paths[files->opened++];
    const dulse_alphabet alphabet = files->settings.alphabet;
    files->in =
        files->raw ? decompress(file_open(path, files->log)) : open_text_file(path, files->log);
    if (!files->in) return false;
    files->records = record_reader_of(files->in, files->settings);
    if (is_nucleotide_alphabet(alphabet))
        begin_letter_checks(&files->checks, files->in, files->raw);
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

static void warn_of_what_is_left_out(const text_files *files)
{
    const translation *t = files->in->translation;
    if (!files->is_copied || !t || !t->left_out) return;
    warning(files->log, NO_LINE, "%s is written as FASTQ or FASTA, without %s", t->format->name,
            t->left_out);
}

dulse_status text_files_read(void *context, dulse_piece *piece)
{
    text_files *files = context;
    while (files->in || files->opened < files->path_count) {
        if (!files->in && !text_files_open_next(files)) return files->log->status;
        const bool ok = files->raw ? read_raw(files, piece) : records_read(&files->records, piece);
        if (!ok) return files->log->status;
        if (piece->kind != DULSE_PIECE_NONE) {
            check_letters_of(&files->checks, &files->records, piece, !files->in_text);
            files->in_text = piece->kind == DULSE_PIECE_MORE;
            return DULSE_OK;
        }
        warn_of_what_is_left_out(files);
        text_files_close(files);
    }
    piece->kind = DULSE_PIECE_NONE;
    return DULSE_OK;
}
