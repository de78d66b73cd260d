/* Google Benchmark for C programs.
 *
 *     static void copy(bench_state *state, void *context)
 *     {
 *         struct buffers *buffers = context;
 *         while (bench_keep_running(state)) {
 *             memcpy(buffers->to, buffers->from, buffers->size);
 *             bench_use(buffers->to);
 *         }
 *         bench_set_bytes(state, buffers->size);
 *     }
 *
 *     bench_register("copy", copy, &buffers);
 *     return bench_main(argc, argv);
 *
 * Only the loop is timed, by the wall clock. A function is called several times, with more
 * iterations each time, until the loop takes long enough. */
#ifndef BENCH_SHIM_H
#define BENCH_SHIM_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bench_state bench_state;
typedef void bench_function(bench_state *state, void *context);

/* The name is copied. The context must last until bench_main returns. */
void bench_register(const char *name, bench_function *function, void *context);

/* Runs what was registered, under Google Benchmark's options, and returns an exit status. */
int bench_main(int argc, char **argv);

/* In place of the two above: runs one function silently, and returns its seconds per iteration. */
double bench_seconds(bench_function *function, void *context, double min_seconds);

bool bench_keep_running(bench_state *state);

/* The work of one iteration, for the columns of rates. Call these after the loop. */
void bench_set_bytes(bench_state *state, uint64_t bytes);
void bench_set_items(bench_state *state, uint64_t items);

/* Keeps the compiler from dropping the work that produced *result. */
void bench_use(const void *result);

/* Ends the program with the message, since a benchmark that went wrong must show no time. */
__attribute__((noreturn)) void bench_fail(const char *message);

#ifdef __cplusplus
}
#endif

#endif
