#include "cli/formats/hit_writer.h"

void hit_writer_begin(hit_writer *w, text_view texts)
{
    w->texts = texts;
    w->text_name.size = 0;
}

static dulse_status turn_to_text(hit_writer *w, const dulse_hit *hit)
{
    w->text_number = hit->text;
    w->text_name.size = 0;
    if (!append_name(&w->text_name, hit->text_name, w->format->text_names))
        return DULSE_ERROR_MEMORY;
    if (w->format->need == NEEDS_NOTHING) return DULSE_OK;

    uint64_t number = w->texts.chosen ? w->texts.chosen[hit->text] : hit->text;
    const text_source *source = w->texts.sources;
    while (number >= source_text_count(source))
        number -= source_text_count(source++);
    return source_text(source, number, w->format->need == NEEDS_LETTERS, &w->text);
}

dulse_status hit_writer_write(void *writer, const dulse_rows *rows)
{
    hit_writer *w = writer;
    for (size_t i = 0; i < rows->hit_count; i++) {
        const dulse_hit *hit = &rows->hits[i];
        if (hit->text != w->text_number || w->text_name.size == 0) {
            const dulse_status status = turn_to_text(w, hit);
            if (status != DULSE_OK) return status;
        }
        if (!w->format->write(w, hit)) return DULSE_ERROR_OUTPUT;
    }
    return !w->out->is_terminal || output_flush(w->out) ? DULSE_OK : DULSE_ERROR_OUTPUT;
}

void hit_writer_release(hit_writer *w)
{
    buffer_free(&w->text_name);
}
