/* Only the diagonals that an alignment within the cost can visit are computed, widened to whole
 * vectors. Cells that border them are overestimated, which changes no cell of such an alignment.
 *
 * The rows go in blocks of about the square root of their number. The row above each block is kept,
 * and the traceback computes the block again, this time with the step that leads to each cell. */
#include "core/align/align.h"

#define LINE_WORDS (MAX_VECTOR_BYTES / 8)
#define LINE_COLUMNS (8 * MAX_VECTOR_BYTES)
#define UNLISTED UINT16_MAX

typedef struct table {
    const kernels *kernels;
    size_t m, n;
    size_t below, above; /* the diagonals on either side of 0 */
    size_t block_rows, widest;
    uint16_t slots[256];
    row_block whole; /* all rows and columns */
    uint64_t *kept;  /* for each block, 2 * widest words; or NULL */
} table;

typedef struct word_range {
    size_t first, last; /* excluded */
} word_range;

static size_t words_for(size_t columns)
{
    return ceil_div(columns, LINE_COLUMNS) * LINE_WORDS;
}

static void set_shape(table *t, const aligner *a, const code_strings *strings, size_t cost)
{
    t->kernels = a->kernels;
    t->m = (size_t)strings->pattern_length;
    t->n = (size_t)strings->text_length;
    /* A global alignment must get back to the text's end. */
    t->below = a->is_global ? (cost + t->m - t->n) / 2 : cost;
    t->above = a->is_global ? (cost + t->n - t->m) / 2 : cost;
    t->block_rows = 64;
    while (t->block_rows * t->block_rows < t->m)
        t->block_rows *= 2;
    t->widest =
        min_size(words_for(t->below + t->block_rows + t->above) + LINE_WORDS, words_for(t->n));
}

double dulse_rows_price(const aligner *a, const code_strings *strings, size_t cost)
{
    table t;
    set_shape(&t, a, strings, cost);
    const size_t vectors = 8 * t.widest / a->kernels->vector_bytes;
    return 1000 + (double)t.m * (2 + 2 * (double)vectors) + (double)t.n / 4;
}

static bool set_up(table *t, aligner *a, const code_strings *strings, size_t cost, bool traces)
{
    set_shape(t, a, strings, cost);
    size_t codes = 0;
    memset(t->slots, 0xFF, sizeof t->slots);
    for (size_t i = 0; i < t->m; i++)
        if (t->slots[strings->pattern[i]] == UNLISTED)
            t->slots[strings->pattern[i]] = (uint16_t)codes++;

    const size_t pitch = words_for(t->n), rows = (2 + codes) * pitch;
    const size_t steps = traces ? 2 * t->block_rows * t->widest : 0;
    const size_t kept = traces ? 2 * ceil_div(t->m, t->block_rows) * t->widest : 0;
    uint64_t *const plus = dulse_scratch_reserve(&a->table, 8 * (rows + steps + kept));
    if (!plus) return false;
    uint64_t *const matches = plus + 2 * pitch;
    t->whole = (row_block){strings->pattern, t->m,       t->slots, matches, pitch, pitch, plus,
                           plus + pitch,     plus + rows};
    t->kept = traces ? plus + rows + steps : NULL;
    memset(plus, 0xFF, 8 * pitch);
    memset(plus + pitch, 0, 8 * (rows - pitch));
    for (size_t code = 0; code < 256; code++)
        if (t->slots[code] != UNLISTED)
            t->kernels->match_bits(strings->rule, (uint8_t)code, strings->text, t->n,
                                   (uint8_t *)(matches + t->slots[code] * pitch));
    return true;
}

/* Of the block below this row. Bit j - 1 stands for column j. */
static word_range band_below(const table *t, size_t row)
{
    return (word_range){floor_sub(row, t->below) / LINE_COLUMNS * LINE_WORDS,
                        words_for(min_size(t->n, row + t->block_rows + t->above))};
}

static row_block block_below(const table *t, size_t row, word_range band)
{
    row_block b = t->whole;
    b.codes += row;
    b.rows = min_size(t->block_rows, t->m - row);
    b.matches += band.first;
    b.words = band.last - band.first;
    b.plus += band.first;
    b.minus += band.first;
    return b;
}

static uint64_t *kept_above(const table *t, size_t row)
{
    return t->kept + row / t->block_rows * 2 * t->widest;
}

/* A cell of the row in hand. */
typedef struct cursor {
    size_t column;
    int64_t cost;
} cursor;

static cursor moved_right(const table *t, cursor c, size_t column)
{
    while (c.column < column) {
        const size_t word = c.column / 64, count = min_size(64 - c.column % 64, column - c.column);
        const uint64_t passed = UINT64_MAX >> (64 - count) << c.column % 64;
        c.cost += __builtin_popcountll(t->whole.plus[word] & passed) -
                  __builtin_popcountll(t->whole.minus[word] & passed);
        c.column += count;
    }
    return c;
}

/* Costs never fall along a diagonal. A global alignment is dearer than the cell on its last one. */
static bool is_hopeless(const table *t, cursor left, size_t row, size_t k)
{
    return row + t->n >= t->m && moved_right(t, left, row + t->n - t->m).cost > (int64_t)k;
}

/* Leaves *left at the left border of the last row. Without a traceback, returns false as soon as
 * the global cost must exceed k. */
static bool fill(const table *t, size_t k, cursor *left)
{
    *left = (cursor){0, 0};
    for (size_t row = 0; row < t->m; row += t->block_rows) {
        const word_range band = band_below(t, row);
        row_block b = block_below(t, row, band);
        *left = moved_right(t, *left, 64 * band.first);
        if (t->kept) {
            memcpy(kept_above(t, row), b.plus, 8 * b.words);
            memcpy(kept_above(t, row) + t->widest, b.minus, 8 * b.words);
        }
        b.steps = NULL;
        t->kernels->fill_rows(&b);
        left->cost += (int64_t)b.rows;
        if (!t->kept && is_hopeless(t, *left, row + b.rows, k)) return false;
    }
    return true;
}

/* Of the ends at this cost, the one nearest m; on a tie, the smaller. */
static size_t nearest_end(const table *t, cursor c, size_t cost)
{
    const size_t last = min_size(t->n, t->m + t->above);
    size_t end = 0, distance = SIZE_MAX;
    for (size_t column = floor_sub(t->m, t->below); column <= last; column++) {
        c = moved_right(t, c, column);
        const size_t own = floor_sub(column, t->m) + floor_sub(t->m, column);
        if (c.cost != (int64_t)cost || own >= distance) continue;
        end = column;
        distance = own;
    }
    return end;
}

static bool bit_at(const uint64_t *words, size_t bit)
{
    return words[bit / 64] >> bit % 64 & 1U;
}

/* Traces from a column of the block's last row up to the row above it, and returns the column. */
static size_t trace_block(const table *t, size_t row, size_t column, cigar_writer *cigar)
{
    const word_range band = {band_below(t, row).first, words_for(column)};
    const row_block b = block_below(t, row, band);
    memcpy(b.plus, kept_above(t, row), 8 * b.words);
    memcpy(b.minus, kept_above(t, row) + t->widest, 8 * b.words);
    t->kernels->fill_rows(&b);
    for (size_t i = b.rows; i > 0;) {
        const uint64_t *const level = b.steps + 2 * (i - 1) * b.words;
        const size_t bit = column - 1 - 64 * band.first;
        char op = 'D';
        if (column > 0 && bit_at(b.matches + b.slots[b.codes[i - 1]] * b.pitch, bit))
            op = '=';
        else if (column > 0 && !bit_at(level, bit))
            op = 'X';
        else if (column == 0 || bit_at(level + b.words, bit))
            op = 'I';
        cigar_prepend(cigar, op, 1);
        i -= op != 'D';
        column -= op != 'I';
    }
    return column;
}

bool dulse_trace_by_rows(aligner *a, const code_strings *strings, size_t cost, cigar_writer *cigar,
                         size_t *end)
{
    table t;
    cursor left;
    if (!set_up(&t, a, strings, cost, true)) return false;
    fill(&t, cost, &left);
    size_t column = *end = a->is_global ? t.n : nearest_end(&t, left, cost);
    for (size_t block = ceil_div(t.m, t.block_rows); block-- > 0;)
        column = trace_block(&t, block * t.block_rows, column, cigar);
    cigar_prepend(cigar, 'D', (int64_t)column);
    return true;
}

bool dulse_global_cost_by_rows(aligner *a, const code_strings *strings, size_t k, uint32_t *cost)
{
    table t;
    cursor left;
    if (!set_up(&t, a, strings, k, false)) return false;
    *cost = fill(&t, k, &left) ? (uint32_t)moved_right(&t, left, t.n).cost : UINT32_MAX;
    return true;
}
