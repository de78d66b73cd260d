#include "io/records/read_batches.h"

#include "base/clock.h"
#include "base/parallel.h"
#include "io/records/mate_names.h"
#include "io/stream/input.h"

static void open_source(void *source)
{
    record_source_open(source);
}

void read_supply_open(read_supply *supply, text_files files, batching rules)
{
    const bool paired = rules.mates == DULSE_MATES_PAIRED;
    *supply = (read_supply){rules, .input_count = paired ? 2 : 1};
    for (size_t i = 0; i < supply->input_count; i++) {
        read_input *input = &supply->inputs[i];
        log_init(&input->log, files.log->caller);
        input->source = record_source_of(files.paths + i, paired ? 1 : files.path_count,
                                         files.settings, &input->log);
        input->source.keeps_names = rules.keeps_names || rules.mates != DULSE_MATES_NONE;
        input->source.follows_others = i == 1 && rules.parting_option;
        input->source.shard = rules.shard;
        input->source.shard_stride = rules.mates == DULSE_MATES_INTERLEAVED ? 2 : 1;
    }

    /* One program may feed both pipes, and would block on whichever is left waiting. */
    supply->in_lockstep = paired && is_pipe(files.paths[0]) && is_pipe(files.paths[1]);
    if (supply->in_lockstep)
        dulse_run_twice_at_once(open_source, &supply->inputs[0].source, &supply->inputs[1].source);
}

/* Reads second mates until there are as many as first ones. After the last of those, it tries for
 * one more, which should not exist. */
static void catch_up(read_supply *supply, read_batch *batch)
{
    record_source *seconds = &supply->inputs[1].source;
    while (seconds->records_read < batch->firsts_read + batch->is_last)
        if (!record_source_read(seconds, &batch->lists[1])) break;
}

static void fill_first_list(read_supply *supply, read_batch *batch)
{
    record_list *list = &batch->lists[0];
    const bool interleaved = supply->rules.mates == DULSE_MATES_INTERLEAVED;
    const size_t weight = supply->rules.weight / supply->input_count;
    while (!batch->is_last &&
           (record_list_weight(list) < weight || (interleaved && list->count % 2 == 1))) {
        batch->is_last = !record_source_read(&supply->inputs[0].source, list);
        batch->firsts_read = supply->inputs[0].source.records_read;
        if (supply->in_lockstep) catch_up(supply, batch);
    }
}

static void pause_input(read_supply *supply, read_batch *batch, size_t index)
{
    read_input *input = &supply->inputs[index];
    if (!record_source_pause(&input->source, &batch->lists[index]) && !batch->failure)
        batch->failure = &input->log;
}

bool read_first_mates(read_supply *supply, read_batch *batch)
{
    const double start = seconds_now();
    record_list_clear(&batch->lists[0]);
    record_list_clear(&batch->lists[1]);
    batch->list_count = supply->input_count;
    batch->is_last = false;
    batch->failure = NULL;
    fill_first_list(supply, batch);
    pause_input(supply, batch, 0);
    if (supply->in_lockstep) pause_input(supply, batch, 1);
    supply->inputs[0].seconds += seconds_now() - start;
    return !batch->is_last && !batch->failure;
}

bool read_second_mates(read_supply *supply, read_batch *batch)
{
    if (supply->input_count == 1 || supply->in_lockstep) return true;
    const double start = seconds_now();
    catch_up(supply, batch);
    pause_input(supply, batch, 1);
    supply->inputs[1].seconds += seconds_now() - start;
    return !batch->failure;
}

void read_supply_close(read_supply *supply)
{
    for (size_t i = 0; i < supply->input_count; i++)
        record_source_close(&supply->inputs[i].source);
}

void read_batch_free(read_batch *batch)
{
    record_list_free(&batch->lists[0]);
    record_list_free(&batch->lists[1]);
}

/* ---- Mates must be in step ---- */

static mate_record mate_of(batch_read read)
{
    return (mate_record){read_name_of(read), read.record->file, read.record->line};
}

static bool fail_for_lone_read(const read_supply *supply, const read_batch *batch, size_t index,
                               diagnostics *log)
{
    const batch_read lone = read_at(batch, index);
    const char *other_path =
        batch->list_count == 1 ? NULL : *supply->inputs[1 - index % 2].source.files.paths;
    return fail_for_lone_mate(log, mate_of(lone), other_path);
}

static bool check_formats(const read_supply *supply, const read_batch *batch, diagnostics *log)
{
    const batch_read first = read_at(batch, 0), second = read_at(batch, 1);
    if (first.list->format == second.list->format || !supply->rules.parting_option) return true;
    log->file = second.record->file;
    return fail(log, NO_LINE,
                "this is %s and its mates are %s; one output cannot hold both, so give %s FILE",
                record_format_name(second.list->format), record_format_name(first.list->format),
                supply->rules.parting_option);
}

bool check_mates(const read_supply *supply, const read_batch *batch, diagnostics *log)
{
    if (supply->rules.mates == DULSE_MATES_NONE) return true;
    const bool interleaved = batch->list_count == 1;
    const size_t firsts = batch->lists[0].count, seconds = batch->lists[1].count;
    const size_t matched = interleaved ? firsts / 2 : min_size(firsts, seconds);
    if (matched > 0 && !check_formats(supply, batch, log)) return false;
    for (size_t i = 0; i < 2 * matched; i += 2) {
        const batch_read first = read_at(batch, i), second = read_at(batch, i + 1);
        if (interleaved && first.record->file != second.record->file)
            return fail_for_lone_read(supply, batch, i, log);
        if (!supply->rules.takes_any_names &&
            !check_mate_names(log, mate_of(first), mate_of(second)))
            return false;
    }
    return 2 * matched == read_count(batch) ||
           fail_for_lone_read(supply, batch, 2 * matched + (seconds > firsts), log);
}
