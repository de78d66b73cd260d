#include "harness/in_memory.h"

#include "harness/shim.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

void *reallocate(void *memory, size_t size)
{
    void *moved = realloc(memory, size ? size : 1);
    if (!moved) bench_fail("out of memory");
    return moved;
}

void require(dulse_status status)
{
    if (status != DULSE_OK) bench_fail(dulse_status_message(status));
}

dulse_isa isa_named(const char *name)
{
    static const char *const names[] = {"auto", "portable", "avx2", "avx512", "neon"};
    const size_t length = strcspn(name, "-");
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strlen(names[i]) == length && strncmp(name, names[i], length) == 0) return (dulse_isa)i;
    bench_fail("the instruction set is auto, portable, avx2, avx512 or neon");
}

const char *engine_name(dulse_engine engine)
{
    static const char *const names[] = {"auto", "scan", "seed", "lv", "pillar", "seaweed"};
    return names[engine];
}

static sequence_file read_sequences(const char *path)
{
    FILE *stream = fopen(path, "rb");
    struct stat status;
    if (!stream || stat(path, &status) != 0) {
        perror(path);
        bench_fail("cannot open an input");
    }
    size_t size = (size_t)status.st_size;
    sequence_file file = {.content = reallocate(NULL, size)};
    if (fread(file.content, 1, size, stream) != size) bench_fail("cannot read an input");
    fclose(stream);

    size_t capacity = 0;
    for (size_t start = 0; start < size;) {
        const char *line = file.content + start;
        const char *newline = memchr(line, '\n', size - start);
        size_t length = newline ? (size_t)(newline - line) : size - start;
        if (file.count == capacity) {
            capacity = 2 * capacity + 16;
            file.sequences = reallocate(file.sequences, capacity * sizeof *file.sequences);
        }
        file.sequences[file.count++] = (sequence){line, length};
        start += length + 1;
    }
    return file;
}

search_job search_job_load(int argc, char **argv)
{
    if (argc != 7) bench_fail("the arguments are PATTERNS TEXTS K THREADS MODE MIN_SECONDS");
    return (search_job){
        .patterns = read_sequences(argv[1]),
        .texts = read_sequences(argv[2]),
        .k = strtoul(argv[3], NULL, 10),
        .threads = strtoul(argv[4], NULL, 10),
        .mode = argv[5],
        .min_seconds = strtod(argv[6], NULL),
    };
}

dulse_options options_named(const search_job *job)
{
    dulse_options options = DULSE_OPTIONS_INIT;
    options.isa = isa_named(job->mode);
    options.threads = job->threads;
    if (strstr(job->mode, "-ranges")) options.report = DULSE_REPORT_RANGES;
    if (strstr(job->mode, "-forward")) options.strands = DULSE_STRANDS_FORWARD;
    return options;
}

dulse_patterns *patterns_of(const search_job *job)
{
    dulse_patterns *const batch =
        dulse_patterns_new(strstr(job->mode, "-text")    ? DULSE_ALPHABET_TEXT
                           : strstr(job->mode, "-bytes") ? DULSE_ALPHABET_BYTES
                                                         : DULSE_ALPHABET_DNA);
    for (size_t i = 0; i < job->patterns.count; i++) {
        const sequence pattern = job->patterns.sequences[i];
        require(dulse_patterns_add(batch, pattern.letters, pattern.length, job->k));
    }
    return batch;
}

dulse_texts *texts_of(const search_job *job)
{
    dulse_texts *const batch = dulse_texts_new();
    for (size_t i = 0; i < job->texts.count; i++) {
        const sequence text = job->texts.sequences[i];
        require(dulse_texts_add(batch, text.letters, text.length, NULL));
    }
    return batch;
}

void search_job_free(search_job *job)
{
    free(job->patterns.sequences);
    free(job->patterns.content);
    free(job->texts.sequences);
    free(job->texts.content);
}

void print_seconds(double seconds)
{
    printf("%.9f\n", seconds);
}

void print_hit(size_t pattern, size_t text, char strand, size_t start, size_t end, size_t cost)
{
    printf("%zu\t%zu\t%c\t%zu\t%zu\t%zu\n", pattern, text, strand, start, end, cost);
}
