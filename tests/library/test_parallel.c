/* The parallel loop and the ordered run, at several numbers of threads. */
#include <omp.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/ordered_run.h"
#include "check.h"

static const size_t thread_counts[] = {1, 2, 3, 8};

/* Lets other threads overtake, more for some numbers than for others. */
static void dawdle(uint64_t number)
{
    for (uint64_t i = 0; i < number * 7 % 5; i++)
        sched_yield();
}

/* ---- Loops ---- */

typedef struct summing {
    size_t first_failure; /* from here on every step fails, each in its own way */
    uint64_t sum;
} summing;

static dulse_status add_steps(void *context, void *local, size_t from, size_t to)
{
    dawdle(from);
    for (size_t i = from; i < to; i++) {
        if (i >= ((const summing *)context)->first_failure)
            return i == ((const summing *)context)->first_failure ? DULSE_ERROR_INPUT
                                                                  : DULSE_ERROR_OUTPUT;
        *(uint64_t *)local += i;
    }
    return DULSE_OK;
}

static dulse_status add_up(void *context, void *local)
{
    ((summing *)context)->sum += *(const uint64_t *)local;
    return DULSE_OK;
}

static dulse_status sum_below(size_t count, size_t threads, summing *s)
{
    const parallel_loop loop = {count, 3, sizeof(uint64_t), s, add_steps, add_up};
    return dulse_parallel_for(&loop, &threads);
}

static void a_loop_takes_each_step_once(void **state)
{
    (void)state;
    for (size_t t = 0; t < LENGTH_OF(thread_counts); t++) {
        for (size_t count = 0; count < 200; count += 13) {
            summing s = {SIZE_MAX, 0};
            assert_int_equal(sum_below(count, thread_counts[t], &s), DULSE_OK);
            assert_int_equal(s.sum, count * (count - 1) / 2);
        }
    }
}

static void the_earliest_failure_of_a_loop_wins(void **state)
{
    (void)state;
    for (size_t t = 0; t < LENGTH_OF(thread_counts); t++)
        for (size_t first = 0; first < 60; first++)
            assert_int_equal(sum_below(100, thread_counts[t], &(summing){first, 0}),
                             DULSE_ERROR_INPUT);
}

/* The sanitizers cannot follow threads into a child. */
static void a_forked_child_has_threads(void **state)
{
    (void)state;
#ifdef DULSE_SANITIZED
    skip();
#endif
    assert_int_equal(sum_below(100, 3, &(summing){SIZE_MAX, 0}), DULSE_OK);
    const pid_t child = fork();
    alarm(child == 0 ? 60 : 0);
    summing s = {SIZE_MAX, 0};
    const bool is_right = sum_below(100, 3, &s) == DULSE_OK && s.sum == 4950;
    if (child == 0) _exit(!is_right);
    int status = 1;
    assert_true(is_right && waitpid(child, &status, 0) == child && status == 0);
}

/* ---- Ordered runs ---- */

#define ITEMS 300
#define SLOTS 5

typedef struct record {
    uint64_t claimed;
    bool written_early;
} record;

typedef struct trial {
    ordered_run run;
    uint64_t first_failure, claimed, matched, written;
    _Atomic size_t in_hand;
    atomic_bool went_wrong;
} trial;

static void expect(trial *t, bool condition)
{
    if (!condition) t->went_wrong = true;
}

static bool claim(void *context, const ordered_item *item)
{
    trial *const t = context;
    expect(t, ++t->in_hand <= SLOTS && t->claimed == item->number);
    *(record *)item->data = (record){.claimed = t->claimed++};
    dawdle(item->number + 1);
    return t->claimed < ITEMS;
}

static bool claim_mate(void *context, const ordered_item *item)
{
    trial *const t = context;
    expect(t, t->matched++ == item->number);
    return true;
}

static dulse_status note_level(void *context, void *local, size_t from, size_t to)
{
    (void)local;
    dawdle(from + to);
    expect(context, omp_get_active_level() <= 1);
    return DULSE_OK;
}

/* Some items write from here, and all start a loop of their own. */
static bool work_on(void *context, const ordered_item *item)
{
    trial *const t = context;
    record *const r = item->data;
    size_t threads = dulse_threads_for_item(item) + 1;
    const parallel_loop loop = {4, 1, .context = t, .body = note_level};
    expect(t, dulse_parallel_for(&loop, &threads) == DULSE_OK);
    r->written_early = item->number % 11 < 3 && dulse_await_turn(item);
    if (r->written_early) expect(t, dulse_is_first_item(item) && t->written++ == r->claimed);
    dawdle(item->number);
    return item->number < t->first_failure;
}

static bool write_out(void *context, const ordered_item *item)
{
    trial *const t = context;
    const record *const r = item->data;
    if (!r->written_early) expect(t, t->written++ == r->claimed);
    expect(t, !dulse_is_dropped(item));
    t->run.window = item->number / 40 % 3;
    t->in_hand--;
    return true;
}

static void run_trial(size_t threads, uint64_t first_failure)
{
    record records[SLOTS];
    trial t = {{{{claim, true}, {claim_mate, true}, {work_on, false}, {write_out, true}},
                &t,
                records,
                sizeof *records,
                SLOTS,
                .threads = threads},
               first_failure,
               .went_wrong = false};
    assert_in_range(dulse_run_ordered(&t.run), 1, threads);
    assert_false(t.went_wrong);
    assert_int_equal(t.written, first_failure < ITEMS ? first_failure + 1 : ITEMS);
}

static void a_run_keeps_order_and_its_window(void **state)
{
    (void)state;
    for (size_t t = 0; t < LENGTH_OF(thread_counts); t++)
        run_trial(thread_counts[t], UINT64_MAX);
}

static void nothing_is_written_after_the_earliest_failure(void **state)
{
    (void)state;
    for (size_t t = 0; t < LENGTH_OF(thread_counts); t++)
        for (uint64_t first = 0; first < 24; first++)
            run_trial(thread_counts[t], first);
}

/* Item 1 waits for its turn, which comes while item 2 is being claimed from a pipe that has run
 * dry. What feeds the pipe may be waiting for the output of item 1. */
typedef struct dry_pipe {
    atomic_bool is_dry, is_waiting, has_written, was_in_time;
} dry_pipe;

static bool comes_true(const atomic_bool *flag)
{
    for (int milliseconds = 0; !*flag && milliseconds < 10000; milliseconds++)
        usleep(1000);
    return *flag;
}

static bool claim_until_dry(void *context, const ordered_item *item)
{
    dry_pipe *const p = context;
    if (item->number < 2) return true;
    p->is_dry = true;
    p->was_in_time = comes_true(&p->has_written);
    return false;
}

static bool write_in_turn(void *context, const ordered_item *item)
{
    dry_pipe *const p = context;
    if (item->number == 0 && comes_true(&p->is_dry) && comes_true(&p->is_waiting))
        usleep(50000); /* until it has stopped spinning */
    if (item->number != 1) return true;
    p->is_waiting = true;
    p->has_written = dulse_await_turn(item);
    return true;
}

static bool linger(void *context, const ordered_item *item)
{
    (void)context, (void)item;
    usleep(50000);
    return true;
}

static void a_turn_does_not_wait_for_input(void **state)
{
    (void)state;
    dry_pipe p = {0};
    char slots[4];
    ordered_run run = {{{claim_until_dry, true}, {write_in_turn, false}, {linger, true}},
                       &p,
                       slots,
                       1,
                       sizeof slots,
                       .threads = 3};
    assert_int_equal(dulse_run_ordered(&run), 3);
    assert_true(p.was_in_time);
}

/* ---- Borrowing ---- */

/* Ends only once two threads are in it. */
static void meet(void *arrived)
{
    for (++*(_Atomic int *)arrived; *(_Atomic int *)arrived < 2;)
        sched_yield();
}

static bool claim_only_item(void *context, const ordered_item *item)
{
    (void)context, (void)item;
    return false;
}

static bool start_team(void *arrived, const ordered_item *item)
{
    return dulse_run_team(dulse_threads_for_item(item), meet, arrived) == 2;
}

static void a_stage_borrows_the_idle_threads(void **state)
{
    (void)state;
    _Atomic int arrived = 0;
    char slots[2];
    ordered_run run = {{{claim_only_item, true}, {start_team, true}},
                       (void *)&arrived,
                       slots,
                       1,
                       sizeof slots,
                       .threads = 2};
    assert_int_equal(dulse_run_ordered(&run), 1);
    assert_int_equal(arrived, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_loop_takes_each_step_once),
        cmocka_unit_test(the_earliest_failure_of_a_loop_wins),
        cmocka_unit_test(a_forked_child_has_threads),
        cmocka_unit_test(a_run_keeps_order_and_its_window),
        cmocka_unit_test(nothing_is_written_after_the_earliest_failure),
        cmocka_unit_test(a_turn_does_not_wait_for_input),
        cmocka_unit_test(a_stage_borrows_the_idle_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
