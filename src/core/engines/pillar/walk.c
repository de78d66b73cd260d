/* Only shifts that own a start in question are visited. A visit lists the trimmed sequence, which
 * has O(d) pairs, and updates the chain where that differs. If nothing does, nor the text's drift,
 * the last costs still hold. */
#include "core/engines/pillar/walk.h"

#define PLAIN (-1)

/* A pair with a red tile or piece, and the plain pairs after it. */
typedef struct step {
    int32_t tile, piece; /* among the red ones, or PLAIN */
    int64_t index;       /* of the tile */
    int64_t run;
    matrix *own; /* if both are red; they meet in this shift alone */
} step;

static void release(step *s)
{
    if (s->own) scratch_free(&s->own->memory);
    free(s->own);
    s->own = NULL;
}

static void release_all(buffer *steps)
{
    for (size_t i = 0; i < COUNT_OF(*steps, step); i++)
        release((step *)steps->data + i);
    steps->size = 0;
}

static void release_red(buffer *list)
{
    for (size_t i = 0; i < COUNT_OF(*list, red_piece); i++)
        scratch_free(&((red_piece *)list->data)[i].alone.memory);
    list->size = 0;
}

static void forget(walk *w)
{
    dulse_chain_clear(&w->chain);
    release_all(&w->sequence);
    release_all(&w->next);
    release_red(&w->red_tiles);
    release_red(&w->red_pieces);
    for (size_t i = 0; i < COUNT_OF(w->powers, matrix); i++)
        scratch_free(&((matrix *)w->powers.data)[i].memory);
    w->powers.size = 0;
}

static size_t owned_starts(const walk *w)
{
    return (size_t)(w->tiling.last_owned - w->tiling.first_owned + 1);
}

bool dulse_walk_begin(walk *w, strings *s, question q, int64_t trim, bool by_locked)
{
    forget(w);
    w->strings = s;
    w->question = q;
    w->trim = trim;
    w->first_piece = 0;
    w->shift = NOWHERE;
    return dulse_list_red(&w->tiling, q, by_locked, &w->red_tiles, &w->red_pieces) &&
           buffer_room(&w->powers, (size_t)trim * sizeof(matrix)) && /* so that they never move */
           buffer_room(&w->heights, owned_starts(w) * sizeof(int64_t));
}

/* The first and the last tile are red, so every run lies between two steps. */
static bool list_steps(walk *w)
{
    const red_piece *const tiles = w->red_tiles.data, *const pieces = w->red_pieces.data;
    const size_t tile_count = COUNT_OF(w->red_tiles, red_piece),
                 piece_count = COUNT_OF(w->red_pieces, red_piece);
    step *const steps = buffer_room(&w->next, (tile_count + piece_count) * sizeof *steps);
    if (!steps) return false;
    while (w->first_piece < piece_count && pieces[w->first_piece].index < w->shift)
        w->first_piece++;
    size_t count = 0;
    for (size_t t = 0, p = w->first_piece; t < tile_count; count++) {
        const int64_t under = p < piece_count ? pieces[p].index - w->shift : INT64_MAX;
        const int64_t index = min64(tiles[t].index, under);
        if (count > 0) steps[count - 1].run = min64(index - steps[count - 1].index - 1, w->trim);
        steps[count] = (step){tiles[t].index == index ? (int32_t)t++ : PLAIN,
                              under == index ? (int32_t)p++ : PLAIN, index, 0, NULL};
    }
    w->next.size = count * sizeof *steps;
    return true;
}

static bool comb(walk *w, int64_t index, matrix *m)
{
    return dulse_comb_pair(&w->tiling, w->strings, &w->workspace, index, index + w->shift, m);
}

/* The matrices below are NULL if memory runs out. */
static const matrix *matrix_of_pair(walk *w, step *s)
{
    if (s->tile != PLAIN && s->piece != PLAIN) {
        s->own = calloc(1, sizeof *s->own);
        return s->own && comb(w, s->index, s->own) ? s->own : NULL;
    }
    red_piece *const red = s->tile != PLAIN ? (red_piece *)w->red_tiles.data + s->tile
                                            : (red_piece *)w->red_pieces.data + s->piece;
    red->combed = red->combed || comb(w, s->index, &red->alone);
    return red->combed ? &red->alone : NULL;
}

static const matrix *matrix_of_run(walk *w, const step *s)
{
    matrix *const powers = w->powers.data;
    for (size_t i = COUNT_OF(w->powers, matrix); i < (size_t)s->run; i++) {
        powers[i] = (matrix){0};
        w->powers.size += sizeof *powers;
        if (i == 0 ? !comb(w, s->index + 1, powers)
                   : !dulse_matrix_multiply(&w->workspace, &powers[i - 1], powers, 0, &powers[i]))
            return NULL;
    }
    return &powers[s->run - 1];
}

/* Goes through the chain from left to right. Links that are to go stay until the next one that is
 * kept, since substituting a new link for one disturbs the tree less. */
typedef struct editor {
    chain *chain;
    size_t at, vacant;
    bool changed;
} editor;

static bool put_link(editor *e, const matrix *m, int64_t advance)
{
    if (!m) return false;
    e->changed = true;
    if (e->vacant == 0)
        return dulse_chain_insert(e->chain, e->at++, (chain_link){m, advance, NULL});
    dulse_chain_substitute(e->chain, e->at++, (chain_link){m, advance, NULL});
    e->vacant--;
    return true;
}

static void keep_links(editor *e, size_t count)
{
    for (; e->vacant > 0; e->vacant--, e->changed = true)
        dulse_chain_delete(e->chain, e->at);
    e->at += count;
}

static bool is_same_pair(const step *a, const step *b)
{
    return a->tile == b->tile && a->piece == b->piece;
}

static bool put_step(walk *w, editor *e, step *s, step *old)
{
    if (old) {
        s->own = old->own;
        old->own = NULL;
        keep_links(e, old->run == s->run && s->run > 0 ? 2 : 1);
        if (old->run == s->run) return true;
        e->vacant += old->run > 0;
    } else if (!put_link(e, matrix_of_pair(w, s),
                         2 * dulse_pair_surplus(&w->tiling, s->index, s->index + w->shift))) {
        return false;
    }
    return s->run == 0 || put_link(e, matrix_of_run(w, s), 0);
}

/* Tiles and pieces each keep their order, so an old step is obsolete once the new sequence has got
 * past its tile or its piece. */
static bool update_chain(walk *w, bool *changed)
{
    step *const steps = w->next.data, *const olds = w->sequence.data;
    const size_t old_count = COUNT_OF(w->sequence, step);
    editor e = {.chain = &w->chain};
    int32_t tile = PLAIN, piece = (int32_t)w->first_piece - 1;
    size_t o = 0;
    for (size_t i = 0; i < COUNT_OF(w->next, step); i++) {
        tile = steps[i].tile != PLAIN ? steps[i].tile : tile;
        piece = steps[i].piece != PLAIN ? steps[i].piece : piece;
        for (; o < old_count && !is_same_pair(&olds[o], &steps[i]) &&
               ((olds[o].tile != PLAIN && olds[o].tile <= tile) ||
                (olds[o].piece != PLAIN && olds[o].piece <= piece));
             o++)
            e.vacant += olds[o].run > 0 ? 2 : 1;
        const bool kept = o < old_count && is_same_pair(&olds[o], &steps[i]);
        if (!put_step(w, &e, &steps[i], kept ? &olds[o++] : NULL)) return false;
    }
    e.vacant = dulse_chain_length(&w->chain) - e.at;
    keep_links(&e, 0);
    *changed = e.changed;

    release_all(&w->sequence);
    const buffer emptied = w->sequence;
    w->sequence = w->next;
    w->next = emptied;
    return true;
}

/* Any end will do: those outside the band cost more than k to reach. */
static bool query(walk *w)
{
    const tiling *const t = &w->tiling;
    const periodic_alignment *const p = &t->pattern->alignment, *const a = &t->text->alignment;
    const int64_t first = 2 * (t->low + a->least_drift - p->most_drift - 1);
    const int64_t last = 2 * (t->high + a->most_drift - p->least_drift + 1);
    w->queries++;
    if (!dulse_profile_start(&w->profile, first, last, first, last) ||
        !dulse_chain_push(&w->chain, &w->workspace, 2 * w->drift, &w->profile))
        return false;
    dulse_profile_read(&w->profile, 2 * t->first_owned, 2, owned_starts(w), w->heights.data);
    return true;
}

static bool visit(walk *w, int64_t shift)
{
    if (shift == w->shift) return true;
    const int64_t drift = dulse_piece_drift(&w->tiling, shift);
    const bool drifted = drift != w->drift; /* the edits may have passed between two visits */
    bool changed = false;
    w->shift = shift;
    w->drift = drift;
    return list_steps(w) && update_chain(w, &changed) && (!(changed || drifted) || query(w));
}

/* Appends the occurrences that a shift has among the starts from..to - 1. */
static bool gather(walk *w, int64_t shift, int64_t from, int64_t to)
{
    const int64_t first = w->tiling.base + shift * w->tiling.step + w->tiling.first_owned;
    from = max64(from, first);
    to = min64(to, first + (int64_t)owned_starts(w));
    if (from >= to) return true;
    costed_start *const found = buffer_room(&w->found, (size_t)(to - from) * sizeof *found);
    if (!found || !visit(w, shift)) return false;
    const int64_t *const heights = w->heights.data;
    size_t count = 0;
    for (int64_t v = from; v < to; v++) {
        found[count] = (costed_start){v, heights[v - first] / 2};
        count += found[count].cost <= w->question.k;
    }
    w->found.size += count * sizeof *found;
    return true;
}

dulse_status dulse_walk(walk *w, int64_t from, int64_t to, int64_t period)
{
    if (to - from <= period) period = 0;
    const int64_t needed = period ? from + period : to, last = shift_of(&w->tiling, needed - 1);
    const start_sink sink = w->question.sink;
    dulse_status status = DULSE_OK;
    w->found.size = 0;
    for (int64_t shift = shift_of(&w->tiling, from); shift <= last && status == DULSE_OK; shift++) {
        if (!gather(w, shift, from, needed)) return DULSE_ERROR_MEMORY;
        if (w->found.size == 0 || (period && shift < last)) continue;
        status =
            sink.take(sink.context,
                      &(start_block){w->found.data, COUNT_OF(w->found, costed_start), period, to});
        w->found.size = 0;
    }
    return status;
}

void dulse_walk_free(walk *w)
{
    forget(w);
    dulse_chain_free(&w->chain);
    dulse_workspace_free(&w->workspace);
    scratch_free(&w->profile.memory);
    buffer *const buffers[] = {&w->red_tiles, &w->red_pieces, &w->powers, &w->sequence,
                               &w->next,      &w->heights,    &w->found};
    for (size_t i = 0; i < sizeof buffers / sizeof(buffer *); i++)
        buffer_free(buffers[i]);
}
