#include "jobs/advice.h"

#include <strings.h>

#include "formats/format.h"
#include "io/records/letter_checks.h"

#define SAMPLED_TEXTS 64
#define SHORTEST_OLIGO ((size_t)8) /* shorter texts were never meant as patterns */
#define LONGEST_PROTEIN ((size_t)100000)

/* The ending before any that promises compression; empty if there is none. */
static span ending_of(const char *path)
{
    const char *const name = path + folder_length(path);
    const char *const end = codec_named_by(name) ? strrchr(name, '.') : name + strlen(name);
    const char *from = end;
    while (from > name && from[-1] != '.')
        from--;
    return (span){from, from > name ? (size_t)(end - from) : 0};
}

static bool is_word(span ending, const char *word)
{
    return ending.length == strlen(word) && strncasecmp(ending.text, word, ending.length) == 0;
}

static const char *format_promised_by(span ending)
{
    static const char *const others[][2] = {
        {"fa", "fasta"},    {"fna", "fasta"}, {"faa", "fasta"}, {"fq", "fastq"},
        {"fastq", "fastq"}, {"bam", "bam"},   {"cram", "cram"}, {"csv", "csv"},
        {"vcf", "vcf"},     {"gff", "gff"},   {"gff3", "gff"},  {"gtf", "gtf"},
        {"json", "json"},   {"xls", "xls"},   {"xlsx", "xlsx"}, {"zip", "zip"}};
    for (size_t i = 0; dulse_format_describe(i); i++)
        if (is_word(ending, dulse_format_describe(i)->name)) return dulse_format_describe(i)->name;
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (is_word(ending, others[i][0])) return others[i][1];
    return NULL;
}

void check_output_name(const dulse_job *job, const char *path, const char *written, bool is_copied)
{
    const char *const promised = path ? format_promised_by(ending_of(path)) : NULL;
    if (!promised || strcmp(promised, written) == 0) return;
    const diagnostics log = {&job->options, .file = path};
    if (is_copied)
        warning(&log, NO_LINE, "its name says %s, but the records are copied as they are, as %s",
                promised, written);
    else if (format_named(promised))
        warning(&log, NO_LINE, "its name says %s, but it gets %s; add --format %s", promised,
                written, promised);
    else if (strcmp(promised, "bam") == 0 || strcmp(promised, "cram") == 0)
        warning(&log, NO_LINE, "its name says %s, but it gets %s; pipe --format sam into samtools",
                promised, written);
    else
        warning(&log, NO_LINE,
                "its name says %s, but it gets %s; --format lists what can be written", promised,
                written);
}

/* A longer text is no protein, and reading any of an index's text would verify all of it. */
static void sample_first_text(const text_source *source, letter_checks *checks)
{
    char letters[SAMPLE_PER_TEXT];
    dulse_piece piece = {.letters = letters};
    for (uint64_t i = 0; i < min_size(held_count(source), SAMPLED_TEXTS) && piece.length == 0;
         i++) {
        whole_text text;
        if (held_text(source, i, false, &text) != DULSE_OK || text.length > LONGEST_PROTEIN ||
            held_text(source, i, true, &text) != DULSE_OK)
            return;
        piece.name = text.name;
        piece.length = min_size(text.length, sizeof letters);
        copy_letters_of(text, 0, piece.length, letters);
    }
    check_kind_of_letters(checks, NO_LINE, &piece);
}

void check_stored_letters(const dulse_job *job, const text_set *texts)
{
    diagnostics log = {.caller = &job->options};
    letter_checks checks = {&log,
                            .has_warned_of_kind = !is_nucleotide_alphabet(job->options.alphabet)};
    for (size_t i = 0; i < texts->source_count && !checks.has_warned_of_kind; i++) {
        log.file = input_name(texts->sources[i].path);
        if (is_stored(texts->sources[i].stored)) sample_first_text(&texts->sources[i], &checks);
    }
}

bool check_any_text(const dulse_job *job, const text_set *texts)
{
    for (size_t i = 0; i < texts->source_count; i++)
        if (texts->sources[i].texts_read > 0 || held_count(&texts->sources[i]) > 0) return true;
    const char *file = texts->source_count == 1 ? source_file_name(texts->sources) : NULL;
    warning(&(diagnostics){&job->options, .file = file}, NO_LINE, "no text was read, as %s",
            file ? "there are no records in it" : "the files have no records");
    return false;
}

void check_lengths(const dulse_job *job, size_t shortest_pattern, size_t longest_text,
                   const char *cure)
{
    if (shortest_pattern == SIZE_MAX || shortest_pattern <= longest_text ||
        longest_text < SHORTEST_OLIGO)
        return;
    warning(&(diagnostics){.caller = &job->options}, NO_LINE,
            "nothing was found, as every pattern has at least %zu letters and no text over %zu; %s",
            shortest_pattern, longest_text, cure);
}

size_t shortest_pattern(const pattern_batch *batch)
{
    size_t shortest = SIZE_MAX;
    for (size_t i = 0; i < batch->count; i++)
        shortest = min_size(shortest, pattern_length(batch, i));
    return shortest;
}
