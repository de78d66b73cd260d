/* What the functions of dulse/seaweed.h refuse. */
#include "check.h"
#include "seaweed/matrix.h"

/* The call's last argument is &made, which it must clear. */
#define REFUSED(status, call)                                                                      \
    assert_true((made = (void *)&made, (call) == DULSE_ERROR_##status && !made))

static const dulse_isa no_isa = (dulse_isa)99;

static void matrices_refuse_bad_arguments(void **state)
{
    (void)state;
    const uint32_t crossed[] = {1, 0};
    dulse_seaweed *made, *m, *far;
    REFUSED(ARGUMENT, dulse_seaweed_new(0, NULL, 1, &made));
    REFUSED(PERMUTATION, dulse_seaweed_new(0, (uint32_t[]){1, 1}, 2, &made));
    REFUSED(PERMUTATION, dulse_seaweed_new(0, (uint32_t[]){0, 2}, 2, &made));
    REFUSED(LIMIT, dulse_seaweed_new(FURTHEST_POSITION + 1, crossed, 2, &made));
    REFUSED(LIMIT, dulse_seaweed_new(0, crossed, (size_t)1 << 31, &made));

    const size_t size = sizeof(dulse_comb_options);
    const dulse_comb_options wrong[] = {{0}, {size, .metric = 2}, {size, .method = 3}};
    for (size_t i = 0; i < LENGTH_OF(wrong); i++)
        REFUSED(ARGUMENT, dulse_seaweed_comb("A", 1, "C", 1, &wrong[i], &made));
    REFUSED(ARGUMENT, dulse_seaweed_comb(NULL, 1, "C", 1, NULL, &made));
    REFUSED(ARGUMENT, dulse_seaweed_comb("A", 1, NULL, 1, NULL, &made));
    REFUSED(ISA,
            dulse_seaweed_comb("A", 1, "C", 1, &(dulse_comb_options){size, .isa = no_isa}, &made));
    REFUSED(LIMIT, dulse_seaweed_comb("A", (size_t)1 << 30, "C", 1, NULL, &made));
    REFUSED(LIMIT, dulse_seaweed_comb("A", 1, "C", SIZE_MAX, NULL, &made));

    assert_int_equal(dulse_seaweed_new(0, crossed, 2, &m), DULSE_OK);
    assert_int_equal(dulse_seaweed_new(FURTHEST_POSITION - 2, crossed, 2, &far), DULSE_OK);
    REFUSED(ARGUMENT, dulse_seaweed_multiply(m, NULL, DULSE_ISA_AUTO, &made));
    REFUSED(ARGUMENT, dulse_seaweed_multiply(NULL, m, DULSE_ISA_AUTO, &made));
    REFUSED(ISA, dulse_seaweed_multiply(m, m, no_isa, &made));
    REFUSED(LIMIT, dulse_seaweed_multiply(m, far, DULSE_ISA_AUTO, &made));
    REFUSED(ARGUMENT, dulse_seaweed_restrict(NULL, 0, 0, &made));
    const dulse_status without_room[] = {dulse_seaweed_new(0, crossed, 2, NULL),
                                         dulse_seaweed_comb("A", 1, "C", 1, NULL, NULL),
                                         dulse_seaweed_multiply(m, m, DULSE_ISA_AUTO, NULL),
                                         dulse_seaweed_restrict(m, 0, 0, NULL),
                                         dulse_seaweed_shift(NULL, 0),
                                         dulse_distances_new(m, 0, 1, DULSE_ISA_AUTO, NULL)};
    for (size_t i = 0; i < LENGTH_OF(without_room); i++)
        assert_int_equal(without_room[i], DULSE_ERROR_ARGUMENT);
    assert_null(dulse_seaweed_strands(NULL, NULL, NULL));
    dulse_seaweed_free(NULL);
    dulse_seaweed_free(m);
    dulse_seaweed_free(far);
}

static void distances_refuse_bad_arguments(void **state)
{
    (void)state;
    dulse_seaweed *m;
    dulse_distances *made, *d;
    uint64_t least;
    assert_int_equal(dulse_seaweed_comb("CCGATCACACC", 11, "GATTACA", 7, NULL, &m), DULSE_OK);
    REFUSED(ARGUMENT, dulse_distances_new(NULL, 0, 7, DULSE_ISA_AUTO, &made));
    REFUSED(ARGUMENT, dulse_distances_new(m, 2, 7, DULSE_ISA_AUTO, &made));
    REFUSED(LIMIT, dulse_distances_new(m, 0, UINT64_MAX, DULSE_ISA_AUTO, &made));
    REFUSED(ISA, dulse_distances_new(m, 0, 7, no_isa, &made));
    assert_int_equal(dulse_distances_new(m, DULSE_METRIC_EDITS, 7, DULSE_ISA_AUTO, &d), DULSE_OK);
    dulse_seaweed_free(m);
    assert_int_equal(dulse_distances_get(d, 2, 9), 1);
    assert_int_equal(dulse_distances_get(NULL, 2, 9), UINT64_MAX);
    assert_int_equal(dulse_distances_get(d, 2, FURTHEST_POSITION + 1), UINT64_MAX);
    assert_int_equal(dulse_distances_minima(NULL, 0, 1, 0, 0, &least), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_distances_minima(d, 1, 0, 0, 0, &least), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_distances_minima(d, 0, 1, 1, 0, &least), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_distances_minima(d, 0, 1, 0, 0, NULL), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_distances_minima(d, 0, 1, 0, UINT64_MAX, &least), DULSE_ERROR_LIMIT);
    assert_int_equal(dulse_distances_minima(d, 3, 3, 0, 11, NULL), DULSE_OK);
    dulse_distances_free(d);
    dulse_distances_free(NULL);
}

static void puzzles_refuse_bad_arguments(void **state)
{
    (void)state;
    dulse_puzzle *p = (void *)&p;
    const dulse_puzzle_start *starts;
    uint64_t number;
    size_t count;
    assert_int_equal(dulse_puzzle_new(1, 4, DULSE_ISA_AUTO, NULL), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_puzzle_new(3, 5, DULSE_ISA_AUTO, &p), DULSE_ERROR_TORSION);
    assert_null(p);
    assert_int_equal(dulse_puzzle_new(1, UINT64_MAX, DULSE_ISA_AUTO, &p), DULSE_ERROR_LIMIT);
    assert_int_equal(dulse_puzzle_new(1, 4, (dulse_isa)99, &p), DULSE_ERROR_ISA);
    assert_int_equal(dulse_puzzle_new(1, 4, DULSE_ISA_AUTO, &p), DULSE_OK);
    assert_int_equal(dulse_puzzle_add_piece(NULL, "ACAC", 4, &number), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_puzzle_add_piece(p, NULL, 4, &number), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_puzzle_add_piece(p, "ACAC", 4, NULL), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_puzzle_add_piece(p, "ACA", 3, &number), DULSE_ERROR_PUZZLE);
    assert_int_equal(dulse_puzzle_add_piece(p, "ACAC", SIZE_MAX, &number), DULSE_ERROR_LIMIT);
    assert_int_equal(dulse_puzzle_add_piece(p, "ACAC", 4, &number), DULSE_OK);
    assert_int_equal(number, 0);
    const dulse_puzzle_update wrong[] = {{DULSE_PUZZLE_INSERT, 1, 0, 0},
                                         {DULSE_PUZZLE_INSERT, 0, 1, 0},
                                         {DULSE_PUZZLE_INSERT, 0, 0, 1},
                                         {.kind = DULSE_PUZZLE_SUBSTITUTE},
                                         {.kind = (dulse_puzzle_update_kind)3}};
    for (size_t i = 0; i < LENGTH_OF(wrong); i++)
        assert_int_equal(dulse_puzzle_apply(p, &wrong[i], 1), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_puzzle_apply(p, NULL, 1), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_puzzle_apply(NULL, NULL, 0), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_puzzle_query(p, &starts, &count), DULSE_ERROR_PUZZLE);
    assert_int_equal(dulse_puzzle_query(p, NULL, &count), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_puzzle_query(p, &starts, NULL), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_puzzle_query(NULL, &starts, &count), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_puzzle_products(NULL), 0);
    dulse_puzzle_free(p);
    dulse_puzzle_free(NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matrices_refuse_bad_arguments),
        cmocka_unit_test(distances_refuse_bad_arguments),
        cmocka_unit_test(puzzles_refuse_bad_arguments),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
