/* Dynamic Puzzle Matching. Each pair of pieces is one link of a chain: the band of the text's piece
 * against the pattern's, less half of each overlap. The torsion bound keeps every alignment within
 * k inside those bands, so their product needs no restricting. */
#include "seaweed/chain.h"

#define LONGEST_SEED ((size_t)1 << 28)

typedef enum role {
    MIDDLE,
    FIRST,
    LAST
} role;

typedef struct leaf {
    uint64_t pattern, text; /* pieces */
    role role;
    matrix matrix;
    struct leaf *next; /* with the same piece of the pattern */
} leaf;

typedef struct piece {
    size_t at, length; /* in dulse_puzzle.letters */
    leaf *leaves;
} piece;

/* What the sequence adds up to. */
typedef struct totals {
    int64_t torsion,
        surplus;     /* of the text's length over the pattern's: piece by piece, and in all */
    int64_t misfits; /* neighbouring pairs that disagree on an overlap */
} totals;

struct dulse_puzzle {
    int64_t k, overlap;
    buffer letters, pieces;
    matrix_workspace workspace;
    chain chain;
    totals totals;
    profile profile;
    buffer heights, starts;
};

static piece *piece_at(const dulse_puzzle *p, uint64_t number)
{
    return (piece *)p->pieces.data + number;
}

static const uint8_t *letters_of(const dulse_puzzle *p, uint64_t number)
{
    return (const uint8_t *)p->letters.data + piece_at(p, number)->at;
}

static int64_t size_of(const dulse_puzzle *p, uint64_t number)
{
    return (int64_t)piece_at(p, number)->length;
}

dulse_status dulse_puzzle_new(uint64_t k, uint64_t overlap, dulse_isa isa, dulse_puzzle **made)
{
    if (made) *made = NULL;
    if (!made) return DULSE_ERROR_ARGUMENT;
    if (overlap > LONGEST_SEED) return DULSE_ERROR_LIMIT;
    if (k > overlap / 2) return DULSE_ERROR_TORSION;
    if (!dulse_isa_available(isa)) return DULSE_ERROR_ISA;
    *made = malloc(sizeof **made);
    if (!*made) return DULSE_ERROR_MEMORY;
    **made =
        (dulse_puzzle){(int64_t)k, (int64_t)overlap, .workspace.kernels = strand_kernels_for(isa)};
    return DULSE_OK;
}

dulse_status dulse_puzzle_add_piece(dulse_puzzle *p, const void *letters, size_t length,
                                    uint64_t *number)
{
    if (!p || (!letters && length > 0) || !number) return DULSE_ERROR_ARGUMENT;
    if (length > LONGEST_SEED) return DULSE_ERROR_LIMIT;
    if (length < (size_t)p->overlap) return DULSE_ERROR_PUZZLE;
    const piece added = {p->letters.size, length, NULL};
    if (!buffer_room(&p->pieces, sizeof added) || !buffer_room(&p->letters, length))
        return DULSE_ERROR_MEMORY;
    *number = COUNT_OF(p->pieces, piece);
    buffer_append(&p->letters, letters, length);
    buffer_append(&p->pieces, &added, sizeof added);
    return DULSE_OK;
}

/* The part of the pattern's piece that a link covers. */
static combing cells_of(const dulse_puzzle *p, const leaf *l)
{
    const int64_t half = p->overlap / 2, from = l->role == FIRST ? 0 : half;
    const int64_t to = size_of(p, l->pattern) - (l->role == LAST ? 0 : p->overlap - half);
    return (combing){.text = letters_of(p, l->text),
                     .pattern = letters_of(p, l->pattern) + from,
                     .text_length = size_of(p, l->text),
                     .pattern_length = to - from,
                     .low = l->role == FIRST ? -p->k : 0,
                     .high = l->role == FIRST ? half : p->overlap,
                     .substitutions = true};
}

/* Each pair is combed once for each role. NULL if memory runs out. */
static const leaf *leaf_for(dulse_puzzle *p, uint64_t pattern, uint64_t text, role r)
{
    leaf **const list = &piece_at(p, pattern)->leaves;
    for (leaf *l = *list; l; l = l->next)
        if (l->text == text && l->role == r) return l;
    leaf *const l = malloc(sizeof *l);
    if (!l) return NULL;
    *l = (leaf){pattern, text, r, .next = *list};
    if (dulse_matrix_comb(&p->workspace, cells_of(p, l), &l->matrix)) return *list = l;
    scratch_free(&l->matrix.memory);
    free(l);
    return NULL;
}

static chain_link link_of(const dulse_puzzle *p, const leaf *l)
{
    const combing c = cells_of(p, l);
    return (chain_link){&l->matrix, 2 * (c.text_length - p->overlap - c.pattern_length), l};
}

/* NULL outside the sequence. */
static const leaf *leaf_at(const dulse_puzzle *p, size_t index)
{
    return index < dulse_chain_length(&p->chain) ? dulse_chain_get(&p->chain, index).note : NULL;
}

static bool overlaps(const dulse_puzzle *p, uint64_t left, uint64_t right)
{
    const uint8_t *const end = letters_of(p, left) + size_of(p, left);
    return memcmp(end - p->overlap, letters_of(p, right), (size_t)p->overlap) == 0;
}

static int64_t misfit(const dulse_puzzle *p, const leaf *left, const leaf *right)
{
    return left && right &&
           !(overlaps(p, left->pattern, right->pattern) && overlaps(p, left->text, right->text));
}

/* Adds to the totals what the pair at an index adds to a sequence without it, or takes that off. */
static void account(dulse_puzzle *p, size_t index, int64_t sign)
{
    const leaf *const left = leaf_at(p, index - 1), *const l = leaf_at(p, index),
                      *const right = leaf_at(p, index + 1);
    const int64_t surplus = size_of(p, l->text) - size_of(p, l->pattern);
    p->totals.surplus += sign * surplus;
    p->totals.torsion += sign * max64(surplus, -surplus);
    p->totals.misfits += sign * (misfit(p, left, l) + misfit(p, l, right) - misfit(p, left, right));
}

/* One change of the chain. Either leaf may be NULL, for an insertion or a deletion. */
typedef struct change {
    size_t index;
    const leaf *removed, *added;
} change;

static bool apply(dulse_puzzle *p, change c)
{
    if (c.removed) account(p, c.index, -1);
    if (!c.added)
        dulse_chain_delete(&p->chain, c.index);
    else if (c.removed)
        dulse_chain_substitute(&p->chain, c.index, link_of(p, c.added));
    else if (!dulse_chain_insert(&p->chain, c.index, link_of(p, c.added)))
        return false;
    if (c.added) account(p, c.index, 1);
    return true;
}

static bool apply_and_log(dulse_puzzle *p, change c, buffer *log)
{
    return buffer_room(log, sizeof c) && apply(p, c) && buffer_append(log, &c, sizeof c);
}

static role role_at(size_t index, size_t length)
{
    return index == 0 ? FIRST : index + 1 == length ? LAST : MIDDLE;
}

/* Gives the pair at an index, if there is one, the role that it now has. */
static bool recast(dulse_puzzle *p, size_t index, buffer *log)
{
    const leaf *const old = leaf_at(p, index);
    const role r = role_at(index, dulse_chain_length(&p->chain));
    if (!old || old->role == r) return true;
    const leaf *const fresh = leaf_for(p, old->pattern, old->text, r);
    return fresh && apply_and_log(p, (change){index, old, fresh}, log);
}

static dulse_status update(dulse_puzzle *p, dulse_puzzle_update u, buffer *log)
{
    const bool inserts = u.kind == DULSE_PUZZLE_INSERT, deletes = u.kind == DULSE_PUZZLE_DELETE;
    const size_t length = dulse_chain_length(&p->chain) + inserts,
                 pieces = COUNT_OF(p->pieces, piece);
    if ((unsigned)u.kind > DULSE_PUZZLE_SUBSTITUTE || u.index >= length ||
        (!deletes && (u.pattern_piece >= pieces || u.text_piece >= pieces)))
        return DULSE_ERROR_ARGUMENT;
    change c = {(size_t)u.index, inserts ? NULL : leaf_at(p, (size_t)u.index), NULL};
    if (!deletes) c.added = leaf_for(p, u.pattern_piece, u.text_piece, role_at(c.index, length));
    const bool ok = (deletes || c.added) && apply_and_log(p, c, log) &&
                    recast(p, c.index - 1, log) && recast(p, deletes ? c.index : c.index + 1, log);
    return ok ? DULSE_OK : DULSE_ERROR_MEMORY;
}

dulse_status dulse_puzzle_apply(dulse_puzzle *p, const dulse_puzzle_update *updates, size_t count)
{
    if (!p || (!updates && count > 0)) return DULSE_ERROR_ARGUMENT;
    buffer log = {0};
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < count && status == DULSE_OK; i++)
        status = update(p, updates[i], &log);
    if (status == DULSE_OK && p->totals.torsion > p->overlap / 2 - p->k)
        status = DULSE_ERROR_TORSION;
    if (status == DULSE_OK && !dulse_chain_refresh(&p->chain, &p->workspace))
        status = DULSE_ERROR_MEMORY;
    for (size_t i = COUNT_OF(log, change); status != DULSE_OK && i-- > 0;) {
        const change c = ((const change *)log.data)[i];
        apply(p, (change){c.index, c.added, c.removed});
    }
    buffer_free(&log);
    return status;
}

dulse_status dulse_puzzle_query(dulse_puzzle *p, const dulse_puzzle_start **starts, size_t *count)
{
    if (!p || !starts || !count) return DULSE_ERROR_ARGUMENT;
    *starts = NULL;
    *count = 0;
    if (dulse_chain_length(&p->chain) < 2 || p->totals.misfits > 0) return DULSE_ERROR_PUZZLE;
    const int64_t surplus = p->totals.surplus, margin = 2 * p->overlap + 4;
    if (surplus < -p->k) return DULSE_OK;
    const size_t rows = (size_t)(surplus + p->k + 1);
    int64_t *const heights = buffer_room(&p->heights, rows * sizeof *heights);
    dulse_puzzle_start *const found = buffer_room(&p->starts, rows * sizeof *found);
    if (!heights || !found ||
        !dulse_profile_start(&p->profile, -margin, margin, -2 * p->k, 2 * surplus) ||
        !dulse_chain_push(&p->chain, &p->workspace, 0, &p->profile))
        return DULSE_ERROR_MEMORY;
    dulse_profile_read(&p->profile, 0, 2, rows, heights);
    for (size_t i = 0; i < rows; i++)
        if (heights[i] <= 2 * p->k)
            found[(*count)++] = (dulse_puzzle_start){i, (uint64_t)heights[i] / 2};
    *starts = found;
    return DULSE_OK;
}

uint64_t dulse_puzzle_products(const dulse_puzzle *p)
{
    return p ? p->workspace.products : 0;
}

void dulse_puzzle_free(dulse_puzzle *p)
{
    if (!p) return;
    for (size_t i = 0; i < COUNT_OF(p->pieces, piece); i++) {
        for (leaf *l = piece_at(p, i)->leaves, *next; l; l = next) {
            next = l->next;
            scratch_free(&l->matrix.memory);
            free(l);
        }
    }
    dulse_chain_free(&p->chain);
    dulse_workspace_free(&p->workspace);
    scratch_free(&p->profile.memory);
    buffer_free(&p->letters);
    buffer_free(&p->pieces);
    buffer_free(&p->heights);
    buffer_free(&p->starts);
    free(p);
}
