#include "core/input/chunks.h"

#include "core/index/index.h"

/* These bound the memory of a chunk of tiny texts. */
#define MAX_SEGMENTS ((size_t)16384)
#define MAX_NAME_BYTES ((size_t)1 << 20)

/* Reading less text than this is cheaper than starting another chunk. */
#define SKIPPED_GAP ((size_t)4096)

/* What a chunk of a stream may allocate before it has the letters. A global alignment with a huge
 * k allows chunks of gigabytes, which few streams fill. */
#define ROOM_AHEAD ((size_t)1 << 22)

static bool has_room(const chunk *out)
{
    return COUNT_OF(out->segments, segment) < MAX_SEGMENTS && out->names.size < MAX_NAME_BYTES;
}

/* ---- Texts in memory ---- */

/* Points the chunk at the next of a text's equal parts. */
static dulse_status borrow_part(chunker *c, chunk *out)
{
    const text_entry *const text = &c->part.entries[c->text];
    const size_t first = (size_t)c->offset;
    const size_t starts_left = (c->part.has_range ? c->part.to : text->length + 1) - first;
    const size_t owned = ceil_div(starts_left, ceil_div(starts_left, c->shape.letters));
    const size_t begin = floor_sub(first, c->shape.behind);
    out->letters = text->letters + begin;
    out->length = min_size(text->length, first + owned + c->shape.ahead) - begin;
    out->following = min_size(text->length - begin - out->length, owned);
    out->from = first - begin;
    out->to = out->from + owned;
    const segment part = {c->first_text + c->text, begin, text->name, 0, (uint32_t)out->length};
    c->offset += owned;
    if (owned == starts_left) {
        c->letters_read += c->part.has_range ? c->part.letters : text->length;
        c->text++;
        c->offset = 0;
    }
    return buffer_append(&out->segments, &part, sizeof part) ? DULSE_OK : DULSE_ERROR_MEMORY;
}

static dulse_status next_from_memory(chunker *c, chunk *out)
{
    const size_t count = c->part.entry_count;
    const size_t long_text = c->shape.letters / 2;
    if (c->part.has_range && c->part.from == c->part.to) c->text = count;
    if (c->text == count) return DULSE_OK;
    if (c->text + 1 == count || c->part.entries[c->text].length >= long_text)
        return borrow_part(c, out);

    size_t used = 0;
    for (; c->text < count && used < c->shape.letters && has_room(out); c->text++) {
        const text_entry *const text = &c->part.entries[c->text];
        if (text->length >= long_text) break;
        const segment whole = {c->first_text + c->text, 0, text->name, (uint32_t)used,
                               (uint32_t)(used + text->length)};
        if (!buffer_append(&out->segments, &whole, sizeof whole)) return DULSE_ERROR_MEMORY;
        used += text->length + 1;
        c->letters_read += text->length;
    }
    out->letters = buffer_room(&out->storage, used);
    out->length = out->to = used;
    out->unfinished = true;
    return out->letters ? DULSE_OK : DULSE_ERROR_MEMORY;
}

static void pack(chunk *out, const chunker *c)
{
    uint8_t *const letters = out->storage.data;
    for (size_t i = 0; i < COUNT_OF(out->segments, segment); i++) {
        const segment *const s = segment_at(out, i);
        const text_entry *const text = &c->part.entries[s->text - c->first_text];
        memcpy(letters + s->begin, text->letters, text->length);
        letters[s->end] = 0;
    }
}

/* ---- Texts in an index, which holds them packed already ---- */

/* Skips to the next hit, and returns where the hits that lie close to it end. */
static size_t skip_to_hits(chunker *c)
{
    const index_hits list = c->shape.hits;
    size_t i = first_index_hit(list, (size_t)c->offset), end = 0;
    if (i == list.count) return 0;
    c->offset = max_size((size_t)c->offset, first_start_of(list, i));
    for (end = end_of_starts(list, i); ++i < list.count && end < c->offset + c->shape.letters;) {
        if (first_start_of(list, i) > end + c->shape.ahead + SKIPPED_GAP) break;
        end = end_of_starts(list, i);
    }
    return end;
}

static dulse_status next_from_index(chunker *c, chunk *out)
{
    const dulse_index *const index = c->part.index;
    const size_t end = c->shape.sparse ? skip_to_hits(c) : SIZE_MAX, from = (size_t)c->offset;
    size_t to = min_size(min_size(end, index_length(index)), from + c->shape.letters);
    if (from >= to) {
        c->text = dulse_index_count(index);
        c->letters_read = c->part.letters;
        return DULSE_OK;
    }
    size_t number = (size_t)c->text;
    if (!dulse_index_find_text(index, from, &number)) return DULSE_ERROR_DAMAGED;
    for (size_t next = from; next < to; number++) {
        indexed_text text;
        if (!dulse_index_text(index, number, &text) || text.begin > next || text.end < next)
            return DULSE_ERROR_DAMAGED;
        if (next == from) out->origin = max_size(text.begin, floor_sub(from, c->shape.behind));
        const size_t begin = max_size(text.begin, out->origin);
        out->length = min_size(text.end, to + c->shape.ahead) - out->origin;
        const segment s = {c->first_text + number, begin - text.begin, text.name,
                           (uint32_t)(begin - out->origin), (uint32_t)out->length};
        if (!buffer_append(&out->segments, &s, sizeof s)) return DULSE_ERROR_MEMORY;
        next = text.end + 1;
        if (!has_room(out)) to = min_size(to, next);
        c->text = number;
    }
    out->letters = index_letters(index) + out->origin;
    out->following = c->shape.sparse ? 0 : min_size(index_length(index) - to, to - from);
    out->from = from - out->origin;
    out->to = to - out->origin;
    out->unfinished = true;
    c->offset = to;
    return DULSE_OK;
}

/* ---- Texts from a reader ---- */

static dulse_status open_segment(const chunker *c, chunk *out, uint64_t offset, const char *name)
{
    const segment opened = {c->first_text + c->text, offset, NULL, (uint32_t)out->length,
                            (uint32_t)out->length};
    const bool ok = buffer_append(&out->segments, &opened, sizeof opened) &&
                    buffer_append(&out->names, name, strlen(name) + 1);
    return ok ? DULSE_OK : DULSE_ERROR_MEMORY;
}

static segment *last_segment(chunk *c)
{
    return (segment *)c->segments.data + COUNT_OF(c->segments, segment) - 1;
}

static dulse_status read_piece(chunker *c, chunk *out)
{
    if (c->cancel && is_cancelled(c->cancel)) return DULSE_STOPPED;
    const size_t capacity = min_size(c->shape.letters - out->length, ROOM_AHEAD);
    uint8_t *const letters = buffer_room(&out->storage, out->length + capacity + 1);
    if (!letters) return DULSE_ERROR_MEMORY;
    out->letters = letters;
    dulse_piece piece = {.letters = letters + out->length, .capacity = capacity};
    dulse_status status = c->part.reader(c->part.reader_context, &piece);
    if (status != DULSE_OK) return status;
    if (!is_valid_piece(&piece, capacity, c->in_text)) return DULSE_ERROR_ARGUMENT;
    c->exhausted = piece.kind == DULSE_PIECE_NONE;
    if (c->exhausted) return DULSE_OK;
    if (!c->in_text) status = open_segment(c, out, 0, piece.name ? piece.name : "");
    if (status != DULSE_OK) return status;

    out->length += piece.length;
    c->letters_read += piece.length;
    last_segment(out)->end = (uint32_t)out->length;
    c->in_text = piece.kind == DULSE_PIECE_MORE;
    if (!c->in_text) {
        letters[out->length++] = 0;
        c->text++;
    }
    return DULSE_OK;
}

/* Leaves the last starts of an unfinished text, which lack letters ahead, to the next chunk. */
static dulse_status carry_over(chunker *c, chunk *out)
{
    const segment *const s = last_segment(out);
    out->to = max_size(s->begin, floor_sub(out->length, c->shape.ahead));
    const size_t kept = max_size(s->begin, floor_sub(out->to, c->shape.behind));
    c->offset = text_position(s, out->to);
    c->carried.size = c->name.size = 0;
    const bool ok = buffer_append(&c->carried, out->letters + kept, out->length - kept) &&
                    buffer_append(&c->name, s->name, strlen(s->name) + 1);
    return ok ? DULSE_OK : DULSE_ERROR_MEMORY;
}

static dulse_status next_from_reader(chunker *c, chunk *out)
{
    out->letters = buffer_room(&out->storage, c->carried.size + 1);
    if (!out->letters) return DULSE_ERROR_MEMORY;
    dulse_status status = DULSE_OK;
    if (c->in_text) {
        out->from = c->offset < c->shape.behind ? (size_t)c->offset : c->shape.behind;
        status = open_segment(c, out, c->offset - out->from, c->name.data);
        out->length = c->carried.size;
        if (out->length > 0) memcpy(out->storage.data, c->carried.data, out->length);
    }
    while (status == DULSE_OK && !c->exhausted && out->length < c->shape.letters &&
           (c->in_text || has_room(out)))
        status = read_piece(c, out);
    if (status != DULSE_OK) return status;

    /* The names have stopped moving. */
    const char *name = out->names.data;
    for (size_t i = 0; i < COUNT_OF(out->segments, segment); i++) {
        ((segment *)out->segments.data)[i].name = name;
        name += strlen(name) + 1;
    }
    out->to = out->length;
    return c->in_text ? carry_over(c, out) : DULSE_OK;
}

/* ---- Any of them ---- */

dulse_status dulse_chunker_next(chunker *c, chunk *out)
{
    out->length = out->following = out->from = out->to = 0;
    out->segments.size = out->names.size = 0;
    out->unfinished = false;
    if (c->part.index) return next_from_index(c, out);
    return c->part.reader ? next_from_reader(c, out) : next_from_memory(c, out);
}

dulse_status dulse_chunk_finish(chunk *out, const chunker *c)
{
    const dulse_index *const index = c->part.index;
    if (!index) pack(out, c);
    return !index || index_verify_letters(index, out->origin, out->length) ? DULSE_OK
                                                                           : DULSE_ERROR_DAMAGED;
}

size_t dulse_segment_search(const chunk *c, size_t from, size_t position)
{
    size_t last = COUNT_OF(c->segments, segment) - 1;
    for (size_t leap = 1; from + leap < last; leap *= 2) { /* the answer is usually near */
        if (position <= segment_at(c, from + leap)->end) last = from + leap;
    }
    while (from < last) {
        const size_t middle = from + (last - from) / 2;
        if (position <= segment_at(c, middle)->end)
            last = middle;
        else
            from = middle + 1;
    }
    return from;
}

void dulse_chunker_free(chunker *c)
{
    buffer_free(&c->name);
    buffer_free(&c->carried);
}

void dulse_chunk_free(chunk *c)
{
    buffer_free(&c->segments);
    buffer_free(&c->storage);
    buffer_free(&c->names);
}
