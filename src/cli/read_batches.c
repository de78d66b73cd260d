#include "cli/read_batches.h"

#include "base/team.h"
#include "cli/messages.h"
#include "cli/stats.h"
#include "io/stream/input.h"

typedef struct opening {
    read_supply *supply;
    _Atomic size_t next_lane;
} opening;

static void open_lanes(void *context)
{
    opening *o = context;
    for (size_t i; (i = o->next_lane++) < o->supply->lane_count;)
        record_source_open(&o->supply->lanes[i].source);
}

void read_supply_open(read_supply *supply, const arguments *args, size_t batch_weight)
{
    const bool paired = args->given[OPTION_PAIRED];
    *supply = (read_supply){.lane_count = paired ? 2 : 1,
                            .mates = has_mates(args) ? 2 : 1,
                            .batch_weight = batch_weight};
    for (size_t i = 0; i < supply->lane_count; i++) {
        read_lane *lane = &supply->lanes[i];
        turnstile_init(&lane->gate);
        log_init(&lane->log);
        lane->source = (record_source){
            .files = {.paths = args->text_paths + i,
                      .settings = read_settings_for(args->alphabet, args->search.isa),
                      .log = &lane->log},
            .path_count = paired ? 1 : args->text_count,
            .keeps_names = has_mates(args) || args->reference_path,
            .follows_others = i == 1 && mates_share_output(args),
            .shard = args->shard,
            .dealt_at_once = supply->mates / supply->lane_count};
    }

    /* One program may feed both pipes, and would block on whichever is left waiting. */
    supply->in_lockstep = paired && is_pipe(args->text_paths[0]) && is_pipe(args->text_paths[1]);
    if (supply->in_lockstep) dulse_run_team(2, open_lanes, &(opening){supply, 0});
}

/* Reads second mates until there are as many as first ones. After the last of those, it tries for
 * one more, which should not exist. */
static void catch_up(read_supply *supply, read_batch *batch)
{
    record_source *seconds = &supply->lanes[1].source;
    while (seconds->records_read < batch->firsts_read + batch->is_last)
        if (!record_source_read(seconds, &batch->lists[1])) break;
}

static void fill_first_list(read_supply *supply, read_batch *batch)
{
    record_list *list = &batch->lists[0];
    const bool interleaved = supply->mates > supply->lane_count;
    const size_t weight = supply->batch_weight / supply->lane_count;
    while (!batch->is_last &&
           (record_list_weight(list) < weight || (interleaved && list->count % 2 == 1))) {
        batch->is_last = !record_source_read(&supply->lanes[0].source, list);
        batch->firsts_read = supply->lanes[0].source.records_read;
        if (supply->in_lockstep) catch_up(supply, batch);
    }
}

static void pause_lane(read_supply *supply, read_batch *batch, size_t index)
{
    read_lane *lane = &supply->lanes[index];
    if (!record_source_pause(&lane->source, &batch->lists[index]) && !batch->failure)
        batch->failure = &lane->log;
}

/* One thread can inflate second mates while the next inflates first ones. */
bool read_supply_take(read_supply *supply, read_batch *batch)
{
    turnstile *first = &supply->lanes[0].gate, *second = &supply->lanes[1].gate;
    batch->number = supply->batches_taken++;
    turnstile_enter(first, batch->number);
    if (supply->exhausted) {
        turnstile_leave(first);
        return false;
    }
    double start = seconds_now();
    record_list_clear(&batch->lists[0]);
    record_list_clear(&batch->lists[1]);
    batch->mates = supply->mates;
    batch->list_count = supply->lane_count;
    batch->is_last = false;
    batch->failure = NULL;
    fill_first_list(supply, batch);
    pause_lane(supply, batch, 0);
    if (supply->in_lockstep) pause_lane(supply, batch, 1);
    supply->exhausted = batch->is_last || batch->failure;
    supply->lanes[0].seconds += seconds_now() - start;
    turnstile_leave(first);

    if (supply->lane_count == 2 && !supply->in_lockstep) {
        turnstile_enter(second, batch->number);
        start = seconds_now();
        catch_up(supply, batch);
        pause_lane(supply, batch, 1);
        supply->lanes[1].seconds += seconds_now() - start;
        turnstile_leave(second);
    }
    return true;
}

void read_supply_close(read_supply *supply)
{
    for (size_t i = 0; i < supply->lane_count; i++) {
        record_source_close(&supply->lanes[i].source);
        turnstile_destroy(&supply->lanes[i].gate);
    }
}

void read_batch_free(read_batch *batch)
{
    record_list_free(&batch->lists[0]);
    record_list_free(&batch->lists[1]);
}
