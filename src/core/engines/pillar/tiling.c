#include "core/engines/pillar/tiling.h"

#include "seaweed/skipping.h"

#define SHORTEST_STEP 8

bool dulse_tile(tiling *t, const locked_string *pattern, const locked_string *text, int64_t q,
                int64_t k, phase_filter filter)
{
    const periodic_alignment *const p = &pattern->alignment, *const a = &text->alignment;
    const int64_t step = (max64(k, SHORTEST_STEP) + q - 1) / q * q;
    const int64_t to_phase = modulo(p->first_phase - a->first_phase, q);
    *t = (tiling){.pattern = pattern,
                  .text = text,
                  .step = step,
                  .tiles = (p->last_phase - p->first_phase) / step + 1,
                  .base = text->letters.begin + to_phase,
                  .base_phase = a->first_phase + to_phase,
                  .last_owned = step - 1};
    if (filter.period == step && filter.width < step) {
        t->first_owned = filter.first - t->base;
        t->last_owned = t->first_owned + filter.width - 1;
    }
    t->low = t->first_owned - k - a->most_drift + p->least_drift;
    t->high = t->last_owned + k - a->least_drift + p->most_drift;
    return t->last_owned - t->first_owned <= 4 * (k + cost_of(p) + cost_of(a)) + 8 * SHORTEST_STEP;
}

/* When the alignment first gets to a phase. */
static int64_t drift_at(const periodic_alignment *a, int64_t phase)
{
    const edit *const edits = a->edits.data;
    int64_t before = 0;
    for (int64_t after = cost_of(a); before < after;) {
        const int64_t middle = (before + after) / 2;
        if (edits[middle].phase < phase)
            before = middle + 1;
        else
            after = middle;
    }
    if (before == 0) return 0;
    const edit e = edits[before - 1];
    return e.position + e.letters - (e.phase + e.phases - a->first_phase);
}

int64_t dulse_piece_drift(const tiling *t, int64_t piece)
{
    return drift_at(&t->text->alignment, t->base_phase + piece * t->step);
}

static int64_t tile_begins(const tiling *t, int64_t tile)
{
    const periodic_alignment *const a = &t->pattern->alignment;
    if (tile == t->tiles) return length_of(t->pattern->letters);
    return tile * t->step + drift_at(a, a->first_phase + tile * t->step);
}

int64_t dulse_pair_surplus(const tiling *t, int64_t tile, int64_t piece)
{
    return t->step + dulse_piece_drift(t, piece + 1) - dulse_piece_drift(t, piece) -
           (tile_begins(t, tile + 1) - tile_begins(t, tile));
}

/* Ranges come with ascending beginnings. */
static bool add_red(buffer *list, int64_t first, int64_t last)
{
    if (list->size > 0)
        first = max64(first, ((red_piece *)list->data)[COUNT_OF(*list, red_piece) - 1].index + 1);
    for (int64_t i = first; i <= last; i++)
        if (!buffer_append(list, &(red_piece){.index = i}, sizeof(red_piece))) return false;
    return true;
}

static size_t trouble_count(const locked_string *s, bool by_locked)
{
    return by_locked ? COUNT_OF(s->locked, locked_fragment) : (size_t)cost_of(&s->alignment);
}

/* A locked fragment or an edit, from the string's beginning. */
static fragment trouble_at(const locked_string *s, bool by_locked, size_t i)
{
    const locked_fragment *const locked = s->locked.data;
    const edit *const edits = s->alignment.edits.data;
    return by_locked ? (fragment){locked[i].from, locked[i].to}
                     : (fragment){edits[i].position, edits[i].position + 1};
}

static bool list_red_tiles(const tiling *t, bool by_locked, buffer *tiles)
{
    const periodic_alignment *const a = &t->pattern->alignment;
    const edit *const edits = a->edits.data;
    bool ok = add_red(tiles, 0, 0);
    for (size_t i = 0; i < trouble_count(t->pattern, by_locked) && ok; i++) {
        const fragment f = trouble_at(t->pattern, by_locked, i);
        const int64_t own = by_locked ? 0 : (edits[i].phase - a->first_phase) / t->step;
        ok = by_locked ? add_red(tiles, floor_div(f.begin - a->most_drift - 1, t->step),
                                 min64((f.end - a->least_drift) / t->step, t->tiles - 1))
                       : add_red(tiles, own, own);
    }
    return ok && add_red(tiles, t->tiles - 1, t->tiles - 1);
}

/* A piece reaches from `low` before its beginning to `high` after the end of the longest tile. */
static bool list_red_pieces(const tiling *t, question q, bool by_locked, buffer *pieces)
{
    const periodic_alignment *const p = &t->pattern->alignment, *const a = &t->text->alignment;
    const int64_t behind = t->base + a->least_drift + t->low;
    const int64_t ahead =
        t->base + a->most_drift + t->step + p->most_drift - p->least_drift + t->high;
    const int64_t first = shift_of(t, q.from), last = shift_of(t, q.to - 1) + t->tiles - 1;
    const fragment text = t->text->letters;
    bool ok = add_red(pieces, first, min64(floor_div(text.begin - behind, t->step), last));
    for (size_t i = 0; i < trouble_count(t->text, by_locked) && ok; i++) {
        const fragment f = trouble_at(t->text, by_locked, i);
        ok = add_red(pieces, max64(floor_div(text.begin + f.begin - ahead - 1, t->step) + 1, first),
                     min64(floor_div(text.begin + f.end - behind, t->step), last));
    }
    return ok && add_red(pieces, max64(floor_div(text.end - ahead - 1, t->step) + 1, first), last);
}

bool dulse_list_red(const tiling *t, question q, bool by_locked, buffer *tiles, buffer *pieces)
{
    return list_red_tiles(t, by_locked, tiles) && list_red_pieces(t, q, by_locked, pieces);
}

/* The band's letters may reach beyond the text, where nothing matches. */
typedef struct pair_letters {
    strings *strings;
    fragment tile, band, text;
} pair_letters;

static int64_t next_mismatch(void *context, int64_t diagonal, int64_t row)
{
    const pair_letters *const p = context;
    const int64_t at = p->band.begin + diagonal + row;
    if (row < length_of(p->tile) && at >= p->text.begin && at < p->text.end)
        row += lcp(p->strings, skip(p->tile, row, FORWARD), (fragment){at, p->text.end}, FORWARD);
    return row < length_of(p->tile) ? row : NO_MISMATCH;
}

static bool comb_cells(const pair_letters *p, matrix_workspace *w, int64_t highest, matrix *m)
{
    fragment inside = {max64(p->band.begin, p->text.begin), min64(p->band.end, p->text.end)};
    const int64_t before = min64(inside.begin - p->band.begin, length_of(p->band));
    if (inside.begin >= inside.end) inside = (fragment){p->text.begin, p->text.begin};
    uint8_t *const room =
        dulse_scratch_reserve(&w->factors, (size_t)(length_of(p->tile) + length_of(inside)));
    if (!room) return false;
    const combing c = {.text = access_letters(p->strings, inside, room + length_of(p->tile)),
                       .pattern = access_letters(p->strings, p->tile, room),
                       .text_length = length_of(p->band),
                       .pattern_length = length_of(p->tile),
                       .blanks_before = before,
                       .blanks_after = length_of(p->band) - before - length_of(inside),
                       .high = highest,
                       .substitutions = true};
    return dulse_matrix_comb(w, c, m);
}

bool dulse_comb_pair(const tiling *t, strings *s, matrix_workspace *w, int64_t tile, int64_t piece,
                     matrix *m)
{
    const fragment letters =
        extract(t->pattern->letters, tile_begins(t, tile), tile_begins(t, tile + 1));
    const int64_t at = t->base + piece * t->step + dulse_piece_drift(t, piece),
                  highest = t->high - t->low;
    pair_letters p = {
        s, letters, {at + t->low, at + length_of(letters) + t->high}, t->text->letters};
    const bool ok =
        skipping_pays(length_of(letters), highest + 1)
            ? dulse_matrix_skip(w, (mismatch_finder){next_mismatch, &p}, 0, highest, true, m)
            : comb_cells(&p, w, highest, m);
    m->first += 2 * t->low;
    return ok;
}
