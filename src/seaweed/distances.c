#include "seaweed/distances.h"

#include "seaweed/profile.h"

#define SMALLEST_PITCH ((size_t)64)

/* For one start or end SMAWK takes as long as a pass does for this many strands. */
#define STRANDS_PER_COUNT(pitch) (32 + (int64_t)(pitch) / 8)

/* Cell (i, j) counts the strands from line i on that end before line j. */
static void fill_grid(dulse_distances *d)
{
    const uint32_t *const targets = targets_of(&d->matrix);
    for (size_t i = d->lines - 1; i-- > 0;) {
        uint32_t *const row = d->grid + i * d->lines;
        for (size_t s = i * d->pitch; s < min_size((i + 1) * d->pitch, d->matrix.count); s++)
            row[targets[s] / d->pitch + 1]++;
        for (size_t j = 1; j < d->lines; j++)
            row[j] += row[j - 1];
        for (size_t j = 0; j < d->lines; j++)
            row[j] += row[d->lines + j];
    }
}

static bool prepare(dulse_distances *d, const matrix *m)
{
    d->pitch = SMALLEST_PITCH;
    while (d->pitch * d->pitch * 4 < m->count)
        d->pitch *= 2;
    d->lines = m->count / d->pitch + 2;
    d->grid = calloc(d->lines * d->lines, sizeof *d->grid);
    uint32_t *const targets = dulse_matrix_resize(&d->matrix, m->first, m->count);
    uint32_t *const origins = dulse_matrix_resize(&d->inverse, m->first, m->count);
    if (!d->grid || !targets || !origins) return false;
    for (size_t i = 0; i < m->count; i++) {
        targets[i] = targets_of(m)[i];
        origins[targets[i]] = (uint32_t)i;
    }
    fill_grid(d);
    return true;
}

dulse_status dulse_distances_new(const dulse_seaweed *seaweed, dulse_metric metric,
                                 uint64_t pattern_length, dulse_isa isa, dulse_distances **made)
{
    if (made) *made = NULL;
    if (!seaweed || !made || (unsigned)metric > DULSE_METRIC_INDELS) return DULSE_ERROR_ARGUMENT;
    if (pattern_length > FURTHEST_POSITION) return DULSE_ERROR_LIMIT;
    if (!dulse_isa_available(isa)) return DULSE_ERROR_ISA;
    dulse_distances *const d = malloc(sizeof *d);
    if (!d) return DULSE_ERROR_MEMORY;
    *d = (dulse_distances){.kernels = strand_kernels_for(isa),
                           .scale = metric == DULSE_METRIC_EDITS ? 2 : 1,
                           .pattern_length = (int64_t)pattern_length};
    if (!prepare(d, seaweed)) {
        dulse_distances_free(d);
        return DULSE_ERROR_MEMORY;
    }
    *made = d;
    return DULSE_OK;
}

void dulse_distances_free(dulse_distances *d)
{
    if (!d) return;
    scratch_free(&d->matrix.memory);
    scratch_free(&d->inverse.memory);
    free(d->grid);
    free(d);
}

/* The strands from a on that end before b, both counted from the matrix's first. */
static size_t dominated(const dulse_distances *d, size_t a, size_t b)
{
    const size_t row = ceil_div(a, d->pitch), column = b / d->pitch;
    const size_t row_at = min_size(row * d->pitch, d->matrix.count), column_at = column * d->pitch;
    const uint32_t *const origins = targets_of(&d->inverse) + column_at;
    return d->grid[row * d->lines + column] +
           d->kernels->count_below(targets_of(&d->matrix) + a, row_at - a, (uint32_t)b) +
           (b - column_at - d->kernels->count_below(origins, b - column_at, (uint32_t)row_at));
}

static int64_t distance(const dulse_distances *d, int64_t from, int64_t to)
{
    const int64_t count = (int64_t)d->matrix.count;
    const int64_t a = d->scale * from - d->matrix.first;
    const int64_t b = d->scale * (to - d->pattern_length) - d->matrix.first;
    const int64_t straight = max64(min64(b, 0) - a, 0) + max64(b - max64(a, count), 0);
    const size_t inside =
        dominated(d, (size_t)min64(max64(a, 0), count), (size_t)min64(max64(b, 0), count));
    return (2 * (straight + (int64_t)inside) + a - b) / d->scale;
}

uint64_t dulse_distances_get(const dulse_distances *d, uint64_t from, uint64_t to)
{
    if (!d || from > FURTHEST_POSITION || to > FURTHEST_POSITION) return UINT64_MAX;
    return (uint64_t)distance(d, (int64_t)from, (int64_t)to);
}

/* The rows first, first + step, ... of a rectangle. */
typedef struct row_set {
    int64_t first, step, count;
} row_set;

/* The best end moves right as the start does. So ends that win in no row can be struck out until no
 * more are left than rows, and every other row's best end bounds the search in the rows between.
 * `room` has two entries for each row. */
// NOLINTNEXTLINE(misc-no-recursion): the rows halve
static void smawk(const dulse_distances *d, int64_t from, row_set rows, const int64_t *ends,
                  int64_t end_count, int64_t *room, int64_t *best_ends)
{
    if (rows.count == 0) return;
    int64_t kept = 0;
    for (int64_t j = 0; j < end_count; j++) {
        for (; kept > 0; kept--) {
            const int64_t row = from + rows.first + (kept - 1) * rows.step;
            if (distance(d, row, room[kept - 1]) <= distance(d, row, ends[j])) break;
        }
        if (kept < rows.count) room[kept++] = ends[j];
    }
    smawk(d, from, (row_set){rows.first + rows.step, 2 * rows.step, rows.count / 2}, room, kept,
          room + kept, best_ends);
    for (int64_t i = 0, j = 0; i < rows.count; i += 2) {
        const int64_t row = rows.first + i * rows.step;
        const int64_t last = i + 1 < rows.count ? best_ends[row + rows.step] : room[kept - 1];
        best_ends[row] = room[j];
        for (int64_t least = distance(d, from + row, room[j]); room[j] < last;) {
            const int64_t next = distance(d, from + row, room[++j]);
            if (next < least) best_ends[row] = room[j];
            least = min64(least, next);
        }
    }
}

bool dulse_minima_by_smawk(const dulse_distances *d, rectangle r, uint64_t *minima)
{
    const int64_t starts = r.to - r.from, end_count = r.last_end - r.first_end + 1;
    int64_t *const ends = calloc((size_t)(end_count + 3 * starts), sizeof *ends);
    if (!ends) return false;
    int64_t *const best_ends = ends + end_count;
    for (int64_t j = 0; j < end_count; j++)
        ends[j] = r.first_end + j;
    smawk(d, r.from, (row_set){0, 1, starts}, ends, end_count, best_ends + starts, best_ends);
    for (int64_t i = 0; i < starts; i++)
        minima[i] = (uint64_t)distance(d, r.from + i, best_ends[i]);
    free(ends);
    return true;
}

/* The diagonals that a pass must cover. */
static void span_of(const dulse_distances *d, rectangle r, int64_t *first, int64_t *last)
{
    *first = min64(d->matrix.first, d->scale * r.from);
    *last = max64(end_of(&d->matrix), d->scale * r.to);
}

/* A profile's goals are two diagonals apart, so without substitutions it takes two passes. */
bool dulse_minima_by_pass(const dulse_distances *d, rectangle r, uint64_t *minima)
{
    const size_t starts = (size_t)(r.to - r.from);
    const int64_t first_goal = d->scale * (r.first_end - d->pattern_length);
    const int64_t last_goal = d->scale * (r.last_end - d->pattern_length);
    int64_t first, last, *const heights = malloc((starts + 1) * sizeof *heights);
    span_of(d, r, &first, &last);
    profile p = {0};
    bool ok = heights != NULL;
    for (int64_t pass = 0; ok && pass < 2 / d->scale && first_goal + pass <= last_goal; pass++) {
        ok = dulse_profile_start(&p, first, last, first_goal + pass, last_goal);
        if (!ok) break;
        dulse_profile_push(&p, d->kernels, &d->matrix, 0);
        dulse_profile_read(&p, d->scale * r.from, d->scale, starts, heights);
        for (size_t i = 0; i < starts; i++)
            minima[i] = (uint64_t)(pass ? min64((int64_t)minima[i], heights[i])
                                        : heights[i] >> (d->scale - 1));
    }
    scratch_free(&p.memory);
    free(heights);
    return ok;
}

dulse_status dulse_distances_minima(const dulse_distances *d, uint64_t from, uint64_t to,
                                    uint64_t first_end, uint64_t last_end, uint64_t *minima)
{
    if (!d || from > to || first_end > last_end || (!minima && from < to))
        return DULSE_ERROR_ARGUMENT;
    if (to > FURTHEST_POSITION || last_end > FURTHEST_POSITION) return DULSE_ERROR_LIMIT;
    const rectangle r = {(int64_t)from, (int64_t)to, (int64_t)first_end, (int64_t)last_end};
    int64_t first, last;
    span_of(d, r, &first, &last);
    const int64_t sides = r.to - r.from + r.last_end - r.first_end;
    const bool ok = sides < (last - first) / STRANDS_PER_COUNT(d->pitch)
                        ? dulse_minima_by_smawk(d, r, minima)
                        : dulse_minima_by_pass(d, r, minima);
    return ok ? DULSE_OK : DULSE_ERROR_MEMORY;
}
