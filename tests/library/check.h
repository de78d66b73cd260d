/* Runs a problem through the library and holds the rows to the oracle. */
#ifndef DULSE_TESTS_CHECK_H
#define DULSE_TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>

#include "core/search.h"
#include "oracle.h"

#include <cmocka.h>

/* One way of running a problem. None may change the rows. */
typedef struct setup {
    dulse_engine engine;
    dulse_isa isa;
    size_t threads;
    tuning limits;
    size_t longest_piece; /* if set, the texts are streamed in pieces of random length */
    bool indexed;
    bool compressed; /* the texts are strings of a collection */
} setup;

/* The stats of the last search for rows or counts. */
extern dulse_stats last_stats;

/* Those that this machine can run, ended by DULSE_ISA_AUTO. */
const dulse_isa *available_isas(void);

dulse_isa drawn_isa(rng *r);

/* Whether the engines on the PILLAR operations refuse it. */
bool has_ambiguity(const problem *p);

/* With drawn threads, chunks, sources and filters, for texts of so many letters in all. */
setup drawn_setup(rng *r, const problem *p, dulse_engine engine, dulse_isa isa, size_t letters);

/* Compares two dulse_hit by text, start, pattern and strand. */
int by_start(const void *left, const void *right);

/* The rows, for the caller to free. With `counts`, there are none. */
dulse_rows *run(problem *p, dulse_report report, setup s, uint64_t *counts);

/* Checks the rows and the counts of one report under each setup. Returns the number of hits. */
size_t check_report(problem *p, dulse_report report, const setup *setups, size_t setup_count);

/* Checks every report on every engine and instruction set, as planned and with drawn threads,
 * chunks, sources and filters. Frees the problem. Returns the number of starts within k. */
size_t check_everything(problem *p);

#endif
