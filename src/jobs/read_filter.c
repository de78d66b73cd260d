#include "jobs/read_filter.h"

#include <inttypes.h>

#define TELLING_LETTERS 16 /* with fewer that must match, a read is found in any large genome */
#define KB ((size_t)1024)
#define MB (1024 * KB)

static size_t clamp(size_t value, size_t low, size_t high)
{
    return min_size(max_size(value, low), high);
}

/* A batch stays in the second-level cache, unless it takes more to repay the setting up of a
 * search for many patterns. */
static bool open_patterns(read_filter *f, dulse_job *job)
{
    pattern_reader reader = pattern_reader_of(&job->rules, &job->patterns, &job->log);
    const bool ok = read_patterns(&reader, &f->patterns, SIZE_MAX);
    pattern_reader_close(&reader);
    f->batch_weight = clamp(KB * f->patterns.count, 384 * KB, 32 * MB);
    return ok && pattern_batch_seal(&f->patterns, &job->rules, &job->log);
}

/* Each batch takes a pass over a reference that is no index, so batches grow with it: fast while
 * that is cheap, and then so that two of them weigh a third as much as it does. */
static bool open_reference(read_filter *f, dulse_job *job)
{
    diagnostics *log = &job->log;
    if (!text_set_open(&f->reference, files_at(job, &job->paths[DULSE_ROLE_REFERENCE], 1, log)) ||
        !text_set_hold(&f->reference, SIZE_MAX))
        return false;
    check_stored_letters(job, &f->reference);
    const text_source *source = f->reference.sources;
    /* The letters of an archive tell little of what a pass costs, and may be any number. */
    const size_t size = source->stored.archive
                            ? min_size(archive_letters(source->stored.archive), 384 * MB)
                            : held_bytes(source);
    if (held_count(source) == 0) {
        log->file = input_name(source->path);
        warning(log, NO_LINE, "there are no records in it, so no read has a hit");
    }
    f->batch_weight =
        source->stored.index ? 4 * MB : max_size(size / 6, clamp(4 * size, MB, 16 * MB));
    return text_set_seal(&f->reference);
}

bool read_filter_open(read_filter *f, dulse_job *job)
{
    *f = (read_filter){job, .has_reference = job->roles & ROLE(REFERENCE)};
    return f->has_reference ? open_reference(f, job) : open_patterns(f, job);
}

static char *letters_of(batch_read read)
{
    return buffer_at(&read.list->letters, read.record->letters_start);
}

static bool search_in_reads(const read_filter *f, const read_batch *batch, read_matches *m,
                            diagnostics *log)
{
    if (!m->texts && !(m->texts = dulse_texts_new())) return fail_for_memory(log);
    dulse_texts_clear(m->texts);
    for (size_t i = 0; i < read_count(batch); i++) {
        const batch_read read = read_at(batch, i);
        const dulse_status status =
            dulse_texts_add(m->texts, letters_of(read), read.record->length, NULL);
        if (status != DULSE_OK) return fail_for_status(log, status);
    }
    m->call.batch = &f->patterns;
    m->call.patterns = f->patterns.sealed;
    m->call.texts = m->texts;
    m->call.options.texts_hit = m->has_hit.data;
    return call_search(f->job, &m->call, log);
}

/* Older sequencers write '.' for a base that they could not call, where newer ones write N. */
static bool make_iupac(batch_read read, diagnostics *log)
{
    char *letters = letters_of(read);
    const size_t length = read.record->length;
    for (size_t at = count_iupac_codes(letters, length); at < length; at++) {
        if (letters[at] == '.') letters[at] = 'N';
        if (is_iupac_code(letters[at])) continue;
        log->file = read.record->file;
        return fail(log, read.record->line,
                    "record '%.200s': letter %zu, '%c', is no IUPAC nucleotide code; for proteins "
                    "or words, use --alphabet text",
                    read_name_of(read), at + 1, (uint8_t)letters[at] < 0x7F ? letters[at] : '?');
    }
    return true;
}

static bool add_as_pattern(const pattern_rules *rules, batch_read read, uint64_t k, read_matches *m,
                           diagnostics *log)
{
    const span letters = {letters_of(read), read.record->length};
    const char *name = read_name_of(read);
    const dulse_status status = dulse_patterns_add(m->patterns, letters.text, letters.length, k);
    if (status != DULSE_OK) {
        log->file = read.record->file;
        return fail(log, read.record->line, "record '%.200s': %s", name,
                    dulse_status_message(status));
    }
    m->searched++;
    return rules->engine->serves_ambiguity_codes ||
           check_engine(rules, (span){name, strlen(name)}, letters, log);
}

/* Sets has_hit, for now, for the reads that it adds. */
static bool add_as_patterns(const pattern_rules *rules, const read_batch *batch, read_matches *m,
                            diagnostics *log)
{
    if (!m->patterns) m->patterns = dulse_patterns_new(rules->reading.alphabet);
    if (!m->patterns) return fail_for_memory(log);
    dulse_patterns_clear(m->patterns);
    uint8_t *is_added = m->has_hit.data;
    for (size_t i = 0; i < read_count(batch); i++) {
        const batch_read read = read_at(batch, i);
        if (is_nucleotide_alphabet(rules->reading.alphabet) && !make_iupac(read, log)) return false;
        const uint64_t k = edits_allowed(rules, read.record->length);
        is_added[i] = k < read.record->length;
        if (!is_added[i])
            add_skipped(&m->too_short, (skipped_patterns){1, read.record->file, read.record->line});
        else if (!add_as_pattern(rules, read, k, m, log))
            return false;
    }
    return true;
}

static bool search_for_reads(const read_filter *f, const read_batch *batch, read_matches *m,
                             diagnostics *log)
{
    if (!add_as_patterns(&f->job->rules, batch, m, log)) return false;
    uint8_t *found = buffer_room(&m->found, m->searched);
    if (!found) return fail_for_memory(log);
    m->call.patterns = m->patterns;
    m->call.texts = f->reference.batch;
    m->call.options.patterns_hit = found;
    if (!call_search(f->job, &m->call, log)) return false;
    uint8_t *has_hit = m->has_hit.data;
    for (size_t i = 0; i < read_count(batch); i++)
        if (has_hit[i]) has_hit[i] = *found++;
    return true;
}

static bool is_mostly_unknown(const pattern_rules *rules, batch_read read)
{
    const char *letters = letters_of(read);
    const size_t length = read.record->length;
    if (!memchr(letters, 'N', length) && !memchr(letters, 'n', length)) return false;
    size_t known = 0;
    for (size_t i = 0; i < length; i++)
        known += (letters[i] | 0x20) != 'n';
    return 2 * known < length && known < edits_allowed(rules, length) + TELLING_LETTERS;
}

static void take_notes(const read_filter *f, const read_batch *batch, read_matches *m)
{
    const bool has_wildcards = f->has_reference && is_nucleotide_alphabet(f->job->options.alphabet);
    const uint8_t *has_hit = m->has_hit.data;
    m->notes = (read_notes){.format = batch->lists[0].format};
    for (size_t i = 0; i < read_count(batch); i++) {
        const batch_read read = read_at(batch, i);
        m->notes.longest = max_size(m->notes.longest, read.record->length);
        m->notes.reads_with_hits += has_hit[i];
        if (has_wildcards && has_hit[i] && is_mostly_unknown(&f->job->rules, read))
            add_skipped(&m->notes.mostly_unknown,
                        (skipped_patterns){1, read.record->file, read.record->line});
    }
}

bool match_reads(const read_filter *f, read_batch *batch, size_t threads, read_matches *m,
                 diagnostics *log)
{
    m->too_short.count = m->searched = 0;
    m->call = (search_call){.options = f->job->search, .text_set = &f->reference};
    m->call.options.threads = threads;
    if (!buffer_reserve(&m->has_hit, read_count(batch))) return fail_for_memory(log);
    const bool ok =
        f->has_reference ? search_for_reads(f, batch, m, log) : search_in_reads(f, batch, m, log);
    if (ok) take_notes(f, batch, m);
    return ok;
}

void note_matches(read_filter *f, const read_matches *m)
{
    if (m->notes.longest > 0) f->notes.format = m->notes.format;
    f->notes.longest = max_size(f->notes.longest, m->notes.longest);
    f->notes.reads_with_hits += m->notes.reads_with_hits;
    add_skipped(&f->notes.mostly_unknown, m->notes.mostly_unknown);
}

void advise_on_reads(const read_filter *f)
{
    const dulse_job *job = f->job;
    const read_notes *n = &f->notes;
    diagnostics log = {&job->options, .file = n->mostly_unknown.first_file};
    if (job->result.records == 0 && job->shard.count < 2)
        warning(&log, NO_LINE, "no read was read, as the input has no records");
    if (n->mostly_unknown.count > 0)
        warning(&log, n->mostly_unknown.first_line,
                "%" PRIu64 " %s mostly N, which matches any base, and so found in the reference",
                n->mostly_unknown.count,
                n->mostly_unknown.count > 1 ? "reads (this is the first) are" : "read is");
    for (unsigned role = 0; role < ROLE_COUNT && n->longest > 0; role++)
        if (1U << role & OUTPUT_ROLES)
            check_output_name(job, job->paths[role], n->format == FORMAT_FASTQ ? "fastq" : "fasta",
                              true);
    if (!f->has_reference && n->reads_with_hits == 0)
        check_lengths(job, shortest_pattern(&f->patterns), n->longest,
                      "to look for the reads in a genome, give it as --reference in place of -f");
}

void read_filter_free(read_filter *f)
{
    pattern_batch_free(&f->patterns);
    text_set_free(&f->reference);
}

void read_matches_free(read_matches *m)
{
    buffer_free(&m->has_hit);
    buffer_free(&m->found);
    dulse_texts_free(m->texts);
    dulse_patterns_free(m->patterns);
}
