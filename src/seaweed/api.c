/* The public functions on matrices: they check their arguments and own their results. */
#include "base/sized.h"
#include "seaweed/skipping.h"

#define FIRST_OPTIONS_SIZE (offsetof(dulse_comb_options, high) + sizeof(int64_t))

static bool is_in_range(int64_t position)
{
    return position >= -FURTHEST_POSITION && position <= FURTHEST_POSITION;
}

/* Hands the matrix over, or frees it. */
static dulse_status finish(matrix_workspace *w, bool ok, matrix *m, dulse_seaweed **made)
{
    dulse_workspace_free(w);
    *made = ok ? malloc(sizeof **made) : NULL;
    if (*made)
        **made = *m;
    else
        scratch_free(&m->memory);
    return *made ? DULSE_OK : DULSE_ERROR_MEMORY;
}

static bool is_permutation(const uint32_t *targets, size_t count, uint32_t *seen)
{
    memset(seen, 0, count * sizeof *seen);
    for (size_t i = 0; i < count; i++)
        if (targets[i] >= count || seen[targets[i]]++) return false;
    return true;
}

dulse_status dulse_seaweed_new(int64_t first, const uint32_t *targets, size_t count,
                               dulse_seaweed **made)
{
    if (made) *made = NULL;
    if (!made || (!targets && count > 0)) return DULSE_ERROR_ARGUMENT;
    if (!is_in_range(first) || count > (size_t)MOST_STRANDS) return DULSE_ERROR_LIMIT;
    matrix m = {0};
    uint32_t *const own = dulse_matrix_resize(&m, first, count);
    if (own && !is_permutation(targets, count, own)) {
        scratch_free(&m.memory);
        return DULSE_ERROR_PERMUTATION;
    }
    if (own && count > 0) memcpy(own, targets, count * sizeof *own);
    dulse_matrix_measure(&m);
    return finish(&(matrix_workspace){0}, own != NULL, &m, made);
}

const uint32_t *dulse_seaweed_strands(const dulse_seaweed *seaweed, int64_t *first, size_t *count)
{
    if (first) *first = seaweed ? seaweed->first : 0;
    if (count) *count = seaweed ? seaweed->count : 0;
    return seaweed ? targets_of(seaweed) : NULL;
}

void dulse_seaweed_free(dulse_seaweed *seaweed)
{
    if (seaweed) scratch_free(&seaweed->memory);
    free(seaweed);
}

typedef struct padded_strings {
    const kernels *kernels;
    combing strings;
} padded_strings;

static int64_t next_mismatch(void *context, int64_t diagonal, int64_t row)
{
    const padded_strings *const p = context;
    const combing *const c = &p->strings;
    const int64_t end = min64(c->pattern_length, c->text_length - diagonal);
    row = max64(row, -diagonal);
    if (row < end)
        row +=
            p->kernels->equal_run(c->pattern + row, c->text + (row + diagonal), end - row, false);
    return row < end ? row : NO_MISMATCH;
}

/* The kernel reads past the strings' ends, so it gets copies. */
static bool skip_matches(matrix_workspace *w, dulse_isa isa, combing c, matrix *m)
{
    const size_t n = (size_t)c.text_length, rows = (size_t)c.pattern_length;
    uint8_t *const copy = dulse_scratch_reserve(&w->factors, n + rows + MAX_VECTOR_BYTES);
    if (!copy) return false;
    c.text = memcpy(copy, c.text, n);
    c.pattern = memcpy(copy + n, c.pattern, rows);
    padded_strings strings = {DULSE_SELECT(dulse_kernels, isa), c};
    return dulse_matrix_skip(w, (mismatch_finder){next_mismatch, &strings}, c.low, c.high,
                             c.substitutions, m);
}

dulse_status dulse_seaweed_comb(const void *text, size_t text_length, const void *pattern,
                                size_t pattern_length, const dulse_comb_options *options,
                                dulse_seaweed **made)
{
    dulse_comb_options o = DULSE_COMB_OPTIONS_INIT;
    if (made) *made = NULL;
    if (!made || (!text && text_length > 0) || (!pattern && pattern_length > 0) ||
        !copy_sized(&o, sizeof o, options, FIRST_OPTIONS_SIZE) ||
        (unsigned)o.metric > DULSE_METRIC_INDELS || (unsigned)o.method > DULSE_COMB_SKIPPING)
        return DULSE_ERROR_ARGUMENT;
    if (!dulse_isa_available(o.isa)) return DULSE_ERROR_ISA;
    if (text_length > FURTHEST_POSITION || pattern_length > FURTHEST_POSITION)
        return DULSE_ERROR_LIMIT;
    combing c = {.text = text,
                 .pattern = pattern,
                 .text_length = (int64_t)text_length,
                 .pattern_length = (int64_t)pattern_length,
                 .substitutions = o.metric == DULSE_METRIC_EDITS};
    c.low = max64(o.banded ? o.low : INT64_MIN, 1 - c.pattern_length);
    c.high = min64(o.banded ? o.high : INT64_MAX, c.text_length - 1);
    const bool has_cells = c.low <= c.high && text_length > 0 && pattern_length > 0;
    if (has_cells && strands_of(&c) > (size_t)MOST_STRANDS) return DULSE_ERROR_LIMIT;

    const bool skips =
        has_cells &&
        (o.method ? o.method == DULSE_COMB_SKIPPING
                  : skipping_pays(min64(c.pattern_length, c.text_length), c.high - c.low + 1));
    matrix_workspace w = {.kernels = strand_kernels_for(o.isa)};
    matrix m = {0};
    return finish(&w,
                  skips ? skip_matches(&w, dulse_isa_resolve(o.isa), c, &m)
                        : dulse_matrix_comb(&w, c, &m),
                  &m, made);
}

dulse_status dulse_seaweed_multiply(const dulse_seaweed *first, const dulse_seaweed *second,
                                    dulse_isa isa, dulse_seaweed **made)
{
    if (made) *made = NULL;
    if (!first || !second || !made) return DULSE_ERROR_ARGUMENT;
    if (!dulse_isa_available(isa)) return DULSE_ERROR_ISA;
    if (first->count > 0 && second->count > 0 &&
        max64(end_of(first), end_of(second)) - min64(first->first, second->first) > MOST_STRANDS)
        return DULSE_ERROR_LIMIT;
    matrix_workspace w = {.kernels = strand_kernels_for(isa)};
    matrix m = {0};
    return finish(&w, dulse_matrix_multiply(&w, first, second, 0, &m), &m, made);
}

dulse_status dulse_seaweed_shift(dulse_seaweed *seaweed, int64_t distance)
{
    if (!seaweed) return DULSE_ERROR_ARGUMENT;
    if (!is_in_range(distance) || !is_in_range(seaweed->first + distance)) return DULSE_ERROR_LIMIT;
    seaweed->first += distance;
    return DULSE_OK;
}

dulse_status dulse_seaweed_restrict(const dulse_seaweed *seaweed, int64_t low, int64_t high,
                                    dulse_seaweed **made)
{
    if (made) *made = NULL;
    if (!seaweed || !made) return DULSE_ERROR_ARGUMENT;
    matrix_workspace w = {0};
    matrix m = {0};
    low = min64(low, end_of(seaweed));
    high = max64(high, seaweed->first);
    return finish(&w, dulse_matrix_restrict(&w, seaweed, low, high, &m), &m, made);
}
