/* What the programs that time a library on texts held in memory have in common.
 *
 *     PROGRAM PATTERNS TEXTS K THREADS MODE MIN_SECONDS
 *
 * Both files hold one sequence per line. The program searches both strands, over and over for at
 * least MIN_SECONDS. It prints the seconds that one search took, and then a line for each hit:
 * pattern and text (numbered from 0), strand, start, end and cost.
 *
 * In a mode that asks only for starts, it searches the forward strand. The end is then given as the
 * start, and an unknown cost as K. */
#ifndef BENCH_IN_MEMORY_H
#define BENCH_IN_MEMORY_H

#include <stddef.h>

#include <dulse.h>

typedef struct sequence {
    const char *letters;
    size_t length;
} sequence;

typedef struct sequence_file {
    sequence *sequences;
    size_t count;
    char *content;
} sequence_file;

typedef struct search_job {
    sequence_file patterns;
    sequence_file texts;
    size_t k;
    size_t threads;
    const char *mode;
    double min_seconds;
} search_job;

/* These end the program if they fail. */
search_job search_job_load(int argc, char **argv);
void *reallocate(void *memory, size_t size);
void require(dulse_status status);

/* One of the command's names for --isa, up to a '-' if there is one. */
dulse_isa isa_named(const char *name);

/* The command's name for it under --engine. */
const char *engine_name(dulse_engine engine);

/* For dulse, a mode is an ISA and any of -forward, -ranges, and an alphabet: -text or -bytes. */
dulse_options options_named(const search_job *job);
dulse_patterns *patterns_of(const search_job *job);
dulse_texts *texts_of(const search_job *job);

void search_job_free(search_job *job);

void print_seconds(double seconds);
void print_hit(size_t pattern, size_t text, char strand, size_t start, size_t end, size_t cost);

#endif
