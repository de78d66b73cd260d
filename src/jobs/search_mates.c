/* Under --paired and --interleaved, the patterns are read a pair at a time. */
#include "jobs/search.h"

#include "base/parallel.h"
#include "io/records/mate_names.h"

static void open_reader(void *reader)
{
    (void)pattern_reader_open_next(reader);
}

bool open_mates(search_job *s)
{
    pattern_reader *firsts = &s->reader, *seconds = &s->second_reader;
    if (s->options.mates == DULSE_MATES_INTERLEAVED) firsts->mates = ALTERNATING_MATES;
    if (s->options.mates != DULSE_MATES_PAIRED) return true;
    log_init(&s->second_log, &s->job->options);
    firsts->sources_left = 1;
    firsts->mates = FIRST_MATES;
    *seconds = (pattern_reader){firsts->rules,  firsts->sources + 1, 1,
                                &s->second_log, firsts->shard,       .mates = SECOND_MATES};

    /* One program may feed both pipes, and would block on whichever is left waiting. */
    if (is_pipe(firsts->sources->word) && is_pipe(seconds->sources->word))
        dulse_run_twice_at_once(open_reader, firsts, seconds);
    adopt_failure(firsts->log, seconds->log);
    return !has_failed(firsts->log);
}

/* Of the file that is open, or else was last. */
static const char *path_of(const pattern_reader *r)
{
    return r->sources[-1].word;
}

static mate_record last_record(const pattern_reader *r)
{
    return (mate_record){r->last_name.data, input_name(path_of(r)), r->last_line};
}

/* The first reader reports for both. */
static bool read_second_file(search_job *s, pattern_batch *batch)
{
    pattern_reader *seconds = &s->second_reader;
    const bool ok = read_one_pattern(seconds, batch);
    adopt_failure(s->reader.log, seconds->log);
    add_skipped(&s->reader.too_short, seconds->too_short);
    seconds->too_short = (skipped_patterns){0};
    return ok;
}

static bool read_from_two_files(search_job *s, pattern_batch *batch, mate_record mates[2])
{
    pattern_reader *firsts = &s->reader, *seconds = &s->second_reader;
    if (!read_one_pattern(firsts, batch) || !read_second_file(s, batch)) return false;
    mates[0] = last_record(firsts);
    mates[1] = last_record(seconds);
    if (firsts->finished == seconds->finished) return true;
    return firsts->finished ? fail_for_lone_mate(firsts->log, mates[1], path_of(firsts))
                            : fail_for_lone_mate(firsts->log, mates[0], path_of(seconds));
}

static bool read_from_one_file(search_job *s, pattern_batch *batch, mate_record mates[2])
{
    pattern_reader *r = &s->reader;
    if (!read_one_pattern(r, batch)) return false;
    if (r->finished) return true;
    mates[0] = last_record(r);
    const buffer spare = s->first_name; /* so that the second name leaves the first in place */
    s->first_name = r->last_name;
    r->last_name = spare;

    const size_t files_left = r->sources_left;
    if (!read_one_pattern(r, batch)) return false;
    mates[1] = last_record(r);
    return (!r->finished && r->sources_left == files_left) ||
           fail_for_lone_mate(r->log, mates[0], NULL);
}

/* Or finds that the reader is finished. Another shard's pair is checked, but not added. */
static bool read_mates(search_job *s, pattern_batch *batch)
{
    const size_t count = batch->count;
    mate_record mates[2] = {{"", "", NO_LINE}, {"", "", NO_LINE}};
    if (!(s->options.mates == DULSE_MATES_PAIRED ? read_from_two_files(s, batch, mates)
                                                 : read_from_one_file(s, batch, mates)))
        return false;
    if (s->reader.finished) return true;
    if (!s->options.any_mate_names && !check_mate_names(s->reader.log, mates[0], mates[1]))
        return false;
    return batch->count == count ||
           pattern_batch_share_name(batch, mate_ending_length(mates[0].name, mates[1].name)) ||
           fail_for_memory(s->reader.log);
}

bool read_patterns_or_mates(search_job *s, pattern_batch *batch, size_t weight)
{
    if (!s->settings.has_mates) return read_patterns(&s->reader, batch, weight);
    while (!s->reader.finished && pattern_batch_weight(batch) < weight) {
        if (!read_mates(s, batch)) return false;
    }
    return true;
}
