#include "cli/filter_outputs.h"

enum {
    KEPT,
    REST
};

/* Neighbouring records that have yet to be copied, all at once, to one file. */
typedef struct byte_run {
    const char *start, *end;
} byte_run;

bool filter_outputs_open(filter_outputs *outs, const arguments *args, diagnostics *log)
{
    const char *const paths[2][2] = {[KEPT] = {args->output_path, args->output2_path},
                                     [REST] = {args->rest_path, args->rest2_path}};
    outs->args = args;
    for (size_t side = KEPT; side <= REST; side++) {
        int route = NOWHERE; /* second mates follow the first, unless they have a file */
        for (size_t mate = 0; mate < 2; mate++) {
            const char *path = paths[side][mate];
            if (path) {
                route = (int)outs->count++;
                outs->formats[route] = codec_named_by(path);
                if (!output_open(&outs->files[route], path, log)) return false;
            }
            outs->routes[side][mate] = route;
        }
    }
    return true;
}

static bool copy_run(byte_run run, buffer *to)
{
    return !run.start || buffer_append(to, run.start, (size_t)(run.end - run.start));
}

static bool extend_run(byte_run *run, batch_read read, buffer *to)
{
    const char *start = buffer_at(&read.list->bytes, read.record->bytes_start);
    if (start != run->end) {
        if (!copy_run(*run, to)) return false;
        run->start = start;
    }
    run->end = buffer_at(&read.list->bytes, read.record->bytes_end);
    return true;
}

static bool is_kept(const arguments *args, const char *hits, size_t mates)
{
    const char first = hits[0], last = hits[mates - 1];
    const bool has_hit = args->given[OPTION_BOTH_MATES] ? first && last : first || last;
    return has_hit != args->given[OPTION_INVERT];
}

static bool compress_in_place(const codec *format, bool is_last, buffer *bytes, buffer *spare)
{
    const buffer plain = *bytes;
    *bytes = *spare;
    *spare = plain;
    bytes->size = 0;
    return compress_part(format, &plain, bytes) && (!is_last || compress_end(format, bytes));
}

bool filter_outputs_deal(const filter_outputs *outs, const read_batch *batch, const char *hits,
                         portions *dealt)
{
    byte_run runs[MAX_OUTPUTS] = {{0}};
    dealt->kept = 0;
    for (size_t i = 0; i < outs->count; i++)
        dealt->bytes[i].size = 0;
    for (size_t first = 0; first < read_count(batch); first += batch->mates) {
        const bool kept = is_kept(outs->args, hits + first, batch->mates);
        const int *routes = outs->routes[kept ? KEPT : REST];
        dealt->kept += kept ? batch->mates : 0;
        for (size_t mate = 0; mate < batch->mates && routes[0] != NOWHERE; mate++) {
            const int to = routes[mate];
            if (!extend_run(&runs[to], read_at(batch, first + mate), &dealt->bytes[to]))
                return false;
        }
    }
    for (size_t i = 0; i < outs->count; i++) {
        const codec *format = outs->formats[i];
        if (!copy_run(runs[i], &dealt->bytes[i]) ||
            (format && !compress_in_place(format, batch->is_last, &dealt->bytes[i], &dealt->spare)))
            return false;
    }
    return true;
}

void filter_outputs_close(filter_outputs *outs)
{
    for (size_t i = 0; i < outs->count; i++)
        output_close(&outs->files[i]);
}

void portions_free(portions *dealt)
{
    for (size_t i = 0; i < MAX_OUTPUTS; i++)
        buffer_free(&dealt->bytes[i]);
    buffer_free(&dealt->spare);
}
