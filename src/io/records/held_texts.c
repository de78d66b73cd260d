#include "io/records/held_texts.h"

enum {
    PIECE_BYTES = 256 * 1024
};

typedef struct held_record {
    size_t letters, name;
} held_record;

size_t held_count(const held_texts *held)
{
    return held->records.size / sizeof(held_record);
}

static held_record record_at(const held_texts *held, size_t i)
{
    if (i == held_count(held)) return (held_record){held->letters.size, held->names.size};
    return ((const held_record *)held->records.data)[i];
}

size_t held_bytes(const held_texts *held)
{
    return held->letters.size + held->names.size + held->records.size;
}

whole_text held_text_at(const held_texts *held, size_t i)
{
    const held_record r = record_at(held, i);
    return (whole_text){buffer_at(&held->names, r.name), buffer_at(&held->letters, r.letters),
                        record_at(held, i + 1).letters - r.letters, NULL};
}

static bool hold_piece(held_texts *held)
{
    if (!buffer_reserve(&held->letters, PIECE_BYTES)) return fail_for_memory(held->files.log);
    dulse_piece piece = {.letters = buffer_end(&held->letters), .capacity = PIECE_BYTES};
    if (text_files_read(&held->files, &piece) != DULSE_OK) return false;
    held->complete = piece.kind == DULSE_PIECE_NONE;
    const held_record begun = record_at(held, held_count(held));
    if (!held->complete && !held->ends_mid_text &&
        !(buffer_append(&held->records, &begun, sizeof begun) &&
          buffer_append(&held->names, piece.name, strlen(piece.name) + 1))) {
        return fail_for_memory(held->files.log);
    }
    held->letters.size += piece.length;
    held->ends_mid_text = piece.kind == DULSE_PIECE_MORE;
    return true;
}

bool hold_texts(held_texts *held, size_t bytes)
{
    while (!held->complete && held_bytes(held) < bytes) {
        if (!hold_piece(held)) return false;
    }
    return true;
}

bool hold_one_text(held_texts *held)
{
    while (!held->complete) {
        if (!hold_piece(held)) return false;
        if (!held->ends_mid_text) break;
    }
    return true;
}

void drop_held_texts(held_texts *held)
{
    held->letters.size = held->names.size = held->records.size = 0;
    if (held->complete) held_texts_free(held);
}

static dulse_status read_held_then_rest(void *context, dulse_piece *piece)
{
    held_texts *held = context;
    if (held->next_record == held_count(held)) return text_files_read(&held->files, piece);
    const size_t left = record_at(held, held->next_record + 1).letters - held->next_letter;
    piece->length = left < piece->capacity ? left : piece->capacity;
    piece->name = buffer_at(&held->names, record_at(held, held->next_record).name);
    memcpy(piece->letters, buffer_at(&held->letters, held->next_letter), piece->length);
    held->next_letter += piece->length;
    held->next_record += piece->length == left;
    const bool goes_on = held->next_record == held_count(held) && held->ends_mid_text;
    piece->kind = piece->length < left || goes_on ? DULSE_PIECE_MORE : DULSE_PIECE_LAST;
    return DULSE_OK;
}

dulse_status add_whole_texts(const held_texts *held, dulse_texts *batch)
{
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < held_count(held) && status == DULSE_OK; i++) {
        const whole_text text = held_text_at(held, i);
        status = dulse_texts_add(batch, text.letters, text.length, text.name);
    }
    return status;
}

dulse_status add_held_texts(held_texts *held, dulse_texts *batch)
{
    return held->complete ? add_whole_texts(held, batch)
                          : dulse_texts_stream(batch, read_held_then_rest, held);
}

void held_texts_free(held_texts *held)
{
    text_files_close(&held->files);
    buffer_free(&held->letters);
    buffer_free(&held->names);
    buffer_free(&held->records);
}
