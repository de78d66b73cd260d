/* The matrices of dulse/seaweed.h against their definitions, on every instruction set. */
#include "brute.h"
#include "seaweed/distances.h"

static int64_t target_of(const dulse_seaweed *m, int64_t strand)
{
    int64_t first;
    size_t count;
    const uint32_t *const targets = dulse_seaweed_strands(m, &first, &count);
    const bool moves = strand >= first && strand < first + (int64_t)count;
    return moves ? first + targets[strand - first] : strand;
}

static bool are_equal(const dulse_seaweed *a, const dulse_seaweed *b)
{
    for (int64_t i = min64(a->first, b->first); i < max64(end_of(a), end_of(b)); i++)
        if (target_of(a, i) != target_of(b, i)) return false;
    return true;
}

/* D[a, b], as the header defines it. */
static int64_t entry(const dulse_seaweed *m, int64_t a, int64_t b)
{
    int64_t below = 0;
    for (int64_t i = a; i < max64(end_of(m), b); i++)
        below += target_of(m, i) < b;
    return 2 * below + a - b;
}

static dulse_seaweed *product_of(const dulse_seaweed *a, const dulse_seaweed *b, dulse_isa isa)
{
    dulse_seaweed *product;
    REQUIRE(dulse_seaweed_multiply(a, b, isa, &product) == DULSE_OK);
    return product;
}

static void free_all(dulse_seaweed *const *list)
{
    for (; *list; list++)
        dulse_seaweed_free(*list);
}

#define FREE_ALL(...) free_all((dulse_seaweed *[]){__VA_ARGS__, NULL})

/* ---- Products ----------------------------------------------------------------------------- */

typedef enum shape {
    SHUFFLED,
    NEAR_IDENTITY,
    FEW_LONG_STRANDS,
    SHAPES
} shape;

static void swap(uint32_t *values, size_t i, size_t j)
{
    const uint32_t held = values[i];
    values[i] = values[j];
    values[j] = held;
}

static dulse_seaweed *drawn_matrix(rng *r, shape s, int64_t first, size_t count)
{
    uint32_t *const targets = allocate(count, sizeof *targets);
    /* The longer reaches lie on either side of those up to which a braid is used. */
    const size_t reach = s == SHUFFLED ? count : ONE_OF(r, 1, 7, 99, 100, 199, 200);
    for (size_t i = 0; i < count; i++) {
        targets[i] = (uint32_t)i;
        if (s != FEW_LONG_STRANDS) swap(targets, i, i - between(r, 0, i % (reach + 1)));
    }
    for (size_t i = 0; s == FEW_LONG_STRANDS && count > 0 && i < 3; i++)
        swap(targets, between(r, 0, count - 1), between(r, 0, count - 1));
    dulse_seaweed *m;
    REQUIRE(dulse_seaweed_new(first, targets, count, &m) == DULSE_OK);
    free(targets);
    return m;
}

/* The least A[from, j] + B[j, to], in linear time. No j outside low..high can be better. */
static int64_t least_sum(const dulse_seaweed *a, const dulse_seaweed *b, int64_t from, int64_t to,
                         int64_t low, int64_t high)
{
    bool *const rises = allocate((size_t)(high - low), sizeof *rises);
    for (int64_t i = from; i < high; i++)
        rises[target_of(a, i) - low] = true;
    int64_t sum = entry(a, from, low) + entry(b, low, to), least = sum;
    for (int64_t j = low; j < high; j++) {
        sum += (rises[j - low] ? 1 : -1) + (target_of(b, j) < to ? -1 : 1);
        least = min64(least, sum);
    }
    free(rises);
    return least;
}

static void products_are_min_plus_products(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(60); i++) {
        rng r = seeded(i);
        dulse_seaweed *const a = drawn_matrix(&r, i % SHAPES, drawn(&r, -9, 0), between(&r, 0, 20));
        dulse_seaweed *const b = drawn_matrix(&r, SHUFFLED, drawn(&r, -9, 0), between(&r, 0, 20));
        for (const dulse_isa *isa = available_isas(); *isa; isa++) {
            dulse_seaweed *const c = product_of(a, b, *isa);
            for (int64_t from = -10; from <= 21; from++)
                for (int64_t to = -10; to <= 21; to++)
                    REQUIRE(entry(c, from, to) == least_sum(a, b, from, to, -10, 21));
            dulse_seaweed_free(c);
        }
        FREE_ALL(a, b);
    }
}

/* One crossing of the second factor at a time. Both have the strands 0..count - 1. */
static dulse_seaweed *scalar_product(const dulse_seaweed *a, const dulse_seaweed *b)
{
    const size_t count = a->count;
    uint32_t *const keys = allocate(2 * count, sizeof *keys), *const origins = keys + count;
    for (size_t i = 0; i < count; i++) {
        keys[i] = targets_of(b)[i];
        origins[targets_of(a)[i]] = (uint32_t)i;
    }
    for (size_t i = 1; i < count; i++) {
        for (size_t j = i; j > 0 && keys[j - 1] > keys[j]; j--) {
            swap(keys, j - 1, j);
            if (origins[j - 1] < origins[j]) swap(origins, j - 1, j);
        }
    }
    for (size_t i = 0; i < count; i++)
        keys[origins[i]] = (uint32_t)i;
    dulse_seaweed *product;
    REQUIRE(dulse_seaweed_new(0, keys, count, &product) == DULSE_OK);
    free(keys);
    return product;
}

static void check_product(rng *r, size_t count, shape first, shape second)
{
    dulse_seaweed *const a = drawn_matrix(r, first, 0, count);
    dulse_seaweed *const b = drawn_matrix(r, second, 0, count);
    dulse_seaweed *const c =
        drawn_matrix(r, (shape)between(r, 0, SHAPES - 1), drawn(r, -1, 1), count);
    dulse_seaweed *const wanted = count < 2000 || second != SHUFFLED
                                      ? scalar_product(a, b)
                                      : product_of(a, b, DULSE_ISA_AUTO);
    for (size_t i = 0; i < 8; i++) {
        const int64_t from = drawn(r, 0, (int64_t)count - 1), to = target_of(wanted, from) + 1;
        REQUIRE(entry(wanted, from, to) == least_sum(a, b, from, to, 0, (int64_t)count));
    }
    for (const dulse_isa *isa = available_isas(); *isa; isa++) {
        dulse_seaweed *const ab = product_of(a, b, *isa), *const bc = product_of(b, c, *isa);
        dulse_seaweed *const left = product_of(ab, c, *isa), *const right = product_of(a, bc, *isa);
        REQUIRE(are_equal(ab, wanted));
        REQUIRE(are_equal(left, right));
        FREE_ALL(ab, bc, left, right);
    }
    FREE_ALL(a, b, c, wanted);
}

/* A braid gains two rows at every 16, 32 or 64 strands, and the ant splits from 128 or 512 on. */
static void products_around_each_threshold(void **state)
{
    (void)state;
    static const size_t widths[] = {2,   16,  32,  48,  64,  96,  112, 128,
                                    192, 224, 256, 384, 448, 512, 1024};
    for (uint64_t i = 0; i < rounds_of(1); i++) {
        rng r = seeded(i);
        for (size_t w = 0; w < 3 * LENGTH_OF(widths); w++)
            for (shape s = 0; s < SHAPES * SHAPES; s++)
                check_product(&r, widths[w / 3] + w % 3 - 1, s / SHAPES, s % SHAPES);
    }
}

/* A braid has at most 2^15 strands, and 16 bits can count 2^16. */
static void wide_products(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(1); i++) {
        rng r = seeded(i);
        check_product(&r, 32767, NEAR_IDENTITY, FEW_LONG_STRANDS);
        check_product(&r, 32768, SHUFFLED, NEAR_IDENTITY);
        check_product(&r, 32769, NEAR_IDENTITY, NEAR_IDENTITY);
        check_product(&r, between(&r, 65537, 70000), SHUFFLED, SHUFFLED);
        check_product(&r, 65537, (shape)between(&r, 0, SHAPES - 1), FEW_LONG_STRANDS);
    }
}

/* ---- Combing and distances ---------------------------------------------------------------- */

typedef struct grid {
    string text, pattern;
    dulse_comb_options options;
    int64_t n, m, scale;
} grid;

static grid drawn_grid(rng *r, size_t n, size_t m, dulse_metric metric)
{
    const char *const letters = between(r, 0, 1) ? "AC" : "AAAAAAAAAC\xFF";
    const grid g = {random_string(r, n, letters),
                    random_string(r, m, letters),
                    {sizeof g.options, .metric = metric},
                    (int64_t)n,
                    (int64_t)m,
                    metric == DULSE_METRIC_EDITS ? 2 : 1};
    return g;
}

static grid small_grid(rng *r)
{
    const size_t n = between(r, 0, ONE_OF(r, 3, 40, 200)), m = between(r, 0, ONE_OF(r, 3, 40, 140));
    return drawn_grid(r, n, m, (dulse_metric)between(r, 0, 1));
}

static void draw_band(rng *r, grid *g)
{
    g->options.banded = 1;
    g->options.low = drawn(r, -g->m - 2, g->n + 2);
    g->options.high = g->options.low + drawn(r, 0, (int64_t)ONE_OF(r, 3, 200));
}

static void grid_free(grid *g)
{
    free(g->text.letters);
    free(g->pattern.letters);
}

static dulse_seaweed *comb_part(const grid *g, fragment text, fragment pattern)
{
    dulse_seaweed *m;
    REQUIRE(dulse_seaweed_comb(g->text.letters + text.begin, (size_t)length_of(text),
                               g->pattern.letters + pattern.begin, (size_t)length_of(pattern),
                               &g->options, &m) == DULSE_OK);
    return m;
}

static dulse_seaweed *combed(const grid *g)
{
    return comb_part(g, (fragment){0, g->n}, (fragment){0, g->m});
}

static dulse_distances *distances_of(const grid *g, const dulse_seaweed *m)
{
    dulse_distances *d;
    REQUIRE(dulse_distances_new(m, g->options.metric, (uint64_t)g->m, g->options.isa, &d) ==
            DULSE_OK);
    return d;
}

/* Entry `to` is the distance of text[from..to), where cells outside the band match. */
static int64_t *distances_from(const grid *g, int64_t from)
{
    const dulse_comb_options *const o = &g->options;
    int64_t *const row = allocate((size_t)g->n + 1, sizeof *row);
    for (int64_t x = 0; x <= g->n; x++)
        row[x] = llabs(x - from);
    for (int64_t y = 0; y < g->m; y++) {
        for (int64_t x = from, corner = row[from]++; x < g->n; x++) {
            const bool matches = g->text.letters[x] == g->pattern.letters[y] ||
                                 (o->banded && (x - y < o->low || x - y > o->high));
            const int64_t across = corner + (matches ? 0 : 2 / g->scale);
            corner = row[x + 1];
            row[x + 1] = min64(across, min64(row[x], row[x + 1]) + 1);
        }
    }
    return row;
}

/* Every way of combing gives one matrix, whose distances from some starts are checked. */
static void check_combing(rng *r, grid *g, dulse_comb_method last_method)
{
    dulse_seaweed *const m = combed(g);
    for (const dulse_isa *isa = available_isas(); *isa; isa++) {
        g->options.isa = *isa;
        for (g->options.method = DULSE_COMB_CELLS; g->options.method <= last_method;
             g->options.method++) {
            dulse_seaweed *const other = combed(g);
            REQUIRE(are_equal(m, other));
            dulse_seaweed_free(other);
        }
        dulse_distances *const d = distances_of(g, m);
        const int64_t from = drawn(r, 0, between(r, 0, 1) ? g->n : min64(g->n, 9));
        int64_t *const wanted = distances_from(g, from);
        for (int64_t to = from; to <= g->n; to++)
            REQUIRE(dulse_distances_get(d, (uint64_t)from, (uint64_t)to) == (uint64_t)wanted[to]);
        const int64_t to = drawn(r, from, g->n);
        REQUIRE(entry(m, g->scale * from, g->scale * (to - g->m)) == g->scale * wanted[to]);
        free(wanted);
        dulse_distances_free(d);
    }
    dulse_seaweed_free(m);
    grid_free(g);
}

static void combing_agrees_with_dynamic_programming(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(400); i++) {
        rng r = seeded(i);
        grid g = small_grid(&r);
        if (i % 2) draw_band(&r, &g);
        check_combing(&r, &g, DULSE_COMB_SKIPPING);
    }
}

/* Lanes widen past 65,536 strands. */
static void wide_combing(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(6); i++) {
        rng r = seeded(i);
        const dulse_metric metric = i % 2;
        const size_t m = between(&r, 20, 40), gaps = metric == DULSE_METRIC_EDITS ? 32768 : 65536;
        grid g = drawn_grid(&r, gaps - m + (size_t[]){0, 1, 3000}[i / 2 % 3], m, metric);
        if (i % 6 >= 4)
            g.options = (dulse_comb_options){sizeof g.options, metric, .banded = 1, 5, g.n - 50};
        check_combing(&r, &g, i % 6 == 2 ? DULSE_COMB_SKIPPING : DULSE_COMB_CELLS);
    }
}

/* So long that the default is to skip. */
static void a_narrow_band_of_long_strings(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(4); i++) {
        rng r = seeded(i);
        grid g = {.pattern = random_string(&r, 40000, "ACGT"), .m = 40000};
        g.text = mutated(&r, g.pattern, 5, "ACGT");
        g.n = (int64_t)g.text.length;
        g.options = (dulse_comb_options){sizeof g.options, i % 2, .banded = 1, -7, 7};
        dulse_seaweed *const skipped = combed(&g);
        g.options.method = DULSE_COMB_CELLS;
        dulse_seaweed *const by_cells = combed(&g);
        REQUIRE(are_equal(skipped, by_cells));
        FREE_ALL(skipped, by_cells);
        grid_free(&g);
    }
}

static void concatenation_is_a_shifted_product(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(400); i++) {
        rng r = seeded(i);
        grid g = small_grid(&r);
        const bool cuts_text = i % 2;
        const int64_t x = cuts_text ? drawn(&r, 0, g.n) : 0, y = cuts_text ? 0 : drawn(&r, 0, g.m);
        for (const dulse_isa *isa = available_isas(); *isa; isa++) {
            g.options.isa = *isa;
            dulse_seaweed *const first = comb_part(&g, (fragment){0, cuts_text ? x : g.n},
                                                   (fragment){0, cuts_text ? g.m : y});
            dulse_seaweed *const second = comb_part(&g, (fragment){x, g.n}, (fragment){y, g.m});
            REQUIRE(dulse_seaweed_shift(second, g.scale * (x - y)) == DULSE_OK);
            dulse_seaweed *const product = product_of(first, second, *isa), *const whole =
                                                                                combed(&g);
            REQUIRE(are_equal(product, whole));
            FREE_ALL(first, second, product, whole);
        }
        grid_free(&g);
    }
}

static void shifting_moves_strands_and_targets(void **state)
{
    (void)state;
    dulse_seaweed *m;
    assert_int_equal(dulse_seaweed_new(5, (uint32_t[]){2, 0, 1}, 3, &m), DULSE_OK);
    assert_int_equal(dulse_seaweed_shift(m, -12), DULSE_OK);
    assert_true(target_of(m, -7) == -5 && target_of(m, -6) == -7 && target_of(m, 5) == 5);
    assert_int_equal(dulse_seaweed_shift(m, -FURTHEST_POSITION), DULSE_ERROR_LIMIT);
    assert_int_equal(dulse_seaweed_shift(m, INT64_MIN), DULSE_ERROR_LIMIT);
    assert_true(target_of(m, -7) == -5);
    dulse_seaweed_free(m);
}

static void restricting_is_combing_the_band(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(1500); i++) {
        rng r = seeded(i);
        grid g = small_grid(&r);
        g.options.isa = drawn_isa(&r);
        dulse_seaweed *const whole = combed(&g), *restricted, *all;
        draw_band(&r, &g);
        dulse_seaweed *const band = combed(&g);
        const int64_t low = g.scale * g.options.low - (g.scale - 1);
        const int64_t high = g.scale * g.options.high + (g.scale - 1);
        REQUIRE(dulse_seaweed_restrict(whole, low, high, &restricted) == DULSE_OK);
        /* A band beside the cells may still hold one odd diagonal, which changes no distance. */
        if (band->count > 0 || g.scale == 1) REQUIRE(are_equal(restricted, band));
        const int64_t a = g.scale * drawn(&r, low - 1, high + 1),
                      b = a + g.scale * drawn(&r, -1, 1);
        REQUIRE(entry(restricted, a, b) == entry(band, a, b));
        REQUIRE(dulse_seaweed_restrict(whole, INT64_MIN, INT64_MAX, &all) == DULSE_OK);
        REQUIRE(are_equal(all, whole));
        FREE_ALL(whole, band, restricted, all);
        grid_free(&g);
    }
}

static void row_minima_agree_with_every_entry(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(200); i++) {
        rng r = seeded(i);
        grid g =
            i % 20 ? small_grid(&r) : drawn_grid(&r, 20000, 100, (dulse_metric)between(&r, 0, 1));
        if (i % 3 == 1) draw_band(&r, &g);
        dulse_seaweed *const m = combed(&g);
        rectangle box = {.from = drawn(&r, 0, g.n)};
        box.to = drawn(&r, box.from, min64(box.from + 60, g.n + 1));
        box.first_end = drawn(&r, max64(box.from - 200, 0), min64(box.from + 200, g.n));
        box.last_end = drawn(&r, box.first_end, min64(box.first_end + 200, g.n));
        for (const dulse_isa *isa = available_isas(); *isa; isa++) {
            g.options.isa = *isa;
            dulse_distances *const d = distances_of(&g, m);
            uint64_t smawk[60], pass[60], chosen[60];
            REQUIRE(dulse_minima_by_smawk(d, box, smawk) && dulse_minima_by_pass(d, box, pass));
            REQUIRE(dulse_distances_minima(d, (uint64_t)box.from, (uint64_t)box.to,
                                           (uint64_t)box.first_end, (uint64_t)box.last_end,
                                           chosen) == DULSE_OK);
            for (int64_t j = 0; j < box.to - box.from; j++) {
                uint64_t least = UINT64_MAX;
                for (int64_t end = box.first_end; end <= box.last_end; end++)
                    least = min_size(
                        least, dulse_distances_get(d, (uint64_t)(box.from + j), (uint64_t)end));
                REQUIRE(smawk[j] == least && pass[j] == least && chosen[j] == least);
            }
            dulse_distances_free(d);
        }
        dulse_seaweed_free(m);
        grid_free(&g);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products_are_min_plus_products),
        cmocka_unit_test(products_around_each_threshold),
        cmocka_unit_test(wide_products),
        cmocka_unit_test(combing_agrees_with_dynamic_programming),
        cmocka_unit_test(wide_combing),
        cmocka_unit_test(a_narrow_band_of_long_strings),
        cmocka_unit_test(concatenation_is_a_shifted_product),
        cmocka_unit_test(shifting_moves_strands_and_targets),
        cmocka_unit_test(restricting_is_combing_the_band),
        cmocka_unit_test(row_minima_agree_with_every_entry),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
